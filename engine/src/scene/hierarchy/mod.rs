//! Transforms down the tree of parents and children.

#[cfg(test)]
mod tests;

use glam::Affine3A;

use super::{GlobalTransform, Transform};
use crate::ecs::{Entity, Inheritance, ParentError, World};

/// Keeps every [`GlobalTransform`] up to date. It visits only what moved, and what is below that.
#[derive(Default)]
pub struct Propagation(Inheritance<Transform, GlobalTransform>);

impl Propagation {
    /// Catches up with the world, in parallel where there is enough to do.
    pub fn run(&mut self, world: &mut World) {
        self.0.update(world, |parent, local| GlobalTransform(parent.0 * local.matrix()));
    }
}

/// The matrix from the entity's space to the world's, worked out now, so it needs no [`Propagation`] first.
pub fn world_matrix(world: &World, entity: Entity) -> Affine3A {
    std::iter::once(entity)
        .chain(world.ancestors(entity))
        .filter_map(|entity| world.get::<Transform>(entity))
        .fold(Affine3A::IDENTITY, |below, transform| transform.matrix() * below)
}

/// Sets the entity's [`Transform`] so that it ends up at `matrix` in the world.
///
/// Under a parent that is scaled to nothing no transform can do that, and the entity is left as it is.
pub fn set_world_matrix(world: &mut World, entity: Entity, matrix: Affine3A) {
    let local = world.parent(entity).map_or(matrix, |parent| world_matrix(world, parent).inverse() * matrix);
    if local.is_finite() {
        world.insert(entity, Transform::from_matrix(local));
    }
}

/// Like [`World::set_parent`], but the child stays where it is in the world.
pub fn reparent_in_place(world: &mut World, child: Entity, parent: Option<Entity>) -> Result<(), ParentError> {
    let (matrix, old_parent) = (world_matrix(world, child), world.parent(child));
    world.set_parent(child, parent)?;
    if parent != old_parent && world_matrix(world, child) != matrix {
        set_world_matrix(world, child, matrix);
    }
    Ok(())
}
