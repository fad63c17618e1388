//! The lights that a view sees, sorted by how they are drawn.

use bytemuck::{Pod, Zeroable};
use glam::Vec4;

use super::{Sight, Subject};
use crate::gpu::{Result, Slice};
use crate::render::memory::Arena;
use crate::render::snapshot::{Light, LightKind};

/// Beyond this tangent of its angle, a sphere fits a spot light more tightly than a cone.
const WIDEST_CONE: f32 = 1.7;

/// The `Light` of `inputs.glsl`.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct GpuLight([Vec4; 4]);

/// What lights must share to be drawn together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Volume {
    pub kind: LightKind,
    pub cone: bool,
    pub shadowed: bool,
    pub soft: bool,
}

#[derive(Default)]
pub(crate) struct Lights {
    /// Each light's volume and its number in the snapshot, in the order of `shown`.
    pub order: Vec<(Volume, u32)>,
    pub shown: Vec<GpuLight>,
    pub uploaded: Option<Slice>,
}

impl Lights {
    pub(super) fn gather(&mut self, subject: Subject, sight: &Sight, arena: &mut Arena) -> Result<()> {
        let gain = subject.look.gain();
        let seen = |light: &Light| {
            light.kind == LightKind::Sun || sight.frustum.touches_sphere(light.position, light.reach(gain))
        };
        self.order.clear();
        self.order.extend((0..).zip(subject.lights).filter(|(_, light)| seen(light)).map(|(index, light)| {
            let (cone, shadowed) = (
                light.kind == LightKind::Spot && light.tangent < WIDEST_CONE,
                subject.shadow_slots[index as usize] >= 0.0,
            );
            (Volume { kind: light.kind, cone, shadowed, soft: shadowed && light.softness > 1.0 }, index)
        }));
        // The first sun stays first, for the pass that draws it together with ambient light.
        let suns = self.order.partition_point(|(volume, _)| volume.kind == LightKind::Sun);
        self.order[suns..].sort_unstable();

        self.shown.clear();
        self.shown.extend(self.order.iter().map(|&(_, index)| {
            let (light, slot) = (&subject.lights[index as usize], subject.shadow_slots[index as usize]);
            let (range, slot) = match light.kind {
                LightKind::Sun => (0.0, if slot < 0.0 { slot } else { sight.cascades.first_layer as f32 }),
                _ => (if light.range > 0.0 { light.range } else { -light.reach(gain) }, slot),
            };
            GpuLight([
                (light.position - sight.lens.eye).extend(range),
                (light.color * gain).extend(slot),
                light.direction.extend(light.softness),
                light.falloff.extend(light.tangent).extend(0.0),
            ])
        }));
        self.uploaded = Some(arena.push_block(&self.shown)?);
        Ok(())
    }

    /// The first sun, if there is one.
    pub fn sun(&self) -> Option<(Volume, GpuLight)> {
        self.order
            .first()
            .filter(|(volume, _)| volume.kind == LightKind::Sun)
            .map(|&(volume, _)| (volume, self.shown[0]))
    }
}
