//! Lights, in the units of glTF's KHR_lights_punctual.

use glam::Vec3;

use crate::describe::Describe;

/// A light as far away as the sun, shining along the entity's -Z.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct DirectionalLight {
    /// The colour of the light.
    #[describe(color)]
    pub color: Vec3,
    /// The illuminance of a surface that faces it.
    #[describe(min = 0, unit = "lx")]
    pub intensity: f32,
    /// Whether it casts shadows.
    pub shadows: bool,
    /// How wide the edges of its shadows are; 1 is the usual filter.
    #[describe(min = 0, max = 8)]
    pub softness: f32,
    /// How far from the camera its shadows reach. The nearer, the sharper they are.
    #[describe(min = 0.1, unit = "m")]
    pub shadow_distance: f32,
}

impl Default for DirectionalLight {
    fn default() -> Self {
        Self { color: Vec3::ONE, intensity: 3.0, shadows: true, softness: 1.0, shadow_distance: 100.0 }
    }
}

/// A light that shines in all directions from the entity.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct PointLight {
    /// The colour of the light.
    #[describe(color)]
    pub color: Vec3,
    /// Its luminous intensity.
    #[describe(min = 0, unit = "cd")]
    pub intensity: f32,
    /// The distance at which it has faded to nothing; 0 is unlimited.
    #[describe(min = 0, unit = "m")]
    pub range: f32,
    /// Whether it casts shadows.
    pub shadows: bool,
    /// How wide the edges of its shadows are; 1 is the usual filter.
    #[describe(min = 0, max = 8)]
    pub softness: f32,
}

impl Default for PointLight {
    fn default() -> Self {
        Self { color: Vec3::ONE, intensity: 20.0, range: 0.0, shadows: false, softness: 1.0 }
    }
}

/// A cone of light along the entity's -Z.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct SpotLight {
    /// The colour of the light.
    #[describe(color)]
    pub color: Vec3,
    /// Its luminous intensity inside the inner angle.
    #[describe(min = 0, unit = "cd")]
    pub intensity: f32,
    /// The distance at which it has faded to nothing; 0 is unlimited.
    #[describe(min = 0, unit = "m")]
    pub range: f32,
    /// The angle from the axis at which it starts to fade.
    #[describe(min = 0, max = 90, unit = "°")]
    pub inner_angle: f32,
    /// The angle from the axis at which it has faded to nothing.
    #[describe(min = 0, max = 90, unit = "°")]
    pub outer_angle: f32,
    /// Whether it casts shadows.
    pub shadows: bool,
    /// How wide the edges of its shadows are; 1 is the usual filter.
    #[describe(min = 0, max = 8)]
    pub softness: f32,
}

impl Default for SpotLight {
    fn default() -> Self {
        let (inner_angle, outer_angle) = (0.0, 45.0);
        Self { color: Vec3::ONE, intensity: 50.0, range: 0.0, inner_angle, outer_angle, shadows: true, softness: 1.0 }
    }
}
