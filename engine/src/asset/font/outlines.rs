//! TrueType and OpenType fonts.

use std::borrow::Cow;

use glam::Vec2;
use harfrust::{ShapeOptions, ShaperData, UnicodeBuffer};
use parking_lot::Mutex;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::pen::PathElement;
use skrifa::{FontRef, GlyphId, MetadataProvider};

use super::atlas::{self, Cell};
use super::field::{self, RANGE, TEXELS_PER_EM};
use super::{Glyph, Metrics, Shaped};
use crate::asset::cache::Key;
use crate::asset::{Error, Import, Result};

/// With Latin-1, these are in the atlas from the start. A font can have tens of thousands of others.
const COMMON: &str = "–—‘’“”•…€ ff fi fl ffi ffl";

pub(super) struct Outlines {
    bytes: Cow<'static, [u8]>,
    shaping: ShaperData,
    drawn: Mutex<FxHashMap<u32, Option<Glyph>>>,
}

impl Outlines {
    pub fn import(import: &Import, bytes: Cow<'static, [u8]>) -> Result<(Self, Metrics)> {
        let refuse = |cause: &str| Error::invalid(import.path(), cause);
        if bytes.starts_with(b"wOF") {
            return Err(refuse("it is a web font; convert it to TTF or OTF"));
        }
        let font =
            FontRef::from_index(&bytes, 0).map_err(|_| refuse("it is not a TTF or OTF font, or it is cut short"))?;
        let lines = font.metrics(Size::unscaled(), LocationRef::default());
        if lines.units_per_em == 0 || font.outline_glyphs().format().is_none() {
            return Err(refuse("it has no outlines; it is damaged, or holds only bitmaps"));
        }
        let em = f32::from(lines.units_per_em);
        let metrics = Metrics {
            ascent: lines.ascent / em,
            descent: -lines.descent / em,
            line_height: (lines.ascent - lines.descent + lines.leading) / em,
            texels_per_em: TEXELS_PER_EM,
            range: RANGE,
            swell: 0.0,
            has_true_distance: true,
        };
        let shaping = ShaperData::new(&font);
        let this = Self { bytes, shaping, drawn: Mutex::default() };

        let key = Key::new("font", bytemuck::bytes_of(&[TEXELS_PER_EM, RANGE]), &this.bytes);
        let cells = import.cache().and_then(|cache| atlas::from_stored(&cache.read(key)?)).unwrap_or_else(|| {
            let common: String = (' '..='~').chain('¡'..='ÿ').chain(COMMON.chars()).collect();
            let cells = this.draw(this.shape(&common).iter().filter_map(|glyph| glyph.id).collect());
            import.cache().inspect(|cache| cache.write(key, &atlas::to_stored(&cells)));
            cells
        });
        this.drawn.lock().extend(atlas::pack(cells));
        Ok((this, metrics))
    }

    fn font(&self) -> FontRef<'_> {
        FontRef::from_index(&self.bytes, 0).expect("it was read at import")
    }

    pub fn shape(&self, line: &str) -> Vec<Shaped> {
        let font = self.font();
        let (shaper, mut buffer) = (self.shaping.shaper(&font).build(), UnicodeBuffer::new());
        buffer.push_str(line);
        buffer.guess_segment_properties();
        let (glyphs, em) = (shaper.shape(buffer, ShapeOptions::new()), shaper.units_per_em() as f32);
        let shaped = glyphs.glyph_infos().iter().zip(glyphs.glyph_positions()).map(|(glyph, place)| Shaped {
            id: Some(glyph.glyph_id).filter(|&id| id != 0),
            start: glyph.cluster as usize,
            advance: place.x_advance as f32 / em,
            offset: Vec2::new(place.x_offset as f32, -place.y_offset as f32) / em,
        });
        shaped.collect()
    }

    pub fn glyphs(&self, ids: &[u32]) -> Vec<Option<Glyph>> {
        let new: Vec<_> = ids.iter().copied().filter(|id| !self.drawn.lock().contains_key(id)).collect();
        // No lock is held meanwhile: a worker that waits for the others may be given a job that needs this font.
        let packed = atlas::pack(self.draw(new));
        let mut drawn = self.drawn.lock();
        drawn.extend(packed);
        ids.iter().map(|id| drawn.get(id).cloned().flatten()).collect()
    }

    fn draw(&self, mut ids: Vec<u32>) -> Vec<Cell> {
        if ids.is_empty() {
            return Vec::new();
        }
        ids.sort_unstable();
        ids.dedup();
        let font = self.font();
        let outlines = font.outline_glyphs();
        let em = f32::from(font.metrics(Size::unscaled(), LocationRef::default()).units_per_em);
        let draw = |id: u32| {
            let mut path = Vec::<PathElement>::new();
            outlines.get(GlyphId::new(id))?.draw((Size::unscaled(), LocationRef::default()), &mut path).ok()?;
            // A damaged glyph is left blank.
            std::panic::catch_unwind(|| field::draw(&path, em)).ok()?
        };
        ids.into_par_iter().map(|id| Cell::new(id, draw(id))).collect()
    }
}
