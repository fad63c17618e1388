//! What is drawn to, and how it is combined with what was there.

use ashlar_engine::fill;
use ashlar_engine::gpu::*;

use super::picture::*;
use super::rig::{Rig, graphics, views};
use crate::report::Checked;

/// Their alphas fit into two bits.
const BEHIND: Color = [0.2, 0.4, 0.6, 2.0 / 3.0];
const FRONT: Color = [0.3, 0.2, 0.1, 1.0 / 3.0];

fn plain<'a>(colors: &'a [Format]) -> PipelineDesc<'a> {
    graphics("quad.vert", Some("color.frag"), colors)
}

/// Clears an image of `format` to [`BEHIND`], and draws [`FRONT`] in its column 1.
fn draw_over(rig: &Rig, format: Format, blend: Blend, expected: Color) -> Checked {
    let (image, raster) = (rig.target(format)?, fill!(Raster { blend }));
    let pipeline = rig.pipeline(PipelineDesc { raster, ..plain(&[format]) })?;
    rig.frame(|list| {
        rig.pass(list, &[cleared(image, BEHIND)], None, |list| {
            list.set_pipeline(pipeline);
            Quad::column(1, FRONT).draw(list);
        });
    })?;
    rig.expect(format_args!("{blend:?} in {format:?}"), image, |x, _| if x == 1 { expected } else { BEHIND })
}

pub(super) fn clearing_and_drawing_write_each_format(rig: &Rig) -> Checked {
    COLOR_FORMATS.into_iter().try_for_each(|format| draw_over(rig, format, Blend::Replace, FRONT))
}

pub(super) fn a_target_is_kept_cleared_or_discarded(rig: &Rig) -> Checked {
    let (pipeline, bright) = (rig.quads("color.frag")?, [100.0, -2.0, 0.5, 3.0]);
    let image = rig.picture(pipeline, |list| Quad::column(0, WHITE).draw(list))?;
    let draw = |load, quad: Quad| {
        rig.frame(|list| {
            rig.pass(list, &[Target { view: image.into(), load }], None, |list| {
                list.set_pipeline(pipeline);
                quad.draw(list);
            });
        })
    };
    draw(Load::Keep, Quad::column(1, WHITE))?;
    rig.expect("kept", image, |x, _| mask(x < 2))?;
    draw(Load::Clear(bright), Quad::column(1, WHITE))?;
    rig.expect("cleared beyond 0 and 1", image, |x, _| if x == 1 { WHITE } else { bright })?;
    draw(Load::Discard, Quad::whole(FRONT))?;
    rig.expect("discarded", image, |_, _| FRONT)
}

pub(super) fn four_targets_are_written_at_once(rig: &Rig) -> Checked {
    let formats = [Format::Rgba16F, Format::Rgba8Srgb, Format::Rgba8, Format::R32F];
    let pipeline = rig.pipeline(graphics("quad.vert", Some("four.frag"), &formats))?;
    let turned = |color: Color, by: usize| -> Color { std::array::from_fn(|channel| color[(channel + by) % 4]) };
    let targets = (0..4).map(|index| Ok(cleared(rig.target(formats[index])?, turned(BEHIND, index))));
    let targets = targets.collect::<Checked<Vec<_>>>()?;
    rig.frame(|list| {
        rig.pass(list, &targets, None, |list| {
            list.set_pipeline(pipeline);
            Quad::column(1, FRONT).draw(list);
        });
    })?;
    targets.iter().enumerate().try_for_each(|(index, target)| {
        rig.expect(format_args!("target {index}"), target.view, |x, _| {
            turned(if x == 1 { FRONT } else { BEHIND }, index)
        })
    })
}

pub(super) fn any_level_of_any_layer_is_a_target(rig: &Rig) -> Checked {
    let pipeline = rig.quads("color.frag")?;
    [Shape::Array(2), Shape::Cube, Shape::CubeArray(2)].into_iter().try_for_each(|shape| {
        let desc = ImageDesc { shape, mips: 2, ..ImageDesc::target([SIDE; 2], FLOATS[0]) };
        let image = rig.image(desc)?;
        let label = |view: View, drawn: f32| [view.mip as f32, view.layer as f32, drawn, 1.0];
        rig.frame(|list| {
            for view in views(image, desc) {
                rig.pass(list, &[cleared(view, label(view, 0.0))], None, |list| {
                    list.set_pipeline(pipeline);
                    Quad { corners: [-1.0, -1.0, 0.0, 0.0], ..Quad::whole(label(view, 1.0)) }.draw(list);
                });
            }
        })?;
        views(image, desc).try_for_each(|view| {
            let half = desc.mip_size(view.mip)[0] / 2;
            rig.expect(format_args!("{shape:?}"), view, |x, y| label(view, f32::from(x < half && y < half)))
        })
    })
}

pub(super) fn blending_follows_its_formulas(rig: &Rig) -> Checked {
    let through = 1.0 - FRONT[3];
    let mix = |share: f32, alpha: f32| {
        let [red, green, blue] = [0, 1, 2].map(|channel| FRONT[channel] + share * BEHIND[channel]);
        [red, green, blue, alpha]
    };
    let blends = [
        (Blend::Add, mix(1.0, BEHIND[3])),
        (Blend::Over, mix(through, FRONT[3] + through * BEHIND[3])),
        (Blend::OverColor, mix(through, BEHIND[3])),
    ];
    // An sRGB target blends in linear light, so the result is the same.
    [Format::Rgba16F, Format::Rgba8, Format::Rgba8Srgb].into_iter().try_for_each(|format| {
        blends.into_iter().try_for_each(|(blend, expected)| draw_over(rig, format, blend, expected))
    })
}

pub(super) fn what_one_list_draws_the_next_samples(rig: &Rig) -> Checked {
    let (first, second, drawing) = (rig.target(FLOATS[0])?, rig.target(FLOATS[0])?, rig.quads("color.frag")?);
    let copying = rig.pipeline(PipelineDesc { variant: 2, ..graphics("quad.vert", Some("flat.frag"), FLOATS) })?;
    rig.begin()?;
    rig.record(0, |list| {
        rig.pass(list, &[cleared(first, EMPTY)], None, |list| {
            list.set_pipeline(drawing);
            Quad { corners: [-1.0, -1.0, clip(3.0), clip(2.0)], ..Quad::whole(WHITE) }.draw(list);
        });
    })?;
    rig.record(1, |list| {
        rig.enter(list, first, Access::Read);
        rig.pass(list, &[cleared(second, FRONT)], None, |list| {
            list.set_pipeline(copying);
            list.bind(1, &[Binding::Texture(first, Sampler::NEAREST)]);
            Quad::whole(EMPTY).draw(list);
        });
    })?;
    rig.end(2)?;
    rig.expect("the copy", second, |x, y| mask(x < 3 && y < 2))
}
