//! Materials, and the images that they use.

use std::{borrow::Cow, collections::BTreeMap, sync::Arc};

use glam::{Affine2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::{
    File, buffers, each, finite, item,
    schema_materials::{self as schema, AlphaMode, Slot},
};
use crate::asset::{Alpha, Checked, ColorSpace, Filter, Map, Material, Sampler, Texture, Wrap};

/// An image, and how a slot reads it.
type Use = (usize, ColorSpace);

pub(super) fn read(file: &File) -> Checked<Vec<Arc<Material>>> {
    // A dry run finds the images, so that each is decoded once and all in parallel.
    let mut uses = BTreeMap::new();
    each("material", &file.document.materials, |material| {
        convert(file, material, &mut |wanted| uses.entry(wanted).or_insert(None).clone()).map(drop)
    })?;
    let decode_one =
        |(&wanted, texture): (&Use, &mut Option<_>)| decode(file, wanted).map(|decoded| *texture = Some(decoded));
    let outcomes: Vec<_> = uses.par_iter_mut().map(decode_one).collect();
    outcomes.into_iter().collect::<Checked<()>>()?;
    each("material", &file.document.materials, |material| {
        convert(file, material, &mut |wanted| uses[&wanted].clone()).map(Arc::new)
    })
}

fn decode(file: &File, (index, space): Use) -> Checked<Arc<Texture>> {
    let image = item("image", &file.document.images, index)?;
    let name = image.uri.as_deref().filter(|uri| !uri.starts_with("data:"));
    let bytes = match (&image.uri, image.buffer_view) {
        (_, Some(view)) => file.views.get(view).map(Cow::Borrowed),
        (Some(uri), None) => buffers::fetch(uri, file.import).map(Cow::Owned),
        (None, None) => Err("it has no data".to_owned()),
    };
    let bytes = bytes.map_err(|cause| format!("image {index}: {cause}"))?;
    file.import.decode_texture(name.unwrap_or_default(), &bytes, space).map_err(|cause| match name {
        Some(name) => format!("image {index}: {name}: {cause}"),
        None => format!("image {index}: {cause}"),
    })
}

type Lookup<'a> = dyn FnMut(Use) -> Option<Arc<Texture>> + 'a;

fn convert(file: &File, from: &schema::Material, textures: &mut Lookup) -> Checked<Material> {
    use ColorSpace::{Linear, Srgb};
    let mut map = |slot: &Slot, space| slot.as_ref().map_or(Ok(None), |info| map(file, info, space, textures));
    let share = |value: f32| value.clamp(0.0, 1.0);
    let amount = |value: f32| value.clamp(0.0, f32::MAX);
    let color = |value: Option<[f32; 3]>| Vec3::from(value.unwrap_or([1.0; 3]).map(amount));
    let scale = |slot: &Slot| slot.as_ref().and_then(|info| info.scale).unwrap_or(1.0).clamp(-1e3, 1e3);
    let (pbr, extensions) = (&from.pbr_metallic_roughness, &from.extensions);
    let schema::MaterialExtensions { specular, transmission, volume, clearcoat, .. } = extensions;
    let strength = amount(extensions.emissive.emissive_strength.unwrap_or(1.0));
    let mut material = Material {
        name: from.name.clone().unwrap_or_default(),
        base_color: pbr.base_color_factor.map_or(Vec4::ONE, |factor| factor.map(amount).into()),
        base_color_map: map(&pbr.base_color_texture, Srgb)?,
        metallic: share(pbr.metallic_factor.unwrap_or(1.0)),
        roughness: share(pbr.roughness_factor.unwrap_or(1.0)),
        metallic_roughness_map: map(&pbr.metallic_roughness_texture, Linear)?,
        normal_scale: scale(&from.normal_texture),
        normal_map: map(&from.normal_texture, Linear)?,
        occlusion_strength: share(from.occlusion_texture.as_ref().and_then(|info| info.strength).unwrap_or(1.0)),
        occlusion_map: map(&from.occlusion_texture, Linear)?,
        emissive: (color(Some(from.emissive_factor)) * strength).map(amount),
        emissive_map: map(&from.emissive_texture, Srgb)?,
        alpha: match from.alpha_mode {
            AlphaMode::Opaque => Alpha::Opaque,
            AlphaMode::Mask => Alpha::Mask { cutoff: amount(from.alpha_cutoff.unwrap_or(0.5)) },
            AlphaMode::Blend => Alpha::Blend,
        },
        double_sided: from.double_sided,
        unlit: extensions.unlit.is_some(),
        ior: amount(extensions.ior.ior.unwrap_or(1.5)),
        specular: share(specular.specular_factor.unwrap_or(1.0)),
        specular_map: map(&specular.specular_texture, Linear)?,
        specular_color: color(specular.specular_color_factor),
        specular_color_map: map(&specular.specular_color_texture, Srgb)?,
        transmission: share(transmission.transmission_factor),
        transmission_map: map(&transmission.transmission_texture, Linear)?,
        thickness: amount(volume.thickness_factor),
        thickness_map: map(&volume.thickness_texture, Linear)?,
        attenuation_color: color(volume.attenuation_color),
        attenuation_distance: volume.attenuation_distance.filter(|&distance| distance > 0.0).unwrap_or(f32::INFINITY),
        clearcoat: share(clearcoat.clearcoat_factor),
        clearcoat_map: map(&clearcoat.clearcoat_texture, Linear)?,
        clearcoat_roughness: share(clearcoat.clearcoat_roughness_factor),
        clearcoat_roughness_map: map(&clearcoat.clearcoat_roughness_texture, Linear)?,
        clearcoat_normal_scale: scale(&clearcoat.clearcoat_normal_texture),
        clearcoat_normal_map: map(&clearcoat.clearcoat_normal_texture, Linear)?,
        ..Material::default()
    };
    if let (Some(old), None) = (&extensions.specular_glossiness, &material.base_color_map) {
        material.base_color = old.diffuse_factor.map_or(Vec4::ONE, |factor| factor.map(amount).into());
        material.base_color_map = map(&old.diffuse_texture, Srgb)?;
        material.metallic = 0.0;
        // With a gloss map, which has no slot here, the factor alone would make everything a mirror.
        let gloss =
            old.glossiness_factor.unwrap_or(1.0) * if old.specular_glossiness_texture.is_some() { 0.4 } else { 1.0 };
        material.roughness = share(1.0 - gloss);
        material.specular = share(color(old.specular_factor).max_element() / 0.04);
    }
    Ok(material)
}

fn map(file: &File, info: &schema::TextureInfo, space: ColorSpace, textures: &mut Lookup) -> Checked<Option<Map>> {
    let texture = item("texture", &file.document.textures, info.index)?;
    let others = &texture.extensions;
    let source = others.webp.source.or(texture.source).or(others.basisu.source).or(others.dds.source);
    let sampler = texture.sampler.map(|index| item("sampler", &file.document.samplers, index)).transpose()?;
    let placement = &info.extensions.transform;
    let scale = placement.scale.map_or(Vec2::ONE, Vec2::from);
    // V points down, which turns the sense of the rotation round.
    let transform = Affine2::from_scale_angle_translation(scale, -placement.rotation, placement.offset.into());
    finite(&transform.to_cols_array())?;
    let uv_set = placement.tex_coord.unwrap_or(info.tex_coord);
    if uv_set > 1 {
        file.import.warn("a texture uses a third set of coordinates, and gets the second instead");
    }
    let (sampler, uv_set) = (sampler.map(convert_sampler).unwrap_or_default(), uv_set.min(1) as u8);
    Ok(source.and_then(|image| textures((image, space))).map(|texture| Map { texture, sampler, uv_set, transform }))
}

fn convert_sampler(from: &schema::Sampler) -> Sampler {
    const NEAREST: u32 = 9728;
    const LINEAR: u32 = 9729;
    const CLAMP_TO_EDGE: u32 = 33_071;
    const MIRRORED_REPEAT: u32 = 33_648;
    let wrap = |mode| match mode {
        Some(CLAMP_TO_EDGE) => Wrap::Clamp,
        Some(MIRRORED_REPEAT) => Wrap::Mirror,
        _ => Wrap::Repeat,
    };
    Sampler {
        wrap_u: wrap(from.wrap_s),
        wrap_v: wrap(from.wrap_t),
        filter: if from.mag_filter == Some(NEAREST) { Filter::Nearest } else { Filter::Linear },
        mips: !matches!(from.min_filter, Some(NEAREST | LINEAR)),
    }
}
