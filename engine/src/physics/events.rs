//! What began and ceased to touch in a step.

use glam::Vec3;
use parking_lot::Mutex;
use rapier3d::prelude::{
    ColliderHandle, ColliderSet, CollisionEvent, ContactPair, EventHandler, RigidBodySet, SoftBodySet,
    SoftBodyTearEvent,
};
use rustc_hash::FxHashMap;

use super::colliders::Party;
use super::simulation::Simulation;
use crate::ecs::{Entity, World};
use crate::scene::singleton;

/// Something that happened between two colliders. Each of the two gets an event of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// The entity that has the collider.
    pub collider: Entity,
    /// The body or the character that the collider is a part of, or else `collider`.
    pub entity: Entity,
    /// The same for the other collider. It may have been destroyed.
    pub other: Entity,
    /// What happened.
    pub kind: EventKind,
}

/// What an [`Event`] tells of.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum EventKind {
    /// Two solids began to touch.
    Collision {
        /// Where, in the world.
        point: Vec3,
        /// The way in which the other pushes this one.
        normal: Vec3,
        /// How fast they were closing, in m/s.
        speed: f32,
    },
    /// Two solids parted.
    Separation,
    /// A solid began to overlap a trigger.
    Enter,
    /// A solid left a trigger.
    Exit,
}

#[derive(Default)]
pub(super) struct Log {
    pub events: Vec<Event>,
    /// The colliders that were removed since the last step, which has yet to report what they touched.
    pub departed: FxHashMap<ColliderHandle, Party>,
}

impl Log {
    /// `kind` is as `one` sees it.
    pub fn push(&mut self, one: Party, other: Party, kind: EventKind) {
        let mirrored = match kind {
            EventKind::Collision { point, normal, speed } => EventKind::Collision { point, normal: -normal, speed },
            kind => kind,
        };
        let event =
            |to: Party, of: Party, kind| Event { collider: to.collider, entity: to.entity, other: of.entity, kind };
        self.events.extend([event(one, other, kind), event(other, one, mirrored)]);
    }

    /// Takes down the events of one of rapier's steps.
    pub fn record(&mut self, step: impl FnOnce(&dyn EventHandler)) {
        step(&Handler(Mutex::new(&mut *self)));
        self.departed.clear();
    }
}

struct Handler<'a>(Mutex<&'a mut Log>);

fn collision(
    bodies: &RigidBodySet,
    colliders: &ColliderSet,
    pair: &ContactPair,
    first: ColliderHandle,
) -> Option<EventKind> {
    let (manifold, deepest) = pair.find_deepest_contact()?;
    let [one, other] = [colliders.get(pair.collider1)?, colliders.get(pair.collider2)?];
    // The middle of a face that lands flat is a better answer than one of its corners.
    let level = manifold.points.iter().filter(|contact| contact.dist < deepest.dist + 1e-3);
    let point =
        *one.position() * (level.clone().map(|contact| contact.local_p1).sum::<Vec3>() / level.count().max(1) as f32);
    let [ours, theirs] = [one, other].map(|collider| {
        collider.parent().and_then(|body| bodies.get(body)).map_or(Vec3::ZERO, |body| body.velocity_at_point(point))
    });
    let outward = one.position().rotation * manifold.local_n1;
    let normal = if pair.collider1 == first { -outward } else { outward };
    Some(EventKind::Collision { point, normal, speed: (ours - theirs).dot(outward).max(0.0) })
}

impl EventHandler for Handler<'_> {
    fn handle_collision_event(
        &self,
        bodies: &RigidBodySet,
        colliders: &ColliderSet,
        event: CollisionEvent,
        pair: Option<&ContactPair>,
    ) {
        let mut log = self.0.lock();
        let party = |handle| colliders.get(handle).and_then(Party::of).or_else(|| log.departed.get(&handle).copied());
        let (Some(one), Some(other)) = (party(event.collider1()), party(event.collider2())) else { return };
        let kind = match (one.is_trigger, other.is_trigger, event.started()) {
            (true, true, _) => return,
            (false, false, true) => {
                pair.and_then(|pair| collision(bodies, colliders, pair, event.collider1())).unwrap_or_else(|| {
                    let point = colliders.get(event.collider1()).map_or(Vec3::ZERO, |collider| collider.translation());
                    EventKind::Collision { point, normal: Vec3::ZERO, speed: 0.0 }
                })
            }
            (false, false, false) => EventKind::Separation,
            (.., true) => EventKind::Enter,
            (.., false) => EventKind::Exit,
        };
        log.push(one, other, kind);
    }

    fn handle_contact_force_event(&self, _: f32, _: &RigidBodySet, _: &ColliderSet, _: &ContactPair, _: f32) {}

    fn handle_soft_body_tear_event(&self, _: &SoftBodySet, _: &SoftBodyTearEvent) {}
}

/// The events of the last step.
pub fn events(world: &World) -> &[Event] {
    singleton::<Simulation>(world).map_or(&[], |simulation| &simulation.log.events)
}

/// What the entity's colliders touched or overlapped in the last step, named as [`Event::other`] is. For a body or a
/// character these are its solid colliders, and for any other entity its own.
pub fn touching(world: &World, entity: Entity) -> Vec<Entity> {
    let Some(simulation) = singleton::<Simulation>(world) else { return Vec::new() };
    let rapier = &simulation.rapier;
    let mut own: Vec<_> = simulation.parts.get(&entity).map(|part| part.handle).into_iter().collect();
    let attached = simulation.bodies.get(&entity).into_iter().flat_map(|body| rapier.bodies[body.handle].colliders());
    own.extend(attached.filter(|&&handle| !rapier.colliders[handle].is_sensor()));

    let mut others = Vec::new();
    for &handle in &own {
        let contacts = rapier.narrow_phase.contact_pairs_with(handle).filter(|pair| pair.has_any_active_contact());
        let overlaps = rapier.narrow_phase.intersection_pairs_with(handle).filter(|pair| pair.2);
        let pairs = contacts.map(|pair| [pair.collider1, pair.collider2]).chain(overlaps.map(|pair| [pair.0, pair.1]));
        let walked =
            simulation.walkers.values().flat_map(|walker| walker.touching.iter().map(|it| [walker.capsule, it.0]));
        let met = pairs.chain(walked).filter(|pair| pair.contains(&handle)).flatten().filter(|it| !own.contains(it));
        let is_trigger = rapier.colliders[handle].is_sensor();
        let parties = met.filter_map(|other| Party::of(rapier.colliders.get(other)?));
        others.extend(parties.filter(|other| !(is_trigger && other.is_trigger)).map(|other| other.entity));
    }
    others.retain(|&other| world.contains(other));
    others.sort_unstable();
    others.dedup();
    others
}
