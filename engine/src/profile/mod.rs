//! Per-thread event streams for the timeline.
//!
//! Every thread writes to a bounded ring of its own, without locks. A [`Recorder`] sorts what they wrote into frames.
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

mod frame;
mod name;
mod recorder;
mod scope;
mod stream;
#[cfg(test)]
mod tests;
mod trace;

pub use frame::{Dependency, Frame, Kind, Lane, Span};
pub use name::Name;
pub use recorder::Recorder;
pub(crate) use scope::{Job, dependency};
pub use scope::{Scope, counter, frame, gpu_span, lua_scope, now, scope, set_enabled, wait};
pub use trace::write_trace;

#[doc(inline)]
pub use crate::__profile_name as name;
