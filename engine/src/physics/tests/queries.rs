use glam::{Quat, Vec3};

use super::{FLOOR, Yard, assert_near};
use crate::physics::{Filter, Probe, cast, overlap};

#[test]
fn casts_meet_a_ball_where_geometry_says() {
    let mut yard = Yard::new();
    let ball = yard.add([0.0, 0.0, -10.0], r#"Collider = { shape = "sphere", size = [2, 2, 2] }"#);
    let mut shoot =
        |probe, x, reach| cast(yard.world(), probe, Vec3::X * x, Vec3::NEG_Z * 3.0, reach, &Filter::default());
    let hit = shoot(Probe::Point, 0.6, 100.0).unwrap();
    assert!(hit.entity == ball && (hit.distance - 9.2).abs() < 1e-4);
    assert_near(hit.normal, [0.6, 0.0, 0.8], 1e-4);
    assert_eq!((shoot(Probe::Point, 0.6, 9.1), shoot(Probe::Point, 1.2, 100.0)), (None, None));

    let hit = shoot(Probe::Sphere { radius: 1.0 }, 1.2, f32::INFINITY).unwrap();
    assert!((hit.distance - 8.4).abs() < 1e-3);
    assert_near(hit.point, [0.6, 0.0, -9.2], 1e-3);
    let diamond = Probe::Box { size: Vec3::ONE, rotation: Quat::from_rotation_y(45_f32.to_radians()) };
    assert!((shoot(diamond, 0.0, 100.0).unwrap().distance - (9.0 - 0.5_f32.sqrt())).abs() < 1e-2);
}

#[test]
fn filters_choose_and_a_cast_leaves_what_it_starts_in() {
    let mut yard = Yard::new();
    yard.add([0.0, -1.0, 0.0], "Character = {}");
    let zone = yard.add([2.0, 0.0, 0.0], "Collider = { trigger = true }");
    let wall = yard.add([4.0, 0.0, 0.0], "Collider = {}");
    let enemy = yard.add([6.0, 0.0, 0.0], "RigidBody = {}");
    let head = yard.add([0.0; 3], r#"Collider = { layer = "enemy" }"#);
    yard.world().set_parent(head, Some(enemy)).unwrap();
    let mut first = |filter| {
        cast(yard.world(), Probe::Point, Vec3::ZERO, Vec3::X, 99.0, &filter).map(|hit| (hit.entity, hit.collider))
    };
    assert_eq!(first(Filter::default()), Some((wall, wall)));
    assert_eq!(first(Filter { triggers: true, ..Filter::default() }), Some((zone, zone)));
    assert_eq!(first(Filter { layers: vec!["enemy".into()], ..Filter::default() }), Some((enemy, head)));
    assert_eq!(first(Filter { layers: vec!["unused".into()], ..Filter::default() }), None);
    assert_eq!(first(Filter { ignore: vec![wall, enemy], ..Filter::default() }), None);
    assert_eq!(overlap(yard.world(), Probe::Sphere { radius: 2.6 }, Vec3::X * 4.0, &Filter::default()), [wall, enemy]);
}

#[test]
fn a_cast_sees_what_was_spawned_moved_or_destroyed_since_the_last_step() {
    let mut yard = Yard::new();
    let floor = yard.add([0.0; 3], FLOOR);
    let below = |yard: &mut Yard, x| {
        cast(yard.world(), Probe::Point, Vec3::new(x, 9.0, 0.0), Vec3::NEG_Y, 99.0, &Filter::default()).unwrap().entity
    };
    yard.run(5);
    let body = yard.add([0.0, 3.0, 0.0], "Collider = {}, RigidBody = {}");
    assert_eq!(below(&mut yard, 0.0), body);
    yard.set(body, "Transform = { position = [7, 3, 0] }");
    assert_eq!([below(&mut yard, 0.0), below(&mut yard, 7.0)], [floor, body]);
    yard.run(90);
    assert_near(yard.at(body), [7.0, 0.5, 0.0], 0.01);
    yard.world().despawn(body);
    assert_eq!(below(&mut yard, 7.0), floor);
}
