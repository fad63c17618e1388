//! MTL files, on the classic material.

use std::{
    collections::{BTreeSet, HashMap},
    sync::Arc,
};

use glam::{Affine2, Vec2, Vec3};
use rayon::prelude::*;

use super::{
    decode, locate,
    parse::{number, statement},
};
use crate::asset::{Alpha, Classic, ColorSpace, Format, Import, Map, Material, Result, Texture, Wrap};

/// The materials of all libraries that an OBJ file names.
#[derive(Default)]
pub(super) struct Library {
    files: Vec<String>,
    entries: Vec<Entry>,
}

#[derive(Default)]
struct Entry {
    name: String,
    /// By keyword, in lower case.
    numbers: HashMap<String, Vec<f32>>,
    maps: HashMap<String, MapLine>,
}

struct MapLine {
    path: Result<String>,
    transform: Affine2,
    clamp: bool,
    strength: f32,
}

impl Library {
    /// OBJ files often travel without their materials, so what is missing is only a warning.
    pub fn read(obj: &str, import: &Import) -> Self {
        let mut library = Self::default();
        for (_, names) in obj.lines().filter_map(statement).filter(|(keyword, _)| *keyword == "mtllib") {
            let several = names.split_whitespace().all(|name| name.to_ascii_lowercase().ends_with(".mtl"));
            for name in if several { names.split_whitespace().collect() } else { vec![names] } {
                if let Err(error) = locate(import.path(), name, import).and_then(|path| library.add(path, import)) {
                    import.warn(format!("{error}; its materials are plain grey"));
                }
            }
        }
        library
    }

