//! Draws opaque surfaces into the G-buffer.

use super::meshes::{Meshes, Technique, jobs_for};
use crate::gpu::{Format, ImageDesc, Load};
use crate::render::graph::{Graph, Image, PassBuilder, pass};
use crate::render::pipelines::Formats;
use crate::render::visibility::Visible;

pub(crate) const RADIANCE: Format = Format::Rgba16F;
const COLORS: [Format; 4] = [Format::Rgba8Srgb, Format::Rgb10A2, Format::Rgba8, RADIANCE];
pub(crate) const FORMATS: Formats =
    Formats { colors: [Some(COLORS[0]), Some(COLORS[1]), Some(COLORS[2]), Some(COLORS[3])], depth: true };

/// Where depth is 0 there is no surface, and only `radiance` means anything.
#[derive(Clone, Copy)]
pub(crate) struct GBuffer {
    /// Base colour, and occlusion.
    pub color: Image,
    /// The normal, and whether deferred lighting applies.
    pub normal: Image,
    /// Roughness, metalness, the square root of reflectance, and decal layers.
    pub finish: Image,
    /// Starts as the emitted light. Every later pass adds to it.
    pub radiance: Image,
    pub depth: Image,
}

impl GBuffer {
    /// Binds what `gbuffer.glsl` reads.
    pub fn bind<'g, 'a>(self, pass: PassBuilder<'g, 'a>) -> PassBuilder<'g, 'a> {
        pass.read(self.color).read(self.normal).read(self.finish).read(self.depth)
    }
}

pub(crate) fn gbuffer<'a>(graph: &mut Graph<'a>, meshes: Meshes<'a>, visible: &'a Visible) -> GBuffer {
    let mut image = |name, format| graph.image(name, ImageDesc::target(visible.sight.size, format));
    let gbuffer = GBuffer {
        color: image("color", COLORS[0]),
        normal: image("normal", COLORS[1]),
        finish: image("finish", COLORS[2]),
        radiance: image("radiance", COLORS[3]),
        depth: image("depth", Format::Depth32F),
    };
    graph
        .pass(pass!("gbuffer"))
        .target(gbuffer.color, Load::Discard)
        .target(gbuffer.normal, Load::Discard)
        .target(gbuffer.finish, Load::Discard)
        .target(gbuffer.radiance, Load::Clear([0.0, 0.0, 0.0, 1.0]))
        .target(gbuffer.depth, Load::Clear([0.0; 4]))
        .split(jobs_for(&visible.opaque.runs))
        .record(move |pass| meshes.draw_opaque(pass, Technique::GBuffer, visible));
    gbuffer
}
