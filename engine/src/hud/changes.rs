//! Finds which of the screen and the canvases no longer look as they did.

use super::content::{Readout, SpriteImage};
use super::control::{Covered, Highlight};
use crate::ecs::{Component, Entity, Since, World};
use crate::scene::{Bar, Button, Canvas, Choice, KeyBinding, Menu, Panel, Slider, Sprite, Text, Theme, Toggle, Widget};
use crate::text::Typeset;

/// It gathers changes until whoever acts on them takes them.
#[derive(Default)]
pub(crate) struct Changes {
    pub screen: bool,
    pub canvases: Vec<Entity>,
    had_widgets: bool,
}

impl Changes {
    pub fn gather(&mut self, world: &World, since: Since) {
        let has_widgets = world.query::<&Widget>().next().is_some() || world.query::<&Canvas>().next().is_some();
        if !std::mem::replace(&mut self.had_widgets, has_widgets) && !has_widgets && !since.is_first() {
            return;
        }
        let is_widget = |entity: Entity| world.has::<Widget>(entity);
        // Where a widget was cannot be asked once it has gone or moved.
        if since.is_first()
            || world.removed::<Widget>(since).chain(world.removed::<Canvas>(since)).next().is_some()
            || world.removed::<Theme>(since).chain(world.query::<Entity>().changed::<Theme>(since)).next().is_some()
            || world.query::<Entity>().changed::<Canvas>(since).next().is_some()
            || world.reparented(since).any(is_widget)
        {
            self.screen = true;
            self.canvases.clear();
            self.canvases.extend(world.query::<Entity>().with::<Canvas>());
            return;
        }
        let follows: [fn(&mut Self, &World, Since); 16] = [
            Self::follow::<Widget>,
            Self::follow::<Text>,
            Self::follow::<Typeset>,
            Self::follow::<Panel>,
            Self::follow::<Sprite>,
            Self::follow::<SpriteImage>,
            Self::follow::<Bar>,
            Self::follow::<Menu>,
            Self::follow::<Covered>,
            Self::follow::<Button>,
            Self::follow::<Toggle>,
            Self::follow::<Slider>,
            Self::follow::<Choice>,
            Self::follow::<KeyBinding>,
            Self::follow::<Readout>,
            Self::follow::<Highlight>,
        ];
        follows.into_iter().for_each(|follow| follow(self, world, since));
    }

    fn follow<T: Component>(&mut self, world: &World, since: Since) {
        for entity in world.query::<Entity>().changed::<T>(since).chain(world.removed::<T>(since)) {
            let outermost = std::iter::once(entity)
                .chain(world.ancestors(entity))
                .find(|&it| world.has::<Canvas>(it) || !world.has::<Widget>(it));
            match outermost {
                Some(canvas) if world.has::<Canvas>(canvas) => {
                    if !self.canvases.contains(&canvas) {
                        self.canvases.push(canvas);
                    }
                }
                _ => self.screen |= outermost != Some(entity),
            }
        }
    }
}
