//! The interface's values in Vulkan's terms.

use ash::vk;

use crate::gpu::{Access, Blend, Compare, Cull, Error, Format, Shape, Topology, VertexFormat, Wrap};

/// Turns an error code into an error that says what was being done.
pub(super) fn failed(doing: &str) -> impl Fn(vk::Result) -> Error + '_ {
    move |code| match code {
        vk::Result::ERROR_DEVICE_LOST => Error::Lost,
        vk::Result::ERROR_OUT_OF_DEVICE_MEMORY | vk::Result::ERROR_OUT_OF_HOST_MEMORY => {
            Error::OutOfMemory(doing.into())
        }
        code => Error::Failed(format!("{doing}: {code:?}")),
    }
}

pub(super) fn format(format: Format) -> vk::Format {
    match format {
        Format::R8 => vk::Format::R8_UNORM,
        Format::Rgba8 => vk::Format::R8G8B8A8_UNORM,
        Format::Rgba8Srgb => vk::Format::R8G8B8A8_SRGB,
        Format::Bgra8 => vk::Format::B8G8R8A8_UNORM,
        Format::Bgra8Srgb => vk::Format::B8G8R8A8_SRGB,
        Format::Rgb10A2 => vk::Format::A2B10G10R10_UNORM_PACK32,
        Format::Rg16F => vk::Format::R16G16_SFLOAT,
        Format::Rgba16F => vk::Format::R16G16B16A16_SFLOAT,
        Format::R32F => vk::Format::R32_SFLOAT,
        Format::Depth32F => vk::Format::D32_SFLOAT,
        Format::Bc7 => vk::Format::BC7_UNORM_BLOCK,
        Format::Bc7Srgb => vk::Format::BC7_SRGB_BLOCK,
        Format::Bc6h => vk::Format::BC6H_UFLOAT_BLOCK,
    }
}

pub(super) fn aspect(format: Format) -> vk::ImageAspectFlags {
    if format == Format::Depth32F { vk::ImageAspectFlags::DEPTH } else { vk::ImageAspectFlags::COLOR }
}

pub(super) fn extent([width, height]: [u32; 2]) -> vk::Extent2D {
    vk::Extent2D { width, height }
}

pub(super) fn view_type(shape: Shape) -> vk::ImageViewType {
    match shape {
        Shape::Flat => vk::ImageViewType::TYPE_2D,
        Shape::Array(_) => vk::ImageViewType::TYPE_2D_ARRAY,
        Shape::Cube => vk::ImageViewType::CUBE,
        Shape::CubeArray(_) => vk::ImageViewType::CUBE_ARRAY,
    }
}

pub(super) fn layout(access: Access, format: Format) -> vk::ImageLayout {
    match access {
        Access::None => vk::ImageLayout::UNDEFINED,
        Access::ColorTarget => vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL,
        Access::DepthTarget => vk::ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
        Access::Read if format == Format::Depth32F => vk::ImageLayout::DEPTH_STENCIL_READ_ONLY_OPTIMAL,
        Access::Read => vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL,
        Access::Compute | Access::Host => vk::ImageLayout::GENERAL,
        Access::CopySource => vk::ImageLayout::TRANSFER_SRC_OPTIMAL,
        Access::CopyTarget => vk::ImageLayout::TRANSFER_DST_OPTIMAL,
        Access::Present => vk::ImageLayout::PRESENT_SRC_KHR,
    }
}

