//! Memory for data that the device reads during one frame.

use bytemuck::Pod;

use super::{Gpu, OwnedBuffer};
use crate::gpu::{FRAMES_IN_FLIGHT, Memory, Result, Slice};
use crate::jobs;

const SMALLEST: u64 = 16 << 10;
/// Doubling stops here, so that loading a large level does not take twice its size, unless frames in a row need more.
const LARGEST: u64 = 32 << 20;
/// How many bytes are worth handing to another thread, to be copied.
const BATCH: usize = 192 << 10;
/// A buffer that has been mostly empty for this many of its frames is given back.
const PATIENCE: u32 = 60;

#[derive(Default)]
struct Slot {
    buffer: Option<OwnedBuffer>,
    used: u64,
    idle_frames: u32,
}

/// Belongs to one job, so it needs no lock. Each frame in flight has its own buffer.
pub(crate) struct Arena {
    slots: [Slot; FRAMES_IN_FLIGHT],
    current: usize,
    written: u64,
    /// The bytes set aside in this frame and in the one before, with their padding.
    reserved: [u64; 2],
    alignment: u64,
    device: Gpu,
}

impl Arena {
    pub fn new(device: &Gpu) -> Self {
        let alignment = device.info().limits.binding_alignment.max(16);
        Self { slots: Default::default(), current: 0, written: 0, reserved: [0; 2], alignment, device: device.clone() }
    }

    /// Moves on to the next buffer. Call it at most once a frame, and write only once the device has begun that frame.
    pub fn begin_frame(&mut self) {
        self.current = (self.current + 1) % FRAMES_IN_FLIGHT;
        (self.written, self.reserved) = (0, [0, self.reserved[0]]);
        let slot = &mut self.slots[self.current];
        let size = slot.buffer.as_ref().map_or(0, |buffer| buffer.whole.size);
        slot.idle_frames = if size > SMALLEST && slot.used < size / 8 { slot.idle_frames + 1 } else { 0 };
        slot.used = 0;
        if slot.idle_frames > PATIENCE {
            slot.buffer = None;
        }
    }

    /// The bytes written in this frame.
    pub fn written(&self) -> u64 {
        self.written
    }

    /// Copies `data` to the device. The slice has exactly its size.
    pub fn push<T: Pod>(&mut self, data: &[T]) -> Result<Slice> {
        self.push_padded(bytemuck::cast_slice(data), size_of_val(data) as u64)
    }

    /// Copies an array for a storage block. Its size is rounded up, so that it is never empty and so that the
    /// descriptor set that names it is found again when the length changes a little.
    pub fn push_block<T: Pod>(&mut self, data: &[T]) -> Result<Slice> {
        self.push_padded(bytemuck::cast_slice(data), (size_of_val(data) as u64).next_power_of_two().max(1024))
    }

    fn push_padded(&mut self, bytes: &[u8], size: u64) -> Result<Slice> {
        let slice = self.reserve(size)?;
        self.written -= size - bytes.len() as u64;
        jobs::for_each_range(bytes.len(), BATCH, |range| {
            self.device.write(slice.buffer, slice.offset + range.start as u64, &bytes[range]);
        });
        Ok(slice)
    }

    /// The device to fill a reserved slice through.
    pub fn device(&self) -> &Gpu {
        &self.device
    }

    /// Sets aside bytes, which count as written, for the caller to fill.
    pub fn reserve(&mut self, size: u64) -> Result<Slice> {
        let slot = &mut self.slots[self.current];
        let whole = match &slot.buffer {
            Some(buffer) if slot.used + size <= buffer.whole.size => buffer.whole,
            full => {
                let largest = LARGEST.max(self.reserved[1] + self.reserved[1] / 4);
                let grown = full.as_ref().map_or(SMALLEST, |buffer| (2 * buffer.whole.size).min(largest));
                let buffer = OwnedBuffer::new(&self.device, "upload arena", grown.max(size), Memory::Upload)?;
                slot.used = 0;
                // The full buffer drops here, and the device keeps it until this frame is over.
                slot.buffer.insert(buffer).whole
            }
        };
        let slice = Slice { offset: slot.used, size, ..whole };
        slot.used = (slot.used + size).next_multiple_of(self.alignment);
        self.written += size;
        self.reserved[0] += size.next_multiple_of(self.alignment);
        Ok(slice)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::{self, Backend};

    fn arena() -> Arena {
        Arena::new(&gpu::open(&gpu::Options { backend: Some(Backend::Null), ..Default::default() }).unwrap())
    }

    #[test]
    fn slices_start_where_a_strict_device_can_bind_them() {
        let mut arena = arena();
        assert_eq!(arena.device.info().limits.binding_alignment, 256);
        assert_eq!([4, 256, 257, 1].map(|len| arena.push(&vec![0u8; len]).unwrap().offset), [0, 256, 512, 1024]);
    }

    #[test]
    fn frames_of_any_size_settle_in_one_buffer() {
        let mut arena = arena();
        let frames: Vec<_> = (0..10)
            .map(|_| {
                arena.begin_frame();
                [LARGEST, 64, 2 * LARGEST].map(|size| arena.reserve(size).unwrap().buffer)
            })
            .collect();
        assert_eq!(frames[9], [frames[7][0]; 3]);
    }
}
