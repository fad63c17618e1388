//! Smooths edges, within one frame or over many.

use ashlar_shaders as shaders;
use glam::{Mat4, Vec2};

use super::History;
use crate::gpu::{ImageDesc, Result};
use crate::render::graph::{Graph, Image, pass};
use crate::render::lens::Lens;
use crate::render::memory::Gpu;
use crate::render::passes::gbuffer::RADIANCE;

/// About this many frames are averaged.
const FRAMES: u32 = 10;

pub(crate) fn fxaa(graph: &mut Graph, source: Image) -> Image {
    graph.fullscreen(pass!("fxaa"), shaders::FXAA).read(source).output_like(source)
}

/// Temporal anti-aliasing.
#[derive(Default)]
pub(crate) struct Temporal {
    history: History,
    previous: Lens,
    /// From this frame's clip space to the last one's.
    to_previous: Mat4,
}

impl Temporal {
    /// Starts a frame of `size`, or switches off with `None`. Gives the jitter for the lens.
    pub fn advance(&mut self, device: &Gpu, lens: Lens, size: Option<[u32; 2]>, restart: bool) -> Result<Vec2> {
        self.history.advance(device, size.map(|size| ImageDesc::target(size, RADIANCE)), restart)?;
        let Some(size) = size else { return Ok(Vec2::ZERO) };
        let previous = std::mem::replace(&mut self.previous, lens);
        let previous = if self.history.age == 0 { lens } else { previous };
        let moved = previous.matrix() * Mat4::from_translation(lens.eye - previous.eye);
        self.to_previous = (moved.as_dmat4() * lens.matrix().as_dmat4().inverse()).as_mat4();
        // Multiples of these two irrational numbers cover a square evenly, starting in its middle.
        let offset = (Vec2::new(0.754_877_7, 0.569_840_3) * (self.history.age % 16) as f32 + 0.5).fract() - 0.5;
        Ok(2.0 * offset / glam::UVec2::from(size).as_vec2())
    }

    /// Whether enough frames have been averaged for edges to be smooth.
    pub fn has_settled(&self) -> bool {
        self.history.age >= 3
    }

    pub fn resolve<'a>(&'a self, graph: &mut Graph<'a>, radiance: Image, depth: Image) -> Image {
        let Some([before, now]) = self.history.import(graph) else { return radiance };
        let mut constants = [1.0 / (self.history.age.min(FRAMES - 1) + 1) as f32; 17];
        self.to_previous.write_cols_to_slice(&mut constants);
        graph
            .fullscreen(pass!("taa"), shaders::TAA)
            .read(radiance)
            .read(before)
            .read(depth)
            .constants(&constants)
            .output_to(now, 0, 0);
        now
    }
}
