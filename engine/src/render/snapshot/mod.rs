//! What the simulation hands to the renderer.

mod extract;
mod flat;
mod light;
mod motion;

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
pub use extract::Extractor;
pub(super) use flat::Flats;
use glam::{Affine3A, Mat4, Vec3, Vec4};
pub(super) use light::{Light, LightKind};

use super::settings::Effects;
use crate::asset::{Bounds, Texture};
use crate::ecs::{ChangedRows, Collected, Entity, Since, World};
use crate::jobs::Refill;
use crate::particles::Births;
use crate::scene::{
    Camera, DebugLine, Decal, DecalMaps, Deformation, GlobalTransform, Landscape, Particles, ReflectionProbe, Sky,
    SkyImages, Surfaces,
};

/// How many moves are worth handing to another thread.
const BATCH: usize = 2048;

/// A camera and where it stands.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Viewpoint {
    /// From the camera's space to the world's.
    pub transform: Affine3A,
    /// Its projection.
    pub camera: Camera,
}

/// How and when to look at a world.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct View {
    /// The size of the picture. With no area, the scene is not drawn and the last picture stays.
    pub size: [u32; 2],
    /// A camera to use in place of the world's own.
    pub camera: Option<Viewpoint>,
    /// How many fixed steps have run since the last extraction.
    pub steps: u32,
    /// The moment to show: 0 is the step before the newest, and 1 the newest.
    pub blend: f32,
    /// That moment in seconds.
    pub time: f64,
    /// Draws resting reflection probes again when the level changes, as it does while it loads or is edited.
    pub refresh_probes: bool,
}

impl Default for View {
    fn default() -> Self {
        Self { size: [0; 2], camera: None, steps: 0, blend: 1.0, time: 0.0, refresh_probes: false }
    }
}

/// An affine matrix as shaders read it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Rows(pub [Vec4; 3]);

impl From<Affine3A> for Rows {
    #[inline]
    fn from(matrix: Affine3A) -> Self {
        let rows = Mat4::from(matrix).transpose();
        Self([rows.x_axis, rows.y_axis, rows.z_axis])
    }
}

impl Rows {
    #[inline]
    pub fn matrix(&self) -> Affine3A {
        Affine3A::from_mat4(Mat4::from_cols(self.0[0], self.0[1], self.0[2], Vec4::W).transpose())
    }

    /// The same matrix into a space whose origin is `eye`.
    pub fn relative_to(self, eye: Vec3) -> Self {
        Self([0, 1, 2].map(|axis| self.0[axis] - Vec4::W * eye[axis]))
    }
}

/// Where an entity with surfaces now is: the `Move` of `place.comp`.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Move {
    pub rows: [[f32; 4]; 3],
    pub entity: u32,
}

impl Move {
    #[inline]
    pub fn new(entity: Entity, matrix: Affine3A) -> Self {
        Self { rows: Rows::from(matrix).0.map(Vec4::into), entity: entity.index() }
    }
}

/// The entities whose objects need a new box in the world, which the renderer works out from a [`Move`].
fn stirred_surfaces(world: &World, since: Since) -> ChangedRows<'_, (Entity, &GlobalTransform)> {
    let surfaces = world.query().with::<Surfaces>();
    surfaces.changed::<GlobalTransform>(since).or_changed::<Surfaces>().or_changed::<Deformation>()
}

/// An entity that has gained or changed its surfaces.
pub(super) struct Added {
    pub entity: u32,
    pub surfaces: Surfaces,
    pub deforms: bool,
}

/// A new pose of a skinned or morphed entity. The ranges are in the snapshot's joints and weights.
pub(super) struct Pose {
    pub entity: Entity,
    pub joints: Range<u32>,
    pub weights: Range<u32>,
    pub bounds: Bounds,
}

pub(super) struct PlacedEmitter {
    /// Tells this run of the emitter from any other.
    pub id: u64,
    pub transform: Affine3A,
    pub settings: Particles,
    pub texture: Option<Arc<Texture>>,
    /// The moment to show, in seconds from its start.
    pub age: f32,
    /// Its recent ones, in the snapshot's births.
    pub births: Range<usize>,
}

pub(super) struct PlacedDecal {
    pub transform: Rows,
    pub decal: Decal,
    pub maps: DecalMaps,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct PlacedProbe {
    pub entity: Entity,
    pub transform: Affine3A,
    pub probe: ReflectionProbe,
}

/// What changed in a world since the snapshot before. Each one that is extracted must be rendered, in order.
#[derive(Default)]
pub struct Snapshot {
    /// Whether it has ever been filled. One that has not says nothing about any world.
    pub(super) filled: bool,
    pub(super) view: View,
    /// The camera, or `None` if there is none to see through.
    pub(super) camera: Option<Viewpoint>,
    /// Whether this is another world, of which nothing is known yet.
    pub(super) restart: bool,
    /// Entities are named by their index.
    pub(super) removed: Vec<u32>,
    pub(super) added: Vec<Added>,
    /// Each entity at most once, and every one that is added or posed.
    pub(super) moves: Collected<Move>,
    pub(super) poses: Vec<Pose>,
    pub(super) joints: Refill<Rows>,
    pub(super) weights: Vec<f32>,
    pub(super) flats: Flats,
    /// The rest is whole in every snapshot, except where it is optional.
    pub(super) lights: Vec<Light>,
    /// Also one that is dark, and so not among the lights.
    pub(super) has_sun: bool,
    pub(super) probes: Vec<PlacedProbe>,
    pub(super) lines: Vec<DebugLine>,
    pub(super) emitters: Vec<PlacedEmitter>,
    pub(super) births: Vec<Births>,
    pub(super) effects: Effects,
    /// What the game has set, which overrides the renderer's own.
    pub(super) settings: super::Settings,
    pub(super) decals: Option<Vec<PlacedDecal>>,
    pub(super) terrains: Option<Vec<(Entity, Vec3, Landscape)>>,
    pub(super) sky: Option<Option<(Sky, SkyImages)>>,
}

impl Snapshot {
    /// Forgets the changes, and keeps what is whole.
    pub(super) fn clear_changes(&mut self) {
        (self.restart, self.decals, self.terrains, self.sky) = (false, None, None, None);
        self.removed.clear();
        self.added.clear();
        self.moves.items.clear();
        self.poses.clear();
        self.joints.clear();
        self.weights.clear();
        self.flats.clear();
    }
}
