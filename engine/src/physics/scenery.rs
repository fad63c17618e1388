//! The solid colliders that never move, as navigation needs them.

use glam::Vec3;
use rapier3d::prelude::{Group, InteractionGroups, QueryFilter, QueryPipeline, Ray, Shape, TypedShape};

use super::simulation::with_current;
use crate::ecs::World;

const SEGMENTS: u32 = 12;

/// The points and triangles of a shape's surface.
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
    /// Every triangle in the world, wound so that it faces out of its solid.
    pub fn triangles(&self) -> Vec<[Vec3; 3]> {
        let mut all = Vec::new();
        for (_, collider) in
            self.0.colliders.iter().filter(|(handle, it)| self.0.filter.test(self.0.bodies, *handle, it))
        {
            let (points, triangles) = triangles_of(collider.shape());
            let middle = collider.shape().is_convex().then(|| points.iter().sum::<Vec3>() / points.len() as f32);
            all.extend(triangles.iter().map(|corners| {
                let [a, b, c] = corners.map(|index| points[index as usize]);
                let is_inward = middle.is_some_and(|middle| (b - a).cross(c - a).dot(a - middle) < 0.0);
                (if is_inward { [a, c, b] } else { [a, b, c] }).map(|point| collider.position() * point)
            }));
        }
        all
    }

    /// Whether `point` is inside a solid.
    pub fn contains(&self, point: Vec3) -> bool {
        self.0.intersect_point(point).any(|(_, collider)| collider.shape().is_convex())
    }

    /// The height of the first surface down from `reach` above `point`, to as far below it.
    pub fn floor(&self, point: Vec3, reach: f32) -> Option<f32> {
        let (_, depth) = self.0.cast_ray(&Ray::new(point + Vec3::Y * reach, Vec3::NEG_Y), reach * 2.0, true)?;
        (depth > 0.0).then_some(point.y + reach - depth)
    }
}
