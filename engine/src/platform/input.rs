//! Input as plain data: a step's state follows from the events before it and from nothing else.

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::{Axis, Button};

/// How many gamepads are told apart.
pub const MAX_PADS: usize = 4;

/// One change of the keyboard, the mouse or a gamepad. Pads are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum InputEvent {
    /// A key or a mouse button went down.
    Press(Button),
    /// A key or a mouse button came up.
    Release(Button),
    /// The pointer is here, in pixels from the picture's top left corner.
    Pointer([f32; 2]),
    /// The mouse moved this far, whether or not the pointer could follow.
    Motion([f32; 2]),
    /// The wheel turned by this many notches, away from the player being positive.
    Wheel(f32),
    /// The picture has this size in pixels.
    Size([u32; 2]),
    /// The keyboard and the mouse went to another window, which releases all their buttons.
    FocusLost,
    /// A gamepad's button went down.
    PadPress(u8, Button),
    /// A gamepad's button came up.
    PadRelease(u8, Button),
    /// A gamepad's stick or trigger moved.
    PadAxis(u8, Axis, f32),
    /// A gamepad was unplugged, which releases and centres everything on it.
    PadLost(u8),
}

impl InputEvent {
    /// Whether every number in the event is finite. [`Input`] ignores other events.
    pub fn is_finite(&self) -> bool {
        match *self {
            Self::Pointer([x, y]) | Self::Motion([x, y]) => x.is_finite() && y.is_finite(),
            Self::Wheel(value) | Self::PadAxis(_, _, value) => value.is_finite(),
            _ => true,
        }
    }
}

const _: () = assert!(Button::ALL.len() <= u128::BITS as usize);

fn bit(button: Button) -> u128 {
    1 << button as u32
}

/// The keyboard with the mouse, or one gamepad.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Controller {
    down: u128,
    pressed: u128,
    released: u128,
    axes: [f32; Axis::ALL.len()],
}

impl Controller {
    fn press(&mut self, buttons: u128) {
        self.pressed |= buttons & !self.down;
        self.down |= buttons;
    }

    fn release(&mut self, buttons: u128) {
        self.released |= buttons & self.down;
        self.down &= !buttons;
    }
}

/// What one simulation step sees of the player.
///
/// ```
/// use ashlar_engine::platform::{Button, Input, InputEvent};
///
/// let mut input = Input::default();
/// input.step(&[InputEvent::Press(Button::Space)]);
/// assert!(input.pressed(Button::Space));
/// input.step(&[]);
/// assert!(input.down(Button::Space) && !input.pressed(Button::Space));
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Input {
    desk: Controller,
    pads: [Controller; MAX_PADS],
    pointer: Vec2,
    motion: Vec2,
    wheel: f32,
    size: [u32; 2],
}

impl Input {
    /// Moves on to the next step, before which `events` happened.
    pub fn step(&mut self, events: &[InputEvent]) {
        for controller in self.pads.iter_mut().chain([&mut self.desk]) {
            (controller.pressed, controller.released) = (0, 0);
        }
        (self.motion, self.wheel) = (Vec2::ZERO, 0.0);
        for event in events.iter().filter(|event| event.is_finite()) {
            self.apply(*event);
        }
    }

    fn apply(&mut self, event: InputEvent) -> Option<()> {
        match event {
            InputEvent::Press(button) => self.desk.press(bit(button)),
            InputEvent::Release(button) => self.desk.release(bit(button)),
            InputEvent::Pointer(position) => self.pointer = position.into(),
            InputEvent::Motion(distance) => self.motion += Vec2::from(distance),
            InputEvent::Wheel(notches) => self.wheel += notches,
            InputEvent::Size(size) => self.size = size,
            InputEvent::FocusLost => self.desk.release(!0),
            InputEvent::PadPress(pad, button) => self.pad_mut(pad)?.press(bit(button)),
            InputEvent::PadRelease(pad, button) => self.pad_mut(pad)?.release(bit(button)),
            InputEvent::PadAxis(pad, axis, value) => self.pad_mut(pad)?.axes[axis as usize] = value.clamp(-1.0, 1.0),
            InputEvent::PadLost(pad) => {
                let pad = self.pad_mut(pad)?;
                pad.release(!0);
                pad.axes = Default::default();
            }
        }
        Some(())
    }

