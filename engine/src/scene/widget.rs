//! The boxes of the HUD, and what can be seen in them.

use glam::{Vec2, Vec3, Vec4, vec3};

use crate::describe::Describe;

/// A corner, the middle of a side, or the centre.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Describe)]
#[non_exhaustive]
pub enum Anchor {
    /// The top left corner.
    TopLeft,
    /// The middle of the top.
    Top,
    /// The top right corner.
    TopRight,
    /// The middle of the left side.
    Left,
    /// The centre.
    #[default]
    Center,
    /// The middle of the right side.
    Right,
    /// The bottom left corner.
    BottomLeft,
    /// The middle of the bottom.
    Bottom,
    /// The bottom right corner.
    BottomRight,
}

impl Anchor {
    /// Where it is in a box of size 1.
    pub(crate) fn share(self) -> Vec2 {
        Vec2::new((self as u8 % 3).into(), (self as u8 / 3).into()) / 2.0
    }
}

/// How a widget arranges its children.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Describe)]
#[non_exhaustive]
pub enum Flow {
    /// Each stands at its own anchor.
    #[default]
    Free,
    /// From left to right.
    Row,
    /// From top to bottom.
    Column,
}

/// In which directions a widget takes all the room that there is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Describe)]
#[non_exhaustive]
pub enum Stretch {
    /// In neither.
    #[default]
    None,
    /// Sideways.
    Width,
    /// Up and down.
    Height,
    /// In both.
    Both,
}

/// A box on the HUD, inside its parent's if that has one. Its unit is a pixel of a 1280×720 picture, or of a `Canvas`.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Widget {
    /// Where in its parent it stands. Left out, it is centred, or in a column on the side of the column's own anchor.
    pub anchor: Option<Anchor>,
    /// How far it stays from the edges at its anchor. Left out, it is 24 on the screen itself and otherwise 0.
    pub margin: Option<f32>,
    /// Moves it to the right.
    pub x: f32,
    /// Moves it down.
    pub y: f32,
    /// Left out, it is as wide as what it holds.
    #[describe(min = 0, max = 100000)]
    pub width: Option<f32>,
    /// Left out, it is as high as what it holds.
    #[describe(min = 0, max = 100000)]
    pub height: Option<f32>,
    /// Makes it fill its parent, or share what is left over in a row or a column.
    pub stretch: Stretch,
    /// How it arranges its children.
    pub flow: Flow,
    /// The room between the children of a row or a column.
    #[describe(min = 0, max = 100000)]
    pub gap: f32,
    /// The room around what it holds.
    #[describe(min = 0, max = 100000)]
    pub padding: f32,
    /// A hidden widget takes no room, and hides its children.
    pub visible: bool,
    /// Whether the controls in it can be worked.
    pub enabled: bool,
    /// Fades it with its children.
    #[describe(min = 0, max = 1)]
    pub opacity: f32,
    /// Of widgets on the screen itself, the highest is on top.
    pub order: i32,
}

impl Default for Widget {
    fn default() -> Self {
        Self {
            anchor: None,
            margin: None,
            x: 0.0,
            y: 0.0,
            width: None,
            height: None,
            stretch: Stretch::None,
            flow: Flow::Free,
            gap: 8.0,
            padding: 0.0,
            visible: true,
            enabled: true,
            opacity: 1.0,
            order: 0,
        }
    }
}

/// Fills a widget with a colour. While it can be seen, clicks on it do not reach the game.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Panel {
    /// Left out, the `Theme` decides.
    #[describe(color)]
    pub color: Option<Vec3>,
    /// How much it hides of what is behind it.
    #[describe(min = 0, max = 1)]
    pub opacity: f32,
    /// How round its corners are. Left out, the `Theme` decides.
    #[describe(min = 0)]
    pub radius: Option<f32>,
    /// The width of a line around it.
    #[describe(min = 0)]
    pub border: f32,
    /// Left out, it is the theme's accent.
    #[describe(color)]
    pub border_color: Option<Vec3>,
}

impl Default for Panel {
    fn default() -> Self {
        Self { color: None, opacity: 0.92, radius: None, border: 0.0, border_color: None }
    }
}

/// Fills a widget with an image.
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Sprite {
    /// The image.
    #[describe(asset = Texture)]
    pub image: String,
    /// Multiplies the image.
    #[describe(color)]
    pub color: Vec3,
    /// The part of the image to show: left, top, width and height.
    #[describe(min = 0, unit = "px")]
    pub region: Option<Vec4>,
    /// Cuts it in nine: borders of these widths, at the left, top, right and bottom, do not stretch.
    #[describe(min = 0, unit = "px")]
    pub slice: Vec4,
    /// Shows each texel as a sharp square.
    pub pixelated: bool,
}

impl Default for Sprite {
    fn default() -> Self {
        Self { image: String::new(), color: Vec3::ONE, region: None, slice: Vec4::ZERO, pixelated: false }
    }
}

/// Fills a widget from the left, as far as a value goes.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Bar {
    /// With 0 or less it is empty.
    pub value: f32,
    /// The value at which it is full.
    #[describe(min = 0)]
    pub max: f32,
    /// Left out, it is the theme's accent.
    #[describe(color)]
    pub color: Option<Vec3>,
}

impl Default for Bar {
    fn default() -> Self {
        Self { value: 1.0, max: 1.0, color: None }
    }
}

/// The look of the level's HUD.
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Theme {
    /// The font of all text that names none.
    #[describe(asset = Font)]
    pub font: String,
    /// The colour of what is chosen, filled or switched on.
    #[describe(color)]
    pub accent: Vec3,
    /// The colour of panels.
    #[describe(color)]
    pub panel: Vec3,
    /// The colour of controls.
    #[describe(color)]
    pub control: Vec3,
    /// How round the corners of controls are; those of panels are half as round again.
    #[describe(min = 0)]
    pub radius: f32,
}

impl Default for Theme {
    fn default() -> Self {
        Self {
            font: String::new(),
            accent: vec3(0.91, 0.47, 0.09),
            panel: vec3(0.008, 0.01, 0.016),
            control: vec3(0.025, 0.031, 0.047),
            radius: 8.0,
        }
    }
}

impl Theme {
    /// The first in the world.
    pub(crate) fn of(world: &crate::ecs::World) -> Option<&Self> {
        world.query::<(crate::ecs::Entity, &Self)>().min_by_key(|(entity, _)| entity.index()).map(|(_, it)| it)
    }
}
