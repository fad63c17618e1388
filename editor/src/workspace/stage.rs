//! The world that the viewport shows while editing. It follows the document, and nothing else writes to it.

use std::collections::HashMap;
use std::sync::Arc;

use ashlar_engine::app::App;
use ashlar_engine::asset::{Assets, Bounds};
use ashlar_engine::ecs::{Entity, World};
use ashlar_engine::jobs::Pool;
use ashlar_engine::scene::{self, GlobalTransform, Level, LevelId, Problem, Record, Registry, Transform};
use glam::Vec3;

use crate::document::{Document, Id};

pub struct Stage {
    pub app: App,
    /// Each entity of the level, and the record that it was last made to match.
    entities: HashMap<Id, (Entity, Record)>,
}

impl Stage {
    /// Also returns what is wrong with the level.
    pub fn new(document: &Document, registry: &Registry, pool: Arc<Pool>, assets: &Assets) -> (Self, Vec<Problem>) {
        let mut world = World::new();
        let (entities, problems) = document.level().spawn_despite_faults(&mut world, registry);
        let records = document.level().records();
        let entities = records.zip(entities).map(|(record, entity)| (record.id().clone(), (entity, record.clone())));
        let mut stage = Self { app: App::with_assets(pool, world, assets), entities: entities.collect() };
        if !problems.is_empty() {
            // A cycle must be broken where the hierarchy shows it broken.
            stage.link(document, &document.level().records().map(|record| record.id().clone()).collect::<Vec<_>>());
        }
        (stage, problems)
    }

    pub fn world(&self) -> &World {
        self.app.world()
    }

    pub fn entity(&self, id: &str) -> Option<Entity> {
        self.entities.get(id).map(|(entity, _)| *entity)
    }

    /// Catches up with the document's edits. Returns whether there were any.
    pub fn follow(&mut self, document: &mut Document, registry: &Registry) -> bool {
        let changed = document.take_changed();
        let world = self.app.world_mut();
        for record in changed.iter().filter_map(|id| document.level().get(id)) {
            let (entity, old) = self.entities.remove(record.id()).unzip();
            let spawn =
                || world.spawn((LevelId(record.id().clone()), Transform::default(), GlobalTransform::default()));
            let entity = entity.unwrap_or_else(spawn);
            Level::respawn(old.as_ref(), record, world, entity, registry);
            self.entities.insert(record.id().clone(), (entity, record.clone()));
        }
        self.link(document, &changed);
        // Last, since despawning takes along the children that were not moved elsewhere.
        for id in changed.iter().filter(|id| document.level().get(id).is_none()) {
            if let Some((entity, _)) = self.entities.remove(id) {
                self.app.world_mut().despawn(entity);
            }
        }
        !changed.is_empty()
    }

    fn link(&mut self, document: &Document, ids: &[Id]) {
        let wanted = |id: &Id| {
            let parent = document.outline().parent(document.level().get(id)?).and_then(|parent| self.entity(parent));
            self.entity(id).filter(|entity| self.world().parent(*entity) != parent).map(|entity| (entity, parent))
        };
        let moves: Vec<_> = ids.iter().filter_map(wanted).collect();
        // All are taken out first, so that swapping a parent with its child never passes through a cycle.
        for (entity, parent) in moves.iter().map(|(entity, _)| (*entity, None)).chain(moves.iter().copied()) {
            _ = self.app.world_mut().set_parent(entity, parent);
        }
    }

    /// The box around an entity's model and those of its children, in the world.
    pub fn bounds(&self, id: &str) -> Bounds {
        self.entity(id).map_or(Bounds::EMPTY, |entity| scene::bounds(self.world(), entity))
    }

    /// The entity of the level that a ray meets first, and how far away.
    pub fn pick(&self, origin: Vec3, direction: Vec3) -> Option<(Id, f32)> {
        let world = self.world();
        let hit = scene::pick(world, origin, direction, |_| true)?;
        let id = world.get::<LevelId>(hit.owner)?;
        Some((id.0.clone(), hit.distance))
    }
}
