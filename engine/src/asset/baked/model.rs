//! A model as the importer leaves it: its textures, and then the fields listed here. Any change to these lists is a
//! change to the format of packs.

use std::sync::Arc;

use rayon::prelude::*;

use super::{
    bytes::{Bake, Reader, Writer, fields, to_bytes, variants},
    consistent, damaged,
    texture::Image,
};
use crate::asset::{
    Alpha, Channel, Checked, Classic, Clip, Curve, Filter, Highlight, Import, Interpolation, Lens, Light, LightKind,
    Lod, Map, Material, Mesh, Model, MorphTarget, Node, Pose, Property, Result, Sampler, Scene, Shape, Skin, Surface,
    Texture, Topology, Wrap,
};

/// `store` is given each texture, and whether it is drawn texel by texel.
pub fn write(model: &Model, mut store: impl FnMut(&Arc<Texture>, bool) -> Image) -> Checked<Vec<u8>> {
    // Better now than on a player's machine.
    if !consistent::model(model) {
        return Err("the imported model is inconsistent, so a game would refuse it".into());
    }
    let mut writer = Writer::default();
    model.put(&mut writer);
    let images: Vec<_> = writer.textures.iter().map(|(texture, is_exact)| store(texture, *is_exact)).collect();
    Ok([to_bytes(&images), writer.bytes].concat())
}

pub fn read(bytes: &[u8], import: &Import) -> Result<Model> {
    let mut reader = Reader::new(bytes);
    let images = Vec::<Image>::take(&mut reader).ok_or_else(|| damaged(import.path()))?;
    let textures: Vec<_> = images.par_iter().map(|image| image.load(import.path(), import)).collect();
    reader.textures = textures.into_iter().collect::<Result<_>>()?;
    reader.last().filter(consistent::model).ok_or_else(|| damaged(import.path()))
}

fields!(Model: nodes, scenes, shapes, skins, lenses, lights, clips, variants, ..warnings);
fields!(Node: name, parent, pose, shape, skin, lens, light);
fields!(Pose: position, rotation, scale);
fields!(Scene: name, trees);
fields!(Shape: parts, weights, variants);
fields!(Surface: mesh, material);
fields!(Skin: joints, inverse_binds);
fields!(Light: kind, color, intensity, range);
variants!(LightKind: 0 Directional, 1 Point, 2 Spot { inner, outer });
variants!(Lens: 0 Perspective { fov, near, far }, 1 Orthographic { height, near, far });

fields!(Mesh: positions, attributes, indices, topology, bounds, has_colors, has_normals, has_tangents, influences,
    joint_bounds, morph_targets, lods, lod_indices, ..id);
fields!(MorphTarget: deltas, bounds);
fields!(Lod: indices, error);
variants!(Topology: 0 Triangles, 1 Lines, 2 Points);

fields!(Clip: name, duration, curves, channels);
fields!(Channel: node, curve);
fields!(Curve: property, times, values, interpolation);
variants!(Property: 0 Position, 1 Rotation, 2 Scale, 3 Weights);
variants!(Interpolation: 0 Step, 1 Linear, 2 Cubic);

fields!(Material: name, base_color, base_color_map, metallic, roughness, metallic_roughness_map, normal_scale,
    normal_map, occlusion_strength, occlusion_map, emissive, emissive_map, alpha, double_sided, unlit, ior, specular,
    specular_map, specular_color, specular_color_map, transmission, transmission_map, thickness, thickness_map,
    attenuation_color, attenuation_distance, clearcoat, clearcoat_map, clearcoat_roughness, clearcoat_roughness_map,
    clearcoat_normal_scale, clearcoat_normal_map, classic, ..id, ..custom);
fields!(Classic: ambient, ambient_map, specular, specular_map, gloss, gloss_map, opacity_map, highlight, attenuation,
    reflection, refraction, fresnel_power);
fields!(Sampler: wrap_u, wrap_v, filter, mips);
variants!(Alpha: 0 Opaque, 1 Mask { cutoff }, 2 Blend);
variants!(Highlight: 0 Phong, 1 Blinn);
variants!(Wrap: 0 Repeat, 1 Mirror, 2 Clamp);
variants!(Filter: 0 Nearest, 1 Linear);

impl Bake for Map {
    fn put(&self, to: &mut Writer) {
        let known = to.textures.iter().position(|(texture, _)| Arc::ptr_eq(texture, &self.texture));
        let place = known.unwrap_or_else(|| {
            to.textures.push((self.texture.clone(), false));
            to.textures.len() - 1
        });
        to.textures[place].1 |= self.sampler.filter == Filter::Nearest;
        (place as u32, (self.sampler, self.uv_set, self.transform)).put(to);
    }

    fn take(from: &mut Reader) -> Option<Self> {
        let (place, (sampler, uv_set, transform)): (u32, _) = Bake::take(from)?;
        let texture = from.textures.get(place as usize)?.clone();
        (uv_set < 2).then_some(Self { texture, sampler, uv_set, transform })
    }
}
