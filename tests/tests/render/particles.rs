use ashlar_engine::fill;
use ashlar_engine::particles;
use ashlar_engine::scene::{EmitterShape, Fog, ParticleBlend, Particles, Transform};
use glam::{Quat, Vec2, Vec3, Vec4, vec3};

use crate::studio::*;

/// One white particle, born in the first step, that lives for two seconds.
fn single() -> Particles {
    let (lifetime, speed) = (Vec2::splat(2.0), Vec2::ZERO);
    fill!(Particles { rate: 0.0, burst: 1, lifetime, speed, spread: 0.0, size: Vec3::splat(0.5), end_color: Vec4::ONE })
}

fn studio() -> Studio {
    Studio::plain(Vec3::Z * 8.0, Vec3::ZERO)
}

/// Asserts that the light in the picture is centred on a point.
#[track_caller]
fn assert_centred(shot: &Shot, point: Vec3) {
    let weighted =
        shot.radiance.enumerate_pixels().map(|(x, y, pixel)| vec3(x as f32, y as f32, 1.0) * pixel[0]).sum::<Vec3>();
    let (seen, (x, y)) = (weighted.truncate() / weighted.z, shot.pixel(point));
    assert!(seen.abs_diff_eq(Vec2::new(x as f32, y as f32), 0.7), "the particle is at {seen}, and not at {x}, {y}");
}

#[test]
fn a_particle_follows_its_ballistic_path() {
    for drag in [0.0, 1.5] {
        let (mut studio, start, gravity) = (studio(), vec3(-3.0, -1.0, 0.0), Vec3::Y * -9.8);
        let rotation = Quat::from_rotation_z(-0.6);
        studio.put(
            Transform { rotation, ..Transform::at(start) },
            fill!(Particles { speed: Vec2::splat(8.0), gravity, drag, ..single() }),
        );
        let (mut position, mut velocity) = (start, rotation * Vec3::Y * 8.0);
        for step in 1..=75 {
            for _ in 0..100 {
                velocity += (gravity - drag * velocity) / 6000.0;
                position += velocity / 6000.0;
            }
            if step % 25 == 0 { assert_centred(&studio.draw(), position) } else { _ = studio.frame() }
        }
    }
}

#[test]
fn only_a_local_particle_follows_its_emitter() {
    for local in [false, true] {
        let mut studio = studio();
        let emitter = studio.add(fill!(Particles { local, ..single() }));
        studio.frame();
        studio.edit::<Transform>(emitter).position.x = 2.0;
        assert_centred(&studio.draw(), Vec3::X * if local { 2.0 } else { 0.0 });
    }
}

#[test]
fn the_same_seed_gives_the_same_particles() {
    let [first, again, other] = [1, 1, 2].map(|seed| {
        let mut studio = studio();
        let (start_color, middle_color) = (Vec4::new(1.0, 0.8, 0.2, 1.0), Vec4::new(1.0, 0.2, 0.0, 1.0));
        let fountain = fill!(Particles {
            seed,
            rate: 150.0,
            speed: Vec2::new(5.0, 8.0),
            gravity: Vec3::Y * -6.0,
            turbulence: 0.3,
            stretch: 0.05
        });
        studio.put(Transform::at(Vec3::Y * -2.5), fill!(Particles { start_color, middle_color, ..fountain }));
        (0..5).for_each(|_| _ = studio.frame());
        studio.draw()
    });
    assert_eq!(first.shown, again.shown);
    assert!(other.difference(&first.shown) > 1.0);
    first.golden("particle_fountain");
}

#[test]
fn size_colour_and_flipbook_follow_a_life_that_then_ends() {
    let pages = png(64, 64, |x, y| if (x < 32, y < 32) == (false, true) { [255, 255, 0, 255] } else { [255; 4] });
    let mut studio = Studio::new("plain", Vec3::Z * 8.0, Vec3::ZERO, vec![("pages.png".into(), pages)]);
    let book = fill!(Particles {
        texture: "pages.png".into(),
        columns: 2,
        rows: 2,
        lifetime: Vec2::splat(8.0 / 60.0),
        ..single()
    });
    studio.add(fill!(Particles { size: vec3(1.0, 3.0, 1.0), start_color: Vec4::new(0.0, 1.0, 1.0, 1.0), ..book }));
    let shots: Vec<_> = (0..9).map(|_| studio.draw()).collect();
    assert_near(shots[0].at(Vec3::ZERO), vec3(0.25, 1.0, 1.0), 0.01);
    assert_near(shots[2].at(Vec3::ZERO), vec3(0.75, 1.0, 0.0), 0.01);
    assert!(shots[2].at(Vec3::X * 1.2).y > 0.5 && shots[2].at(Vec3::X * 1.35).y == 0.0);
    assert_eq!(shots[8].at(Vec3::ZERO), Vec3::ZERO);
}

