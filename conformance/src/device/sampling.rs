//! Reading images in shaders.

use ashlar_engine::gpu::*;
use half::f16;

use super::picture::*;
use super::rig::{Rig, graphics, texture};
use crate::report::{Checked, only_if};

/// The variants of `flat.frag`.
const FETCHING: u32 = 1;
const AT_UV: u32 = 2;

fn flat(rig: &Rig, variant: u32) -> Checked<Pipeline> {
    rig.pipeline(PipelineDesc { variant, ..graphics("quad.vert", Some("flat.frag"), FLOATS) })
}

fn halves(colors: impl IntoIterator<Item = Color>) -> Vec<u8> {
    colors.into_iter().flatten().flat_map(|it| f16::from_f32(it).to_le_bytes()).collect()
}

/// An image in which each texel holds its own column, row, level and layer.
fn labelled(rig: &Rig, size: u32, shape: Shape, mips: u32) -> Checked<Image> {
    let desc = ImageDesc { shape, mips, ..texture([size; 2], FLOATS[0]) };
    rig.filled(desc, |View { mip, layer, .. }| {
        let side = desc.mip_size(mip)[0];
        halves((0..side * side).map(|at| [at % side, at / side, mip, layer].map(|it| it as f32)))
    })
}

pub(super) fn each_format_is_decoded(rig: &Rig) -> Checked {
    let (pipeline, bytes) = (flat(rig, 0)?, [0x20, 0x39, 0xd0, 0x3e, 0x00, 0xb8, 0x80, 0x41]);
    COLOR_FORMATS.into_iter().try_for_each(|format| {
        let texel = &bytes[..format.bytes([1; 2]) as usize];
        let image = Binding::Texture(rig.filled(texture([1; 2], format), |_| texel.to_vec())?, Sampler::NEAREST);
        rig.probe(format_args!("{format:?}"), pipeline, image, &[([0.5, 0.5, 0.0, 0.0], decode(format, texel))])
    })
}

/// A block of one colour, which grows with `shade`, and that colour.
fn even_block(format: Format, shade: u32) -> ([u8; 16], Color) {
    // In these modes the first endpoint stands as it is, and indices of zero choose it.
    let (block, color) = if format == Format::Bc6h {
        let ends = [400 + 16 * shade, 480, 300];
        let block = (0..3).fold(0b00011, |block, at| block | u128::from(ends[at]) << (5 + 10 * at));
        let [red, green, blue] = ends.map(|end| f16::from_bits((((end * 64 + 32) * 31) >> 6) as u16).to_f32());
        (block, [red, green, blue, 1.0])
    } else {
        let ends = [20 + 16 * shade, 64, 100, 127];
        let block = (0..4).fold(1 << 6, |block, at| block | u128::from(ends[at]) << (7 + 14 * at));
        let like = if format.is_srgb() { Format::Rgba8Srgb } else { Format::Rgba8 };
        (block, decode(like, &ends.map(|end| 2 * end as u8)))
    };
    (u128::to_le_bytes(block), color)
}

pub(super) fn compressed_blocks_are_decoded(rig: &Rig) -> Checked {
    only_if(rig.limits().block_compression, "the device has no block compression")?;
    let pipeline = flat(rig, FETCHING)?;
    [Format::Bc7, Format::Bc7Srgb, Format::Bc6h].into_iter().try_for_each(|format| {
        // Six texels take two blocks, and each smaller level takes one.
        let shades = |mip| if mip == 0 { 0..4 } else { 3 + mip..4 + mip };
        let blocks = |view: View| shades(view.mip).flat_map(|shade| even_block(format, shade).0).collect();
        let image = Binding::Texture(rig.filled(texture([6; 2], format).with_mips(), blocks)?, Sampler::TRILINEAR);
        let places = [[3, 3, 0], [4, 0, 0], [0, 4, 0], [5, 5, 0], [2, 2, 1], [0, 0, 2]];
        let probe = |(shade, [x, y, mip]): (u32, [u8; 3])| ([x, y, mip, 0].map(f32::from), even_block(format, shade).1);
        rig.probe(format_args!("{format:?}"), pipeline, image, &Vec::from_iter((0..).zip(places).map(probe)))
    })
}

pub(super) fn enlarging_and_shrinking_have_their_own_filters(rig: &Rig) -> Checked {
    let (pipeline, image) = (flat(rig, 0)?, labelled(rig, 2, Shape::Flat, 1)?);
    let found = |is_smooth| if is_smooth { [0.25, 0.75, 0.0, 0.0] } else { [0.0, 1.0, 0.0, 0.0] };
    [(false, false), (false, true), (true, false), (true, true)].into_iter().try_for_each(
        |(smooth_near, smooth_far)| {
            let sampler = Sampler { smooth_near, smooth_far, ..Sampler::LINEAR };
            let probes =
                [([0.375, 0.625, -1.0, 0.0], found(smooth_near)), ([0.375, 0.625, 1.0, 0.0], found(smooth_far))];
            rig.probe(format_args!("{sampler:?}"), pipeline, Binding::Texture(image, sampler), &probes)
        },
    )
}

pub(super) fn each_axis_wraps_in_its_own_way(rig: &Rig) -> Checked {
    let (pipeline, image) = (flat(rig, 0)?, labelled(rig, 4, Shape::Flat, 1)?);
    // The texels that lie one and a half before the image, and one and a half behind it.
    let wraps = [(Wrap::Repeat, [2.0, 1.0]), (Wrap::Mirror, [1.0, 2.0]), (Wrap::Clamp, [0.0, 3.0])];
    (0..3).map(|at| (wraps[at], wraps[(at + 1) % 3])).try_for_each(|((u, columns), (v, rows))| {
        let probes = [(0, -0.375), (1, 1.375)].map(|(at, uv)| ([uv, uv, 0.0, 0.0], [columns[at], rows[at], 0.0, 0.0]));
        let sampler = Sampler { wrap: [u, v], ..Sampler::NEAREST };
        rig.probe(format_args!("{u:?} and {v:?}"), pipeline, Binding::Texture(image, sampler), &probes)
    })
}

