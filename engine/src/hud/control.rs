//! What the kinds of control have in common, and where their parts are.

use glam::{Vec2, vec2};

use crate::ecs::{Entity, World};
use crate::scene::{Button, Choice, KeyBinding, Slider, Toggle};
use crate::text::Area;

/// The room between a control's edge and what is in it.
pub(super) const INSET: Vec2 = vec2(16.0, 8.0);
const HEIGHT: f32 = 42.0;
/// The room between a label and the part that moves.
const SPACING: f32 = 24.0;
/// The room for a slider's number.
const NUMBER: f32 = 62.0;

/// On the one control that the player is at.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Highlight {
    pub pressed: bool,
}

/// On a menu that a later one hides.
pub(super) struct Covered;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Control {
    Button,
    Toggle,
    Slider,
    Choice,
    KeyBinding,
}

impl Control {
    pub fn of(world: &World, entity: Entity) -> Option<Self> {
        let kinds = [
            (Self::Toggle, world.has::<Toggle>(entity)),
            (Self::Slider, world.has::<Slider>(entity)),
            (Self::Choice, world.has::<Choice>(entity)),
            (Self::KeyBinding, world.has::<KeyBinding>(entity)),
            (Self::Button, world.has::<Button>(entity)),
        ];
        kinds.into_iter().find(|(_, has)| *has).map(|(kind, _)| kind)
    }

    fn part_width(self) -> f32 {
        match self {
            Self::Button => 0.0,
            Self::Toggle => 44.0,
            Self::Slider | Self::Choice | Self::KeyBinding => 220.0,
        }
    }

    /// The size that it needs with a label of that size.
    pub fn size(self, label: Vec2) -> Vec2 {
        let spacing = if label.x > 0.0 { SPACING } else { 0.0 };
        vec2(label.x + spacing + self.part_width() + 2.0 * INSET.x, (label.y + 2.0 * INSET.y).max(HEIGHT))
    }

    /// The part that shows its value, at its right.
    pub fn part(self, area: Area) -> Area {
        let Area { min, max } = area.shrunk(INSET);
        Area { min: min.with_x(min.x.max(max.x - self.part_width())), max }
    }
}

/// The line along which the knob of a slider moves.
pub(super) fn track(area: Area) -> Area {
    let part = Control::Slider.part(area);
    Area::new(vec2(part.min.x + 8.0, part.center().y - 3.0), vec2((part.size().x - NUMBER - 16.0).max(1.0), 6.0))
}
