//! Convex polygons that can be walked on, and moving across them.

use std::ops::Range;

use glam::{Vec2, Vec3, Vec3Swizzles};
use rapier3d::parry::partitioning::{Bvh, BvhBuildStrategy};
use rapier3d::parry::query::PointQuery;
use rapier3d::prelude::{Aabb, Triangle};
use smallvec::{SmallVec, smallvec};

use crate::physics::WORLD_EXTENT;
use crate::scene::DebugLine;

/// An edge of a polygon. It ends where the next one starts.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub start: Vec3,
    pub neighbour: Option<u32>,
}

pub(super) type Sides = SmallVec<[Side; 6]>;

pub(super) struct Polygon {
    /// Counter-clockwise, seen from above.
    sides: Sides,
    /// The triangles that give its height.
    surface: Range<usize>,
    /// Two polygons have the same one if there is a way between them.
    pub island: u32,
}

impl Polygon {
    /// Each side's start, end and neighbour.
    pub fn edges(&self) -> impl Iterator<Item = (Vec3, Vec3, Option<u32>)> {
        let ends = self.sides.iter().cycle().skip(1);
        self.sides.iter().zip(ends).map(|(side, next)| (side.start, next.start, side.neighbour))
    }
}

/// A point on the mesh.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Spot {
    pub polygon: u32,
    pub point: Vec3,
}

/// Positive if, seen from above, `point` lies to the left of the way from `from` to `to`.
pub(super) fn leftness(from: Vec3, to: Vec3, point: Vec3) -> f32 {
    (point - from).xz().perp_dot((to - from).xz())
}

/// The point of an edge that is nearest to `point`, seen from above.
pub(super) fn nearest_on_edge(start: Vec3, end: Vec3, point: Vec2) -> Vec3 {
    let along = (end - start).xz();
    start.lerp(end, ((point - start.xz()).dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0))
}

/// Where one can walk in a level.
#[derive(Default)]
pub struct NavMesh {
    pub(super) polygons: Vec<Polygon>,
    /// Each with its polygon.
    triangles: Vec<(Triangle, u32)>,
    /// Over `triangles`.
    tree: Bvh,
    /// The triangles that count, with the area of all of them up to each.
    areas: Vec<(f32, u32)>,
    /// The size of the cells that it was baked with.
    pub(super) cell: f32,
}

