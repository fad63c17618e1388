//! Models in a world.

use ashlar_engine::{
    asset::Vfs,
    ecs::Entity,
    scene::{
        self, Animator, Camera, DirectionalLight, GlobalTransform, Model, PointLight, SpotLight, Surfaces, Transform,
    },
};
use glam::{Quat, Vec3};
use serde_json::json;

use crate::{
    gltf::{Gltf, assert_near},
    stage::Stage,
};

fn two_scenes() -> Gltf {
    let mut file = Gltf::triangle();
    file.json["nodes"] = json!([
        {"name": "leaf", "mesh": 0, "translation": [0, 2, 0]},
        {"name": "trunk", "children": [0], "translation": [1, 0, 0]},
        {"name": "stump", "mesh": 0},
    ]);
    (file.json["scenes"], file.json["scene"]) = (json!([{"name": "Felled", "nodes": [2]}, {"nodes": [1]}]), json!(1));
    file
}

#[test]
fn a_model_follows_its_component() {
    let (mut stage, tree) = Stage::showing(&two_scenes());
    let leaf = stage.part(tree, "leaf");
    assert_near(stage.position(leaf), [1.0, 2.0, 0.0]);
    assert_eq!((scene::owner(&stage.world, leaf), stage.world.len()), (tree, 3));

    stage.world.get_mut::<Model>(tree);
    stage.step(0.0);
    assert!(stage.world.contains(leaf), "a write that changes nothing must not rebuild");

    let bird = stage.world.spawn((Transform::IDENTITY,));
    stage.world.set_parent(bird, Some(leaf)).unwrap();
    stage.world.get_mut::<Model>(tree).unwrap().scene = "Felled".into();
    stage.step(0.0);
    assert!(stage.instance(tree).find("stump").is_some() && !stage.world.contains(leaf));
    assert_near(stage.position(bird), [1.0, 2.0, 0.0]);

    stage.world.insert(tree, Model::new("builtin:cube"));
    stage.step(0.0);
    assert!(stage.world.has::<Surfaces>(tree) && stage.world.len() == 2);
    stage.world.remove::<Model>(tree);
    stage.step(0.0);
    assert_eq!(stage.world.query::<&Surfaces>().count(), 0);
}

#[test]
fn a_hidden_part_keeps_its_place_but_draws_nothing() {
    let (mut stage, tree) = Stage::showing(&two_scenes());
    for (hide, drawn) in [("trunk", 0), ("stump", 1), ("twig", 1)] {
        stage.world.get_mut::<Model>(tree).unwrap().hide = vec![hide.into()];
        stage.step(0.0);
        assert_eq!(stage.world.query::<&Surfaces>().count(), drawn);
        assert_near(stage.position(stage.part(tree, "leaf")), [1.0, 2.0, 0.0]);
    }
}

#[test]
fn a_missing_file_is_one_error_and_a_placeholder() {
    let mut stage = Stage::new(Vfs::default());
    for entity in [stage.spawn("lost.glb"), stage.spawn("lost.glb")] {
        assert_eq!(stage.instance(entity).error().unwrap().to_string(), "lost.glb: no such file");
        assert_near(scene::bounds(&stage.world, entity).max, [0.5; 3]);
        assert_eq!(stage.world.get::<Model>(entity).unwrap().path, "lost.glb");
    }
    assert_eq!(stage.assets.errors().len(), 1);
}

#[test]
fn a_variant_swaps_materials() {
    let mut file = Gltf::triangle();
    file.material(json!({"name": "day"}));
    let night = file.add("materials", json!({"name": "night"}));
    file.json["extensions"] = json!({"KHR_materials_variants": {"variants": [{"name": "Dusk"}, {"name": "Night"}]}});
    file.primitive()["extensions"] =
        json!({"KHR_materials_variants": {"mappings": [{"material": night, "variants": [1]}]}});
    let (mut stage, entity) = Stage::showing(&file);
    for (variant, material) in [("Night", "night"), ("Dusk", "day"), ("Noon", "day")] {
        stage.world.get_mut::<Model>(entity).unwrap().variant = variant.into();
        stage.step(0.0);
        assert_eq!(stage.world.get::<Surfaces>(entity).unwrap().parts[0].material.name, material);
    }
}

