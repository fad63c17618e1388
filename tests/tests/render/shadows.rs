use ashlar_engine::asset::{Alpha, Material};
use ashlar_engine::fill;
use ashlar_engine::scene::{DirectionalLight, PointLight, SpotLight, Transform};
use glam::{Vec3, vec3};

use crate::studio::*;

const DARK: Vec3 = Vec3::splat(0.025);

#[test]
fn a_low_sun_leaves_no_acne_and_the_shadow_touches_the_box() {
    let mut studio = Studio::plain(vec3(0.0, 4.0, 4.0), Vec3::ZERO);
    studio.floor(grey());
    studio.cube(Vec3::Y * 0.5, Vec3::ONE, grey());
    let sun = studio.sun(vec3(-1.0, 0.15, 0.0), 6.0);
    for softness in [1.0, 4.0] {
        studio.edit::<DirectionalLight>(sun).softness = softness;
        studio.set("shadows", "false");
        let open = studio.draw();
        studio.set("shadows", "true");
        let shot = studio.draw();
        assert_near(shot.at(vec3(0.58, 0.0, 0.1)), DARK, 0.1);
        assert_near(shot.at(vec3(3.0, 0.0, 0.0)), DARK, 0.1);
        for point in (0..400).map(|index| vec3((index % 20) as f32 * -0.1 - 0.8, 0.0, (index / 20) as f32 * -0.4 + 1.0))
        {
            assert_near(shot.at(point), open.at(point), 0.02);
        }
    }
    studio.draw().golden("low_sun");
}

#[test]
fn shadow_edges_stay_still_as_the_camera_pans() {
    // The camera slides by exactly one pixel of the floor, so each picture is the last one shifted.
    let pixel = 2.0 * 6.0 * 30_f32.to_radians().tan() / SIZE[1] as f32;
    let mut studio = Studio::low(Vec3::Y * 6.0, Vec3::ZERO);
    *studio.edit(studio.camera) = Transform::at(Vec3::Y * 6.0).looking_at(Vec3::ZERO, Vec3::NEG_Z);
    studio.floor(grey());
    studio.cube(vec3(6.0, 20.0, 4.0), Vec3::ONE, grey());
    studio.sun(vec3(6.0, 20.0, 4.0), 3.0);
    let first = studio.draw();
    assert!(first.at(Vec3::ZERO).x < 0.3 * first.at(Vec3::X * 1.5).x);
    for shift in 1..6 {
        studio.edit::<Transform>(studio.camera).position.x += pixel;
        let shot = studio.draw();
        for (x, y) in (90..150).flat_map(|x| (60..120).map(move |y| (x, y))) {
            assert!(
                (shot.radiance[(x - shift, y)][0] - first.radiance[(x, y)][0]).abs() < 0.02,
                "({x}, {y}) after {shift} pixels"
            );
        }
    }
}

#[test]
fn a_point_light_casts_shadows_on_every_side() {
    let directions = [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z];
    let mut studio = Studio::plain(Vec3::ONE, Vec3::ZERO);
    studio.add(fill!(PointLight { shadows: true, intensity: 40.0 }));
    let aside = |direction: Vec3| {
        vec3(direction.y, direction.z, direction.x) + 0.5 * vec3(direction.z, direction.x, direction.y)
    };
    for direction in directions {
        studio.cube(direction * 4.5, Vec3::splat(9.0) - direction.abs() * 8.0, grey());
        studio.ball(direction + 0.25 * aside(direction), 0.25, grey());
    }
    for direction in directions {
        *studio.edit(studio.camera) = Transform::at(direction * 1.2).looking_at(direction * 4.0, aside(direction));
        let shot = studio.draw();
        assert_near(shot.at(direction * 4.0 + aside(direction)), DARK, 0.1);
        assert!(shot.at(direction * 4.0 - aside(direction)).x > 0.3, "{direction}");
    }
    *studio.edit(studio.camera) = Transform::at(vec3(-2.5, 1.0, 3.0)).looking_at(vec3(1.0, -1.0, -1.0), Vec3::Y);
    studio.draw().golden("point_shadows");
}

