//! The component that sends out particles.

use glam::{Vec2, Vec3, Vec4};

use crate::describe::Describe;

/// Sends out particles along the entity's +Y.
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Particles {
    /// Whether new ones are born by rate and bursts. Those that are alive live on.
    pub emitting: bool,
    /// The most that are alive at once. Beyond it, the oldest make way.
    #[describe(min = 1, max = 2_000_000)]
    pub pool: u32,
    /// How many are born in a second.
    #[describe(min = 0, max = 10_000_000)]
    pub rate: f32,
    /// How many are born at once when it starts emitting.
    #[describe(max = 2_000_000)]
    pub burst: u32,
    /// The time between bursts; 0 gives only the first.
    #[describe(min = 0, unit = "s")]
    pub burst_interval: f32,
    /// Starts as if it had been emitting at its rate all along.
    pub prewarm: bool,
    /// The same seed gives the same particles.
    pub seed: u32,
    /// The shape in which they are born.
    pub shape: EmitterShape,
    /// The size of that shape; zero is a point.
    #[describe(min = 0, unit = "m")]
    pub extent: Vec3,
    /// Whether they move with the entity after they are born.
    pub local: bool,
    /// The least and the most time that one lives.
    #[describe(min = 0.001, max = 3600, unit = "s")]
    pub lifetime: Vec2,
    /// The least and the most speed that one starts with.
    #[describe(unit = "m/s")]
    pub speed: Vec2,
    /// How far from +Y one may be sent; 180 is all round.
    #[describe(min = 0, max = 180, unit = "°")]
    pub spread: f32,
    /// The pull on them, in the world's axes. With drag, it acts as wind.
    #[describe(unit = "m/s²")]
    pub gravity: Vec3,
    /// The share of their speed that the air takes each second.
    #[describe(min = 0, max = 100)]
    pub drag: f32,
    /// How far swirls of air push them aside.
    #[describe(min = 0, unit = "m")]
    pub turbulence: f32,
    /// How many swirls one passes in a second.
    #[describe(min = 0)]
    pub turbulence_rate: f32,
    /// The most that one turns, either way. If it is not 0, each also starts at its own angle.
    #[describe(min = 0, unit = "°/s")]
    pub spin: f32,
    /// Their width at birth, in the middle of life and at its end.
    #[describe(min = 0, unit = "m")]
    pub size: Vec3,
    /// How much smaller one may be than that.
    #[describe(min = 0, max = 1)]
    pub size_variety: f32,
    /// Draws each as a streak, as long as the way it goes in this time.
    #[describe(min = 0, unit = "s")]
    pub stretch: f32,
    /// Their colour and alpha at birth.
    #[describe(color)]
    pub start_color: Vec4,
    /// Their colour and alpha in the middle of life.
    #[describe(color)]
    pub middle_color: Vec4,
    /// Their colour and alpha at the end of life.
    #[describe(color)]
    pub end_color: Vec4,
    /// Multiplies the colours.
    #[describe(min = 0)]
    pub brightness: f32,
    /// Whether the sun and sky light them. Otherwise they glow.
    pub lit: bool,
    /// Their picture; without one, a soft disc.
    #[describe(asset = Texture)]
    pub texture: String,
    /// The texture is a flipbook of this many columns, played once over a life.
    #[describe(min = 1, max = 64)]
    pub columns: u32,
    /// The rows of the flipbook.
    #[describe(min = 1, max = 64)]
    pub rows: u32,
    /// How they mix with what is behind them.
    pub blend: ParticleBlend,
    /// They fade out within this distance of a surface behind them.
    #[describe(min = 0, unit = "m")]
    pub softness: f32,
}

impl Default for Particles {
    fn default() -> Self {
        Self {
            emitting: true,
            pool: 1000,
            rate: 50.0,
            burst: 0,
            burst_interval: 0.0,
            prewarm: true,
            seed: 0,
            shape: EmitterShape::Sphere,
            extent: Vec3::ZERO,
            local: false,
            lifetime: Vec2::new(1.5, 2.0),
            speed: Vec2::new(1.0, 2.0),
            spread: 20.0,
            gravity: Vec3::ZERO,
            drag: 0.0,
            turbulence: 0.0,
            turbulence_rate: 0.5,
            spin: 0.0,
            size: Vec3::splat(0.15),
            size_variety: 0.0,
            stretch: 0.0,
            start_color: Vec4::ONE,
            middle_color: Vec4::ONE,
            end_color: Vec4::new(1.0, 1.0, 1.0, 0.0),
            brightness: 1.0,
            lit: false,
            texture: String::new(),
            columns: 1,
            rows: 1,
            blend: ParticleBlend::Additive,
            softness: 0.2,
        }
    }
}

/// The shape in which particles are born.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Describe)]
#[non_exhaustive]
pub enum EmitterShape {
    /// Anywhere in a ball.
    #[default]
    Sphere,
    /// Anywhere in a box.
    Box,
    /// Anywhere on a level disc.
    Disc,
    /// On the rim of a level disc.
    Ring,
}

/// How particles mix with what is behind them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Describe)]
#[non_exhaustive]
pub enum ParticleBlend {
    /// Their light is added, as for fire.
    #[default]
    Additive,
    /// They cover it by their alpha, back to front, as for smoke.
    Alpha,
    /// They cover it wholly where alpha is over a half. This needs no sorting, and suits very many small ones.
    Clipped,
}
