//! Buffers and textures. The context's thread makes them, and the tables here let any job name them.

use std::ptr::NonNull;

use glow::HasContext;
use parking_lot::{Mutex, RwLock};
use slotmap::{DefaultKey, Key, KeyData, SlotMap};

use super::api::Gl;
use super::convert;
use super::list::{Level, Range};
use super::thread::Thread;
use crate::gpu::{Buffer, BufferDesc, Error, Image, ImageDesc, Memory, Result, Shape, Slice, Usage, View};

/// A uniform block's size is a multiple of this, and the range that is bound must cover it.
const BLOCK_STEP: u64 = 16;

pub(super) fn key(handle: u64) -> DefaultKey {
    KeyData::from_ffi(handle).into()
}

/// Where the CPU sees a buffer, until that is deleted.
struct Mapping(NonNull<u8>);

// SAFETY: a persistent mapping is memory like any other, for every thread.
unsafe impl Send for Mapping {}

struct BufferEntry {
    raw: glow::Buffer,
    size: i32,
    mapping: Mutex<Option<Mapping>>,
}

#[derive(Default)]
pub(super) struct Resources {
    buffers: RwLock<SlotMap<DefaultKey, BufferEntry>>,
    images: RwLock<SlotMap<DefaultKey, (glow::Texture, ImageDesc)>>,
    usage: Mutex<Usage>,
}

fn make_buffer(gl: &Gl, name: &str, size: i32, memory: Memory) -> Result<BufferEntry> {
    let lasting = glow::MAP_PERSISTENT_BIT | glow::MAP_COHERENT_BIT;
    let (access, place) = match memory {
        Memory::Device => (0, 0),
        Memory::Upload => (glow::MAP_WRITE_BIT | lasting, 0),
        Memory::Readback => (glow::MAP_READ_BIT | lasting, glow::CLIENT_STORAGE_BIT),
    };
    // SAFETY: the buffer is new, and no pointer is passed.
    unsafe {
        let (raw, mut mapping) = (gl.create_named_buffer().map_err(|cause| gl.refusal(name, cause))?, None);
        gl.allocating(name, || {
            gl.named_buffer_storage(raw, size, None, access | place);
            if access != 0 {
                gl.bind_buffer(glow::COPY_WRITE_BUFFER, Some(raw));
                mapping = NonNull::new(gl.map_buffer_range(glow::COPY_WRITE_BUFFER, 0, size, access)).map(Mapping);
            }
        })
        .and_then(|()| if access != 0 && mapping.is_none() { Err(Error::OutOfMemory(name.into())) } else { Ok(()) })
        .inspect_err(|_| gl.delete_buffer(raw))?;
        gl.label(glow::BUFFER, raw.0, name);
        Ok(BufferEntry { raw, size, mapping: Mutex::new(mapping) })
    }
}

fn make_texture(gl: &Gl, name: &str, desc: &ImageDesc) -> Result<glow::Texture> {
    let ([width, height], mips, (format, ..)) =
        (desc.size.map(|side| side as i32), desc.mips as i32, convert::format(desc.format));
    // SAFETY: the texture is new, and no pointer is passed.
    unsafe {
        let raw =
            gl.create_named_texture(convert::texture_kind(desc.shape)).map_err(|cause| gl.refusal(name, cause))?;
        gl.allocating(name, || match desc.shape {
            Shape::Flat | Shape::Cube => gl.texture_storage_2d(raw, mips, format, width, height),
            layered => gl.texture_storage_3d(raw, mips, format, width, height, layered.layers() as i32),
        })
        .inspect_err(|_| gl.delete_texture(raw))?;
        gl.label(glow::TEXTURE, raw.0, name);
        Ok(raw)
    }
}

impl Resources {
    pub fn usage(&self) -> Usage {
        *self.usage.lock()
    }

    /// OpenGL does not tell what an image takes, so this counts its texels.
    fn count(&self, desc: &ImageDesc, change: fn(u64, u64) -> u64) {
        let layer: u64 = (0..desc.mips).map(|mip| desc.format.bytes(desc.mip_size(mip))).sum();
        let usage = &mut *self.usage.lock();
        let total = if desc.target { &mut usage.target_bytes } else { &mut usage.texture_bytes };
        *total = change(*total, layer * u64::from(desc.shape.layers()));
    }

