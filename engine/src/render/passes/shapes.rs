//! The closed shapes that light volumes and decals are drawn as. Their faces wind counter-clockwise from outside.

use std::f32::consts::{PI, TAU};
use std::sync::LazyLock;

use glam::{Vec2, Vec3};

use crate::gpu::{Encoder, IndexedDraw, Result, Slice, VertexFormat, VertexStream};
use crate::render::memory::Arena;

pub(super) const CORNERS: VertexStream =
    VertexStream { stride: 12, per_instance: false, attributes: &[(0, VertexFormat::Float3, 0)] };

#[derive(Clone, Copy)]
pub(super) enum Shape {
    /// One triangle over clip space.
    Screen,
    /// Holds the unit sphere.
    Sphere,
    /// Holds the cone from the origin to the unit circle at z = 1.
    Cone,
    /// From -0.5 to 0.5.
    Box,
}

#[derive(Default)]
struct Library {
    corners: Vec<Vec3>,
    indices: Vec<u32>,
    draws: Vec<IndexedDraw>,
}

impl Library {
    fn add(&mut self, corners: &[Vec3], triangles: &[[usize; 3]]) {
        let (first_index, base_vertex) = (self.indices.len() as u32, self.corners.len() as i32);
        let middle = corners.iter().sum::<Vec3>() / corners.len() as f32;
        for &[a, b, c] in triangles {
            let outward = (corners[b] - corners[a]).cross(corners[c] - corners[a]).dot(corners[a] - middle) > 0.0;
            self.indices.extend(if outward { [a, b, c] } else { [a, c, b] }.map(|index| index as u32));
        }
        self.corners.extend(corners);
        self.draws.push(IndexedDraw {
            indices: 3 * triangles.len() as u32,
            first_index,
            base_vertex,
            ..IndexedDraw::default()
        });
    }

    /// Adds rings of `sides` corners, each given as radius and z, between two poles.
    fn add_turned(&mut self, sides: usize, rings: &[Vec2], poles: [f32; 2]) {
        let widen = 1.0 / (PI / sides as f32).cos();
        let ring = |it: &Vec2| {
            (0..sides)
                .map(move |side| (Vec2::from_angle(TAU * side as f32 / sides as f32) * it.x * widen).extend(it.y))
                .collect::<Vec<_>>()
        };
        let corners: Vec<_> = rings.iter().flat_map(ring).chain(poles.map(|z| Vec3::Z * z)).collect();
        let (last, pole, mut triangles) = ((rings.len() - 1) * sides, rings.len() * sides, Vec::new());
        for (a, b) in (0..sides).map(|side| (side, (side + 1) % sides)) {
            triangles.extend([[pole, a, b], [pole + 1, last + a, last + b]]);
            for low in (0..last).step_by(sides) {
                triangles.extend([[low + a, low + b, low + sides + a], [low + b, low + sides + b, low + sides + a]]);
            }
        }
        self.add(&corners, &triangles);
    }
}

static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
    let mut library = Library::default();
    library.add(&[Vec3::new(-1.0, -1.0, 0.0), Vec3::new(3.0, -1.0, 0.0), Vec3::new(-1.0, 3.0, 0.0)], &[[0, 1, 2]]);
    let radius = 1.0 / (PI / 8.0).cos();
    library.add_turned(8, &[-1.0, 0.0, 1.0].map(|step| Vec2::from_angle(step * PI / 4.0) * radius), [-radius, radius]);
    library.add_turned(12, &[Vec2::ONE], [0.0, 1.0]);
    let corners: Vec<_> = (0..8).map(|bits| glam::ivec3(bits & 1, bits >> 1 & 1, bits >> 2).as_vec3() - 0.5).collect();
    let faces = [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]];
    library.add(&corners, faces.map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).as_flattened());
    library
});

/// The shapes on the device, for one frame.
#[derive(Clone, Copy)]
pub(super) struct Shapes([Slice; 2]);

impl Shapes {
    pub fn upload(arena: &mut Arena) -> Result<Self> {
        Ok(Self([arena.push(&LIBRARY.corners)?, arena.push(&LIBRARY.indices)?]))
    }

    /// Binds the shapes, and the instances as stream 1.
    pub fn bind(self, encoder: &mut dyn Encoder, instances: Slice) {
        encoder.set_vertices(0, self.0[0]);
        encoder.set_vertices(1, instances);
        encoder.set_indices(self.0[1]);
    }
}

impl Shape {
    pub fn draw(self, encoder: &mut dyn Encoder, first_instance: u32, instances: u32) {
        encoder.draw_indexed(IndexedDraw { first_instance, instances, ..LIBRARY.draws[self as usize] });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_face_of_the_sphere_lies_outside_the_unit_sphere() {
        let draw = LIBRARY.draws[Shape::Sphere as usize];
        for triangle in LIBRARY.indices[draw.first_index as usize..][..draw.indices as usize].chunks(3) {
            let [a, b, c] = [0, 1, 2].map(|at| LIBRARY.corners[triangle[at] as usize + draw.base_vertex as usize]);
            let distance = (b - a).cross(c - a).normalize().dot(a);
            assert!((0.9999..1.1).contains(&distance), "{distance}");
        }
    }
}