    fn pad_mut(&mut self, pad: u8) -> Option<&mut Controller> {
        self.pads.get_mut(usize::from(pad))
    }

    fn any(&self, button: Button, set: impl Fn(&Controller) -> u128) -> bool {
        self.pads.iter().chain([&self.desk]).any(|controller| set(controller) & bit(button) != 0)
    }

    /// Whether the button is held.
    pub fn down(&self, button: Button) -> bool {
        self.any(button, |controller| controller.down)
    }

    /// Whether the button went down since the step before, even if it is up again.
    pub fn pressed(&self, button: Button) -> bool {
        self.any(button, |controller| controller.pressed)
    }

    /// Whether the button came up since the step before.
    pub fn released(&self, button: Button) -> bool {
        self.any(button, |controller| controller.released)
    }

    /// The axis on whichever gamepad has moved it furthest.
    pub fn axis(&self, axis: Axis) -> f32 {
        let values = self.pads.iter().map(|pad| pad.axes[axis as usize]);
        values.fold(0.0, |furthest, value| if value.abs() > f32::abs(furthest) { value } else { furthest })
    }

    /// The input of one gamepad alone, for games with several players.
    pub fn of_pad(&self, pad: usize) -> Input {
        let mut input = Input { size: self.size, ..Input::default() };
        input.pads[0] = self.pads.get(pad).copied().unwrap_or_default();
        input
    }

    /// Where the pointer is, in pixels from the picture's top left corner.
    pub fn pointer(&self) -> Vec2 {
        self.pointer
    }

    /// How far the mouse moved since the step before; right and down are positive.
    pub fn motion(&self) -> Vec2 {
        self.motion
    }

    /// How many notches the wheel turned since the step before.
    pub fn wheel(&self) -> f32 {
        self.wheel
    }

    /// The size of the picture in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }
}

#[cfg(test)]
mod tests {
    use super::InputEvent::*;
    use super::*;

    #[test]
    fn a_tap_between_two_steps_is_seen_once() {
        let mut input = Input::default();
        input.step(&[Press(Button::W), Release(Button::W)]);
        assert!(input.pressed(Button::W) && input.released(Button::W) && !input.down(Button::W));
        input.step(&[]);
        assert_eq!(input, Input::default());
    }

    #[test]
    fn losing_focus_releases_keys_and_leaves_pads() {
        let mut input = Input::default();
        input.step(&[Press(Button::W), Press(Button::MouseLeft), PadPress(1, Button::PadSouth)]);
        input.step(&[FocusLost]);
        assert!(input.released(Button::W) && !input.down(Button::W) && !input.down(Button::MouseLeft));
        assert!(!input.released(Button::A));
        assert!(input.down(Button::PadSouth));
    }

    #[test]
    fn pads_are_merged_or_read_alone() {
        let mut input = Input::default();
        input.step(&[PadAxis(0, Axis::LeftX, 0.25), PadAxis(1, Axis::LeftX, -0.5), PadAxis(200, Axis::LeftX, 1.0)]);
        assert_eq!((input.axis(Axis::LeftX), input.of_pad(0).axis(Axis::LeftX)), (-0.5, 0.25));
        input.step(&[PadLost(1), PadAxis(0, Axis::LeftX, f32::NAN)]);
        assert_eq!(input.axis(Axis::LeftX), 0.25);
    }

    #[test]
    fn motion_adds_up_within_a_step() {
        let mut input = Input::default();
        input.step(&[Motion([1.0, 2.0]), Motion([3.0, -1.0]), Pointer([5.0, 6.0])]);
        assert_eq!(input.motion(), Vec2::new(4.0, 1.0));
        input.step(&[]);
        assert_eq!((input.motion(), input.pointer()), (Vec2::ZERO, Vec2::new(5.0, 6.0)));
    }
}
