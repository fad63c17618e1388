//! Named actions, each bound to any number of keys, buttons and axes.

use std::fmt;
use std::str::FromStr;

use super::{Axis, Button, Input};
use crate::describe::{Describe, Error, Table};

/// A stick or a trigger counts as held beyond this.
const HELD: f32 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Source {
    Button(Button),
    Axis(Axis),
    MouseX,
    MouseY,
    Wheel,
}

impl Source {
    const MOUSE: [Self; 3] = [Self::MouseX, Self::MouseY, Self::Wheel];

    fn name(self) -> &'static str {
        match self {
            Self::Button(button) => button.name(),
            Self::Axis(axis) => axis.name(),
            Self::MouseX => "mouse_x",
            Self::MouseY => "mouse_y",
            Self::Wheel => "mouse_wheel",
        }
    }
}

/// A button or an axis, perhaps reversed. It is written as its name, such as `w`, `-s` or `pad_left_y`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binding {
    source: Source,
    reversed: bool,
}

impl Binding {
    /// The name of every button and axis.
    pub fn names() -> impl Iterator<Item = &'static str> {
        let buttons = Button::ALL.iter().map(|button| button.name());
        buttons.chain(Axis::ALL.iter().map(|axis| axis.name())).chain(Source::MOUSE.map(Source::name))
    }

    fn value(self, input: &Input) -> f32 {
        let value = match self.source {
            Source::Button(button) => input.down(button).into(),
            Source::Axis(axis) => input.axis(axis),
            Source::MouseX => input.motion().x,
            Source::MouseY => input.motion().y,
            Source::Wheel => input.wheel(),
        };
        if self.reversed { -value } else { value }
    }

    fn is_held(self, input: &Input) -> bool {
        if let Source::Button(button) = self.source { input.down(button) } else { self.value(input) > HELD }
    }
}

impl FromStr for Binding {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.strip_prefix('-').unwrap_or(text);
        let source = Button::from_name(name).map(Source::Button).or_else(|| Axis::from_name(name).map(Source::Axis));
        let source = source.or_else(|| Source::MOUSE.into_iter().find(|source| source.name() == name));
        let source = source.ok_or_else(|| Error::unknown("button or axis", name, Self::names()))?;
        Ok(Self { source, reversed: name.len() < text.len() })
    }
}

impl fmt::Display for Binding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.reversed { "-" } else { "" }, self.source.name())
    }
}

/// What an action does in one step.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The sum of its bindings. Buttons and sticks together stay within -1 and 1; the mouse adds to that.
    pub value: f32,
    /// Whether any of its bindings is held.
    pub down: bool,
    /// Whether it came to be held in this step.
    pub pressed: bool,
    /// Whether it ceased to be held in this step.
    pub released: bool,
}

impl Reading {
    /// Reads `bindings` from the input of this step and of the step before.
    pub fn of(bindings: &[Binding], now: &Input, before: &Input) -> Self {
        let held = |input| bindings.iter().any(|binding| binding.is_held(input));
        let any_button = |test: fn(&Input, Button) -> bool| {
            bindings.iter().any(|binding| matches!(binding.source, Source::Button(button) if test(now, button)))
        };
        let sum = |mouse: bool| -> f32 {
            let chosen = bindings.iter().filter(|binding| Source::MOUSE.contains(&binding.source) == mouse);
            chosen.fold(0.0, |sum, binding| sum + binding.value(now))
        };
        let (down, was_down) = (held(now), held(before));
        // A button that was tapped, or let go and pressed again, between two steps shows in neither state.
        let bounced =
            any_button(Input::pressed) && any_button(Input::released) && !(down && was_down && bindings.len() > 1);
        let turned = bindings.iter().any(|binding| binding.source == Source::Wheel && binding.is_held(now));
        Self {
            value: sum(false).clamp(-1.0, 1.0) + sum(true),
            down,
            pressed: (down && !was_down) || bounced || turned,
            released: (was_down && !down) || bounced,
        }
    }
}

