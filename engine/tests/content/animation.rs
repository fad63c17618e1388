//! Keys, the animator, and skins.

use ashlar_engine::{
    animation::{self, Event},
    ecs::{Cursor, Entity},
    fill,
    scene::{self, Attachment, BlendPoint, Deformation, Marker, Surfaces, Transform},
};
use glam::{Quat, Vec3};
use serde_json::json;

use crate::{
    gltf::{Gltf, assert_near},
    stage::Stage,
};

/// Hips with a chest and a leg, and clips that hold or move each along X.
fn figure() -> (Stage, Entity) {
    let mut file = Gltf::triangle();
    file.json["nodes"] = json!([
        {"name": "hips", "children": [1, 3]},
        {"name": "chest", "children": [2]},
        {"name": "hand", "translation": [0, 1, 0]},
        {"name": "leg"},
    ]);
    for (name, seconds, from, to) in
        [("walk", 1.0, 0.0, 1.0), ("run", 0.5, 0.0, 3.0), ("idle", 1.0, 0.0, 0.0), ("attack", 1.0, 10.0, 10.0)]
    {
        let keys = [from, 0.0, 0.0, to, 0.0, 0.0];
        file.clip(name, "LINEAR", &[0.0, seconds], &[(1, "translation", &keys), (3, "translation", &keys)]);
    }
    file.clip("wave", "STEP", &[0.0], &[(2, "translation", &[5.0, 1.0, 0.0])]);
    Stage::showing(&file)
}

#[track_caller]
fn assert_pose(stage: &Stage, figure: Entity, [chest, leg]: [f32; 2]) {
    let [found_chest, found_leg] = ["chest", "leg"].map(|name| stage.local(figure, name).position.x);
    assert_near(Vec3::new(found_chest, found_leg, 0.0), [chest, leg, 0.0]);
}

/// Takes steps of a tenth of a second, and lists the events with the step in which each came.
fn events(stage: &mut Stage, steps: usize) -> Vec<String> {
    let mut all = Vec::new();
    for step in 1..=steps {
        stage.step(0.1);
        all.extend(animation::events(&stage.world).map(|(_, event)| match event {
            Event::Finished { clip } => format!("{step} {clip} finished"),
            Event::Marker { name, .. } => format!("{step} {name}"),
            _ => unreachable!(),
        }));
    }
    all
}

#[test]
fn keys_step_run_straight_or_follow_their_spline() {
    // In-tangent, value and out-tangent of x = (t - 1)³, which a spline reproduces exactly.
    let cubic = [0.0, 0.0, 0.0, 12.0, 8.0, 12.0].map(|x| [x, 0.0, 0.0]);
    let plain = [[0.0; 3], [8.0, 0.0, 0.0]];
    for (interpolation, keys, expected) in
        [("STEP", &plain[..], 0.0), ("LINEAR", &plain, 6.0), ("CUBICSPLINE", &cubic, 3.375)]
    {
        let mut file = Gltf::triangle();
        file.clip("", interpolation, &[1.0, 3.0], &[(0, "translation", keys.as_flattened())]);
        let (mut stage, entity) = Stage::showing(&file);
        stage.animator(entity);
        for (seconds, x) in [(0.5, 0.0), (2.0, expected), (3.0, expected)] {
            stage.step(seconds);
            assert_near(stage.local(entity, "shape").position, [x, 0.0, 0.0]);
        }
    }
}

#[test]
fn a_rotation_takes_the_short_way_at_an_even_pace() {
    let mut file = Gltf::triangle();
    let keys = [Quat::IDENTITY, -Quat::from_rotation_z(2.8)].map(|key| key.to_array());
    file.clip("", "LINEAR", &[0.0, 1.0], &[(0, "rotation", keys.as_flattened())]);
    let (mut stage, entity) = Stage::showing(&file);
    stage.animator(entity);
    stage.step(0.25);
    assert_near(stage.local(entity, "shape").rotation * Vec3::X, [0.7_f32.cos(), 0.7_f32.sin(), 0.0]);
}

#[test]
fn time_does_not_drift_in_an_hour() {
    let (mut stage, figure) = figure();
    stage.animator(figure);
    (0..216_015).for_each(|_| stage.step(1.0 / 60.0));
    assert_pose(&stage, figure, [0.25; 2]);
}

