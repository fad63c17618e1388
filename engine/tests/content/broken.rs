//! Bad model files give an error that names the file and the cause.

use ashlar_engine::asset::Result;
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::{
    gltf::{Gltf, load, png},
    stage::Stage,
};

#[track_caller]
fn assert_refused<T>(result: Result<T>, path: &str, cause: &str) {
    let message = result.err().unwrap_or_else(|| panic!("not refused: {cause}")).to_string();
    assert!(message.starts_with(&format!("{path}: ")) && message.contains(cause), "{message}");
}

/// A file that uses most of the format.
pub fn rich() -> Gltf {
    let mut file = Gltf::triangle();
    file.indices(&[0, 1, 2]);
    file.influences(0, [0, 1, 0, 0], [0.5, 0.5, 0.0, 0.0]);
    file.attribute("TEXCOORD_0", "VEC2", &[0.0, 0.0, 1.0, 0.0, 0.0, 1.0]);
    file.primitive()["targets"] = json!([{"POSITION": 0}]);
    let texture = file.texture(&png(2, [9; 4]));
    file.material(json!({"normalTexture": {"index": texture}}));
    let binds = file.floats("MAT4", &glam::Mat4::IDENTITY.to_cols_array().repeat(2));
    file.json["skins"] = json!([{"joints": [1, 2], "inverseBindMatrices": binds}]);
    file.json["cameras"] = json!([{"perspective": {"yfov": 1, "znear": 0.1}}]);
    file.json["extensions"] = json!({"KHR_lights_punctual": {"lights": [{"type": "spot", "range": 4}]}});
    file.json["nodes"] = json!([
        {"mesh": 0, "skin": 0, "weights": [0.5]},
        {"children": [2], "translation": [0, 1, 0], "extensions": {"KHR_lights_punctual": {"light": 0}}},
        {"camera": 0, "rotation": [0, 0, 0, 1]},
    ]);
    (file.json["scenes"], file.json["scene"]) = (json!([{"nodes": [0, 1]}]), json!(0));
    file.clip("a", "LINEAR", &[0.0, 1.0], &[(1, "translation", &[0.0; 6]), (0, "weights", &[0.0, 1.0])]);
    file
}

#[test]
fn each_inconsistency_is_named() {
    let cases = [
        ("/nodes/0/mesh", json!(7), "node 0: mesh 7 does not exist"),
        ("/nodes/1/children", json!([1]), "cycle"),
        ("/nodes/2", json!({"children": [1]}), "cycle"),
        ("/nodes/1/children", json!([2, 2]), "node 2 has two parents"),
        ("/nodes/1/translation/0", json!(1e39), "node 1: its transform is NaN or infinite"),
        ("/scene", json!(3), "scene 3 does not exist"),
        ("/skins/0/joints", json!([1]), "a vertex uses joint 1, and there are only 1"),
        ("/accessors/0/count", json!(4), "POSITION: accessor 0: its 4 elements reach past the end"),
        ("/accessors/0/count", json!(2), "index 2 is out of range; there are 2 vertices"),
        (
            "/accessors/0",
            json!({"componentType": 5126, "count": 4_000_000_000_u64, "type": "VEC3"}),
            "more than the limit",
        ),
        ("/accessors/4/count", json!(2), "TEXCOORD_0: 2 values for 3 vertices"),
        ("/bufferViews/0/byteLength", json!(u64::MAX), "cut short"),
        ("/images/0", json!({"bufferView": 0}), "image 0: this is not a PNG"),
        ("/images/0", json!({"uri": "lost.png"}), "image 0: lost.png: no such file"),
        ("/images/0", json!({"uri": "../up.png"}), "leaves the project"),
        ("/animations/0/samplers/0/interpolation", json!("CUBICSPLINE"), "animation 0: sampler 0: 2 keys of 9 numbers"),
        ("/asset/version", json!("1.0"), "this is glTF 1.0; export it again as glTF 2.0"),
    ];
    rich().load().unwrap();
    for (pointer, value, cause) in cases {
        let mut file = rich();
        *file.json.pointer_mut(pointer).unwrap() = value;
        assert_refused(file.load(), "a.glb", cause);
    }
    assert_refused(
        Gltf::with_positions(&[f32::NAN; 9]).load(),
        "a.glb",
        "mesh 0: POSITION: accessor 0: a number is NaN",
    );
}

