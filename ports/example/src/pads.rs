//! The console's pads in the engine's terms.

use ashlar_engine::platform::console::Pad;
use ashlar_engine::platform::{Axis, Button};

use crate::{Key, RawPad};

/// The share of a stick's travel that a worn one rests within.
const DEAD_ZONE: f32 = 0.1;

const BUTTONS: [(Key, Button); 14] = [
    (Key::Yes, Button::PadSouth),
    (Key::No, Button::PadEast),
    (Key::Use, Button::PadWest),
    (Key::Swap, Button::PadNorth),
    (Key::Up, Button::PadUp),
    (Key::Down, Button::PadDown),
    (Key::Left, Button::PadLeft),
    (Key::Right, Button::PadRight),
    (Key::LeftBumper, Button::PadLeftShoulder),
    (Key::RightBumper, Button::PadRightShoulder),
    (Key::LeftStick, Button::PadLeftStick),
    (Key::RightStick, Button::PadRightStick),
    (Key::View, Button::PadSelect),
    (Key::Menu, Button::PadStart),
];
const STICKS: [[Axis; 2]; 2] = [[Axis::LeftX, Axis::LeftY], [Axis::RightX, Axis::RightY]];
const TRIGGERS: [(Axis, Button); 2] =
    [(Axis::LeftPull, Button::PadLeftTrigger), (Axis::RightPull, Button::PadRightTrigger)];

pub(crate) fn translate(raw: RawPad) -> Pad {
    let mut pad = Pad::default();
    for (key, button) in BUTTONS {
        pad.set_button(button, raw.keys & 1 << key as u16 != 0);
    }
    for ([across, upward], stick) in STICKS.into_iter().zip(raw.sticks) {
        let [right, down] = stick.map(|it| f32::from(it) / f32::from(i16::MAX));
        let length = right.hypot(down);
        if length > DEAD_ZONE {
            let scale = (length - DEAD_ZONE) / (1.0 - DEAD_ZONE) / length;
            pad.set_axis(across, right * scale);
            pad.set_axis(upward, -down * scale);
        }
    }
    for ((axis, button), pull) in TRIGGERS.into_iter().zip(raw.triggers) {
        pad.set_axis(axis, f32::from(pull) / f32::from(u8::MAX));
        pad.set_button(button, pull > u8::MAX / 2);
    }
    pad
}
