//! Where drawn things are: their boxes, and what a ray meets.

use glam::{Affine3A, Vec3};

use super::{Deformation, Surfaces, owner};
use crate::{
    asset::{Bounds, Mesh, Topology},
    ecs::{Entity, World},
    scene::GlobalTransform,
};

/// Where a ray meets a surface.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The entity that has the model.
    pub owner: Entity,
    /// The entity that has the surface.
    pub entity: Entity,
    /// How far along the ray it is, in metres.
    pub distance: f32,
    /// The point, in the world.
    pub position: Vec3,
    /// The triangle's unit normal, on the side that the ray comes from.
    pub normal: Vec3,
}

/// The box in the world around the surfaces of an entity and of all below it. It is empty if there are none.
pub fn bounds(world: &World, entity: Entity) -> Bounds {
    let of = |entity| {
        Some(local_bounds(world.get(entity)?, world.get(entity)).transformed(&world.get::<GlobalTransform>(entity)?.0))
    };
    std::iter::once(entity).chain(world.descendants(entity)).filter_map(of).fold(Bounds::EMPTY, Bounds::union)
}

/// The nearest triangle on a ray, from either side and as it is posed, among the owners that `accept` lets through.
pub fn pick(world: &World, origin: Vec3, direction: Vec3, mut accept: impl FnMut(Entity) -> bool) -> Option<Hit> {
    let ray = Ray { origin, direction: direction.try_normalize()? };
    let mut candidates = Vec::new();
    for (entity, surfaces, global, pose) in world.query::<(Entity, &Surfaces, &GlobalTransform, Option<&Deformation>)>()
    {
        if let Some(entry) = ray.enters(local_bounds(surfaces, pose).transformed(&global.0))
            && accept(owner(world, entity))
        {
            candidates.push((entry, entity, surfaces, global, pose));
        }
    }
    candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut nearest: Option<Hit> = None;
    for (entry, entity, surfaces, global, pose) in candidates {
        if nearest.is_some_and(|hit| hit.distance < entry) {
            break;
        }
        for (distance, normal) in surfaces.parts.iter().filter_map(|part| ray.meets_mesh(&part.mesh, &global.0, pose)) {
            if nearest.is_none_or(|hit| distance < hit.distance) {
                let position = origin + ray.direction * distance;
                nearest = Some(Hit { owner: owner(world, entity), entity, distance, position, normal });
            }
        }
    }
    nearest
}

fn local_bounds(surfaces: &Surfaces, pose: Option<&Deformation>) -> Bounds {
    let at_rest = || surfaces.parts.iter().fold(Bounds::EMPTY, |all, part| all.union(part.mesh.bounds));
    pose.map(|pose| pose.bounds).filter(|bounds| !bounds.is_empty()).unwrap_or_else(at_rest)
}

struct Ray {
    origin: Vec3,
    direction: Vec3,
}

impl Ray {
    fn enters(&self, bounds: Bounds) -> Option<f32> {
        // A flat box, or a ray along a side, must not fall through on rounding.
        let slack = bounds.half_size().max_element() * 1e-4;
        let (a, b) =
            ((bounds.min - slack - self.origin) / self.direction, (bounds.max + slack - self.origin) / self.direction);
        let (entry, exit) = (a.min(b).max_element().max(0.0), a.max(b).min_element());
        (!bounds.is_empty() && entry <= exit).then_some(entry)
    }

    fn meets_mesh(&self, mesh: &Mesh, matrix: &Affine3A, pose: Option<&Deformation>) -> Option<(f32, Vec3)> {
        if mesh.topology != Topology::Triangles {
            return None;
        }
        let (joints, weights) = pose.map_or((&[][..], &[][..]), |pose| (&pose.joints, &pose.weights));
        let place = |vertex| matrix.transform_point3(mesh.posed_position(vertex, joints, weights)) - self.origin;
        let points: Vec<Vec3> = (0..mesh.positions.len()).map(place).collect();
        let triangles =
            mesh.indices.as_chunks::<3>().0.iter().map(|corners| corners.map(|index| points[index as usize]));
        triangles.filter_map(|corners| self.meets_triangle(corners)).min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// The corners are relative to the origin.
    fn meets_triangle(&self, [a, b, c]: [Vec3; 3]) -> Option<(f32, Vec3)> {
        let (ab, ac) = (b - a, c - a);
        let (normal, swept) = (ab.cross(ac), a.cross(self.direction));
        let facing = normal.dot(self.direction);
        let (u, v, distance) = (ac.dot(swept) / facing, -ab.dot(swept) / facing, normal.dot(a) / facing);
        // The slack closes the seam between neighbours.
        let inside = u >= -1e-5 && v >= -1e-5 && u + v <= 1.0 + 1e-5;
        (inside && distance >= 0.0 && distance.is_finite())
            .then(|| (distance, normal.normalize_or_zero() * -facing.signum()))
    }
}
