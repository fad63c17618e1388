//! Keeping rigid bodies and their entities in step, in both directions.

use glam::Vec3;
use rapier3d::prelude::{self as rapier, MassProperties, Pose, RigidBodyBuilder, RigidBodyHandle, RigidBodyType};

use super::placement::{DEEPEST, differ, placement, pose_of, set_placement, yaw_of};
use super::shapes::is_loading;
use super::simulation::{Simulation, with_current};
use crate::ecs::{Entity, World};
use crate::scene::{Agent, BodyKind, Character, Collider, RigidBody};

/// In m/s; rapier's own limit.
pub(super) const FASTEST: f32 = 400.0;
/// In rad/s.
const FASTEST_SPIN: f32 = 1000.0;
/// A kinematic body that moves further than this in a step has jumped, and must not fling what it touches.
const LONGEST_STRIDE: f32 = 2.0;

pub(super) struct Body {
    pub handle: RigidBodyHandle,
    /// The component as rapier last saw it; none for a character.
    settings: Option<RigidBody>,
}

fn body_type(settings: Option<&RigidBody>) -> RigidBodyType {
    match settings {
        Some(RigidBody { kind: BodyKind::Dynamic, .. }) => RigidBodyType::Dynamic,
        Some(RigidBody { kind: BodyKind::Static, .. }) => RigidBodyType::Fixed,
        Some(body) if body.velocity != Vec3::ZERO || body.spin != Vec3::ZERO => RigidBodyType::KinematicVelocityBased,
        _ => RigidBodyType::KinematicPositionBased,
    }
}

fn configure(body: &mut rapier::RigidBody, settings: &RigidBody) {
    body.set_body_type(body_type(Some(settings)), true);
    body.set_gravity_scale(settings.gravity_scale, false);
    body.set_linear_damping(if body.is_dynamic() { settings.drag } else { 0.0 });
    body.set_angular_damping(if body.is_dynamic() { settings.spin_drag } else { 0.0 });
    body.lock_rotations(settings.lock_rotation, false);
    body.enable_ccd(settings.bullet);
    body.set_linvel(settings.velocity, false);
    body.set_angvel(settings.spin.map(f32::to_radians), false);
    if !body.is_fixed() {
        body.wake_up(true);
    }
}

impl Simulation {
    pub(super) fn follow_body(&mut self, world: &World, entity: Entity) {
        let character = world.get::<Character>(entity);
        // An agent's colliders move, so they must not count as scenery.
        let implied =
            world.has::<Agent>(entity).then(|| RigidBody { kind: BodyKind::Kinematic, ..RigidBody::default() });
        let wanted = world.get::<RigidBody>(entity).or(implied.as_ref()).filter(|_| character.is_none());
        let is_body = wanted.is_some() || character.is_some();
        let placed = is_body.then(|| placement(world, entity)).flatten();
        if self.bodies.get(&entity).is_some_and(|old| placed.is_none() || old.settings.is_some() != wanted.is_some()) {
            self.remove_body(entity);
        }
        let Some(mut pose) = placed.as_ref().map(pose_of) else { return };
        if character.is_some() {
            pose.rotation = yaw_of(pose.rotation);
        }
        // It must not fall through the floor while its shape, or that of a part, is still loading.
        let has_fallen =
            self.bodies.get(&entity).and_then(|old| old.settings).is_some_and(|it| it.gravity_scale != 0.0);
        let is_waiting = wanted.is_some_and(|body| body.kind == BodyKind::Dynamic && body.gravity_scale != 0.0)
            && (is_loading(world, entity) || !has_fallen && world.descendants(entity).any(|it| is_loading(world, it)));
        self.waiting.extend(is_waiting.then_some(entity));
        let gravity = |body: &RigidBody| if is_waiting { 0.0 } else { body.gravity_scale };
        let settings = wanted.map(|body| RigidBody { gravity_scale: gravity(body), ..*body });

        let is_new = !self.bodies.contains_key(&entity);
        let record = self.bodies.entry(entity).or_insert_with(|| {
            let builder = RigidBodyBuilder::new(body_type(wanted)).pose(pose).user_data(entity.to_bits().into());
            Body { handle: self.rapier.insert_body(builder), settings: None }
        });
        let (handle, old) = (record.handle, std::mem::replace(&mut record.settings, settings));
        if let Some(settings) = settings.filter(|_| old != settings) {
            configure(&mut self.rapier.bodies[handle], &settings);
            self.is_disturbed = true;
        }
        if is_new || old.map(|old| (old.kind, old.mass)) != settings.map(|new| (new.kind, new.mass)) {
            let family = std::iter::once(entity).chain(world.descendants(entity));
            self.due.extend(family.filter(|&below| world.has::<Collider>(below)));
            self.unweighed.push(entity);
            (self.is_rebuilt, self.is_disturbed) = (true, true);
        }

        let body = &self.rapier.bodies[handle];
        if differ(body.next_position(), &pose, pose.translation) {
            let is_led = wanted.is_some() && body.body_type() == RigidBodyType::KinematicPositionBased;
            if is_led && body.translation().distance(pose.translation) <= LONGEST_STRIDE {
                self.rapier.bodies[handle].set_next_kinematic_position(pose);
                self.is_disturbed = true;
            } else {
                self.teleport(handle, pose);
            }
        }
        if let Some(character) = character {
            self.follow_character(entity, handle, character);
        }
    }

