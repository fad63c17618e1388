//! A refined triangle mesh as bytes, for the cache.

use bytemuck::{Pod, cast_slice};

use super::Needs;
use crate::asset::{Lod, Mesh, MorphTarget, cache::Key};

pub(super) fn key(mesh: &Mesh, needs: Needs) -> Key {
    let settings = [needs.tangents.map_or(0, |uv_set| uv_set + 1), needs.keep_order.into(), mesh.has_normals.into()];
    Key::new("mesh", &settings, &encode(mesh))
}

pub(super) fn encode(mesh: &Mesh) -> Vec<u8> {
    let lods: Vec<_> = mesh.lods.iter().map(|lod| [lod.indices.start, lod.indices.end, lod.error.to_bits()]).collect();
    let arrays: [&[u8]; 6] = [
        cast_slice(&mesh.positions),
        cast_slice(&mesh.attributes),
        cast_slice(&mesh.indices),
        cast_slice(&mesh.influences),
        cast_slice(&mesh.lod_indices),
        cast_slice(&lods),
    ];
    let mut bytes = vec![mesh.has_tangents.into()];
    for array in arrays.into_iter().chain(mesh.morph_targets.iter().map(|target| cast_slice(&target.deltas))) {
        bytes.extend((array.len() as u64).to_le_bytes());
        bytes.extend(array);
    }
    bytes
}

pub(super) fn decode(bytes: &[u8]) -> Option<Mesh> {
    let (&has_tangents, mut rest) = bytes.split_first()?;
    let lod = |[start, end, error]: [u32; 3]| Lod { indices: start..end, error: f32::from_bits(error) };
    let mut mesh = Mesh {
        positions: array(&mut rest)?,
        attributes: array(&mut rest)?,
        indices: array(&mut rest)?,
        influences: array(&mut rest)?,
        lod_indices: array(&mut rest)?,
        lods: array(&mut rest)?.into_iter().map(lod).collect(),
        has_normals: true,
        has_tangents: has_tangents != 0,
        ..Mesh::default()
    };
    while !rest.is_empty() {
        mesh.morph_targets.push(MorphTarget { deltas: array(&mut rest)?, ..MorphTarget::default() });
    }
    Some(mesh)
}

fn array<T: Pod>(rest: &mut &[u8]) -> Option<Vec<T>> {
    let length = u64::from_le_bytes(rest.split_off(..8)?.try_into().ok()?);
    rest.split_off(..usize::try_from(length).ok()?).map(bytemuck::pod_collect_to_vec)
}
