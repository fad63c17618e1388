//! Works the HUD's controls from input, as a part of the simulation.

use glam::Vec2;

use super::changes::Changes;
use super::control::{self, Control, Highlight};
use super::focus::Focus;
use super::layout::{Layout, Node};
use crate::ecs::{Cursor, Entity, World};
use crate::platform::{Axis, Button, InputEvent, MAX_PADS};
use crate::scene::{Choice, KeyBinding, Menu, Panel, Slider, Sprite, Toggle, Widget};

/// The steps before a held direction repeats, and between repeats.
const REPEAT: [u32; 2] = [24, 5];
/// A stick counts as pushed beyond the first, and until it is back within the second.
const PUSHED: [f32; 2] = [0.6, 0.4];

/// What the player did to a widget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// Clicked its button.
    Clicked,
    /// Changed the value of its control.
    Changed,
    /// Closed its menu.
    Closed,
}

/// Turns input into changes of controls, and into [`Event`]s. The same input on the same world gives the same result.
#[derive(Default)]
pub struct Controller {
    focus: Focus,
    layout: Layout,
    cursor: Cursor,
    changes: Changes,
    size: [u32; 2],
    /// In pixels.
    pointer: Vec2,
    hovered: Option<Entity>,
    /// The control on which the mouse's button went down.
    held: Option<Entity>,
    listening: Option<Entity>,
    highlighted: Option<Entity>,
    /// The direction that is held, and the steps until it acts again.
    repeat: Option<(Vec2, u32)>,
    /// Which way each axis of each pad is pushed.
    pushed: [[i8; Axis::ALL.len()]; MAX_PADS],
    events: Vec<(Entity, Event)>,
    unused: Vec<InputEvent>,
}

fn direction(button: Button) -> Option<Vec2> {
    match button {
        Button::Up | Button::PadUp => Some(Vec2::NEG_Y),
        Button::Down | Button::PadDown => Some(Vec2::Y),
        Button::Left | Button::PadLeft => Some(Vec2::NEG_X),
        Button::Right | Button::PadRight => Some(Vec2::X),
        _ => None,
    }
}

impl Controller {
    /// Runs one step, and returns the input that is left for the game. A `captured` pointer works only menus.
    pub fn step(&mut self, world: &mut World, input: &[InputEvent], captured: bool) -> &[InputEvent] {
        self.events.clear();
        self.unused.clear();
        // In every step, since the world keeps its removals for as long as a cursor has not seen them.
        self.gather(world);
        self.settle(world);
        if let Some((direction, wait)) = self.repeat {
            self.repeat = Some((direction, wait.checked_sub(1).unwrap_or(REPEAT[1] - 1)));
            if wait == 0 {
                self.steer(world, direction);
            }
        }
        for &event in input.iter().filter(|event| event.is_finite()) {
            if !self.take(world, event, !captured || self.menu().is_some()) {
                self.unused.push(event);
            }
        }
        self.hovered = self.hovered.filter(|_| !captured);
        self.settle(world);
        &self.unused
    }

    /// Follows the menus that have opened and closed. Call it after the game's logic, so that they show at once.
    pub fn settle(&mut self, world: &mut World) {
        self.focus.settle(world);
        for entity in [&mut self.hovered, &mut self.held] {
            entity.take_if(|it| !self.focus.reaches(world, *it));
        }
        if self.listening.is_some_and(|it| !self.focus.reaches(world, it)) {
            self.hear(world, None);
        }
        let lit = self.held.or(self.focus.get()).or(self.hovered);
        if let Some(old) = std::mem::replace(&mut self.highlighted, lit).filter(|old| Some(*old) != lit) {
            world.remove::<Highlight>(old);
        }
        let highlight = Highlight { pressed: self.held.is_some() };
        if let Some(lit) = lit.filter(|&lit| world.get::<Highlight>(lit) != Some(&highlight)) {
            world.insert(lit, highlight);
        }
    }

    /// What the player did in the last step, in order.
    pub fn events(&self) -> &[(Entity, Event)] {
        &self.events
    }

    /// The menu that has the input.
    pub fn menu(&self) -> Option<Entity> {
        self.focus.menu()
    }

    /// The control that keys and gamepads work.
    pub fn focus(&self) -> Option<Entity> {
        self.focus.get()
    }

    /// Moves the focus, unless the player cannot work `control` now.
    pub fn set_focus(&mut self, world: &mut World, control: Entity) {
        self.focus.settle(world);
        if self.focus.reaches(world, control) {
            self.focus.set(Some(control));
        }
    }

