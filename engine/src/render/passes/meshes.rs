//! Draws the runs of a draw list, for every pass that shows meshes.

use ashlar_shaders as shaders;

use crate::asset::Attributes;
use crate::gpu::VertexFormat::{Float3, Float4, Snorm16x4, Uint, Uint2, Unorm16x4};
use crate::gpu::{Blend, Compare, Cull, IndexedDraw, Raster, Result, Slice, VertexStream};
use crate::render::graph::Recording;
use crate::render::pipelines::Program;
use crate::render::scene::Scene;
use crate::render::scene::catalog::Group;
use crate::render::scene::style::bit;
use crate::render::visibility::{DrawList, Run, Visible};

/// A pass with more runs than this is recorded by several jobs.
const RUNS_A_JOB: usize = 96;

const STREAMS: &[VertexStream; 4] = &[
    VertexStream { stride: 12, per_instance: false, attributes: &[(0, Float3, 0)] },
    VertexStream { stride: 8, per_instance: true, attributes: &[(1, Uint2, 0)] },
    VertexStream {
        stride: size_of::<Attributes>() as u32,
        per_instance: false,
        attributes: &[(2, Snorm16x4, 0), (3, Snorm16x4, 8), (4, Float4, 16), (5, Unorm16x4, 32)],
    },
    VertexStream { stride: 4, per_instance: true, attributes: &[(6, Uint, 0)] },
];

/// The stream that tells the forward pass where each instance's lights are listed.
pub(crate) const LIGHT_LIST_STREAM: u32 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Technique {
    GBuffer,
    Shadow,
    Forward,
    Depth,
    Wireframe,
}

impl Technique {
    /// Its state, less the vertex buffers and the topology.
    pub fn raster(self) -> Raster {
        let solid = Raster { depth_test: Compare::GreaterOrEqual, depth_write: true, ..Raster::default() };
        match self {
            Self::GBuffer | Self::Depth => solid,
            Self::Shadow => Raster { depth_clamp: true, slope_bias: -1, ..solid },
            Self::Forward => Raster { depth_write: false, blend: Blend::Over, ..solid },
            Self::Wireframe => Raster { depth_write: false, wireframe: true, slope_bias: 2, ..solid },
        }
    }

    pub fn program(self, group: &Group) -> Program<'_> {
        let (custom, variant) = (group.shader.as_deref(), group.key.variant);
        let (first, fragment, streams, variant) = match self {
            Self::GBuffer => (shaders::MESH_VERT, Some(custom.map_or(shaders::GBUFFER, |it| &it.gbuffer)), 3, variant),
            Self::Shadow if variant & bit::MASKED != 0 => {
                (shaders::MESH_VERT, Some(custom.map_or(shaders::CUTOUT, |it| &it.cutout)), 3, variant)
            }
            Self::Shadow | Self::Depth => (shaders::DEPTH_VERT, None, 2, 0),
            Self::Forward => {
                (shaders::FORWARD_VERT, Some(custom.map_or(shaders::FORWARD, |it| &it.forward)), 4, variant)
            }
            Self::Wireframe => (shaders::DEPTH_VERT, Some(shaders::WIRE), 2, 0),
        };
        let raster = Raster { streams: &STREAMS[..streams], topology: group.key.topology, ..self.raster() };
        Program { first, tessellation: None, fragment, variant, raster }
    }
}

pub(crate) fn jobs_for(runs: &[Run]) -> usize {
    runs.len().div_ceil(RUNS_A_JOB).min(8)
}

/// Everything that drawing meshes needs, but the runs.
#[derive(Clone, Copy)]
pub(crate) struct Meshes<'a> {
    pub scene: &'a Scene,
    /// Whether the view shows the world as in a mirror.
    pub mirrors: bool,
    pub anisotropy: u8,
    /// The indices that terrain is drawn with, if it is not tessellated.
    pub grids: Option<Slice>,
}

impl Meshes<'_> {
    /// Draws this job's share of a view's opaque meshes and terrain.
    pub fn draw_opaque(self, pass: &mut Recording, technique: Technique, visible: &Visible) -> Result<()> {
        self.draw(pass, technique, &visible.opaque, &visible.opaque.runs)?;
        super::terrain::draw(pass, self, technique, &visible.patches)
    }

    /// Draws this job's share of `runs`, which are from `list`.
    pub fn draw(self, pass: &mut Recording, technique: Technique, list: &DrawList, runs: &[Run]) -> Result<()> {
        let (Some([draws, instances]), catalog) = (list.uploaded, &self.scene.catalog) else { return Ok(()) };
        pass.set_indices(catalog.geometry.indices.slice());
        pass.set_vertices(1, instances);
        let (mut state, mut pool, mut facing) = (None, None, None);
        for run in &runs[pass.share(runs.len())] {
            let group = &catalog.groups[run.group];
            let key = &group.key;
            if state.replace((key.variant, key.topology, key.shader)) != Some((key.variant, key.topology, key.shader)) {
                pass.program(technique.program(group))?;
            }
            if pool.replace(key.deformable) != Some(key.deformable) {
                let vertices = &catalog.geometry.pools[usize::from(key.deformable)];
                pass.set_vertices(0, vertices.positions.slice());
                pass.set_vertices(2, vertices.attributes.slice());
            }
            pass.bind(2, &group.bindings(&catalog.textures, self.anisotropy));

            let sides: &[Cull] = match (key.variant & bit::DOUBLE_SIDED != 0, key.variant & bit::SEE_THROUGH != 0) {
                (false, _) => &[Cull::Back],
                (true, false) => &[Cull::None],
                (true, true) => &[Cull::Front, Cull::Back],
            };
            let stride = size_of::<IndexedDraw>() as u64;
            for &cull in sides {
                if facing.replace((cull, run.mirrored)) != Some((cull, run.mirrored)) {
                    pass.set_facing(cull, run.mirrored != self.mirrors);
                }
                pass.draw_indirect(Slice {
                    offset: draws.offset + u64::from(run.draws.start) * stride,
                    size: run.draws.len() as u64 * stride,
                    ..draws
                });
            }
        }
        Ok(())
    }
}
