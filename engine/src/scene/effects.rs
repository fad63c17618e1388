//! Effects on the whole picture. Each is a component on any entity, and the first of its kind in a level counts.

use crate::describe::Describe;

/// How bright the picture is, and how radiance is fitted to the screen.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Exposure {
    /// Each stop doubles the brightness. A sun of 100,000 lux needs about -15.
    #[describe(min = -30, max = 30, unit = "stops")]
    pub stops: f32,
    /// The curve that fits radiance to the screen.
    pub tone_mapping: ToneMapping,
    /// Adapts to the scene, as an eye does.
    pub automatic: bool,
    /// How far it may adapt from `stops`, either way.
    #[describe(min = 0, max = 16, unit = "stops")]
    pub range: f32,
    /// How much brighter than mid-grey it aims to be.
    #[describe(min = -8, max = 8, unit = "stops")]
    pub bias: f32,
    /// The time that it takes to adapt most of the way.
    #[describe(min = 0, unit = "s")]
    pub seconds: f32,
}

impl Default for Exposure {
    fn default() -> Self {
        Self { stops: 0.0, tone_mapping: ToneMapping::Neutral, automatic: false, range: 6.0, bias: 0.0, seconds: 0.7 }
    }
}

/// A curve from radiance to the screen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Describe)]
#[non_exhaustive]
pub enum ToneMapping {
    /// c / (1 + c) on each channel.
    Reinhard,
    /// Film-like: bright colours fade to white.
    Agx,
    /// Khronos PBR Neutral: colours stay true until they are nearly white.
    #[default]
    Neutral,
}

/// A glow around what is very bright.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Bloom {
    /// Whether there is a glow.
    pub enabled: bool,
    /// The share of the light above the threshold that glows.
    #[describe(min = 0, max = 4)]
    pub strength: f32,
    /// The exposed radiance at which things begin to glow.
    #[describe(min = 0)]
    pub threshold: f32,
    /// How wide the glow is.
    #[describe(min = 0, max = 1)]
    pub spread: f32,
}

impl Default for Bloom {
    fn default() -> Self {
        Self { enabled: true, strength: 0.3, threshold: 1.0, spread: 0.6 }
    }
}

/// Blurs what is nearer or further than the focus.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct DepthOfField {
    /// Whether there is a blur.
    pub enabled: bool,
    /// The distance that is in focus.
    #[describe(min = 0.01, unit = "m")]
    pub distance: f32,
    /// The depth around it that is wholly sharp.
    #[describe(min = 0, unit = "m")]
    pub range: f32,
    /// The radius of the blur at the horizon, as a part of the picture's height.
    #[describe(min = 0, max = 5, unit = "%")]
    pub blur: f32,
}

impl Default for DepthOfField {
    fn default() -> Self {
        Self { enabled: true, distance: 8.0, range: 4.0, blur: 1.0 }
    }
}

/// Film grain.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Grain {
    /// Whether there is grain.
    pub enabled: bool,
    /// How strong it is.
    #[describe(min = 0, max = 1)]
    pub strength: f32,
    /// The size of one grain.
    #[describe(min = 1, max = 8, unit = "px")]
    pub size: f32,
}

impl Default for Grain {
    fn default() -> Self {
        Self { enabled: true, strength: 0.12, size: 1.0 }
    }
}

/// Darkens the corners of the picture.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Vignette {
    /// How dark the corners get.
    #[describe(min = 0, max = 1)]
    pub strength: f32,
    /// Where it starts, from 0 in the middle to 1 in a corner.
    #[describe(min = 0, max = 1)]
    pub radius: f32,
}

impl Default for Vignette {
    fn default() -> Self {
        Self { strength: 0.35, radius: 0.45 }
    }
}

/// Darkens ambient light in corners and creases (SSAO).
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct AmbientOcclusion {
    /// Whether corners are darkened.
    pub enabled: bool,
    /// How far a surface looks for what hides it.
    #[describe(min = 0.01, unit = "m")]
    pub radius: f32,
    /// How dark corners get.
    #[describe(min = 0, max = 4)]
    pub strength: f32,
}

impl Default for AmbientOcclusion {
    fn default() -> Self {
        Self { enabled: true, radius: 0.7, strength: 1.0 }
    }
}

/// Lets smooth surfaces reflect what is on screen. Elsewhere they reflect probes and the sky.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct ScreenReflections {
    /// Whether the screen is reflected.
    pub enabled: bool,
    /// How far a reflected ray goes.
    #[describe(min = 0.1, unit = "m")]
    pub distance: f32,
    /// Rougher surfaces than this reflect only probes and the sky.
    #[describe(min = 0.01, max = 1)]
    pub max_roughness: f32,
    /// How deep things on screen are taken to be.
    #[describe(min = 0.01, unit = "m")]
    pub thickness: f32,
}

impl Default for ScreenReflections {
    fn default() -> Self {
        Self { enabled: true, distance: 20.0, max_roughness: 0.5, thickness: 0.4 }
    }
}

/// How the picture is sampled, and views for finding faults in it.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Picture {
    /// How edges are smoothed.
    pub antialiasing: Antialiasing,
    /// The scene is drawn at this many times the picture's size.
    #[describe(min = 0.25, max = 2)]
    pub scale: f32,
    /// Draws the edges of triangles over the scene.
    pub wireframe: bool,
    /// Shows one of the renderer's inputs in place of the scene.
    pub debug: DebugView,
}

impl Default for Picture {
    fn default() -> Self {
        Self { antialiasing: Antialiasing::Fxaa, scale: 1.0, wireframe: false, debug: DebugView::None }
    }
}

/// A way to smooth edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Describe)]
#[non_exhaustive]
pub enum Antialiasing {
    /// Edges stay jagged.
    None,
    /// Blurs along the edges in each frame.
    #[default]
    Fxaa,
    /// Averages jittered frames: smoother, but softer on things that move.
    Taa,
}

/// One of the renderer's inputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Describe)]
#[non_exhaustive]
pub enum DebugView {
    /// The lit scene.
    #[default]
    None,
    /// Base colour.
    Color,
    /// Normals, with the world's axes as red, green and blue.
    Normal,
    /// Roughness.
    Roughness,
    /// Metalness.
    Metallic,
    /// Ambient occlusion, from maps and from the screen.
    Occlusion,
    /// Emitted light.
    Emissive,
    /// Distance: white at the eye, and mid-grey at 10 m.
    Depth,
    /// The sun's shadow cascades: red, green, blue, then yellow.
    Cascades,
    /// How many light volumes cover a pixel: blue for 1, green for 3, yellow for 7, red for 15 or more.
    LightOverlap,
}
