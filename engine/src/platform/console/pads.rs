//! Turns the states of pads, which is what a console reports, into events.

use crate::platform::{Axis, Button, Event, InputEvent, MAX_PADS};

/// The state of one pad. The default is a pad that nobody touches.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pad {
    down: u128,
    axes: [f32; Axis::ALL.len()],
}

impl Pad {
    /// Says whether a button is held. A trigger is both a button and an axis, and the port says where it clicks.
    pub fn set_button(&mut self, button: Button, down: bool) {
        self.down = self.down & !(1 << button as u32) | u128::from(down) << button as u32;
    }

    /// Says where a stick or a trigger is. The port applies the dead zone.
    pub fn set_axis(&mut self, axis: Axis, value: f32) {
        self.axes[axis as usize] = if value.is_nan() { 0.0 } else { value.clamp(-1.0, 1.0) };
    }

    fn is_down(&self, button: Button) -> bool {
        self.down >> button as u32 & 1 != 0
    }
}

/// Remembers the pads from one [poll](crate::platform::Platform::poll) to the next.
#[derive(Debug, Default)]
pub struct Pads([Option<Pad>; MAX_PADS]);

impl Pads {
    /// Appends how `pads` differ from those of the last call. `None` is a pad that is not connected.
    pub fn update(&mut self, pads: [Option<Pad>; MAX_PADS], events: &mut Vec<Event>) {
        let before = std::mem::replace(&mut self.0, pads);
        for (number, (old, new)) in (0..).zip(before.into_iter().zip(pads)) {
            let Some(new) = new else {
                events.extend(old.map(|_| Event::Input(InputEvent::PadLost(number))));
                continue;
            };
            let old = old.unwrap_or_default();
            let flipped = Button::ALL.iter().filter(|&&button| old.is_down(button) != new.is_down(button));
            let buttons = flipped.map(|&button| match new.is_down(button) {
                true => InputEvent::PadPress(number, button),
                false => InputEvent::PadRelease(number, button),
            });
            let moved = Axis::ALL.iter().filter(|&&axis| old.axes[axis as usize] != new.axes[axis as usize]);
            let axes = moved.map(|&axis| InputEvent::PadAxis(number, axis, new.axes[axis as usize]));
            events.extend(buttons.chain(axes).map(Event::Input));
        }
    }
}