/// The actions of a game: the `[input]` table of its project file.
#[derive(Clone, Debug, Default)]
pub struct Actions(Vec<(String, Vec<Binding>)>);

impl Actions {
    /// Reads a table whose values are each a binding or a list of them.
    pub fn new(table: &Table) -> Result<Self, Error> {
        let mut actions = Self::default();
        for (name, value) in table.iter() {
            let items = value.as_list().unwrap_or(std::slice::from_ref(value));
            let bindings: Result<_, Error> = items.iter().map(|item| String::from_value(item)?.parse()).collect();
            actions.bind(name, bindings.map_err(|error| error.within(name))?);
        }
        Ok(actions)
    }

    /// The names of the actions.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }

    /// What the action is bound to.
    pub fn get(&self, action: &str) -> Option<&[Binding]> {
        self.0.iter().find(|(name, _)| name == action).map(|(_, bindings)| &bindings[..])
    }

    /// Replaces the action's bindings, or adds the action.
    pub fn bind(&mut self, action: &str, bindings: Vec<Binding>) {
        match self.0.iter_mut().find(|(name, _)| name == action) {
            Some((_, old)) => *old = bindings,
            None => self.0.push((action.to_owned(), bindings)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::describe::Value;
    use crate::platform::InputEvent::{self, *};

    /// The readings of an action over some steps.
    fn readings(bindings: &str, steps: &[&[InputEvent]]) -> Vec<Reading> {
        let actions = Actions::new(&[("act", Value::parse(bindings))].into_iter().collect()).unwrap();
        let mut now = Input::default();
        let read = |events: &&[InputEvent]| {
            let before = now.clone();
            now.step(events);
            Reading::of(actions.get("act").unwrap(), &now, &before)
        };
        steps.iter().map(read).collect()
    }

    #[test]
    fn keys_and_sticks_add_up_within_one_and_the_mouse_beyond() {
        let steps: [&[_]; 4] = [
            &[Press(Button::A)],
            &[Press(Button::D)],
            &[Release(Button::A), PadAxis(0, Axis::LeftX, 0.5)],
            &[Motion([7.0, 0.0])],
        ];
        let values = readings(r#"["d", "-a", "pad_left_x", "mouse_x"]"#, &steps);
        assert_eq!(values.iter().map(|reading| reading.value).collect::<Vec<_>>(), [-1.0, 0.0, 1.0, 8.0]);
    }

    #[test]
    fn an_action_is_pressed_once_however_it_is_held() {
        let (left, tap) = (PadAxis(2, Axis::LeftX, -0.9), [Press(Button::Left), Release(Button::Left)]);
        let steps: [&[_]; 5] = [&[left], &[Press(Button::Left)], &[PadLost(2), Release(Button::Left)], &tap, &[]];
        let edges: Vec<_> = readings(r#"["left", "-pad_left_x"]"#, &steps)
            .iter()
            .map(|it| (it.pressed, it.down, it.released))
            .collect();
        let (yes, no) = (true, false);
        assert_eq!(edges, [(yes, yes, no), (no, yes, no), (no, no, yes), (yes, no, yes), (no, no, no)]);
    }

    #[test]
    fn a_misspelt_button_is_named_with_its_action() {
        let error = Actions::new(&[("jump", "spcae".into())].into_iter().collect()).unwrap_err();
        assert_eq!(error.to_string(), "jump: unknown button or axis `spcae`; did you mean `space`?");
    }

    #[test]
    fn each_turn_of_the_wheel_is_a_press() {
        let steps: [&[_]; 3] = [&[Wheel(1.0)], &[Wheel(1.0)], &[Wheel(-1.0)]];
        assert_eq!(
            Vec::from_iter(readings("['mouse_wheel']", &steps).iter().map(|it| it.pressed)),
            [true, true, false]
        );
    }
}
