//! Tells a system that loads what components name which entities to look at again.

use crate::asset::Assets;
use crate::ecs::{Component, Cursor, Entity, Since, World};

/// How far a system has seen a world and a store.
#[derive(Default)]
pub(crate) struct Follower {
    cursor: Cursor,
    generation: u64,
}

/// What has happened since a [`Follower`] last looked.
#[derive(Clone, Copy)]
pub(crate) struct News {
    pub since: Since,
    /// Whether any asset has arrived or been reloaded, which may concern every entity.
    pub touches_all: bool,
}

impl Follower {
    pub fn advance(&mut self, world: &World, assets: &Assets) -> News {
        let (since, generation) = (self.cursor.advance(world), assets.generation());
        News { since, touches_all: std::mem::replace(&mut self.generation, generation) != generation }
    }
}

impl News {
    /// Adds the entities whose `T` has gone, has changed, or may name an asset that has.
    pub fn note<T: Component>(self, world: &World, due: &mut Vec<Entity>) {
        let having = world.query::<Entity>().with::<T>();
        due.extend(world.removed::<T>(self.since));
        if self.touches_all {
            due.extend(having);
        } else {
            due.extend(having.changed::<T>(self.since));
        }
    }
}
