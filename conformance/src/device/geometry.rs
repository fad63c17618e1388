//! Vertices, indices and instances.

use ashlar_engine::fill;
use ashlar_engine::gpu::*;

use super::picture::*;
use super::rig::{Rig, copy, graphics, order, part};
use crate::report::Checked;

/// What `streams.vert` reads.
pub(super) const STREAMS: &[VertexStream] = &[
    VertexStream { stride: 8, per_instance: false, attributes: &[(0, VertexFormat::Float2, 0)] },
    VertexStream { stride: 16, per_instance: true, attributes: &[(3, VertexFormat::Float4, 0)] },
];

/// The middle of a pixel, in clip space.
pub(super) fn center(x: u32, y: u32) -> [f32; 2] {
    [x, y].map(|it| clip(it as f32 + 0.5))
}

/// Points, of which vertex x of instance y falls on pixel (x, y). The indices count down.
pub(super) struct Grid {
    pub pipeline: Pipeline,
    pub vertices: Slice,
    pub instances: Slice,
    pub indices: Slice,
}

impl Grid {
    pub fn new(rig: &Rig) -> Checked<Self> {
        let raster = fill!(Raster { topology: Topology::Points, streams: STREAMS });
        let instance = |y: u32| [0.0, clip(y as f32) + 1.0, y as f32, 0.0];
        Ok(Self {
            pipeline: rig.pipeline(PipelineDesc { raster, ..graphics("streams.vert", Some("color.frag"), FLOATS) })?,
            vertices: rig.upload(&Vec::from_iter((0..SIDE).map(|x| center(x, 0))))?,
            instances: rig.upload(&Vec::from_iter((0..SIDE).map(instance)))?,
            indices: rig.upload(&Vec::from_iter((0..SIDE).rev()))?,
        })
    }

    pub fn bind(&self, list: &mut dyn Encoder) {
        list.set_vertices(0, self.vertices);
        list.set_vertices(1, self.instances);
        list.set_indices(self.indices);
    }

    /// The colour of a pixel after `draws`.
    pub fn pixel(draws: &[IndexedDraw], x: u32, y: u32) -> Color {
        let covers = |draw: &IndexedDraw| {
            let mut places = draw.first_index..draw.first_index + draw.indices;
            (draw.first_instance..draw.first_instance + draw.instances).contains(&y)
                && places.any(|place| (SIDE - 1 - place) as i32 + draw.base_vertex == x as i32)
        };
        if draws.iter().any(covers) { [y as f32, x as f32, 0.0, 1.0] } else { EMPTY }
    }
}

pub(super) const DRAWS: [IndexedDraw; 4] = [
    IndexedDraw { indices: 2, instances: 1, first_index: 0, base_vertex: 0, first_instance: 0 },
    IndexedDraw { indices: 3, instances: 2, first_index: 5, base_vertex: 1, first_instance: 2 },
    IndexedDraw { indices: 8, instances: 0, first_index: 0, base_vertex: 0, first_instance: 4 },
    IndexedDraw { indices: 2, instances: 3, first_index: 1, base_vertex: -4, first_instance: 5 },
];

pub(super) fn each_vertex_format_is_converted(rig: &Rig) -> Checked {
    use VertexFormat::*;
    const STREAM: VertexStream = VertexStream {
        stride: 68,
        per_instance: false,
        attributes: &[
            (0, Float2, 0),
            (1, Float3, 8),
            (2, Float4, 20),
            (3, Uint, 36),
            (4, Uint2, 40),
            (5, Unorm8x4, 48),
            (6, Unorm16x4, 52),
            (7, Snorm16x4, 60),
        ],
    };
    // The integers have too many digits to pass through a float.
    let vertex: [&[u8]; 5] = [
        bytemuck::bytes_of(&[1.0_f32, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, -8.0, 9.0]),
        bytemuck::bytes_of(&[0xf000_0001_u32, 0x8000_0002, 0x7f00_0003]),
        &[0, 51, 204, 255],
        bytemuck::bytes_of(&[65535_u16, 13107, 0, 39321]),
        bytemuck::bytes_of(&[-32767_i16, 32767, -32768, 16384]),
    ];
    let expected = [
        [1.0, 2.0, 0.0, 0.0],
        [3.0, 4.0, 5.0, 0.0],
        [6.0, 7.0, -8.0, 9.0],
        [1.0, 240.0, 0.0, 0.0],
        [2.0, 3.0, 128.0, 127.0],
        [0.0, 0.2, 0.8, 1.0],
        [1.0, 0.2, 0.0, 0.6],
        [-1.0, 1.0, -1.0, 0.5],
    ];
    let (vertices, raster) = (rig.upload(&vertex.concat().repeat(6))?, fill!(Raster { streams: &[STREAM] }));
    let pipeline = rig.pipeline(PipelineDesc { raster, ..graphics("attributes.vert", Some("color.frag"), FLOATS) })?;
    let image = rig.picture(pipeline, |list| {
        list.set_vertices(0, vertices);
        (0..8).for_each(|x| Quad::column(x, [x as f32; 4]).draw(list));
    })?;
    rig.expect("a column for each format", image, |x, _| expected[x as usize])
}

pub(super) fn instances_count_from_zero(rig: &Rig) -> Checked {
    let (quads, grid) = (rig.quads("color.frag")?, Grid::new(rig)?);
    let image = rig.picture(grid.pipeline, |list| {
        // An earlier draw's first instance must leave no trace.
        grid.bind(list);
        list.draw_indexed(IndexedDraw { indices: 0, ..DRAWS[3] });
        list.set_pipeline(quads);
        list.push(bytemuck::bytes_of(&Quad::column(2, WHITE)));
        list.draw(6, 3);
    })?;
    rig.expect(
        "three instances",
        image,
        |x, _| if (2..5).contains(&x) { [x as f32 - 1.0, 1.0, 1.0, 1.0] } else { EMPTY },
    )
}

pub(super) fn indexed_draws_start_where_they_say(rig: &Rig) -> Checked {
    let grid = Grid::new(rig)?;
    let image = rig.picture(rig.quads("color.frag")?, |list| {
        // Buffers that are set before their pipeline stay.
        grid.bind(list);
        list.set_pipeline(grid.pipeline);
        DRAWS.into_iter().for_each(|draw| list.draw_indexed(draw));
    })?;
    rig.expect("four draws", image, |x, y| Grid::pixel(&DRAWS, x, y))
}

pub(super) fn indirect_draws_are_all_issued(rig: &Rig) -> Checked {
    let (given, size) = (Grid::new(rig)?, size_of::<IndexedDraw>() as u64);
    let grid = Grid { indices: rig.buffer(given.indices.size, Memory::Device)?, ..given };
    rig.frame(|list| {
        copy(list, given.indices, grid.indices);
        order(list, Access::CopyTarget, Access::Read);
    })?;
    // More than a device with a count of 16 bits takes at once, between two draws that must be left out.
    let all = IndexedDraw { indices: SIDE, instances: SIDE, ..IndexedDraw::default() };
    let draws =
        rig.upload(&[&[all], &DRAWS[..2], &vec![IndexedDraw::default(); 1 << 16], &DRAWS[2..], &[all]].concat())?;
    let image = rig.picture(grid.pipeline, |list| {
        grid.bind(list);
        list.draw_indirect(part(draws, 0, 0));
        list.draw_indirect(part(draws, size, draws.size - 2 * size));
    })?;
    rig.expect("indirect draws", image, |x, y| Grid::pixel(&DRAWS, x, y))
}