    fn gather(&mut self, world: &World) {
        self.changes.gather(world, self.cursor.advance(world));
        self.changes.canvases.clear();
    }

    fn arrange(&mut self, world: &World) {
        self.gather(world);
        if std::mem::take(&mut self.changes.screen) {
            self.layout.screen(world, self.size);
        }
    }

    /// Returns whether the event is kept from the game.
    fn take(&mut self, world: &mut World, event: InputEvent, points: bool) -> bool {
        match event {
            InputEvent::Size(size) => (self.size, self.changes.screen) = (size, true),
            InputEvent::Pointer(pointer) => {
                let moved = std::mem::replace(&mut self.pointer, Vec2::from(pointer)) != Vec2::from(pointer);
                if moved && points {
                    self.point(world);
                }
            }
            InputEvent::Press(button) | InputEvent::PadPress(_, button) if self.listening.is_some() => {
                let cancels = matches!(button, Button::Escape | Button::PadStart);
                self.hear(world, (!cancels).then(|| button.name().to_owned()));
                return true;
            }
            InputEvent::Press(Button::MouseLeft) => return points && self.press(world),
            InputEvent::Release(Button::MouseLeft) => self.release(world),
            InputEvent::Press(button) | InputEvent::PadPress(_, button) => return self.command(world, button),
            InputEvent::Release(button) | InputEvent::PadRelease(_, button) => {
                self.repeat.take_if(|(held, _)| direction(button) == Some(*held));
            }
            InputEvent::PadAxis(pad, axis, value) => self.push(world, pad.into(), axis, value),
            InputEvent::FocusLost | InputEvent::PadLost(_) => {
                (self.held, self.repeat, self.pushed) = Default::default();
            }
            _ => {}
        }
        false
    }

    /// The topmost control, or panel that can be seen, under the pointer.
    fn hit(&mut self, world: &World) -> Option<Node> {
        self.arrange(world);
        let pointer = self.pointer / self.layout.scale;
        let shows = |entity| {
            world
                .get::<Panel>(entity)
                .is_some_and(|it| it.opacity > 0.0 || it.border > 0.0 || world.has::<Sprite>(entity))
        };
        let is_solid =
            |node: &Node| node.control.is_some() || node.widget.opacity > 0.0 && node.entity.is_some_and(shows);
        let under = |node: &&Node| node.menu == self.menu() && node.area.contains(pointer);
        let mut solids = self.layout.nodes.iter().rev().filter(under).filter(|node| is_solid(node));
        let top = *solids.next()?;
        // A panel that is a part of a control does not hide it.
        let holds = |node: &&Node| top.entity.is_some_and(|top| world.ancestors(top).any(|it| Some(it) == node.entity));
        let holder = solids.filter(|node| top.control.is_none() && node.control.is_some()).find(holds);
        Some(holder.copied().unwrap_or(top))
    }

    fn point(&mut self, world: &mut World) {
        self.hovered =
            self.hit(world).filter(|node| node.control.is_some() && node.widget.enabled).and_then(|it| it.entity);
        let held = self.held.and_then(|held| self.layout.nodes.iter().find(|node| node.entity == Some(held)));
        if let Some(&Node { entity: Some(entity), area, control: Some(Control::Slider), .. }) = held {
            let track = control::track(area);
            let share = (self.pointer.x / self.layout.scale - track.min.x) / track.size().x;
            self.slide(world, entity, |slider| slider.at(share));
        } else if self.hovered.is_some() && self.focus.get().is_some() && self.held.or(self.listening).is_none() {
            self.focus.set(self.hovered);
        }
    }

    fn press(&mut self, world: &mut World) -> bool {
        self.held = None;
        self.point(world);
        let hit = self.hit(world);
        // The label and the number of a slider are no part of its track.
        let misses = |node: &Node| {
            let (track, x) = (control::track(node.area), self.pointer.x / self.layout.scale);
            node.control == Some(Control::Slider) && !(track.min.x - 14.0..track.max.x + 14.0).contains(&x)
        };
        self.held = self.hovered.filter(|_| !hit.as_ref().is_some_and(misses));
        if self.menu().is_none() {
            self.focus.set(None);
        }
        self.point(world);
        hit.is_some() || self.menu().is_some()
    }

    fn release(&mut self, world: &mut World) {
        let Some(held) = self.held.take() else { return };
        let Some(node) = self.hit(world).filter(|node| node.entity == Some(held)) else { return };
        let (part, x) = (Control::Choice.part(node.area), self.pointer.x / self.layout.scale);
        self.activate(world, held, !(part.min.x - 12.0..part.min.x + part.size().x / 3.0).contains(&x));
    }

