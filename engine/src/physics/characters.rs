//! Moving characters: riding what they stand on, walking, falling, and pushing bodies.

use glam::{Quat, Vec3};
use rapier3d::prelude::{ColliderHandle, Pose, QueryFilter, RigidBodyHandle};
use smallvec::SmallVec;

use super::bodies::FASTEST;
use super::colliders::{Party, builder};
use super::events::EventKind;
use super::placement::{placement, set_placement, yaw_of};
use super::shapes::of_character;
use super::simulation::Simulation;
use super::walk::{Capsule, SKIN, Touch, Touches};
use crate::ecs::{Entity, World};
use crate::scene::Character;

/// Ground that moves faster than this, in m/s, has been put somewhere else, and leaves its riders behind.
const FASTEST_RIDE: f32 = 120.0;

/// What is simulated for one `Character`, beside its body.
pub(super) struct Walker {
    pub capsule: ColliderHandle,
    /// What it touches, apart from dynamic bodies, of which rapier keeps track.
    pub touching: SmallVec<[(ColliderHandle, Party); 4]>,
    body: RigidBodyHandle,
    size: [f32; 2],
    footing: Option<Footing>,
    /// The level speed of the last ground, which a jump keeps.
    drift: Vec3,
    /// Whether the last step left it as it was.
    is_settled: bool,
}

#[derive(Clone, Copy)]
struct Footing {
    collider: ColliderHandle,
    /// Where that collider was.
    pose: Pose,
    /// The point that was stood on, and where the feet were.
    point: Vec3,
    feet: Vec3,
}

/// The outcome of one character's step.
struct Stride {
    /// Where the ground alone took it, and how it turned it.
    carried: (Vec3, Quat),
    feet: Vec3,
    rise: f32,
    drift: Vec3,
    ground: Option<Touch>,
    touches: Touches,
}

impl Simulation {
    pub(super) fn follow_character(&mut self, entity: Entity, body: RigidBodyHandle, character: &Character) {
        let size = [character.radius, character.height];
        let walker = self.walkers.entry(entity).or_insert_with(|| {
            let new = builder(of_character(character).shape, entity, entity).friction(0.0);
            let (capsule, touching) = (self.rapier.insert_collider(new, Some(body)), SmallVec::new());
            Walker { capsule, touching, body, size: [0.0; 2], footing: None, drift: Vec3::ZERO, is_settled: false }
        });
        if std::mem::replace(&mut walker.size, size) != size {
            let (solid, capsule) = (of_character(character), &mut self.rapier.colliders[walker.capsule]);
            let offset = Pose::from_translation(solid.center + Vec3::Y * SKIN);
            capsule.set_shape(solid.shape);
            capsule.set_position_wrt_parent(offset);
            capsule.set_position(*self.rapier.bodies[body].position() * offset);
            self.unindexed.push(walker.capsule);
            self.is_disturbed = true;
        }
        let groups = self.layers.groups(&character.layer, &character.ignores);
        if self.rapier.colliders[walker.capsule].collision_groups() != groups {
            self.rapier.colliders[walker.capsule].set_collision_groups(groups);
            self.is_disturbed = true;
        }
        walker.is_settled &= character.velocity == Vec3::ZERO && walker.footing.is_some();
    }

    /// Each moves in turn and sees the others where they then are. Only when anything `is_stirring` can the world
    /// around a settled one have changed.
    pub(super) fn move_characters(&mut self, world: &mut World, seconds: f32, is_stirring: bool) {
        let mut next = self.walkers.keys().next().copied();
        while let Some(entity) = next {
            next = self.walkers.range(entity..).nth(1).map(|(&entity, _)| entity);
            if is_stirring || !self.walkers[&entity].is_settled {
                self.index();
                self.move_character(world, entity, seconds);
            }
        }
    }

