//! Device memory with an owner: images, per-frame uploads, and buffers that grow.

mod arena;
mod heap;
mod owned;

pub(crate) use arena::Arena;
pub(crate) use heap::{Heap, Pending};
pub(crate) use owned::{Gpu, OwnedBuffer, OwnedImage};
