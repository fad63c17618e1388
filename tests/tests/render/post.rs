use ashlar_engine::fill;
use ashlar_engine::scene::{
    Antialiasing, Bloom, DepthOfField, Exposure, Grain, Picture, PointLight, ToneMapping, Transform, Vignette,
};
use glam::{Quat, Vec3, vec3};

use crate::studio::*;

const MIDDLE: (u32, u32) = (SIZE[0] / 2, SIZE[1] / 2);

fn srgb(linear: f32) -> f32 {
    255.0 * (1.055 * linear.powf(1.0 / 2.4) - 0.055)
}

/// Looks along -Z at an even sky, through Reinhard's curve.
fn facing(sky: Vec3) -> (Studio, ashlar_engine::ecs::Entity) {
    let mut studio = Studio::low(Vec3::ZERO, Vec3::NEG_Z);
    let settings = studio.add(even_sky(sky));
    studio.world().insert(settings, fill!(Exposure { tone_mapping: ToneMapping::Reinhard }));
    (studio, settings)
}

/// How many pixels along the middle row, within `reach` of column `x`, are neither black nor white.
fn edge_width(shot: &Shot, x: u32, reach: u32) -> usize {
    (x - reach..x + reach).filter(|&x| (0.05..0.95).contains(&shot.radiance[(x, MIDDLE.1)][0])).count()
}

#[test]
fn each_curve_maps_known_values() {
    let (mut studio, settings) = facing(Vec3::ONE);
    let mut shown = |tone_mapping, stops, color| {
        *studio.edit(settings) = even_sky(color);
        *studio.edit(settings) = fill!(Exposure { tone_mapping, stops });
        studio.draw().color(MIDDLE)
    };
    assert_near(shown(ToneMapping::Reinhard, 0.0, vec3(1.0, 3.0, 0.25)), vec3(0.5, 0.75, 0.2).map(srgb), 0.005);
    assert_near(shown(ToneMapping::Reinhard, -12.0, Vec3::splat(4096.0)), Vec3::splat(srgb(0.5)), 0.005);
    // Below its knee, the neutral curve takes away only the 4% that a dielectric mirrors.
    assert_near(shown(ToneMapping::Neutral, 0.0, vec3(0.7, 0.4, 0.2)), vec3(0.66, 0.36, 0.16).map(srgb), 0.005);
    // AgX pivots on mid-grey, and takes even a pure colour to white.
    assert_near(shown(ToneMapping::Agx, 0.0, Vec3::splat(0.18)), Vec3::splat(srgb(0.5_f32.powf(2.2))), 0.01);
    assert!(shown(ToneMapping::Agx, 0.0, Vec3::X * 100.0).min_element() > 220.0);
}

#[test]
fn the_curves_look_as_they_did() {
    let (mut studio, settings) = facing(Vec3::ZERO);
    for (row, color) in
        [Vec3::ONE, vec3(1.0, 0.1, 0.02), vec3(0.05, 1.0, 0.1), vec3(0.02, 0.1, 1.0)].into_iter().enumerate()
    {
        for stop in 0..12 {
            studio.cube(
                vec3(stop as f32 - 5.5, 3.0 - 2.0 * row as f32, -8.0),
                vec3(1.0, 2.0, 0.01),
                glowing(color * 2_f32.powi(stop - 6)),
            );
        }
    }
    for curve in [ToneMapping::Reinhard, ToneMapping::Agx, ToneMapping::Neutral] {
        studio.edit::<Exposure>(settings).tone_mapping = curve;
        let shot = studio.draw();
        assert!((0..12).map(|stop| shot.color_at(vec3(stop as f32 - 5.5, 3.0, -8.0)).x).is_sorted());
        shot.golden(&format!("curve_{curve:?}").to_lowercase());
    }
}

#[test]
fn automatic_exposure_brings_any_brightness_to_mid_grey_over_time() {
    let (mut studio, settings) = facing(Vec3::splat(0.01));
    *studio.edit(settings) = fill!(Exposure { automatic: true, seconds: 0.1, tone_mapping: ToneMapping::Reinhard });
    let mid_grey = Vec3::splat(srgb(0.18 / 1.18));
    assert_near(studio.draw().color(MIDDLE), mid_grey, 0.02);
    *studio.edit(settings) = even_sky(Vec3::splat(5.0));
    assert!(studio.draw().color(MIDDLE).x > 230.0, "it adapted at once");
    (0..25).for_each(|_| _ = studio.frame());
    assert_near(studio.draw().color(MIDDLE), mid_grey, 0.02);
}

