//! What a surface looks like.

use std::sync::Arc;

use ashlar_shaders::Shader;
use glam::{Affine2, Vec3, Vec4};

use super::{Id, Texture};
use crate::describe::Describe;

/// A surface's look, in glTF's terms. Colours are linear, and each map multiplies its factor.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Material {
    /// See [`Material::id`].
    pub id: Id,
    /// The name in the model file.
    pub name: String,
    /// Colour and alpha. In the classic model, the diffuse colour and the opacity.
    pub base_color: Vec4,
    /// RGBA, in sRGB.
    pub base_color_map: Option<Map>,
    /// 0 for a dielectric and 1 for a metal.
    pub metallic: f32,
    /// Perceptual roughness, from 0 to 1.
    pub roughness: f32,
    /// Roughness in G and metalness in B.
    pub metallic_roughness_map: Option<Map>,
    /// Scales X and Y of the normal map.
    pub normal_scale: f32,
    /// A tangent-space normal in RGB.
    pub normal_map: Option<Map>,
    /// How much of the occlusion map applies.
    pub occlusion_strength: f32,
    /// Ambient occlusion in R.
    pub occlusion_map: Option<Map>,
    /// Emitted radiance, with the strength folded in.
    pub emissive: Vec3,
    /// RGB, in sRGB.
    pub emissive_map: Option<Map>,
    /// What alpha means.
    pub alpha: Alpha,
    /// Whether back faces are drawn.
    pub double_sided: bool,
    /// Whether the base colour is shown as it is, without lighting.
    pub unlit: bool,
    /// The index of refraction. 0 stands for an infinite one.
    pub ior: f32,
    /// The strength of a dielectric's reflection.
    pub specular: f32,
    /// The strength in A.
    pub specular_map: Option<Map>,
    /// The tint of a dielectric's reflection when seen head-on.
    pub specular_color: Vec3,
    /// RGB, in sRGB.
    pub specular_color_map: Option<Map>,
    /// The share of light that passes through the surface.
    pub transmission: f32,
    /// The share in R.
    pub transmission_map: Option<Map>,
    /// The depth of the volume beneath the surface, in the mesh's units; 0 for a thin wall.
    pub thickness: f32,
    /// The depth in G.
    pub thickness_map: Option<Map>,
    /// What white light becomes after `attenuation_distance` in the volume.
    pub attenuation_color: Vec3,
    /// In metres; infinite for a clear volume.
    pub attenuation_distance: f32,
    /// The strength of a clear layer on top.
    pub clearcoat: f32,
    /// The strength in R.
    pub clearcoat_map: Option<Map>,
    /// The roughness of that layer.
    pub clearcoat_roughness: f32,
    /// The roughness in G.
    pub clearcoat_roughness_map: Option<Map>,
    /// Scales X and Y of the layer's normal map.
    pub clearcoat_normal_scale: f32,
    /// The layer's tangent-space normal in RGB.
    pub clearcoat_normal_map: Option<Map>,
    /// Shades with the classic model instead. `metallic` and `roughness` then hold the nearest match.
    pub classic: Option<Classic>,
    /// A shader of the project's own, which changes the surface before it is lit.
    pub custom: Option<Custom>,
}

impl Material {
    /// A number that no other material in the process has.
    pub fn id(&self) -> u64 {
        self.id.get()
    }

    /// Every map that it has.
    pub(crate) fn maps_mut(&mut self) -> impl Iterator<Item = &mut Map> {
        let own = [
            &mut self.base_color_map,
            &mut self.metallic_roughness_map,
            &mut self.normal_map,
            &mut self.occlusion_map,
            &mut self.emissive_map,
            &mut self.specular_map,
            &mut self.specular_color_map,
            &mut self.transmission_map,
            &mut self.thickness_map,
            &mut self.clearcoat_map,
            &mut self.clearcoat_roughness_map,
            &mut self.clearcoat_normal_map,
        ];
        let classic = self
            .classic
            .iter_mut()
            .flat_map(|it| [&mut it.ambient_map, &mut it.specular_map, &mut it.gloss_map, &mut it.opacity_map]);
        own.into_iter().chain(classic).chain(self.custom.iter_mut().flat_map(|it| &mut it.maps)).flatten()
    }
}