    fn add(&mut self, path: String, import: &Import) -> Result<()> {
        if self.files.contains(&path) {
            return Ok(());
        }
        self.files.push(path.clone());
        for (keyword, rest) in decode(&import.read(&path)?).lines().filter_map(statement) {
            let keyword = keyword.to_ascii_lowercase();
            match self.entries.last_mut() {
                _ if keyword == "newmtl" => self.entries.push(Entry { name: rest.to_owned(), ..Entry::default() }),
                Some(entry) if keyword.starts_with("map_") || keyword == "bump" || keyword == "norm" => {
                    entry.maps.insert(keyword, MapLine::parse(rest, &path, import));
                }
                Some(entry) if !keyword.starts_with('#') => {
                    let numbers: Vec<_> = rest.split_whitespace().map_while(number).collect();
                    if numbers.is_empty() && ["ka", "kd", "ks", "ke", "ns", "d"].contains(&keyword.as_str()) {
                        import.warn(format!("{path}: `{rest}` in material {} is not a number", entry.name));
                    }
                    entry.numbers.insert(keyword, numbers);
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub fn files(self) -> Vec<String> {
        let maps = self.entries.into_iter().flat_map(|entry| entry.maps.into_values());
        maps.filter_map(|map| map.path.ok()).chain(self.files).collect()
    }

    /// The materials by name.
    pub fn load(&self, import: &Import) -> HashMap<&str, Arc<Material>> {
        // A dry run finds the images, so that each is decoded once and all in parallel.
        let mut uses = BTreeSet::new();
        for entry in &self.entries {
            entry.convert(import, &mut |path, space| {
                uses.insert((path, space));
                None
            });
        }
        let decode = |(path, space)| Some(((path, space), left_out(import.texture(path, space), import)?));
        let textures: HashMap<_, _> = uses.into_par_iter().filter_map(decode).collect();
        let mut texture = |path, space| textures.get(&(path, space)).cloned();
        self.entries.iter().map(|entry| (&*entry.name, Arc::new(entry.convert(import, &mut texture)))).collect()
    }
}

/// What a face without a material gets.
pub(super) fn plain() -> Material {
    Material {
        base_color: Vec3::splat(0.6).extend(1.0),
        metallic: 0.0,
        classic: Some(Classic::default()),
        ..Material::default()
    }
}

fn left_out<T>(result: Result<T, impl std::fmt::Display>, import: &Import) -> Option<T> {
    result.inspect_err(|error| import.warn(format!("{error}; the map is left out"))).ok()
}

impl Entry {
    fn convert<'a>(
        &'a self,
        import: &Import,
        texture: &mut impl FnMut(&'a str, ColorSpace) -> Option<Arc<Texture>>,
    ) -> Material {
        use ColorSpace::{Linear, Srgb};
        let scalar = |keyword| self.numbers.get(keyword)?.first().copied();
        let color = |keyword| match self.numbers.get(keyword)?[..] {
            [r, g, b, ..] => Some(Vec3::new(r, g, b).max(Vec3::ZERO)),
            _ => scalar(keyword).map(|grey| Vec3::splat(grey.max(0.0))),
        };
        let mut map = |keyword, space| {
            let line = self.maps.get(keyword)?;
            Some(line.place(texture(left_out(line.path.as_ref(), import)?, space)?))
        };
        // Exporters write a black factor beside a map that replaces it.
        let factor = |keyword, map: &Option<Map>, default| match color(keyword) {
            None | Some(Vec3::ZERO) if map.is_some() => Vec3::ONE,
            color => color.unwrap_or(default),
        };
        let (diffuse_map, specular_map, emissive_map) = (map("map_kd", Srgb), map("map_ks", Srgb), map("map_ke", Srgb));
        let opacity = scalar("d").or(scalar("tr").map(|clear| 1.0 - clear)).unwrap_or(1.0).clamp(0.0, 1.0);
        let same_image = |a, b| self.maps.get(a).zip(self.maps.get(b)).is_some_and(|(a, b)| a.path == b.path);
        // The colour map's own alpha is applied already.
        let cut_out = same_image("map_d", "map_kd");
        let opacity_map = if cut_out { None } else { map("map_d", Linear).map(alpha_in_red) };
        let bump = ["norm", "map_bump", "bump"].into_iter().find(|&keyword| self.maps.contains_key(keyword));
        let normal_map = bump.and_then(|keyword| map(keyword, Linear)).filter(|map| {
            let is_height = is_grey(&map.texture);
            if is_height {
                import.warn(format!("material {} has a height map, which is ignored; use a normal map", self.name));
            }
            !is_height
        });
        let gloss = scalar("ns").unwrap_or(32.0).clamp(1.0, 2048.0);
        let has_highlights = !matches!(scalar("illum"), Some(0.0 | 1.0));
        Material {
            name: self.name.clone(),
            base_color: factor("kd", &diffuse_map, Vec3::splat(0.6)).extend(opacity),
            base_color_map: diffuse_map,
            metallic: 0.0,
            roughness: (2.0 / (gloss + 2.0)).powf(0.25),
            emissive: factor("ke", &emissive_map, Vec3::ZERO),
            emissive_map,
            normal_scale: bump.map_or(1.0, |keyword| self.maps[keyword].strength),
            normal_map,
            alpha: match (opacity < 1.0 || opacity_map.is_some(), cut_out) {
                (true, _) => Alpha::Blend,
                (false, true) => Alpha::Mask { cutoff: 0.5 },
                (false, false) => Alpha::Opaque,
            },
            // The format has no word for it, and the tools that write it show both sides.
            double_sided: true,
            classic: Some(Classic {
                // Many exporters write black here, which would leave every shadow black.
                ambient: color("ka").filter(|&ambient| ambient != Vec3::ZERO).unwrap_or(Vec3::ONE),
                ambient_map: if same_image("map_ka", "map_kd") { None } else { map("map_ka", Srgb) },
                specular: if has_highlights { factor("ks", &specular_map, Vec3::ZERO) } else { Vec3::ZERO },
                specular_map,
                gloss,
                gloss_map: map("map_ns", Linear),
                opacity_map,
                ..Classic::default()
            }),
            ..Material::default()
        }
    }
}

fn is_grey(texture: &Texture) -> bool {
    texture.format == Format::Rgba8 && texture.data.as_chunks().0.iter().all(|&[r, g, b, _]| r == g && g == b)
}

/// An opacity map means its alpha if it has any, and its brightness otherwise.
fn alpha_in_red(map: Map) -> Map {
    if map.texture.format != Format::Rgba8 || map.texture.data.as_chunks().0.iter().all(|&[_, _, _, a]| a == u8::MAX) {
        return map;
    }
    let mut texture = Texture::clone(&map.texture);
    texture.data.as_chunks_mut::<4>().0.iter_mut().for_each(|texel| *texel = [texel[3]; 4]);
    Map { texture: texture.into(), ..map }
}

impl MapLine {
    /// Options, and then a file name that may hold spaces.
    fn parse(mut rest: &str, library: &str, import: &Import) -> Self {
        let (mut scale, mut offset, mut clamp, mut strength) = (Vec2::ONE, Vec2::ZERO, false, 1.0);
        while let Some((option, after)) = statement(rest).filter(|(option, _)| option.starts_with('-')) {
            rest = after;
            let mut values = Vec::new();
            while let Some((word, after)) =
                statement(rest).filter(|(word, _)| values.is_empty() || number(word).is_some())
            {
                values.push(word);
                rest = after;
            }
            let value = |at: usize, default| values.get(at).and_then(|word| number(word)).unwrap_or(default);
            match option {
                "-s" => scale = Vec2::new(value(0, 1.0), value(1, 1.0)),
                "-o" => offset = Vec2::new(value(0, 0.0), value(1, 0.0)),
                "-bm" => strength = value(0, 1.0),
                "-clamp" => clamp = values == ["on"],
                _ => {}
            }
        }
        // The options count V from the bottom.
        let transform =
            Affine2::from_scale_angle_translation(scale, 0.0, Vec2::new(offset.x, 1.0 - scale.y - offset.y));
        Self { path: locate(library, rest, import), transform, clamp, strength }
    }

    fn place(&self, texture: Arc<Texture>) -> Map {
        let mut map = Map::new(texture);
        map.transform = self.transform;
        if self.clamp {
            (map.sampler.wrap_u, map.sampler.wrap_v) = (Wrap::Clamp, Wrap::Clamp);
        }
        map
    }
}