#[test]
fn only_bright_things_glow_and_the_glow_fades_with_distance() {
    let (mut studio, _) = facing(Vec3::ZERO);
    studio.add(Bloom::default());
    studio.cube(vec3(-5.0, 0.0, -8.0), Vec3::splat(0.6), glowing(Vec3::X * 0.4));
    studio.cube(vec3(0.0, 0.0, -8.0), Vec3::splat(0.6), glowing(Vec3::Y * 30.0));
    let shot = studio.draw();
    let glow = [0.5, 1.0, 2.0, 4.0].map(|x| shot.color_at(vec3(x, 0.0, -8.0)).y);
    assert!(glow[0] > 100.0 && glow.is_sorted_by(|a, b| a > b), "{glow:?}");
    assert!((shot.color_at(vec3(0.0, 1.0, -8.0)).y - glow[1]).abs() < 0.15 * glow[1], "the glow is not round");
    assert_eq!(shot.color_at(vec3(-5.0, 0.6, -8.0)).x, 0.0);
    shot.golden("bloom");
}

#[test]
fn the_focal_plane_stays_sharp_and_the_rest_blurs() {
    let (mut studio, _) = facing(Vec3::ZERO);
    studio.add(fill!(DepthOfField { distance: 8.0, range: 2.0, blur: 4.0 }));
    for (across, distance) in [(-0.45, 3.0), (0.0, 8.0), (0.45, 80.0)] {
        studio.cube(vec3(across, 0.0, -1.0) * distance, vec3(0.2, 0.6, 0.001) * distance, glowing(Vec3::ONE));
    }
    let shot = studio.draw();
    let [near, focused, far] =
        [-0.35, 0.1, 0.35].map(|across| edge_width(&shot, shot.pixel(vec3(across, 0.0, -1.0)).0, 12));
    assert!(near >= 5 && focused == 0 && far >= 5, "edges of {near}, {focused} and {far} pixels");
    shot.golden("depth_of_field");
}

#[test]
fn grain_keeps_the_mean_and_changes_with_time() {
    let (mut studio, _) = facing(Vec3::splat(0.25));
    studio.add(fill!(Grain { strength: 0.3 }));
    let shot = studio.draw();
    let mean = shot.shown.pixels().map(|pixel| f32::from(pixel[0])).sum::<f32>() / (SIZE[0] * SIZE[1]) as f32;
    assert!((mean - srgb(0.2)).abs() < 1.0, "{mean}");
    shot.golden("grain");
    (0..3).for_each(|_| _ = studio.frame());
    assert!(studio.draw().difference(&shot.shown) > 5.0);
}

#[test]
fn a_vignette_darkens_corners_and_not_the_middle() {
    let (mut studio, _) = facing(Vec3::ONE);
    studio.add(fill!(Vignette { strength: 0.6, radius: 0.3 }));
    let shot = studio.draw();
    assert_near(shot.color(MIDDLE), Vec3::splat(srgb(0.5)), 0.005);
    assert!(shot.color((0, 0)).x < 0.5 * srgb(0.5) && shot.color((0, 0)) == shot.color((SIZE[0] - 1, SIZE[1] - 1)));
    shot.golden("vignette");
}

