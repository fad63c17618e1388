//! Applies an entity's overrides to a material, and shares the result between all that come out the same.

use std::hash::Hash;
use std::sync::{Arc, LazyLock, Weak};

use glam::{Affine2, Vec3, Vec4};
use rustc_hash::FxHashMap;

use super::{LoadedMaterial, Material};
use crate::asset::{self, Alpha, Assets, ColorSpace, Custom, Format, Load, Map, Mesh, Shader, Slot, Surface, Texture};

/// A file is still being loaded.
pub(super) struct Pending;

/// The files that a [`Material`] needs. Holding them keeps them in the store, and so watched.
#[derive(Default)]
pub(super) struct Ingredients {
    pub file: Option<Arc<LoadedMaterial>>,
    pub shader: Option<Arc<Shader>>,
    is_broken: bool,
    color_map: Option<Arc<Texture>>,
    custom: Option<Custom>,
}

fn arrived<T>(load: Load<T>) -> Result<Option<Arc<T>>, Pending> {
    if matches!(load, Load::Pending) { Err(Pending) } else { Ok(load.ready()) }
}

fn texture(assets: &Assets, path: &str, space: ColorSpace) -> Result<Option<Arc<Texture>>, Pending> {
    if path.is_empty() { Ok(None) } else { arrived(assets.texture(path, space)) }
}

impl Ingredients {
    pub fn load(assets: &Assets, settings: &Material) -> Result<Self, Pending> {
        // Both are asked for before either is waited for.
        let (color_map, mut this) = (texture(assets, &settings.color_map, ColorSpace::Srgb), Self::default());
        if !settings.path.is_empty() {
            this.file = arrived(LoadedMaterial::load(assets, &settings.path))?;
            this.is_broken = this.file.is_none();
        }
        if let Some((file, path)) = this.file.as_ref().and_then(|file| Some((file, file.shader()?))) {
            this.shader = arrived(assets.shader(path))?.or_else(|| assets.last_good_shader(path));
            this.custom = this.shader.as_ref().map_or(Ok(None), |shader| custom(assets, shader, file, settings))?;
        }
        Ok(Self { color_map: color_map?, ..this })
    }
}

/// Each parameter takes the first value that fits of the entity's, the file's and its own.
fn custom(
    assets: &Assets,
    shader: &Shader,
    file: &LoadedMaterial,
    settings: &Material,
) -> Result<Option<Custom>, Pending> {
    static WHITE: LazyLock<Arc<Texture>> = LazyLock::new(|| Arc::new(Texture::new(1, 1, Format::Rgba8, vec![255; 4])));
    let Some(code) = shader.code.clone() else { return Ok(None) };
    // The first map is always there, since it carries the shader's texture coordinates.
    let (mut numbers, mut maps) = ([0.0; 32], [Some(file.map(WHITE.clone())), None]);
    for parameter in shader.parameters() {
        let given = [&settings.parameters, &file.file.parameters].map(|values| values.get(&parameter.name));
        let mut values = given.into_iter().flatten().chain([&parameter.default]);
        match parameter.slot {
            Slot::Numbers { first, count } => {
                values.any(|value| parameter.numbers(value, &mut numbers[first..][..count]).is_ok());
            }
            Slot::Texture { index, space } => {
                let path = values.find_map(|value| value.as_str()).unwrap_or_default();
                maps[index] = Some(file.map(texture(assets, path, space)?.unwrap_or_else(|| WHITE.clone())));
            }
        }
    }
    Ok(Some(Custom { shader: code, parameters: bytemuck::cast::<[f32; 32], [Vec4; 8]>(numbers), maps }))
}

/// All that decides how a mixed material comes out.
#[derive(PartialEq, Eq, Hash)]
struct Recipe {
    base: u64,
    overrides: [Option<u32>; 18],
    color_map: Option<u64>,
    custom: Option<(u64, [u32; 32], [Option<u64>; 2])>,
}

fn overrides(it: &Material) -> [Option<u32>; 18] {
    let lanes = |color: Option<Vec3>| [0, 1, 2].map(|lane| color.map(|color| color[lane]));
    let ([red, green, blue], [glow_red, glow_green, glow_blue]) = (lanes(it.color), lanes(it.emission));
    let [unlit, double_sided] = [it.unlit, it.double_sided].map(|switch| switch.map(f32::from));
    let [strength, scale_u, scale_v, offset_u, offset_v] =
        [it.emission_strength, it.uv_scale.x, it.uv_scale.y, it.uv_offset.x, it.uv_offset.y].map(Some);
    let Material { opacity, metallic, roughness, transmission, clearcoat, .. } = *it;
    #[rustfmt::skip]
    let all = [
        red, green, blue, opacity, metallic, roughness, glow_red, glow_green, glow_blue, strength, transmission,
        clearcoat, unlit, double_sided, scale_u, scale_v, offset_u, offset_v,
    ];
    all.map(|number| number.map(f32::to_bits))
}

