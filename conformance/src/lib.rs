//! Checks a device and a platform against each promise of their traits. A port calls it from a test program of its own.
//!
//! ```text
//! let report = ashlar_conformance::console(&mut port, Level::Drawing);
//! assert!(report.passed(), "{report}");
//! ```
//!
//! Each expectation follows from a formula or from geometry, and none from what some device once gave.

mod device;
mod platform;
mod report;

use std::sync::LazyLock;

use ashlar_engine::gpu::Shader;

pub use device::{Level, device};
pub use platform::{console, platform, suspension};
pub use report::{Report, Verdict};

/// The shaders that the suite makes pipelines of, for a port that translates its shaders beforehand.
pub fn shaders() -> &'static [Shader] {
    static ALL: LazyLock<Vec<Shader>> = LazyLock::new(|| include!(concat!(env!("OUT_DIR"), "/shaders.rs")));
    &ALL
}
