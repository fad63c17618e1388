//! Ashlar: a Vulkan-native, multithreaded 3D game engine.

// Lets the derive macro name this crate the same way inside and outside it.
extern crate self as ashlar_engine;

pub mod animation;
pub mod app;
pub mod asset;
pub mod audio;
pub mod describe;
pub mod ecs;
mod fill;
pub mod gpu;
pub mod hud;
pub mod jobs;
pub mod navigation;
pub mod overlay;
pub mod particles;
pub mod physics;
pub mod platform;
pub mod profile;
pub mod render;
pub mod scene;
mod text;

pub use glam;
