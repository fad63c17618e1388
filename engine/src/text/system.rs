//! Keeps the layout of each text in step with its component and its font.

use std::sync::Arc;

use glam::Vec2;

use super::{Area, Block, Lettering, Sketch};
use crate::asset::{Assets, Font, Load};
use crate::ecs::{Entity, World};
use crate::scene::{Canvas, Follower, News, Text, Theme, Widget};

const HUD_SIZE: f32 = 22.0;
const WORLD_SIZE: f32 = 0.25;

/// The [`Text`] on the same entity, laid out.
pub(crate) struct Typeset {
    pub block: Arc<Block>,
    /// An em, in metres or in the HUD's unit.
    pub size: f32,
    pub font: Arc<Font>,
    /// The text, the width in ems, the line spacing and the weight that the block was made of.
    made_of: (String, [f32; 3]),
}

/// The picture of a [`Text`] that stands in the world, in metres from its entity.
#[derive(Clone)]
pub(crate) struct Sign {
    pub sketch: Arc<Sketch>,
    /// How far the picture reaches from the entity.
    pub radius: f32,
    pub billboard: bool,
}

pub(crate) struct TextSystem {
    assets: Assets,
    follower: Follower,
    due: Vec<Entity>,
}

impl TextSystem {
    pub fn new(assets: Assets) -> Self {
        Self { assets, follower: Follower::default(), due: Vec::new() }
    }

    pub fn run(&mut self, world: &mut World) {
        let News { since, touches_all } = self.follower.advance(world, &self.assets);
        let all = touches_all
            || world.removed::<Theme>(since).next().is_some()
            || world.query::<Entity>().changed::<Theme>(since).next().is_some();
        let (mut due, texts) = (std::mem::take(&mut self.due), world.query::<Entity>().with::<Text>());
        due.extend(world.removed::<Text>(since).chain(world.removed::<Widget>(since)));
        due.extend(world.removed::<Canvas>(since));
        if all {
            due.extend(texts);
        } else {
            due.extend(texts.changed::<Text>(since));
            due.extend(world.query::<Entity>().with::<Text>().changed::<Widget>(since));
            due.extend(world.query::<Entity>().with::<Text>().changed::<Canvas>(since));
        }
        due.sort_unstable();
        due.dedup();
        for entity in due.drain(..) {
            let restyled = world.is_changed::<Text>(entity, since);
            self.refresh(world, entity, restyled);
        }
        self.due = due;
    }

    /// A font that cannot be loaded gives way to the default, so that the text can still be read.
    fn font(&self, world: &World, text: &Text) -> Option<Arc<Font>> {
        let named = [&text.font].into_iter().chain(Theme::of(world).map(|theme| &theme.font));
        let path = named.map(String::as_str).find(|path| !path.is_empty()).unwrap_or(Font::BUILTIN[0]);
        match Font::load(&self.assets, path) {
            Load::Failed(_) => Font::load(&self.assets, Font::BUILTIN[0]).ready(),
            font => font.ready(),
        }
    }

    fn refresh(&self, world: &mut World, entity: Entity, restyled: bool) {
        let Some(text) = world.get::<Text>(entity) else {
            world.remove::<Typeset>(entity);
            world.remove::<Sign>(entity);
            return;
        };
        let old = world.get::<Typeset>(entity);
        let Some(font) = self.font(world, text).or_else(|| old.map(|old| old.font.clone())) else { return };
        let (widget, canvas) = (world.get::<Widget>(entity), world.get::<Canvas>(entity));
        let (usual_size, room) = match (canvas, widget) {
            (Some(canvas), _) => (canvas.size()[1] as f32 / 3.0, Some(canvas.size()[0] as f32)),
            (None, Some(widget)) => (HUD_SIZE, widget.width),
            (None, None) => (WORLD_SIZE, None),
        };
        let room = room.map_or(0.0, |room| room - 2.0 * widget.map_or(0.0, |widget| widget.padding));
        let (size, in_world) = (text.size.unwrap_or(usual_size), widget.is_none() && canvas.is_none());
        let wrap = (if text.wrap > 0.0 { text.wrap } else { room }) / size;

        let measures = [wrap, text.line_spacing, text.weight];
        let old = old.filter(|Typeset { font: old_font, made_of, .. }| {
            Arc::ptr_eq(old_font, &font) && (&made_of.0, made_of.1) == (&text.text, measures)
        });
        let is_current = old.is_some_and(|old| old.size == size);
        let block = old.map_or_else(
            || Arc::new(Block::new(&font, &text.text, wrap, text.line_spacing, text.weight)),
            |old| old.block.clone(),
        );
        let sign =
            (in_world && (restyled || !is_current || !world.has::<Sign>(entity))).then(|| sign(text, &block, size));
        if !is_current {
            let made_of = (text.text.clone(), measures);
            world.insert(entity, Typeset { block, size, font, made_of });
        }
        match sign {
            Some(sign) => _ = world.insert(entity, sign),
            None if in_world => {}
            None => _ = world.remove::<Sign>(entity),
        }
    }
}

/// The entity is at the text's middle, or at the side that it is aligned to.
fn sign(text: &Text, block: &Block, size: f32) -> Sign {
    let (mut sketch, align) = (Sketch::default(), text.align.unwrap_or_default().share());
    Lettering { block, style: text, size, align, opacity: 1.0, snaps: false }.draw(&mut sketch, Area::default());
    let reach = sketch.quads.iter().fold(Vec2::ZERO, |reach, it| reach.max(it.area.min.abs()).max(it.area.max.abs()));
    Sign { sketch: Arc::new(sketch), radius: reach.length(), billboard: text.billboard }
}
