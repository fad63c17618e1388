//! Breaks text into lines, and sets its glyphs. Lengths are in ems.

use std::ops::Range;

use glam::Vec2;

use crate::asset::{Font, Glyph, Metrics};

/// Text beyond this many bytes is not shown.
const LONGEST: usize = 100_000;
/// The ems that a weight of 1 adds to each side of a stroke.
pub(super) const BOLD: f32 = 0.02;
/// The room that a weight of 1 adds between letters, which would otherwise run together. A pointed corner moves about
/// twice as far as a side.
const BOLD_GAP: f32 = 3.0 * BOLD;

#[derive(Debug)]
pub(crate) struct Placed {
    pub line: usize,
    /// From the start of its line's baseline.
    pub pen: Vec2,
    /// `None` where the font lacks it.
    pub glyph: Option<Glyph>,
}

/// Lines of glyphs, not yet aligned.
#[derive(Debug)]
pub(crate) struct Block {
    pub metrics: Metrics,
    /// Those of one page of the atlas are together, so that they share a draw.
    pub glyphs: Vec<Placed>,
    pub line_widths: Vec<f32>,
    /// From one baseline to the next.
    pub leading: f32,
    pub size: Vec2,
}

impl Block {
    /// With a `wrap` of 0, lines end only where the text ends them.
    pub fn new(font: &Font, text: &str, wrap: f32, line_spacing: f32, weight: f32) -> Self {
        let gap = weight * BOLD_GAP;
        let text = text[..text.floor_char_boundary(LONGEST)].replace('\t', "    ");
        let (mut line_widths, mut glyphs, mut ids, mut pens) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for paragraph in text.lines() {
            for line in lines(font, paragraph, wrap, gap) {
                let mut width = 0.0;
                for shaped in font.shape(&paragraph[line]) {
                    // A mark has no advance, and stays on its letter.
                    if width > 0.0 && shaped.advance > 0.0 {
                        width += gap;
                    }
                    let placed = Placed { line: line_widths.len(), pen: shaped.offset + Vec2::X * width, glyph: None };
                    ids.extend(shaped.id);
                    if shaped.id.is_some() {
                        pens.push(placed)
                    } else {
                        glyphs.push(placed)
                    }
                    width += shaped.advance;
                }
                line_widths.push(width);
            }
        }
        let drawn = pens.into_iter().zip(font.glyphs(&ids)).filter(|(_, glyph)| glyph.is_some());
        glyphs.extend(drawn.map(|(placed, glyph)| Placed { glyph, ..placed }));
        glyphs.sort_by_key(|placed| placed.glyph.as_ref().map(|glyph| glyph.page.id()));

        let (metrics, leading) = (font.metrics, font.metrics.line_height * line_spacing);
        let height = metrics.ascent + metrics.descent + leading * line_widths.len().saturating_sub(1) as f32;
        let size = Vec2::new(line_widths.iter().copied().fold(0.0, f32::max), height);
        Self { metrics, glyphs, line_widths, leading, size }
    }
}

/// Fills each line as far as Unicode allows a break. A word that is too long for any line is cut.
fn lines(font: &Font, paragraph: &str, wrap: f32, gap: f32) -> Vec<Range<usize>> {
    let (mut lines, mut start) = (Vec::new(), 0);
    if wrap > 0.0 {
        // The width of everything before each byte.
        let mut before = vec![0.0; paragraph.len() + 1];
        for glyph in font.shape(paragraph).iter().filter(|glyph| glyph.advance > 0.0) {
            before[glyph.start + 1] += f64::from(glyph.advance + gap);
        }
        (1..before.len()).for_each(|index| before[index] += before[index - 1]);
        let trimmed = |start: usize, end: usize| start..start + paragraph[start..end].trim_end().len();
        let fits = |line: Range<usize>| before[line.end] - before[line.start] <= f64::from(wrap + gap) + 1e-4;
        let mut word = 0;
        for (end, _) in unicode_linebreak::linebreaks(paragraph) {
            let letters = trimmed(word, end);
            if word > start && !fits(start..letters.end) {
                lines.push(trimmed(start, word));
                start = word;
            }
            for (offset, letter) in paragraph[letters].char_indices() {
                let (from, to) = (word + offset, word + offset + letter.len_utf8());
                if from > start && before[to] > before[from] && !fits(start..to) {
                    lines.push(start..from);
                    start = from;
                }
            }
            word = end;
        }
    }
    lines.push(start..paragraph.len());
    lines
}
