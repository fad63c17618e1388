//! Importing, storing, showing, animating and shipping content.

mod animation;
mod baked;
mod broken;
mod corpus;
mod export;
mod geometry;
mod gltf;
mod images;
mod materials;
mod models;
mod obj;
mod stage;
mod store;