impl NavMesh {
    /// An island is left out unless most of it `is_open`.
    pub(super) fn new(
        polygons: impl Iterator<Item = (Sides, Vec<[Vec3; 3]>)>,
        cell: f32,
        is_open: impl Fn(Vec3) -> bool,
    ) -> Self {
        let mut mesh = Self { cell, ..Self::default() };
        for (index, (sides, surface)) in (0..).zip(polygons) {
            let first = mesh.triangles.len();
            let triangles = surface.into_iter().filter(|&[a, b, c]| leftness(a, b, c).abs() > 1e-7);
            mesh.triangles.extend(triangles.map(|[a, b, c]| (Triangle::new(a, b, c), index)));
            mesh.polygons.push(Polygon { sides, surface: first..mesh.triangles.len(), island: u32::MAX });
        }
        for island in 0..mesh.polygons.len() as u32 {
            let mut found = vec![island];
            while let Some(next) = found.pop() {
                let polygon = &mut mesh.polygons[next as usize];
                if polygon.island == u32::MAX {
                    polygon.island = island;
                    found.extend(polygon.sides.iter().filter_map(|side| side.neighbour));
                }
            }
        }
        let island = |polygon: u32| mesh.polygons[polygon as usize].island as usize;
        let mut openness = vec![0.0; mesh.polygons.len()];
        for (triangle, polygon) in &mesh.triangles {
            openness[island(*polygon)] += if is_open(triangle.center()) { triangle.area() } else { -triangle.area() };
        }
        let kept = || (0..).zip(&mesh.triangles).filter(|(_, (_, polygon))| openness[island(*polygon)] > 0.0);
        let mut total = 0.0;
        for (index, (triangle, _)) in kept() {
            total += triangle.area();
            mesh.areas.push((total, index));
        }
        let boxes: Vec<Aabb> = kept().map(|(_, (triangle, _))| triangle.local_aabb()).collect();
        mesh.tree = Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes);
        mesh
    }

    /// The area of the whole mesh in square metres.
    pub fn area(&self) -> f32 {
        self.areas.last().map_or(0.0, |(total, _)| *total)
    }

    /// The point of the mesh that is nearest to `point`, unless the mesh is empty.
    pub fn nearest(&self, point: Vec3) -> Option<Vec3> {
        self.locate(point, None).map(|spot| spot.point)
    }

    /// A point of the mesh, unless it is empty. If the three numbers are spread evenly from 0 to 1, so are the points.
    pub fn sample(&self, [pick, u, v]: [f32; 3]) -> Option<Vec3> {
        let at = self.areas.partition_point(|(total, _)| *total < pick * self.area());
        let (Triangle { a, b, c }, _) = self.triangles[self.areas.get(at).or(self.areas.last())?.1 as usize];
        Some(a.lerp(b.lerp(c, v), u.sqrt()))
    }

    /// The edges of the polygons, a little above the ground.
    pub fn outline(&self) -> Vec<DebugLine> {
        let mut shown: Vec<_> = self.areas.iter().map(|&(_, triangle)| self.triangles[triangle as usize].1).collect();
        shown.dedup();
        let edges = shown.into_iter().flat_map(|index| {
            self.polygons[index as usize]
                .edges()
                .filter(move |(.., neighbour)| neighbour.is_none_or(|other| other > index))
        });
        let line = |(from, to, neighbour): (Vec3, Vec3, Option<u32>)| {
            let color = if neighbour.is_some() { Vec3::new(0.02, 0.2, 0.3) } else { Vec3::new(0.1, 0.9, 1.0) };
            DebugLine { from: from + Vec3::Y * 0.03, to: to + Vec3::Y * 0.03, color }
        };
        edges.map(line).collect()
    }

    /// The spot that is nearest to `point`, on one island or on any.
    pub(super) fn locate(&self, point: Vec3, island: Option<u32>) -> Option<Spot> {
        if !point.is_finite() {
            return None;
        }
        let point = point.clamp(Vec3::splat(-WORLD_EXTENT), Vec3::splat(WORLD_EXTENT));
        let leaf = |leaf: u32, _| {
            let (triangle, polygon) = &self.triangles[self.areas[leaf as usize].1 as usize];
            island.is_none_or(|island| self.polygons[*polygon as usize].island == island).then(|| {
                let nearest = triangle.project_local_point(point, true).point;
                (nearest.distance(point), Spot { polygon: *polygon, point: nearest })
            })
        };
        let best = self.tree.find_best(f32::MAX, |node, _| point.clamp(node.mins(), node.maxs()).distance(point), leaf);
        best.map(|(_, (_, spot))| spot)
    }

    /// Moves from a spot towards `target`, as seen from above, and slides along the border where that is in the way.
    pub(super) fn slide(&self, from: Spot, target: Vec3) -> Spot {
        let (middle, reach) = (from.point.midpoint(target).xz(), from.point.xz().distance(target.xz()) / 2.0 + 1e-3);
        let miss = |spot: &Spot| spot.point.xz().distance_squared(target.xz());
        let (mut best, mut queue, mut next): (_, SmallVec<[u32; 32]>, _) = (from, smallvec![from.polygon], 0);
        while let Some(&index) = queue.get(next) {
            next += 1;
            let polygon = &self.polygons[index as usize];
            if polygon.edges().all(|(start, end, _)| leftness(start, end, target) >= 0.0) {
                best = Spot { polygon: index, point: target };
                break;
            }
            for (start, end, neighbour) in polygon.edges() {
                let candidate = Spot { polygon: index, point: nearest_on_edge(start, end, target.xz()) };
                if miss(&candidate) < miss(&best) {
                    best = candidate;
                }
                let is_near = || nearest_on_edge(start, end, middle).xz().distance(middle) <= reach;
                if let Some(other) = neighbour.filter(|other| queue.len() < 32 && !queue.contains(other) && is_near()) {
                    queue.push(other);
                }
            }
        }
        Spot { point: best.point.with_y(self.height(best).unwrap_or(from.point.y)), ..best }
    }

    /// The height of the triangle that the spot is in, or is least far out of.
    fn height(&self, Spot { polygon, point }: Spot) -> Option<f32> {
        let weighed =
            self.triangles[self.polygons[polygon as usize].surface.clone()].iter().map(|&(Triangle { a, b, c }, _)| {
                let weights =
                    Vec3::new(leftness(b, c, point), leftness(c, a, point), leftness(a, b, point)) / leftness(a, b, c);
                let inside = weights.max(Vec3::ZERO);
                (weights.min_element(), inside.dot(Vec3::new(a.y, b.y, c.y)) / inside.element_sum())
            });
        weighed.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, height)| height).filter(|height| height.is_finite())
    }
}
