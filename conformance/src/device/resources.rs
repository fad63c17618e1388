//! Making and destroying resources.

use std::collections::HashSet;

use ashlar_engine::gpu::*;
use parking_lot::Mutex;

use super::picture::FLOATS;
use super::rig::{Rig, computing, copy, graphics, texture};
use crate::report::{Checked, ensure, equal, on_threads, same};

pub(super) fn the_limits_are_at_least_the_defaults(rig: &Rig) -> Checked {
    let (Info { backend, name, limits, .. }, least) = (rig.device.info(), Limits::default());
    ensure(!backend.is_empty() && *backend == backend.to_lowercase(), "the back end has no name in lower case")?;
    ensure(!name.is_empty(), "the hardware has no name")?;
    let is_enough = limits.image_size >= least.image_size
        && limits.image_layers >= least.image_layers
        && limits.storage_size >= least.storage_size
        && limits.binding_alignment.is_power_of_two()
        && limits.binding_alignment <= least.binding_alignment;
    ensure(is_enough, format_args!("{limits:?} falls short of {least:?}"))?;
    rig.image(texture([limits.image_size, 1], Format::R8))?;
    rig.image(ImageDesc { shape: Shape::Array(limits.image_layers), ..texture([1; 2], Format::R8) }).map(drop)
}

pub(super) fn any_thread_makes_resources_and_handles_differ(rig: &Rig) -> Checked {
    let (buffers, images) = (Mutex::new(HashSet::new()), Mutex::new(HashSet::new()));
    on_threads(4, |_| {
        for memory in [Memory::Device, Memory::Upload, Memory::Readback].repeat(8) {
            let (buffer, image) = (rig.buffer(1, memory)?.buffer, rig.image(texture([1; 2], Format::Rgba8))?);
            ensure(buffers.lock().insert(buffer) && images.lock().insert(image), "a handle was given out twice")?;
            rig.destroy(Resource::Buffer(rig.buffer(64, memory)?.buffer));
        }
        let drawing = rig.pipeline(graphics("quad.vert", Some("color.frag"), FLOATS))?;
        ensure(drawing != rig.pipeline(computing("grid.comp"))?, "two pipelines have one handle")
    })
}

pub(super) fn an_image_beyond_the_limits_is_refused_by_name(rig: &Rig) -> Checked {
    let (limits, small) = (rig.limits(), texture([1; 2], Format::R8));
    let beyond = [
        ImageDesc { size: [limits.image_size + 1, 1], ..small },
        ImageDesc { size: [1, limits.image_size + 1], ..small },
        ImageDesc { shape: Shape::Array(limits.image_layers + 1), ..small },
        ImageDesc { shape: Shape::CubeArray(limits.image_layers / 6 + 1), ..small },
    ];
    beyond.into_iter().try_for_each(|desc| {
        let made = rig.device.create_image("panorama", &desc);
        let is_refused = matches!(&made, Err(Error::Limit(text)) if text.contains("panorama"));
        ensure(is_refused, format_args!("{desc:?} gave {made:?}"))
    })
}

pub(super) fn usage_follows_what_is_made_and_destroyed(rig: &Rig) -> Checked {
    let bytes = || {
        let usage = rig.device.usage();
        [usage.buffer_bytes, usage.texture_bytes, usage.target_bytes]
    };
    rig.settle()?;
    let before = bytes();
    let made = [
        Resource::Buffer(rig.buffer(1 << 16, Memory::Device)?.buffer),
        Resource::Image(rig.image(texture([256; 2], Format::Rgba8))?),
        Resource::Image(rig.image(ImageDesc::target([512; 2], Format::Rgba8))?),
    ];
    let (during, least) = (bytes(), [1 << 16, 1 << 18, 1 << 20]);
    let has_grown = (0..3).all(|kind| during[kind] >= before[kind] + least[kind]);
    ensure(has_grown, format_args!("{least:?} more bytes took the usage from {before:?} to {during:?}"))?;
    made.into_iter().for_each(|resource| rig.destroy(resource));
    rig.settle()?;
    equal("the usage after all was destroyed", bytes(), before)
}

pub(super) fn a_buffer_beyond_all_memory_is_an_error(rig: &Rig) -> Checked {
    let made = rig.device.create_buffer(&BufferDesc { name: "petabyte", size: 1 << 50, memory: Memory::Device });
    ensure(matches!(made, Err(Error::OutOfMemory(_) | Error::Limit(_))), format_args!("a petabyte gave {made:?}"))
}

pub(super) fn destruction_waits_for_the_frame(rig: &Rig) -> Checked {
    let (source, target) = (rig.upload(&[1_u8, 2, 3, 4])?, rig.buffer(8, Memory::Device)?);
    let image = rig.filled(texture([1; 2], Format::Rgba8), |_| vec![5, 6, 7, 8])?;
    rig.begin()?;
    rig.record(0, |list| {
        copy(list, source, target);
        rig.enter(list, image, Access::CopySource);
        list.copy_from_image(image.into(), Slice { offset: 4, size: 4, ..target });
    })?;
    rig.destroy(Resource::Buffer(source.buffer));
    rig.destroy(Resource::Image(image));
    // These would take the place of what was freed too early.
    rig.upload(&[0_u8; 4])?;
    rig.image(texture([1; 2], Format::Rgba8))?;
    rig.device.submit(1)?;
    rig.begin()?;
    rig.upload(&[0_u8; 4])?;
    rig.end(0)?;
    same("what was copied", &rig.read::<u8>(target, Access::CopyTarget)?, &[1, 2, 3, 4, 5, 6, 7, 8])
}