    fn move_character(&mut self, world: &mut World, entity: Entity, seconds: f32) -> Option<()> {
        let (character, walker) = (world.get::<Character>(entity)?, self.walkers.get(&entity)?);
        let (body, velocity) = (walker.body, character.velocity);
        let stride = self.stride(walker, character, seconds);
        self.push_bodies(&stride.touches, character, seconds);
        self.report_touches(entity, &stride, velocity);

        let (old, (carried, turn)) = (*self.rapier.bodies[body].position(), stride.carried);
        let has_moved = !stride.feet.abs_diff_eq(old.translation, 1e-4) || turn != Quat::IDENTITY;
        let feet = if has_moved { stride.feet } else { old.translation };
        if has_moved {
            self.teleport(body, Pose::from_parts(feet, (turn * old.rotation).normalize()));
            let turned = placement(world, entity).filter(|_| turn != Quat::IDENTITY);
            set_placement(world, entity, feet, turned.map(|placed| (turn * placed.rotation).normalize()));
        }

        let ground = stride.ground.map(|touch| (touch, &self.rapier.colliders[touch.collider]));
        let walker = self.walkers.get_mut(&entity)?;
        walker.footing =
            ground.map(|(Touch { collider, point, .. }, it)| Footing { collider, pose: *it.position(), point, feet });
        walker.drift = stride.drift;
        walker.is_settled = !has_moved && velocity == Vec3::ZERO && stride.rise == 0.0;
        let real_velocity = if has_moved { (feet - carried) / seconds } else { Vec3::ZERO };
        let state = (stride.rise, ground.and_then(|(_, it)| Party::of(it)).map(|party| party.entity), real_velocity);
        if world.get::<Character>(entity).is_some_and(|old| (old.velocity.y, old.ground, old.real_velocity) != state) {
            let character = world.get_mut::<Character>(entity)?;
            (character.velocity.y, character.ground, character.real_velocity) = state;
        }
        Some(())
    }

    fn stride(&self, walker: &Walker, character: &Character, seconds: f32) -> Stride {
        let own = &self.rapier.colliders[walker.capsule];
        let filter =
            QueryFilter::new().exclude_sensors().exclude_rigid_body(walker.body).groups(own.collision_groups());
        let capsule = Capsule {
            queries: self.rapier.query_pipeline_with_filter(filter),
            radius: character.radius,
            half_height: character.radius.max(character.height / 2.0),
            step_height: character.step_height,
            steepest: (character.max_slope + 0.1).to_radians().cos(),
        };
        let mut touches = Touches::new();
        let mut feet = self.rapier.bodies[walker.body].translation();
        // A script that has put it somewhere else has taken it off the ground.
        let footing = walker.footing.filter(|footing| footing.feet.distance(feet) < character.radius);

        let (mut turn, mut drift) = (Quat::IDENTITY, if footing.is_some() { Vec3::ZERO } else { walker.drift });
        if let Some(footing) = footing
            && let Some(ground) =
                self.rapier.colliders.get(footing.collider).filter(|it| *it.position() != footing.pose)
        {
            let shift = *ground.position() * footing.pose.inverse();
            let motion = shift * feet - feet;
            if motion.length() < FASTEST_RIDE * seconds {
                let rider = Capsule {
                    queries: capsule.queries.with_filter(filter.exclude_collider(footing.collider)),
                    ..capsule
                };
                feet = rider.slide(feet, motion, false, &mut touches);
                turn = if ground.position().rotation == footing.pose.rotation { turn } else { yaw_of(shift.rotation) };
                drift = motion.with_y(0.0) / seconds;
            }
        }
        let carried = (feet, turn);
        feet = capsule.escape(feet);

        let level = character.velocity.with_y(0.0) * seconds;
        let gravity = self.rapier.gravity.y * character.gravity_scale;
        if let Some(footing) = footing.filter(|_| character.velocity.y <= 0.0) {
            let floor = footing.point.y + feet.y - footing.feet.y;
            feet = capsule.walk(feet, level, floor, &mut touches);
            let descent = character.step_height.max(level.length() * character.max_slope.to_radians().tan());
            if let Some((feet, ground)) = capsule.ground(feet, descent + SKIN * 2.0) {
                return Stride { carried, feet, rise: 0.0, drift, ground: Some(ground), touches };
            }
        } else {
            feet = capsule.slide(
                feet,
                level + if footing.is_some() { Vec3::ZERO } else { drift * seconds },
                true,
                &mut touches,
            );
        }

        let mut rise = (character.velocity.y + gravity * seconds).clamp(-FASTEST, FASTEST);
        let climb = (character.velocity.y + rise) / 2.0 * seconds;
        let mut landing = (climb <= 0.0).then(|| capsule.ground(feet, SKIN - climb)).flatten();
        if landing.is_none() {
            let (from, known) = (feet, touches.len());
            feet = capsule.slide(feet, Vec3::Y * climb, false, &mut touches);
            match touches[known..].last() {
                Some(ceiling) if climb > 0.0 && ceiling.normal.y < -0.5 => rise = 0.0,
                // Wedged between steep slopes, it must still be able to jump out.
                Some(&wedge) if climb < -SKIN && from.y - feet.y < -climb * 0.01 => landing = Some((feet, wedge)),
                _ => {}
            }
        }
        match landing {
            Some((feet, ground)) => {
                Stride { carried, feet, rise: 0.0, drift: Vec3::ZERO, ground: Some(ground), touches }
            }
            None => Stride { carried, feet, rise, drift, ground: None, touches },
        }
    }

