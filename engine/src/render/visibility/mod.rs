//! What each view of a frame sees. Every view is culled and batched by a job of its own.

mod batcher;
mod forward;
mod lights;
mod patches;

use glam::Vec3;
pub(super) use lights::{GpuLight, Volume};

use self::batcher::Batcher;
pub(super) use self::batcher::{DrawList, Run};
use self::forward::Forward;
use self::lights::Lights;
pub(super) use self::patches::Patches;
use super::lens::{Frustum, Lens};
use super::memory::{Arena, Gpu};
use super::scene::Scene;
use super::scene::boxes::bits;
use super::scene::catalog::{BatchRef, Catalog};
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
    /// Distance, number and whether it is wholly inside, for each leaf in view.
    leaves: Vec<(f32, u32, bool)>,
    decal_instances: Vec<DecalInstance>,
    batcher: Batcher,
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
            leaves: Vec::new(),
            decal_instances: Vec::new(),
            batcher: Batcher::default(),
            arena: Arena::new(device),
        }
    }

    pub fn is_shadow(&self) -> bool {
        matches!(self.sight.purpose, Purpose::Shadow { .. })
    }

    pub fn uploaded(&self) -> u64 {
        self.arena.written()
    }

    pub fn cull(&mut self, subject: Subject) -> Result<()> {
        let (Sight { lens, size, .. }, is_shadow) = (self.sight, self.is_shadow());
        self.arena.begin_frame();
        // What descriptor sets name comes first, at offsets that stay the same from frame to frame.
        let uniforms = self.arena.push(&[lens.uniforms(size, subject.time, subject.look.gain())])?;
        self.globals = Some(subject.scene.globals(uniforms));
        self.forward.clear();
        self.decal_runs.clear();
        self.patches.gather(&subject.scene.terrains, &self.sight, is_shadow, &mut self.arena)?;
        self.gather(subject, is_shadow);
        if !is_shadow {
            self.lights.gather(subject, &self.sight, &mut self.arena)?;
            self.forward.finish(subject, &self.lights, &mut self.arena)?;
            self.gather_decals(subject.scene)?;
        }
        self.batcher.finish(&subject.scene.catalog, &mut self.opaque, &mut self.arena)
    }

    fn gather(&mut self, Subject { scene, look, camera, .. }: Subject, is_shadow: bool) {
        let (Sight { lens, frustum, .. }, tree) = (&self.sight, &scene.objects.tree);
        let depth = |point: Vec3| {
            if lens.orthographic { (point - lens.eye).dot(lens.forward()) } else { point.distance(lens.eye) }
        };
        self.leaves.clear();
        tree.cull(frustum, &mut |leaf, center, inside| self.leaves.push((depth(center), leaf as u32, inside)));
        if !is_shadow {
            // Roughly front to back, so that hidden pixels fail the depth test before they are shaded.
            self.leaves.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        }

        // The maps of spot and point lights are kept while the camera moves, so they hold the finest level.
        let kept = is_shadow && !lens.orthographic;
        let error_a_metre =
            if kept { 0.0 } else { look.quality.detail_error } * 2.0 * camera.lens.half.y / camera.size[1] as f32;
        self.batcher.begin(&scene.catalog);
        for &(_, leaf, inside) in &self.leaves {
            let leaf = &tree.leaves[leaf as usize];
            for bit in bits(leaf.visible(frustum, inside)) {
                let (item, mirrored) = (&leaf.items[bit], leaf.mirrored >> bit & 1);
                let batch = item.batches[usize::from(is_shadow)];
                if batch.is_plain() {
                    self.batcher.add(batch.id(), mirrored, item.instance);
                } else if batch != BatchRef::NONE {
                    let (center, half) = leaf.boxes.get(bit);
                    let (distance, radius) = (depth(center), half.length());
                    let allowed = error_a_metre
                        * if camera.lens.orthographic { 1.0 } else { center.distance(camera.lens.eye) - radius };
                    let id = coarsest(&scene.catalog, batch.id(), allowed / radius);
                    if !batch.is_see_through() {
                        self.batcher.add(id, mirrored, item.instance);
                    }
                    if batch.is_forward() {
                        let order = if batch.is_see_through() { Some(distance) } else { None };
                        self.forward.add(id, mirrored != 0, item.instance, center.extend(radius), order);
                    }
                }
            }
        }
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

/// The coarsest level of detail whose error, as a share of the mesh's radius, is below `allowed`.
fn coarsest(catalog: &Catalog, mut batch: u32, allowed: f32) -> u32 {
    while let Some((coarser, _)) = catalog.batches[batch].coarser.filter(|&(_, error)| f32::from_bits(error) < allowed)
    {
        batch = coarser;
    }
    batch
}
