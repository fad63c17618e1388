//! Keeps quick typing in order when frames are slow.
//!
//! egui moves the keyboard once a frame, so text that shares a frame with a Tab or a click would reach the wrong field.

use egui::{Event, Key};

#[derive(Default)]
pub struct Backlog {
    events: Vec<Event>,
    /// Whether a frame must pass first, in which a dialog can open and take the keyboard.
    rests: bool,
}

/// Whether the event moves the keyboard or types; `None` if it does neither.
fn moves_keyboard(event: &Event) -> Option<bool> {
    match event {
        Event::Key { pressed: true, key, modifiers, .. } => {
            Some(matches!(key, Key::Tab | Key::Enter) || modifiers.command)
        }
        Event::PointerButton { .. } => Some(true),
        Event::Text(_) => Some(false),
        _ => None,
    }
}

impl Backlog {
    /// Leaves this frame's share in `events`. Returns whether some must wait for another frame.
    pub fn share(&mut self, events: &mut Vec<Event>) -> bool {
        self.events.append(events);
        if !std::mem::take(&mut self.rests) {
            let first = self.events.iter().find_map(moves_keyboard);
            let end =
                self.events.iter().position(|event| moves_keyboard(event).is_some_and(|moves| Some(moves) != first));
            self.rests = end.is_some() && first == Some(true);
            events.extend(self.events.drain(..end.unwrap_or(self.events.len())));
        }
        !self.events.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_on_either_side_of_a_tab_gets_a_frame_of_its_own() {
        let tab = Event::Key {
            key: Key::Tab,
            physical_key: None,
            pressed: true,
            repeat: false,
            modifiers: Default::default(),
        };
        let [a, b, c] = ["9", "0", "4"].map(|text| Event::Text(text.to_owned()));
        let (mut backlog, mut frames) = (Backlog::default(), vec![vec![a.clone(), b.clone(), tab.clone(), c.clone()]]);
        while backlog.share(frames.last_mut().unwrap()) {
            frames.push(Vec::new());
        }
        assert_eq!(frames, [vec![a, b], vec![tab], vec![], vec![c]]);
    }
}
