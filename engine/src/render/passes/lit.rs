//! What every lit pass reads. `lighting/inputs.glsl` matches it.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec4};

use super::gbuffer::GBuffer;
use crate::gpu::{Binding, Result, Sampler, Slice};
use crate::render::environment::{MAX_PROBES, Probes, SkyState};
use crate::render::graph::{Graph, Image, PassBuilder};
use crate::render::settings::Look;
use crate::render::snapshot::Rows;
use crate::render::visibility::{GpuLight, Purpose, Visible};

/// The bits that choose which features a lit shader is compiled with.
pub(super) mod feature {
    pub const SUN: u32 = 1;
    pub const POINT: u32 = 2;
    pub const SPOT: u32 = 4;
    pub const SHADOWS: u32 = 8;
    pub const SOFT_SHADOWS: u32 = 16;
    pub const SKY: u32 = 32;
    pub const PROBES: u32 = 64;
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Uniforms {
    ambient: Vec3,
    sky_strength: f32,
    sky_turn: Vec2,
    cascade_count: u32,
    probe_count: u32,
    fog: [Vec4; 2],
    shadow_texel: Vec4,
    cascades: [Vec4; 4],
    sun: GpuLight,
    probes: [[Vec4; 5]; MAX_PROBES],
}

/// The images that light a scene, in one frame's graph.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    /// By `LightKind`.
    pub shadows: [Image; 3],
    pub specular: Image,
    pub diffuse: Image,
    pub brdf_table: Image,
    pub sky: &'a SkyState,
    pub probes: &'a Probes,
    /// Stands in for an image that a pass has no need of.
    pub white: Binding,
}

#[derive(Clone, Copy)]
pub(crate) struct Lit<'a> {
    pub surroundings: Surroundings<'a>,
    pub gbuffer: GBuffer,
    pub occlusion: Option<Image>,
    /// The features of the environment that are present.
    pub features: u32,
    buffers: [Slice; 2],
}

impl<'a> Lit<'a> {
    pub fn new(
        graph: &mut Graph,
        surroundings: Surroundings<'a>,
        look: &Look,
        visible: &Visible,
        gbuffer: GBuffer,
    ) -> Result<Self> {
        let (Surroundings { sky, probes, .. }, sight, gain) = (surroundings, &visible.sight, look.gain());
        let (eye, texel) = (sight.lens.eye, look.quality.shadow_sizes.map(|size| 1.0 / size as f32));
        let mut uniforms = Uniforms {
            ambient: look.fixed_ambient.unwrap_or(sky.sky.ambient) * gain,
            sky_strength: if look.fixed_ambient.is_some() { 0.0 } else { sky.strength * gain },
            sky_turn: sky.turn(),
            cascade_count: sight.cascades.count as u32,
            fog: look.fog.map_or([Vec4::ZERO; 2], |it| {
                [(it.color * gain).extend(it.density), Vec4::new(eye.y - it.base, it.falloff, it.start, it.sky)]
            }),
            shadow_texel: Vec3::from(texel).extend(f32::from(look.quality.samples > 1)),
            cascades: sight.cascades.spheres.map(|sphere| sphere - eye.extend(0.0)),
            sun: visible.lights.sun().map(|(_, sun)| sun).unwrap_or_default(),
            ..Zeroable::zeroed()
        };
        // A probe does not see probes, or each capture would brighten the next.
        for (slot, it) in
            uniforms.probes.iter_mut().zip(probes.ready()).filter(|_| matches!(sight.purpose, Purpose::Camera))
        {
            let (Rows([a, b, c]), probe) = (it.box_from(eye).into(), it.placed.probe);
            let use_of_cube =
                Vec4::new(it.cube as f32, probe.intensity * gain / it.gain, f32::from(probe.box_projection), 0.0);
            *slot = [a, b, c, (0.5 * probe.size).extend(probe.fade), use_of_cube];
            uniforms.probe_count += 1;
        }
        let features = feature::SKY * u32::from(uniforms.sky_strength > 0.0)
            + feature::PROBES * u32::from(uniforms.probe_count > 0);
        let buffers = [graph.arena.push(&[uniforms])?, visible.lights.uploaded.expect("a lit view has been culled")];
        Ok(Self { surroundings, gbuffer, occlusion: None, features, buffers })
    }

    /// Fills bindings 0 to 7.
    pub fn bind_lights<'g, 'b>(self, pass: PassBuilder<'g, 'b>) -> PassBuilder<'g, 'b> {
        let Surroundings { shadows: [sun, point, spot], specular, diffuse, brdf_table, .. } = self.surroundings;
        let pass = pass.buffer(self.buffers[0]).buffer(self.buffers[1]);
        let pass = [sun, spot, point].into_iter().fold(pass, |pass, maps| pass.read_with(maps, Sampler::SHADOW));
        pass.read_with(specular, Sampler::TRILINEAR).read(diffuse).read(brdf_table)
    }

    /// Fills bindings 0 to 12: the lights, the G-buffer and ambient occlusion.
    pub fn bind<'g, 'b>(self, pass: PassBuilder<'g, 'b>) -> PassBuilder<'g, 'b> {
        self.gbuffer.bind(self.bind_lights(pass)).read_or(self.occlusion, Sampler::LINEAR, self.surroundings.white)
    }
}
