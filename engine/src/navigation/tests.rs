use std::f32::consts::TAU;

use glam::{Vec3, Vec3Swizzles};

use crate::ecs::{Cursor, Entity};
use crate::navigation;
use crate::physics::tests::{Yard, assert_near};
use crate::scene::{Agent, DebugLines, Transform};

const FLOOR: &str = "Collider = { size = [30, 1, 30], offset = [0, -0.5, 0] }";

/// A floor, with a wall across the way from -X to +X that ends at z = 5.
fn walled() -> (Yard, Entity) {
    let mut yard = Yard::new();
    yard.add([0.0; 3], FLOOR);
    let wall = yard.add([0.0, 1.5, -5.0], "Collider = { size = [2, 3, 20] }");
    (yard, wall)
}

fn length(points: &[Vec3]) -> f32 {
    points.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

/// Runs until every agent has stopped. Returns the steps that took, who reached what, and the least gap between two.
fn settle(yard: &mut Yard, mut watch: impl FnMut(&Yard)) -> (u32, Vec<bool>, f32) {
    let (mut reached, mut least) = (Vec::new(), f32::INFINITY);
    for step in 1..3000 {
        yard.run(1);
        watch(yard);
        reached.extend(navigation::arrivals(yard.world()).iter().map(|arrival| arrival.reached));
        let agents: Vec<_> =
            yard.world().query::<(&Transform, &Agent)>().map(|(at, agent)| (at.position, *agent)).collect();
        for (index, (one, _)) in agents.iter().enumerate() {
            least = agents[..index].iter().fold(least, |least, (other, _)| least.min(one.distance(*other)));
        }
        if agents.iter().all(|(_, agent)| agent.destination.is_none() && agent.velocity == Vec3::ZERO) {
            return (step, reached, least);
        }
    }
    panic!("only {} arrived", reached.len());
}

#[test]
fn a_path_is_the_taut_string_around_a_wall_and_straight_once_that_is_gone() {
    let (mut yard, wall) = walled();
    let (from, to) = (Vec3::new(-7.0, 0.0, -3.0), Vec3::new(7.0, 0.0, -3.0));
    let path = navigation::mesh(yard.world()).path(from, to).unwrap();
    // Twice the diagonal of 6 by 8, the wall's end, and two turns of 53° around a margin of 0.4 to 0.6.
    assert!(path.is_complete && (22.6..23.6).contains(&length(&path.points)), "{path:?}");
    assert_near(path.points[0], from.into(), 0.05);
    assert_near(*path.points.last().unwrap(), to.into(), 0.05);

    yard.world().despawn(wall);
    navigation::invalidate(yard.world());
    assert_eq!(navigation::mesh(yard.world()).path(from, to).unwrap().points.len(), 2);
}

#[test]
fn paths_among_pillars_keep_clear_and_are_nearly_direct() {
    let mut yard = Yard::new();
    yard.add([0.0; 3], FLOOR);
    let pillars: Vec<_> =
        (0..16).map(|at| Vec3::new((at % 4 * 6 - 9) as f32, 1.5, (at / 4 * 6 - 10 + at % 3) as f32)).collect();
    pillars
        .iter()
        .for_each(|&at| _ = yard.add(at.into(), r#"Collider = { shape = "cylinder", size = [1.5, 3, 1.5] }"#));
    let mesh = navigation::mesh(yard.world());
    let ground = |at: u32| {
        let spread = |step: f32| (at as f32 * step).fract() * 26.0 - 13.0;
        mesh.nearest(Vec3::new(spread(0.618), 0.0, spread(0.414))).unwrap()
    };
    let mut worst = 0.0_f32;
    for (from, to) in (0..200).map(|at| (ground(at), ground(at * 7 + 3))) {
        let path = mesh.path(from, to).unwrap();
        assert!(path.is_complete);
        worst = worst.max(length(&path.points) - from.distance(to));
        for point in path.points.windows(2).flat_map(|pair| (0..50).map(|at| pair[0].lerp(pair[1], at as f32 / 49.0))) {
            assert!(pillars.iter().all(|pillar| pillar.xz().distance(point.xz()) > 0.95), "{point} in {path:?}");
        }
    }
    // Half way round one pillar, in place of through it, is about 1.5 m more.
    assert!(worst < 2.0, "{worst}");
}

#[test]
fn the_mesh_has_the_floors_area_and_nothing_inside_a_block() {
    let mut yard = Yard::new();
    yard.add([0.0; 3], FLOOR);
    yard.add([0.0, 2.0, 0.0], "Collider = { size = [10, 4, 10] }");
    yard.add([9.0, 1.0, 9.0], "Collider = { size = [4, 2, 4], trigger = true }");
    let mesh = navigation::mesh(yard.world());
    // What the margin takes from the roof and the rim, and adds around the block.
    let area =
        |margin: f32| (30.0 - 2.0 * margin).powi(2) - (10.0 + 2.0 * margin).powi(2) + (10.0 - 2.0 * margin).powi(2);
    assert!((area(0.7)..area(0.3)).contains(&mesh.area()), "{}", mesh.area());
    assert_near(mesh.nearest(Vec3::ZERO).unwrap(), [0.0, 4.0, 0.0], 0.06);
    assert_near(mesh.nearest(Vec3::new(9.0, 0.0, 9.0)).unwrap(), [9.0, 0.0, 9.0], 0.06);
    let on_roof = (0..1000).filter(|at| mesh.sample([*at as f32 / 1000.0, 0.5, 0.5]).unwrap().y > 2.0).count();
    assert!((90..110).contains(&on_roof), "{on_roof}");
}

#[test]
fn an_agent_walks_round_the_wall_in_the_time_of_its_path_alone_or_as_a_character() {
    for body in ["Tags = {}", "Character = {}", r#"Collider = { offset = [0, 0.5, 0], shape = "sphere" }"#] {
        let (mut yard, _) = walled();
        let agent = yard.add([-7.0, 0.0, -3.0], &format!("Agent = {{ destination = [7, 0, -3], speed = 4 }}, {body}"));
        let (steps, reached, _) = settle(&mut yard, |yard| {
            let at = yard.at(agent);
            assert!((at.x.abs() > 1.2 || at.z > 5.2) && at.y.abs() < 0.01, "{body}: {at}");
        });
        assert!(reached == [true] && (23.0 / 4.0 * 60.0..400.0).contains(&(steps as f32)), "{body}: {steps}");
        assert_near(yard.at(agent), [7.0, 0.0, -3.0], 0.15);
        assert_near(yard.get::<Transform>(agent).rotation * Vec3::NEG_Z, [0.56, 0.0, -0.83], 0.1);

        let mut cursor = Cursor::default();
        yard.run(2);
        cursor.advance(yard.world());
        yard.run(5);
        let since = cursor.advance(yard.world());
        assert_eq!(yard.world().query::<Entity>().changed::<Transform>(since).or_changed::<Agent>().count(), 0);
    }
}

#[test]
fn an_agent_takes_a_ramp_or_stairs_to_a_deck_and_stops_below_one_that_has_neither() {
    for (way, gets_up) in [("ramp", true), ("stairs", true), ("cliff", false)] {
        let mut yard = Yard::new();
        yard.add([0.0; 3], FLOOR);
        yard.add([5.0, 2.9, 0.0], "Collider = { size = [10, 0.2, 20] }");
        let ramp = |degrees| {
            format!(
                "Collider = {{ size = [8, 0.2, 3], offset = [-4, -0.1, 0] }}, Transform = {{ rotation = [0, 0, {degrees}] }}"
            )
        };
        match way {
            "stairs" => (1..12).for_each(|at| {
                _ = yard.add([0.2 - at as f32 * 0.4, 1.5 - at as f32 * 0.25, 6.0], "Collider = { size = [0.4, 3, 3] }")
            }),
            _ => _ = yard.add([0.0, 3.0, 6.0], &ramp(if gets_up { 35 } else { 60 })),
        }
        let agent = yard.add([5.0, 0.0, 0.0], "Agent = { destination = [5, 3, -1] }");
        assert_eq!(settle(&mut yard, |_| {}).1, [gets_up], "{way}");
        assert_near(yard.at(agent), [5.0, if gets_up { 3.0 } else { 0.0 }, -1.0], 0.15);
    }
}

#[test]
fn an_agent_waits_for_a_floor_that_is_still_loading() {
    let mut yard = Yard::new();
    yard.add([0.0; 3], r#"Model = { path = "builtin:plane" }, Collider = {}, Transform = { scale = [9, 1, 9] }"#);
    yard.add([0.0; 3], "Agent = { destination = [3, 0, 0] }");
    navigation::step(yard.world(), 1.0 / 60.0);
    assert!(navigation::arrivals(yard.world()).is_empty() && navigation::mesh(yard.world()).area() == 0.0);
    assert_eq!(settle(&mut yard, |_| {}).1, [true]);
}

/// Agents on a ring, each bound for the opposite point.
fn ring(count: u32, threads: usize) -> Yard {
    let mut yard = Yard::with(&[], threads);
    yard.add([0.0; 3], FLOOR);
    for index in 0..count {
        let (sin, cos) = (index as f32 / count as f32 * TAU).sin_cos();
        let at = Vec3::new(cos, 0.0, sin) * 13.0;
        yard.add(at.into(), &format!("Agent = {{ destination = {:?} }}", (-at).to_array()));
    }
    yard
}

#[test]
fn agents_that_all_cross_one_point_keep_apart_and_arrive() {
    for (count, most_steps, gap) in [(2, 480, 0.78), (4, 600, 0.78), (12, 900, 0.75), (40, 1500, 0.65)] {
        let (steps, reached, least) = settle(&mut ring(count, 1), |_| {});
        assert!(
            reached == vec![true; count as usize] && steps < most_steps && least > gap,
            "{count}: {steps} steps, {least} m"
        );
    }
}

#[test]
fn two_groups_pass_through_one_door_and_agents_on_one_point_part() {
    let mut yard = Yard::new();
    yard.add([0.0; 3], FLOOR);
    [-8.5, 8.5].iter().for_each(|&z| _ = yard.add([0.0, 1.5, z], "Collider = { size = [0.5, 3, 14] }"));
    for (x, z) in (0..10).map(|at| (if at < 5 { -6.0 } else { 6.0 }, (at % 5 * 2 - 4) as f32)) {
        yard.add([x, 0.0, z], &format!("Agent = {{ destination = [{}, 0, {z}] }}", -x));
    }
    let (steps, reached, least) = settle(&mut yard, |_| {});
    assert!(reached == [true; 10] && steps < 900 && least > 0.55, "{steps} steps, {least} m");

    let twins = [(); 2].map(|()| yard.add([10.0, 0.0, 10.0], "Agent = {}"));
    settle(&mut yard, |_| {});
    assert!(yard.at(twins[0]).distance(yard.at(twins[1])) > 0.78);
}

#[test]
fn a_crowd_moves_the_same_on_any_number_of_threads() {
    let [one, many] = [1, 4].map(|threads| {
        let mut yard = ring(100, threads);
        yard.run(300);
        yard.world().query::<&Transform>().copied().collect::<Vec<_>>()
    });
    assert_eq!(one, many);
}

#[test]
fn without_a_floor_an_agent_gives_up_and_the_mesh_shows_on_request() {
    let mut yard = Yard::new();
    let agent = yard.add([0.0; 3], "Agent = { destination = [1, 0, 0] }");
    assert_eq!(settle(&mut yard, |_| {}).1, [false]);
    yard.add([0.0; 3], FLOOR);
    for (show, lines) in [(true, 4), (false, 0)] {
        yard.set(agent, &format!("Navigation = {{ show = {show}, size = [10, 10, 10] }}"));
        yard.run(1);
        let shown: Vec<_> = yard.world().query::<&DebugLines>().flat_map(|lines| &lines.0).collect();
        assert!(shown.len() == lines && shown.iter().all(|line| (4.0..5.0).contains(&line.from.x.abs())), "{shown:?}");
    }
}

#[test]
fn the_default_settings_return_when_the_component_goes() {
    let (mut yard, _) = walled();
    let settings = yard.add([-8.0, 0.0, 0.0], "Navigation = { size = [8, 8, 8] }");
    let is_open = |yard: &mut Yard| {
        navigation::mesh(yard.world()).path(Vec3::X * 6.0, Vec3::X * 12.0).is_some_and(|path| path.is_complete)
    };
    assert!(!is_open(&mut yard));
    yard.world().despawn(settings);
    assert!(is_open(&mut yard));
}

#[test]
fn a_character_stands_when_its_agent_goes() {
    let (mut yard, _) = walled();
    let walker = yard.add([-12.0, 0.0, 10.0], "Character = {}, Agent = { destination = [12, 0, 10] }");
    yard.run(60);
    yard.world().remove::<Agent>(walker);
    let left = yard.at(walker);
    yard.run(60);
    assert!(left.x > -11.0);
    assert_near(yard.at(walker), left.into(), 0.1);
}
