//! Keeps the images of sprites, and the values that controls show, in step with their components.

use std::sync::Arc;

use glam::{UVec2, Vec2};

use crate::asset::{Assets, ColorSpace, Font, Load, Texture};
use crate::ecs::{Component, Entity, World};
use crate::scene::{Canvas, Choice, Follower, KeyBinding, News, Slider, Sprite};
use crate::text::{Block, Typeset};

/// The image of the [`Sprite`] on the same entity.
pub(super) struct SpriteImage {
    pub texture: Arc<Texture>,
    pub size: Vec2,
    pub is_canvas: bool,
}

/// The value of the control on the same entity, in words.
pub(super) struct Readout {
    pub block: Block,
    words: String,
    font: Arc<Font>,
}

/// It runs after text is laid out, since a value takes the font of its label.
pub(crate) struct ContentSystem {
    assets: Assets,
    follower: Follower,
    due: Vec<Entity>,
}

impl ContentSystem {
    pub fn new(assets: Assets) -> Self {
        Self { assets, follower: Follower::default(), due: Vec::new() }
    }

    pub fn run(&mut self, world: &mut World) {
        let news = self.follower.advance(world, &self.assets);
        let is_rescaled = world.query::<Entity>().changed::<Canvas>(news.since).next().is_some();
        self.note::<Sprite>(world, News { touches_all: news.touches_all || is_rescaled, ..news });
        self.due.drain(..).for_each(|entity| refresh_sprite(world, entity, &self.assets));
        self.note::<Slider>(world, news);
        self.note::<Choice>(world, news);
        self.note::<KeyBinding>(world, news);
        self.due.drain(..).for_each(|entity| refresh_readout(world, entity, &self.assets));
    }

    fn note<T: Component>(&mut self, world: &World, news: News) {
        news.note::<T>(world, &mut self.due);
        self.due.extend(world.query::<Entity>().with::<T>().changed::<Typeset>(news.since));
    }
}

fn refresh_sprite(world: &mut World, entity: Entity, assets: &Assets) {
    let path = world.get::<Sprite>(entity).map_or("", |sprite| &sprite.image);
    let texture = match (!path.is_empty()).then(|| assets.texture(path, ColorSpace::Srgb)) {
        Some(Load::Pending) => return,
        Some(Load::Ready(texture)) => texture,
        Some(Load::Failed(_)) | None => return drop(world.remove::<SpriteImage>(entity)),
    };
    let name = path.strip_prefix(Texture::CANVAS);
    let canvas = name.and_then(|name| world.query::<&Canvas>().find(|canvas| canvas.name == name));
    let size = UVec2::from(canvas.map_or([texture.width, texture.height], Canvas::size)).as_vec2();
    let image = SpriteImage { texture, size, is_canvas: name.is_some() };
    if !world
        .get::<SpriteImage>(entity)
        .is_some_and(|old| Arc::ptr_eq(&old.texture, &image.texture) && old.size == size)
    {
        world.insert(entity, image);
    }
}

fn refresh_readout(world: &mut World, entity: Entity, assets: &Assets) {
    let Some(words) = words(world, entity) else { return drop(world.remove::<Readout>(entity)) };
    let label_font = world.get::<Typeset>(entity).map(|label| label.font.clone());
    let Some(font) = label_font.or_else(|| Font::load(assets, Font::BUILTIN[0]).ready()) else { return };
    if !world.get::<Readout>(entity).is_some_and(|old| old.words == words && Arc::ptr_eq(&old.font, &font)) {
        world.insert(entity, Readout { block: Block::new(&font, &words, 0.0, 1.0, 0.0), words, font });
    }
}

fn words(world: &World, entity: Entity) -> Option<String> {
    if let Some(&Slider { value, min, max, .. }) = world.get(entity) {
        return Some(match (min, max) {
            (0.0, 1.0) => format!("{:.0}%", 100.0 * value),
            _ if (max - min).abs() >= 50.0 => format!("{value:.0}"),
            _ => format!("{value:.2}").trim_end_matches('0').trim_end_matches('.').to_owned(),
        });
    }
    if let Some(choice) = world.get::<Choice>(entity) {
        return Some(spoken(&choice.value));
    }
    let binding = world.get::<KeyBinding>(entity)?;
    Some(match &*binding.value {
        _ if binding.listening => "Press a key".to_owned(),
        "" => "None".to_owned(),
        name => name.strip_prefix('-').map_or_else(|| spoken(name), |name| spoken(name) + " -"),
    })
}

/// `left_shift` as `Left shift`.
fn spoken(name: &str) -> String {
    let mut letters = name.chars().map(|letter| if letter == '_' { ' ' } else { letter });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
