//! Draws a block of text with its outline and shadow.

use glam::{Vec4, Vec4Swizzles, vec2};

use super::block::BOLD;
use super::{Area, Block, Ink, Sketch};
use crate::scene::Text;

const SHADOW_BLUR: f32 = 0.07;

/// A block, and how it is to look.
#[derive(Clone, Copy)]
pub(crate) struct Lettering<'a> {
    pub block: &'a Block,
    pub style: &'a Text,
    /// An em in the sketch's unit.
    pub size: f32,
    /// How much of a line's spare room goes to its left.
    pub align: f32,
    pub opacity: f32,
    /// Whether the sketch's unit is a pixel, on which baselines then sit.
    pub snaps: bool,
}

impl Lettering<'_> {
    /// Draws it halfway down `area`.
    pub fn draw(self, sketch: &mut Sketch, area: Area) {
        let (style, opacity) = (self.style, self.style.opacity * self.opacity);
        let stroke = self.block.metrics.swell + style.weight * BOLD;
        if style.shadow > 0.0 {
            let moved = Area::new(area.min + style.shadow_offset * self.size, area.size());
            let color = style.shadow_color.extend(style.shadow * opacity);
            self.layer(sketch, moved, color, stroke + style.outline, Some(SHADOW_BLUR));
        }
        if style.outline > 0.0 {
            self.layer(sketch, area, style.outline_color.extend(opacity), stroke + style.outline, Some(0.0));
        }
        self.layer(sketch, area, style.color.extend(opacity), stroke, None);
    }

    /// `blur` is given for what lies around the letters.
    fn layer(self, sketch: &mut Sketch, area: Area, color: Vec4, swell: f32, blur: Option<f32>) {
        let Self { block, size, .. } = self;
        let (texels, range) = (block.metrics.texels_per_em, block.metrics.range);
        let top = area.center().y - block.size.y * size / 2.0;
        for placed in &block.glyphs {
            let left = area.min.x + (area.size().x - block.line_widths[placed.line] * size) * self.align;
            let start = vec2(left, top + (block.metrics.ascent + block.leading * placed.line as f32) * size);
            let pen = (if self.snaps { start.round() } else { start }) + placed.pen * size;
            let Some(glyph) = &placed.glyph else {
                let missing = Area::around(pen + vec2(0.3, -0.35) * size, (vec2(0.44, 0.7) + 2.0 * swell) * size);
                sketch.add(missing, color, Ink::Box { radius: 0.0, line: (0.06 + 2.0 * swell) * size });
                continue;
            };
            let ink = Ink::Glyph {
                page: &glyph.page,
                uv: glyph.uv,
                range,
                // The field ends at half its range, and the edge needs some of that.
                swell: (swell * texels).clamp(-0.42 * range, 0.42 * range),
                blur: blur.unwrap_or(0.0) * texels,
                round: blur.is_some() && block.metrics.has_true_distance,
            };
            sketch.add(Area { min: pen + glyph.plane.xy() * size, max: pen + glyph.plane.zw() * size }, color, ink);
        }
    }
}
