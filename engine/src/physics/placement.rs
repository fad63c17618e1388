//! Between an entity's `Transform` and its pose in the world, which has no scale.

use glam::{Quat, Vec3};
use rapier3d::math::Pose;

use super::WORLD_EXTENT;
use crate::ecs::{Entity, World};
use crate::scene::{Transform, world_matrix};

/// What is simulated is placed by way of all its ancestors, so an endless chain would take quadratic time.
pub(super) const DEEPEST: usize = 256;

fn world_rotation(world: &World, entity: Entity) -> Quat {
    let chain = std::iter::once(entity).chain(world.ancestors(entity)).filter_map(|it| world.get::<Transform>(it));
    chain.fold(Quat::IDENTITY, |below, transform| transform.rotation * below).normalize()
}

/// The entity's transform in the world, unless it is dead, beyond [`WORLD_EXTENT`] or under more than [`DEEPEST`]
/// others. Mirrored axes keep their sign.
pub(crate) fn placement(world: &World, entity: Entity) -> Option<Transform> {
    if world.ancestors(entity).nth(DEEPEST).is_some() {
        return None;
    }
    let placed = if world.parent(entity).is_some() {
        let (matrix, rotation) = (world_matrix(world, entity), world_rotation(world, entity));
        let along = |axis: Vec3| matrix.transform_vector3(axis).dot(rotation * axis);
        Transform { position: matrix.translation.into(), rotation, scale: Vec3::AXES.map(along).into() }
    } else {
        world.get::<Transform>(entity).copied().or(world.contains(entity).then_some(Transform::IDENTITY))?
    };
    let is_near = placed.position.abs().cmple(Vec3::splat(WORLD_EXTENT)).all();
    let rotation = if placed.rotation.is_normalized() { placed.rotation } else { placed.rotation.normalize() };
    (is_near && rotation.is_finite() && placed.scale.is_finite()).then_some(Transform { rotation, ..placed })
}

/// Puts the entity at `position` in the world and, if given, turns it to `rotation`. It keeps its scale.
pub(crate) fn set_placement(world: &mut World, entity: Entity, mut position: Vec3, mut rotation: Option<Quat>) {
    if let Some(parent) = world.parent(entity) {
        position = world_matrix(world, parent).inverse().transform_point3(position);
        rotation = rotation.map(|rotation| world_rotation(world, parent).inverse() * rotation);
    }
    let old = world.get::<Transform>(entity).copied().unwrap_or_default();
    let new = Transform { position, rotation: rotation.unwrap_or(old.rotation), ..old };
    if new != old && new.position.is_finite() && new.rotation.is_finite() {
        world.insert(entity, new);
    }
}

pub(super) fn pose_of(placed: &Transform) -> Pose {
    Pose::from_parts(placed.position, placed.rotation)
}

/// The part of `rotation` that is about the vertical axis.
pub(super) fn yaw_of(rotation: Quat) -> Quat {
    glam::Vec4::new(0.0, rotation.y, 0.0, rotation.w).try_normalize().map_or(Quat::IDENTITY, Quat::from_vec4)
}

/// Whether two poses differ by more than rounding would cause at `reach` from the origin.
pub(super) fn differ(a: &Pose, b: &Pose, reach: Vec3) -> bool {
    let same_rotation = [b.rotation, -b.rotation].iter().any(|other| a.rotation.abs_diff_eq(*other, 2e-6));
    !same_rotation || !a.translation.abs_diff_eq(b.translation, 1e-6 * (4.0 + reach.abs().max_element()))
}
