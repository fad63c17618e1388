//! What a material file can say.

use glam::{Vec2, Vec3};

use crate::asset::{Highlight, Sampler};
use crate::describe::{Describe, Table};

/// The keys of a `*.material.toml` file. Colours are linear, and each map multiplies its value.
///
/// Read and write them through [`Describe`].
#[derive(Clone, Debug, PartialEq, Describe)]
pub struct MaterialFile {
    /// The base colour; in the classic model, the diffuse one.
    #[describe(color)]
    pub(super) color: Vec3,
    /// Colour, and opacity in its alpha.
    #[describe(asset = Texture)]
    pub(super) color_map: String,
    /// Below 1, what lies behind shows through.
    #[describe(min = 0, max = 1)]
    pub(super) opacity: f32,
    /// What opacity does.
    pub(super) alpha: AlphaMode,
    /// A mask cuts away whatever is less opaque than this.
    #[describe(min = 0, max = 1)]
    pub(super) cutoff: f32,
    /// 1 for a metal. Unless it is set, it is 1 with a map and 0 without.
    #[describe(min = 0, max = 1)]
    pub(super) metallic: Option<f32>,
    /// From a mirror at 0 to matt at 1. Unless it is set, it is 1 with a map and 0.5 without.
    #[describe(min = 0, max = 1)]
    pub(super) roughness: Option<f32>,
    /// Roughness in green and metalness in blue.
    #[describe(asset = Texture)]
    pub(super) metallic_roughness_map: String,
    /// Normals in tangent space, with green pointing up.
    #[describe(asset = Texture)]
    pub(super) normal_map: String,
    /// Deepens or flattens the normal map.
    pub(super) normal_scale: f32,
    /// How much ambient light arrives, in red.
    #[describe(asset = Texture)]
    pub(super) occlusion_map: String,
    /// How much of the occlusion map applies.
    #[describe(min = 0, max = 1)]
    pub(super) occlusion_strength: f32,
    /// The colour in which it glows. Unless it is set, it is white with a map and black without.
    #[describe(color)]
    pub(super) emission: Option<Vec3>,
    /// Multiplies the glow.
    #[describe(min = 0)]
    pub(super) emission_strength: f32,
    /// Where it glows, and in what colour.
    #[describe(asset = Texture)]
    pub(super) emission_map: String,
    /// The index of refraction, which also sets how much a non-metal reflects.
    #[describe(min = 1, max = 10)]
    pub(super) ior: f32,
    /// Shows the colour as it is, without lighting.
    pub(super) unlit: bool,
    /// Draws back faces too.
    pub(super) double_sided: bool,
    /// How often the maps repeat.
    pub(super) uv_scale: Vec2,
    /// Slides the maps, by shares of their size.
    pub(super) uv_offset: Vec2,
    /// Turns the maps.
    #[describe(unit = "°")]
    pub(super) uv_rotation: f32,
    /// Which of the mesh's texture coordinates the maps use.
    #[describe(max = 1)]
    pub(super) uv_set: u8,
    /// How the maps are read.
    pub(super) sampler: Sampler,
    /// Weakens or tints what a non-metal reflects.
    pub(super) specular: Option<Specular>,
    /// Lets light through, and bends it.
    pub(super) glass: Option<Glass>,
    /// A varnish on top.
    pub(super) clearcoat: Option<Clearcoat>,
    /// Shades with ambient, diffuse and specular colours, in place of metalness and roughness.
    pub(super) classic: Option<Classic>,
    /// A surface shader, which changes the surface before it is lit.
    #[describe(asset = Shader)]
    pub(super) shader: String,
    /// Values for the shader's parameters.
    pub(super) parameters: Table,
}

impl Default for MaterialFile {
    fn default() -> Self {
        Self {
            color: Vec3::ONE,
            color_map: String::new(),
            opacity: 1.0,
            alpha: AlphaMode::Auto,
            cutoff: 0.5,
            metallic: None,
            roughness: None,
            metallic_roughness_map: String::new(),
            normal_map: String::new(),
            normal_scale: 1.0,
            occlusion_map: String::new(),
            occlusion_strength: 1.0,
            emission: None,
            emission_strength: 1.0,
            emission_map: String::new(),
            ior: 1.5,
            unlit: false,
            double_sided: false,
            uv_scale: Vec2::ONE,
            uv_offset: Vec2::ZERO,
            uv_rotation: 0.0,
            uv_set: 0,
            sampler: Sampler::default(),
            specular: None,
            glass: None,
            clearcoat: None,
            classic: None,
            shader: String::new(),
            parameters: Table::new(),
        }
    }
}

/// What a non-metal reflects.
#[derive(Clone, Debug, PartialEq, Describe)]
pub(super) struct Specular {
    /// How much it reflects.
    #[describe(min = 0, max = 1)]
    pub strength: f32,
    /// The strength, in alpha.
    #[describe(asset = Texture)]
    pub map: String,
    /// The tint of its reflection when seen head-on.
    #[describe(color)]
    pub color: Vec3,
    /// The tint.
    #[describe(asset = Texture)]
    pub color_map: String,
}

