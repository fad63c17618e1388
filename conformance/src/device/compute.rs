//! Compute shaders, and the barriers around them.

use ashlar_engine::gpu::*;

use super::geometry::{DRAWS, Grid};
use super::picture::{EMPTY, FLOATS, cleared};
use super::rig::{Rig, computing, copy, order, texture};
use crate::report::{Checked, same};

/// The invocations in a work group of `grid.comp`.
const GROUP: u32 = 8;

/// Has `grid.comp` write each number of `source`, times `factor` plus its variant, to `target`.
fn multiply(list: &mut dyn Encoder, source: Slice, factor: u32, target: Slice, groups: [u32; 3]) {
    list.bind(1, &[source, target].map(Binding::Buffer));
    list.push(&factor.to_ne_bytes());
    list.dispatch(groups);
}

pub(super) fn work_groups_cover_three_dimensions(rig: &Rig) -> Checked {
    let numbers = Vec::from_iter(0..GROUP * 2 * 3 * 4);
    let (source, pipeline) =
        (rig.upload(&numbers)?, rig.pipeline(PipelineDesc { variant: 7, ..computing("grid.comp") })?);
    let target = rig.buffer(source.size, Memory::Device)?;
    rig.frame(|list| {
        list.set_pipeline(pipeline);
        multiply(list, source, 3, target, [2, 3, 4]);
        order(list, Access::Compute, Access::Compute);
        multiply(list, source, 0, target, [0, 1, 1]);
    })?;
    same("the result", &rig.read(target, Access::Compute)?, &Vec::from_iter(numbers.iter().map(|it| it * 3 + 7)))
}

pub(super) fn barriers_order_one_dispatch_after_another(rig: &Rig) -> Checked {
    let numbers = Vec::from_iter(0..GROUP * 256);
    let (source, pipeline) =
        (rig.upload(&numbers)?, rig.pipeline(PipelineDesc { variant: 1, ..computing("grid.comp") })?);
    let pair = [rig.buffer(source.size, Memory::Device)?, rig.buffer(source.size, Memory::Device)?];
    let result = rig.buffer(source.size, Memory::Readback)?;
    rig.frame(|list| {
        copy(list, source, pair[0]);
        order(list, Access::CopyTarget, Access::Compute);
        list.set_pipeline(pipeline);
        for round in 0..4 {
            multiply(list, pair[round % 2], 2, pair[1 - round % 2], [256, 1, 1]);
            order(list, Access::Compute, Access::Compute);
        }
        multiply(list, pair[0], 2, result, [256, 1, 1]);
        order(list, Access::Compute, Access::Host);
    })?;
    let seen: Vec<u32> = bytemuck::pod_collect_to_vec(&rig.device.read(result));
    same("the result of five rounds", &seen, &Vec::from_iter(numbers.iter().map(|it| it * 32 + 31)))
}

pub(super) fn images_shared_memory_and_atomics_work(rig: &Rig) -> Checked {
    let image = rig.filled(texture([8; 2], Format::R8), |_| (1..=64).collect())?;
    let (start, total) = (rig.upload(&[1000_u32])?, rig.buffer(4, Memory::Device)?);
    let pipeline = rig.pipeline(computing("sum.comp"))?;
    rig.frame(|list| {
        copy(list, start, total);
        order(list, Access::CopyTarget, Access::Compute);
        list.set_pipeline(pipeline);
        list.bind(1, &[Binding::Texture(image, Sampler::NEAREST), Binding::Buffer(total)]);
        list.dispatch([2, 2, 1]);
    })?;
    same("the sum", &rig.read(total, Access::Compute)?, &[1000_u32 + 64 * 65 / 2])
}

pub(super) fn draws_read_what_was_computed(rig: &Rig) -> Checked {
    let (given, copying, image) = (Grid::new(rig)?, rig.pipeline(computing("grid.comp"))?, rig.target(FLOATS[0])?);
    // Twice over, so that they fill whole work groups.
    let sources = [given.vertices, given.instances, given.indices, rig.upload(&[DRAWS; 2])?];
    let [vertices, instances, indices, draws] = sources.map(|source| rig.buffer(source.size, Memory::Device));
    let (grid, draws) = (Grid { vertices: vertices?, instances: instances?, indices: indices?, ..given }, draws?);
    rig.frame(|list| {
        list.set_pipeline(copying);
        for (source, target) in sources.into_iter().zip([grid.vertices, grid.instances, grid.indices, draws]) {
            multiply(list, source, 1, target, [source.size as u32 / 4 / GROUP, 1, 1]);
        }
        order(list, Access::Compute, Access::Read);
        rig.pass(list, &[cleared(image, EMPTY)], None, |list| {
            list.set_pipeline(grid.pipeline);
            grid.bind(list);
            list.draw_indirect(draws);
        });
    })?;
    rig.expect("computed vertices, indices and draws", image, |x, y| Grid::pixel(&DRAWS, x, y))
}
