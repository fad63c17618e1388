//! The components for finding a way through a level.

use glam::Vec3;

use crate::describe::Describe;

/// Walks to a destination, around walls and other agents. The entity's origin is at its feet.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Agent {
    /// Where it is going, in the world. This is cleared when it gets there, or as near as it can.
    #[describe(min = -100_000, max = 100_000, unit = "m")]
    pub destination: Option<Vec3>,
    /// How fast it walks.
    #[describe(min = 0, max = 100, unit = "m/s")]
    pub speed: f32,
    /// How quickly it starts, stops and changes course.
    #[describe(min = 0.1, max = 10_000, unit = "m/s²")]
    pub acceleration: f32,
    /// How fast it turns its -Z to where it is going; 0 leaves its rotation alone.
    #[describe(min = 0, max = 100_000, unit = "°/s")]
    pub turn_speed: f32,
    /// How far it keeps other agents from its middle; 0 passes through them.
    #[describe(min = 0, max = 100, unit = "m")]
    pub radius: f32,
    /// It stops this far from its destination.
    #[describe(min = 0, max = 100_000, unit = "m")]
    pub stop_distance: f32,
    /// How it moved in the last step.
    #[describe(skip)]
    pub velocity: Vec3,
}

impl Default for Agent {
    fn default() -> Self {
        Self {
            destination: None,
            speed: 3.5,
            acceleration: 20.0,
            turn_speed: 540.0,
            radius: 0.4,
            stop_distance: 0.1,
            velocity: Vec3::ZERO,
        }
    }
}

/// The level's settings for its navigation mesh, which is baked from the static colliders. Put it on any one entity.
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Navigation {
    /// How far paths keep from walls and drops.
    #[describe(min = 0, max = 100, unit = "m")]
    pub agent_radius: f32,
    /// The headroom that a path needs.
    #[describe(min = 0.1, max = 200, unit = "m")]
    pub agent_height: f32,
    /// The highest step on a path.
    #[describe(min = 0, max = 100, unit = "m")]
    pub step_height: f32,
    /// The steepest ground on a path.
    #[describe(min = 0, max = 85, unit = "°")]
    pub max_slope: f32,
    /// The finest detail that the bake sees. Half the size takes four times as long.
    #[describe(min = 0.02, max = 100, unit = "m")]
    pub cell_size: f32,
    /// Only a box of this size around this entity is baked. Without one, the whole level is.
    #[describe(min = 0, max = 100_000, unit = "m")]
    pub size: Option<Vec3>,
    /// The layers of colliders that are left out.
    pub ignores: Vec<String>,
    /// Draws the mesh and the agents' paths while the game runs.
    pub show: bool,
}

impl Default for Navigation {
    fn default() -> Self {
        Self {
            agent_radius: 0.4,
            agent_height: 1.8,
            step_height: 0.35,
            max_slope: 45.0,
            cell_size: 0.2,
            size: None,
            ignores: Vec::new(),
            show: false,
        }
    }
}
