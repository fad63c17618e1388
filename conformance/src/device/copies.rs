//! Copies between buffers and images.

use ashlar_engine::gpu::*;

use super::picture::COLOR_FORMATS;
use super::rig::{Rig, copy, order, part, texture, views};
use crate::report::{Checked, same};

/// Bytes that differ from their neighbours. As floats of any width they are ordinary numbers between 0 and 1.
fn pattern(length: u64, seed: u32) -> Vec<u8> {
    (0..length as u32).map(|at| 0x08 + ((at * 7 + seed * 11) % 47) as u8).collect()
}

fn pattern_of(desc: ImageDesc, view: View) -> Vec<u8> {
    pattern(desc.format.bytes(desc.mip_size(view.mip)), view.layer * desc.mips + view.mip)
}

pub(super) fn buffers_are_copied_in_ranges(rig: &Rig) -> Checked {
    let bytes = [pattern(600, 1), pattern(600, 2)];
    let (sources, target) = ([rig.upload(&bytes[0])?, rig.upload(&bytes[1])?], rig.buffer(1000, Memory::Device)?);
    let zeros = rig.upload(&[0_u8; 1000])?;
    // Nothing is aligned, and the source changes both seldom and often.
    let (mut copies, mut expected) = (Vec::new(), vec![0; 1000]);
    for index in 0..200 {
        let (source, from, to) = (usize::from(index > 100 && index % 2 == 0), 3 * index, 996 - 5 * index);
        copies.push(BufferCopy { source: part(sources[source], from as u64, 3), offset: to as u64 });
        expected[to..][..3].copy_from_slice(&bytes[source][from..][..3]);
    }
    rig.frame(|list| {
        copy(list, zeros, target);
        order(list, Access::CopyTarget, Access::CopyTarget);
        list.copy_buffer(target.buffer, &[]);
        list.copy_buffer(target.buffer, &copies);
    })?;
    same("the buffer", &rig.read(target, Access::CopyTarget)?, &expected)
}

pub(super) fn each_format_keeps_its_bytes(rig: &Rig) -> Checked {
    COLOR_FORMATS.into_iter().chain([Format::Depth32F]).try_for_each(|format| {
        // Rows of an odd length show any padding.
        let bytes = pattern(format.bytes([5, 3]), 0);
        let image = rig.filled(texture([5, 3], format), |_| bytes.clone())?;
        same(format_args!("{format:?}"), &rig.read_image(image.into())?, &bytes)
    })
}

pub(super) fn an_area_is_filled_from_the_top_left(rig: &Rig) -> Checked {
    let (image, area) =
        (rig.filled(texture([5, 4], Format::R8), |_| vec![9; 20])?, rig.upload(&[1_u8, 2, 3, 4, 5, 6])?);
    rig.frame(|list| {
        rig.enter(list, image, Access::CopyTarget);
        list.copy_to_image(area, image.into(), Rect { origin: [2, 0], size: [3, 2] });
    })?;
    let expected = [[9, 9, 1, 2, 3], [9, 9, 4, 5, 6], [9; 5], [9; 5]];
    same("the image", &rig.read_image(image.into())?, expected.as_flattened())
}

pub(super) fn each_level_of_each_layer_is_its_own(rig: &Rig) -> Checked {
    let shapes =
        [(Shape::Flat, [7, 2]), (Shape::Array(3), [2, 5]), (Shape::Cube, [2; 2]), (Shape::CubeArray(2), [2; 2])];
    shapes.into_iter().try_for_each(|(shape, size)| {
        let desc = ImageDesc { shape, ..texture(size, Format::Rgba8) }.with_mips();
        let image = rig.filled(desc, |view| pattern_of(desc, view))?;
        views(image, desc).try_for_each(|view| {
            let what = format!("level {} of layer {} of {shape:?}", view.mip, view.layer);
            same(what, &rig.read_image(view)?, &pattern_of(desc, view))
        })
    })
}

pub(super) fn images_are_copied_between_levels_and_layers(rig: &Rig) -> Checked {
    [Format::Rgba16F, Format::Depth32F].into_iter().try_for_each(|format| {
        let from = ImageDesc { shape: Shape::Array(3), mips: 2, ..texture([8; 2], format) };
        let to = ImageDesc { shape: Shape::Cube, ..texture([4; 2], format) };
        let source = View { image: rig.filled(from, |view| pattern_of(from, view))?, mip: 1, layer: 2 };
        let target = View { image: rig.filled(to, |view| pattern_of(to, view))?, mip: 0, layer: 3 };
        rig.frame(|list| {
            rig.enter(list, source.image, Access::CopySource);
            rig.enter(list, target.image, Access::CopyTarget);
            list.copy_image(source, target);
        })?;
        views(target.image, to).try_for_each(|view| {
            let expected = if view == target { pattern_of(from, source) } else { pattern_of(to, view) };
            same(format_args!("layer {} in {format:?}", view.layer), &rig.read_image(view)?, &expected)
        })
    })
}
