use glam::Vec3;

use super::{FLOOR, Yard, assert_near, tiled_floor};
use crate::ecs::{Cursor, Entity};
use crate::physics::simulation::Simulation;
use crate::physics::{self, EventKind};
use crate::scene::{DebugLines, RigidBody, Transform, singleton};

const CRATE: &str = "Collider = {}, RigidBody = {}";

#[test]
fn a_thrown_body_follows_its_parabola() {
    let mut yard = Yard::new();
    let ball =
        yard.add([0.0; 3], "Collider = {}, RigidBody = { velocity = [3, 5, 0], spin = [0, 90, 0], spin_drag = 0 }");
    yard.run(60);
    assert_near(yard.at(ball), [3.0, 5.0 - 9.81 / 2.0, 0.0], 0.03);
    assert_near(yard.get::<RigidBody>(ball).velocity, [3.0, 5.0 - 9.81, 0.0], 1e-3);
    assert_near(yard.get::<Transform>(ball).rotation * Vec3::X, [0.0, 0.0, -1.0], 1e-2);
}

#[test]
fn a_ball_rolls_straight_over_a_triangulated_floor() {
    let mut yard = Yard::with(&[("floor.obj", tiled_floor().as_bytes())], 1);
    yard.add([0.0; 3], r#"Model = { path = "floor.obj" }, Collider = { shape = "mesh" }"#);
    // It already rolls: 5 m/s on a radius of 0.5 m is 10 rad/s.
    let rolling = "velocity = [4, 0, 3], spin = [343.77, 0, -458.37], spin_drag = 0";
    let ball =
        yard.add([-12.0, 0.5, -9.1], &format!(r#"Collider = {{ shape = "sphere" }}, RigidBody = {{ {rolling} }}"#));
    for step in 1..=300 {
        yard.run(1);
        let travelled = yard.at(ball) - Vec3::new(-12.0, 0.5, -9.1);
        assert!(travelled.y.abs() < 0.003, "it hops by {} in step {step}", travelled.y);
        assert!(travelled.dot(Vec3::new(0.6, 0.0, -0.8)).abs() < 0.01, "it is at {travelled} in step {step}");
    }
    assert_near(yard.at(ball), [8.0, 0.5, 5.9], 0.1);
}

#[test]
fn friction_and_bounce_keep_to_their_formulas() {
    let mut yard = Yard::new();
    yard.add([0.0; 3], FLOOR);
    let puck = yard.add([0.0, 0.1, 0.0], "Collider = { size = [1, 0.2, 1] }, RigidBody = { velocity = [6, 0, 0] }");
    let ball = yard.add([0.0, 4.5, 5.0], r#"Collider = { shape = "sphere", bounce = 0.5 }, RigidBody = {}"#);
    yard.run(58);
    let peak = (0..50).map(|_| (yard.run(1), yard.at(ball).y).1).fold(0.0, f32::max);
    assert!((peak - 0.5 - 4.0 * 0.25).abs() < 0.1, "{peak}");
    assert_near(yard.at(puck), [36.0 / (2.0 * 0.6 * 9.81), 0.1, 0.0], 0.1);
}

#[test]
fn a_collider_fits_its_model_and_scale() {
    let mut yard = Yard::new();
    yard.add([0.0; 3], r#"Model = { path = "builtin:plane" }, Collider = {}, Transform = { scale = [40, 1, 40] }"#);
    let shapes = [
        ("cube", "box", 1.0),
        ("sphere", "sphere", 1.0),
        ("capsule", "capsule", 2.0),
        ("cylinder", "cylinder", 1.0),
        ("cube", "convex", 1.0),
        ("cone", "mesh", 1.0),
    ];
    let bodies: Vec<_> = (0..)
        .zip(shapes)
        .map(|(place, (model, shape, _))| {
            let parts = format!(r#"Model = {{ path = "builtin:{model}" }}, Collider = {{ shape = "{shape}" }}"#);
            yard.add(
                [place as f32 * 3.0, 2.5, 0.0],
                &format!("{parts}, RigidBody = {{ lock_rotation = true }}, Transform = {{ scale = [-2, 2, 2] }}"),
            )
        })
        .collect();
    yard.run(120);
    for (body, (_, shape, height)) in bodies.into_iter().zip(shapes) {
        assert!((yard.at(body).y - height).abs() < 0.02, "{shape} rests at {}", yard.at(body));
    }
}

#[test]
fn an_impulse_acts_at_once_by_mass_and_inertia() {
    let mut yard = Yard::new();
    let body = yard.add([0.0; 3], "Collider = {}, RigidBody = { mass = 6, gravity_scale = 0 }");
    physics::add_impulse(yard.world(), body, Vec3::X * 3.0, Some(Vec3::Y * 0.5));
    // A unit cube's inertia is m / 6.
    assert_near(yard.get::<RigidBody>(body).velocity, [0.5, 0.0, 0.0], 1e-5);
    assert_near(yard.get::<RigidBody>(body).spin, [0.0, 0.0, -1.5_f32.to_degrees()], 1e-2);
    yard.run(60);
    assert_near(yard.at(body), [0.5, 0.0, 0.0], 1e-3);
}

#[test]
fn colliders_below_a_body_are_its_parts_also_under_a_turned_parent() {
    let mut yard = Yard::new();
    yard.add([0.0; 3], FLOOR);
    let group = yard.add([5.0, 1.0, 0.0], "Transform = { rotation = [0, 90, 0], scale = [2, 2, 2] }");
    let table = yard.add([1.0, 2.0, 0.0], "RigidBody = {}");
    yard.world().set_parent(table, Some(group)).unwrap();
    let legs = [-1.0, 1.0].map(|x| yard.add([x, -1.0, 0.0], "Collider = {}"));
    legs.iter().for_each(|&leg| yard.world().set_parent(leg, Some(table)).unwrap());
    yard.run(180);
    assert_near(yard.at(table), [5.0, 3.0, -2.0], 0.03);
    assert_eq!(singleton::<Simulation>(yard.world()).unwrap().rapier.islands.num_active_bodies(), 0);

    legs.iter().for_each(|&leg| yard.set(leg, "Collider = { size = [1, 0.5, 1] }"));
    yard.run(120);
    assert_near(yard.at(table), [5.0, 2.5, -2.0], 0.03);
}

#[test]
fn resting_bodies_are_not_touched_until_their_support_goes() {
    let mut yard = Yard::new();
    yard.add([0.0; 3], FLOOR);
    let shelves = [0.0, 5.0].map(|x| yard.add([x, 2.0, 0.0], "Collider = {}"));
    let stacks = [0.0, 5.0].map(|x| [3.0, 4.0, 5.0].map(|y| yard.add([x, y, 0.0], CRATE)));
    let stander = yard.add([9.0, 0.5, 0.0], "Character = {}");
    yard.run(240);
    let mut cursor = Cursor::default();
    cursor.advance(yard.world());
    yard.run(10);
    let since = cursor.advance(yard.world());
    assert_eq!(yard.world().query::<Entity>().changed::<Transform>(since).or_changed::<RigidBody>().count(), 0);
    let simulation = singleton::<Simulation>(yard.world()).unwrap();
    assert!(simulation.rapier.islands.num_active_bodies() == 0 && !simulation.is_disturbed);
    assert_eq!(yard.get::<RigidBody>(stacks[0][2]).velocity, Vec3::ZERO);
    assert_near(yard.at(stander), [9.0, 0.0, 0.0], 0.005);

    yard.world().despawn(shelves[0]);
    yard.set(shelves[1], "Transform = { position = [20, 2, 0] }");
    yard.run(120);
    assert!(stacks.iter().all(|stack| (yard.at(stack[0]).y - 0.5).abs() < 0.05));
}

#[test]
fn a_level_without_physics_gets_no_simulation() {
    let mut yard = Yard::new();
    yard.add([0.0; 3], "PointLight = {}");
    yard.run(3);
    assert_eq!(yard.world().len(), 1);
}

#[test]
fn a_kinematic_body_carries_a_crate_by_its_velocity_or_its_transform() {
    let mut yard = Yard::new();
    let deck = "Collider = { size = [6, 1, 6] }, RigidBody = { kind = \"kinematic\" }";
    let decks = [0.0, 10.0].map(|z| yard.add([0.0, 0.0, z], deck));
    let crates = [0.0, 10.0].map(|z| yard.add([0.0, 1.0, z], CRATE));
    yard.run(90);
    yard.set(decks[0], "RigidBody = { velocity = [1, 0.5, 0] }");
    for _ in 0..120 {
        yard.world().get_mut::<Transform>(decks[1]).unwrap().position += Vec3::new(1.0, 0.5, 0.0) / 60.0;
        yard.run(1);
    }
    assert_near(yard.at(decks[0]), [2.0, 1.0, 0.0], 1e-3);
    assert_near(yard.at(crates[0]), [2.0, 2.0, 0.0], 0.15);
    assert_near(yard.at(crates[1]), [2.0, 2.0, 10.0], 0.15);
}

#[test]
fn a_fast_ball_does_not_pass_a_thin_wall_unless_it_ignores_its_layer() {
    let mut yard = Yard::new();
    yard.add([10.0, 0.0, 0.0], r#"Collider = { size = [0.02, 20, 20], layer = "glass" }"#);
    let shot = |ignores| {
        format!(
            r#"Collider = {{ shape = "sphere", size = [0.1, 0.1, 0.1], ignores = {ignores} }}, RigidBody = {{ velocity = [170, 0, 0] }}"#
        )
    };
    let (stopped, ghost) = (yard.add([0.0; 3], &shot("[]")), yard.add([0.0, 0.0, 1.0], &shot(r#"["glass"]"#)));
    yard.run(12);
    assert!(yard.at(stopped).x < 10.0 && yard.at(ghost).x > 30.0, "{} {}", yard.at(stopped), yard.at(ghost));
}

#[test]
fn a_fall_through_a_trigger_onto_the_floor_is_told_in_order() {
    let mut yard = Yard::new();
    let floor = yard.add([0.0; 3], FLOOR);
    let zone = yard.add([2.0, 3.0, 0.0], "Collider = { trigger = true }");
    let body = yard.add([2.0, 5.5, 0.0], CRATE);
    let mut told = Vec::new();
    for _ in 0..120 {
        yard.run(1);
        told.extend(physics::events(yard.world()).iter().filter(|it| it.entity == body).map(|it| (it.other, it.kind)));
    }
    assert_eq!(told[..2], [(zone, EventKind::Enter), (zone, EventKind::Exit)]);
    let [(other, EventKind::Collision { point, normal, speed })] = told[2..] else { panic!("{told:?}") };
    assert!(other == floor && (speed - (2.0_f32 * 9.81 * 5.0).sqrt()).abs() < 0.3, "{speed}");
    assert_near(point, [2.0, 0.0, 0.0], 0.15);
    assert_near(normal, [0.0, 1.0, 0.0], 1e-3);
    assert_eq!(physics::touching(yard.world(), body), [floor]);

    yard.set(zone, "Transform = { position = [2, 1, 0] }");
    yard.run(2);
    assert_eq!(physics::touching(yard.world(), zone), [body]);
}

#[test]
fn a_pendulum_has_its_period() {
    let mut yard = Yard::new();
    let joint = r#"Joint = { kind = "hinge", anchor = [-0.2, 1.99, 0], axis = [0, 0, 1] }"#;
    let bob = yard.add(
        [0.2, -1.99, 0.0],
        &format!("Collider = {{ size = [0.05, 0.05, 0.05] }}, RigidBody = {{ spin_drag = 0 }}, {joint}"),
    );
    let half_period = std::f32::consts::PI * (2.0_f32 / 9.81).sqrt();
    yard.run((half_period * 30.0).round() as u32);
    assert_near(yard.at(bob), [0.0, -2.0, 0.0], 0.01);
    yard.run((half_period * 30.0) as u32);
    assert_near(yard.at(bob), [-0.2, -1.99, 0.0], 0.01);
}

#[test]
fn motors_drive_to_their_limits_and_a_fixed_joint_holds_until_its_target_goes() {
    let mut yard = Yard::new();
    let hinge =
        r#"Joint = { kind = "hinge", anchor = [-1, 0, 0], limits = [0, 90], motor_speed = 45, motor_strength = 100 }"#;
    let door = yard.add([1.0, 0.0, 0.0], &format!("Collider = {{ size = [2, 2, 0.1] }}, RigidBody = {{}}, {hinge}"));
    let slider = r#"Joint = { kind = "slider", limits = [0, 2], motor_speed = 1, motor_strength = 100 }"#;
    let lift = yard.add([9.0, 0.0, 0.0], &format!("{CRATE}, {slider}"));
    let hook = yard.add([5.0, 5.0, 0.0], r#"id = "hook", Collider = {}"#);
    let sign = yard.add([5.0, 5.0, 2.0], &format!(r#"{CRATE}, Joint = {{ target = "hook" }}"#));
    yard.run(60);
    assert_near(yard.at(door), [0.707, 0.0, -0.707], 0.03);
    yard.run(180);
    assert_near(yard.at(door), [0.0, 0.0, -1.0], 0.03);
    assert_near(yard.at(lift), [9.0, 2.0, 0.0], 0.03);
    assert_near(yard.at(sign), [5.0, 5.0, 2.0], 0.02);

    yard.set(door, "Joint = { motor_speed = -90 }");
    yard.world().despawn(hook);
    yard.run(90);
    assert_near(yard.at(door), [1.0, 0.0, 0.0], 0.03);
    assert!(yard.at(sign).y < -4.0);
}

#[test]
fn outlines_lie_on_their_colliders_and_show_on_request() {
    let mut yard = Yard::new();
    let block = yard.add([1.0, 2.0, 3.0], "Collider = { size = [2, 4, 6] }, Physics = { show_colliders = true }");
    let lines = physics::outline(yard.world(), block);
    assert_eq!(lines.len(), 12);
    assert!(lines.iter().all(|line| (line.from - Vec3::new(1.0, 2.0, 3.0)).abs() == Vec3::new(1.0, 2.0, 3.0)));
    for shown in [12, 0] {
        yard.run(1);
        assert_eq!(yard.world().query::<&DebugLines>().map(|lines| lines.0.len()).sum::<usize>(), shown);
        yard.set(block, "Physics = { show_colliders = false }");
    }
}

#[test]
fn spin_is_capped_and_a_hinge_opens_past_half_a_turn() {
    let mut yard = Yard::new();
    let body = "Collider = {}, RigidBody = { gravity_scale = 0, spin_drag = 0";
    let top = yard.add([0.0; 3], &format!("{body}, spin = [0, 7200, 0] }}"));
    let hinge = "Joint = { kind = \"hinge\", limits = [0, 270], motor_speed = 180, motor_strength = 50 }";
    let gate = yard.add([5.0, 0.0, 0.0], &format!("{body} }}, {hinge}"));
    yard.run(180);
    assert_near(yard.get::<crate::scene::RigidBody>(top).spin, [0.0, 2700.0, 0.0], 5.0);
    assert_near(yard.get::<crate::scene::Transform>(gate).rotation * Vec3::X, [0.0, 0.0, 1.0], 0.1);
}

#[test]
fn a_body_waits_in_the_air_for_the_shape_of_a_part() {
    let mut yard = Yard::with(&[("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 2 4\nf 1 3 4")], 1);
    yard.add([0.0; 3], FLOOR);
    let body = yard.add([0.0, 2.0, 0.0], "RigidBody = {}");
    let part = yard.add([0.0; 3], "Model = { path = 'a.obj' }, Collider = {}");
    yard.world().set_parent(part, Some(body)).unwrap();
    yard.assets.hold();
    yard.run(60);
    assert_near(yard.at(body), [0.0, 2.0, 0.0], 1e-4);
    yard.assets.release();
    yard.run(120);
    assert_near(yard.at(body), [0.0; 3], 0.05);
}

#[test]
fn a_joint_finds_a_bare_target_in_its_own_prefab_and_ends_with_it() {
    let mut yard = Yard::new();
    let hook = yard.add([0.0, 1.0, 0.0], "");
    let lamp = yard.add([0.0; 3], "Collider = {}, RigidBody = {}, Joint = { kind = 'fixed', target = 'hook' }");
    for (entity, id) in [(hook, "hall/hook"), (lamp, "hall/lamp")] {
        yard.world().insert(entity, crate::scene::LevelId(id.into()));
    }
    yard.run(60);
    assert_near(yard.at(lamp), [0.0; 3], 0.02);
    yard.world().despawn(hook);
    yard.run(60);
    assert_near(yard.at(lamp), [0.0, -9.81 / 2.0, 0.0], 0.1);
}
