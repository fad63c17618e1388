//! What each view of a frame sees. Every view is culled and batched by a job of its own.

mod batcher;
mod forward;
mod lights;
mod opaque;
mod patches;

use std::ops::Range;

pub(super) use lights::{GpuLight, Volume};

use self::forward::Forward;
use self::lights::Lights;
use self::opaque::Opaque;
pub(super) use self::patches::Patches;
use super::lens::{Frustum, Lens};
use super::memory::{Arena, Gpu};
use super::scene::Scene;
use super::scene::decals::DecalInstance;
use super::settings::Look;
use super::shadows::{Cascades, ShadowView};
use super::snapshot::{Light, LightKind};
use crate::gpu::{Binding, Result, Slice};

#[derive(Clone, Copy, Default)]
pub(super) enum Purpose {
    #[default]
    Camera,
    /// One face of the probe that has this cube.
    Probe {
        cube: u32,
        face: u32,
    },
    Shadow {
        kind: LightKind,
        layer: u32,
    },
}

/// A view to be drawn.
#[derive(Clone, Copy, Default)]
pub(super) struct Sight {
    pub purpose: Purpose,
    pub lens: Lens,
    pub frustum: Frustum,
    pub size: [u32; 2],
    pub cascades: Cascades,
}

impl Sight {
    pub fn lit(purpose: Purpose, lens: Lens, size: [u32; 2], cascades: Cascades) -> Self {
        Self { purpose, lens, frustum: lens.frustum(), size, cascades }
    }

    pub fn is_shadow(&self) -> bool {
        matches!(self.purpose, Purpose::Shadow { .. })
    }

    pub fn shadow(view: &ShadowView, size: [u32; 2]) -> Self {
        let &ShadowView { kind, layer, lens, frustum } = view;
        // Shaders rebuild a local light's depth from its near plane alone.
        let lens = if lens.orthographic { lens } else { Lens { far: f32::INFINITY, ..lens } };
        Self { purpose: Purpose::Shadow { kind, layer }, lens, frustum, size, cascades: Cascades::default() }
    }
}

/// What all the views of a frame are culled against.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub scene: &'a Scene,
    pub look: &'a Look,
    pub lights: &'a [Light],
    /// The shadow map of each light, or -1.
    pub shadow_slots: &'a [f32],
    pub time: f32,
    /// The camera's view. It chooses levels of detail for all views, or a mesh would shade itself with another's shape.
    pub camera: Sight,
}

/// The draws that one multi-draw call issues.
#[derive(Clone)]
pub(super) struct Run {
    pub group: u32,
    pub mirrored: bool,
    pub draws: Range<u32>,
}

#[derive(Default)]
pub(super) struct DrawList {
    pub runs: Vec<Run>,
    pub draws: u32,
    pub triangles: u64,
    /// The draws and the instances on the device, unless there are none.
    pub uploaded: Option<[Slice; 2]>,
}

impl DrawList {
    fn clear(&mut self) {
        self.runs.clear();
        (self.draws, self.triangles, self.uploaded) = (0, 0, None);
    }
}

/// Decals that one draw covers.
#[derive(Clone, Copy)]
pub(super) struct DecalRun {
    pub textures: [Option<u32>; 2],
    pub first: u32,
    pub count: u32,
}

/// One view's draws, ready on the device. It is used again in each frame, and keeps its memory.
pub(super) struct Visible {
    pub sight: Sight,
    pub globals: Option<[Binding; 3]>,
    pub opaque: DrawList,
    pub forward: Forward,
    pub patches: Patches,
    pub lights: Lights,
    pub decals: Option<Slice>,
    pub decal_runs: Vec<DecalRun>,
    pub outcome: Result<()>,
    decal_instances: Vec<DecalInstance>,
    objects: Opaque,
    arena: Arena,
}

impl Visible {
    pub fn new(device: &Gpu) -> Self {
        Self {
            sight: Sight::default(),
            globals: None,
            opaque: DrawList::default(),
            forward: Forward::default(),
            patches: Patches::default(),
            lights: Lights::default(),
            decals: None,
            decal_runs: Vec::new(),
            outcome: Ok(()),
            decal_instances: Vec::new(),
            objects: Opaque::default(),
            arena: Arena::new(device),
        }
    }

    pub fn uploaded(&self) -> u64 {
        self.arena.written()
    }

    pub fn cull(&mut self, subject: Subject) -> Result<()> {
        let (Sight { lens, size, .. }, is_shadow) = (self.sight, self.sight.is_shadow());
        self.arena.begin_frame();
        // What descriptor sets name comes first, at offsets that stay the same from frame to frame.
        let uniforms = self.arena.push(&[lens.uniforms(size, subject.time, subject.look.gain())])?;
        self.globals = Some(subject.scene.globals(uniforms));
        self.forward.clear();
        self.decal_runs.clear();
        self.patches.gather(&subject.scene.terrains, &self.sight, is_shadow, &mut self.arena)?;
        if !is_shadow {
            self.lights.gather(subject, &self.sight, &mut self.arena)?;
        }
        self.objects.gather(subject, &self.sight, &mut self.opaque, &mut self.arena)?;
        if !is_shadow {
            self.forward.finish(self.objects.take_forward(), subject, &self.lights, &mut self.arena)?;
            self.gather_decals(subject.scene)?;
        }
        Ok(())
    }

    fn gather_decals(&mut self, scene: &Scene) -> Result<()> {
        self.decal_instances.clear();
        for mark in scene.decals.0.iter().filter(|mark| self.sight.frustum.touches(&mark.bounds)) {
            match self.decal_runs.last_mut() {
                Some(run) if run.textures == mark.textures => run.count += 1,
                _ => self.decal_runs.push(DecalRun {
                    textures: mark.textures,
                    first: self.decal_instances.len() as u32,
                    count: 1,
                }),
            }
            let mut instance = mark.instance;
            instance.rows = instance.rows.relative_to(self.sight.lens.eye);
            self.decal_instances.push(instance);
        }
        self.decals = (!self.decal_runs.is_empty()).then(|| self.arena.push(&self.decal_instances)).transpose()?;
        Ok(())
    }
}