    fn command(&mut self, world: &mut World, button: Button) -> bool {
        let (focus, menu) = (self.focus.get(), self.menu());
        match (button, focus, menu) {
            (Button::Tab | Button::PadSelect, ..) => {
                self.arrange(world);
                self.focus.set(self.focus.next(&self.layout));
                return focus.or(self.focus.get()).is_some();
            }
            (Button::Escape | Button::PadEast, _, Some(menu)) => {
                let closable = world.get::<Menu>(menu).is_some_and(|menu| menu.closable);
                let Some(widget) = closable.then(|| world.get_mut::<Widget>(menu)).flatten() else { return false };
                widget.visible = false;
                self.events.push((menu, Event::Closed));
                self.focus.settle(world);
            }
            (Button::Escape | Button::PadEast, Some(_), None) => self.focus.set(None),
            (Button::Enter | Button::NumpadEnter | Button::Space | Button::PadSouth, Some(focus), _) => {
                self.activate(world, focus, true);
            }
            (_, Some(_), _) if let Some(direction) = direction(button) => self.hold(world, direction),
            _ => return false,
        }
        true
    }

    fn push(&mut self, world: &mut World, pad: usize, axis: Axis, value: f32) {
        let Some(pushed) = self.pushed.get_mut(pad).map(|axes| &mut axes[axis as usize]) else { return };
        let still = value * f32::from(*pushed) > PUSHED[1];
        let now = if still || value.abs() > PUSHED[0] { value.signum() as i8 } else { 0 };
        let before = std::mem::replace(pushed, now);
        let along = match axis {
            Axis::LeftX => Vec2::X,
            Axis::LeftY => Vec2::NEG_Y,
            _ => Vec2::ZERO,
        };
        if now == before {
            return;
        }
        self.repeat.take_if(|(held, _)| *held == along * f32::from(before));
        if now != 0 && self.listening.is_some() {
            self.hear(world, Some(format!("{}{}", if now < 0 { "-" } else { "" }, axis.name())));
        } else if now != 0 && along != Vec2::ZERO && self.focus.get().is_some() {
            self.hold(world, along * f32::from(now));
        }
    }

    fn hold(&mut self, world: &mut World, direction: Vec2) {
        self.repeat = Some((direction, REPEAT[0]));
        self.steer(world, direction);
    }

    fn steer(&mut self, world: &mut World, direction: Vec2) {
        let Some(focus) = self.focus.get().filter(|_| self.listening.is_none()) else { return };
        match Control::of(world, focus).filter(|_| direction.x != 0.0) {
            Some(Control::Slider) => self.slide(world, focus, |slider| slider.nudged(direction.x)),
            Some(Control::Choice) => _ = self.activate(world, focus, direction.x > 0.0),
            _ => {
                self.arrange(world);
                self.focus.set(self.focus.toward(&self.layout, direction).or(Some(focus)));
            }
        }
    }

    fn activate(&mut self, world: &mut World, entity: Entity, forward: bool) -> Option<()> {
        let event = match Control::of(world, entity)? {
            Control::Button => Event::Clicked,
            Control::Toggle => {
                world.get_mut::<Toggle>(entity)?.value ^= true;
                Event::Changed
            }
            Control::Choice => {
                let choice = world.get_mut::<Choice>(entity)?;
                choice.value = choice.neighbor(forward)?.clone();
                Event::Changed
            }
            Control::KeyBinding => {
                world.get_mut::<KeyBinding>(entity)?.listening = true;
                self.listening = Some(entity);
                return None;
            }
            Control::Slider => return None,
        };
        self.events.push((entity, event));
        Some(())
    }

    fn slide(&mut self, world: &mut World, entity: Entity, to: impl FnOnce(&Slider) -> f32) {
        let Some(&slider) = world.get::<Slider>(entity) else { return };
        let value = to(&slider);
        if value != slider.value && value.is_finite() {
            world.insert(entity, Slider { value, ..slider });
            self.events.push((entity, Event::Changed));
        }
    }

    /// Ends the wait of a key binding.
    fn hear(&mut self, world: &mut World, heard: Option<String>) {
        let Some(entity) = self.listening.take() else { return };
        let Some(binding) = world.get_mut::<KeyBinding>(entity) else { return };
        binding.listening = false;
        if let Some(heard) = heard {
            binding.value = heard;
            self.events.push((entity, Event::Changed));
        }
    }
}
