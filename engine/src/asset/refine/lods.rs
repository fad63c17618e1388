//! Levels of detail.

use meshopt::{SimplifyOptions, VertexDataAdapter};

use crate::asset::{Attributes, Lod, Mesh};

const MAX_LEVELS: usize = 6;
const FEWEST_TRIANGLES: usize = 32;
/// The most that one level may stray from the one before, as a share of the mesh's size.
const MAX_ERROR: f32 = 0.1;
/// How much a turned normal counts beside a moved position.
const NORMAL_WEIGHT: f32 = 0.25;

/// Makes levels of about a third of the triangles each, for as long as the mesh gives way.
pub(super) fn generate(mesh: &mut Mesh) {
    // A flat region that is merged at rest could no longer bulge.
    if !mesh.morph_targets.is_empty() {
        return;
    }
    let Ok(positions) = VertexDataAdapter::new(bytemuck::cast_slice(&mesh.positions), 12, 0) else { return };
    let size = meshopt::simplify_scale(&positions);
    let describe = |vertex: &Attributes| {
        let [r, g, b, _] = vertex.color.map(|value| f32::from(value) / f32::from(u16::MAX));
        let [x, y, z] = (vertex.normal() * NORMAL_WEIGHT).to_array();
        [x, y, z, r, g, b]
    };
    let attributes: Vec<f32> = mesh.attributes.iter().flat_map(describe).collect();
    let mut weights = [1.0; 6];
    for (at, weight) in weights.iter_mut().enumerate() {
        // The simplifier skips an attribute without weight.
        if attributes.chunks_exact(6).all(|vertex| vertex[at] == attributes[at]) {
            *weight = 0.0;
        }
    }
    // Borders stay, since the mesh of a neighbouring material may meet them.
    let mut options = SimplifyOptions::LockBorder;
    // A straight limb would become a few long triangles, which cannot bend.
    options.set(SimplifyOptions::Regularize, !mesh.influences.is_empty());
    let free = vec![false; mesh.positions.len()];
    let (mut finer, mut error) = (mesh.indices.clone(), 0.0);
    while mesh.lods.len() < MAX_LEVELS && finer.len() >= 3 * 2 * FEWEST_TRIANGLES && size.is_finite() {
        let (wanted, mut step) = (finer.len() / 9 * 3, 0.0);
        let mut coarser = meshopt::simplify_with_attributes_and_locks(
            &finer,
            &positions,
            &attributes,
            &weights,
            size_of_val(&weights),
            &free,
            wanted,
            MAX_ERROR,
            options,
            Some(&mut step),
        );
        if coarser.is_empty() || coarser.len() * 4 > finer.len() * 3 {
            break;
        }
        meshopt::optimize_vertex_cache_in_place(&mut coarser, mesh.positions.len());
        error += step * size;
        let start = mesh.lod_indices.len() as u32;
        mesh.lod_indices.extend(&coarser);
        mesh.lods.push(Lod { indices: start..mesh.lod_indices.len() as u32, error });
        finer = coarser;
    }
}
