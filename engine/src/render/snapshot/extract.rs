//! Reads a world into a snapshot.

use super::flat::FlatExtractor;
use super::motion::Motion;
use super::{
    Added, BATCH, Light, Move, PlacedDecal, PlacedEmitter, PlacedProbe, Pose, Snapshot, View, Viewpoint,
    stirred_surfaces,
};
use crate::ecs::{Component, Cursor, Entity, Since, World};
use crate::jobs;
use crate::particles::Emission;
use crate::render::settings::{Effects, Settings};
use crate::scene::{
    Camera, DebugLines, Decal, DecalMaps, Deformation, DirectionalLight, GlobalTransform, Landscape, Particles,
    PointLight, ReflectionProbe, Sky, SkyImages, SpotLight, Surfaces,
};

/// Follows a world's changes for one renderer. Handing it another world starts afresh.
#[derive(Default)]
pub struct Extractor {
    cursor: Cursor,
    motion: Motion,
    flats: FlatExtractor,
    /// The entities that had surfaces but no place, and so are not in the renderer's scene.
    unplaced: Vec<Entity>,
}

/// Whether any entity gained, changed or lost a `T`.
pub(super) fn touched<T: Component>(world: &World, since: Since) -> bool {
    since.is_first()
        || world.removed::<T>(since).next().is_some()
        || world.query::<&T>().changed::<T>(since).next().is_some()
}

fn poses(world: &World, since: Since, Snapshot { poses, joints, weights, .. }: &mut Snapshot) {
    let posed = world.query::<(Entity, &Deformation)>().with::<Surfaces>();
    let mut total = 0;
    for (entity, pose) in posed.changed::<Deformation>(since).or_changed::<Surfaces>() {
        let (first_joint, first_weight) = (total, weights.len() as u32);
        total += pose.joints.len() as u32;
        weights.extend_from_slice(&pose.weights);
        let weights = first_weight..weights.len() as u32;
        poses.push(Pose { entity, joints: first_joint..total, weights, bounds: pose.bounds });
    }
    let deformations = world.reader::<Deformation>();
    jobs::for_each_chunk(joints.resize(total as usize), BATCH, |start, joints| {
        let poses = &poses[poses.partition_point(|pose| pose.joints.end as usize <= start)..];
        let matrices = poses.iter().filter_map(|pose| deformations.get(pose.entity)).flat_map(|it| &it.joints);
        let matrices = matrices.skip(start - poses[0].joints.start as usize);
        joints.iter_mut().zip(matrices).for_each(|(rows, &matrix)| *rows = matrix.into());
    });
}

impl Extractor {
    /// Overwrites `snapshot` with what has changed since the last call.
    pub fn extract(&mut self, world: &World, snapshot: &mut Snapshot, view: &View) {
        let since = self.cursor.advance(world);
        self.motion.update(world, since, view.steps, view.blend);
        snapshot.clear_changes();
        (snapshot.filled, snapshot.view, snapshot.restart) = (true, *view, since.is_first());
        snapshot.camera = view.camera.or_else(|| self.camera(world));
        self.surfaces(world, since, snapshot);
        poses(world, since, snapshot);
        self.lights(world, &mut snapshot.lights);
        snapshot.has_sun = world.query::<&DirectionalLight>().next().is_some();
        self.decals(world, since, snapshot);
        self.emitters(world, snapshot);
        if touched::<Landscape>(world, since)
            || world.query::<&Landscape>().changed::<GlobalTransform>(since).next().is_some()
        {
            let terrains = world.query::<(Entity, &GlobalTransform, &Landscape)>();
            snapshot.terrains =
                Some(terrains.map(|(entity, place, it)| (entity, place.position(), it.clone())).collect());
        }

        snapshot.lines.clear();
        world.query::<&DebugLines>().for_each(|lines| snapshot.lines.extend_from_slice(&lines.0));
        snapshot.probes.clear();
        let probes = world.query::<(Entity, &GlobalTransform, &ReflectionProbe)>();
        snapshot.probes.extend(probes.map(|(entity, place, &probe)| PlacedProbe {
            entity,
            transform: self.motion.shown(entity, place),
            probe,
        }));
        if touched::<Sky>(world, since) || touched::<SkyImages>(world, since) {
            let sky = world.query::<(Entity, &Sky, Option<&SkyImages>)>().min_by_key(|(entity, ..)| entity.index());
            snapshot.sky = Some(sky.map(|(_, sky, images)| (sky.clone(), images.cloned().unwrap_or_default())));
        }
        snapshot.effects = Effects::of(world);
        // The focus is set for the world's own camera, and would blur what an editor's looks at.
        snapshot.effects.depth_of_field.take_if(|_| view.camera.is_some());
        snapshot.settings = world.query::<&Settings>().next().cloned().unwrap_or_default();
        self.flats.extract(world, since, &self.motion, view, &mut snapshot.flats);
    }