    /// Puts a body and its colliders at `pose` without giving it any speed.
    pub(super) fn teleport(&mut self, handle: RigidBodyHandle, pose: Pose) {
        let body = &mut self.rapier.bodies[handle];
        body.set_position(pose, true);
        for &part in body.colliders() {
            let collider = &mut self.rapier.colliders[part];
            collider.set_position(pose * collider.position_wrt_parent().copied().unwrap_or_default());
            self.unindexed.push(part);
        }
        self.is_disturbed = true;
    }

    fn remove_body(&mut self, entity: Entity) {
        let Some(Body { handle, .. }) = self.bodies.remove(&entity) else { return };
        let capsule = self.walkers.remove(&entity).map(|walker| walker.capsule);
        for part in self.rapier.bodies[handle].colliders().to_vec() {
            if let Some(party) = self.remove_collider(part).filter(|_| Some(part) != capsule) {
                self.parts.remove(&party.collider);
                self.due.push(party.collider);
            }
        }
        self.rapier.remove_body(handle);
        (self.is_rebuilt, self.is_disturbed) = (true, true);
    }

    /// Spreads each changed body's mass through its solid colliders.
    pub(super) fn weigh(&mut self, world: &World) {
        self.unweighed.sort_unstable();
        self.unweighed.dedup();
        for entity in self.unweighed.drain(..) {
            let (Some(record), Some(settings)) = (self.bodies.get(&entity), world.get::<RigidBody>(entity)) else {
                continue;
            };
            let (body, colliders) = (&mut self.rapier.bodies[record.handle], &self.rapier.colliders);
            if !body.is_dynamic() {
                continue;
            }
            let solids = body.colliders().iter().map(|&part| &colliders[part]).filter(|collider| !collider.is_sensor());
            let mut spread: MassProperties = solids
                .filter_map(|solid| Some(solid.shape().mass_properties(1.0).transform_by(solid.position_wrt_parent()?)))
                .sum();
            let inertia = spread.principal_inertia();
            if !(spread.mass().is_normal() && inertia.is_finite() && inertia.min_element() > 0.0) {
                spread = MassProperties::from_ball(1.0, 0.5);
            }
            spread.set_mass(settings.mass, true);
            body.set_additional_mass_properties(spread, true);
            body.recompute_mass_properties_from_colliders(colliders);
        }
    }

