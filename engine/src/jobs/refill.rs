//! A list for parallel loops to fill.

use std::ops::Deref;

/// A list that is filled anew again and again. Unlike a vector, it regains a length that it once had without
/// writing to its items, which would be serial work ahead of the parallel loop.
#[derive(Default)]
pub(crate) struct Refill<T> {
    items: Vec<T>,
    len: usize,
}

impl<T: Copy + Default> Refill<T> {
    /// Sets the length. Items that this adds hold any earlier value.
    pub fn resize(&mut self, len: usize) -> &mut [T] {
        if len > self.items.len() {
            self.items.resize(len, T::default());
        }
        self.len = len;
        &mut self.items[..len]
    }

    pub fn push(&mut self, item: T) {
        let last = self.len;
        self.resize(last + 1)[last] = item;
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }
}

impl<T> Deref for Refill<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}
