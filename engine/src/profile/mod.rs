//! Per-thread event streams for the timeline.
//!
//! Every thread writes to a bounded ring of its own, without locks. A [`Recorder`] sorts what they wrote into frames,
//! a [`Capture`] saves and summarises those, and an [`Analysis`] schedules one of them again.
//!
//! ```
//! use ashlar_engine::profile::{self, Recorder};
//!
//! let mut recorder = Recorder::default();
//! {
//!     let _scope = profile::scope(profile::name!("plan routes"));
//! }
//! recorder.end_frame();
//! assert_eq!(recorder.frames()[0].spans[0].name.as_str(), "plan routes");
//! ```

mod analysis;
mod capture;
mod clock;
mod frame;
mod name;
mod passes;
mod recorder;
mod scope;
mod stream;
#[cfg(test)]
mod tests;
mod trace;
pub(crate) mod units;

pub use analysis::Analysis;
#[cfg(test)]
pub(crate) use analysis::made_up;
pub(crate) use analysis::{Bound, Row, Table, Verdict};
pub use capture::Capture;
pub use clock::now;
pub use frame::{Dependency, Frame, Kind, Lane, Span};
pub use name::Name;
pub(crate) use passes::{Pass, PassCost, PassImage, pass, passes_are_watched, watch_passes};
pub use recorder::Recorder;
pub(crate) use scope::{Fork, Job, dependency};
pub use scope::{Scope, counter, frame, gpu_span, is_enabled, lua_scope, scope, set_enabled, wait};
pub use trace::TraceError;

#[doc(inline)]
pub use crate::__profile_name as name;
