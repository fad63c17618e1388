//! From posed joints and morph weights to what the renderer needs.

use glam::Affine3A;

use crate::{
    asset::Bounds,
    ecs::{Cursor, Entity, Reader, Since, World},
    jobs,
    scene::{Deformation, GlobalTransform, MorphWeights, Skeleton, Surfaces},
};

/// Keeps each [`Deformation`] up to date, in parallel.
#[derive(Default)]
pub struct Skinning {
    cursor: Cursor,
    work: Vec<Work>,
}

/// The jobs only read the world. Each fills a spare, which is then swapped with the component.
struct Work {
    entity: Entity,
    has_changed: bool,
    spare: Deformation,
}

impl Skinning {
    /// Runs after transforms are propagated.
    pub fn run(&mut self, world: &mut World) {
        let since = self.cursor.advance(world);
        let mut count = 0;
        for entity in world.query::<Entity>().with::<Deformation>() {
            match self.work.get_mut(count) {
                Some(work) => work.entity = entity,
                None => self.work.push(Work { entity, has_changed: false, spare: Deformation::default() }),
            }
            count += 1;
        }
        self.work.truncate(count);
        let places = world.reader();
        jobs::for_each_chunk(&mut self.work, 16, |_, batch| {
            for work in batch {
                work.has_changed = has_changed(world, &places, work.entity, since);
                if work.has_changed {
                    deform(world, &places, work.entity, &mut work.spare);
                }
            }
        });
        let deformations = world.writer();
        jobs::for_each_chunk(&mut self.work, 256, |_, batch| {
            for work in batch.iter_mut().filter(|work| work.has_changed) {
                deformations.claim(work.entity).into_iter().for_each(|it| std::mem::swap(it, &mut work.spare));
            }
        });
    }
}

fn has_changed(world: &World, places: &Reader<GlobalTransform>, entity: Entity, since: Since) -> bool {
    let moved = |&entity: &Entity| places.is_changed(entity, since);
    world.is_changed::<Surfaces>(entity, since)
        || world.is_changed::<MorphWeights>(entity, since)
        || world.get::<Skeleton>(entity).is_some_and(|skeleton| moved(&entity) || skeleton.joints.iter().any(moved))
}

fn deform(world: &World, places: &Reader<GlobalTransform>, entity: Entity, deformation: &mut Deformation) {
    let Deformation { joints, weights, bounds } = deformation;
    let parts = world.get::<Surfaces>(entity).map_or(&[][..], |surfaces| &surfaces.parts);
    weights.clear();
    weights.extend(world.get::<MorphWeights>(entity).into_iter().flat_map(|weights| &weights.0));
    weights.resize(parts.iter().map(|part| part.mesh.morph_targets.len()).max().unwrap_or(0), 0.0);
    joints.clear();
    if let (Some(skeleton), Some(GlobalTransform(own))) = (world.get::<Skeleton>(entity), places.get(entity)) {
        let inverse = Some(own.matrix3.inverse()).filter(|inverse| inverse.is_finite()).unwrap_or_default();
        let relative = |(&joint, inverse_bind): (&Entity, &Affine3A)| match places.get(joint) {
            // Subtracting first keeps the digits that matter, however far from the origin both are.
            Some(GlobalTransform(joint)) => {
                let translation = inverse * (joint.translation - own.translation);
                Affine3A { matrix3: inverse * joint.matrix3, translation } * *inverse_bind
            }
            None => Affine3A::IDENTITY,
        };
        joints.extend(skeleton.joints.iter().zip(&*skeleton.inverse_binds).map(relative));
    }
    *bounds = parts.iter().fold(Bounds::EMPTY, |all, part| all.union(part.mesh.posed_bounds(joints, weights)));
}
