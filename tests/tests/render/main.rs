//! Draws small scenes with validation on, and holds the pixels against facts worked out apart from the renderer.

mod decals;
mod demo;
mod environment;
mod geometry;
mod lights;
mod materials;
#[cfg(target_os = "linux")]
mod opengl;
mod particles;
mod post;
mod shadows;
mod studio;
mod terrain;
mod text;
mod upkeep;