#[test]
fn a_softer_light_has_a_wider_edge() {
    let mut studio = Studio::low(vec3(1.0, 1.0, 0.01), Vec3::X);
    studio.floor(grey());
    studio.cube(vec3(0.0, 3.0, 0.0), vec3(1.0, 0.01, 4.0), grey());
    let light =
        studio.put(Transform::at(Vec3::Y * 6.0).looking_at(Vec3::ZERO, Vec3::Z), fill!(SpotLight { intensity: 200.0 }));
    let [narrow, wide] = [1.0, 6.0].map(|softness| {
        studio.edit::<SpotLight>(light).softness = softness;
        let shot = studio.draw();
        let (dark, lit) = (shot.at(Vec3::X * 0.6).x, shot.at(Vec3::X * 1.4).x);
        assert!(
            (shot.at(Vec3::X).x - 0.5 * (dark + lit)).abs() < 0.3 * lit,
            "the edge is not where the geometry puts it"
        );
        (0..SIZE[0]).filter(|&x| (dark + 0.1 * lit..0.8 * lit).contains(&shot.radiance[(x, SIZE[1] / 2)][0])).count()
    });
    assert!(wide > 3 * narrow, "{narrow} and {wide} pixels");
}

#[test]
fn light_passes_through_the_holes_of_a_masked_surface() {
    let mut studio = Studio::plain(vec3(0.0, 2.0, 5.0), Vec3::ZERO);
    studio.floor(grey());
    let base_color_map =
        map(16, |x, y| [255, 255, 255, if (4..12).contains(&x) && (4..12).contains(&y) { 0 } else { 255 }]);
    let material = fill!(Material { base_color_map, alpha: Alpha::Mask { cutoff: 0.5 }, ..grey() });
    studio.cube(Vec3::Y * 1.5, vec3(3.0, 0.001, 3.0), material);
    studio.sun(Vec3::Y, 3.0);
    let shot = studio.draw();
    assert!(shot.at(Vec3::ZERO).x > 0.4);
    assert_near(shot.at(Vec3::X * 1.15), DARK, 0.1);
    shot.golden("masked_shadow");
}

#[test]
fn a_resting_shadow_is_not_drawn_again_and_a_moved_one_is() {
    let mut studio = Studio::plain(vec3(0.0, 7.0, 9.0), Vec3::ZERO);
    studio.floor(grey());
    let [left, _] = [-4.0, 4.0].map(|x| {
        let spot = fill!(SpotLight { outer_angle: 30.0, range: 8.0 });
        studio.put(Transform::at(vec3(x, 4.0, 0.0)).looking_at(Vec3::X * x, Vec3::Z), spot);
        studio.ball(vec3(x, 2.0, 0.0), 0.5, grey())
    });
    let first = studio.draw();
    let resting = studio.draw();
    assert_eq!((first.stats.shadow_views, resting.stats.shadow_views), (2, 0));
    assert_eq!(resting.shown, first.shown);

    studio.edit::<Transform>(left).position.x += 0.5;
    let moved = studio.draw();
    assert_eq!(moved.stats.shadow_views, 1);
    assert!(moved.at(Vec3::X * -4.0).x > 0.3 && moved.at(Vec3::X * -3.0).x < 0.03);
    studio.world().despawn(left);
    assert!(studio.draw().at(Vec3::X * -3.0).x > 0.1);
}

#[test]
fn the_nearest_lights_get_the_shadow_budget() {
    let mut studio = Studio::low(vec3(0.0, 3.0, 4.0), vec3(0.0, 0.0, -2.0));
    studio.add(even_sky(Vec3::ZERO));
    studio.floor(grey());
    for row in 0..10 {
        let (z, spot) = (-3.0 * row as f32, fill!(SpotLight { outer_angle: 30.0 }));
        studio.put(Transform::at(vec3(0.0, 2.0, z)).looking_at(Vec3::Z * z, Vec3::Z), spot);
        studio.ball(vec3(0.0, 1.5, z), 0.25, grey());
    }
    let shot = studio.draw();
    assert_eq!(shot.stats.shadow_views, 4);
    assert!(shot.at(Vec3::ZERO).x < 0.01 && shot.at(Vec3::Z * -12.0).x > 0.5);
}
