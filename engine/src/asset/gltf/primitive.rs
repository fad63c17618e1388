//! The vertices and indices of one primitive.

use glam::{Vec2, Vec3, Vec4};

use super::{
    File,
    accessor::Selection,
    draco::Draco,
    schema::{Primitive, Semantics},
};
use crate::asset::{
    Attributes, Checked, Influences, Mesh, MorphDelta, MorphTarget, Topology,
    mesh::{snorm, unorm},
};

/// The mesh as the file has it, before it is refined. The primitive must have positions.
pub(super) fn read(file: &File, primitive: &Primitive) -> Checked<Mesh> {
    let draco = primitive.extensions.draco.as_ref().map(|layout| Draco::decode(file, layout)).transpose()?;
    let (total, mut indices) = match (&draco, primitive.indices) {
        (Some(draco), _) => (draco.vertices(), Some(draco.indices())),
        (None, indices) => (
            file.accessor(primitive.attributes["POSITION"])?.count,
            indices.map(|accessor| file.indices(accessor)).transpose()?,
        ),
    };
    if let Some(index) = indices.iter().flatten().max().filter(|&&index| index as usize >= total) {
        return Err(format!("index {index} is out of range; there are {total} vertices"));
    }
    // Some exporters give all primitives one huge array of vertices, which must not be copied for each.
    let used =
        indices.as_mut().filter(|indices| indices.len() < total && draco.is_none()).map(|indices| compact(indices));
    let source = Source { file, semantics: &primitive.attributes, draco: draco.as_ref(), total, used: used.as_deref() };
    let positions = source.vectors::<3>("POSITION")?.unwrap_or_default();
    let count = positions.len();
    file.import.reserve(count, size_of::<Attributes>() + primitive.targets.len() * size_of::<MorphDelta>())?;
    let indices = indices.unwrap_or_else(|| (0..count as u32).collect());
    // Draco gives a list even where the original was a strip.
    let (topology, indices) = as_list(primitive.mode.filter(|_| draco.is_none()).unwrap_or(4), indices)?;
    let influences = source.influences()?;
    let target = |semantics| Source { semantics, draco: None, ..source }.morph_target(count);
    let morph_targets = primitive.targets.iter().map(target).collect::<Checked<_>>()?;
    let mut mesh = Mesh { positions, indices, topology, influences, morph_targets, ..Mesh::default() };
    source.attributes(&mut mesh)?;
    Ok(mesh)
}

/// Returns the vertices that are used, and makes the indices count only those.
fn compact(indices: &mut [u32]) -> Vec<u32> {
    let mut used = indices.to_vec();
    used.sort_unstable();
    used.dedup();
    indices.iter_mut().for_each(|index| *index = used.partition_point(|vertex| vertex < index) as u32);
    used
}

fn as_list(mode: u32, mut indices: Vec<u32>) -> Checked<(Topology, Vec<u32>)> {
    let mut whole = |size: usize| {
        indices.truncate(indices.len() / size * size);
        std::mem::take(&mut indices)
    };
    Ok(match mode {
        0 => (Topology::Points, indices),
        1 => (Topology::Lines, whole(2)),
        2 | 3 => {
            indices.extend(indices.first().copied().filter(|_| mode == 2));
            (Topology::Lines, indices.windows(2).flatten().copied().collect())
        }
        4 => (Topology::Triangles, whole(3)),
        5 => {
            let corners = |(at, run): (usize, &[u32])| [run[0], run[1 + at % 2], run[2 - at % 2]];
            (Topology::Triangles, indices.windows(3).enumerate().flat_map(corners).collect())
        }
        6 => {
            (Topology::Triangles, indices.windows(2).skip(1).flat_map(|edge| [edge[0], edge[1], indices[0]]).collect())
        }
        _ => return Err(format!("{mode} is not a primitive mode")),
    })
}

/// The attributes of a primitive or of a morph target.
#[derive(Clone, Copy)]
struct Source<'a> {
    file: &'a File<'a>,
    semantics: &'a Semantics,
    draco: Option<&'a Draco<'a>>,
    /// The number of vertices in the file.
    total: usize,
    used: Selection<'a>,
}

