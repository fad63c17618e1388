//! Pipelines, and what their shaders are given.

use ashlar_engine::gpu::*;

use super::picture::*;
use super::rig::{Rig, computing, graphics, texture};
use crate::report::{Checked, ensure, on_threads};

fn block(rig: &Rig, numbers: &[f32]) -> Checked<Binding> {
    rig.upload(numbers).map(Binding::Buffer)
}

fn grey(rig: &Rig, value: f32) -> Checked<Binding> {
    let image = rig.filled(texture([1; 2], Format::R32F), |_| value.to_le_bytes().to_vec())?;
    Ok(Binding::Texture(image, Sampler::NEAREST))
}

/// The four sets, from which `sets.vert` and `sets.frag` make the colour (1, 2, 3, 4 + 5).
fn sets(rig: &Rig) -> Checked<[Vec<Binding>; 4]> {
    let (image, undeclared) = (grey(rig, 3.0)?, block(rig, &[99.0; 4])?);
    let mut last = [image, undeclared].repeat(10);
    (last[0], last[19]) = (block(rig, &[4.0; 4])?, block(rig, &[0.0, 0.0, 0.0, 5.0])?);
    let second = block(rig, &[0.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0])?;
    Ok([vec![block(rig, &[1.0; 4])?, image], vec![image, undeclared], vec![second], last])
}

pub(super) fn four_sets_reach_both_stages_and_outlast_a_pipeline(rig: &Rig) -> Checked {
    let (all, one) = (rig.pipeline(graphics("sets.vert", Some("sets.frag"), FLOATS))?, rig.quads("flat.frag")?);
    let (sets, image) = (sets(rig)?, rig.target(FLOATS[0])?);
    rig.frame(|list| {
        sets.iter().enumerate().for_each(|(set, bindings)| list.bind(set, bindings));
        rig.pass(list, &[cleared(image, EMPTY)], None, |list| {
            for (x, pipeline) in (0..).zip([all, one, all]) {
                list.set_pipeline(pipeline);
                Quad::column(x, EMPTY).draw(list);
            }
        });
    })?;
    rig.expect("the sets", image, |x, _| match x {
        0 | 2 => [1.0, 2.0, 3.0, 9.0],
        1 => [3.0, 0.0, 0.0, 1.0],
        _ => EMPTY,
    })
}

pub(super) fn each_draw_has_the_bindings_of_its_time(rig: &Rig) -> Checked {
    // One for each pixel and again, which is more than a first pool of descriptor sets is likely to hold.
    let blocks = (0..2 * SIDE * SIDE).map(|number| block(rig, &[number as f32; 4])).collect::<Checked<Vec<_>>>()?;
    let (sets, images) = (sets(rig)?, [grey(rig, 6.0)?, grey(rig, 7.0)?]);
    let image = rig.picture(rig.pipeline(graphics("sets.vert", Some("sets.frag"), FLOATS))?, |list| {
        sets.iter().enumerate().for_each(|(set, bindings)| list.bind(set, bindings));
        for (number, &block) in (0..).zip(&blocks) {
            list.bind(0, &[block]);
            list.bind(1, &[images[number as usize % 2]]);
            list.set_scissor(Rect { origin: [number % SIDE, number / SIDE % SIDE], size: [1; 2] });
            Quad::whole(EMPTY).draw(list);
        }
    })?;
    rig.expect("a set for each pixel", image, |x, y| [((SIDE + y) * SIDE + x) as f32, 2.0, (6 + x % 2) as f32, 9.0])
}

pub(super) fn variants_and_push_constants_reach_both_stages(rig: &Rig) -> Checked {
    let desc = graphics("variant.vert", Some("variant.frag"), FLOATS);
    let variants = [0, 0xf000_0003];
    let [first, second] = variants.map(|variant| rig.pipeline(PipelineDesc { variant, ..desc }));
    let pipelines = [first?, second?];
    let image = rig.picture(pipelines[0], |list| {
        for x in 0..SIDE {
            let mut quad = Quad::column(x, EMPTY);
            (quad.rest[0][0], quad.rest[4][3]) = (x as f32, 20.0 + x as f32);
            list.set_pipeline(pipelines[x as usize / 2 % 2]);
            quad.draw(list);
        }
    })?;
    rig.expect("two variants", image, |x, _| {
        let variant = variants[x as usize / 2 % 2];
        [(variant & 0xff) as f32, x as f32, (variant >> 24) as f32, 20.0 + x as f32]
    })
}

pub(super) fn a_broken_shader_is_an_error(rig: &Rig) -> Checked {
    let shader = Shader::new("torn".into(), b"no shader".into(), "no shader".into());
    let desc = PipelineDesc { name: "torn", stages: Stages::Compute(&shader), ..computing("grid.comp") };
    let made = rig.device.create_pipeline(&desc);
    ensure(made.as_ref().is_err_and(|error| error.to_string().contains("torn")), format_args!("it gave {made:?}"))
}

pub(super) fn pipelines_come_and_go_while_lists_record(rig: &Rig) -> Checked {
    let images = (0..4).map(|_| rig.target(FLOATS[0])).collect::<Checked<Vec<_>>>()?;
    rig.begin()?;
    on_threads(4, |index| {
        let mut outcome = Ok(());
        rig.record(index, |list| {
            rig.pass(list, &[cleared(images[index], EMPTY)], None, |list| {
                let desc = graphics("variant.vert", Some("variant.frag"), FLOATS);
                outcome = rig.pipeline(PipelineDesc { variant: index as u32 + 1, ..desc }).map(|pipeline| {
                    list.set_pipeline(pipeline);
                    Quad::whole(EMPTY).draw(list);
                    rig.destroy(Resource::Pipeline(pipeline));
                });
            });
        })?;
        outcome
    })?;
    rig.end(4)?;
    (1_u8..).zip(images).try_for_each(|(variant, image)| {
        rig.expect(format_args!("variant {variant}"), image, |_, _| [variant.into(), 0.0, 0.0, 0.0])
    })
}
