//! Testing, writing and sampling depth.

use ashlar_engine::fill;
use ashlar_engine::gpu::*;

use super::picture::*;
use super::rig::{Rig, graphics, texture};
use crate::report::Checked;

/// Draws quads over a depth of a half, and gives the colour and the depth.
fn draw(rig: &Rig, raster: Raster, quads: &[Quad]) -> Checked<(Image, Image)> {
    let (color, depth) = (rig.target(FLOATS[0])?, rig.target(Format::Depth32F)?);
    let desc = PipelineDesc { raster, depth: true, ..graphics("quad.vert", Some("color.frag"), FLOATS) };
    let pipeline = rig.pipeline(desc)?;
    rig.frame(|list| {
        rig.pass(list, &[cleared(color, EMPTY)], Some(cleared(depth, [0.5, 0.0, 0.0, 0.0])), |list| {
            list.set_pipeline(pipeline);
            quads.iter().for_each(|quad| quad.draw(list));
        });
    })?;
    Ok((color, depth))
}

fn columns<const N: usize>(depths: [f32; N]) -> [Quad; N] {
    std::array::from_fn(|x| Quad::column(x as u32, WHITE).at_depth(depths[x]))
}

/// The depth of each column, and a half beyond them.
fn depths(of_columns: &[f32]) -> impl Fn(u32, u32) -> Color {
    |x, _| [of_columns.get(x as usize).copied().unwrap_or(0.5); 4]
}

/// Runs from a quarter at the left edge to three quarters at the right.
fn slope(x: u32) -> f32 {
    0.25 + 0.5 * (x as f32 + 0.5) / SIDE as f32
}

/// The [`slope`], drawn without colour or a fragment shader.
fn draw_slope(rig: &Rig, slope_bias: i8) -> Checked<Image> {
    let raster = fill!(Raster { depth_write: true, slope_bias });
    let pipeline = rig.pipeline(PipelineDesc { raster, depth: true, ..graphics("quad.vert", None, &[]) })?;
    let depth = rig.target(Format::Depth32F)?;
    rig.frame(|list| {
        rig.pass(list, &[], Some(cleared(depth, EMPTY)), |list| {
            list.set_pipeline(pipeline);
            Quad { depth: [0.25, 0.75, 0.0, 0.0], ..Quad::whole(WHITE) }.draw(list);
        });
    })?;
    Ok(depth)
}

pub(super) fn each_comparison_passes_the_right_fragments(rig: &Rig) -> Checked {
    let tests = [(Compare::Always, 0..3), (Compare::GreaterOrEqual, 1..3), (Compare::Less, 0..1)];
    tests.into_iter().try_for_each(|(depth_test, passing)| {
        let (color, _) = draw(rig, fill!(Raster { depth_test }), &columns([0.25, 0.5, 0.75]))?;
        rig.expect(format_args!("{depth_test:?}"), color, |x, _| mask(passing.contains(&x)))
    })
}

pub(super) fn depth_is_written_only_when_asked(rig: &Rig) -> Checked {
    let mut quads = columns([0.25, 0.75, 0.875]);
    // The shader discards this one.
    quads[2].value[3] = -1.0;
    let cases = [
        (Compare::Always, true, [0.25, 0.75]),
        (Compare::GreaterOrEqual, true, [0.5, 0.75]),
        (Compare::GreaterOrEqual, false, [0.5, 0.5]),
    ];
    cases.into_iter().try_for_each(|(depth_test, depth_write, expected)| {
        let (_, depth) = draw(rig, fill!(Raster { depth_test, depth_write }), &quads)?;
        rig.expect(format_args!("{depth_test:?} with writing {depth_write}"), depth, depths(&expected))
    })
}

pub(super) fn depth_is_clipped_or_clamped_to_0_and_1(rig: &Rig) -> Checked {
    [(false, [0.5, 0.125, 0.5]), (true, [0.0, 0.125, 1.0])].into_iter().try_for_each(|(depth_clamp, expected)| {
        let raster = fill!(Raster { depth_write: true, depth_clamp });
        let (_, depth) = draw(rig, raster, &columns([-0.5, 0.125, 1.5]))?;
        rig.expect(format_args!("with clamping {depth_clamp}"), depth, depths(&expected))
    })
}

pub(super) fn slope_bias_moves_depth_toward_the_viewer(rig: &Rig) -> Checked {
    [2, -1, 0].into_iter().try_for_each(|bias| {
        let shift = f32::from(bias) * (slope(1) - slope(0));
        rig.expect(format_args!("a bias of {bias}"), draw_slope(rig, bias)?, |x, _| [slope(x) + shift; 4])
    })
}

pub(super) fn read_only_depth_is_tested_and_sampled_at_once(rig: &Rig) -> Checked {
    let (depth, color) = (draw_slope(rig, 0)?, rig.target(Format::R32F)?);
    let raster = fill!(Raster { depth_test: Compare::GreaterOrEqual });
    let desc = graphics("quad.vert", Some("flat.frag"), &[Format::R32F]);
    let pipeline = rig.pipeline(PipelineDesc { raster, depth: true, variant: 2, ..desc })?;
    rig.frame(|list| {
        rig.pass(list, &[cleared(color, EMPTY)], Some(Target { view: depth.into(), load: Load::ReadOnly }), |list| {
            list.set_pipeline(pipeline);
            list.bind(1, &[Binding::Texture(depth, Sampler::NEAREST)]);
            Quad::whole(EMPTY).at_depth(0.5).draw(list);
        });
    })?;
    rig.expect("the sampled depth", color, |x, _| if slope(x) <= 0.5 { [slope(x); 4] } else { EMPTY })?;
    rig.expect("the depth afterwards", depth, |x, _| [slope(x); 4])
}

pub(super) fn a_comparing_sampler_tells_what_is_lit(rig: &Rig) -> Checked {
    let desc = ImageDesc { shape: Shape::Array(2), ..texture([2, 1], Format::Depth32F) };
    let layers = [[1.0_f32, 1.0], [0.25, 0.75]];
    let image = rig.filled(desc, |view| bytemuck::bytes_of(&layers[view.layer as usize]).to_vec())?;
    let probe = |u, layer, reference, lit| ([u, 0.5, layer, reference], [lit; 4]);
    let probes = [
        probe(0.25, 1.0, 0.125, 0.0),
        probe(0.25, 1.0, 0.25, 1.0),
        probe(0.25, 1.0, 0.5, 1.0),
        probe(0.75, 1.0, 0.5, 0.0),
        probe(0.25, 0.0, 0.5, 0.0),
    ];
    let (pipeline, texture) = (rig.quads("shadow.frag")?, Binding::Texture(image, Sampler::SHADOW));
    rig.probe("the comparison", pipeline, texture, &probes)?;
    // Three quarters of it is the texel that passes. A device that cannot filter depth takes that one alone.
    let between =
        |lit| rig.probe("the comparison between two texels", pipeline, texture, &[probe(0.375, 1.0, 0.5, lit)]);
    between(1.0).or_else(|_| between(0.75))
}