/// Finds what is still in use by what it was made of.
struct Pool<K, T> {
    items: FxHashMap<K, Weak<T>>,
    sweep_at: usize,
}

impl<K, T> Default for Pool<K, T> {
    fn default() -> Self {
        Self { items: FxHashMap::default(), sweep_at: 0 }
    }
}

impl<K: Eq + Hash, T> Pool<K, T> {
    fn share(&mut self, key: K, make: impl FnOnce() -> T) -> Arc<T> {
        if let Some(item) = self.items.get(&key).and_then(Weak::upgrade) {
            return item;
        }
        if self.items.len() >= self.sweep_at {
            self.items.retain(|_, item| item.strong_count() > 0);
            self.sweep_at = 2 * self.items.len() + 32;
        }
        let item = Arc::new(make());
        self.items.insert(key, Arc::downgrade(&item));
        item
    }
}

#[derive(Default)]
pub(super) struct Mixer {
    materials: Pool<Recipe, asset::Material>,
    meshes: Pool<(u64, u8), Mesh>,
}

impl Mixer {
    /// What becomes of one of a model's surfaces.
    pub fn surface(&mut self, own: &Surface, settings: &Material, with: &Ingredients) -> Surface {
        if !settings.only.is_empty() && settings.only != own.material.name {
            return own.clone();
        }
        if with.is_broken {
            return Surface {
                material: asset::Model::placeholder().shapes[0].parts[0].material.clone(),
                ..own.clone()
            };
        }
        let material = self.material(with.file.as_ref().map_or(&own.material, |file| &file.material), settings, with);
        let bent = with.custom.as_ref().filter(|_| with.shader.as_ref().is_some_and(|shader| shader.needs_tangents));
        let maps = [&material.normal_map, &material.clearcoat_normal_map, bent.map_or(&None, |it| &it.maps[0])];
        let mesh = match maps.into_iter().flatten().next().filter(|_| own.mesh.lacks_tangents()) {
            Some(map) => self.meshes.share((own.mesh.id(), map.uv_set), || own.mesh.with_tangents(map.uv_set)),
            None => own.mesh.clone(),
        };
        Surface { mesh, material }
    }

    fn material(
        &mut self,
        base: &Arc<asset::Material>,
        settings: &Material,
        with: &Ingredients,
    ) -> Arc<asset::Material> {
        let custom = |it: &Custom| {
            let maps = it.maps.each_ref().map(|map| map.as_ref().map(|map| map.texture.id()));
            (it.shader.forward.id, bytemuck::cast(it.parameters), maps)
        };
        let (color_map, custom) = (with.color_map.as_deref().map(Texture::id), with.custom.as_ref().map(custom));
        let recipe = Recipe { base: base.id(), overrides: overrides(settings), color_map, custom };
        if color_map.is_none() && custom.is_none() && recipe.overrides == overrides(&Material::default()) {
            return base.clone();
        }
        self.materials.share(recipe, || mixed(base, settings, with))
    }
}

fn mixed(base: &asset::Material, settings: &Material, with: &Ingredients) -> asset::Material {
    let file_strength = with.file.as_ref().map_or(1.0, |file| file.file.emission_strength);
    let mut it = asset::Material {
        base_color: settings
            .color
            .unwrap_or(base.base_color.truncate())
            .extend(settings.opacity.unwrap_or(base.base_color.w)),
        metallic: settings.metallic.unwrap_or(base.metallic),
        roughness: settings.roughness.unwrap_or(base.roughness),
        emissive: settings.emission.map_or(base.emissive, |emission| emission * file_strength)
            * settings.emission_strength,
        transmission: settings.transmission.unwrap_or(base.transmission),
        clearcoat: settings.clearcoat.unwrap_or(base.clearcoat),
        unlit: settings.unlit.unwrap_or(base.unlit),
        double_sided: settings.double_sided.unwrap_or(base.double_sided),
        custom: with.custom.clone(),
        ..base.clone()
    };
    if it.alpha == Alpha::Opaque && settings.opacity.is_some_and(|opacity| opacity < 1.0) {
        it.alpha = Alpha::Blend;
    }
    // The classic model has none of these, so asking for one is asking for the other model.
    if settings.metallic.or(settings.transmission).or(settings.clearcoat).is_some() {
        it.classic = None;
    }
    if let (Some(classic), Some(roughness)) = (&mut it.classic, settings.roughness) {
        classic.gloss = (2.0 / roughness.powi(4) - 2.0).clamp(1.0, 10_000.0);
    }
    if let Some(texture) = with.color_map.clone() {
        it.base_color_map = Some(match (&with.file, it.base_color_map) {
            (Some(file), _) => file.map(texture),
            (None, Some(map)) => Map { texture, ..map },
            (None, None) => Map::new(texture),
        });
    }
    let moved = Affine2::from_scale_angle_translation(settings.uv_scale, 0.0, settings.uv_offset);
    it.maps_mut().for_each(|map| map.transform = moved * map.transform);
    it
}
