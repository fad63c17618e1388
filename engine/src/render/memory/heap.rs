//! An array on the device that grows, and is updated in ranges.

use std::marker::PhantomData;

use bytemuck::Pod;

use super::{Arena, Gpu, OwnedBuffer};
use crate::gpu::{BufferCopy, Encoder, Error, Memory, Result, Slice};

pub(crate) struct Heap<T> {
    name: &'static str,
    buffer: OwnedBuffer,
    /// The most bytes that it may hold.
    limit: u64,
    /// The bytes that it must hold by the end of this frame's uploads.
    needed: u64,
    /// What it held before it grew in this frame.
    outgrown: Option<Slice>,
    copies: Vec<BufferCopy>,
    element: PhantomData<T>,
}

impl<T: Pod> Heap<T> {
    /// `storage` tells whether shaders bind it whole, which limits its size.
    pub fn new(device: &Gpu, name: &'static str, storage: bool) -> Result<Self> {
        let buffer = OwnedBuffer::new(device, name, 64 << 10, Memory::Device)?;
        let limit = if storage { device.info().limits.storage_size } else { u64::MAX };
        Ok(Self { name, buffer, limit, needed: 0, outgrown: None, copies: Vec::new(), element: PhantomData })
    }

    pub fn end_frame(&mut self) {
        self.outgrown = None;
        self.copies.clear();
    }

    /// Makes room for `len` elements.
    pub fn reserve(&mut self, len: u32) {
        self.needed = self.needed.max(u64::from(len) * size_of::<T>() as u64);
    }

    /// Writes elements from `first` on. No element may be written twice in a frame.
    pub fn write(&mut self, arena: &mut Arena, first: u32, data: &[T]) -> Result<()> {
        if !data.is_empty() {
            self.reserve(first + data.len() as u32);
            self.copies
                .push(BufferCopy { source: arena.push(data)?, offset: u64::from(first) * size_of::<T>() as u64 });
        }
        Ok(())
    }

    /// Grows the buffer if it must. Call it after the frame's writes, and before [`Heap::slice`].
    pub fn settle(&mut self, device: &Gpu) -> Result<()> {
        if self.needed > self.limit {
            let (name, needed, limit) = (self.name, self.needed >> 20, self.limit >> 20);
            return Err(Error::Limit(format!("the {name} need {needed} MiB, and a storage buffer holds {limit} MiB")));
        }
        if self.needed > self.buffer.whole.size {
            let size = self.needed.max(self.buffer.whole.size * 3 / 2).next_multiple_of(256).min(self.limit);
            let larger = OwnedBuffer::new(device, self.name, size, Memory::Device)?;
            self.outgrown = Some(std::mem::replace(&mut self.buffer, larger).whole);
        }
        Ok(())
    }

    pub fn slice(&self) -> Slice {
        self.buffer.whole
    }

    /// The copies that this frame must make.
    pub fn pending(&self) -> Pending<'_> {
        Pending { target: self.buffer.whole, outgrown: self.outgrown, copies: &self.copies }
    }
}

/// One heap's copies for a frame.
#[derive(Clone, Copy)]
pub(crate) struct Pending<'a> {
    target: Slice,
    outgrown: Option<Slice>,
    copies: &'a [BufferCopy],
}

impl Pending<'_> {
    pub fn is_empty(&self) -> bool {
        self.outgrown.is_none() && self.copies.is_empty()
    }

    /// Moves the old contents into a buffer that has grown. Gives whether there were any.
    pub fn carry_over(&self, encoder: &mut dyn Encoder) -> bool {
        self.outgrown
            .inspect(|&source| encoder.copy_buffer(self.target.buffer, &[BufferCopy { source, offset: 0 }]))
            .is_some()
    }

    pub fn write(&self, encoder: &mut dyn Encoder) {
        encoder.copy_buffer(self.target.buffer, self.copies);
    }
}
