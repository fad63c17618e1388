//! The engine's ECS with the two modules that it uses, which spares building the rest of the engine again.
#![allow(unused)]

#[path = "../../../../engine/src/ecs/mod.rs"]
pub mod ecs;
#[path = "../../../../engine/src/jobs/mod.rs"]
mod jobs;
#[path = "../../../../engine/src/profile/mod.rs"]
mod profile;