#[test]
fn a_clip_played_once_finishes_once_and_then_rests() {
    let (mut stage, figure) = figure();
    stage.animator(figure).play_once("walk");
    stage.animator(figure).speed = 1.5;
    assert_eq!(events(&mut stage, 20), ["7 walk finished"]);
    assert_pose(&stage, figure, [1.0; 2]);
    let mut cursor = Cursor::default();
    cursor.advance(&stage.world);
    stage.step(0.1);
    assert_eq!(stage.world.query::<Entity>().changed::<Transform>(cursor.advance(&stage.world)).count(), 0);

    stage.animator(figure).play_once("walk");
    assert_eq!(events(&mut stage, 8), ["7 walk finished"]);
    stage.animator(figure).play("wave");
    stage.animator(figure).play_once("walk");
    assert_eq!(events(&mut stage, 8), ["7 walk finished"]);
    stage.animator(figure).speed = -3.0;
    assert_eq!(events(&mut stage, 8), ["4 walk finished"]);
    assert_pose(&stage, figure, [0.0; 2]);
}

#[test]
fn a_new_clip_that_is_then_reversed_plays_from_its_end() {
    let (mut stage, figure) = figure();
    stage.animator(figure).play("wave");
    stage.step(0.1);
    stage.animator(figure).play_once("walk");
    stage.animator(figure).speed = -3.0;
    assert_eq!(events(&mut stage, 8), ["4 walk finished"]);
}

#[test]
fn the_same_clip_plays_back_and_forth_as_often_as_it_is_asked() {
    let (mut stage, figure) = figure();
    for speed in [3.0, -3.0, -3.0] {
        stage.animator(figure).speed = speed;
        stage.animator(figure).play_once("walk");
        assert_eq!(events(&mut stage, 8), ["4 walk finished"]);
    }
}

#[test]
fn new_parts_keep_the_pose_even_in_a_pause_and_send_no_event() {
    use ashlar_engine::app::{App, Stage, System};
    for is_paused in [false, true] {
        let (stage, _) = figure();
        let pool = ashlar_engine::jobs::Pool::new(1).unwrap().into();
        let mut app = App::with_assets(pool, Default::default(), &stage.assets);
        let animator = fill!(scene::Animator { clip: "walk".into(), looping: false });
        let figure = app.world_mut().spawn((Transform::IDENTITY, scene::Model::new("a.glb"), animator));
        app.simulate(70).unwrap();
        app.add_system(Stage::Scripts, System::exclusive("pause", move |_, step| _ = is_paused.then(|| step.pause())));
        app.world_mut().get_mut::<scene::Model>(figure).unwrap().cast_shadows = false;
        app.simulate(1).unwrap();
        let chest = app.world().get::<scene::ModelInstance>(figure).unwrap().find("chest").unwrap();
        assert_eq!(app.world().get::<Transform>(chest).unwrap().position.x, 1.0);
        assert_eq!(animation::events(app.world()).count(), 0);
    }
}

#[test]
fn markers_fire_once_in_each_round() {
    let (mut stage, figure) = figure();
    let marker = |clip: &str, time, name: &str| fill!(Marker { clip: clip.into(), time, name: name.into() });
    stage.animator(figure).events =
        vec![marker("walk", 0.05, "left"), marker("walk", 0.55, "right"), marker("run", 0.2, "pant")];
    assert_eq!(events(&mut stage, 17), ["1 left", "6 right", "11 left", "16 right"]);
    stage.animator(figure).speed = -1.0;
    assert_eq!(events(&mut stage, 8), ["2 right", "7 left"]);
}

#[test]
fn a_cross_fade_is_even_and_returns_unused_joints_to_rest() {
    let (mut stage, figure) = figure();
    stage.animator(figure).play("wave");
    stage.step(0.1);
    stage.animator(figure).play("attack");
    stage.animator(figure).fade = 0.4;
    for step in 1..=5 {
        stage.step(0.1);
        let share = (step as f32 / 4.0).min(1.0);
        assert_pose(&stage, figure, [10.0 * share; 2]);
        assert_near(stage.local(figure, "hand").position, [5.0 * (1.0 - share), 1.0, 0.0]);
    }
    stage.animator(figure).play("atack");
    stage.step(0.1);
    assert_pose(&stage, figure, [10.0; 2]);
}

