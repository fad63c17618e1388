use std::f32::consts::PI;

use ashlar_engine::asset::Material;
use ashlar_engine::fill;
use ashlar_engine::scene::{Camera, PointLight, Projection, SpotLight, Transform};
use glam::{Vec3, vec3};

use crate::studio::*;

const AMBIENT: f32 = 0.05 * 0.5;

/// What a rough, mid-grey floor shows under `lux`, seen from near the normal: Lambert's law, less the 4% that is mirrored.
fn floor_under(lux: f32) -> Vec3 {
    Vec3::splat(AMBIENT + lux * (0.96 * 0.5 / PI + 0.04 / (4.0 * PI)))
}

fn from_above(height: f32) -> Studio {
    let mut studio = Studio::plain(vec3(0.0, height, 0.01), Vec3::ZERO);
    studio.floor(grey());
    studio
}

#[test]
fn suns_follow_the_cosine_law_and_add_up() {
    let mut studio = from_above(8.0);
    studio.sun(vec3(3.0, 4.0, 0.0), 2.0);
    assert_near(studio.draw().at(Vec3::ZERO), floor_under(2.0 * 0.8), 0.02);
    studio.sun(Vec3::Y, 1.0);
    assert_near(studio.draw().at(Vec3::ZERO), floor_under(2.0 * 0.8 + 1.0), 0.02);
}

#[test]
fn a_point_light_is_the_same_from_inside_and_outside_its_volume() {
    for (height, range) in [(1.0, 4.0), (5.9, 4.0), (6.3, 4.0), (20.0, 4.0), (3.0, 0.0), (3.0, 5000.0)] {
        let mut studio = from_above(height);
        studio.put(Transform::at(Vec3::Y * 2.0), fill!(PointLight { intensity: 12.0, range }));
        let window = if range > 0.0 { (1.0 - (2.0_f32 / range).powi(4)).powi(2) } else { 1.0 };
        let shot = studio.draw();
        assert_near(shot.at(Vec3::ZERO), floor_under(12.0 / 4.0 * window), 0.03);
        assert!(height > 3.0 || shot.radiance.pixels().all(|pixel| pixel[0] > 2.0 * AMBIENT), "a hole from {height} m");
    }
}

#[test]
fn a_light_that_reaches_past_the_far_plane_still_shines() {
    for projection in [Projection::Perspective, Projection::Orthographic] {
        let mut studio = from_above(4.0);
        *studio.edit(studio.camera) = fill!(Camera { far: 6.0, projection, height: 4.0 });
        studio.put(Transform::at(Vec3::Y * 2.0), fill!(PointLight { intensity: 12.0, range: 100.0 }));
        assert_near(studio.draw().at(Vec3::ZERO), floor_under(3.0), 0.03);
    }
}

#[test]
fn a_spot_light_stays_in_its_cone() {
    for (height, outer_angle) in [(1.5, 30.0_f32), (9.0, 30.0), (12.0, 65.0)] {
        let mut studio = from_above(height);
        let spot = fill!(SpotLight { intensity: 12.0, range: 50.0, inner_angle: 20.0, outer_angle });
        studio.put(Transform::at(Vec3::Y * 2.0).looking_at(Vec3::ZERO, Vec3::Z), spot);
        let shot = studio.draw();
        assert_near(shot.at(Vec3::ZERO), floor_under(3.0), 0.03);
        if height > 2.0 {
            let rim = 2.0 * outer_angle.to_radians().tan();
            assert_near(shot.at(Vec3::X * rim * 1.1), floor_under(0.0), 0.0);
            assert!(shot.at(Vec3::X * rim * 0.7).x > 1.1 * AMBIENT);
        }
    }
}

#[test]
fn a_thousand_lights_light_their_own_patches() {
    let mut studio = from_above(30.0);
    let spots = (0..1024).map(|index| vec3((index % 32) as f32 - 15.5, 0.0, (index / 32) as f32 - 15.5));
    let color = |spot: Vec3| if spot.x < 0.0 { Vec3::X } else { Vec3::Z };
    for spot in spots.clone() {
        studio.put(
            Transform::at(spot + Vec3::Y * 0.4),
            fill!(PointLight { color: color(spot), intensity: 1.0, range: 0.7 }),
        );
    }
    let shot = studio.draw();
    for spot in spots {
        assert!((shot.at(spot) - AMBIENT).normalize().abs_diff_eq(color(spot), 0.01), "{spot}");
    }
    shot.golden("many_lights");
}

#[test]
fn a_transparent_surface_is_lit_as_an_opaque_one_and_only_by_lights_that_reach_it() {
    let draw = |alpha| {
        let mut studio = Studio::plain(vec3(0.0, 6.0, 3.0), Vec3::ZERO);
        studio.cube(
            Vec3::ZERO,
            vec3(4.0, 0.01, 4.0),
            fill!(Material { alpha, roughness: 0.5, ..matte(vec3(0.7, 0.4, 0.2)) }),
        );
        studio.sun(vec3(1.0, 2.0, 0.0), 1.0);
        studio.put(Transform::at(vec3(1.0, 1.0, 0.0)), fill!(PointLight { range: 5.0, intensity: 4.0 }));
        studio.put(Transform::at(vec3(-5.0, 0.5, -3.0)), fill!(PointLight { range: 1.0 }));
        studio.put(Transform::at(vec3(-1.0, 2.0, 0.0)).looking_at(Vec3::NEG_X, Vec3::Z), SpotLight::default());
        studio.draw()
    };
    assert!(
        draw(ashlar_engine::asset::Alpha::Blend).difference(&draw(ashlar_engine::asset::Alpha::Opaque).shown) < 0.3
    );
}
