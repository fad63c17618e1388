//! Geometry, in the layout that the GPU reads.

use std::{ops::Range, sync::Arc};

use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, Vec2, Vec3, Vec3A, Vec4};

use super::{Bounds, Id, Material};

/// Indexed geometry that is drawn with one material. Front faces wind counter-clockwise.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Mesh {
    /// See [`Mesh::id`].
    pub id: Id,
    /// The position of each vertex, apart from the rest so that depth passes read nothing else.
    pub positions: Vec<[f32; 3]>,
    /// The rest of each vertex.
    pub attributes: Vec<Attributes>,
    /// The vertices of each primitive at full detail.
    pub indices: Vec<u32>,
    /// What the indices describe.
    pub topology: Topology,
    /// The box around `positions`.
    pub bounds: Bounds,
    /// Whether the vertex colours are other than white.
    pub has_colors: bool,
    /// Whether the normals are real. Only lines and points can lack them, and are then drawn unlit.
    pub has_normals: bool,
    /// Whether the tangents follow the texture. Otherwise they are only perpendicular to the normals.
    pub has_tangents: bool,
    /// The joints that move each vertex; empty unless the mesh is skinned.
    pub influences: Vec<Influences>,
    /// For each joint up to the last that is used, the box around the vertices that it moves.
    pub joint_bounds: Vec<Bounds>,
    /// The shapes that the mesh can blend towards.
    pub morph_targets: Vec<MorphTarget>,
    /// Ever coarser versions of `indices`, over the same vertices.
    pub lods: Vec<Lod>,
    /// The indices of all `lods`.
    pub lod_indices: Vec<u32>,
}

impl Mesh {
    /// A triangle mesh whose attributes have normals.
    pub fn new(positions: Vec<[f32; 3]>, attributes: Vec<Attributes>, indices: Vec<u32>) -> Self {
        let bounds = Bounds::around(positions.iter().copied());
        let has_colors = attributes.iter().any(|vertex| vertex.color != [u16::MAX; 4]);
        Self { positions, attributes, indices, bounds, has_colors, has_normals: true, ..Self::default() }
    }

    /// A number that no other mesh in the process has.
    pub fn id(&self) -> u64 {
        self.id.get()
    }

    /// A box that holds the mesh once it is morphed by `weights` and skinned by `joints`. Either may be empty.
    pub(crate) fn posed_bounds(&self, joints: &[Affine3A], weights: &[f32]) -> Bounds {
        let (mut low, mut high) = (Vec3::ZERO, Vec3::ZERO);
        for (target, &weight) in self.morph_targets.iter().zip(weights) {
            let (a, b) = (target.bounds.min * weight, target.bounds.max * weight);
            (low, high) = (low + a.min(b), high + a.max(b));
        }
        let morphed = |bounds: &Bounds| Bounds { min: bounds.min + low, max: bounds.max + high };
        if joints.is_empty() || self.joint_bounds.is_empty() {
            return morphed(&self.bounds);
        }
        // A skinned vertex lies between the places that its joints would each take it to.
        let (mut min, mut max) = (Vec3A::INFINITY, Vec3A::NEG_INFINITY);
        for (bounds, joint) in
            self.joint_bounds.iter().map(morphed).zip(joints).filter(|(bounds, _)| !bounds.is_empty())
        {
            let center = joint.transform_point3a(bounds.center().into());
            let half = joint.matrix3.abs() * Vec3A::from(bounds.half_size());
            (min, max) = (min.min(center - half), max.max(center + half));
        }
        Bounds { min: min.into(), max: max.into() }
    }

