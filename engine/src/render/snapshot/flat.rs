//! Reads the HUD, the canvases and the text that stands in the world.

use std::sync::Arc;

use glam::{Affine3A, Vec3};
use rustc_hash::FxHashMap;

use super::View;
use super::extract::touched;
use super::motion::Motion;
use crate::asset::Texture;
use crate::ecs::{Entity, Since, World};
use crate::hud::{self, Changes, Layout};
use crate::scene::{Canvas, GlobalTransform};
use crate::text::{Sign, Sketch};

pub(in crate::render) struct DrawnCanvas {
    pub entity: Entity,
    pub texture: Arc<Texture>,
    pub size: [u32; 2],
    pub background: Option<Vec3>,
    pub sketch: Arc<Sketch>,
}

/// What has changed of them. A list that has not is left empty.
#[derive(Default)]
pub(in crate::render) struct Flats {
    pub hud_changed: bool,
    pub hud: Sketch,
    pub signs_changed: bool,
    pub signs: Vec<(Affine3A, Sign)>,
    pub canvases: Vec<DrawnCanvas>,
    pub canvases_gone: Vec<Entity>,
}

impl Flats {
    pub fn clear(&mut self) {
        (self.hud_changed, self.signs_changed) = (false, false);
        self.hud.clear();
        self.signs.clear();
        self.canvases.clear();
        self.canvases_gone.clear();
    }
}

#[derive(Default)]
pub(super) struct FlatExtractor {
    changes: Changes,
    layout: Layout,
    /// The size that the HUD was laid out for, unless it is hidden.
    size: Option<[u32; 2]>,
    /// What each canvas shows, so that writing the same text again draws nothing. Holding its texture keeps that
    /// the one that a later user of the name gets.
    drawn: FxHashMap<Entity, (Canvas, Arc<Sketch>, Arc<Texture>)>,
}

impl FlatExtractor {
    pub fn extract(&mut self, world: &World, since: Since, motion: &Motion, view: &View, flats: &mut Flats) {
        if since.is_first() {
            *self = Self::default();
        }
        self.changes.gather(world, since);
        self.hud(world, view, flats);
        self.canvases(world, since, flats);

        let moved = match motion.is_active() {
            true => world.query::<Entity>().with::<Sign>().any(|entity| motion.is_moving(entity)),
            false => world.query::<&Sign>().changed::<GlobalTransform>(since).next().is_some(),
        };
        flats.signs_changed = moved || touched::<Sign>(world, since);
        if flats.signs_changed {
            let signs = world.query::<(Entity, &GlobalTransform, &Sign)>();
            flats.signs.extend(signs.map(|(entity, place, sign)| (motion.shown(entity, place), sign.clone())));
        }
    }

    /// The HUD belongs to the world's own camera, so an editor's view has none.
    fn hud(&mut self, world: &World, view: &View, flats: &mut Flats) {
        if view.size.contains(&0) {
            return;
        }
        let size = view.camera.is_none().then_some(view.size);
        flats.hud_changed =
            std::mem::take(&mut self.changes.screen) | (std::mem::replace(&mut self.size, size) != size);
        if let Some(size) = size.filter(|_| flats.hud_changed) {
            self.layout.screen(world, size);
            hud::paint(world, &self.layout, &mut flats.hud);
        }
    }

    fn canvases(&mut self, world: &World, since: Since, flats: &mut Flats) {
        flats.canvases_gone.extend(world.removed::<Canvas>(since).filter(|gone| self.drawn.remove(gone).is_some()));
        for entity in self.changes.canvases.drain(..) {
            let (Some(canvas), mut sketch) = (world.get::<Canvas>(entity), Sketch::default()) else { continue };
            self.layout.canvas(world, entity, canvas);
            hud::paint(world, &self.layout, &mut sketch);
            if self.drawn.get(&entity).is_some_and(|(old, shown, _)| old == canvas && **shown == sketch) {
                continue;
            }
            let (sketch, texture) = (Arc::new(sketch), Texture::of_canvas(&canvas.name));
            self.drawn.insert(entity, (canvas.clone(), sketch.clone(), texture.clone()));
            flats.canvases.push(DrawnCanvas {
                entity,
                texture,
                size: canvas.size(),
                background: canvas.background,
                sketch,
            });
        }
    }
}