#[test]
fn other_formats_are_told_what_to_do() {
    let mut file = Gltf::triangle();
    file.json["extensionsRequired"] = json!(["ACME_voxels"]);
    assert_refused(file.load(), "a.glb", "requires the extension ACME_voxels");
    let cases: [(&str, &[u8], &str); 7] = [
        ("a.gltf", br#"{"asset": {"version": "1.0"}, "nodes": {"n": {}}}"#, "this is glTF 1.0"),
        ("a.glb", b"glTF\x01\0\0\0", "this is glTF 1.0"),
        ("a.glb", b"Kaydara FBX Binary", "FBX files are not supported; export the model as glTF 2.0"),
        ("a.blend", b"\x28\xB5\x2F\xFD", "Blender files are not supported"),
        ("a.glb", b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
        ("a.glb", b"", "the file is empty"),
        ("a.gltf", b"<html>", "this is not glTF"),
    ];
    for (path, bytes, cause) in cases {
        assert_refused(load(path, bytes), path, cause);
    }
}

#[test]
fn a_file_that_is_cut_anywhere_says_so() {
    let bytes = rich().glb();
    (4..bytes.len()).for_each(|length| assert_refused(load("a.glb", &bytes[..length]), "a.glb", "cut short"));
}

#[test]
fn a_hierarchy_of_any_depth_loads() {
    let mut file = Gltf::triangle();
    file.json["nodes"] = (1..=100_000).map(|next| json!({"children": [next]})).chain([json!({"mesh": 0})]).collect();
    let (mut stage, entity) = Stage::showing(&file);
    assert_eq!(stage.world.len(), 100_002);
    stage.world.remove::<ashlar_engine::scene::Model>(entity);
    stage.step(0.0);
    assert_eq!(stage.world.len(), 1);
}

/// Either the file is refused for a reason, or it can be shown and played.
fn assert_survives(file: &Gltf) {
    let (mut stage, entity) = Stage::showing(file);
    assert!(stage.instance(entity).error().is_none_or(|error| !error.to_string().contains("gave up")), "{}", file.json);
    stage.instance(entity).asset().bounds();
    stage.animator(entity);
    stage.step(0.4);
    ashlar_engine::scene::pick(&stage.world, glam::Vec3::new(0.2, 0.2, 5.0), glam::Vec3::NEG_Z, |_| true);
}

fn pointers(value: &Value, here: String, all: &mut Vec<String>) {
    match value {
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(key, item)| pointers(item, format!("{here}/{key}"), all))
        }
        Value::Object(fields) => fields.iter().for_each(|(key, item)| pointers(item, format!("{here}/{key}"), all)),
        _ => {}
    }
    all.push(here);
}

#[test]
fn no_single_wrong_value_panics() {
    let (file, mut all) = (rich(), Vec::new());
    pointers(&file.json, String::new(), &mut all);
    let wrong = json!([0, 1, 2, 3, -1, 5121, 65_536, u32::MAX, u64::MAX, 1e39, "VEC4", null, [], {}]);
    for (pointer, value) in
        all.iter().flat_map(|pointer| wrong.as_array().unwrap().iter().map(move |value| (pointer, value)))
    {
        let mut file = file.clone();
        *file.json.pointer_mut(pointer).unwrap() = value.clone();
        assert_survives(&file);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]
    #[test]
    fn no_damage_to_the_data_panics(damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..12)) {
        let mut file = rich();
        for (place, byte) in damage {
            *place.get_mut(&mut file.binary) = byte;
        }
        assert_survives(&file);
    }
}
