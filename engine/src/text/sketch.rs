//! Flat pictures made of quads, as the renderer takes them. `flat/quad.glsl` matches [`Quad`].

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec4};

use crate::asset::Texture;

/// A rectangle. Y runs down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Area {
    pub min: Vec2,
    pub max: Vec2,
}

impl Area {
    pub fn new(min: Vec2, size: Vec2) -> Self {
        Self { min, max: min + size }
    }

    pub fn around(center: Vec2, size: Vec2) -> Self {
        Self::new(center - size / 2.0, size)
    }

    pub fn size(self) -> Vec2 {
        self.max - self.min
    }

    pub fn center(self) -> Vec2 {
        (self.min + self.max) / 2.0
    }

    /// Less `border` on each side, but never less than nothing.
    pub fn shrunk(self, border: Vec2) -> Self {
        Self::around(self.center(), (self.size() - 2.0 * border).max(Vec2::ZERO))
    }

    pub fn contains(self, point: Vec2) -> bool {
        point.cmpge(self.min).all() && point.cmplt(self.max).all()
    }

    /// In whole pixels, of which a unit has `scale`.
    pub fn in_pixels(self, scale: f32) -> Self {
        Self::new((self.min * scale).round(), (self.size() * scale).round())
    }
}

/// What fills a quad.
#[derive(Clone, Copy)]
pub(crate) enum Ink<'a> {
    /// A rounded box; with a `line`, only its border.
    Box { radius: f32, line: f32 },
    /// An arrowhead that points right for 1 and left for -1.
    Chevron { direction: f32, line: f32 },
    /// `uv` is left, top, right and bottom.
    Image { texture: &'a Arc<Texture>, uv: Vec4, pixelated: bool },
    /// Lengths are in texels. With `round`, the true distance is used and not the one that keeps corners.
    Glyph { page: &'a Arc<Texture>, uv: Vec4, range: f32, swell: f32, blur: f32, round: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Quad {
    pub area: Area,
    uv: Vec4,
    /// Linear, and not premultiplied.
    color: Vec4,
    /// The kind of ink, then its lengths.
    ink: Vec4,
}

/// Quads that one draw can show.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub texture: Option<Arc<Texture>>,
    pub quads: Range<u32>,
}

impl PartialEq for Run {
    fn eq(&self, other: &Self) -> bool {
        self.quads == other.quads
            && self.texture.as_deref().map(Texture::id) == other.texture.as_deref().map(Texture::id)
    }
}

/// Quads from back to front.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Sketch {
    pub quads: Vec<Quad>,
    pub runs: Vec<Run>,
}

impl Sketch {
    pub fn clear(&mut self) {
        self.quads.clear();
        self.runs.clear();
    }

    pub fn add(&mut self, area: Area, color: Vec4, ink: Ink) {
        if color.w <= 0.0 || !area.size().is_finite() || area.size().min_element() <= 0.0 {
            return;
        }
        let (texture, uv, ink) = match ink {
            Ink::Box { radius, line } => (None, Vec4::ZERO, [0.0, radius, line, 0.0]),
            Ink::Chevron { direction, line } => (None, Vec4::ZERO, [1.0, direction, line, 0.0]),
            Ink::Image { texture, uv, pixelated } => (Some(texture), uv, [2.0, pixelated.into(), 0.0, 0.0]),
            Ink::Glyph { page, uv, range, swell, blur, round } => {
                (Some(page), uv, [if round { 4.0 } else { 3.0 }, range, swell, blur])
            }
        };
        let index = self.quads.len() as u32;
        self.quads.push(Quad { area, uv, color, ink: ink.into() });
        let suits = |run: &Run| run.texture.as_ref().zip(texture).is_none_or(|(old, new)| Arc::ptr_eq(old, new));
        match self.runs.last_mut().filter(|run| suits(run)) {
            Some(run) => {
                run.quads.end = index + 1;
                run.texture = run.texture.take().or_else(|| texture.cloned());
            }
            None => self.runs.push(Run { texture: texture.cloned(), quads: index..index + 1 }),
        }
    }
}
