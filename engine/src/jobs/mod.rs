//! Named jobs with dependencies on one thread pool.
//!
//! ```
//! use ashlar_engine::jobs::{self, Graph, Pool};
//! use ashlar_engine::profile::name;
//! use std::sync::Mutex;
//!
//! let mut graph = Graph::default();
//! let fill = graph.add(name!("fill"), &[]);
//! graph.add(name!("check"), &[fill]);
//!
//! let numbers = Mutex::new(vec![0; 10_000]);
//! Pool::new(2)?.run(&mut graph, |job| {
//!     let mut numbers = numbers.lock().unwrap();
//!     if job == fill {
//!         jobs::for_each_chunk(&mut numbers, 1024, |_, chunk| chunk.fill(1));
//!     } else {
//!         assert_eq!(numbers.iter().sum::<i32>(), 10_000);
//!     }
//! })?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A thread that waits for a parallel loop runs other jobs meanwhile. So never hold a lock across one if a job that
//! may run at the same time takes that lock, and keep no state per thread.

mod graph;
mod panic;
mod parallel;
mod pool;
mod refill;
#[cfg(test)]
mod tests;

pub use graph::{Graph, JobId};
pub use panic::Panic;
pub use parallel::{fan_out, for_each_chunk, for_each_range};
pub use pool::Pool;
pub(crate) use refill::Refill;
