//! Turns entities into a level.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Level, Record};
use crate::describe::{Describe, Table, Value};
use crate::ecs::{Entity, World};
use crate::scene::{LevelId, Name, Registry, Transform};

impl Level {
    /// A level of every entity that has a [`LevelId`], with every field of its registered components.
    pub fn from_world(path: &str, world: &World, registry: &Registry) -> Self {
        let mut entities: Vec<_> = world.query::<(Entity, &LevelId)>().collect();
        entities.sort_by_key(|(entity, _)| entity.index());
        let (mut ids, mut taken) = (FxHashMap::default(), FxHashSet::default());
        for (entity, LevelId(id)) in &entities {
            // A level that was spawned twice has each of its ids twice.
            let mut id = id.to_string();
            while id.is_empty() || !taken.insert(id.clone()) {
                id = format!("{id}-{}", entity.index());
            }
            ids.insert(*entity, Value::Text(id));
        }
        let mut level = Self::new(path);
        for (entity, _) in entities {
            let name = world.get::<Name>(entity).map(|name| Value::from(&*name.0));
            let parent = world.ancestors(entity).find_map(|ancestor| ids.get(&ancestor)).cloned();
            let identity = [("id", ids.get(&entity).cloned()), ("name", name), ("parent", parent)];
            // A prefab's parts are written as entities, so it must not be expanded again.
            let components = registry.iter().filter(|component| component.name() != "Prefab");
            let components = components.map(|component| (component.name(), component.get(world, entity)));
            let mut data: Table =
                identity.into_iter().chain(components).filter_map(|(key, value)| Some((key, value?))).collect();
            // The parts of a model are not written, so what hangs on one takes their transforms with it.
            let skipped = world.ancestors(entity).take_while(|ancestor| !ids.contains_key(ancestor));
            let above = skipped.filter_map(|part| Some(world.get::<Transform>(part)?.matrix())).reduce(|a, b| b * a);
            if let Some((above, own)) = above.zip(world.get::<Transform>(entity)) {
                data.insert("Transform", Transform::from_matrix(above * own.matrix()).to_value());
            }
            let place = level.next_place();
            level.put(place, Record::new(data).expect("the id is text that is not empty"));
        }
        level
    }
}
