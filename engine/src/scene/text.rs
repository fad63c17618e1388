//! Text, and the textures that it can be drawn to.

use glam::{Vec2, Vec3};

use crate::describe::Describe;

/// Where lines of text stand in their box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Describe)]
#[non_exhaustive]
pub enum Align {
    /// They start at its left.
    Left,
    /// They are in its middle.
    #[default]
    Center,
    /// They end at its right.
    Right,
}

impl Align {
    /// How much of the spare room goes to the left.
    pub(crate) fn share(self) -> f32 {
        self as u8 as f32 / 2.0
    }
}

/// Shows text: on the HUD beside a `Widget`, in a texture beside a `Canvas`, and otherwise in the world, facing +Z.
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Text {
    /// What it says.
    pub text: String,
    /// A TTF or OTF file, the JSON of an atlas, `builtin:sans` or `builtin:mono`. Left empty, the `Theme` decides.
    #[describe(asset = Font)]
    pub font: String,
    /// The font's size. Left out, it is 22 on the HUD, a third of a canvas's height, and 0.25 m in the world.
    #[describe(min = 0.001, max = 10000)]
    pub size: Option<f32>,
    /// Its colour. In the world, one above 1 glows.
    #[describe(color)]
    pub color: Vec3,
    /// How much it hides of what is behind it.
    #[describe(min = 0, max = 1)]
    pub opacity: f32,
    /// Where its lines stand. Left out, they are centred, or on the side of a widget's anchor.
    pub align: Option<Align>,
    /// Lines are broken to this width, in the unit of `size`. With 0 it is that of a canvas or a widget that has one.
    #[describe(min = 0)]
    pub wrap: f32,
    /// Multiplies the distance between lines.
    #[describe(min = 0, max = 10)]
    pub line_spacing: f32,
    /// Thickens the strokes, or thins them; 1 is bold.
    #[describe(min = -1, max = 2)]
    pub weight: f32,
    /// The width of a border around the letters, as a share of the size.
    #[describe(min = 0, max = 0.1)]
    pub outline: f32,
    /// The colour of that border.
    #[describe(color)]
    pub outline_color: Vec3,
    /// The opacity of a shadow under the letters.
    #[describe(min = 0, max = 1)]
    pub shadow: f32,
    /// How far right and down the shadow lies, as a share of the size.
    #[describe(min = -1, max = 1)]
    pub shadow_offset: Vec2,
    /// The colour of the shadow.
    #[describe(color)]
    pub shadow_color: Vec3,
    /// In the world, it turns to face the camera.
    pub billboard: bool,
}

impl Default for Text {
    fn default() -> Self {
        Self {
            text: String::new(),
            font: String::new(),
            size: None,
            color: Vec3::ONE,
            opacity: 1.0,
            align: None,
            wrap: 0.0,
            line_spacing: 1.0,
            weight: 0.0,
            outline: 0.0,
            outline_color: Vec3::ZERO,
            shadow: 0.0,
            shadow_offset: Vec2::new(0.04, 0.06),
            shadow_color: Vec3::ZERO,
            billboard: false,
        }
    }
}

impl Text {
    /// White text in the default font.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

/// Draws the entity's `Text`, and the widgets below it, to a texture whose path is `canvas:` and then its name.
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Canvas {
    /// What its texture is called.
    pub name: String,
    /// The texture's width.
    #[describe(min = 1, max = 4096, unit = "px")]
    pub width: u32,
    /// The texture's height.
    #[describe(min = 1, max = 4096, unit = "px")]
    pub height: u32,
    /// The colour behind everything. Left out, the texture is clear there.
    #[describe(color)]
    pub background: Option<Vec3>,
}

impl Default for Canvas {
    fn default() -> Self {
        Self { name: String::new(), width: 512, height: 256, background: None }
    }
}

impl Canvas {
    pub(crate) fn size(&self) -> [u32; 2] {
        [self.width, self.height].map(|side| side.clamp(1, 4096))
    }
}
