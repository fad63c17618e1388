//! The component through which a level is seen.

use crate::describe::Describe;

/// Shows the level from this entity, looking along its -Z.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Camera {
    /// Whether distant things look smaller.
    pub projection: Projection,
    /// The vertical field of view of a perspective camera.
    #[describe(min = 0.01, max = 179, unit = "°")]
    pub fov: f32,
    /// The height of what an orthographic camera sees.
    #[describe(min = 0.0001, unit = "m")]
    pub height: f32,
    /// Nothing nearer than this is drawn.
    #[describe(min = 0, unit = "m")]
    pub near: f32,
    /// Nothing further than this is drawn; 0, or anything not beyond `near`, is unlimited.
    #[describe(min = 0, unit = "m")]
    pub far: f32,
    /// The game is seen through the first camera that is active.
    pub active: bool,
}

impl Default for Camera {
    fn default() -> Self {
        Self { projection: Projection::Perspective, fov: 60.0, height: 10.0, near: 0.1, far: 0.0, active: true }
    }
}

/// How a [`Camera`] flattens the world.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Describe)]
#[non_exhaustive]
pub enum Projection {
    /// Distant things look smaller.
    #[default]
    Perspective,
    /// Size does not depend on distance.
    Orthographic,
}
