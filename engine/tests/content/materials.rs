//! Materials out of glTF.

use std::{f32::consts::FRAC_PI_2, sync::Arc};

use ashlar_engine::asset::{Alpha, Filter, Format, Material, Model, Sampler, Vfs, Wrap};
use ashlar_engine::fill;
use glam::{Vec2, Vec3};
use serde_json::json;

use crate::gltf::{Gltf, png};

fn material(file: &Gltf) -> Arc<Material> {
    file.load().unwrap().shapes[0].parts[0].material.clone()
}

#[test]
fn the_slot_decides_the_colour_space() {
    let mut file = Gltf::triangle();
    let map = json!({"index": file.texture(&png(2, [10, 20, 30, 40]))});
    file.material(
        json!({"pbrMetallicRoughness": {"baseColorTexture": map}, "normalTexture": map, "occlusionTexture": map}),
    );
    let material = material(&file);
    let [color, normal, occlusion] = [&material.base_color_map, &material.normal_map, &material.occlusion_map]
        .map(|map| &map.as_ref().unwrap().texture);
    assert_eq!((color.format, normal.format), (Format::Rgba8Srgb, Format::Rgba8));
    assert!(Arc::ptr_eq(normal, occlusion));
}

#[test]
fn a_normal_map_that_is_tagged_with_a_colour_space_keeps_its_numbers() {
    let (plain, mut file) = (png(1, [128, 64, 250, 255]), Gltf::triangle());
    // An sRGB chunk and a gAMA chunk with their checksums, after the header.
    let tags = b"\0\0\0\x01sRGB\0\xAE\xCE\x1C\xE9\0\0\0\x04gAMA\0\0\xB1\x8F\x0B\xFC\x61\x05";
    let index = file.texture(&[&plain[..33], tags, &plain[33..]].concat());
    file.material(json!({"normalTexture": {"index": index}}));
    let texture = material(&file).normal_map.clone().unwrap().texture;
    assert_eq!((texture.format, &texture.data[..]), (Format::Rgba8, &[128, 64, 250, 255][..]));
}

#[test]
fn samplers_and_texture_transforms_carry_over() {
    let mut file = Gltf::triangle();
    let texture = file.texture(&png(1, [0; 4]));
    file.json["textures"][texture]["sampler"] =
        file.add("samplers", json!({"magFilter": 9728, "minFilter": 9729, "wrapS": 33_071, "wrapT": 33_648})).into();
    let transform = json!({"offset": [0, 1], "rotation": FRAC_PI_2, "scale": [0.5, 2], "texCoord": 1});
    file.material(json!({"emissiveTexture": {"index": texture, "extensions": {"KHR_texture_transform": transform}}}));
    let map = material(&file).emissive_map.clone().unwrap();
    assert_eq!(
        map.sampler,
        fill!(Sampler { wrap_u: Wrap::Clamp, wrap_v: Wrap::Mirror, filter: Filter::Nearest, mips: false })
    );
    assert_eq!(map.uv_set, 1);
    // A quarter turn anticlockwise takes U up the image.
    assert!(map.transform.transform_point2(Vec2::X).abs_diff_eq(Vec2::new(0.0, 0.5), 1e-6));
}

#[test]
fn extensions_fill_their_fields() {
    let mut file = Gltf::triangle();
    file.material(json!({"emissiveFactor": [1, 0.5, 0], "alphaMode": "MASK", "doubleSided": true, "extensions": {
        "KHR_materials_unlit": {},
        "KHR_materials_emissive_strength": {"emissiveStrength": 4},
        "KHR_materials_ior": {"ior": 1.25},
        "KHR_materials_specular": {"specularFactor": 0.5, "specularColorFactor": [2, 2, 2]},
        "KHR_materials_transmission": {"transmissionFactor": 0.75},
        "KHR_materials_volume": {"thicknessFactor": 3, "attenuationDistance": 5},
        "KHR_materials_clearcoat": {"clearcoatFactor": 1, "clearcoatRoughnessFactor": 0.125},
    }}));
    let m = material(&file);
    assert!(m.unlit && m.double_sided);
    assert_eq!(
        (m.emissive, m.specular_color, m.alpha),
        (Vec3::new(4.0, 2.0, 0.0), Vec3::splat(2.0), Alpha::Mask { cutoff: 0.5 })
    );
    let numbers =
        [m.ior, m.specular, m.transmission, m.thickness, m.attenuation_distance, m.clearcoat, m.clearcoat_roughness];
    assert_eq!(numbers, [1.25, 0.5, 0.75, 3.0, 5.0, 1.0, 0.125]);
}

#[test]
fn an_unknown_optional_extension_warns_once() {
    let mut file = Gltf::triangle();
    file.json["extensionsUsed"] = json!(["ACME_glitter", "KHR_materials_ior", "ACME_glitter"]);
    assert_eq!(file.load().unwrap().warnings, ["the extension ACME_glitter is not supported, and is ignored"]);
}

#[test]
fn side_files_are_found_however_they_are_spelt() {
    let mut file = Gltf::triangle();
    file.json["buffers"][0]["uri"] = "foo.BIN".into();
    file.json["images"] = json!([{"uri": "Normal%20Map.png"}, {"uri": "..\\tex\\a.png"}]);
    file.json["textures"] = json!([{"source": 0}, {"source": 1}]);
    file.material(json!({"normalTexture": {"index": 0}, "emissiveTexture": {"index": 1}}));
    let files = Vfs::memory([
        ("m/a.gltf", file.json.to_string().into_bytes()),
        ("m/foo.bin", file.binary),
        ("m/Normal Map.png", png(1, [1; 4])),
        ("tex/a.png", png(1, [2; 4])),
    ]);
    let material = Model::load(&files, "m/a.gltf").unwrap().shapes[0].parts[0].material.clone();
    assert_eq!([&material.normal_map, &material.emissive_map].map(|map| map.as_ref().unwrap().texture.data[0]), [1, 2]);
    assert_eq!(Model::side_files(&files, "m/a.gltf").unwrap(), ["m/Normal Map.png", "m/foo.bin", "tex/a.png"]);
}
