//! Keeping rapier's colliders in step with the `Collider` components.

use glam::Vec3;
use rapier3d::prelude::{
    self as rapier, ActiveCollisionTypes, ActiveEvents, CoefficientCombineRule, ColliderBuilder, ColliderHandle,
    MassProperties, Pose, SharedShape,
};

use super::placement::{differ, pose_of};
use super::shapes::{Recipe, collider_placement, is_loading};
use super::simulation::Simulation;
use crate::ecs::{Entity, World};
use crate::scene::{Collider, Ground};

/// What is simulated for one `Collider`.
pub(super) struct Part {
    pub handle: ColliderHandle,
    owner: Option<Entity>,
    recipe: Recipe,
    center: Vec3,
}

/// The entities behind one of rapier's colliders.
#[derive(Clone, Copy)]
pub(super) struct Party {
    pub collider: Entity,
    /// The body or the character that it is a part of, or else the collider's own entity.
    pub entity: Entity,
    pub is_trigger: bool,
}

impl Party {
    pub fn of(collider: &rapier::Collider) -> Option<Self> {
        let (own, entity) = (Entity::from_bits(collider.user_data as u64)?, (collider.user_data >> 64) as u64);
        Some(Self { collider: own, entity: Entity::from_bits(entity)?, is_trigger: collider.is_sensor() })
    }
}

/// A collider of `entity`, which is a part of `owner`. Mass is the body's business.
pub(super) fn builder(shape: SharedShape, entity: Entity, owner: Entity) -> ColliderBuilder {
    ColliderBuilder::new(shape)
        .user_data(u128::from(entity.to_bits()) | u128::from(owner.to_bits()) << 64)
        .mass_properties(MassProperties::default())
        .active_events(ActiveEvents::COLLISION_EVENTS)
        .friction_combine_rule(CoefficientCombineRule::GeometricMean)
        .restitution_combine_rule(CoefficientCombineRule::Max)
}

impl Simulation {
    pub(super) fn follow_collider(&mut self, world: &World, entity: Entity) {
        let wanted = world.get::<Collider>(entity).filter(|_| !is_loading(world, entity));
        let wanted = wanted.and_then(|collider| Some((collider, collider_placement(world, entity)?)));
        let owner = self.owner_of(world, entity);
        let is_stale = |part: &Part| {
            let was_trigger = self.rapier.colliders[part.handle].is_sensor();
            wanted.is_none_or(|(new, _)| new.trigger != was_trigger) || part.owner != owner.map(|(owner, _)| owner)
        };
        if self.parts.get(&entity).is_some_and(is_stale)
            && let Some(part) = self.parts.remove(&entity)
        {
            self.remove_collider(part.handle);
            self.unweighed.extend(part.owner);
        }
        let Some((collider, placed)) = wanted else { return };

        let body = owner.map(|(_, handle)| &self.rapier.bodies[handle]);
        let (now, next) = body.map(|body| (*body.position(), *body.next_position())).unwrap_or_default();
        let needs_volume = collider.trigger || body.is_some_and(|body| body.is_dynamic());
        let recipe = Recipe::new(world, entity, collider, placed.scale, needs_volume);
        let groups = self.layers.groups(&collider.layer, &collider.ignores);
        // On a body, this is relative to it.
        let is_aligned = owner.is_some_and(|(owner, _)| owner == entity)
            && !self.walkers.contains_key(&entity)
            && !world.has::<Ground>(entity);
        let origin = if is_aligned { Pose::IDENTITY } else { next.inv_mul(&pose_of(&placed)) };
        let pose = |center| origin * Pose::from_translation(center);

        let mut has_changed = false;
        let part = self.parts.entry(entity).or_insert_with(|| {
            let solid = self.shapes.make(world, entity, &recipe);
            let mut new =
                builder(solid.shape, entity, owner.map_or(entity, |(owner, _)| owner)).position(pose(solid.center));
            if collider.trigger {
                let moving = ActiveCollisionTypes::all() - ActiveCollisionTypes::FIXED_FIXED;
                new = new.sensor(true).active_collision_types(moving);
            }
            (has_changed, self.is_rebuilt) = (true, true);
            let handle = self.rapier.insert_collider(new, owner.map(|(_, handle)| handle));
            Part { handle, owner: owner.map(|(owner, _)| owner), recipe: recipe.clone(), center: solid.center }
        });
        // Rapier takes any mutable use of a collider as a change, and wakes what touches it.
        let colliders = &mut self.rapier.colliders;
        if !part.recipe.matches(&recipe) {
            let solid = self.shapes.make(world, entity, &recipe);
            colliders[part.handle].set_shape(solid.shape);
            (part.recipe, part.center, has_changed) = (recipe, solid.center, true);
        }
        let (old, pose) = (&colliders[part.handle], pose(part.center));
        if differ(old.position_wrt_parent().unwrap_or(old.position()), &pose, placed.position.abs() + part.center.abs())
        {
            let moved = &mut colliders[part.handle];
            moved.set_position_wrt_parent(pose);
            moved.set_position(now * pose);
            has_changed = true;
        }
        if has_changed {
            self.unindexed.push(part.handle);
            self.unweighed.extend(part.owner);
        }
        let old = &colliders[part.handle];
        if (old.friction(), old.restitution(), old.collision_groups()) != (collider.friction, collider.bounce, groups) {
            let changed = &mut colliders[part.handle];
            changed.set_friction(collider.friction);
            changed.set_restitution(collider.bounce);
            changed.set_collision_groups(groups);
            has_changed = true;
        }
        self.is_disturbed |= has_changed;
    }

    pub(super) fn remove_collider(&mut self, handle: ColliderHandle) -> Option<Party> {
        let party = Party::of(&self.rapier.remove_collider(handle)?)?;
        self.log.departed.insert(handle, party);
        (self.is_rebuilt, self.is_disturbed) = (true, true);
        Some(party)
    }
}
