//! The platform with no window, no input and a clock that never varies.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::{Event, Platform, Storage, folders, process};
use crate::gpu;

/// Runs without a display server. Every frame is exactly one step long, and the random seed is 0.
pub struct Headless {
    size: [u32; 2],
    storage: Arc<dyn Storage>,
}

impl Headless {
    /// A platform that draws pictures of `size` pixels and keeps saves in `storage`.
    pub fn new(size: [u32; 2], storage: Arc<dyn Storage>) -> Self {
        Self { size, storage }
    }
}

impl Platform for Headless {
    fn open_device(&mut self, options: gpu::Options) -> gpu::Result<Arc<dyn gpu::Device>> {
        gpu::open(&options)
    }

    fn poll(&mut self, _events: &mut Vec<Event>) {}

    fn size(&self) -> [u32; 2] {
        self.size
    }

    fn has_display(&self) -> bool {
        false
    }

    fn frame_time(&mut self) -> Option<Duration> {
        None
    }

    fn storage(&self) -> Arc<dyn Storage> {
        self.storage.clone()
    }

    fn workers(&self) -> NonZeroUsize {
        process::cores()
    }

    fn seed(&mut self) -> u64 {
        0
    }

    fn cache_folder(&self) -> Option<PathBuf> {
        folders::cache()
    }

    fn print(&mut self, line: &str) {
        process::print(line);
    }
}
