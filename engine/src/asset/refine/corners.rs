//! Splitting a triangle mesh into its corners, giving those normals and tangents, and joining them again.

use bevy_mikktspace::{Geometry, TangentSpace};
use glam::Vec3;

use crate::asset::{Attributes, Mesh, mesh::snorm};

/// Gives each corner of each triangle a vertex of its own.
pub(super) fn split(mesh: &mut Mesh) {
    let corners = (0..mesh.indices.len() as u32).collect();
    let vertices = std::mem::replace(&mut mesh.indices, corners);
    select(mesh, &vertices);
}

/// Keeps the given vertices, in that order.
fn select(mesh: &mut Mesh, vertices: &[u32]) {
    fn gather<T: Copy>(values: &mut Vec<T>, vertices: &[u32]) {
        if !values.is_empty() {
            *values = vertices.iter().map(|&vertex| values[vertex as usize]).collect();
        }
    }
    gather(&mut mesh.positions, vertices);
    gather(&mut mesh.attributes, vertices);
    gather(&mut mesh.influences, vertices);
    mesh.morph_targets.iter_mut().for_each(|target| gather(&mut target.deltas, vertices));
}

/// Gives each corner of a split mesh the normal of its triangle, in each morph target too.
pub(super) fn flat_normals(mesh: &mut Mesh) {
    let facing = |[a, b, c]: [Vec3; 3]| (b - a).cross(c - a).normalize_or(Vec3::Y);
    for (triangle, corners) in mesh.positions.as_chunks::<3>().0.iter().enumerate() {
        let (corners, range) = (corners.map(Vec3::from), 3 * triangle..3 * triangle + 3);
        let normal = facing(corners);
        for vertex in &mut mesh.attributes[range.clone()] {
            *vertex = Attributes { uv: vertex.uv, color: vertex.color, ..Attributes::new(normal, glam::Vec2::ZERO) };
        }
        for target in &mut mesh.morph_targets {
            let deltas = &mut target.deltas[range.clone()];
            let moved = facing(std::array::from_fn(|at| corners[at] + Vec3::from(deltas[at].position)));
            deltas.iter_mut().for_each(|delta| delta.normal = (moved - normal).into());
        }
    }
    mesh.has_normals = true;
}

/// Gives a split mesh MikkTSpace tangents, which are what normal maps are baked against.
pub(super) fn tangents(mesh: &mut Mesh, uv_set: usize) {
    mesh.has_tangents = bevy_mikktspace::generate_tangents(&mut Corners { mesh, uv_set }).is_ok();
}

struct Corners<'a> {
    mesh: &'a mut Mesh,
    uv_set: usize,
}

impl Geometry for Corners<'_> {
    fn num_faces(&self) -> usize {
        self.mesh.positions.len() / 3
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.positions[3 * face + corner]
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.attributes[3 * face + corner].normal().into()
    }

    /// A normal map's green points up the image, where our V points down.
    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let [u, v] = self.mesh.attributes[3 * face + corner].uv[self.uv_set];
        [u, 1.0 - v]
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        if let Some([x, y, z, w]) = space.map(|space| space.tangent_encoded())
            && let Some(tangent) = Vec3::new(x, y, z).try_normalize()
        {
            self.mesh.attributes[3 * face + corner].tangent = snorm(tangent.extend(w));
        }
    }
}

/// Points the indices at the first of each set of equal vertices.
pub(super) fn weld(mesh: &mut Mesh) {
    let Mesh { positions, attributes, influences, morph_targets, indices, .. } = mesh;
    let mut known = rustc_hash::FxHashMap::with_capacity_and_hasher(positions.len(), Default::default());
    let mut key = Vec::new();
    let first_equal = |vertex: usize| {
        key.clear();
        key.extend(bytemuck::bytes_of(&positions[vertex]));
        key.extend(bytemuck::bytes_of(&attributes[vertex]));
        key.extend(influences.get(vertex).map_or(&[][..], bytemuck::bytes_of));
        morph_targets.iter().for_each(|target| key.extend(bytemuck::bytes_of(&target.deltas[vertex])));
        *known.entry(xxhash_rust::xxh3::xxh3_128(&key)).or_insert(vertex as u32)
    };
    let first: Vec<u32> = (0..positions.len()).map(first_equal).collect();
    indices.iter_mut().for_each(|index| *index = first[*index as usize]);
}

/// Drops unused vertices, and puts the others in the order in which the GPU fetches them.
pub(super) fn order_by_first_use(mesh: &mut Mesh) {
    let (mut places, mut vertices) = (vec![None; mesh.positions.len()], Vec::new());
    for index in &mut mesh.indices {
        *index = *places[*index as usize].get_or_insert_with(|| {
            vertices.push(*index);
            vertices.len() as u32 - 1
        });
    }
    select(mesh, &vertices);
}