#[test]
fn smoothing_brings_a_slanted_edge_nearer_to_its_true_coverage() {
    let slope = 0.15_f32;
    let error = |antialiasing, scale, frames| {
        let (mut studio, _) = facing(Vec3::ZERO);
        studio.set("antialiasing", if antialiasing == Antialiasing::None { "false" } else { "true" });
        studio.add(fill!(Picture { antialiasing, scale }));
        let rotation = Quat::from_rotation_z(slope.atan());
        let place = Transform { rotation, ..placed(rotation * vec3(0.0, -20.0, -8.0), vec3(40.0, 40.0, 0.001)) };
        studio.put(place, surfaces("cube", glowing(Vec3::splat(0.1))));
        (1..frames).for_each(|_| _ = studio.frame());
        let shot = studio.draw();
        shot.golden(&format!("edge_{antialiasing:?}_{scale}").to_lowercase());
        // The light in a column tells where in it the edge lies. FXAA mixes in sRGB, and the others in linear light.
        let share = |value: f32| {
            if antialiasing == Antialiasing::Fxaa {
                value / srgb(0.1 / 1.1)
            } else {
                (value / 255.0).powf(2.2) / (srgb(0.1 / 1.1) / 255.0).powf(2.2)
            }
        };
        let columns = (40..200).map(|x| {
            let covered: f32 = (0..SIZE[1]).map(|y| share(shot.color((x, y)).x)).sum();
            (covered - (MIDDLE.1 as f32 + slope * (x as f32 + 0.5 - MIDDLE.0 as f32))).abs()
        });
        columns.sum::<f32>() / 160.0
    };
    let jagged = error(Antialiasing::None, 1.0, 1);
    for smooth in
        [error(Antialiasing::Fxaa, 1.0, 1), error(Antialiasing::Taa, 1.0, 24), error(Antialiasing::None, 2.0, 1)]
    {
        assert!(smooth < 0.6 * jagged, "{smooth} against {jagged}");
    }
}

#[test]
fn taa_leaves_no_ghost_of_a_thing_that_has_gone() {
    let (mut studio, _) = facing(Vec3::ZERO);
    studio.set("antialiasing", "true");
    studio.add(fill!(Picture { antialiasing: Antialiasing::Taa }));
    let cube = studio.cube(Vec3::Z * -5.0, Vec3::ONE, glowing(Vec3::ONE));
    (0..12).for_each(|_| _ = studio.frame());
    studio.edit::<Transform>(cube).position.x = 2.0;
    assert_eq!(studio.draw().color(MIDDLE), Vec3::ZERO);
}

#[test]
fn wireframe_draws_the_edges_of_triangles_and_not_their_insides() {
    let (mut studio, _) = facing(Vec3::ZERO);
    studio.set("wireframe", "true");
    studio.cube(Vec3::Z * -4.0, Vec3::splat(2.0), glowing(Vec3::X * 0.2));
    let shot = studio.draw();
    let (left, right) = (shot.pixel(vec3(-1.0, 0.0, -3.0)).0, shot.pixel(vec3(1.0, 0.0, -3.0)).0);
    let row: Vec<_> = (left - 3..right + 3).map(|x| shot.color((x, MIDDLE.1 + 20)).y > 100.0).collect();
    assert_eq!(row.windows(2).filter(|pair| pair == &[false, true]).count(), 3, "two sides and a diagonal");
    shot.golden("wireframe");
}

#[test]
fn debug_views_show_the_inputs_of_lighting() {
    let mut studio = Studio::plain(vec3(0.0, 3.0, 6.0), Vec3::ZERO);
    studio.floor(fill!(ashlar_engine::asset::Material {
        roughness: 0.6,
        metallic: 0.2,
        emissive: Vec3::Y,
        ..matte(Vec3::X)
    }));
    studio.sun(Vec3::ONE, 1.0);
    for x in [-1.0, 1.0] {
        studio.put(Transform::at(Vec3::X * x), fill!(PointLight { range: 2.0 }));
    }
    let depth = 10.0 / (10.0 + 45_f32.sqrt());
    let expected = [
        ("color", Vec3::X),
        ("normal", vec3(0.5, 1.0, 0.5)),
        ("roughness", Vec3::splat(0.6)),
        ("metallic", Vec3::splat(0.2)),
        ("occlusion", Vec3::ONE),
        ("emissive", Vec3::Y * srgb(0.5) / 255.0),
        ("depth", Vec3::splat(depth)),
        ("light_overlap", vec3(0.1, 1.0, 0.1)),
    ];
    for (view, value) in expected {
        studio.set("debug", view);
        assert_near(studio.draw().color(MIDDLE) / 255.0, value, 0.01);
    }
    studio.draw().golden("light_overlap");
    studio.set("debug", "cascades");
    let shot = studio.draw();
    assert_eq!([2.5, -8.0, -28.0].map(|z| shot.color_at(Vec3::Z * z).max_position()), [0, 1, 2]);
    shot.golden("cascades");
}
