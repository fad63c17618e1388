//! Land made from a heightmap.

mod ground;
mod system;

use std::sync::Arc;

use glam::{Vec2, Vec3};
pub use ground::Ground;
pub(crate) use system::TerrainSystem;

use crate::asset::{Heightmap, Texture};
use crate::describe::Describe;

/// The most layers that are drawn.
pub(crate) const MAX_LAYERS: usize = 4;

/// Land from a heightmap, centred on the entity. It follows the entity's position, but not its rotation or scale.
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Terrain {
    /// A grey image of 8 or 16 bits, whose top edge lies toward -Z. Without one, the land is flat.
    #[describe(asset = Texture)]
    pub heightmap: String,
    /// Its width, the height of white, and its depth.
    #[describe(min = 0.01, unit = "m")]
    pub size: Vec3,
    /// Up to four kinds of ground. Each covers those before it, where its slope and height allow.
    pub layers: Vec<TerrainLayer>,
    /// An image whose red, green, blue and alpha paint the layers over that. Black leaves it as it is.
    #[describe(asset = Texture)]
    pub splat_map: String,
    /// Multiplies the number of triangles along each side.
    #[describe(min = 0.1, max = 16)]
    pub detail: f32,
    /// Whether it casts shadows.
    pub cast_shadows: bool,
    /// Decals mark it only if their `layers` share a bit with this.
    pub decal_layers: u8,
}

impl Default for Terrain {
    fn default() -> Self {
        Self {
            heightmap: String::new(),
            size: Vec3::new(256.0, 40.0, 256.0),
            layers: Vec::new(),
            splat_map: String::new(),
            detail: 1.0,
            cast_shadows: true,
            decal_layers: 1,
        }
    }
}

/// One kind of ground on a [`Terrain`].
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct TerrainLayer {
    /// Multiplies the texture.
    #[describe(color)]
    pub color: Vec3,
    /// Its colour, as a tiling image.
    #[describe(asset = Texture)]
    pub texture: String,
    /// Its normal map.
    #[describe(asset = Texture)]
    pub normal_map: String,
    /// The width of one tile.
    #[describe(min = 0.01, unit = "m")]
    pub tile: f32,
    /// How rough it is.
    #[describe(min = 0, max = 1)]
    pub roughness: f32,
    /// The least and the most slope that it lies on. The first layer lies everywhere.
    #[describe(min = 0, max = 90, unit = "°")]
    pub slope: Vec2,
    /// The least and the most height that it lies at, as shares of the terrain's. Equal ones leave it to the splat map.
    #[describe(min = 0, max = 1)]
    pub height: Vec2,
    /// How gradually it gives way at those limits.
    #[describe(min = 0.001, max = 1)]
    pub blend: f32,
}

impl Default for TerrainLayer {
    fn default() -> Self {
        let (texture, normal_map) = (String::new(), String::new());
        Self {
            color: Vec3::ONE,
            texture,
            normal_map,
            tile: 4.0,
            roughness: 0.9,
            slope: Vec2::new(0.0, 90.0),
            height: Vec2::Y,
            blend: 0.05,
        }
    }
}

/// Stands in for the files of the [`Terrain`] on the same entity, while they are sculpted or painted. It is never saved.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TerrainDraft {
    /// In place of the heightmap.
    pub heights: Option<Arc<Heightmap>>,
    /// In place of the splat map, as linear RGBA8.
    pub splat: Option<Arc<Texture>>,
}

/// What the renderer draws for the [`Terrain`] on the same entity.
#[derive(Clone, Debug)]
pub(crate) struct Landscape {
    pub settings: Terrain,
    pub ground: Ground,
    /// The height in red and green, high byte first; x and z of the normal in blue and alpha.
    pub relief: Arc<Texture>,
    /// With whether its alpha means anything.
    pub splat: Option<(Arc<Texture>, bool)>,
    /// The colour and normal map of each layer.
    pub maps: [[Option<Arc<Texture>>; 2]; MAX_LAYERS],
}
