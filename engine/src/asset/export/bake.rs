//! What each file of a project becomes in a pack.

use std::{collections::BTreeSet, ops::Range, sync::Arc};

use super::{Export, contents::Rules};
use crate::asset::{
    ColorSpace, Compressor, Error, Format, Import, Model, Result, Texture, Vfs,
    baked::{self, texture::Image},
    cache::{Cache, Key},
    import::Shared,
    path, shader,
    vfs::pack::Packed,
};
use crate::describe::AssetKind;

/// Below this many bytes, compressing is quicker than reading a file.
const WORTH_CACHING: usize = 256 << 10;

/// Some levels of a texture. They are compressed only once it is known that the pack lacks them.
pub(super) struct Texels {
    pub name: u128,
    texture: Arc<Texture>,
    levels: Range<usize>,
    compressor: Option<Compressor>,
}

#[derive(Default)]
pub(super) struct Baked {
    pub entries: Vec<(String, Packed)>,
    pub texels: Vec<Texels>,
    pub warnings: Vec<String>,
}

pub(super) struct Baker<'a> {
    export: &'a Export<'a>,
    files: &'a Vfs,
    shared: Arc<Shared>,
    exact: Rules,
    /// The files that hold nothing but the geometry of models.
    buffers: BTreeSet<String>,
    /// The paths, up to their first dot, of the JSON files. An image beside one is a font's or a sprite's atlas.
    sheets: BTreeSet<String>,
}

fn stem(file: &str) -> String {
    let name = path::file_name(file);
    file[..file.len() - name.len() + name.find('.').unwrap_or(name.len())].to_lowercase()
}

impl<'a> Baker<'a> {
    pub fn new(export: &'a Export<'a>, files: &'a Vfs) -> Self {
        let paths = files.list("");
        let with = |extension: &'static str| paths.iter().filter(move |file| path::extension(file) == extension);
        let sides = with("gltf").flat_map(|model| Model::side_files(files, model).unwrap_or_default());
        Self {
            export,
            files,
            shared: Arc::new(Shared { cache: export.cache.clone().map(Cache::new), ..Shared::default() }),
            exact: Rules::new(export.exact),
            buffers: sides.filter(|side| path::extension(side) == "bin").collect(),
            sheets: with("json").map(|file| stem(file)).collect(),
        }
    }

    pub fn file(&self, file: &str) -> Result<Baked> {
        let (mut baked, import) = (Baked::default(), Import::new(self.files, file, self.shared.clone()));
        let is_exact = self.exact.cover(file);
        let (form, needs_source) = import.run(|import| match AssetKind::of(file) {
            Some(AssetKind::Model) => Ok((Some(self.model(import, &mut baked.texels)?), false)),
            Some(AssetKind::Texture) if !is_exact => self.image(import, &mut baked.texels),
            Some(AssetKind::Shader) => Ok((shader::bake(import)?, true)),
            Some(AssetKind::Level) => Ok((self.export.level.map(|bake| bake(self.files, file)).transpose()?, true)),
            _ => Ok((None, !self.buffers.contains(file))),
        })?;
        let source = if needs_source || is_exact { self.files.read(file)? } else { baked::REPLACED.to_vec() };
        baked.entries.push((file.to_owned(), self.pack(source)));
        baked.entries.extend(form.map(|form| (baked::path(file), self.pack(form))));
        baked.warnings.extend(import.warnings().iter().map(|warning| format!("{file}: {warning}")));
        Ok(baked)
    }

    fn model(&self, import: &Import, texels: &mut Vec<Texels>) -> Result<Vec<u8>> {
        let model = Model::import(import)?;
        let mut sources = import.sources().into_iter().filter_map(|source| self.files.resolve(&source).ok());
        let is_exact = sources.any(|source| self.exact.cover(&source));
        let bytes = baked::model::write(&model, |texture, is_blocky| {
            let format = texture.compressed_format().filter(|_| !is_exact && !is_blocky);
            self.store(texture, format, texels)
        });
        bytes.map_err(|cause| Error::invalid(import.path(), cause))
    }

    /// The baked form of an image that may be compressed, and whether the file itself is needed.
    fn image(&self, import: &Import, texels: &mut Vec<Texels>) -> Result<(Option<Vec<u8>>, bool)> {
        let stem = stem(import.path());
        let is_table = stem.split(|letter: char| !letter.is_alphabetic()).any(|word| word == "lut" || word == "luts");
        if is_table || self.sheets.contains(&stem) || self.export.compressor.is_none() {
            return Ok((None, true));
        }
        let color = import.texture(import.path(), ColorSpace::Srgb)?;
        let Some(format) = color.compressed_format() else { return Ok((None, true)) };
        let as_color = self.store(&color, Some(format), texels);
        let as_data = if format == Format::Bc7Srgb {
            let data = Texture::new(color.width, color.height, Format::Rgba8, color.top().to_vec());
            self.store(&Arc::new(data), Some(Format::Bc7), texels)
        } else {
            as_color
        };
        // A script may use it as a heightmap, which needs every bit.
        Ok((Some(baked::texture::write(as_color, as_data)), is_grey(&color)))
    }

    fn store(&self, texture: &Arc<Texture>, format: Option<Format>, texels: &mut Vec<Texels>) -> Image {
        let (compressor, format) =
            format.zip(self.export.compressor).map_or((None, texture.format), |(format, by)| (Some(by), format));
        let Texture { width, height, .. } = **texture;
        let (top, mips) = texture.data.split_at(texture.top().len());
        let [top, mips] = [(0..1, top), (1..usize::MAX, mips)].map(|(levels, bytes)| {
            let settings = format!("{width} {height} {levels:?} {:?}", compressor.map(|it| it.name));
            let name = u128::from_le_bytes(Key::new("texels", settings.as_bytes(), bytes).to_bytes());
            texels.push(Texels { name, texture: texture.clone(), levels, compressor });
            name
        });
        Image { width, height, format, top, mips }
    }

    pub fn texels(&self, Texels { name, texture, levels, compressor }: &Texels) -> Packed {
        self.cached(Key::new("packed texels", &[], &name.to_le_bytes()), || {
            let levels = texture.levels().take(levels.end).skip(levels.start);
            let level = |level| compressor.map(|by| by.level(level, texture.format));
            Packed::new(levels.map(|it| level(it).unwrap_or_else(|| it.data.to_vec())).collect::<Vec<_>>().concat())
        })
    }

    fn pack(&self, bytes: Vec<u8>) -> Packed {
        if bytes.len() < WORTH_CACHING {
            return Packed::new(bytes);
        }
        self.cached(Key::new("packed", &[], &bytes), || Packed::new(bytes))
    }

    fn cached(&self, key: Key, make: impl FnOnce() -> Packed) -> Packed {
        let Some(cache) = &self.shared.cache else { return make() };
        let key = Packed::key(key);
        cache.read(key).and_then(Packed::from_stored).unwrap_or_else(|| {
            let packed = make();
            cache.write(key, &packed.to_stored());
            packed
        })
    }
}

/// Whether it is opaque and has no colour.
fn is_grey(texture: &Texture) -> bool {
    match texture.format {
        Format::Rgba16F => texture.top().as_chunks::<8>().0.iter().all(|texel| texel[..4] == texel[2..6]),
        _ => texture.top().as_chunks().0.iter().all(|&[r, g, b, a]| r == g && g == b && a == u8::MAX),
    }
}
