//! Keeping the images of skies and decals in step with their components and their files.

use std::sync::Arc;

use super::{Decal, DecalMaps, Sky, SkyImages};
use crate::asset::{Assets, ColorSpace, Load, Skybox, Texture};
use crate::ecs::{Component, Cursor, Entity, Since, World};

/// Keeps a sky's files in the store, and so watched.
struct LoadedSky(Arc<Skybox>);

/// Loads what each [`Sky`] and [`Decal`] names, and again when the component or a file changes.
pub(crate) struct ImageSystem {
    assets: Assets,
    cursor: Cursor,
    generation: u64,
    due: Vec<Entity>,
}

impl ImageSystem {
    pub fn new(assets: Assets) -> Self {
        Self { assets, cursor: Cursor::default(), generation: 0, due: Vec::new() }
    }

    pub fn run(&mut self, world: &mut World) {
        let since = self.cursor.advance(world);
        let generation = self.assets.generation();
        let all = std::mem::replace(&mut self.generation, generation) != generation;
        self.follow::<Sky>(world, since, all, refresh_sky);
        self.follow::<Decal>(world, since, all, refresh_decal);
    }

    fn follow<T: Component>(&mut self, world: &mut World, since: Since, all: bool, refresh: Refresh) {
        self.due.extend(world.removed::<T>(since));
        if all {
            self.due.extend(world.query::<Entity>().with::<T>());
        } else {
            self.due.extend(world.query::<Entity>().changed::<T>(since));
        }
        self.due.drain(..).for_each(|entity| refresh(world, entity, &self.assets));
    }
}

type Refresh = fn(&mut World, Entity, &Assets);

fn refresh_sky(world: &mut World, entity: Entity, assets: &Assets) {
    match world.get::<Sky>(entity).filter(|sky| !sky.image.is_empty()).map(|sky| assets.skybox(&sky.image)) {
        Some(Load::Pending) => {}
        Some(Load::Ready(skybox)) => {
            if !world.get::<LoadedSky>(entity).is_some_and(|old| Arc::ptr_eq(&old.0, &skybox)) {
                world.insert(entity, SkyImages(skybox.0.clone()));
                world.insert(entity, LoadedSky(skybox));
            }
        }
        Some(Load::Failed(_)) | None => {
            world.remove::<SkyImages>(entity);
            world.remove::<LoadedSky>(entity);
        }
    }
}

fn refresh_decal(world: &mut World, entity: Entity, assets: &Assets) {
    let Some(decal) = world.get::<Decal>(entity) else {
        world.remove::<DecalMaps>(entity);
        return;
    };
    let load = |path: &str, space| (!path.is_empty()).then(|| assets.texture(path, space));
    let (color, normal) = match (load(&decal.texture, ColorSpace::Srgb), load(&decal.normal_map, ColorSpace::Linear)) {
        (Some(Load::Pending), _) | (_, Some(Load::Pending)) => return,
        (color, normal) => (color.and_then(Load::ready), normal.and_then(Load::ready)),
    };
    let ids = |maps: &DecalMaps| [&maps.color, &maps.normal].map(|map| map.as_deref().map(Texture::id));
    let maps = DecalMaps { color, normal };
    if world.get(entity).map(ids) != Some(ids(&maps)) {
        world.insert(entity, maps);
    }
}
