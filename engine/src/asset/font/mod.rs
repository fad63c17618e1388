//! Fonts, as multi-channel distance fields.

mod atlas;
mod field;
mod outlines;
mod overlap;
mod sheet;

use std::sync::Arc;

use glam::{Vec2, Vec4};
use parking_lot::Mutex;
use rustc_hash::FxHashSet;

use self::outlines::Outlines;
use self::sheet::Sheet;
use super::{Assets, Import, Load, Result, Texture, path};

/// Lengths are in ems, and y runs down from the baseline.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Metrics {
    /// How far letters reach above the baseline, and below it.
    pub ascent: f32,
    pub descent: f32,
    pub line_height: f32,
    pub texels_per_em: f32,
    /// The texels of distance between a field's values of 0 and 1.
    pub range: f32,
    /// How far outside the value 0.5 a stroke ends.
    pub swell: f32,
    /// Whether alpha holds the true distance, whose far contours are round.
    pub has_true_distance: bool,
}

/// A glyph's part of an atlas.
#[derive(Clone, Debug)]
pub(crate) struct Glyph {
    /// Left, top, right and bottom, from the pen and in the page.
    pub plane: Vec4,
    pub uv: Vec4,
    pub page: Arc<Texture>,
}

/// One glyph of a line, in the order in which they stand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shaped {
    /// `None` where the font has no glyph.
    pub id: Option<u32>,
    /// The byte of the text that it starts at.
    pub start: usize,
    pub advance: f32,
    pub offset: Vec2,
}

enum Source {
    Outlines(Box<Outlines>),
    Sheet(Sheet),
}

/// A TTF or OTF file, or an atlas from msdf-atlas-gen.
pub struct Font {
    path: String,
    pub(crate) metrics: Metrics,
    source: Source,
    /// The characters that it has been found to lack.
    missed: Mutex<FxHashSet<char>>,
}

impl Font {
    /// The fonts that need no file. The first is the default.
    pub const BUILTIN: [&str; 2] = ["builtin:sans", "builtin:mono"];
    /// The width of the box that stands for a missing glyph.
    pub(crate) const MISSING_ADVANCE: f32 = 0.6;

    /// The font at `path`, or one of [`Font::BUILTIN`].
    pub fn load(assets: &Assets, path: &str) -> Load<Self> {
        assets.load("font", path, |import| Self::import(import).map(Arc::new))
    }

    fn import(import: &Import) -> Result<Self> {
        let outlines = |bytes, swell| {
            Outlines::import(import, bytes)
                .map(|(it, metrics)| (Source::Outlines(it.into()), Metrics { swell, ..metrics }))
        };
        let (source, metrics) = match import.path() {
            // This face is too light to read over a game.
            "builtin:sans" => outlines(epaint_default_fonts::UBUNTU_LIGHT.into(), 0.011)?,
            "builtin:mono" => outlines(epaint_default_fonts::HACK_REGULAR.into(), 0.0)?,
            file if path::extension(file) == "json" => {
                Sheet::import(import).map(|(sheet, metrics)| (Source::Sheet(sheet), metrics))?
            }
            file => outlines(import.read(file)?.into(), 0.0)?,
        };
        Ok(Self { path: import.path().to_owned(), metrics, source, missed: Mutex::default() })
    }

    /// Turns one line of text into glyphs, and warns of each character that it lacks for the first time.
    pub(crate) fn shape(&self, line: &str) -> Vec<Shaped> {
        const MOST_WARNINGS: usize = 64;
        let mut shaped = match &self.source {
            Source::Outlines(outlines) => outlines.shape(line),
            Source::Sheet(sheet) => sheet.shape(line),
        };
        for glyph in shaped.iter_mut().filter(|glyph| glyph.id.is_none()) {
            glyph.advance = Self::MISSING_ADVANCE;
            let (letter, mut missed) = (line[glyph.start..].chars().next().unwrap_or_default(), self.missed.lock());
            if missed.len() < MOST_WARNINGS && missed.insert(letter) {
                tracing::warn!("{}: no glyph for {letter:?} (U+{:04X}), so a box shows", self.path, u32::from(letter));
            }
        }
        shaped
    }

    /// The picture of each glyph; none for a blank one. Those that are in no atlas yet are drawn now.
    pub(crate) fn glyphs(&self, ids: &[u32]) -> Vec<Option<Glyph>> {
        match &self.source {
            Source::Outlines(outlines) => outlines.glyphs(ids),
            Source::Sheet(sheet) => ids.iter().map(|&id| sheet.glyph(id)).collect(),
        }
    }
}

impl std::fmt::Debug for Font {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "Font({})", self.path)
    }
}
