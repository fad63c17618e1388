//! Turns a level into entities.

use super::{Level, Record};
use crate::describe::{Error, Value};
use crate::ecs::{Entity, World};
use crate::scene::{GlobalTransform, LevelId, Name, Problem, Registry, Transform};

/// A level that is wrong throughout would otherwise bury the first fault, which is usually the one to mend.
const MOST_REPORTED: usize = 20;

impl Level {
    /// Adds the level's entities to `world`, and returns them in the order of the file.
    ///
    /// Unknown keys are logged as warnings. On any other fault nothing is added, and the first is returned.
    pub fn spawn(&self, world: &mut World, registry: &Registry) -> Result<Vec<Entity>, Problem> {
        let (entities, problems) = self.spawn_despite_faults(world, registry);
        let (warnings, errors): (Vec<_>, Vec<_>) = problems.into_iter().partition(|problem| problem.is_warning);
        warnings.iter().take(MOST_REPORTED).for_each(|warning| tracing::warn!("{warning}"));
        let Some(first) = errors.into_iter().next() else { return Ok(entities) };
        entities.into_iter().for_each(|entity| _ = world.despawn(entity));
        Err(first)
    }

    /// Adds every entity, with defaults for what is refused, and returns all the problems.
    pub fn spawn_despite_faults(&self, world: &mut World, registry: &Registry) -> (Vec<Entity>, Vec<Problem>) {
        let mut problems = self.warnings.clone();
        let mut spawn = |record: &Record| {
            let entity = world.spawn((LevelId(record.id().clone()), Transform::default(), GlobalTransform::default()));
            self.fill(record, world, entity, registry, &mut problems);
            entity
        };
        let entities: Vec<_> = self.records().map(&mut spawn).collect();
        let places: Vec<_> =
            self.parts.iter().filter(|part| matches!(part.1, super::Part::Entity(_))).map(|part| *part.0).collect();
        for (record, &entity) in self.records().zip(&entities) {
            let Some(id) = record.parent() else { continue };
            let parent = self.place(id).and_then(|place| places.binary_search(&place).ok());
            let cause = match parent.map(|index| world.set_parent(entity, Some(entities[index]))) {
                Some(Ok(())) => continue,
                Some(Err(_)) => format!("the parent `{id}` is this entity or one of its children, which makes a cycle"),
                None => format!("no entity has the parent's id `{id}`"),
            };
            problems.push(self.problem(record, &["parent"], cause));
        }
        (entities, problems)
    }

    /// Makes `entity`, which was spawned from `old`, match `new`. Its place in the tree is left to the caller.
    ///
    /// Components that are the same in both are not touched, so a moved model is not loaded again.
    pub fn respawn(old: Option<&Record>, new: &Record, world: &mut World, entity: Entity, registry: &Registry) {
        match new.name() {
            Some(name) => _ = world.insert(entity, Name(name.into())),
            None => _ = world.remove::<Name>(entity),
        }
        for component in registry.iter() {
            let value = new.data().get(component.name());
            if old.and_then(|old| old.data().get(component.name())) == value {
                continue;
            }
            if value.is_none() && component.name() != "Transform" {
                component.remove(world, entity);
                continue;
            }
            for field in &component.shape().fields {
                _ = component.set_field(world, entity, field.name, &field.default);
            }
            // What is refused keeps its default, as it did when the level was opened and the fault reported.
            _ = value.map(|value| component.set(world, entity, value));
        }
    }

    fn fill(
        &self,
        record: &Record,
        world: &mut World,
        entity: Entity,
        registry: &Registry,
        problems: &mut Vec<Problem>,
    ) {
        if let Some(name) = record.name() {
            world.insert(entity, Name(name.into()));
        }
        let mut report = |keys: &[&str], error: Error| {
            // A part's faults were found in its prefab's file, where they have a line.
            if !record.is_part() {
                problems.push(Problem { is_warning: error.is_unknown_key(), ..self.problem(record, keys, &error) });
            }
        };
        for (name, value) in record.components() {
            let result = registry.find(name).map(|component| (component, component.set(world, entity, value)));
            match (result, value) {
                (Ok((_, Ok(()))), _) => {}
                // Field by field, so that each fault is reported, on its own line.
                (Ok((component, Err(_))), Value::Table(fields)) => {
                    for (key, value) in fields.iter() {
                        if let Err(error) = component.set_field(world, entity, key, value) {
                            report(&[name, key], error);
                        }
                    }
                }
                (Ok((_, Err(error))) | Err(error), _) => report(&[name], error),
            }
        }
    }
}
