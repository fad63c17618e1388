//! Drawing small pictures, and holding their pixels against what they should be.

use std::fmt::Display;

use ashlar_engine::gpu::*;
use bytemuck::{Pod, Zeroable};
use half::f16;

use super::rig::{Rig, graphics};
use crate::report::{Checked, ensure};

pub(super) type Color = [f32; 4];

pub(super) const SIDE: u32 = 8;
/// The format of most pictures. It holds small whole numbers and their halves exactly.
pub(super) const FLOATS: &[Format] = &[Format::Rgba16F];
pub(super) const EMPTY: Color = [0.0; 4];
pub(super) const WHITE: Color = [1.0; 4];
/// Those that are stored texel by texel, and are not depth.
pub(super) const COLOR_FORMATS: [Format; 9] = {
    use Format::*;
    [R8, Rgba8, Rgba8Srgb, Bgra8, Bgra8Srgb, Rgb10A2, Rg16F, Rgba16F, R32F]
};

/// The push constants of `quad.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Quad {
    pub corners: [f32; 4],
    pub depth: [f32; 4],
    pub value: Color,
    pub rest: [[f32; 4]; 5],
}

/// Where a place in a picture of the usual size lies in clip space, on either axis.
pub(super) fn clip(pixels: f32) -> f32 {
    2.0 * pixels / SIDE as f32 - 1.0
}

impl Quad {
    pub fn whole(value: Color) -> Self {
        Self { corners: [-1.0, -1.0, 1.0, 1.0], depth: [0.5; 4], value, ..Self::zeroed() }
    }

    /// One column of a picture of the usual size.
    pub fn column(x: u32, value: Color) -> Self {
        Self { corners: [clip(x as f32), -1.0, clip(x as f32 + 1.0), 1.0], ..Self::whole(value) }
    }

    pub fn at_depth(self, depth: f32) -> Self {
        Self { depth: [depth; 4], ..self }
    }

    pub fn draw(self, list: &mut dyn Encoder) {
        list.push(bytemuck::bytes_of(&self));
        list.draw(6, 1);
    }
}

pub(super) fn linear(srgb: f32) -> f32 {
    if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) }
}

/// What a shader reads from these bytes.
pub(super) fn decode(format: Format, texel: &[u8]) -> Color {
    let byte = |at: usize| f32::from(texel[at]) / 255.0;
    let shade = |at| if format.is_srgb() { linear(byte(at)) } else { byte(at) };
    let half = |at: usize| f16::from_le_bytes([texel[2 * at], texel[2 * at + 1]]).to_f32();
    let word = || u32::from_le_bytes([texel[0], texel[1], texel[2], texel[3]]);
    let ten_bits = |at: u32| (word() >> (10 * at) & 1023) as f32 / 1023.0;
    match format {
        Format::R8 => [byte(0), 0.0, 0.0, 1.0],
        Format::Rgba8 | Format::Rgba8Srgb => [shade(0), shade(1), shade(2), byte(3)],
        Format::Bgra8 | Format::Bgra8Srgb => [shade(2), shade(1), shade(0), byte(3)],
        Format::Rgb10A2 => [ten_bits(0), ten_bits(1), ten_bits(2), (word() >> 30) as f32 / 3.0],
        Format::Rg16F => [half(0), half(1), 0.0, 1.0],
        Format::Rgba16F => [0, 1, 2, 3].map(half),
        Format::R32F | Format::Depth32F => [f32::from_bits(word()), 0.0, 0.0, 1.0],
        _ => unreachable!("{format:?} is not stored texel by texel"),
    }
}

/// What is read back after `color` was written in `format`.
pub(super) fn stored(format: Format, [red, green, blue, alpha]: Color) -> Color {
    match format {
        Format::R8 | Format::R32F | Format::Depth32F => [red, 0.0, 0.0, 1.0],
        Format::Rg16F => [red, green, 0.0, 1.0],
        _ => [red, green, blue, alpha],
    }
}

