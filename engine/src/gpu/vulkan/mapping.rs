//! The CPU's side of an upload or readback buffer.

use std::ops::Range;
use std::ptr::NonNull;

use gpu_allocator::vulkan::Allocation;
use parking_lot::{Condvar, Mutex};
use smallvec::SmallVec;

/// A buffer's memory. Threads may use ranges of it at once; those whose ranges overlap take turns.
pub(super) struct Mapping {
    pub memory: Allocation,
    lent: Mutex<SmallVec<[Range<usize>; 32]>>,
    returned: Condvar,
}

impl Mapping {
    pub fn new(memory: Allocation) -> Self {
        Self { memory, lent: Mutex::default(), returned: Condvar::new() }
    }

    pub fn write(&self, offset: usize, data: &[u8]) {
        // SAFETY: the range is in bounds, and lent to this call alone.
        self.lend(offset, data.len(), |bytes| unsafe { bytes.as_ptr().copy_from(data.as_ptr(), data.len()) });
    }

    pub fn read(&self, offset: usize, len: usize) -> Vec<u8> {
        // SAFETY: the range is in bounds, and lent to this call alone.
        self.lend(offset, len, |bytes| unsafe { NonNull::slice_from_raw_parts(bytes, len).as_ref() }.to_vec())
    }

    /// The allocator gives these buffers coherent memory, so nothing needs flushing.
    fn lend<T>(&self, offset: usize, len: usize, access: impl FnOnce(NonNull<u8>) -> T) -> T {
        let start = self.memory.mapped_ptr().expect("the CPU only touches upload and readback buffers");
        let end = offset.checked_add(len).filter(|&end| end as u64 <= self.memory.size());
        let range = offset..end.expect("the range lies within the buffer");
        let mut lent = self.lent.lock();
        self.returned.wait_while(&mut lent, |lent| lent.iter().any(|it| it.start < range.end && range.start < it.end));
        lent.push(range.clone());
        drop(lent);
        // SAFETY: the offset lies within the mapping.
        let result = access(unsafe { start.cast::<u8>().add(offset) });
        self.lent.lock().retain(|other| *other != range);
        self.returned.notify_all();
        result
    }
}