    /// Brings what it walks into up to its own speed, as far as its strength allows.
    fn push_bodies(&mut self, touches: &[Touch], character: &Character, seconds: f32) {
        let mut spare = character.strength * seconds;
        for touch in touches.iter().filter(|touch| touch.normal.y.abs() < 0.9) {
            let Some(handle) = self.rapier.colliders[touch.collider].parent() else { continue };
            let (body, away) = (&self.rapier.bodies[handle], -touch.normal.with_y(0.0).normalize_or_zero());
            let closing = (character.velocity - body.velocity_at_point(touch.point)).dot(away);
            if body.is_dynamic() && closing > 0.0 && character.velocity.dot(away) > 0.0 {
                let lever = (touch.point - body.center_of_mass()).cross(away);
                let give = body.mass().recip() + lever.dot(body.mass_properties().effective_world_inv_inertia * lever);
                let impulse = (closing / give).min(spare);
                spare -= impulse;
                self.rapier.bodies[handle].apply_impulse_at_point(away * impulse, touch.point, true);
                self.is_disturbed = true;
            }
        }
    }

    fn report_touches(&mut self, entity: Entity, stride: &Stride, velocity: Vec3) -> Option<()> {
        let (rapier, walker) = (&self.rapier, self.walkers.get(&entity)?);
        let own = &rapier.colliders[walker.capsule];
        let me = Party::of(own)?;
        // Of two characters, the one that touches first reports it, and the one that lets go last.
        let is_held = |other: Party| {
            self.walkers
                .get(&other.entity)
                .is_some_and(|theirs| theirs.touching.iter().any(|it| it.0 == walker.capsule))
        };
        let mut now = SmallVec::<[(ColliderHandle, Party); 4]>::new();
        for touch in stride.ground.iter().chain(&stride.touches) {
            let collider = &rapier.colliders[touch.collider];
            let is_dynamic = collider.parent().is_some_and(|body| rapier.bodies[body].is_dynamic());
            let Some(other) =
                Party::of(collider).filter(|_| !is_dynamic && now.iter().all(|it| it.0 != touch.collider))
            else {
                continue;
            };
            now.push((touch.collider, other));
            if walker.touching.iter().all(|it| it.0 != touch.collider) && !is_held(other) {
                let speed = (-velocity.dot(touch.normal)).max(0.0);
                self.log.push(me, other, EventKind::Collision { point: touch.point, normal: touch.normal, speed });
            }
        }
        let pose = Pose::from_translation(stride.feet) * *own.position_wrt_parent()?;
        for &(handle, other) in &walker.touching {
            if now.iter().any(|it| it.0 == handle) {
                continue;
            }
            // A wall that it has stopped pushing against is still touched.
            let gap = rapier.colliders.get(handle).and_then(|collider| {
                let between = pose.inv_mul(collider.position());
                rapier
                    .narrow_phase
                    .query_dispatcher()
                    .contact(&between, own.shape(), collider.shape(), SKIN * 3.0)
                    .ok()?
            });
            if gap.is_some() {
                now.push((handle, other));
            } else if !is_held(other) {
                self.log.push(me, other, EventKind::Separation);
            }
        }
        self.walkers.get_mut(&entity)?.touching = now;
        Some(())
    }
}
