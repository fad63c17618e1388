//! One world's physics: following its components, and stepping.

use std::collections::BTreeMap;

use rapier3d::prelude::{ColliderHandle, PhysicsWorld, RigidBodyHandle};
use rustc_hash::FxHashMap;

use super::bodies::Body;
use super::characters::Walker;
use super::colliders::Part;
use super::events::Log;
use super::joints::Link;
use super::layers::Layers;
use super::shapes::Shapes;
use crate::ecs::{Cursor, Entity, World};
use crate::profile::{self, name};
use crate::scene::{
    Agent, Character, Collider, DebugLines, GlobalTransform, Ground, ModelInstance, ModelPart, Physics, RigidBody,
    Transform, singleton, with_singleton,
};

/// Nothing here is visited in the order of a hash, and rapier runs on one thread, so a run repeats exactly.
#[derive(Default)]
pub(super) struct Simulation {
    pub rapier: PhysicsWorld,
    pub bodies: FxHashMap<Entity, Body>,
    pub parts: FxHashMap<Entity, Part>,
    pub walkers: BTreeMap<Entity, Walker>,
    pub links: BTreeMap<Entity, Link>,
    /// What joints without a body at their other end hold on to.
    pub ground: Option<RigidBodyHandle>,
    pub layers: Layers,
    pub shapes: Shapes,
    pub log: Log,
    /// The entities whose components or place may no longer match what is simulated.
    pub due: Vec<Entity>,
    /// The bodies that hang in the air until their shapes have loaded.
    pub waiting: Vec<Entity>,
    /// The entities whose bodies have other colliders, or another mass, than before.
    pub unweighed: Vec<Entity>,
    /// The colliders that casts would miss, because they are new or have jumped since the last step.
    pub unindexed: Vec<ColliderHandle>,
    /// The bodies that moved in the last step.
    pub awake: Vec<RigidBodyHandle>,
    /// Whether a body or a collider has come or gone since the joints were last looked at.
    pub is_rebuilt: bool,
    /// Whether anything has changed that rapier has yet to see.
    pub is_disturbed: bool,
    settings: Physics,
    cursor: Cursor,
}

/// Advances the world's bodies and characters by `seconds`.
pub fn step(world: &mut World, seconds: f32) {
    let is_needed = singleton::<Simulation>(world).is_some()
        || world.query::<&Collider>().next().is_some()
        || world.query::<&RigidBody>().next().is_some()
        || world.query::<&Character>().next().is_some();
    if is_needed && seconds > 0.0 {
        with_singleton(world, |simulation: &mut Simulation, world, holder| simulation.step(world, seconds, holder));
    }
}

/// Runs `work` on the world's simulation, once that has caught up with the world.
pub(super) fn with_current<R>(world: &mut World, work: impl FnOnce(&mut Simulation, &mut World) -> R) -> R {
    with_singleton(world, |simulation: &mut Simulation, world, _| {
        simulation.follow(world);
        simulation.index();
        work(simulation, world)
    })
}

impl Simulation {
    fn step(&mut self, world: &mut World, seconds: f32, holder: Entity) {
        self.log.events.clear();
        self.apply_settings(world, holder);
        // An entity learns that its parent has moved only when transforms are propagated, and that is too late here.
        let awake = self.rapier.active_bodies().filter_map(|(_, body)| Entity::from_bits(body.user_data as u64));
        self.due.extend(awake.filter(|&entity| world.parent(entity).is_some()));
        self.follow(world);

        let is_stirring = std::mem::take(&mut self.is_disturbed) || self.rapier.islands.num_active_bodies() > 0;
        if is_stirring {
            let _scope = profile::scope(name!("bodies"));
            self.rapier.integration_parameters.dt = seconds;
            self.unindexed.clear();
            self.log.record(|handler| self.rapier.step_with_events(&(), handler));
            self.write_back(world);
        }
        self.move_characters(world, seconds, is_stirring);
        // What was just written to the world is no news.
        self.cursor.advance(world);

        if self.settings.show_colliders
            && (is_stirring || self.is_disturbed)
            && let Some(DebugLines(lines)) = world.get_mut(holder)
        {
            self.draw(lines);
        }
    }

    fn apply_settings(&mut self, world: &mut World, holder: Entity) {
        let settings = world.query::<&Physics>().next().copied().unwrap_or_default();
        if settings.gravity != self.rapier.gravity {
            self.rapier.gravity = settings.gravity;
            self.rapier.wake_up_all(true);
        }
        if std::mem::replace(&mut self.settings, settings) != settings {
            self.is_disturbed = true;
            world.insert(holder, DebugLines::default());
        }
    }

    /// Brings rapier up to date with what has changed in the world.
    fn follow(&mut self, world: &World) {
        let since = self.cursor.advance(world);
        let due = &mut self.due;
        due.append(&mut self.waiting);
        due.extend(world.removed::<Collider>(since));
        due.extend(world.removed::<RigidBody>(since));
        due.extend(world.removed::<Character>(since));
        due.extend(world.removed::<Agent>(since));
        let unloaded = world.removed::<ModelInstance>(since).chain(world.removed::<Ground>(since));
        due.extend(unloaded.filter(|&entity| world.has::<Collider>(entity)));
        let all = || world.query::<Entity>();
        for placed in
            [all().with::<Collider>(), all().with::<RigidBody>(), all().with::<Character>(), all().with::<Agent>()]
        {
            let moved = placed.changed::<Transform>(since).or_changed::<GlobalTransform>();
            let reshaped = moved.or_changed::<Collider>().or_changed::<ModelInstance>().or_changed::<Ground>();
            due.extend(reshaped.or_changed::<RigidBody>().or_changed::<Character>().or_changed::<Agent>());
        }
        for root in world.reparented(since).filter(|&entity| !world.has::<ModelPart>(entity)) {
            let family = std::iter::once(root).chain(world.descendants(root));
            due.extend(family.filter(|&it| world.has::<Collider>(it) || self.bodies.contains_key(&it)));
        }

        // A collider needs its body first, and a body that comes or goes makes the colliders below it due.
        self.due.sort_unstable();
        self.due.dedup();
        for at in 0..self.due.len() {
            self.follow_body(world, self.due[at]);
        }
        for at in 0..self.due.len() {
            self.follow_collider(world, self.due[at]);
        }
        self.due.clear();
        self.weigh(world);

        self.follow_joints(world, since);
    }

    /// Lets casts find every collider where it is now.
    pub fn index(&mut self) {
        let PhysicsWorld { broad_phase, colliders, bodies, integration_parameters, .. } = &mut self.rapier;
        for handle in self.unindexed.drain(..) {
            if let Some(collider) = colliders.get(handle) {
                let aabb = collider.compute_broad_phase_aabb(integration_parameters, bodies);
                broad_phase.set_aabb(integration_parameters, handle, aabb);
            }
        }
    }
}
