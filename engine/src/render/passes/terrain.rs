//! Draws terrain, inside the passes that draw meshes.

use std::sync::LazyLock;

use ashlar_shaders as shaders;

use super::meshes::{Meshes, Technique};
use crate::gpu::{Binding, Cull, IndexedDraw, Raster, Result, Slice, Topology, VertexFormat, VertexStream};
use crate::render::graph::Recording;
use crate::render::pipelines::Program;
use crate::render::scene::terrains::PATCH;
use crate::render::visibility::Patches;

const PATCHES: VertexStream =
    VertexStream { stride: 8, per_instance: true, attributes: &[(0, VertexFormat::Uint2, 0)] };

/// For a device without tessellation: the grids of 1, 2, 4 and more segments a side, one after another. An index
/// names a sample of the patch.
pub(crate) static GRIDS: LazyLock<Vec<u32>> = LazyLock::new(|| {
    let mut indices = Vec::new();
    for stride in (0..=PATCH.ilog2()).map(|level| PATCH >> level) {
        let cells = (0..PATCH).step_by(stride as usize);
        for first in cells.clone().flat_map(|z| cells.clone().map(move |x| z * (PATCH + 1) + x)) {
            let (right, below) = (first + stride, first + stride * (PATCH + 1));
            indices.extend([first, below, right, right, below, below + stride]);
        }
    }
    indices
});

/// Of a pass that is split, one job draws them.
pub(crate) fn draw(pass: &mut Recording, meshes: Meshes, technique: Technique, patches: &Patches) -> Result<()> {
    let Some(stream) = patches.uploaded.filter(|_| !pass.share(1).is_empty()) else { return Ok(()) };
    let grids = meshes.grids;
    pass.set_facing(Cull::None, false);
    pass.set_vertices(0, stream);
    grids.into_iter().for_each(|grids| pass.set_indices(grids));
    for run in &patches.runs {
        let land = &meshes.scene.terrains.lands[run.land];
        let fragment = match technique {
            Technique::GBuffer => Some(shaders::TERRAIN),
            Technique::Wireframe => Some(shaders::WIRE),
            _ => None,
        };
        let raster = Raster { streams: &[PATCHES], ..technique.raster() };
        let chunks =
            Program { first: shaders::CHUNK_VERT, tessellation: None, fragment, variant: land.layer_count(), raster };
        let (tessellation, raster) =
            (Some([shaders::PATCH_TESC, shaders::PATCH_TESE]), Raster { topology: Topology::Patches, ..raster });
        pass.program(if grids.is_some() {
            chunks
        } else {
            Program { first: shaders::PATCH_VERT, tessellation, raster, ..chunks }
        })?;

        let mut bindings = [Binding::Buffer(land.uniforms.whole); 11];
        bindings[1..].copy_from_slice(&land.bindings(&meshes.scene.catalog.textures, meshes.anisotropy));
        pass.bind(2, &bindings);
        let (first_instance, instances, cells) =
            (run.patches.start, run.patches.len() as u32, run.segments * run.segments);
        if grids.is_some() {
            // The coarser grids before it hold (cells - 1) / 3 cells.
            pass.draw_indexed(IndexedDraw {
                indices: 6 * cells,
                instances,
                first_index: 2 * (cells - 1),
                base_vertex: 0,
                first_instance,
            });
        } else {
            pass.set_vertices(0, Slice { offset: stream.offset + 8 * u64::from(first_instance), ..stream });
            pass.draw(1, instances);
        }
    }
    Ok(())
}