    pub fn create_buffer(&self, thread: &Thread, desc: &BufferDesc) -> Result<Buffer> {
        let (name, memory) = (desc.name.to_owned(), desc.memory);
        let Some(size) = desc.size.checked_next_multiple_of(BLOCK_STEP).and_then(|size| i32::try_from(size).ok())
        else {
            return Err(Error::Limit(format!("{name} has {} bytes, and a buffer holds less than 2 GiB", desc.size)));
        };
        let entry = thread.call(move |gl| make_buffer(gl, &name, size, memory))?;
        self.usage.lock().buffer_bytes += size as u64;
        Ok(Buffer(self.buffers.write().insert(entry).data().as_ffi()))
    }

    pub fn create_image(&self, thread: &Thread, name: &str, &desc: &ImageDesc) -> Result<Image> {
        let name = name.to_owned();
        let raw = thread.call(move |gl| make_texture(gl, &name, &desc))?;
        self.count(&desc, u64::wrapping_add);
        Ok(Image(self.images.write().insert((raw, desc)).data().as_ffi()))
    }

    /// Destroys a buffer that no frame in flight uses.
    pub fn destroy_buffer(&self, thread: &Thread, buffer: Buffer) {
        let Some(BufferEntry { raw, size, .. }) = self.buffers.write().remove(key(buffer.0)) else { return };
        self.usage.lock().buffer_bytes -= size as u64;
        // SAFETY: its mapping has left the table, and so is lent to nobody.
        thread.later(move |gl, _| unsafe { gl.delete_buffer(raw) });
    }

    /// Destroys an image that no frame in flight uses.
    pub fn destroy_image(&self, thread: &Thread, image: Image) {
        let Some((raw, desc)) = self.images.write().remove(key(image.0)) else { return };
        self.count(&desc, u64::wrapping_sub);
        thread.later(move |gl, replayer| replayer.delete_texture(gl, raw));
    }

    pub fn write(&self, buffer: Buffer, offset: u64, data: &[u8]) {
        let target = Slice { buffer, offset, size: data.len() as u64 };
        // SAFETY: that many bytes are mapped there, and lent to this call alone.
        self.lend(target, |start| unsafe { start.copy_from(data.as_ptr(), data.len()) });
    }

    pub fn read(&self, source: Slice) -> Vec<u8> {
        // SAFETY: that many bytes are mapped there, and lent to this call alone.
        self.lend(source, |start| unsafe { std::slice::from_raw_parts(start, source.size as usize) }.to_vec())
    }

    /// Lends a part of an upload or readback buffer. Frames in flight may be using the rest.
    fn lend<T>(&self, part: Slice, access: impl FnOnce(*mut u8) -> T) -> T {
        let buffers = self.buffers.read();
        let entry = &buffers[key(part.buffer.0)];
        let mapping = entry.mapping.lock();
        let Mapping(start) = mapping.as_ref().expect("the CPU only touches upload and readback buffers");
        assert!(part.offset.saturating_add(part.size) <= entry.size as u64, "the range lies within the buffer");
        access(start.as_ptr().wrapping_add(part.offset as usize))
    }

    pub fn range(&self, slice: Slice) -> Range {
        Range {
            buffer: self.buffers.read()[key(slice.buffer.0)].raw,
            offset: slice.offset as i32,
            size: slice.size as i32,
        }
    }

    /// A range that covers the padding at the end of a uniform block too.
    pub fn uniform_range(&self, slice: Slice) -> Range {
        let entry = &self.buffers.read()[key(slice.buffer.0)];
        let (offset, size) = (slice.offset as i32, slice.size.next_multiple_of(BLOCK_STEP) as i32);
        Range { buffer: entry.raw, offset, size: size.min(entry.size - offset) }
    }

    pub fn level(&self, View { image, mip, layer }: View) -> Level {
        let (texture, desc) = self.images.read()[key(image.0)];
        let (kind, size) = (convert::texture_kind(desc.shape), desc.mip_size(mip).map(|side| side as i32));
        Level { texture, kind, format: desc.format, size, mip: mip as i32, layer: layer as i32 }
    }
}
