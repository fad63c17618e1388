//! What surrounds a level: its sky, its fog and its reflection probes.

use std::sync::Arc;

use glam::Vec3;

use crate::asset::Texture;
use crate::describe::Describe;

/// The background, which also lights the level and shows in reflections. The first one in a level counts.
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Sky {
    /// Where the sky comes from.
    pub source: SkySource,
    /// A panorama (2:1), a strip or cross of six faces, or one of six files whose names hold posx, negx and so on.
    #[describe(asset = Texture)]
    pub image: String,
    /// Multiplies the sky's colour.
    #[describe(color)]
    pub color: Vec3,
    /// Multiplies the sky's brightness.
    #[describe(min = 0)]
    pub intensity: f32,
    /// Turns an image about the vertical axis.
    #[describe(unit = "°")]
    pub rotation: f32,
    /// The dust in a procedural sky; 1 is a clear day.
    #[describe(min = 0, max = 20)]
    pub haze: f32,
    /// The colour of the land below a procedural sky.
    #[describe(color)]
    pub ground: Vec3,
    /// Light that reaches every surface equally, beside the sky's own.
    #[describe(color)]
    pub ambient: Vec3,
}

impl Default for Sky {
    fn default() -> Self {
        Self {
            source: SkySource::Procedural,
            image: String::new(),
            color: Vec3::ONE,
            intensity: 1.0,
            rotation: 0.0,
            haze: 1.0,
            ground: Vec3::new(0.22, 0.21, 0.19),
            ambient: Vec3::ZERO,
        }
    }
}

/// Where a [`Sky`] comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Describe)]
#[non_exhaustive]
pub enum SkySource {
    /// Air lit by the level's sun. A sky that names an image shows the image instead.
    #[default]
    Procedural,
    /// One colour all round.
    Color,
}

/// The loaded image of the [`Sky`] on the same entity: one texture, or six in the order +X, -X, +Y, -Y, +Z, -Z.
#[derive(Clone, Debug, Default)]
pub(crate) struct SkyImages(pub Arc<[Arc<Texture>]>);

/// Haze that hides what is far away, and lies thickest low down. The first one in a level counts.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Fog {
    /// Whether there is fog.
    pub enabled: bool,
    /// The radiance of what it hides completely.
    #[describe(color)]
    pub color: Vec3,
    /// The share of light that each metre takes, at the base height.
    #[describe(min = 0, max = 10)]
    pub density: f32,
    /// Nothing nearer than this is fogged.
    #[describe(min = 0, unit = "m")]
    pub start: f32,
    /// The height at which it has its density.
    #[describe(unit = "m")]
    pub base: f32,
    /// How fast it thins for each metre of height; 0 makes it even.
    #[describe(min = 0, max = 10)]
    pub falloff: f32,
    /// How much of it lies over the sky.
    #[describe(min = 0, max = 1)]
    pub sky: f32,
}

impl Default for Fog {
    fn default() -> Self {
        Self {
            enabled: true,
            color: Vec3::new(0.4, 0.46, 0.55),
            density: 0.015,
            start: 0.0,
            base: 0.0,
            falloff: 0.1,
            sky: 1.0,
        }
    }
}

/// Draws the level from this entity into a cube map, which then lights and is reflected by what is in its box.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct ReflectionProbe {
    /// The size of the box. The entity's scale does not change it.
    #[describe(min = 0.01, unit = "m")]
    pub size: Vec3,
    /// The distance outside the box over which it gives way to the sky.
    #[describe(min = 0.01, unit = "m")]
    pub fade: f32,
    /// Takes the box as the walls of a room, so that reflections of them lie in the right place.
    pub box_projection: bool,
    /// Draws it in every frame, and not only once.
    pub continuous: bool,
    /// Nothing nearer than this is drawn into it.
    #[describe(min = 0.01, unit = "m")]
    pub near: f32,
    /// Multiplies its light.
    #[describe(min = 0)]
    pub intensity: f32,
}

impl Default for ReflectionProbe {
    fn default() -> Self {
        Self { size: Vec3::splat(10.0), fade: 0.5, box_projection: true, continuous: false, near: 0.1, intensity: 1.0 }
    }
}