#[test]
fn alpha_particles_are_drawn_back_to_front() {
    // They fly at or away from the camera in a line, so the nearest is the oldest or the youngest.
    for (pool, toward) in [(100, 1.0), (100, -1.0), (5000, 1.0), (5000, -1.0)] {
        let mut studio = studio();
        let (start_color, end_color) = (Vec4::new(1.0, 0.0, 0.0, 1.0), Vec4::new(0.0, 0.0, 1.0, 1.0));
        let line = fill!(Particles {
            pool,
            rate: pool as f32 / 2.0,
            burst: 0,
            speed: Vec2::ONE,
            blend: ParticleBlend::Alpha,
            start_color,
            end_color,
            ..single()
        });
        studio.put(
            Transform { rotation: Quat::from_rotation_x(toward * 90_f32.to_radians()), ..Transform::IDENTITY },
            line,
        );
        (0..40).for_each(|_| _ = studio.frame());
        assert_near(studio.draw().at(Vec3::ZERO), if toward > 0.0 { Vec3::Z } else { Vec3::X }, 0.05);
    }
}

#[test]
fn particles_fade_near_a_surface_hide_behind_it_and_are_fogged() {
    let mut studio = studio();
    studio.cube(Vec3::Z * -0.5, vec3(20.0, 20.0, 1.0), glowing(Vec3::ZERO));
    for (x, z) in [(-3.0, 2.0), (0.0, 0.25), (3.0, -2.0)] {
        studio.put(
            Transform::at(vec3(x, 0.0, z)),
            fill!(Particles { softness: 1.0, size: Vec3::splat(2.0), blend: ParticleBlend::Clipped, ..single() }),
        );
    }
    let seen =
        |shot: Shot| Vec3::from([vec3(-3.0, 0.0, 2.0), Vec3::ZERO, vec3(3.0, 0.0, -2.0)].map(|point| shot.at(point).x));
    assert_near(seen(studio.draw()), vec3(1.0, 0.25, 0.0), 0.01);
    studio.add(fill!(Fog { color: Vec3::ZERO, density: 0.1, falloff: 0.0 }));
    studio.set("fog", "true");
    assert!((seen(studio.draw()).x - (-0.1 * 45_f32.sqrt()).exp()).abs() < 0.01);
}

#[test]
fn a_pool_holds_no_more_than_its_size_and_a_shape_holds_its_particles() {
    let mut studio = Studio::plain(vec3(0.0, 8.0, 0.001), Vec3::ZERO);
    let ring = fill!(Particles {
        emitting: false,
        pool: 300,
        shape: EmitterShape::Ring,
        extent: Vec3::splat(6.0),
        size: Vec3::splat(0.3),
        ..single()
    });
    let emitter = studio.add(ring);
    let mut light_after = |count| {
        particles::emit(studio.world(), emitter, count);
        let shot = studio.draw();
        assert_eq!((shot.at(Vec3::X * 2.7), shot.at(Vec3::Z * 3.3)), (Vec3::ZERO, Vec3::ZERO));
        shot.radiance.iter().sum::<f32>()
    };
    let [none, third, full, overfull] = [0, 100, 200, 250].map(&mut light_after);
    assert_near(vec3(none, 3.0 * third, overfull), vec3(0.0, full, full), 0.02);
}

#[test]
fn a_spinning_particle_turns_at_an_even_rate() {
    let half = png(32, 32, |x, _| [255, 255, 255, if x < 16 { 0 } else { 255 }]);
    let mut studio = Studio::new("plain", Vec3::Z * 8.0, Vec3::ZERO, vec![("half.png".into(), half)]);
    studio.add(fill!(Particles { texture: "half.png".into(), size: Vec3::splat(4.0), spin: 600.0, ..single() }));
    let [first, second, third] = [(); 3].map(|()| {
        (0..9).for_each(|_| _ = studio.frame());
        let shot = studio.draw();
        shot.radiance
            .enumerate_pixels()
            .map(|(x, y, pixel)| Vec2::new(x as f32 - 119.5, y as f32 - 89.5) * pixel[0])
            .sum::<Vec2>()
    });
    let turn = first.angle_to(second).to_degrees();
    assert!((1.0..=100.0).contains(&turn.abs()) && (second.angle_to(third).to_degrees() - turn).abs() < 1.0, "{turn}");
}

#[test]
fn a_streak_that_is_thinner_than_a_pixel_gives_light_by_its_width() {
    let light = |width: f32| {
        let mut studio = studio();
        studio.add(fill!(Particles { size: Vec3::splat(width), speed: Vec2::ONE, stretch: 2.0, ..single() }));
        studio.draw().radiance.pixels().map(|pixel| pixel[0]).sum::<f32>()
    };
    let ratio = light(0.02) / light(0.01);
    assert!((ratio - 2.0).abs() < 0.1, "{ratio}");
}
