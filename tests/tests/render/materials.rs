use std::f32::consts::PI;

use ashlar_engine::asset::{Alpha, Classic, Highlight, Material};
use ashlar_engine::fill;
use ashlar_engine::scene::{Bloom, PointLight, Sky, Transform};
use glam::{Vec3, vec3};

use crate::studio::*;

fn classic(color: Vec3, classic: Classic) -> Material {
    fill!(Material { classic: Some(classic), ..matte(color) })
}

fn glass() -> Material {
    fill!(Material { transmission: 1.0, roughness: 0.0, ..matte(Vec3::ONE) })
}

#[test]
fn blended_layers_mix_back_to_front() {
    let mut studio = Studio::plain(Vec3::Z * 5.0, Vec3::ZERO);
    for (z, color) in [(1.0, Vec3::X), (-1.0, Vec3::Z), (0.0, Vec3::Y)] {
        studio.cube(
            vec3(0.4 * z, 0.0, z),
            vec3(2.0, 2.0, 0.01),
            fill!(Material { base_color: color.extend(0.5), alpha: Alpha::Blend, ..glowing(color) }),
        );
    }
    let shot = studio.draw();
    assert_near(shot.at(Vec3::ZERO), vec3(0.5, 0.25, 0.125), 0.01);
    shot.golden("blending");
}

#[test]
fn glass_bends_by_snells_law_and_mirrors_by_fresnel() {
    let mut studio = Studio::low(vec3(0.0, 4.0, 4.0), Vec3::ZERO);
    studio.add(even_sky(Vec3::Z));
    // A slab 1 m thick lies on the floor. Light that meets it at 45 degrees goes on at asin(sin 45 / 1.5).
    let bent = (45_f32.to_radians().sin() / 1.5).asin();
    let slab = placed(Vec3::Y * -0.005, vec3(3.0, 0.01, 3.0));
    studio.put(
        slab,
        surfaces("cube", fill!(Material { thickness: 1.0 / bent.cos() / (slab.scale.element_sum() / 3.0), ..glass() })),
    );
    studio.cube(vec3(0.0, -1.05, 0.0), vec3(30.0, 0.1, 30.0), glowing(Vec3::Y));
    studio.cube(vec3(0.0, -1.0, -bent.tan()), vec3(8.0, 0.01, 0.25), glowing(Vec3::X));
    let shot = studio.draw();
    let mirrored = 0.04 + 0.96 * (1.0 - 45_f32.to_radians().cos()).powi(5);
    assert_near(shot.at(Vec3::ZERO), vec3(1.0 - mirrored, 0.0, mirrored), 0.02);
    shot.golden("glass");
}

#[test]
fn thick_glass_absorbs_by_distance() {
    let mut studio = Studio::low(Vec3::Z * 5.0, Vec3::ZERO);
    studio.add(even_sky(Vec3::ZERO));
    studio.cube(Vec3::Z * -3.0, vec3(9.0, 9.0, 0.1), glowing(Vec3::ONE));
    let tint = vec3(0.9, 0.5, 0.2);
    studio.ball(
        Vec3::ZERO,
        2.0,
        fill!(Material { thickness: 1.0, attenuation_color: tint, attenuation_distance: 1.0, ..glass() }),
    );
    assert_near(studio.draw().at(Vec3::Z), 0.96 * tint * tint, 0.02);
}

#[test]
fn classic_highlights_follow_phong_and_blinn() {
    let (gloss, tilt) = (20.0, 20_f32.to_radians());
    let phong = (gloss + 2.0) / (2.0 * PI) * tilt.cos().powf(gloss);
    let blinn = (gloss + 8.0) / (8.0 * PI) * (tilt / 2.0).cos().powf(gloss);
    for (highlight, lobe) in [(Highlight::Phong, phong), (Highlight::Blinn, blinn)] {
        let mut studio = Studio::plain(vec3(0.0, 8.0, 0.001), Vec3::ZERO);
        studio.floor(classic(
            Vec3::X,
            fill!(Classic { specular: Vec3::Y * 0.5, ambient: Vec3::splat(0.4), gloss, highlight }),
        ));
        studio.sun(vec3(tilt.sin(), tilt.cos(), 0.0), 1.0);
        let shot = studio.draw();
        assert_near(shot.at(Vec3::ZERO), vec3(tilt.cos() / PI + 0.05 * 0.4, 0.5 * lobe * tilt.cos(), 0.0), 0.05);
        shot.golden(&format!("classic_{highlight:?}").to_lowercase());
    }
}

#[test]
fn classic_attenuation_has_three_terms() {
    let mut studio = Studio::plain(vec3(0.0, 8.0, 0.01), Vec3::ZERO);
    studio.floor(classic(Vec3::ONE, fill!(Classic { attenuation: vec3(1.0, 0.5, 0.25), ambient: Vec3::ZERO })));
    studio.put(Transform::at(Vec3::Y * 4.0), fill!(PointLight { intensity: 7.0 }));
    assert_near(studio.draw().at(Vec3::ZERO), Vec3::splat(7.0 / (1.0 + 2.0 + 4.0) / PI), 0.02);
}

