//! The interface's values in OpenGL's terms.

use crate::gpu::{Access, Barrier, Blend, Compare, Error, Format, Rect, Sampler, Shape, Topology, VertexFormat, Wrap};

/// The error that a code stands for, unless it only tells of misuse.
pub(super) fn failure(code: u32, doing: &str) -> Option<Error> {
    match code {
        glow::CONTEXT_LOST => Some(Error::Lost),
        glow::OUT_OF_MEMORY => Some(Error::OutOfMemory(doing.into())),
        _ => None,
    }
}

/// The internal format, and the channels and type of texels in a buffer.
pub(super) fn format(format: Format) -> (u32, u32, u32) {
    match format {
        Format::R8 => (glow::R8, glow::RED, glow::UNSIGNED_BYTE),
        Format::Rgba8 => (glow::RGBA8, glow::RGBA, glow::UNSIGNED_BYTE),
        Format::Rgba8Srgb => (glow::SRGB8_ALPHA8, glow::RGBA, glow::UNSIGNED_BYTE),
        Format::Bgra8 => (glow::RGBA8, glow::BGRA, glow::UNSIGNED_BYTE),
        Format::Bgra8Srgb => (glow::SRGB8_ALPHA8, glow::BGRA, glow::UNSIGNED_BYTE),
        Format::Rgb10A2 => (glow::RGB10_A2, glow::RGBA, glow::UNSIGNED_INT_2_10_10_10_REV),
        Format::Rg16F => (glow::RG16F, glow::RG, glow::HALF_FLOAT),
        Format::Rgba16F => (glow::RGBA16F, glow::RGBA, glow::HALF_FLOAT),
        Format::R32F => (glow::R32F, glow::RED, glow::FLOAT),
        Format::Depth32F => (glow::DEPTH_COMPONENT32F, glow::DEPTH_COMPONENT, glow::FLOAT),
        Format::Bc7 => (glow::COMPRESSED_RGBA_BPTC_UNORM, glow::NONE, glow::NONE),
        Format::Bc7Srgb => (glow::COMPRESSED_SRGB_ALPHA_BPTC_UNORM, glow::NONE, glow::NONE),
        Format::Bc6h => (glow::COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT, glow::NONE, glow::NONE),
    }
}

pub(super) fn texture_kind(shape: Shape) -> u32 {
    match shape {
        Shape::Flat => glow::TEXTURE_2D,
        Shape::Array(_) => glow::TEXTURE_2D_ARRAY,
        Shape::Cube => glow::TEXTURE_CUBE_MAP,
        Shape::CubeArray(_) => glow::TEXTURE_CUBE_MAP_ARRAY,
    }
}

/// The corner, the width and the height.
pub(super) fn rect(area: Rect) -> [i32; 4] {
    [area.origin[0], area.origin[1], area.size[0], area.size[1]].map(|side| side as i32)
}

/// The bits for `glMemoryBarrier`. OpenGL orders everything by itself, except what shaders store.
pub(super) fn barrier(barrier: &Barrier) -> u32 {
    match (barrier.from, barrier.to) {
        (_, Access::Compute) => glow::SHADER_STORAGE_BARRIER_BIT,
        // Not just for the next use: a later barrier, from that use to another, no longer names the shader.
        (Access::Compute, _) => glow::ALL_BARRIER_BITS,
        _ => 0,
    }
}

/// The whole-number parameters of a sampler.
pub(super) fn sampler(sampler: Sampler) -> [(u32, u32); 7] {
    let wrap = |wrap| match wrap {
        Wrap::Repeat => glow::REPEAT,
        Wrap::Mirror => glow::MIRRORED_REPEAT,
        Wrap::Clamp => glow::CLAMP_TO_EDGE,
    };
    // Always a filter with mips, because `texelFetch` could otherwise read only the first level.
    let far = match (sampler.smooth_far, sampler.mips) {
        (true, true) => glow::LINEAR_MIPMAP_LINEAR,
        (true, false) => glow::LINEAR_MIPMAP_NEAREST,
        (false, _) => glow::NEAREST_MIPMAP_NEAREST,
    };
    [
        (glow::TEXTURE_MAG_FILTER, if sampler.smooth_near { glow::LINEAR } else { glow::NEAREST }),
        (glow::TEXTURE_MIN_FILTER, far),
        (glow::TEXTURE_WRAP_S, wrap(sampler.wrap[0])),
        (glow::TEXTURE_WRAP_T, wrap(sampler.wrap[1])),
        (glow::TEXTURE_WRAP_R, glow::CLAMP_TO_EDGE),
        (glow::TEXTURE_COMPARE_MODE, if sampler.compare { glow::COMPARE_REF_TO_TEXTURE } else { glow::NONE }),
        (glow::TEXTURE_COMPARE_FUNC, glow::GEQUAL),
    ]
}

/// The number of components, and their type. Shaders read `UNSIGNED_INT` as whole numbers, and the rest as floats.
pub(super) fn vertex_format(format: VertexFormat) -> (i32, u32) {
    match format {
        VertexFormat::Float2 => (2, glow::FLOAT),
        VertexFormat::Float3 => (3, glow::FLOAT),
        VertexFormat::Float4 => (4, glow::FLOAT),
        VertexFormat::Uint => (1, glow::UNSIGNED_INT),
        VertexFormat::Uint2 => (2, glow::UNSIGNED_INT),
        VertexFormat::Unorm8x4 => (4, glow::UNSIGNED_BYTE),
        VertexFormat::Unorm16x4 => (4, glow::UNSIGNED_SHORT),
        VertexFormat::Snorm16x4 => (4, glow::SHORT),
    }
}

pub(super) fn topology(topology: Topology) -> u32 {
    match topology {
        Topology::Triangles => glow::TRIANGLES,
        Topology::Lines => glow::LINES,
        Topology::Points => glow::POINTS,
        Topology::Patches => glow::PATCHES,
    }
}

pub(super) fn compare(compare: Compare) -> u32 {
    match compare {
        Compare::Always => glow::ALWAYS,
        Compare::GreaterOrEqual => glow::GEQUAL,
        Compare::Less => glow::LESS,
    }
}

/// The factor for what the target holds, and whether alpha is written.
pub(super) fn blend(blend: Blend) -> (u32, bool) {
    match blend {
        Blend::Replace => (glow::ZERO, true),
        Blend::Add => (glow::ONE, false),
        Blend::Over => (glow::ONE_MINUS_SRC_ALPHA, true),
        Blend::OverColor => (glow::ONE_MINUS_SRC_ALPHA, false),
    }
}
