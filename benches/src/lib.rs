//! What the benchmarks and the tests of memory share.

mod counting;
mod play;
mod soak;

pub use counting::Counting;
pub use play::Play;
pub use soak::soak;
