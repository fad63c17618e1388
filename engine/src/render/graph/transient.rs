//! The pool of images that transient images are drawn from.

use std::sync::Arc;

use crate::gpu::{ImageDesc, Result};
use crate::render::memory::{Gpu, OwnedImage};

/// An image that goes unused for this many frames is destroyed.
const PATIENCE: u32 = 3;

struct Entry {
    /// Whoever else holds it keeps it out of use.
    image: Arc<OwnedImage>,
    /// The first pass of this frame that may take it.
    free_from: usize,
    idle_frames: u32,
}

pub(crate) struct Transients {
    entries: Vec<Entry>,
    device: Gpu,
}

impl Transients {
    pub fn new(device: &Gpu) -> Self {
        Self { entries: Vec::new(), device: device.clone() }
    }

    /// Frees the images for a new frame.
    pub fn begin_frame(&mut self) {
        self.entries.retain_mut(|entry| {
            (entry.free_from, entry.idle_frames) =
                if Arc::strong_count(&entry.image) > 1 { (usize::MAX, 0) } else { (0, entry.idle_frames + 1) };
            entry.idle_frames <= PATIENCE
        });
    }

    /// Lets go of every image.
    pub fn clear(&mut self) {
        self.entries.clear();
    }

    /// Takes an image for the passes from `first` to `last`, and gives its place in the pool.
    pub(super) fn take(&mut self, name: &str, desc: ImageDesc, first: usize, last: usize) -> Result<usize> {
        let free = self.entries.iter().position(|entry| entry.image.desc == desc && entry.free_from <= first);
        if free.is_none() {
            self.entries.push(Entry {
                image: OwnedImage::new(&self.device, name, desc)?.into(),
                free_from: 0,
                idle_frames: 0,
            });
        }
        let index = free.unwrap_or(self.entries.len() - 1);
        (self.entries[index].free_from, self.entries[index].idle_frames) = (last.saturating_add(1), 0);
        Ok(index)
    }

    pub(super) fn get(&self, index: usize) -> &Arc<OwnedImage> {
        &self.entries[index].image
    }
}