impl Source<'_> {
    fn vectors<const N: usize>(&self, name: &str) -> Checked<Option<Vec<[f32; N]>>> {
        let read = |&index: &usize| {
            let accessor = self.file.accessor(index)?;
            match self.draco.and_then(|draco| draco.floats(self.file, name, accessor, N)) {
                Some(values) => Ok(values?.as_chunks().0.to_vec()),
                None if accessor.count == self.total => self.file.some_vectors(index, self.used),
                None => Err(format!("{} values for {} vertices", accessor.count, self.total)),
            }
        };
        self.semantics.get(name).map(read).transpose().map_err(|cause| format!("{name}: {cause}"))
    }

    fn attributes(&self, mesh: &mut Mesh) -> Checked<()> {
        let normals = self.vectors::<3>("NORMAL")?;
        mesh.has_normals = normals.is_some();
        mesh.attributes = match normals {
            Some(normals) => normals.into_iter().map(|normal| Attributes::new(normal.into(), Vec2::ZERO)).collect(),
            None => vec![Attributes::new(Vec3::Y, Vec2::ZERO); mesh.positions.len()],
        };
        let vertices = &mut mesh.attributes;
        // A map that names a missing second set gets the first.
        vertices.iter_mut().zip(self.vectors("TEXCOORD_0")?.unwrap_or_default()).for_each(|(to, uv)| to.uv = [uv; 2]);
        vertices.iter_mut().zip(self.vectors("TEXCOORD_1")?.unwrap_or_default()).for_each(|(to, uv)| to.uv[1] = uv);
        vertices.iter_mut().zip(self.colors()?).for_each(|(to, color)| to.color = unorm(color.into()));
        // Exporters write broken tangents for degenerate faces, and these can be made again.
        let tangents =
            self.vectors::<4>("TANGENT").inspect_err(|cause| self.file.import.warn(format!("ignoring {cause}")));
        if let (Ok(Some(tangents)), true) = (tangents, mesh.has_normals) {
            mesh.has_tangents = true;
            for (vertex, [x, y, z, w]) in vertices.iter_mut().zip(tangents) {
                if let Some(tangent) = Vec3::new(x, y, z).try_normalize() {
                    vertex.tangent = snorm(tangent.extend(w.signum()));
                }
            }
        }
        Ok(())
    }

    fn colors(&self) -> Checked<Vec<[f32; 4]>> {
        let Some(&index) = self.semantics.get("COLOR_0") else { return Ok(Vec::new()) };
        if self.file.accessor(index)?.width() == 3 {
            Ok(self.vectors("COLOR_0")?.into_iter().flatten().map(|[r, g, b]| [r, g, b, 1.0]).collect())
        } else {
            Ok(self.vectors("COLOR_0")?.unwrap_or_default())
        }
    }

    fn influences(&self) -> Checked<Vec<Influences>> {
        let mut sets = Vec::new();
        while let Some(joints) = self.vectors::<4>(&format!("JOINTS_{}", sets.len()))? {
            let name = format!("WEIGHTS_{}", sets.len());
            sets.push((joints, self.vectors::<4>(&name)?.ok_or_else(|| format!("{name} is missing"))?));
        }
        let (mut all, mut dropped) = (Vec::new(), false);
        let vertex = |vertex: usize| {
            all.clear();
            all.extend(sets.iter().flat_map(|(joints, weights)| joints[vertex].into_iter().zip(weights[vertex])));
            all.sort_by(|a: &(f32, f32), b| b.1.total_cmp(&a.1));
            dropped |= all.get(4).is_some_and(|fifth| fifth.1 > 0.0);
            let weights = Vec4::from_array(std::array::from_fn(|at| all[at].1));
            Influences::new(std::array::from_fn(|at| all[at].0 as u16), weights)
        };
        let influences = (0..sets.first().map_or(0, |set| set.0.len())).map(vertex).collect();
        if dropped {
            self.file.import.warn("some vertices have more than four joint weights; the largest four are kept");
        }
        Ok(influences)
    }

    fn morph_target(&self, count: usize) -> Checked<MorphTarget> {
        let mut deltas = vec![MorphDelta::default(); count];
        let read = |name| {
            self.vectors::<3>(name).map(Option::unwrap_or_default).map_err(|cause| format!("morph target {cause}"))
        };
        deltas.iter_mut().zip(read("POSITION")?).for_each(|(to, delta)| to.position = delta);
        deltas.iter_mut().zip(read("NORMAL")?).for_each(|(to, delta)| to.normal = delta);
        deltas.iter_mut().zip(read("TANGENT")?).for_each(|(to, delta)| to.tangent = delta);
        Ok(MorphTarget { deltas, ..MorphTarget::default() })
    }
}