    /// Where a vertex is once it is morphed by `weights` and skinned by `joints`. Either may be empty.
    pub fn posed_position(&self, vertex: usize, joints: &[Affine3A], weights: &[f32]) -> Vec3 {
        let deltas = self
            .morph_targets
            .iter()
            .zip(weights)
            .map(|(target, &weight)| Vec3::from(target.deltas[vertex].position) * weight);
        let morphed = Vec3::from(self.positions[vertex]) + deltas.sum::<Vec3>();
        let Some(influences) = self.influences.get(vertex).filter(|_| !joints.is_empty()) else { return morphed };
        let moved =
            |(joint, weight): (u16, u16)| joints[usize::from(joint)].transform_point3(morphed) * f32::from(weight);
        influences.joints.into_iter().zip(influences.weights).map(moved).sum::<Vec3>() / f32::from(u16::MAX)
    }
}

/// A mesh and the material that it is drawn with.
#[derive(Clone, Debug)]
pub struct Surface {
    /// The geometry.
    pub mesh: Arc<Mesh>,
    /// Its look.
    pub material: Arc<Material>,
}

/// What a mesh's indices describe. Strips, fans and loops are imported as lists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topology {
    /// Three indices for each triangle.
    #[default]
    Triangles,
    /// Two indices for each line.
    Lines,
    /// One index for each point.
    Points,
}

/// Everything of a vertex but its position.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Attributes {
    /// The unit normal, signed and normalized; the fourth value is 0.
    pub normal: [i16; 4],
    /// The unit tangent, signed and normalized. The bitangent is `cross(normal, tangent) * w`.
    pub tangent: [i16; 4],
    /// Two sets of texture coordinates, with the origin at the top left of an image.
    pub uv: [[f32; 2]; 2],
    /// Linear colour and alpha, normalized.
    pub color: [u16; 4],
}

impl Attributes {
    /// A white vertex with any tangent. A normal without a direction points up.
    pub fn new(normal: Vec3, uv: Vec2) -> Self {
        let normal = normal.normalize_or(Vec3::Y);
        let tangent = snorm(normal.any_orthonormal_vector().extend(1.0));
        Self { normal: snorm(normal.extend(0.0)), tangent, uv: [uv.into(); 2], color: [u16::MAX; 4] }
    }

    /// The normal as a vector.
    pub fn normal(&self) -> Vec3 {
        Vec4::from(self.normal.map(f32::from)).truncate() / f32::from(i16::MAX)
    }
}

pub(super) fn snorm(value: Vec4) -> [i16; 4] {
    (value * f32::from(i16::MAX) + value.signum() * 0.5).to_array().map(|scaled| scaled as i16)
}

pub(super) fn unorm(value: Vec4) -> [u16; 4] {
    (value * f32::from(u16::MAX) + 0.5).to_array().map(|scaled| scaled as u16)
}

/// The joints that move one vertex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Influences {
    /// Indices into the skin's joints. All are in range, whatever their weight.
    pub joints: [u16; 4],
    /// Normalized weights, whose sum is exactly 65,535.
    pub weights: [u16; 4],
}

impl Influences {
    /// Normalizes weights that are sorted largest first. A vertex without any weight follows its first joint.
    pub(super) fn new(joints: [u16; 4], weights: Vec4) -> Self {
        let weights = weights.max(Vec4::ZERO);
        let [_, b, c, d] = unorm(weights / weights.element_sum().max(f32::MIN_POSITIVE));
        let weights = [u16::MAX - b - c - d, b, c, d];
        Self { joints: std::array::from_fn(|at| joints[if weights[at] == 0 { 0 } else { at }]), weights }
    }
}

/// A shape that a mesh can blend towards.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MorphTarget {
    /// What a weight of 1 adds to each vertex.
    pub deltas: Vec<MorphDelta>,
    /// The box around the position deltas.
    pub bounds: Bounds,
}

/// What a morph target adds to one vertex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct MorphDelta {
    /// Added to the position.
    pub position: [f32; 3],
    /// Added to the normal.
    pub normal: [f32; 3],
    /// Added to the tangent.
    pub tangent: [f32; 3],
}

/// A coarser version of a mesh.
#[derive(Clone, Debug, PartialEq)]
pub struct Lod {
    /// Its triangles, in [`Mesh::lod_indices`].
    pub indices: Range<u32>,
    /// How far it strays from the full mesh, in the mesh's own units.
    pub error: f32,
}
