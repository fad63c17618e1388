//! Lines that show what a game is thinking.

use glam::Vec3;

/// An unlit line in world space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DebugLine {
    /// One end.
    pub from: Vec3,
    /// The other end.
    pub to: Vec3,
    /// Linear red, green and blue.
    pub color: Vec3,
}

/// A component whose lines are all drawn. Whoever fills it also clears it, usually in every step. It is never saved.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DebugLines(pub Vec<DebugLine>);
