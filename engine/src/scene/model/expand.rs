//! Keeping each model's entities in step with its component and its file.

use std::{collections::BTreeSet, sync::Arc};

use rayon::prelude::*;

use super::{Model, ModelInstance, spawn};
use crate::scene::Follower;
use crate::{
    asset::{self, Assets, Load},
    ecs::{Entity, World},
};

/// Expands each [`Model`] once its file is loaded, and again when the component or the file changes.
pub struct ModelSystem {
    assets: Assets,
    follower: Follower,
    due: Vec<Entity>,
}

impl ModelSystem {
    /// A system that loads from `assets`.
    pub fn new(assets: Assets) -> Self {
        Self { assets, follower: Follower::default(), due: Vec::new() }
    }

    /// Catches up with the world and the store, and counts a frame for the store.
    pub fn run(&mut self, world: &mut World) {
        self.assets.end_frame();
        self.follower.advance(world, &self.assets).note::<Model>(world, &mut self.due);
        self.request_new(world);
        for entity in self.due.drain(..) {
            refresh(world, entity, &self.assets);
        }
    }

    /// Asks for all new files together, so that a blocking store loads them in parallel too.
    fn request_new(&self, world: &World) {
        let new = self.due.iter().filter(|&&entity| self.assets.is_blocking() && !world.has::<ModelInstance>(entity));
        let mut paths = BTreeSet::new();
        paths.extend(new.filter_map(|&entity| world.get::<Model>(entity)).map(|model| model.path.as_str()));
        paths.remove("");
        if paths.len() > 1 {
            paths.into_par_iter().for_each(|path| drop(self.assets.model(path)));
        }
    }
}

fn refresh(world: &mut World, owner: Entity, assets: &Assets) {
    let Some(settings) = world.get::<Model>(owner).filter(|settings| !settings.path.is_empty()) else {
        return spawn::clear(world, owner);
    };
    let (asset, error) = match assets.model(&settings.path) {
        // Whatever was there stays until the new file has arrived.
        Load::Pending => return,
        Load::Ready(asset) => (asset, None),
        Load::Failed(error) => (asset::Model::placeholder(), Some(error)),
    };
    let is_current =
        |old: &ModelInstance| Arc::ptr_eq(&old.asset, &asset) && old.settings == *settings && old.error == error;
    if !world.get(owner).is_some_and(is_current) {
        let settings = settings.clone();
        spawn::clear(world, owner);
        spawn::spawn(
            world,
            owner,
            ModelInstance { settings, asset, error, entities: Box::default(), id: asset::Id::default() },
        );
    }
}