pub(super) fn levels_are_chosen_and_blended(rig: &Rig) -> Checked {
    // One level short of a whole chain.
    let desc = ImageDesc { mips: 5, ..texture([4 * SIDE; 2], FLOATS[0]) };
    let image =
        rig.filled(desc, |view| halves(vec![[view.mip as f32; 4]; desc.mip_size(view.mip)[0].pow(2) as usize]))?;
    let samplers = [
        (Sampler::TRILINEAR, [1.0, 1.5, 4.0]),
        (Sampler { mips: true, ..Sampler::NEAREST }, [1.0, 2.0, 4.0]),
        (Sampler::LINEAR, [0.0; 3]),
    ];
    let pipeline = flat(rig, 0)?;
    for (sampler, found) in samplers {
        let asked = [1.0, if sampler.smooth_far { 1.5 } else { 1.75 }, 9.0];
        let probes = [0, 1, 2].map(|at| ([0.5, 0.5, asked[at], 0.0], [found[at]; 4]));
        rig.probe(format_args!("{sampler:?}"), pipeline, Binding::Texture(image, sampler), &probes)?;
    }
    // Four texels to a pixel are two levels, and anisotropy changes nothing where both axes shrink alike.
    let pipeline = flat(rig, AT_UV)?;
    [1, u8::MAX].into_iter().try_for_each(|anisotropy| {
        let picture = rig.picture(pipeline, |list| {
            list.bind(1, &[Binding::Texture(image, Sampler { anisotropy, ..Sampler::TRILINEAR })]);
            Quad::whole(EMPTY).draw(list);
        })?;
        rig.expect(format_args!("shrunk with anisotropy {anisotropy}"), picture, |_, _| [2.0; 4])
    })
}

pub(super) fn generated_levels_are_averages(rig: &Rig) -> Checked {
    let byte = |x: u32, y: u32, layer: u32| (x * 70 + y * 30 + layer * 10) as u8;
    [Format::Rgba8, Format::Rgba8Srgb].into_iter().try_for_each(|format| {
        let desc = ImageDesc { shape: Shape::Array(2), ..texture([4, 2], format) }.with_mips();
        let image = rig.filled(desc, |view| match view.mip {
            0 => (0..8).flat_map(|at| [byte(at % 4, at / 4, view.layer); 4]).collect(),
            mip => vec![0; format.bytes(desc.mip_size(mip)) as usize],
        })?;
        rig.frame(|list| {
            rig.enter(list, image, Access::CopyTarget);
            list.generate_mips(image);
        })?;
        [(1, 0), (1, 1), (2, 0), (2, 1)].into_iter().try_for_each(|(mip, layer)| {
            rig.expect(
                format_args!("level {mip} of layer {layer} in {format:?}"),
                View { image, mip, layer },
                |x, _| {
                    let covered = (x << mip..(x + 1) << mip).flat_map(|x| [0, 1].map(|y| byte(x, y, layer)));
                    let sum = |channel: usize| covered.clone().map(|it| decode(format, &[it; 4])[channel]).sum::<f32>();
                    [0, 1, 2, 3].map(|channel| sum(channel) / (2 << mip) as f32)
                },
            )
        })
    })
}

pub(super) fn layers_and_cubes_are_addressed(rig: &Rig) -> Checked {
    let nearest = Sampler { mips: true, ..Sampler::NEAREST };
    let array = Binding::Texture(labelled(rig, 2, Shape::Array(3), 2)?, nearest);
    let probes = [([0.75, 0.25, 2.0, 0.0], [1.0, 0.0, 0.0, 2.0]), ([0.25, 0.75, 1.0, 1.0], [0.0, 0.0, 1.0, 1.0])];
    rig.probe("the array", rig.quads("array.frag")?, array, &probes)?;
    let single = Binding::Texture(labelled(rig, 2, Shape::Array(1), 1)?, nearest);
    rig.probe("an array of one", rig.quads("array.frag")?, single, &[([0.75, 0.75, 0.0, 0.0], [1.0, 1.0, 0.0, 0.0])])?;

    // Toward the top right texel of each face, in the orientation that all graphics interfaces share.
    let toward =
        [[1.0, 0.5, -0.5], [-1.0, 0.5, 0.5], [0.5, 1.0, -0.5], [0.5, -1.0, 0.5], [0.5, 0.5, 1.0], [-0.5, 0.5, -1.0]];
    let probes = |cube: f32| {
        let probe =
            |(face, [x, y, z]): (u8, [f32; 3])| ([x, y, z, cube], [1.0, 0.0, 0.0, 6.0 * cube + f32::from(face)]);
        Vec::from_iter((0..).zip(toward).map(probe))
    };
    let (cube, pipeline) = (labelled(rig, 2, Shape::Cube, 1)?, rig.quads("cube.frag")?);
    rig.probe("the cube", pipeline, Binding::Texture(cube, nearest), &probes(0.0))?;
    // Half of it is the left column of +X, and half the right column of +Z.
    let edge = ([1.0, 0.5, 1.0, 0.0], [0.5, 0.0, 0.0, 2.0]);
    rig.probe("the edge between two faces", pipeline, Binding::Texture(cube, Sampler::LINEAR), &[edge])?;
    let cubes = Binding::Texture(labelled(rig, 2, Shape::CubeArray(2), 1)?, nearest);
    rig.probe("the second cube", rig.quads("cubes.frag")?, cubes, &probes(1.0))
}
