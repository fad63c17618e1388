use std::io::Cursor;

use glam::Vec3;
use image::{ImageBuffer, ImageFormat, Luma};

use super::Yard;
use crate::navigation;
use crate::physics::{Filter, Probe, cast};
use crate::scene::{Character, Ground};

/// Hills that are not square and have no symmetry, on an entity whose rotation and scale must not count.
fn hills() -> Yard {
    let height = |x: u32, z: u32| (x as f32 * 0.3).sin() * (z as f32 * 0.4 + 1.0).cos() * 0.4 + 0.5;
    let mut file = Cursor::new(Vec::new());
    ImageBuffer::from_fn(41, 25, |x, z| Luma([(height(x, z) * 65535.0) as u16]))
        .write_to(&mut file, ImageFormat::Png)
        .unwrap();
    let mut yard = Yard::with(&[("hills.png", file.get_ref())], 1);
    let terrain = r#"Terrain = { heightmap = "hills.png", size = [50, 4, 36] }, Collider = {}"#;
    yard.add([3.0, -1.0, 2.0], &format!("{terrain}, Transform = {{ rotation = [0, 30, 0], scale = [2, 2, 2] }}"));
    yard.run(0);
    yard
}

fn clearance(yard: &mut Yard, point: Vec3) -> f32 {
    point.y - Ground::height_in(yard.world(), point.x, point.z).unwrap()
}

#[test]
fn rays_meet_a_terrain_at_its_heights() {
    let mut yard = hills();
    for index in 0..500 {
        let spread = |step: f32| (index as f32 * step + 0.1).fract() - 0.5;
        let origin = Vec3::new(3.0 + spread(0.618) * 44.0, 5.0, 2.0 + spread(0.414) * 30.0);
        let direction = if index % 2 == 0 { Vec3::NEG_Y } else { Vec3::new(spread(0.3), -1.2, spread(0.7)) };
        let hit = cast(yard.world(), Probe::Point, origin, direction, 99.0, &Filter::default()).unwrap();
        assert!(clearance(&mut yard, hit.point).abs() < 1e-3 && hit.normal.y > 0.8, "{hit:?}");
    }
}

#[test]
fn a_ball_a_character_and_an_agent_keep_to_a_terrain() {
    let mut yard = hills();
    let ball = yard.add([9.0, 4.0, 12.0], r#"Collider = { shape = "sphere" }, RigidBody = { drag = 1 }"#);
    let hero = yard.add([-18.0, 3.0, -9.0], "Character = {}");
    yard.run(60);
    yard.set(hero, "Character = { velocity = [4, 0, 1] }");
    let agent = yard.add([-15.0, 1.0, 5.0], "Agent = { destination = [15, 1, -5] }");
    let mut arrivals = Vec::new();
    for _ in 0..600 {
        yard.run(1);
        arrivals.extend(navigation::arrivals(yard.world()).iter().map(|arrival| arrival.reached));
        let [ball, feet, agent] = [ball, hero, agent].map(|it| yard.at(it)).map(|at| clearance(&mut yard, at));
        assert!(ball > 0.4 && (-0.01..0.07).contains(&feet) && agent.abs() < 0.01, "{ball} {feet} {agent}");
        assert!(yard.get::<Character>(hero).ground.is_some());
    }
    assert!(yard.at(hero).with_y(0.0).distance(Vec3::new(22.0, 0.0, 1.0)) < 0.2, "{}", yard.at(hero));
    assert_eq!(arrivals, [true]);
}
