//! Keeps terrains in step with their components and their files.

use std::sync::{Arc, LazyLock};

use super::{Ground, Landscape, MAX_LAYERS, Terrain, TerrainDraft};
use crate::asset::{Assets, ColorSpace, Format, Heightmap, Load, Texture};
use crate::ecs::{Entity, World};
use crate::scene::Follower;

static FLAT: LazyLock<Arc<Heightmap>> =
    LazyLock::new(|| Arc::new(Heightmap { width: 2, height: 2, samples: vec![0; 4] }));

pub(crate) struct TerrainSystem {
    assets: Assets,
    follower: Follower,
    due: Vec<Entity>,
}

impl TerrainSystem {
    pub fn new(assets: Assets) -> Self {
        Self { assets, follower: Follower::default(), due: Vec::new() }
    }

    pub fn run(&mut self, world: &mut World) {
        let news = self.follower.advance(world, &self.assets);
        news.note::<Terrain>(world, &mut self.due);
        news.note::<TerrainDraft>(world, &mut self.due);
        for entity in self.due.drain(..) {
            let Some(terrain) = world.get::<Terrain>(entity) else {
                world.remove::<Landscape>(entity);
                world.remove::<Ground>(entity);
                continue;
            };
            let old = world.get::<Landscape>(entity);
            let Some(landscape) = load(&self.assets, terrain, world.get(entity), old) else { continue };
            if old.is_some_and(|old| is_same(old, &landscape)) {
                continue;
            }
            let reshaped = old.is_none_or(|old| !Arc::ptr_eq(&old.relief, &landscape.relief));
            if reshaped {
                world.insert(entity, landscape.ground.clone());
            }
            world.insert(entity, landscape);
        }
    }
}

fn is_same(old: &Landscape, new: &Landscape) -> bool {
    let textures = |it: &Landscape| {
        let maps = it.maps.each_ref().map(|maps| maps.each_ref().map(|map| map.as_ref().map(Arc::as_ptr)));
        (Arc::as_ptr(&it.relief), it.splat.as_ref().map(|splat| Arc::as_ptr(&splat.0)), maps)
    };
    old.settings == new.settings && textures(old) == textures(new)
}

/// Gives `None` while a file is still loading. One that has failed is left out.
fn load(
    assets: &Assets,
    terrain: &Terrain,
    draft: Option<&TerrainDraft>,
    old: Option<&Landscape>,
) -> Option<Landscape> {
    let mut pending = false;
    let mut texture = |path: &str, space| {
        let load = (!path.is_empty()).then(|| assets.texture(path, space))?;
        pending |= matches!(load, Load::Pending);
        load.ready()
    };
    let splat = texture(&terrain.splat_map, ColorSpace::Linear);
    let maps = std::array::from_fn(|index| match terrain.layers.get(index) {
        Some(layer) => [texture(&layer.texture, ColorSpace::Srgb), texture(&layer.normal_map, ColorSpace::Linear)],
        None => [None, None],
    });
    let heights = match (!terrain.heightmap.is_empty()).then(|| assets.heightmap(&terrain.heightmap)) {
        Some(Load::Pending) => return None,
        load => load.and_then(Load::ready),
    };
    if pending {
        return None;
    }
    if terrain.layers.len() > MAX_LAYERS && old.is_none_or(|old| old.settings.layers.len() != terrain.layers.len()) {
        tracing::warn!("a Terrain has {} layers, and only the first {MAX_LAYERS} are drawn", terrain.layers.len());
    }

    let draft = draft.cloned().unwrap_or_default();
    let is_grid = |it: &Arc<Heightmap>| {
        it.width.min(it.height) >= 2 && it.samples.len() == it.width as usize * it.height as usize
    };
    let ground = Ground {
        heights: draft.heights.or(heights).filter(is_grid).unwrap_or_else(|| FLAT.clone()),
        size: terrain.size,
    };
    let same_shape =
        old.filter(|old| Arc::ptr_eq(&old.ground.heights, &ground.heights) && old.ground.size == ground.size);
    let relief = same_shape.map_or_else(|| Arc::new(ground.relief()), |old| old.relief.clone());
    let splat = draft.splat.or(splat).map(|splat| match old.and_then(|old| old.splat.clone()) {
        Some(known) if Arc::ptr_eq(&known.0, &splat) => known,
        _ => (splat.clone(), has_alpha(&splat)),
    });
    Some(Landscape { settings: terrain.clone(), ground, relief, splat, maps })
}

/// An image without an alpha channel loads as opaque, which would paint the fourth layer everywhere.
fn has_alpha(splat: &Texture) -> bool {
    // Compression may take one from an opaque texel's alpha.
    let unpacked = splat.unpacked();
    let (splat, opaque) = unpacked.as_ref().map_or((splat, u8::MAX), |unpacked| (unpacked, u8::MAX - 1));
    splat.format != Format::Rgba16F && splat.data.as_chunks().0.iter().any(|&[_, _, _, alpha]| alpha < opaque)
}
