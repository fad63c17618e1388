//! What the shaders need of a material: its constants, and the bits that choose their variant.
//! `surface/material.glsl` matches both.

use bytemuck::{Pod, Zeroable};
use glam::{Affine2, Vec3, Vec4};

use crate::asset::{Alpha, Highlight, Map, Material, Mesh};

pub(crate) const MAPS: usize = 14;
/// The maps that can change alpha: base colour, opacity, and a custom shader's two.
pub(crate) const ALPHA_MAPS: [usize; 4] = [0, 7, 12, 13];

/// Bits 0 to 13 tell which maps there are.
pub(crate) mod bit {
    /// All maps share one transform of their coordinates, which the vertex stage applies.
    pub const MOVES_UV: u32 = 1 << 14;
    pub const MASKED: u32 = 1 << 15;
    pub const BLENDED: u32 = 1 << 16;
    pub const EMITS: u32 = 1 << 17;
    pub const UNLIT: u32 = 1 << 18;
    pub const CLASSIC: u32 = 1 << 19;
    pub const PHONG: u32 = 1 << 20;
    pub const COATED: u32 = 1 << 21;
    pub const TRANSMITS: u32 = 1 << 22;
    /// Opaque and in the G-buffer, but lit by the forward pass.
    pub const FORWARD_LIT: u32 = 1 << 23;
    pub const DOUBLE_SIDED: u32 = 1 << 24;
    pub const VERTEX_COLORS: u32 = 1 << 25;
    /// The maps have different coordinates.
    pub const UV_BY_MAP: u32 = 1 << 26;
    /// What keeps a surface out of the G-buffer.
    pub const SEE_THROUGH: u32 = BLENDED | TRANSMITS;
}

/// The material's maps, by binding.
pub(crate) fn maps(material: &Material) -> [Option<&Map>; MAPS] {
    let [specular, specular_color, transmission, thickness] = match &material.classic {
        Some(it) => [&it.gloss_map, &it.specular_map, &it.opacity_map, &it.ambient_map],
        None => {
            [&material.specular_map, &material.specular_color_map, &material.transmission_map, &material.thickness_map]
        }
    };
    let [custom_0, custom_1] = material.custom.as_ref().map_or([&None; 2], |custom| custom.maps.each_ref());
    [
        &material.base_color_map,
        &material.metallic_roughness_map,
        &material.normal_map,
        &material.occlusion_map,
        &material.emissive_map,
        specular,
        specular_color,
        transmission,
        thickness,
        &material.clearcoat_map,
        &material.clearcoat_roughness_map,
        &material.clearcoat_normal_map,
        custom_0,
        custom_1,
    ]
    .map(Option::as_ref)
}

/// The set of coordinates, and the transform, of the material's first map.
fn first_coordinates(material: &Material) -> (u8, Affine2) {
    maps(material).into_iter().flatten().next().map_or((0, Affine2::IDENTITY), |map| (map.uv_set, map.transform))
}

pub(crate) fn variant(material: &Material, mesh: &Mesh) -> u32 {
    let maps = maps(material);
    let (unlit, blended) = (material.unlit || !mesh.has_normals, material.alpha == Alpha::Blend);
    let (classic, physical) = (!unlit && material.classic.is_some(), !unlit && material.classic.is_none());
    let (coated, transmits) = (physical && material.clearcoat > 0.0, physical && material.transmission > 0.0);
    let tinted = material.specular != 1.0 || material.specular_color != Vec3::ONE || maps[5].or(maps[6]).is_some();
    let first = first_coordinates(material);
    let shared = maps.iter().flatten().all(|map| (map.uv_set, map.transform) == first);
    let flags = [
        (bit::MOVES_UV, shared && first != (0, Affine2::IDENTITY)),
        (bit::UV_BY_MAP, !shared),
        (bit::MASKED, matches!(material.alpha, Alpha::Mask { .. })),
        (bit::BLENDED, blended),
        (bit::EMITS, material.emissive != Vec3::ZERO),
        (bit::UNLIT, unlit),
        (bit::CLASSIC, classic),
        (bit::PHONG, material.classic.as_ref().is_some_and(|it| it.highlight == Highlight::Phong)),
        (bit::COATED, coated),
        (bit::TRANSMITS, transmits),
        (bit::FORWARD_LIT, (classic || coated || physical && tinted) && !blended && !transmits),
        (bit::DOUBLE_SIDED, material.double_sided),
        (bit::VERTEX_COLORS, mesh.has_colors),
    ];
    let present = maps.iter().enumerate().map(|(slot, map)| (1 << slot, map.is_some()));
    present.chain(flags).filter(|(_, on)| *on).map(|(bit, _)| bit).sum()
}

/// The variant that casts the shadow of a surface, or `None` if too much light passes for it to have one.
pub(crate) fn shadow_variant(material: &Material, variant: u32) -> Option<u32> {
    let alpha_maps = ALPHA_MAPS.iter().map(|slot| 1 << slot).sum::<u32>();
    let faint = variant & bit::BLENDED != 0 && material.base_color.w < BLEND_CUTOFF;
    if faint || variant & bit::TRANSMITS != 0 && material.transmission >= BLEND_CUTOFF {
        return None;
    }
    Some(match variant & (bit::MASKED | bit::BLENDED) {
        0 => variant & bit::DOUBLE_SIDED,
        _ => {
            variant
                & (alpha_maps | bit::MOVES_UV | bit::UV_BY_MAP | bit::CLASSIC | bit::DOUBLE_SIDED | bit::VERTEX_COLORS)
                | bit::MASKED
        }
    })
}

/// A blended surface casts a shadow where it is at least this opaque.
const BLEND_CUTOFF: f32 = 0.5;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Constants {
    factors: [Vec4; 9],
    uv: [[Vec4; 2]; MAPS],
    parameters: [Vec4; 8],
}

impl Constants {
    pub fn new(it: &Material) -> Self {
        let classic = it.classic.clone().unwrap_or_default();
        let ior = if it.ior > 0.0 { it.ior } else { 1e4 };
        let cutoff = if let Alpha::Mask { cutoff } = it.alpha { cutoff } else { BLEND_CUTOFF };
        let absorption = it.attenuation_color.map(|kept| -kept.max(1e-6).ln() / it.attenuation_distance.max(1e-6));
        let factors = [
            it.base_color,
            Vec4::new(it.roughness, it.metallic, ((ior - 1.0) / (ior + 1.0)).abs(), it.normal_scale),
            it.emissive.extend(cutoff),
            if it.classic.is_some() {
                classic.specular.extend(classic.gloss)
            } else {
                it.specular_color.extend(it.specular)
            },
            absorption.extend(it.thickness),
            Vec4::new(it.occlusion_strength, ior, it.transmission, it.clearcoat),
            Vec4::new(it.clearcoat_roughness, it.clearcoat_normal_scale, classic.reflection, classic.refraction),
            classic.ambient.extend(classic.fresnel_power),
            classic.attenuation.extend(0.0),
        ];
        let uv = maps(it).map(|map| {
            let (set, Affine2 { matrix2, translation }) =
                map.map_or(first_coordinates(it), |map| (map.uv_set, map.transform));
            [0, 1].map(|row| matrix2.row(row).extend(translation[row]).extend(set.into()))
        });
        Self { factors, uv, parameters: it.custom.as_ref().map(|custom| custom.parameters).unwrap_or_default() }
    }
}
