//! Steps a world: its systems become jobs, which run beside the drawing of the previous frame.
//!
//! ```
//! use std::sync::Arc;
//!
//! use ashlar_engine::app::{App, Stage, System};
//! use ashlar_engine::ecs::{Access, World};
//! use ashlar_engine::glam::Vec3;
//! use ashlar_engine::jobs::Pool;
//! use ashlar_engine::scene::{GlobalTransform, Transform};
//!
//! struct Velocity(Vec3);
//!
//! let mut app = App::new(Arc::new(Pool::new(2)?), World::new());
//! let access = Access::default().read::<Velocity>().write::<Transform>();
//! app.add_system(Stage::Physics, System::new("drift", access, |view, step| {
//!     for (transform, velocity) in view.query_mut::<(&mut Transform, &Velocity)>() {
//!         transform.position += velocity.0 * step.delta();
//!     }
//! }));
//!
//! let balloon = app.world_mut().spawn((Transform::IDENTITY, Velocity(Vec3::Y)));
//! app.simulate(60)?;
//! let height = app.world().get::<GlobalTransform>(balloon).unwrap().position().y;
//! assert!((height - 1.0).abs() < 1e-4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod frame;
mod presenter;
mod schedule;
mod step;
mod system;
#[cfg(test)]
mod tests;

pub use frame::App;
pub use presenter::{Error, Presenter};
pub use step::{Pace, Pacer, STEPS_PER_SECOND, Step};
pub use system::{Stage, System};
