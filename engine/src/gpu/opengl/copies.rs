//! Copies to and from buffers.
//!
//! Each `unsafe` block here is sound because its pointer is an offset into a live buffer, which is bound first.

use glow::{HasContext, PixelUnpackData};

use super::api::Gl;
use super::convert;
use super::list::{Level, Range};
use crate::gpu::Rect;

pub(super) fn copy_buffer(gl: &Gl, source: Range, target: glow::Buffer, offset: i32) {
    // SAFETY: see the module.
    unsafe {
        gl.bind_buffer(glow::COPY_READ_BUFFER, Some(source.buffer));
        gl.bind_buffer(glow::COPY_WRITE_BUFFER, Some(target));
        gl.copy_buffer_sub_data(glow::COPY_READ_BUFFER, glow::COPY_WRITE_BUFFER, source.offset, offset, source.size);
    }
}

pub(super) fn copy_to_image(gl: &Gl, source: Range, target: Level, area: Rect) {
    let (Level { texture, mip, layer, .. }, [x, y, width, height]) = (target, convert::rect(area));
    let (blocks, channels, kind) = convert::format(target.format);
    let (name, bytes, at) = (texture.0.get(), target.format.bytes(area.size) as i32, source.offset as usize);
    let texels = PixelUnpackData::BufferOffset(at as u32);
    // SAFETY: see the module.
    unsafe {
        gl.bind_buffer(glow::PIXEL_UNPACK_BUFFER, Some(source.buffer));
        match (target.format.is_compressed(), target.kind == glow::TEXTURE_2D) {
            (false, true) => gl.texture_sub_image_2d(texture, mip, x, y, width, height, channels, kind, texels),
            (false, false) => {
                gl.texture_sub_image_3d(texture, mip, x, y, layer, width, height, 1, channels, kind, texels)
            }
            (true, true) => (gl.more.compressed_sub_image_2d)(name, mip, x, y, width, height, blocks, bytes, at),
            (true, false) => {
                (gl.more.compressed_sub_image_3d)(name, mip, x, y, layer, width, height, 1, blocks, bytes, at)
            }
        }
    }
}

pub(super) fn copy_from_image(gl: &Gl, source: Level, target: Range) {
    let Level { texture, mip, layer, size: [width, height], .. } = source;
    let ((_, channels, kind), at) = (convert::format(source.format), target.offset as usize);
    // SAFETY: see the module.
    unsafe {
        gl.bind_buffer(glow::PIXEL_PACK_BUFFER, Some(target.buffer));
        (gl.more.get_sub_image)(texture.0.get(), mip, 0, 0, layer, width, height, 1, channels, kind, target.size, at);
    }
}
