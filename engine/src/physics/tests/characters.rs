use glam::Vec3;

use super::{FLOOR, Yard, assert_near, tiled_floor};
use crate::ecs::Entity;
use crate::physics::{self, EventKind};
use crate::scene::{Character, Transform};

/// A character that has landed at the origin of a floor.
fn standing() -> (Yard, Entity) {
    let mut yard = Yard::new();
    yard.add([0.0; 3], FLOOR);
    let hero = yard.add([0.0; 3], "Character = {}");
    yard.run(5);
    (yard, hero)
}

fn walk(yard: &mut Yard, hero: Entity, x: f32, z: f32) {
    yard.set(hero, &format!("Character = {{ velocity = [{x}, 0, {z}] }}"));
}

/// A ramp that rises towards +X from x = 2.
fn ramp(yard: &mut Yard, degrees: f32) {
    let shape = "Collider = { size = [30, 1, 10], offset = [15, -0.5, 0] }";
    yard.add([2.0, 0.0, 0.0], &format!("{shape}, Transform = {{ rotation = [0, 0, {degrees}] }}"));
}

#[test]
fn it_walks_at_its_pace_over_boxes_tiles_and_triangles() {
    for kind in ["huge", "plane", "tiles", "triangles"] {
        let mut yard = Yard::with(&[("floor.obj", tiled_floor().as_bytes())], 1);
        match kind {
            "huge" => _ = yard.add([0.0, -0.5, 0.0], "Collider = { size = [1000, 1, 1000] }"),
            "plane" => _ = yard.add([0.0; 3], r#"Model = { path = "builtin:plane" }, Collider = { shape = "mesh" }, Transform = { scale = [200, 1, 200] }"#),
"tiles" => {
                (0..400).for_each(|at| _ = yard.add([(at % 20) as f32, -0.5, (at / 20) as f32], "Collider = {}"))
            }
            _ => _ = yard.add([0.0; 3], r#"Model = { path = "floor.obj" }, Collider = { shape = "mesh" }"#),
        }
        let hero = yard.add([0.0; 3], "Character = {}");
        yard.run(5);
        walk(&mut yard, hero, 4.0, 3.0);
        for step in 1..=240 {
            yard.run(1);
            let Character { ground, real_velocity, .. } = *yard.get(hero);
            assert!(ground.is_some() && yard.at(hero).y.abs() < 0.01, "{kind}, step {step}: {}", yard.at(hero));
            assert!(
                real_velocity.with_y(0.0).distance(Vec3::new(4.0, 0.0, 3.0)) < 0.1,
                "{kind}, step {step}: {real_velocity}"
            );
        }
        assert_near(yard.at(hero), [16.0, 0.0, 12.0], 0.03);
    }
}

#[test]
fn it_climbs_stands_on_and_descends_a_gentle_slope() {
    let (mut yard, hero) = standing();
    ramp(&mut yard, 40.0);
    walk(&mut yard, hero, 4.0, 0.0);
    yard.run(120);
    // The capsule's round foot touches the slope ahead of its lowest point.
    let slope = 40_f32.to_radians();
    assert_near(yard.at(hero), [8.0, 6.0 * slope.tan() + 0.4 * (1.0 / slope.cos() - 1.0), 0.0], 0.05);
    let top = yard.at(hero);
    walk(&mut yard, hero, 0.0, 0.0);
    yard.run(120);
    assert_near(yard.at(hero), top.into(), 0.005);
    walk(&mut yard, hero, -8.0, 0.0);
    for _ in 0..60 {
        yard.run(1);
        assert!(yard.get::<Character>(hero).ground.is_some(), "in the air at {}", yard.at(hero));
    }
    assert_near(yard.at(hero), [0.0; 3], 0.05);
}

#[test]
fn it_neither_walks_nor_jumps_up_a_steep_slope_and_slides_down_it() {
    let (mut yard, hero) = standing();
    ramp(&mut yard, 60.0);
    walk(&mut yard, hero, 4.0, 0.0);
    yard.run(120);
    assert!(yard.at(hero).y < 0.02 && yard.get::<Character>(hero).ground.is_some(), "{}", yard.at(hero));
    for _ in 0..300 {
        let character = yard.world().get_mut::<Character>(hero).unwrap();
        character.velocity.y = if character.ground.is_some() { 4.0 } else { character.velocity.y };
        yard.run(1);
        assert!(yard.at(hero).y < 0.9, "{}", yard.at(hero));
    }
    yard.set(hero, "Transform = { position = [5, 6, 0] }, Character = { velocity = [0, 0, 0] }");
    yard.run(120);
    assert!(yard.at(hero).y < 0.02, "{}", yard.at(hero));
}

#[test]
fn it_takes_steps_up_to_its_step_height_at_any_pace() {
    for pace in [0.5, 2.0, 8.0] {
        for (height, climbs) in [(0.1, true), (0.33, true), (0.39, false), (0.6, false)] {
            let (mut yard, hero) = standing();
            yard.add([6.0, height / 2.0, 0.0], &format!("Collider = {{ size = [10, {height}, 10] }}"));
            walk(&mut yard, hero, pace, 0.0);
            yard.run((3.0 / pace * 60.0) as u32);
            let at = yard.at(hero);
            let is_right = if climbs { at.x > 2.7 && (at.y - height).abs() < 0.01 } else { at.x < 0.62 && at.y < 0.01 };
            assert!(is_right, "at {pace} m/s, a step of {height} m leaves it at {at}");
        }
    }
}

#[test]
fn it_stays_on_stairs_both_ways() {
    let (mut yard, hero) = standing();
    (0..10).for_each(|at| {
        _ = yard.add([6.0 + at as f32 * 0.3, 0.1 + at as f32 * 0.2, 0.0], "Collider = { size = [10, 0.2, 4] }")
    });
    for (pace, end) in [(3.0, [6.0, 2.0, 0.0]), (-3.0, [0.0; 3])] {
        walk(&mut yard, hero, pace, 0.0);
        for _ in 0..120 {
            yard.run(1);
            assert!(yard.get::<Character>(hero).ground.is_some(), "in the air at {}", yard.at(hero));
        }
        assert_near(yard.at(hero), end, 0.2);
    }
}

#[test]
fn it_slides_along_a_wall_into_a_corner_and_tells_of_each_once() {
    let (mut yard, hero) = standing();
    let wall = yard.add([1.5, 2.0, 0.0], "Collider = { size = [1, 4, 40] }");
    let end = yard.add([0.0, 2.0, 8.5], "Collider = { size = [40, 4, 1] }");
    walk(&mut yard, hero, 3.0, 3.0);
    let mut told = Vec::new();
    for step in 1..=240 {
        yard.run(1);
        told.extend(
            physics::events(yard.world())
                .iter()
                .filter(|it| it.entity == hero)
                .map(|it| (it.other, it.kind == EventKind::Separation)),
        );
        if step == 120 {
            assert_near(yard.at(hero), [0.6, 0.0, 6.0], 0.03);
        }
    }
    assert_near(yard.at(hero), [0.6, 0.0, 7.6], 0.02);
    assert_eq!(told, [(wall, false), (end, false)]);
}

#[test]
fn a_jump_has_its_height_unless_a_ceiling_ends_it() {
    for (ceiling, height) in [(9.0, 25.0 / (2.0 * 9.81)), (2.3, 0.48)] {
        let (mut yard, hero) = standing();
        yard.add([0.0, ceiling + 0.5, 0.0], "Collider = {}");
        yard.set(hero, "Character = { velocity = [0, 5, 0] }");
        let heights: Vec<_> = (0..70).map(|_| (yard.run(1), yard.at(hero).y).1).collect();
        assert!((heights.iter().copied().fold(0.0, f32::max) - height).abs() < 0.02, "{heights:?}");
        let landing = heights.iter().position(|height| *height < 0.01).unwrap();
        assert!(if ceiling > 3.0 { (59..=62).contains(&landing) } else { landing < 30 }, "{landing}");
    }
}

#[test]
fn it_rides_a_platform_that_moves_sinks_or_turns_and_jumps_with_it() {
    for (motion, end, facing) in [
        ("velocity = [3, 1, 0]", [8.0, 2.0, 0.0], [0.0, 0.0, -1.0]),
        ("velocity = [0, -6, 1]", [2.0, -12.0, 2.0], [0.0, 0.0, -1.0]),
        ("spin = [0, 45, 0]", [0.0, 0.0, -2.0], [-1.0, 0.0, 0.0]),
    ] {
        let mut yard = Yard::new();
        let deck = yard.add(
            [0.0; 3],
            r#"Collider = { size = [6, 1, 6], offset = [0, -0.5, 0] }, RigidBody = { kind = "kinematic" }"#,
        );
        let hero = yard.add([2.0, 0.0, 0.0], "Character = {}");
        yard.run(60);
        yard.set(deck, &format!("RigidBody = {{ {motion} }}"));
        yard.run(120);
        assert_near(yard.at(hero), end, 0.02);
        assert_near(yard.get::<Transform>(hero).rotation * Vec3::NEG_Z, facing, 0.01);
        assert_eq!(yard.get::<Character>(hero).ground, Some(deck));
        if end[0] == 8.0 {
            yard.set(hero, "Character = { velocity = [0, 5, 0] }");
            yard.run(90);
            assert_near(yard.at(hero) - yard.at(deck), [2.0, 0.0, 0.0], 0.1);
        }
    }
}

#[test]
fn it_pushes_what_is_light_and_is_stopped_by_what_is_heavy_and_by_others() {
    for (obstacle, gives_way) in [
        ("Collider = { offset = [0, 0.5, 0] }, RigidBody = { mass = 10 }", true),
        ("Collider = { offset = [0, 0.5, 0] }, RigidBody = { mass = 1000 }", false),
        ("Character = {}", false),
    ] {
        let (mut yard, hero) = standing();
        let other = yard.add([2.0, 0.0, 0.0], obstacle);
        walk(&mut yard, hero, 2.0, 0.0);
        yard.run(150);
        let (pushed, gap) = (yard.at(other).x - 2.0, yard.at(other).distance(yard.at(hero)));
        assert!(
            gap > 0.78 && if gives_way { pushed > 2.0 } else { pushed.abs() < 0.02 },
            "{obstacle}: {pushed}, {gap}"
        );
    }
}

#[test]
fn it_enters_triggers_is_shoved_by_a_door_and_falls_when_the_floor_goes() {
    let (mut yard, hero) = standing();
    let coin = yard.add([3.0, 1.0, 0.0], "Collider = { trigger = true }");
    yard.add(
        [-1.0, 1.0, 0.0],
        r#"Collider = { size = [0.2, 2, 4] }, RigidBody = { kind = "kinematic", velocity = [2, 0, 0] }"#,
    );
    yard.run(100);
    assert_near(yard.at(hero), [-1.0 + 200.0 / 60.0 + 0.5, 0.0, 0.0], 0.05);
    assert_eq!(physics::touching(yard.world(), coin).first(), Some(&hero));
    let floor = yard.get::<Character>(hero).ground.unwrap();
    yard.world().despawn(floor);
    yard.run(60);
    assert!((yard.at(hero).y + 9.81 / 2.0).abs() < 0.2, "{}", yard.at(hero));
}