impl Default for Specular {
    fn default() -> Self {
        Self { strength: 1.0, map: String::new(), color: Vec3::ONE, color_map: String::new() }
    }
}

/// Light that passes through a surface.
#[derive(Clone, Debug, PartialEq, Describe)]
pub(super) struct Glass {
    /// The share that passes.
    #[describe(min = 0, max = 1)]
    pub transmission: f32,
    /// The share, in red.
    #[describe(asset = Texture)]
    pub transmission_map: String,
    /// How far light travels inside, before the entity's scale; 0 is a thin pane, which bends nothing.
    #[describe(min = 0, unit = "m")]
    pub thickness: f32,
    /// The thickness, in green.
    #[describe(asset = Texture)]
    pub thickness_map: String,
    /// What white light becomes after `tint_distance` inside.
    #[describe(color, max = 1)]
    pub tint: Vec3,
    /// The way after which light has taken the tint.
    #[describe(min = 0.0001, unit = "m")]
    pub tint_distance: f32,
}

impl Default for Glass {
    fn default() -> Self {
        Self {
            transmission: 1.0,
            transmission_map: String::new(),
            thickness: 0.0,
            thickness_map: String::new(),
            tint: Vec3::ONE,
            tint_distance: 1.0,
        }
    }
}

/// A clear layer on a surface.
#[derive(Clone, Debug, PartialEq, Describe)]
pub(super) struct Clearcoat {
    /// How much of it there is.
    #[describe(min = 0, max = 1)]
    pub strength: f32,
    /// The strength, in red.
    #[describe(asset = Texture)]
    pub map: String,
    /// Its own roughness.
    #[describe(min = 0, max = 1)]
    pub roughness: f32,
    /// The roughness, in green.
    #[describe(asset = Texture)]
    pub roughness_map: String,
    /// Its own normals; without any it is smooth.
    #[describe(asset = Texture)]
    pub normal_map: String,
    /// Deepens or flattens its normal map.
    pub normal_scale: f32,
}

impl Default for Clearcoat {
    fn default() -> Self {
        Self {
            strength: 1.0,
            map: String::new(),
            roughness: 0.0,
            roughness_map: String::new(),
            normal_map: String::new(),
            normal_scale: 1.0,
        }
    }
}

/// The classic model, whose diffuse term is the base colour.
#[derive(Clone, Debug, PartialEq, Describe)]
pub(super) struct Classic {
    /// Multiplies the ambient light that it reflects.
    #[describe(color)]
    pub ambient: Vec3,
    /// The ambient colour.
    #[describe(asset = Texture)]
    pub ambient_map: String,
    /// The colour of highlights. Unless it is set, it is white with a map and 0.04 without.
    #[describe(color)]
    pub specular: Option<Vec3>,
    /// The colour of highlights.
    #[describe(asset = Texture)]
    pub specular_map: String,
    /// The exponent of highlights; higher is sharper.
    #[describe(min = 1, max = 10000)]
    pub gloss: f32,
    /// The gloss, in red.
    #[describe(asset = Texture)]
    pub gloss_map: String,
    /// The opacity, in red.
    #[describe(asset = Texture)]
    pub opacity_map: String,
    /// The shape of highlights.
    pub highlight: Highlight,
    /// The constant, linear and quadratic terms by which point and spot lights fade.
    #[describe(min = 0)]
    pub attenuation: Vec3,
    /// How much of the sky or probe it mirrors at a grazing angle.
    #[describe(min = 0, max = 1)]
    pub reflection: f32,
    /// How much of the sky or probe shows through it, bent by `ior`.
    #[describe(min = 0, max = 1)]
    pub refraction: f32,
    /// How fast the mirror fades toward a head-on view; 0 keeps it everywhere.
    #[describe(min = 0, max = 32)]
    pub fresnel_power: f32,
}

impl Default for Classic {
    fn default() -> Self {
        Self {
            ambient: Vec3::ONE,
            ambient_map: String::new(),
            specular: None,
            specular_map: String::new(),
            gloss: 32.0,
            gloss_map: String::new(),
            opacity_map: String::new(),
            highlight: Highlight::Blinn,
            attenuation: Vec3::Z,
            reflection: 0.0,
            refraction: 0.0,
            fresnel_power: 2.0,
        }
    }
}

/// What opacity does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Describe)]
pub(super) enum AlphaMode {
    /// Blends where `opacity` is below 1 or there is an opacity map, and is otherwise opaque.
    Auto,
    /// Nothing.
    Opaque,
    /// Cuts holes, as for leaves.
    Mask,
    /// Blends the surface over what lies behind it.
    Blend,
}