#[test]
fn a_classic_opacity_map_sets_alpha() {
    let mut studio = Studio::plain(Vec3::Z * 5.0, Vec3::ZERO);
    let material = classic(Vec3::ZERO, fill!(Classic { opacity_map: map(2, |_, _| [51; 4]) }));
    studio.cube(Vec3::ZERO, Vec3::ONE, fill!(Material { emissive: Vec3::ONE, alpha: Alpha::Blend, ..material }));
    assert_near(studio.draw().at(Vec3::ZERO), Vec3::splat(0.2), 0.01);
}

#[test]
fn a_classic_ball_refracts_the_sky_in_its_middle_and_mirrors_it_at_its_rim() {
    let panorama = png(128, 64, |x, _| if (16..112).contains(&x) { [255, 0, 0, 255] } else { [0, 0, 255, 255] });
    let mut studio = Studio::new("low", Vec3::Z * 4.0, Vec3::ZERO, vec![("sky.png".into(), panorama)]);
    studio.add(fill!(Sky { image: "sky.png".into() }));
    let mut ball = |x: f32, it: Classic| studio.ball(Vec3::X * x, 1.0, classic(Vec3::ZERO, it));
    ball(0.0, fill!(Classic { reflection: 1.0, fresnel_power: 1.0 }));
    ball(-1.2, fill!(Classic { reflection: 1.0, fresnel_power: 0.0 }));
    ball(1.2, fill!(Classic { refraction: 0.5 }));
    let shot = studio.draw();
    assert_near(shot.at(Vec3::ZERO), Vec3::ZERO, 0.0);
    assert!(shot.at(Vec3::Y * 0.46).x > 0.4);
    assert_near(shot.at(Vec3::X * -1.2), Vec3::Z, 0.02);
    assert_near(shot.at(Vec3::X * 1.2), Vec3::X * 0.5, 0.02);
    shot.golden("classic_cube_map");
}

#[test]
fn a_clear_coat_mirrors_four_percent_over_a_black_base() {
    let mut studio = Studio::low(Vec3::Z * 4.0, Vec3::ZERO);
    studio.add(even_sky(Vec3::splat(10.0)));
    studio.ball(Vec3::ZERO, 2.0, fill!(Material { clearcoat: 1.0, specular: 0.0, ..matte(Vec3::ZERO) }));
    assert_near(studio.draw().at(Vec3::Z), Vec3::splat(0.4), 0.05);
}

#[test]
fn extreme_materials_make_no_nan_and_no_holes_in_bloom() {
    let mut studio = Studio::low(Vec3::Z * 6.0, Vec3::ZERO);
    studio.add(Bloom::default());
    studio.sun(Vec3::Z, 1e9);
    studio.ball(Vec3::ZERO, 1.5, mirror());
    studio.ball(Vec3::X * 2.0, 1.5, fill!(Material { emissive: Vec3::splat(f32::MAX), ..grey() }));
    studio.ball(Vec3::Y * 2.0, 1.5, fill!(Material { emissive: Vec3::splat(1e30), ..glass() }));
    let mut flat = surfaces("sphere", grey());
    let mut part = flat.parts[0].clone();
    std::sync::Arc::make_mut(&mut part.mesh).attributes.iter_mut().for_each(|vertex| vertex.normal = [0; 4]);
    flat.parts = [part].into();
    studio.put(Transform::at(Vec3::X * -2.0), flat);
    for _ in 0..8 {
        studio.put(Transform::at(vec3(2.0, 0.0, 0.76)), fill!(PointLight { intensity: 1e12, range: 1.0 }));
    }
    let shot = studio.draw();
    assert!(shot.radiance.iter().all(|value| !value.is_nan()));
    assert!(shot.shown.pixels().all(|pixel| pixel[0] > 20), "the glow of so much light reaches every pixel");
}

#[test]
fn a_transformed_map_keeps_its_mip_along_the_edges_of_triangles() {
    let stripes = map(64, |x, _| if x < 32 { [255; 4] } else { [0, 0, 0, 255] }).unwrap();
    let moved = fill!(ashlar_engine::asset::Map {
        transform: glam::Affine2::from_scale(glam::Vec2::splat(0.25)),
        ..stripes.clone()
    });
    let moved = fill!(ashlar_engine::asset::Map {
        transform: glam::Affine2::from_translation(glam::Vec2::splat(0.1)) * moved.transform,
        ..moved.clone()
    });
    // With a second map that lies otherwise, the transform is applied for each pixel and not for each vertex.
    for occlusion_map in [None, Some(stripes)] {
        let mut studio = Studio::plain(Vec3::Z * 1.2, Vec3::ZERO);
        studio.cube(
            Vec3::ZERO,
            vec3(3.0, 3.0, 0.1),
            fill!(Material { base_color_map: Some(moved.clone()), occlusion_map, ..glowing(Vec3::ONE) }),
        );
        assert!(studio.draw().radiance.pixels().all(|pixel| pixel[0] > 0.99));
    }
}
