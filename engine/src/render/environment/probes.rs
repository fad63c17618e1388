//! Which reflection probes have a cube, and which of them a frame draws.

use glam::{Affine3A, Vec3, Vec4};

use crate::render::snapshot::PlacedProbe;
use crate::scene::Transform;

/// The probes nearest to the camera that are in use at once. Matches `inputs.glsl`.
pub(crate) const MAX_PROBES: usize = 8;
/// Each takes about a hundred passes.
const CAPTURES_A_FRAME: usize = 4;

/// A probe whose cube holds, or will after this frame's captures hold, its picture.
#[derive(Clone, Copy)]
pub(crate) struct Capture {
    pub placed: PlacedProbe,
    pub cube: u32,
    /// The exposure that it was drawn with.
    pub gain: f32,
    /// The frame in which it was last drawn.
    drawn: u64,
    stale: bool,
}

impl Capture {
    pub fn position(&self) -> Vec3 {
        self.placed.transform.translation.into()
    }

    /// The part of the world whose shadows it needs.
    pub fn sphere(&self) -> Vec4 {
        self.position().extend(self.placed.probe.size.length().max(15.0))
    }

    /// From positions relative to `eye` to the box, without the entity's scale.
    pub fn box_from(&self, eye: Vec3) -> Affine3A {
        Affine3A::from_rotation_translation(
            Transform::from_matrix(self.placed.transform).rotation,
            self.position() - eye,
        )
        .inverse()
    }
}

#[derive(Default)]
pub(crate) struct Probes {
    /// Smallest first.
    held: Vec<Capture>,
    frame: u64,
}

impl Probes {
    /// How many cubes `update` needs for this many probes, the sky's included.
    pub fn cubes_for(probes: usize) -> u32 {
        1 + if probes == 0 { 0 } else { probes.next_power_of_two().min(MAX_PROBES) as u32 }
    }

    /// `changed` tells that resting probes are out of date; `lost`, that their cubes are empty.
    pub fn update(&mut self, probes: &mut [PlacedProbe], eye: Vec3, gain: f32, changed: bool, lost: bool) {
        self.frame += 1;
        let distance =
            |it: &PlacedProbe| Vec3::from(it.transform.translation).distance(eye) - 0.5 * it.probe.size.length();
        probes.sort_unstable_by(|a, b| distance(a).total_cmp(&distance(b)));
        let nearest = &probes[..probes.len().min(MAX_PROBES)];
        self.held.retain(|held| !lost && nearest.iter().any(|probe| probe.entity == held.placed.entity));
        for &placed in nearest {
            match self.held.iter_mut().find(|held| held.placed.entity == placed.entity) {
                Some(held) => {
                    (held.stale, held.placed) =
                        (held.stale || changed || placed.probe.continuous || held.placed != placed, placed)
                }
                None => {
                    let cube = (1..).find(|&cube| self.held.iter().all(|held| held.cube != cube)).unwrap_or(1);
                    self.held.push(Capture { placed, cube, gain, drawn: 0, stale: true });
                }
            }
        }
        self.held.sort_unstable_by_key(|held| (held.drawn, held.cube));
        for held in self.held.iter_mut().filter(|held| held.stale).take(CAPTURES_A_FRAME) {
            (held.drawn, held.gain, held.stale) = (self.frame, gain, false);
        }
        let volume = |it: &Capture| it.placed.probe.size.element_product();
        self.held.sort_unstable_by(|a, b| volume(a).total_cmp(&volume(b)).then(a.cube.cmp(&b.cube)));
    }

    /// Those that this frame draws.
    pub fn captures(&self) -> impl Iterator<Item = &Capture> {
        self.held.iter().filter(|held| held.drawn == self.frame)
    }

    /// How many are left for later frames to draw.
    pub fn waiting(&self) -> usize {
        self.held.iter().filter(|held| held.stale && !held.placed.probe.continuous).count()
    }

    /// Those that light this frame, smallest first.
    pub fn ready(&self) -> impl Iterator<Item = &Capture> {
        self.held.iter().filter(|held| held.drawn > 0)
    }
}
