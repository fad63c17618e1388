//! Material files, and the component that puts one on a model.

mod file;
mod import;
mod mix;
mod system;
#[cfg(test)]
mod tests;

use glam::{Vec2, Vec3};

use crate::describe::{Describe, Table};
pub use file::MaterialFile;
pub use import::LoadedMaterial;
pub(crate) use system::MaterialSystem;

/// Changes how this entity's Model looks. What is not set stays as the material file has it, or else as the model has.
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Material {
    /// A material file, which takes the place of the model's own materials.
    #[describe(asset = Material)]
    pub path: String,
    /// The name of the one material of the model to change; empty for all of them.
    pub only: String,
    /// The base colour.
    #[describe(color)]
    pub color: Option<Vec3>,
    /// An image that the colour multiplies.
    #[describe(asset = Texture)]
    pub color_map: String,
    /// Below 1, what lies behind shows through.
    #[describe(min = 0, max = 1)]
    pub opacity: Option<f32>,
    /// 1 for a metal, and 0 for anything else.
    #[describe(min = 0, max = 1)]
    pub metallic: Option<f32>,
    /// From a mirror at 0 to matt at 1.
    #[describe(min = 0, max = 1)]
    pub roughness: Option<f32>,
    /// The colour in which it glows.
    #[describe(color)]
    pub emission: Option<Vec3>,
    /// Multiplies the glow.
    #[describe(min = 0)]
    pub emission_strength: f32,
    /// The share of light that passes through, as in glass.
    #[describe(min = 0, max = 1)]
    pub transmission: Option<f32>,
    /// The strength of a varnish on top.
    #[describe(min = 0, max = 1)]
    pub clearcoat: Option<f32>,
    /// Shows the colour as it is, without lighting.
    pub unlit: Option<bool>,
    /// Draws back faces too.
    pub double_sided: Option<bool>,
    /// How many times as often the maps repeat.
    pub uv_scale: Vec2,
    /// Slides the maps, by shares of their size.
    pub uv_offset: Vec2,
    /// Values for the parameters of the material file's shader.
    pub parameters: Table,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            path: String::new(),
            only: String::new(),
            color: None,
            color_map: String::new(),
            opacity: None,
            metallic: None,
            roughness: None,
            emission: None,
            emission_strength: 1.0,
            transmission: None,
            clearcoat: None,
            unlit: None,
            double_sided: None,
            uv_scale: Vec2::ONE,
            uv_offset: Vec2::ZERO,
            parameters: Table::new(),
        }
    }
}
