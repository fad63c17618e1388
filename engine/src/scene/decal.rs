//! Marks projected onto opaque surfaces.

use std::sync::Arc;

use glam::Vec4;

use crate::asset::Texture;
use crate::describe::Describe;

/// Paints the surfaces inside the entity's box, a metre wide before scaling, looking down its -Y.
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Decal {
    /// Its colour, and in alpha its shape.
    #[describe(asset = Texture)]
    pub texture: String,
    /// Multiplies the texture.
    #[describe(color)]
    pub color: Vec4,
    /// How much of the colour is written.
    #[describe(min = 0, max = 1)]
    pub color_amount: f32,
    /// A normal map, which replaces the surface's own.
    #[describe(asset = Texture)]
    pub normal_map: String,
    /// The roughness that it writes.
    #[describe(min = 0, max = 1)]
    pub roughness: f32,
    /// The metalness that it writes.
    #[describe(min = 0, max = 1)]
    pub metallic: f32,
    /// How much of the roughness and metalness is written.
    #[describe(min = 0, max = 1)]
    pub material_amount: f32,
    /// It has faded out on surfaces that lean away by this much.
    #[describe(min = 1, max = 180, unit = "°")]
    pub max_angle: f32,
    /// It marks only models whose `decal_layers` share a bit with this.
    pub layers: u8,
    /// Where decals overlap, the highest is on top.
    pub order: i32,
}

impl Default for Decal {
    fn default() -> Self {
        Self {
            texture: String::new(),
            color: Vec4::ONE,
            color_amount: 1.0,
            normal_map: String::new(),
            roughness: 0.7,
            metallic: 0.0,
            material_amount: 0.0,
            max_angle: 70.0,
            layers: 1,
            order: 0,
        }
    }
}

/// The loaded textures of the [`Decal`] on the same entity, which is drawn once it has this.
#[derive(Clone, Debug, Default)]
pub(crate) struct DecalMaps {
    pub color: Option<Arc<Texture>>,
    pub normal: Option<Arc<Texture>>,
}