    fn camera(&self, world: &World) -> Option<Viewpoint> {
        let cameras = world.query::<(Entity, &GlobalTransform, &Camera)>().filter(|(.., camera)| camera.active);
        let (entity, place, &camera) = cameras.min_by_key(|(entity, ..)| entity.index())?;
        Some(Viewpoint { transform: self.motion.shown(entity, place), camera })
    }

    fn surfaces(&mut self, world: &World, since: Since, snapshot: &mut Snapshot) {
        snapshot.removed.extend(world.removed::<Surfaces>(since).map(|entity| entity.index()));
        let surfaces = world.query::<(Entity, &Surfaces, Option<&Deformation>)>().with::<GlobalTransform>();
        let placed =
            self.unplaced.drain(..).filter(|&entity| !since.is_first() && world.has::<GlobalTransform>(entity));
        let placed = placed.filter_map(|entity| Some((entity, world.get(entity)?, world.get(entity))));
        snapshot.added.extend(surfaces.changed::<Surfaces>(since).chain(placed).map(|(entity, surfaces, pose)| {
            Added { entity: entity.index(), surfaces: surfaces.clone(), deforms: pose.is_some() }
        }));
        self.unplaced.extend(world.query::<Entity>().with::<Surfaces>().without::<GlobalTransform>());
        snapshot.removed.extend(self.unplaced.iter().map(|entity| entity.index()));
        if self.motion.is_active() {
            self.motion.show_surfaces(&mut snapshot.moves.items);
        } else {
            let moved = |(entity, place): (Entity, &GlobalTransform)| Move::new(entity, place.0);
            stirred_surfaces(world, since).collect_in(&mut snapshot.moves, BATCH, moved);
        }
    }

    fn lights(&self, world: &World, lights: &mut Vec<Light>) {
        lights.clear();
        self.add_lights::<DirectionalLight>(world, lights, Light::sun);
        // The sun that has cascades and lights the sky comes first.
        lights.sort_unstable_by_key(|sun| (!sun.shadows, sun.entity.index()));
        self.add_lights::<PointLight>(world, lights, Light::point);
        self.add_lights::<SpotLight>(world, lights, Light::spot);
    }

    fn add_lights<T: Component>(
        &self,
        world: &World,
        lights: &mut Vec<Light>,
        convert: impl Fn(Entity, glam::Affine3A, &T) -> Light,
    ) {
        let all = world.query::<(Entity, &GlobalTransform, &T)>();
        lights.extend(
            all.map(|(entity, place, light)| convert(entity, self.motion.shown(entity, place), light))
                .filter(Light::shines),
        );
    }

    fn emitters(&self, world: &World, snapshot: &mut Snapshot) {
        snapshot.emitters.clear();
        snapshot.births.clear();
        for (entity, place, settings, emission) in world.query::<(Entity, &GlobalTransform, &Particles, &Emission)>() {
            let first = snapshot.births.len();
            snapshot.births.extend(&emission.births);
            snapshot.emitters.push(PlacedEmitter {
                id: emission.id.get(),
                transform: self.motion.shown(entity, place),
                settings: Particles { texture: String::new(), ..*settings },
                texture: emission.texture.clone(),
                age: emission.age as f32 - (1.0 - snapshot.view.blend) * emission.last_step,
                births: first..snapshot.births.len(),
            });
        }
    }

    fn decals(&self, world: &World, since: Since, snapshot: &mut Snapshot) {
        let moved = match self.motion.is_active() {
            true => world.query::<Entity>().with::<Decal>().any(|entity| self.motion.is_moving(entity)),
            false => world.query::<&Decal>().changed::<GlobalTransform>(since).next().is_some(),
        };
        if moved || touched::<Decal>(world, since) || touched::<DecalMaps>(world, since) {
            let decals =
                world.query::<(Entity, &GlobalTransform, &Decal, &DecalMaps)>().map(|(entity, place, decal, maps)| {
                    PlacedDecal {
                        transform: self.motion.shown(entity, place).into(),
                        decal: Decal { texture: String::new(), normal_map: String::new(), ..*decal },
                        maps: maps.clone(),
                    }
                });
            snapshot.decals = Some(decals.collect());
        }
    }
}
