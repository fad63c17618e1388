//! What the player can work on the HUD. Each needs a [`Widget`](super::Widget), and a [`Text`](super::Text) labels it.

use glam::Vec3;

use crate::describe::Describe;

/// While its widget is visible, it has the keyboard, the gamepads and the pointer. The last to open hides the others.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Menu {
    /// Whether Escape, or the gamepad's east button, hides it.
    pub closable: bool,
    /// How much it darkens what is behind it.
    #[describe(min = 0, max = 1)]
    pub dim: f32,
}

impl Default for Menu {
    fn default() -> Self {
        Self { closable: false, dim: 0.45 }
    }
}

/// Makes a widget something to click.
#[derive(Clone, Copy, Debug, Default, PartialEq, Describe)]
#[non_exhaustive]
pub struct Button {
    /// Left out, the `Theme` decides. A `Panel` or a `Sprite` beside it takes the place of this colour.
    #[describe(color)]
    pub color: Option<Vec3>,
}

/// Makes a widget a switch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Describe)]
#[non_exhaustive]
pub struct Toggle {
    /// Whether it is on.
    pub value: bool,
}

/// Makes a widget choose a number.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Slider {
    /// The number. From 0 to 1 it shows as a percentage.
    pub value: f32,
    /// The number at the left end.
    pub min: f32,
    /// The number at the right end.
    pub max: f32,
    /// It moves by this much at a time. With 0 it moves freely, and a key moves it a twentieth of the way.
    #[describe(min = 0)]
    pub step: f32,
}

impl Default for Slider {
    fn default() -> Self {
        Self { value: 0.0, min: 0.0, max: 1.0, step: 0.0 }
    }
}

impl Slider {
    /// How far along it is, from 0 to 1.
    pub(crate) fn share(&self) -> f32 {
        let share = (self.value - self.min) / (self.max - self.min);
        if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) }
    }

    /// The value nearest to `share` of the way along that it can have.
    pub(crate) fn at(&self, share: f32) -> f32 {
        let (min, span, step) = (f64::from(self.min), f64::from(self.max) - f64::from(self.min), f64::from(self.step));
        let (along, step) = (span * f64::from(share.clamp(0.0, 1.0)), if step > 0.0 { step } else { span / 1000.0 });
        if share >= 1.0 || step == 0.0 {
            return self.max;
        }
        ((min + (along / step).round() * step) as f32).max(self.min.min(self.max)).min(self.max.max(self.min))
    }

    /// The value after so many presses of a key.
    pub(crate) fn nudged(&self, presses: f32) -> f32 {
        let stride = if self.step > 0.0 { (self.step / (self.max - self.min).abs()).min(1.0) } else { 0.05 };
        self.at(self.share() + presses * stride)
    }
}

/// Makes a widget choose one of several texts.
#[derive(Clone, Debug, Default, PartialEq, Describe)]
#[non_exhaustive]
pub struct Choice {
    /// The one that is chosen.
    pub value: String,
    /// All of them, in order.
    pub options: Vec<String>,
}

impl Choice {
    /// The next option or the one before, going round at the ends.
    pub(crate) fn neighbor(&self, forward: bool) -> Option<&String> {
        let (count, at) = (self.options.len(), self.options.iter().position(|option| *option == self.value));
        self.options.as_slice().get(at.map_or(0, |at| (at + if forward { 1 } else { count - 1 }) % count))
    }
}

/// Makes a widget that, once clicked, takes the next key, button or push of a stick. Escape leaves it as it was.
#[derive(Clone, Debug, Default, PartialEq, Describe)]
#[non_exhaustive]
pub struct KeyBinding {
    /// The name of that button or axis.
    pub value: String,
    /// Whether it is waiting for one.
    #[describe(skip)]
    pub listening: bool,
}