/// The stages and accesses of a use of an image of this format, or of buffers.
pub(super) fn scope(access: Access, format: Option<Format>) -> (vk::PipelineStageFlags2, vk::AccessFlags2) {
    use vk::{AccessFlags2 as A, PipelineStageFlags2 as S};
    let shaders = S::PRE_RASTERIZATION_SHADERS | S::FRAGMENT_SHADER | S::COMPUTE_SHADER;
    let tests = S::EARLY_FRAGMENT_TESTS | S::LATE_FRAGMENT_TESTS;
    match (access, format) {
        (Access::None, _) => (S::NONE, A::NONE),
        (Access::ColorTarget, _) => (S::COLOR_ATTACHMENT_OUTPUT, A::COLOR_ATTACHMENT_READ | A::COLOR_ATTACHMENT_WRITE),
        (Access::DepthTarget, _) => (tests, A::DEPTH_STENCIL_ATTACHMENT_READ | A::DEPTH_STENCIL_ATTACHMENT_WRITE),
        (Access::Read, Some(Format::Depth32F)) => (shaders | tests, A::SHADER_READ | A::DEPTH_STENCIL_ATTACHMENT_READ),
        (Access::Read, Some(_)) => (shaders, A::SHADER_READ),
        (Access::Read, None) => (
            shaders | S::VERTEX_INPUT | S::DRAW_INDIRECT,
            A::SHADER_READ | A::UNIFORM_READ | A::VERTEX_ATTRIBUTE_READ | A::INDEX_READ | A::INDIRECT_COMMAND_READ,
        ),
        (Access::Compute, _) => (S::COMPUTE_SHADER, A::SHADER_READ | A::SHADER_WRITE),
        (Access::CopySource, _) => (S::ALL_TRANSFER, A::TRANSFER_READ),
        (Access::CopyTarget, _) => (S::ALL_TRANSFER, A::TRANSFER_READ | A::TRANSFER_WRITE),
        (Access::Host, _) => (S::HOST, A::HOST_READ),
        // The stage at which a frame waits for its acquired image, so that the layout change follows the wait.
        (Access::Present, _) => (S::COLOR_ATTACHMENT_OUTPUT, A::NONE),
    }
}

pub(super) fn wrap(wrap: Wrap) -> vk::SamplerAddressMode {
    match wrap {
        Wrap::Repeat => vk::SamplerAddressMode::REPEAT,
        Wrap::Mirror => vk::SamplerAddressMode::MIRRORED_REPEAT,
        Wrap::Clamp => vk::SamplerAddressMode::CLAMP_TO_EDGE,
    }
}

pub(super) fn vertex_format(format: VertexFormat) -> vk::Format {
    match format {
        VertexFormat::Float2 => vk::Format::R32G32_SFLOAT,
        VertexFormat::Float3 => vk::Format::R32G32B32_SFLOAT,
        VertexFormat::Float4 => vk::Format::R32G32B32A32_SFLOAT,
        VertexFormat::Uint => vk::Format::R32_UINT,
        VertexFormat::Uint2 => vk::Format::R32G32_UINT,
        VertexFormat::Unorm8x4 => vk::Format::R8G8B8A8_UNORM,
        VertexFormat::Unorm16x4 => vk::Format::R16G16B16A16_UNORM,
        VertexFormat::Snorm16x4 => vk::Format::R16G16B16A16_SNORM,
    }
}

pub(super) fn topology(topology: Topology) -> vk::PrimitiveTopology {
    match topology {
        Topology::Triangles => vk::PrimitiveTopology::TRIANGLE_LIST,
        Topology::Lines => vk::PrimitiveTopology::LINE_LIST,
        Topology::Patches => vk::PrimitiveTopology::PATCH_LIST,
        Topology::Points => vk::PrimitiveTopology::POINT_LIST,
    }
}

pub(super) fn compare(compare: Compare) -> vk::CompareOp {
    match compare {
        Compare::Always => vk::CompareOp::ALWAYS,
        Compare::GreaterOrEqual => vk::CompareOp::GREATER_OR_EQUAL,
        Compare::Less => vk::CompareOp::LESS,
    }
}

pub(super) fn cull(cull: Cull) -> vk::CullModeFlags {
    match cull {
        Cull::None => vk::CullModeFlags::NONE,
        Cull::Back => vk::CullModeFlags::BACK,
        Cull::Front => vk::CullModeFlags::FRONT,
    }
}

pub(super) fn blend(blend: Blend) -> vk::PipelineColorBlendAttachmentState {
    use vk::{BlendFactor as Factor, ColorComponentFlags as Channels};
    let color = Channels::R | Channels::G | Channels::B;
    let (behind, channels) = match blend {
        Blend::Replace => (Factor::ZERO, Channels::RGBA),
        Blend::Add => (Factor::ONE, color),
        Blend::Over => (Factor::ONE_MINUS_SRC_ALPHA, Channels::RGBA),
        Blend::OverColor => (Factor::ONE_MINUS_SRC_ALPHA, color),
    };
    vk::PipelineColorBlendAttachmentState::default()
        .blend_enable(blend != Blend::Replace)
        .src_color_blend_factor(Factor::ONE)
        .dst_color_blend_factor(behind)
        .src_alpha_blend_factor(Factor::ONE)
        .dst_alpha_blend_factor(behind)
        .color_write_mask(channels)
}