/// Allows for two steps of eight bits, or one of sRGB's widest.
pub(super) fn near(what: impl Display, seen: Color, expected: Color) -> Checked {
    let is_near = seen.iter().zip(expected).all(|(seen, expected)| (seen - expected).abs() <= 0.01);
    ensure(is_near, format_args!("{what} is {seen:?}, and should be {expected:?}"))
}

pub(super) fn cleared(view: impl Into<View>, color: Color) -> Target {
    Target { view: view.into(), load: Load::Clear(color) }
}

pub(super) fn kept(view: impl Into<View>) -> Target {
    Target { view: view.into(), load: Load::Keep }
}

impl Rig<'_> {
    /// An image of the usual size to draw to.
    pub fn target(&self, format: Format) -> Checked<Image> {
        self.image(ImageDesc::target([SIDE; 2], format))
    }

    /// Draws a [`Quad`] with this fragment shader, to a picture of the usual format.
    pub fn quads(&self, fragment: &str) -> Checked<Pipeline> {
        self.pipeline(graphics("quad.vert", Some(fragment), FLOATS))
    }

    /// Records a run of draws, with the barriers before it.
    pub fn pass(
        &self,
        list: &mut dyn Encoder,
        colors: &[Target],
        depth: Option<Target>,
        draws: impl FnOnce(&mut dyn Encoder),
    ) {
        let mut size = [0; 2];
        for Target { view, load } in colors.iter().chain(&depth) {
            let desc = self.desc(view.image);
            let written = if desc.format == Format::Depth32F { Access::DepthTarget } else { Access::ColorTarget };
            self.enter(list, view.image, if *load == Load::ReadOnly { Access::Read } else { written });
            size = desc.mip_size(view.mip);
        }
        list.begin_drawing(&Targets { size, colors, depth });
        draws(list);
        list.end_drawing();
    }

    /// Draws on a new, empty picture of the usual size and format.
    pub fn picture(&self, pipeline: Pipeline, draws: impl Fn(&mut dyn Encoder)) -> Checked<Image> {
        let image = self.target(FLOATS[0])?;
        self.frame(|list| {
            self.pass(list, &[cleared(image, EMPTY)], None, |list| {
                list.set_pipeline(pipeline);
                draws(list);
            });
        })?;
        Ok(image)
    }

    /// The texels of a level, row by row.
    pub fn colors(&self, view: impl Into<View>) -> Checked<Vec<Color>> {
        let view = view.into();
        let format = self.desc(view.image).format;
        Ok(self.read_image(view)?.chunks(format.bytes([1; 2]) as usize).map(|it| decode(format, it)).collect())
    }

    /// Checks that each pixel has the colour that `expected` gives for its column and row.
    pub fn expect(&self, what: impl Display, view: impl Into<View>, expected: impl Fn(u32, u32) -> Color) -> Checked {
        let view = view.into();
        let desc = self.desc(view.image);
        let width = desc.mip_size(view.mip)[0];
        (0..).zip(self.colors(view)?).try_for_each(|(at, seen)| {
            let (x, y) = (at % width, at / width);
            near(format_args!("{what}: pixel ({x}, {y})"), seen, stored(desc.format, expected(x, y)))
        })
    }

    /// Samples a texture at up to [`SIDE`] places, each paired with what must be found there.
    pub fn probe(
        &self,
        what: impl Display,
        pipeline: Pipeline,
        texture: Binding,
        probes: &[(Color, Color)],
    ) -> Checked {
        let picture = self.picture(pipeline, |list| {
            list.bind(1, &[texture]);
            (0..).zip(probes).for_each(|(x, &(place, _))| Quad::column(x, place).draw(list));
        })?;
        let mut found = probes.iter().zip(self.colors(picture)?);
        found.try_for_each(|(&(place, expected), seen)| near(format_args!("{what} at {place:?}"), seen, expected))
    }
}

/// White where something is drawn.
pub(super) fn mask(is_drawn: bool) -> Color {
    if is_drawn { WHITE } else { EMPTY }
}