fn staged(file: &Gltf) -> (Stage, Entity) {
    let mut stage = Stage::new(Vfs::memory([("a.glb", file.glb())]));
    let root = scene::stage_model(&mut stage.world, &stage.assets, "a.glb").unwrap();
    stage.step(0.0);
    (stage, root)
}

#[test]
fn a_bare_model_gets_a_sun_and_a_camera_that_it_fills() {
    for size in [0.001, 1.0, 5000.0] {
        let mut file = two_scenes();
        file.json["nodes"][1]["scale"] = json!([size, size, size]);
        let (stage, root) = staged(&file);
        assert!(stage.world.query::<&DirectionalLight>().next().unwrap().shadows);
        let (camera, view) = stage.world.query::<(&Camera, &GlobalTransform)>().next().unwrap();
        let bounds = scene::bounds(&stage.world, root);
        let reach = [bounds.min, bounds.max].map(|corner| {
            let seen = view.0.inverse().transform_point3(corner);
            assert!(-seen.z > camera.near);
            seen.truncate().abs().max_element() / -seen.z / (camera.fov / 2.0).to_radians().tan()
        });
        assert!(reach.iter().all(|reach| (0.6..1.0).contains(reach)), "{reach:?}");
    }
}

#[test]
fn a_model_with_cameras_and_lights_keeps_its_own() {
    let mut file = Gltf::triangle();
    file.json["cameras"] =
        json!([{"orthographic": {"ymag": 2, "znear": 0, "zfar": 9}}, {"perspective": {"yfov": 1, "znear": 0.1}}]);
    file.json["extensions"] =
        json!({"KHR_lights_punctual": {"lights": [{"type": "spot"}, {"type": "point", "range": 3}]}});
    for index in [1, 0] {
        file.add("nodes", json!({"camera": index, "extensions": {"KHR_lights_punctual": {"light": index}}}));
    }
    file.clip("first", "LINEAR", &[0.0, 1.0], &[(0, "scale", &[1.0; 6])]);
    let (Stage { world, .. }, root) = staged(&file);
    let active: Vec<_> = world.query::<&Camera>().filter(|camera| camera.active).map(|camera| camera.height).collect();
    assert_eq!((active, world.query::<&DirectionalLight>().count()), (vec![4.0], 0));
    let (spot, point) = (world.query::<&SpotLight>().next().unwrap(), world.query::<&PointLight>().next().unwrap());
    assert_eq!((spot.shadows, spot.outer_angle, point.shadows, point.range), (true, 45.0, false, 3.0));
    assert!(world.has::<Animator>(root));
    assert!(Stage::showing(&file).0.world.query::<&Camera>().all(|camera| !camera.active));
}

#[test]
fn a_ray_meets_the_nearest_triangle_and_not_the_box() {
    let mut stage = Stage::new(Vfs::default());
    let [ball, floor] = ["builtin:sphere", "builtin:plane"].map(|path| stage.spawn(path));
    stage.world.insert(ball, Transform { scale: Vec3::new(-2.0, 2.0, 2.0), ..Transform::at(Vec3::Y * 3.0) });
    stage.world.insert(
        floor,
        Transform { rotation: Quat::from_rotation_y(1.0), scale: Vec3::splat(10.0), ..Transform::IDENTITY },
    );
    stage.step(0.0);
    let down =
        |x, z, skip| scene::pick(&stage.world, Vec3::new(x, 10.0, z), Vec3::Y * -3.0, |owner| Some(owner) != skip);
    let hit = down(0.0, 0.0, None).unwrap();
    assert_eq!((hit.owner, hit.distance.round()), (ball, 6.0));
    let hit = down(0.9, 0.9, None).unwrap();
    assert_eq!(hit.owner, floor);
    assert_near(hit.position + hit.normal, [0.9, 1.0, 0.9]);
    assert_eq!(down(0.0, 0.0, Some(ball)).unwrap().owner, floor);
    assert_eq!(down(6.0, 6.0, None), None);
}
