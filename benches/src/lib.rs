//! What the benchmarks and the test of allocations share.

mod counting;
mod play;

pub use counting::Counting;
pub use play::Play;
