//! Finds entities by name, id or tag without searching the world.

use std::collections::BTreeSet;
use std::sync::Arc;

use ashlar_engine::ecs::{Component, Cursor, Entity, World};
use ashlar_engine::scene::{LevelId, Name, Tags};
use rustc_hash::FxHashMap;

/// Entities by the texts in one component. It costs nothing until it is first asked.
#[derive(Default)]
struct Index {
    cursor: Option<Cursor>,
    entities: FxHashMap<Arc<str>, BTreeSet<Entity>>,
    keys: FxHashMap<Entity, Vec<Arc<str>>>,
}

trait Keyed: Component {
    fn keys(&self) -> Vec<Arc<str>>;
}

impl Keyed for Name {
    fn keys(&self) -> Vec<Arc<str>> {
        vec![self.0.clone()]
    }
}

impl Keyed for LevelId {
    fn keys(&self) -> Vec<Arc<str>> {
        vec![self.0.clone()]
    }
}

impl Keyed for Tags {
    fn keys(&self) -> Vec<Arc<str>> {
        self.names.iter().map(|name| name.as_str().into()).collect()
    }
}

impl Index {
    fn find<T: Keyed>(&mut self, world: &World, key: &str) -> impl Iterator<Item = Entity> + use<'_, T> {
        self.cursor.get_or_insert_default();
        self.follow::<T>(world);
        self.entities.get(key).into_iter().flatten().copied()
    }

    fn follow<T: Keyed>(&mut self, world: &World) {
        let Some(since) = self.cursor.as_mut().map(|cursor| cursor.advance(world)) else { return };
        if since.is_first() {
            self.entities.clear();
            self.keys.clear();
        }
        world.removed::<T>(since).for_each(|entity| self.forget(entity));
        for (entity, component) in world.query::<(Entity, &T)>().changed::<T>(since) {
            self.forget(entity);
            let keys = component.keys();
            keys.iter().for_each(|key| _ = self.entities.entry(key.clone()).or_default().insert(entity));
            self.keys.insert(entity, keys);
        }
    }

    fn forget(&mut self, entity: Entity) {
        for key in self.keys.remove(&entity).into_iter().flatten() {
            if self.entities.get_mut(&key).is_some_and(|entities| entities.remove(&entity) && entities.is_empty()) {
                self.entities.remove(&key);
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Directory {
    names: Index,
    ids: Index,
    tags: Index,
}

impl Directory {
    /// Catches up, so that the world need not remember removals for long.
    pub fn follow(&mut self, world: &World) {
        self.names.follow::<Name>(world);
        self.ids.follow::<LevelId>(world);
        self.tags.follow::<Tags>(world);
    }

    /// An entity of that name. One of the level wins over a part of a model.
    pub fn named(&mut self, world: &World, name: &str) -> Option<Entity> {
        let mut found = self.names.find::<Name>(world, name).peekable();
        let first = found.peek().copied();
        found.find(|entity| world.has::<LevelId>(*entity)).or(first)
    }

    pub fn tagged(&mut self, world: &World, tag: &str) -> impl Iterator<Item = Entity> + use<'_> {
        self.tags.find::<Tags>(world, tag)
    }

    /// The entity that `id` means in a field of `owner`.
    pub fn resolve(&mut self, world: &World, owner: Entity, id: &str) -> Option<Entity> {
        LevelId::resolve(world.get(owner), id, |id| self.ids.find::<LevelId>(world, id).next())
    }
}