/// glTF's default: a white, fully rough metal.
impl Default for Material {
    fn default() -> Self {
        Self {
            id: Id::default(),
            name: String::new(),
            base_color: Vec4::ONE,
            base_color_map: None,
            metallic: 1.0,
            roughness: 1.0,
            metallic_roughness_map: None,
            normal_scale: 1.0,
            normal_map: None,
            occlusion_strength: 1.0,
            occlusion_map: None,
            emissive: Vec3::ZERO,
            emissive_map: None,
            alpha: Alpha::Opaque,
            double_sided: false,
            unlit: false,
            ior: 1.5,
            specular: 1.0,
            specular_map: None,
            specular_color: Vec3::ONE,
            specular_color_map: None,
            transmission: 0.0,
            transmission_map: None,
            thickness: 0.0,
            thickness_map: None,
            attenuation_color: Vec3::ONE,
            attenuation_distance: f32::INFINITY,
            clearcoat: 0.0,
            clearcoat_map: None,
            clearcoat_roughness: 0.0,
            clearcoat_roughness_map: None,
            clearcoat_normal_scale: 1.0,
            clearcoat_normal_map: None,
            classic: None,
            custom: None,
        }
    }
}

/// What the classic model adds to a [`Material`], whose base colour is the diffuse term.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Classic {
    /// Multiplies the ambient light that the diffuse colour reflects.
    pub ambient: Vec3,
    /// RGB, in sRGB.
    pub ambient_map: Option<Map>,
    /// The colour of highlights.
    pub specular: Vec3,
    /// RGB, in sRGB.
    pub specular_map: Option<Map>,
    /// The exponent of highlights.
    pub gloss: f32,
    /// Multiplies the exponent by R.
    pub gloss_map: Option<Map>,
    /// Multiplies alpha by R.
    pub opacity_map: Option<Map>,
    /// The shape of highlights.
    pub highlight: Highlight,
    /// Point and spot lights fade by 1 / (x + y·d + z·d²).
    pub attenuation: Vec3,
    /// How much of the sky or probe it mirrors at a grazing angle.
    pub reflection: f32,
    /// How much of the sky or probe shows through it, bent by the material's `ior`.
    pub refraction: f32,
    /// How fast the mirror fades toward a head-on view; 0 keeps it everywhere.
    pub fresnel_power: f32,
}

impl Default for Classic {
    fn default() -> Self {
        Self {
            ambient: Vec3::ONE,
            ambient_map: None,
            specular: Vec3::ZERO,
            specular_map: None,
            gloss: 32.0,
            gloss_map: None,
            opacity_map: None,
            highlight: Highlight::Blinn,
            attenuation: Vec3::Z,
            reflection: 0.0,
            refraction: 0.0,
            fresnel_power: 2.0,
        }
    }
}

/// A material's use of a surface shader.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Custom {
    /// The code.
    pub shader: Arc<SurfaceShader>,
    /// The values of its parameters.
    pub parameters: [Vec4; 8],
    /// Its textures.
    pub maps: [Option<Map>; 2],
}

/// A project's surface shader, compiled into each of the fragment shaders that call it.
#[derive(Debug)]
pub struct SurfaceShader {
    pub(crate) gbuffer: Shader,
    pub(crate) forward: Shader,
    pub(crate) cutout: Shader,
}

/// The angle that a classic highlight falls off with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Describe)]
#[non_exhaustive]
pub enum Highlight {
    /// Between the view and the mirrored light.
    Phong,
    /// Between the normal and the half vector.
    Blinn,
}

/// What a material's alpha means.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Alpha {
    /// Nothing.
    Opaque,
    /// The surface is cut away where alpha is below the cutoff.
    Mask {
        /// The lowest alpha that is drawn.
        cutoff: f32,
    },
    /// The surface is blended over what lies behind it.
    Blend,
}

/// A texture and the way it lies on a surface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Map {
    /// The image.
    pub texture: Arc<Texture>,
    /// How it is read.
    pub sampler: Sampler,
    /// Which texture coordinates it uses: 0 or 1.
    pub uv_set: u8,
    /// Applied to the coordinates first.
    pub transform: Affine2,
}

impl Map {
    /// A smooth, repeating map on the first texture coordinates.
    pub fn new(texture: Arc<Texture>) -> Self {
        Self { texture, sampler: Sampler::default(), uv_set: 0, transform: Affine2::IDENTITY }
    }
}

/// How a texture is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Describe)]
#[non_exhaustive]
pub struct Sampler {
    /// What lies beyond the left and right edges.
    pub wrap_u: Wrap,
    /// What lies beyond the top and bottom edges.
    pub wrap_v: Wrap,
    /// How texels are blended.
    pub filter: Filter,
    /// Whether smaller levels are used at a distance.
    pub mips: bool,
}

impl Default for Sampler {
    fn default() -> Self {
        Self { wrap_u: Wrap::Repeat, wrap_v: Wrap::Repeat, filter: Filter::Linear, mips: true }
    }
}

/// What lies beyond a texture's edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Describe)]
#[non_exhaustive]
pub enum Wrap {
    /// The texture again.
    Repeat,
    /// Its mirror image.
    Mirror,
    /// The texel at the edge.
    Clamp,
}

/// How texels are blended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Describe)]
#[non_exhaustive]
pub enum Filter {
    /// Not at all.
    Nearest,
    /// Smoothly.
    Linear,
}
