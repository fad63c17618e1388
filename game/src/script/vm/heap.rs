//! Lua's memory: pooled so that short-lived vectors are cheap, counted for the budget, and numbered so that tables
//! and functions have an order that does not depend on their addresses.

use std::alloc::{self, Layout};
use std::ptr;

/// Every block starts on this boundary, and the eight bytes before it hold its serial number.
const ALIGN: usize = 16;
const SERIAL: usize = size_of::<u64>();
const CLASSES: usize = 17;
const CHUNK: Layout = match Layout::from_size_align(64 << 10, ALIGN) {
    Ok(layout) => layout,
    Err(_) => panic!("the layout is valid"),
};

/// The pool for blocks of `size` bytes, whose stride is that many times [`ALIGN`]. Large blocks have none.
#[inline]
fn class(size: usize) -> Option<usize> {
    (size <= (CLASSES - 1) * ALIGN - SERIAL).then(|| (size + SERIAL).div_ceil(ALIGN))
}

fn large(size: usize) -> Option<Layout> {
    Layout::from_size_align(size.checked_add(ALIGN)?, ALIGN).ok()
}

#[derive(Default)]
pub(super) struct Heap {
    /// For each class, a list linked through the free blocks themselves.
    free: [*mut u8; CLASSES],
    chunks: Vec<*mut u8>,
    serial: u64,
    /// The bytes that Lua has asked for and not given back.
    pub used: usize,
}

impl Heap {
    /// The number of the block: one that was allocated later has a higher one.
    ///
    /// # Safety
    /// `block` is a live block of a heap.
    pub unsafe fn serial(block: *const u8) -> u64 {
        // SAFETY: `allocate` wrote it there.
        unsafe { block.sub(SERIAL).cast::<u64>().read() }
    }

    /// A new block, or null.
    #[inline]
    pub fn allocate(&mut self, size: usize) -> *mut u8 {
        let block = match class(size) {
            Some(class) => self.take(class),
            // SAFETY: the layout is not empty.
            None => match large(size).map(|layout| unsafe { alloc::alloc(layout) }) {
                Some(start) if !start.is_null() => start.wrapping_add(ALIGN),
                _ => ptr::null_mut(),
            },
        };
        if !block.is_null() {
            self.used += size;
            self.serial += 1;
            // SAFETY: both kinds of block own the eight aligned bytes before them.
            unsafe { block.sub(SERIAL).cast::<u64>().write(self.serial) };
        }
        block
    }

    /// # Safety
    /// `block` is a live block of this heap, of `size` bytes.
    #[inline]
    pub unsafe fn release(&mut self, block: *mut u8, size: usize) {
        self.used -= size;
        // SAFETY: the block is ours again. A pooled one has room for a link; a large one was made with this layout.
        unsafe {
            match class(size) {
                Some(class) => self.give(class, block),
                None => alloc::dealloc(block.sub(ALIGN), large(size).unwrap_unchecked()),
            }
        }
    }

    /// Moves a block's content to one of `new` bytes, or returns null and leaves it.
    ///
    /// # Safety
    /// `block` is a live block of this heap, of `old` bytes.
    pub unsafe fn resize(&mut self, block: *mut u8, old: usize, new: usize) -> *mut u8 {
        let moved = self.allocate(new);
        if !moved.is_null() {
            // SAFETY: they are two blocks, and each has at least this many bytes.
            unsafe {
                ptr::copy_nonoverlapping(block, moved, old.min(new));
                self.release(block, old);
            }
        }
        moved
    }

    #[inline]
    fn take(&mut self, class: usize) -> *mut u8 {
        if self.free[class].is_null() {
            self.grow(class);
        }
        let block = self.free[class];
        if !block.is_null() {
            // SAFETY: `give` wrote the link.
            self.free[class] = unsafe { block.cast::<*mut u8>().read() };
        }
        block
    }

    /// # Safety
    /// `block` is an unused block of this class.
    #[inline]
    unsafe fn give(&mut self, class: usize, block: *mut u8) {
        // SAFETY: the smallest block has eight aligned bytes.
        unsafe { block.cast::<*mut u8>().write(self.free[class]) };
        self.free[class] = block;
    }

    #[cold]
    fn grow(&mut self, class: usize) {
        // SAFETY: the layout is not empty.
        let chunk = unsafe { alloc::alloc(CHUNK) };
        if chunk.is_null() {
            return;
        }
        self.chunks.push(chunk);
        let stride = class * ALIGN;
        for index in (0..(CHUNK.size() - ALIGN) / stride).rev() {
            // SAFETY: the block and its serial number lie inside the chunk and overlap no other.
            unsafe { self.give(class, chunk.add(ALIGN + index * stride)) };
        }
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        for chunk in self.chunks.drain(..) {
            // SAFETY: `grow` allocated it with this layout.
            unsafe { alloc::dealloc(chunk, CHUNK) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_of_every_size_keep_their_content_and_their_order() {
        let mut heap = Heap::default();
        let sizes = (1..600).cycle().take(5000);
        let blocks: Vec<_> = sizes.map(|size| (heap.allocate(size), size)).collect();
        // SAFETY: each block is used within its size, and released once.
        unsafe {
            blocks.iter().for_each(|&(block, size)| block.write_bytes(size as u8, size));
            assert!(blocks.is_sorted_by_key(|(block, _)| Heap::serial(*block)));
            for (block, size) in blocks {
                assert_eq!(block.addr() % ALIGN, 0);
                let grown = heap.resize(block, size, size * 2);
                assert!(std::slice::from_raw_parts(grown, size).iter().all(|byte| *byte == size as u8));
                heap.release(grown, size * 2);
            }
        }
        assert_eq!(heap.used, 0);
        assert!(heap.allocate(usize::MAX - 8).is_null());
    }
}
