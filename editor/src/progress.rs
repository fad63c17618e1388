//! How far long work on another thread has come.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// A share from 0 to 1. Clones are one and the same.
#[derive(Clone, Default)]
pub struct Progress(Arc<AtomicU32>);

impl Progress {
    pub fn set(&self, share: f32) {
        self.0.store(share.to_bits(), Ordering::Relaxed);
    }

    pub fn get(&self) -> f32 {
        f32::from_bits(self.0.load(Ordering::Relaxed))
    }
}

pub fn share(done: usize, total: usize) -> f32 {
    done as f32 / total.max(1) as f32
}
