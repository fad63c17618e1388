//! Keeping the images of skies and decals in step with their components and their files.

use std::sync::Arc;

use super::{Decal, DecalMaps, Sky, SkyImages};
use crate::asset::{Assets, ColorSpace, Load, Skybox, Texture};
use crate::ecs::{Component, Entity, World};
use crate::scene::{Follower, News};

/// Keeps a sky's files in the store, and so watched.
struct LoadedSky(Arc<Skybox>);

/// Loads what each [`Sky`] and [`Decal`] names, and again when the component or a file changes.
pub(crate) struct ImageSystem {
    assets: Assets,
    follower: Follower,
    due: Vec<Entity>,
}

impl ImageSystem {
    pub fn new(assets: Assets) -> Self {
        Self { assets, follower: Follower::default(), due: Vec::new() }
    }

    pub fn run(&mut self, world: &mut World) {
        let news = self.follower.advance(world, &self.assets);
        self.follow::<Sky>(world, news, refresh_sky);
        self.follow::<Decal>(world, news, refresh_decal);
    }

    fn follow<T: Component>(&mut self, world: &mut World, news: News, refresh: Refresh) {
        news.note::<T>(world, &mut self.due);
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
