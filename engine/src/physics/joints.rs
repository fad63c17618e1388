//! Keeping rapier's joints in step with the `Joint` components.

use std::f32::consts::PI;

use glam::{Quat, Vec3};
use rapier3d::prelude::{
    GenericJoint, ImpulseJointHandle, JointAxesMask, JointAxis, MotorModel, Pose, RigidBodyBuilder, RigidBodyHandle,
};
use rustc_hash::FxHashMap;

use super::WORLD_EXTENT;
use super::placement::{placement, pose_of};
use super::simulation::Simulation;
use crate::ecs::{Entity, Since, World};
use crate::scene::{Joint, JointKind, LevelId};

/// So stiff that only its strength limits a motor.
const MOTOR_GAIN: f32 = 1e4;

/// What is simulated for one `Joint`.
pub(super) struct Link {
    settings: Joint,
    target: Option<Entity>,
    /// The joint and its two bodies, while both are there.
    made: Option<(ImpulseJointHandle, [RigidBodyHandle; 2])>,
}

/// The joint's axis is the X of its frames.
fn describe(settings: &Joint, frames: [Pose; 2]) -> GenericJoint {
    let (locked, free) = match settings.kind {
        JointKind::Fixed => (JointAxesMask::LOCKED_FIXED_AXES, None),
        JointKind::Ball => (JointAxesMask::LOCKED_SPHERICAL_AXES, None),
        JointKind::Hinge => (JointAxesMask::LOCKED_REVOLUTE_AXES, Some((JointAxis::AngX, PI / 180.0, 2.0 * PI))),
        JointKind::Slider => (JointAxesMask::LOCKED_PRISMATIC_AXES, Some((JointAxis::LinX, 1.0, WORLD_EXTENT))),
    };
    let mut joint = GenericJoint::new(locked);
    joint.set_local_frame1(frames[0]).set_local_frame2(frames[1]).set_contacts_enabled(settings.collide);
    let Some((axis, unit, furthest)) = free else { return joint };
    if let Some(limits) = settings.limits {
        joint.set_limits(
            axis,
            [limits.min_element(), limits.max_element()].map(|end| (end * unit).clamp(-furthest, furthest)),
        );
    }
    if settings.motor_strength > 0.0 {
        joint.set_motor_model(axis, MotorModel::AccelerationBased);
        joint
            .set_motor_velocity(axis, settings.motor_speed * unit, MOTOR_GAIN)
            .set_motor_max_force(axis, settings.motor_strength);
    }
    joint
}

impl Simulation {
    pub(super) fn follow_joints(&mut self, world: &World, since: Since) {
        for entity in world.removed::<Joint>(since) {
            self.unlink(entity);
        }
        let mut ids = None;
        for entity in world.query::<Entity>().changed::<Joint>(since) {
            self.follow_joint(world, entity, &mut ids);
        }
        // A target need not have a body or a collider whose going would be noticed.
        self.is_rebuilt |= !self.links.is_empty() && world.removed::<LevelId>(since).next().is_some();
        if std::mem::take(&mut self.is_rebuilt) {
            let mut links = std::mem::take(&mut self.links);
            links.iter_mut().for_each(|(&entity, link)| self.connect(world, entity, link));
            self.links = links;
        }
    }

    fn unlink(&mut self, entity: Entity) {
        if let Some((handle, _)) = self.links.remove(&entity).and_then(|link| link.made) {
            self.rapier.remove_impulse_joint(handle);
            self.is_disturbed = true;
        }
    }

    fn follow_joint<'w>(&mut self, world: &'w World, entity: Entity, ids: &mut Option<FxHashMap<&'w str, Entity>>) {
        let wanted = world.get::<Joint>(entity);
        self.is_disturbed = true;
        if let Some((link, new)) = self.links.get_mut(&entity).zip(wanted) {
            let old = &link.settings;
            if (old.kind, &old.target, old.anchor, old.axis, old.collide)
                == (new.kind, &new.target, new.anchor, new.axis, new.collide)
            {
                // It keeps its frames, so that limits are still measured from where it was made.
                let joint = link
                    .made
                    .filter(|_| old != new)
                    .and_then(|(handle, _)| self.rapier.impulse_joints.get_mut(handle, true));
                if let Some(joint) = joint {
                    joint.data = describe(new, [joint.data.local_frame1, joint.data.local_frame2]);
                }
                return link.settings.clone_from(new);
            }
        }
        self.unlink(entity);
        let Some(settings) = wanted else { return };
        let mut target = None;
        if !settings.target.is_empty() {
            let all = || world.query::<(&LevelId, Entity)>().map(|(id, entity)| (&*id.0, entity)).collect();
            let ids = ids.get_or_insert_with(all);
            target = LevelId::resolve(world.get(entity), &settings.target, |id| ids.get(id).copied());
            if target.is_none() {
                tracing::warn!("a Joint holds nothing, because no entity has the id `{}`", settings.target);
            }
        }
        self.links.insert(entity, Link { settings: settings.clone(), target, made: None });
        self.is_rebuilt = true;
    }

    /// The bodies that a link should tie, the target's first.
    fn ends(&mut self, world: &World, entity: Entity, link: &Link) -> Option<[RigidBodyHandle; 2]> {
        let (_, own) = self.owner_of(world, entity)?;
        if !link.settings.target.is_empty() && !world.contains(link.target?) {
            return None;
        }
        let other = link.target.and_then(|target| self.owner_of(world, target)).map(|(_, handle)| handle);
        let other = other
            .unwrap_or_else(|| *self.ground.get_or_insert_with(|| self.rapier.insert_body(RigidBodyBuilder::fixed())));
        let any_is_dynamic = [other, own].iter().any(|&handle| self.rapier.bodies[handle].is_dynamic());
        (other != own && any_is_dynamic).then_some([other, own])
    }

    fn connect(&mut self, world: &World, entity: Entity, link: &mut Link) {
        let ends = self.ends(world, entity, link);
        if ends == link.made.map(|(_, ends)| ends) {
            return;
        }
        self.is_disturbed = true;
        if let Some((handle, _)) = link.made.take() {
            self.rapier.remove_impulse_joint(handle);
        }
        let Some((ends, placed)) = ends.zip(placement(world, entity)) else { return };
        let anchor = (link.settings.anchor * placed.scale).clamp(Vec3::splat(-WORLD_EXTENT), Vec3::splat(WORLD_EXTENT));
        let axis = Quat::from_rotation_arc(Vec3::X, link.settings.axis.try_normalize().unwrap_or(Vec3::Y));
        let frame = pose_of(&placed) * Pose::from_parts(anchor, axis);
        let joint = describe(&link.settings, ends.map(|body| self.rapier.bodies[body].next_position().inv_mul(&frame)));
        link.made = Some((self.rapier.insert_impulse_joint(ends[0], ends[1], joint), ends));
    }
}
