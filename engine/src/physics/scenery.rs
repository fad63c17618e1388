//! The solid colliders that never move, as navigation needs them.

use glam::Vec3;
use rapier3d::parry::bounding_volume::BoundingVolume;
use rapier3d::prelude::{Aabb, Collider, Group, InteractionGroups, QueryFilter, QueryPipeline, Ray, Shape, TypedShape};

use super::simulation::with_current;
use crate::asset::Bounds;
use crate::ecs::World;

const SEGMENTS: u32 = 12;

/// The points and triangles of a shape's surface. A heightfield has too many, and gives none.
pub(super) fn triangles_of(shape: &dyn Shape) -> (Vec<Vec3>, Vec<[u32; 3]>) {
    match shape.as_typed_shape() {
        TypedShape::Ball(ball) => ball.to_trimesh(SEGMENTS, SEGMENTS),
        TypedShape::Cuboid(cuboid) => cuboid.to_trimesh(),
        TypedShape::Capsule(capsule) => capsule.to_trimesh(SEGMENTS, SEGMENTS),
        TypedShape::Cylinder(cylinder) => cylinder.to_trimesh(SEGMENTS),
        TypedShape::ConvexPolyhedron(hull) => hull.to_trimesh(),
        TypedShape::TriMesh(mesh) => (mesh.vertices().to_vec(), mesh.indices().to_vec()),
        _ => Default::default(),
    }
}

pub(crate) struct Scenery<'a>(QueryPipeline<'a>);

/// Runs `work` on the scenery as it is now, without the layers in `ignores`.
pub(crate) fn with_scenery<R>(world: &mut World, ignores: &[String], work: impl FnOnce(&Scenery) -> R) -> R {
    with_current(world, |simulation, _| {
        let groups = InteractionGroups::all().with_filter(Group::ALL - simulation.layers.known(ignores));
        work(&Scenery(
            simulation.rapier.query_pipeline_with_filter(QueryFilter::only_fixed().exclude_sensors().groups(groups)),
        ))
    })
}

impl Scenery<'_> {
    fn colliders(&self) -> impl Iterator<Item = &Collider> {
        let QueryPipeline { colliders, bodies, filter, .. } = &self.0;
        colliders
            .iter()
            .filter(|(handle, collider)| filter.test(bodies, *handle, collider))
            .map(|(_, collider)| collider)
    }

    pub fn bounds(&self) -> Bounds {
        let boxes = self.colliders().map(Collider::compute_aabb);
        boxes.fold(Bounds::EMPTY, |all, aabb| all.union(Bounds { min: aabb.mins, max: aabb.maxs }))
    }

    /// Calls `each` with every triangle that may be in `area`, in the world and wound to face out of its solid.
    pub fn for_each_triangle(&self, area: Bounds, mut each: impl FnMut([Vec3; 3])) {
        let area = Aabb::new(area.min, area.max);
        for collider in self.colliders().filter(|collider| collider.compute_aabb().intersects(&area)) {
            let mut emit = |corners: [Vec3; 3]| each(corners.map(|point| collider.position() * point));
            if let Some(field) = collider.shape().as_heightfield() {
                let local = area.transform_by(&collider.position().inverse());
                field.map_elements_in_local_aabb(&local, &mut |_, triangle| emit([triangle.a, triangle.b, triangle.c]));
            }
            let (points, triangles) = triangles_of(collider.shape());
            let middle = collider.shape().is_convex().then(|| points.iter().sum::<Vec3>() / points.len() as f32);
            for [a, b, c] in triangles.iter().map(|corners| corners.map(|index| points[index as usize])) {
                let is_inward = middle.is_some_and(|middle| (b - a).cross(c - a).dot(a - middle) < 0.0);
                emit(if is_inward { [a, c, b] } else { [a, b, c] });
            }
        }
    }

    /// Whether `point` is inside a solid.
    pub fn contains(&self, point: Vec3) -> bool {
        let mut near = self.0.intersect_aabb_conservative(Aabb::new(point, point));
        near.any(|(_, it)| it.shape().is_convex() && it.shape().contains_point(it.position(), point))
    }

    /// The height of the first surface down from `reach` above `point`, to as far below it.
    pub fn floor(&self, point: Vec3, reach: f32) -> Option<f32> {
        let (_, depth) = self.0.cast_ray(&Ray::new(point + Vec3::Y * reach, Vec3::NEG_Y), reach * 2.0, true)?;
        (depth > 0.0).then_some(point.y + reach - depth)
    }
}