    /// Writes the bodies that have moved, or have just come to rest, to their entities.
    pub(super) fn write_back(&mut self, world: &mut World) {
        let mut moved = std::mem::take(&mut self.awake);
        moved.retain(|&handle| self.rapier.bodies.get(handle).is_some_and(|body| body.is_sleeping()));
        moved.extend(self.rapier.islands.active_bodies());
        let mut children = Vec::new();
        for &handle in &moved {
            let body = &self.rapier.bodies[handle];
            let Some(entity) = Entity::from_bits(body.user_data as u64) else { continue };
            if body.is_dynamic() || body.body_type() == RigidBodyType::KinematicVelocityBased {
                match world.ancestors(entity).take(DEEPEST).count() {
                    0 => set_placement(world, entity, body.translation(), Some(*body.rotation())),
                    depth => children.push((depth, entity, *body.position())),
                }
                self.publish_velocity(world, entity);
            }
        }
        children.sort_unstable_by_key(|&(depth, entity, _)| (depth, entity));
        for (_, entity, pose) in children {
            set_placement(world, entity, pose.translation, Some(pose.rotation));
        }
        moved.retain(|&handle| !self.rapier.bodies[handle].is_sleeping());
        self.awake = moved;
    }

    fn publish_velocity(&mut self, world: &mut World, entity: Entity) {
        let Some(Body { handle, settings: Some(seen) }) = self.bodies.get_mut(&entity) else { return };
        let body = &self.rapier.bodies[*handle];
        if let Some(component) = body.is_dynamic().then(|| world.get_mut::<RigidBody>(entity)).flatten() {
            seen.velocity = body.linvel().clamp(Vec3::splat(-FASTEST), Vec3::splat(FASTEST));
            seen.spin = body.angvel().clamp_length_max(FASTEST_SPIN).map(f32::to_degrees);
            (component.velocity, component.spin) = (seen.velocity, seen.spin);
        }
    }

    /// Lets `push` change the velocity of the dynamic body that `entity` is, or is a part of.
    fn push(&mut self, world: &mut World, entity: Entity, push: impl FnOnce(&mut rapier::RigidBody)) {
        let Some((owner, handle)) = self.owner_of(world, entity) else { return };
        let body = &mut self.rapier.bodies[handle];
        if body.is_dynamic() {
            push(body);
            let limit =
                |speed: Vec3, most| Some(speed.clamp_length_max(most)).filter(|it| it.is_finite()).unwrap_or_default();
            body.set_linvel(limit(body.linvel(), FASTEST), true);
            body.set_angvel(limit(body.angvel(), FASTEST_SPIN), true);
            self.is_disturbed = true;
            self.publish_velocity(world, owner);
        }
    }

    /// The nearest entity with a body, at or above `entity`.
    pub(super) fn owner_of(&self, world: &World, entity: Entity) -> Option<(Entity, RigidBodyHandle)> {
        std::iter::once(entity)
            .chain(world.ancestors(entity).take(DEEPEST))
            .find_map(|it| Some((it, self.bodies.get(&it)?.handle)))
    }
}

/// Gives a kick, in N·s, to the dynamic body at or above `entity`: at `point` in the world, or at its centre of mass.
/// It does nothing to any other entity.
pub fn add_impulse(world: &mut World, entity: Entity, impulse: Vec3, point: Option<Vec3>) {
    with_current(world, |simulation, world| {
        simulation.push(world, entity, |body| match point {
            Some(point) => body.apply_impulse_at_point(impulse, point, true),
            None => body.apply_impulse(impulse, true),
        });
    });
}

/// Like [`add_impulse`], for a twist in N·m·s about the world's axes.
pub fn add_torque_impulse(world: &mut World, entity: Entity, impulse: Vec3) {
    with_current(world, |simulation, world| {
        simulation.push(world, entity, |body| body.apply_torque_impulse(impulse, true));
    });
}
