//! Icons, drawn as lines on a grid of 16 by 16 so that they are sharp at any scale.

use ashlar_engine::describe::AssetKind;
use ashlar_engine::scene::Record;
use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, vec2};

use super::theme;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Icon {
    Add,
    Camera,
    Close,
    Collapsed,
    Collider,
    Component,
    Entity,
    Error,
    Expanded,
    Export,
    Eye,
    File,
    Folder,
    Globe,
    Hidden,
    Image,
    Import,
    Info,
    Lamp,
    Level,
    Lock,
    Logo,
    Material,
    Model,
    Move,
    Pause,
    Play,
    Redo,
    Rotate,
    Save,
    Scale,
    Script,
    Shader,
    Snap,
    Sparks,
    Speaker,
    Spot,
    Step,
    StepBack,
    Stop,
    Sun,
    Terrain,
    Text,
    Undo,
    Up,
    Warning,
}

/// One stroke of an icon. Points are pairs of x and y.
enum Mark {
    Line(&'static [u8]),
    Loop(&'static [u8]),
    /// A convex shape.
    Fill(&'static [u8]),
    /// Centre and radius.
    Ring(u8, u8, u8),
    /// Centre, radius, and clockwise degrees from the right.
    Arc(u8, u8, u8, i16, i16),
}

impl Icon {
    pub fn of_component(name: &str) -> Self {
        match name {
            "Transform" => Self::Move,
            "Model" => Self::Model,
            "Material" => Self::Material,
            "Camera" => Self::Camera,
            "DirectionalLight" => Self::Sun,
            "PointLight" => Self::Lamp,
            "SpotLight" => Self::Spot,
            "Sky" => Self::Globe,
            "Text" => Self::Text,
            "Script" => Self::Script,
            "Prefab" => Self::Level,
            "Terrain" => Self::Terrain,
            "Collider" => Self::Collider,
            "Particles" => Self::Sparks,
            "Sound" => Self::Speaker,
            "Decal" => Self::Image,
            _ => Self::Component,
        }
    }

    /// The icon of what an entity mainly is.
    pub fn of_entity(record: &Record) -> Self {
        let icons = record.components().map(|(name, _)| Self::of_component(name));
        let rank = |icon: &Self| matches!(icon, Self::Component | Self::Script | Self::Material | Self::Collider);
        icons.filter(|icon| *icon != Self::Move).min_by_key(rank).unwrap_or(Self::Entity)
    }

    pub fn of_file(path: &str) -> Self {
        match AssetKind::of(path) {
            Some(AssetKind::Model) => Self::Model,
            Some(AssetKind::Script) => Self::Script,
            Some(AssetKind::Texture) => Self::Image,
            Some(AssetKind::Level) => Self::Level,
            Some(AssetKind::Font) => Self::Text,
            Some(AssetKind::Material) => Self::Material,
            Some(AssetKind::Shader) => Self::Shader,
            _ => Self::File,
        }
    }

    /// The colour that tells it from its neighbours in a list.
    pub fn tint(self) -> Color32 {
        match self {
            Self::Model => Color32::from_rgb(122, 180, 245),
            Self::Sun | Self::Lamp | Self::Spot | Self::Warning => theme::WARNING,
            Self::Camera | Self::Image => Color32::from_rgb(196, 160, 240),
            Self::Script | Self::Play | Self::Terrain => theme::PLAYING,
            Self::Level | Self::Logo | Self::Folder => theme::ACCENT,
            Self::Material | Self::Shader => Color32::from_rgb(240, 150, 170),
            Self::Error => theme::ERROR,
            _ => theme::MUTED,
        }
    }

    /// Adds it to a row of widgets, in its own colour.
    pub fn show(self, ui: &mut egui::Ui, size: f32) {
        let (_, rect) = ui.allocate_space(vec2(26.0, 24.0));
        self.paint(ui.painter(), rect.center(), size, self.tint());
    }

    pub fn paint(self, painter: &Painter, center: Pos2, size: f32, color: Color32) {
        let (corner, unit) = (Rect::from_center_size(center, vec2(size, size)).min, size / 16.0);
        let at = |x: u8, y: u8| corner + vec2(x.into(), y.into()) * unit;
        let points = |pairs: &[u8]| pairs.chunks(2).map(|pair| at(pair[0], pair[1])).collect();
        let stroke = Stroke::new(1.3 * unit, color);
        for mark in self.marks() {
            painter.add(match *mark {
                Mark::Line(pairs) => Shape::line(points(pairs), stroke),
                Mark::Loop(pairs) => Shape::closed_line(points(pairs), stroke),
                Mark::Fill(pairs) => Shape::convex_polygon(points(pairs), color, Stroke::NONE),
                Mark::Ring(x, y, radius) => Shape::circle_stroke(at(x, y), f32::from(radius) * unit, stroke),
                Mark::Arc(x, y, radius, from, to) => {
                    let on_arc = |degrees: i16| egui::Vec2::angled(f32::from(degrees).to_radians()) * f32::from(radius);
                    Shape::line(
                        (from..=to).step_by(15).map(|degrees| at(x, y) + on_arc(degrees) * unit).collect(),
                        stroke,
                    )
                }
            });
        }
    }

    #[rustfmt::skip]
    fn marks(self) -> &'static [Mark] {
        use Mark::{Arc, Fill, Line, Loop, Ring};
        const TRAY: Mark = Line(&[2, 10, 2, 14, 14, 14, 14, 10]);
        match self {
            Self::Add => &[Line(&[8, 3, 8, 13]), Line(&[3, 8, 13, 8])],
            Self::Camera => &[Loop(&[1, 4, 10, 4, 10, 12, 1, 12]), Line(&[10, 7, 15, 4, 15, 12, 10, 9])],
            Self::Close => &[Line(&[4, 4, 12, 12]), Line(&[12, 4, 4, 12])],
            Self::Collapsed => &[Line(&[6, 4, 10, 8, 6, 12])],
            Self::Collider => &[Line(&[2, 6, 2, 2, 6, 2]), Line(&[10, 2, 14, 2, 14, 6]), Line(&[14, 10, 14, 14, 10, 14]), Line(&[6, 14, 2, 14, 2, 10])],
            Self::Component => &[Loop(&[8, 2, 14, 8, 8, 14, 2, 8]), Ring(8, 8, 1)],
            Self::Entity => &[Ring(8, 8, 4)],
            Self::Error => &[Ring(8, 8, 6), Line(&[6, 6, 10, 10]), Line(&[10, 6, 6, 10])],
            Self::Expanded => &[Line(&[4, 6, 8, 10, 12, 6])],
            Self::Export => &[TRAY, Line(&[8, 11, 8, 2]), Line(&[5, 5, 8, 2, 11, 5])],
            Self::Eye => &[Loop(&[1, 8, 4, 5, 8, 3, 12, 5, 15, 8, 12, 11, 8, 13, 4, 11]), Ring(8, 8, 2)],
            Self::File => &[Loop(&[3, 2, 9, 2, 13, 6, 13, 14, 3, 14]), Line(&[9, 2, 9, 6, 13, 6])],
            Self::Folder => &[Loop(&[1, 3, 6, 3, 8, 5, 15, 5, 15, 13, 1, 13])],
            Self::Globe => &[Ring(8, 8, 6), Line(&[2, 8, 14, 8]), Loop(&[8, 2, 10, 5, 11, 8, 10, 11, 8, 14, 6, 11, 5, 8, 6, 5])],
            Self::Hidden => &[Line(&[1, 6, 4, 9, 8, 10, 12, 9, 15, 6]), Line(&[4, 9, 2, 12]), Line(&[8, 10, 8, 13]), Line(&[12, 9, 14, 12])],
            Self::Image => &[Loop(&[2, 3, 14, 3, 14, 13, 2, 13]), Line(&[2, 12, 6, 7, 11, 13]), Ring(11, 6, 1)],
            Self::Import => &[TRAY, Line(&[8, 2, 8, 11]), Line(&[5, 8, 8, 11, 11, 8])],
            Self::Info => &[Ring(8, 8, 6), Line(&[8, 7, 8, 11]), Line(&[8, 5, 8, 6])],
            Self::Lamp => &[Arc(8, 6, 5, 120, 420), Line(&[6, 10, 6, 12, 10, 12, 10, 10]), Line(&[6, 15, 10, 15])],
            Self::Level => &[Loop(&[8, 2, 15, 6, 8, 10, 1, 6]), Line(&[1, 10, 8, 14, 15, 10])],
            Self::Lock => &[Loop(&[3, 7, 13, 7, 13, 14, 3, 14]), Arc(8, 5, 3, 180, 360), Line(&[5, 5, 5, 7]), Line(&[11, 5, 11, 7])],
            Self::Logo => &[
                Fill(&[5, 2, 11, 2, 11, 5, 5, 5]),
                Fill(&[3, 6, 6, 6, 6, 9, 3, 9]), Fill(&[7, 6, 13, 6, 13, 9, 7, 9]),
                Fill(&[1, 10, 9, 10, 9, 13, 1, 13]), Fill(&[10, 10, 15, 10, 15, 13, 10, 13]),
            ],
            Self::Material => &[Ring(8, 8, 6), Arc(8, 8, 3, 180, 270)],
            Self::Model => &[Loop(&[8, 1, 14, 4, 14, 12, 8, 15, 2, 12, 2, 4]), Line(&[2, 4, 8, 7, 14, 4]), Line(&[8, 7, 8, 15])],
            Self::Move => &[
                Line(&[8, 1, 8, 15]), Line(&[1, 8, 15, 8]), Line(&[6, 3, 8, 1, 10, 3]),
                Line(&[6, 13, 8, 15, 10, 13]), Line(&[3, 6, 1, 8, 3, 10]), Line(&[13, 6, 15, 8, 13, 10]),
            ],
            Self::Pause => &[Fill(&[4, 3, 7, 3, 7, 13, 4, 13]), Fill(&[9, 3, 12, 3, 12, 13, 9, 13])],
            Self::Play => &[Fill(&[4, 2, 14, 8, 4, 14])],
            Self::Redo => &[Arc(6, 10, 4, 90, 270), Line(&[6, 6, 14, 6]), Line(&[11, 3, 14, 6, 11, 9]), Line(&[6, 14, 10, 14])],
            Self::Rotate => &[Arc(8, 8, 6, 30, 330), Line(&[14, 1, 14, 6, 9, 6])],
            Self::Save => &[Loop(&[2, 2, 11, 2, 14, 5, 14, 14, 2, 14]), Line(&[5, 14, 5, 9, 11, 9, 11, 14]), Line(&[5, 5, 9, 5])],
            Self::Scale => &[Loop(&[2, 9, 7, 9, 7, 14, 2, 14]), Line(&[7, 9, 14, 2]), Line(&[9, 2, 14, 2, 14, 7])],
            Self::Script => &[Line(&[5, 4, 1, 8, 5, 12]), Line(&[11, 4, 15, 8, 11, 12]), Line(&[9, 3, 7, 13])],
            Self::Shader => &[Loop(&[2, 2, 14, 2, 14, 14, 2, 14]), Line(&[4, 10, 6, 6, 10, 10, 12, 6])],
            Self::Snap => &[Line(&[5, 2, 5, 14]), Line(&[11, 2, 11, 14]), Line(&[2, 5, 14, 5]), Line(&[2, 11, 14, 11])],
            Self::Sparks => &[Ring(4, 11, 2), Ring(11, 9, 1), Ring(7, 4, 1), Ring(13, 3, 1)],
            Self::Speaker => &[Loop(&[2, 6, 5, 6, 9, 2, 9, 14, 5, 10, 2, 10]), Arc(9, 8, 5, -45, 45)],
            Self::Spot => &[Loop(&[6, 2, 10, 2, 13, 9, 3, 9]), Line(&[8, 11, 8, 15]), Line(&[4, 11, 2, 14]), Line(&[12, 11, 14, 14])],
            Self::Step => &[Fill(&[3, 3, 10, 8, 3, 13]), Fill(&[11, 3, 13, 3, 13, 13, 11, 13])],
            Self::StepBack => &[Fill(&[13, 3, 13, 13, 6, 8]), Fill(&[3, 3, 5, 3, 5, 13, 3, 13])],
            Self::Stop => &[Fill(&[3, 3, 13, 3, 13, 13, 3, 13])],
            Self::Sun => &[
                Ring(8, 8, 3), Line(&[8, 1, 8, 3]), Line(&[8, 13, 8, 15]), Line(&[1, 8, 3, 8]), Line(&[13, 8, 15, 8]),
                Line(&[3, 3, 4, 4]), Line(&[12, 12, 13, 13]), Line(&[13, 3, 12, 4]), Line(&[4, 12, 3, 13]),
            ],
            Self::Terrain => &[Loop(&[1, 13, 6, 3, 9, 9, 11, 6, 15, 13])],
            Self::Text => &[Line(&[3, 5, 3, 3, 13, 3, 13, 5]), Line(&[8, 3, 8, 13]), Line(&[6, 13, 10, 13])],
            Self::Undo => &[Arc(10, 10, 4, 270, 450), Line(&[10, 6, 2, 6]), Line(&[5, 3, 2, 6, 5, 9]), Line(&[10, 14, 6, 14])],
            Self::Up => &[Line(&[8, 14, 8, 3]), Line(&[4, 7, 8, 3, 12, 7])],
            Self::Warning => &[Loop(&[8, 2, 15, 14, 1, 14]), Line(&[8, 6, 8, 10]), Line(&[8, 11, 8, 12])],
        }
    }
}