#[test]
fn a_blend_mixes_its_neighbours_in_step() {
    let (mut stage, figure) = figure();
    stage.animator(figure).blend = [("run", 6.0), ("idle", 0.0), ("walk", 2.0)]
        .map(|(clip, at)| fill!(BlendPoint { clip: clip.into(), at }))
        .into();
    stage.animator(figure).parameter = 4.0;
    // Halfway between walk and run, a round takes 0.75 s.
    stage.step(0.375);
    assert_pose(&stage, figure, [1.0; 2]);
    for (parameter, x) in [(-1.0, 0.0), (1.0, 0.25), (2.0, 0.5), (9.0, 1.5)] {
        stage.animator(figure).parameter = parameter;
        stage.step(0.0);
        assert_pose(&stage, figure, [x; 2]);
    }
}

#[test]
fn the_layer_moves_only_the_upper_body_and_fades_away() {
    let (mut stage, figure) = figure();
    stage.animator(figure).layer_joint = "chest".into();
    stage.animator(figure).layer_speed = 1.6;
    stage.animator(figure).play_layer("attack");
    stage.step(0.1);
    assert_pose(&stage, figure, [5.05, 0.1]);
    stage.step(0.1);
    assert_pose(&stage, figure, [10.0, 0.2]);
    assert_eq!(events(&mut stage, 7), ["5 attack finished"]);
    assert_pose(&stage, figure, [0.9, 0.9]);
    assert_eq!(stage.animator(figure).layer_clip, "");
}

#[test]
fn an_attachment_is_at_its_joint_in_the_same_step() {
    let (mut stage, figure) = figure();
    let sword = stage.spawn("builtin:cube");
    stage.world.set_parent(sword, Some(figure)).unwrap();
    stage.world.insert(sword, fill!(Attachment { joint: "hand".into(), position: Vec3::Z }));
    stage.world.insert(
        figure,
        Transform { rotation: Quat::from_rotation_y(std::f32::consts::PI), ..Transform::at(Vec3::X * 7.0) },
    );
    stage.animator(figure);
    stage.step(0.5);
    assert_near(stage.position(sword), [6.5, 1.0, -1.0]);
}

#[test]
fn a_pose_far_from_the_origin_is_exact_and_inside_its_bounds() {
    let mut file = Gltf::triangle();
    file.influences(0, [0, 299, 0, 0], [0.49, 0.49, 0.0, 0.0]);
    file.primitive()["targets"] = json!([{"POSITION": file.floats("VEC3", &[0.0, 0.0, 2.0].repeat(3))}]);
    let joints: Vec<_> = (0..300).map(|_| file.add("nodes", json!({}))).collect();
    file.json["skins"] = json!([{"joints": joints}]);
    // glTF ignores the transform of a skinned node.
    file.json["nodes"][0] =
        json!({"name": "shape", "mesh": 0, "skin": 0, "translation": [0, 9, 0], "scale": [2, 2, 2]});
    file.clip(
        "",
        "LINEAR",
        &[0.0, 1.0],
        &[(300, "translation", &[0.0, 0.0, 0.0, 200.0, 0.0, 0.0]), (0, "weights", &[0.0, 1.0])],
    );
    let (mut stage, entity) = Stage::showing(&file);
    stage.world.insert(entity, Transform::at(Vec3::Y * 3000.0));
    stage.animator(entity);
    stage.step(0.5);

    let shape = stage.part(entity, "shape");
    let (pose, surfaces) =
        (stage.world.get::<Deformation>(shape).unwrap(), stage.world.get::<Surfaces>(shape).unwrap());
    assert_eq!((pose.joints.len(), &pose.weights[..]), (300, &[0.5][..]));
    let corner = surfaces.parts[0].mesh.posed_position(1, &pose.joints, &pose.weights);
    assert_near(scene::world_matrix(&stage.world, shape).transform_point3(corner), [51.0, 3000.0, 1.0]);
    assert!(corner.cmpge(pose.bounds.min - 1e-4).all() && corner.cmple(pose.bounds.max + 1e-4).all());
    let hit = scene::pick(&stage.world, Vec3::new(50.2, 3000.2, 5.0), Vec3::NEG_Z, |_| true).unwrap();
    assert_near(hit.position, [50.2, 3000.2, 1.0]);
}
