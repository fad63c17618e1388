//! Gamepads, through gilrs.

use gilrs::{EventType, GamepadId, Gilrs};

use crate::platform::{Axis, Button, InputEvent, MAX_PADS};

/// The gamepads of this machine. Each takes the lowest free number when it is first used.
pub struct Gamepads {
    gilrs: Option<Gilrs>,
    seats: [Option<GamepadId>; MAX_PADS],
}

impl Gamepads {
    /// Starts listening. Where the system offers no gamepads, this warns and reports none.
    pub fn open() -> Self {
        let gilrs = Gilrs::new().inspect_err(|error| tracing::warn!("gamepads will not work: {error}")).ok();
        Self { gilrs, seats: [None; MAX_PADS] }
    }

    /// The next thing that happened on any gamepad.
    pub fn poll(&mut self) -> Option<InputEvent> {
        loop {
            let gilrs::Event { id, event, .. } = self.gilrs.as_mut()?.next_event()?;
            let seat_of = |pad| self.seats.iter().position(|seat| *seat == pad);
            let Some(seat) = seat_of(Some(id)).or_else(|| seat_of(None)) else { continue };
            if let Some(input) = translate(seat as u8, event) {
                self.seats[seat] = (event != EventType::Disconnected).then_some(id);
                return Some(input);
            }
        }
    }
}

fn translate(pad: u8, event: EventType) -> Option<InputEvent> {
    use gilrs::{Axis as Stick, Button as Pad};
    let moved = |axis, value| InputEvent::PadAxis(pad, axis, value);
    Some(match event {
        EventType::ButtonPressed(which, _) => InputEvent::PadPress(pad, button(which)?),
        EventType::ButtonReleased(which, _) => InputEvent::PadRelease(pad, button(which)?),
        EventType::ButtonChanged(Pad::LeftTrigger2, value, _) => moved(Axis::LeftPull, value),
        EventType::ButtonChanged(Pad::RightTrigger2, value, _) => moved(Axis::RightPull, value),
        EventType::AxisChanged(Stick::LeftStickX, value, _) => moved(Axis::LeftX, value),
        EventType::AxisChanged(Stick::LeftStickY, value, _) => moved(Axis::LeftY, value),
        EventType::AxisChanged(Stick::RightStickX, value, _) => moved(Axis::RightX, value),
        EventType::AxisChanged(Stick::RightStickY, value, _) => moved(Axis::RightY, value),
        EventType::Disconnected => InputEvent::PadLost(pad),
        _ => return None,
    })
}

fn button(button: gilrs::Button) -> Option<Button> {
    use gilrs::Button as Pad;
    Some(match button {
        Pad::South => Button::PadSouth,
        Pad::East => Button::PadEast,
        Pad::West => Button::PadWest,
        Pad::North => Button::PadNorth,
        Pad::LeftTrigger => Button::PadLeftShoulder,
        Pad::RightTrigger => Button::PadRightShoulder,
        Pad::LeftTrigger2 => Button::PadLeftTrigger,
        Pad::RightTrigger2 => Button::PadRightTrigger,
        Pad::LeftThumb => Button::PadLeftStick,
        Pad::RightThumb => Button::PadRightStick,
        Pad::Select => Button::PadSelect,
        Pad::Start => Button::PadStart,
        Pad::DPadUp => Button::PadUp,
        Pad::DPadDown => Button::PadDown,
        Pad::DPadLeft => Button::PadLeft,
        Pad::DPadRight => Button::PadRight,
        _ => return None,
    })
}
