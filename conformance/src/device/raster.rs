//! Which pixels a primitive covers.

use ashlar_engine::fill;
use ashlar_engine::gpu::*;

use super::geometry::{STREAMS, center};
use super::picture::*;
use super::rig::{Rig, graphics, shader};
use crate::report::{Checked, equal, only_if};

pub(super) fn y_points_down(rig: &Rig) -> Checked {
    let quad = Quad { corners: [-1.0, -1.0, clip(6.0), clip(4.0)], ..Quad::whole(WHITE) };
    let image = rig.picture(rig.quads("place.frag")?, |list| quad.draw(list))?;
    // The coordinates of the fragment, the slope of v over four rows, and no front, since it winds clockwise.
    let expected = |x: u32, y: u32| if x < 6 && y < 4 { [x as f32 + 0.5, y as f32 + 0.5, 0.25, 0.0] } else { EMPTY };
    rig.expect("the top left corner", image, expected)
}

pub(super) fn winding_decides_what_is_culled(rig: &Rig) -> Checked {
    let (pipeline, quad) = (rig.quads("place.frag")?, Quad::column(1, WHITE));
    let mirrored = Quad { corners: [clip(1.0), -1.0, -1.0, 1.0], ..quad };
    for (cull, clockwise) in [Cull::None, Cull::Back, Cull::Front].into_iter().flat_map(|it| [(it, false), (it, true)])
    {
        let image = rig.picture(pipeline, |list| {
            list.set_facing(cull, clockwise);
            mirrored.draw(list);
            quad.draw(list);
        })?;
        rig.expect(format_args!("culling {cull:?} with clockwise {clockwise}"), image, |x, y| {
            let is_front = (x == 1) == clockwise;
            let is_drawn = x < 2 && cull != if is_front { Cull::Front } else { Cull::Back };
            if is_drawn { [x as f32 + 0.5, y as f32 + 0.5, 1.0 / SIDE as f32, is_front.into()] } else { EMPTY }
        })?;
    }
    Ok(())
}

pub(super) fn the_scissor_is_measured_from_the_top_left(rig: &Rig) -> Checked {
    let image = rig.picture(rig.quads("color.frag")?, |list| {
        for (origin, size) in [([1, 0], [4, 3]), ([7, 6], [1, 2]), ([3, 5], [0, 0])] {
            list.set_scissor(Rect { origin, size });
            Quad::whole(WHITE).draw(list);
        }
    })?;
    rig.expect("the scissor", image, |x, y| mask((1..5).contains(&x) && y < 3 || x == 7 && y >= 6))
}

pub(super) fn each_run_of_draws_starts_afresh(rig: &Rig) -> Checked {
    let (image, other, plain) = (rig.target(FLOATS[0])?, rig.target(FLOATS[0])?, rig.quads("color.frag")?);
    let raster = fill!(Raster { blend: Blend::Add });
    let adding = rig.pipeline(PipelineDesc { raster, ..graphics("quad.vert", Some("color.frag"), FLOATS) })?;
    let disturb = |list: &mut dyn Encoder| {
        rig.pass(list, &[cleared(other, EMPTY)], None, |list| {
            list.set_pipeline(adding);
            list.set_scissor(Rect { origin: [7; 2], size: [1; 2] });
            list.set_facing(Cull::Front, true);
            Quad::whole(WHITE).draw(list);
        });
    };
    let column = |list: &mut dyn Encoder, target, x| {
        rig.pass(list, &[target], None, |list| {
            list.set_pipeline(plain);
            Quad::column(x, WHITE).draw(list);
        });
    };
    rig.begin()?;
    rig.record(0, |list| {
        disturb(list);
        column(list, cleared(image, [0.5; 4]), 0);
        disturb(list);
    })?;
    rig.record(1, |list| column(list, kept(image), 1))?;
    rig.end(2)?;
    rig.expect("after other state", image, |x, _| if x < 2 { WHITE } else { [0.5; 4] })
}

pub(super) fn points_and_lines_cover_their_pixels(rig: &Rig) -> Checked {
    let instance = rig.upload(&[[0.0_f32, 0.0, 1.0, 0.0]])?;
    let covered = |topology, vertices: &[[f32; 2]], expected: &dyn Fn(u32, u32) -> bool| {
        let (raster, data) = (fill!(Raster { topology, streams: STREAMS }), rig.upload(vertices)?);
        let pipeline = rig.pipeline(PipelineDesc { raster, ..graphics("streams.vert", Some("color.frag"), FLOATS) })?;
        let image = rig.picture(pipeline, |list| {
            list.set_vertices(0, data);
            list.set_vertices(1, instance);
            list.draw(vertices.len() as u32, 1);
        })?;
        (0..).zip(rig.colors(image)?).try_for_each(|(at, [.., alpha])| {
            let (x, y) = (at % SIDE, at / SIDE);
            equal(format_args!("whether {topology:?} cover ({x}, {y})"), alpha > 0.0, expected(x, y))
        })
    };
    covered(Topology::Points, &[center(1, 2), center(6, 0)], &|x, y| matches!((x, y), (1, 2) | (6, 0)))?;
    // They end outside the picture, since devices differ over the ends of a line.
    let [column, row] = center(5, 2);
    covered(Topology::Lines, &[[-2.0, row], [2.0, row], [column, -2.0], [column, 2.0]], &|x, y| x == 5 || y == 2)
}

pub(super) fn wireframe_leaves_the_inside_empty(rig: &Rig) -> Checked {
    only_if(rig.limits().wireframe, "the device has no wireframe")?;
    let raster = fill!(Raster { wireframe: true });
    let pipeline = rig.pipeline(PipelineDesc { raster, ..graphics("quad.vert", Some("color.frag"), FLOATS) })?;
    let quad = Quad { corners: [0.5, 0.5, 7.5, 7.5].map(clip), ..Quad::whole(WHITE) };
    let colors = rig.colors(rig.picture(pipeline, |list| quad.draw(list))?)?;
    let places = [(3, 0, true), (0, 3, true), (7, 3, true), (3, 7, true), (2, 2, false), (5, 5, false)];
    places.into_iter().try_for_each(|(x, y, is_edge)| {
        near(format_args!("pixel ({x}, {y})"), colors[(y * SIDE + x) as usize], mask(is_edge))
    })
}

pub(super) fn patches_are_tessellated(rig: &Rig) -> Checked {
    only_if(rig.limits().tessellation, "the device has no tessellation")?;
    let stages = Stages::Graphics {
        vertex: shader("patch.vert"),
        tessellation: Some([shader("patch.tesc"), shader("patch.tese")]),
        fragment: Some(shader("color.frag")),
    };
    let raster = fill!(Raster { topology: Topology::Patches, streams: &STREAMS[..1] });
    let pipeline =
        rig.pipeline(PipelineDesc { stages, raster, ..graphics("patch.vert", Some("color.frag"), FLOATS) })?;
    let corners = rig.upload(&[[-1.0_f32, -1.0], [0.0, 0.0]])?;
    let image = rig.picture(pipeline, |list| {
        list.set_vertices(0, corners);
        list.draw(2, 1);
    })?;
    rig.expect("two patches", image, |x, y| mask((x < 4) == (y < 4)))
}
