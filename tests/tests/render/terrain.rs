use std::sync::Arc;

use ashlar_engine::asset::Heightmap;
use ashlar_engine::ecs::Entity;
use ashlar_engine::fill;
use ashlar_engine::scene::{
    Camera, Ground, PointLight, Projection, SpotLight, Terrain, TerrainDraft, TerrainLayer, Transform,
};
use glam::{Vec2, Vec3, vec3};

use crate::studio::*;

/// A terrain of `samples` a side, whose height from 0 to 1 is a function of x and z from -0.5 to 0.5.
fn land(studio: &mut Studio, terrain: Terrain, samples: u32, height: impl Fn(f32, f32) -> f32) -> Entity {
    let at = |index: u32| index as f32 / (samples - 1) as f32 - 0.5;
    let heights =
        (0..samples * samples).map(|index| (65535.0 * height(at(index % samples), at(index / samples))) as u16);
    let entity = studio.add(terrain);
    let heights = Some(Arc::new(Heightmap { width: samples, height: samples, samples: heights.collect() }));
    studio.world().insert(entity, fill!(TerrainDraft { heights, splat: None }));
    entity
}

fn hills(x: f32, z: f32) -> f32 {
    0.5 + 0.25 * (x * 23.0).sin() * (z * 17.0).cos() + 0.06 * (x * 131.0 + z * 97.0).sin()
}

fn layer(color: Vec3) -> TerrainLayer {
    fill!(TerrainLayer { color, roughness: 1.0 })
}

/// Runs a test with tessellation, if the device has it, and with chunks.
fn both_ways(studio: &mut Studio, mut test: impl FnMut(&mut Studio)) {
    for tessellation in ["true", "false"] {
        studio.set("tessellation", tessellation);
        test(studio);
    }
}

#[test]
fn triangles_thin_out_with_distance() {
    let mut studio = Studio::plain(Vec3::Y * 10.0, Vec3::ZERO);
    studio.set("wireframe", "true");
    let terrain = fill!(Terrain { size: vec3(1024.0, 1.0, 1024.0), layers: vec![layer(Vec3::ZERO)] });
    land(&mut studio, terrain, 1025, |_, _| 0.0);
    both_ways(&mut studio, |studio| {
        let lines_a_metre = [10.0, 40.0, 160.0].map(|height| {
            *studio.edit(studio.camera) =
                Transform::at(vec3(0.3, height, 0.2)).looking_at(vec3(0.3, 0.0, 0.2), Vec3::NEG_Z);
            let shot = studio.draw();
            let starts =
                |y| (1..SIZE[0]).filter(|&x| shot.radiance[(x, y)][1] > shot.radiance[(x - 1, y)][1] + 0.5).count();
            (80..100).map(starts).sum::<usize>() as f32 / height
        });
        assert!(lines_a_metre.is_sorted_by(|near, far| *near > 1.8 * far && *far > 0.0), "{lines_a_metre:?}");
    });
}

#[test]
fn no_sky_shows_through_the_seams_between_patches() {
    let mut studio = Studio::low(Vec3::Y, Vec3::ZERO);
    studio.add(even_sky(Vec3::X));
    let terrain = fill!(Terrain { size: vec3(600.0, 40.0, 600.0), layers: vec![layer(Vec3::ZERO)] });
    land(&mut studio, terrain, 500, hills);
    both_ways(&mut studio, |studio| {
        for (x, height, z) in [(0.0, 45.0, 0.0), (31.0, 50.0, -57.0), (-80.0, 70.0, 90.0), (13.0, 110.0, 150.0)] {
            // Steep enough that every ray meets land, and that a crack shows the sky below.
            *studio.edit(studio.camera) =
                Transform::at(vec3(x, height, z)).looking_at(vec3(x + 0.2 * height, 0.0, z - 0.7 * height), Vec3::Y);
            assert!(studio.draw().radiance.pixels().all(|pixel| pixel[0] < 0.5), "from {x}, {height}, {z}");
        }
    });
}

#[test]
fn the_drawn_ground_is_at_the_height_that_queries_give() {
    let mut studio = Studio::plain(Vec3::Y, Vec3::ZERO);
    let terrain = fill!(Terrain { size: vec3(64.0, 4.0, 64.0), detail: 16.0, layers: vec![layer(Vec3::ZERO)] });
    let entity = land(&mut studio, terrain, 129, |x, z| 0.5 + 0.5 * (x * 14.0).sin() * (z * 9.0).cos());
    studio.edit::<Transform>(entity).position = vec3(3.0, -2.0, 1.0);
    *studio.edit(studio.camera) = Transform::at(Vec3::Y * 30.0).looking_at(Vec3::ZERO, Vec3::NEG_Z);
    studio.frame();
    // Of two tiles, one just above the height and one just below, only the first can be seen.
    let spots: Vec<_> =
        (0..35).map(|index| Vec2::new((index % 7) as f32 * 5.3 - 16.0, (index / 7) as f32 * 5.1 - 11.0)).collect();
    let mut tiles = Vec::new();
    for (index, spot) in spots.into_iter().enumerate() {
        let height =
            |at: Vec2, studio: &mut Studio| vec3(at.x, Ground::height_in(studio.world(), at.x, at.y).unwrap(), at.y);
        let [center, right, down] = [Vec2::ZERO, Vec2::X, Vec2::Y].map(|step| height(spot + 0.3 * step, &mut studio));
        let (above, normal) = (index % 2 == 0, (down - center).cross(right - center).normalize());
        let position = center + Vec3::Y * if above { 0.04 } else { -0.04 };
        let rotation = glam::Quat::from_rotation_arc(Vec3::Y, normal);
        studio.put(
            Transform { rotation, ..placed(position, vec3(0.5, 0.001, 0.5)) },
            surfaces("cube", glowing(Vec3::ONE)),
        );
        tiles.push((center, above));
    }
    both_ways(&mut studio, |studio| {
        let shot = studio.draw();
        tiles.iter().for_each(|&(center, above)| assert_eq!(shot.at(center).x > 0.5, above, "{center}"));
    });
}

#[test]
fn layers_follow_slope_height_and_the_splat_map() {
    let splat = png(8, 8, |_, y| if y < 2 { [0, 255, 0, 255] } else { [0, 0, 0, 255] });
    let mut studio = Studio::new("plain", Vec3::Y * 50.0, Vec3::ZERO, vec![("splat.png".into(), splat)]);
    *studio.edit(studio.camera) = Transform::at(Vec3::Y * 50.0).looking_at(Vec3::ZERO, Vec3::NEG_Z);
    *studio.edit(studio.camera) = fill!(Camera { projection: Projection::Orthographic, height: 45.0 });
    let steep = fill!(TerrainLayer { slope: Vec2::new(30.0, 90.0), ..layer(Vec3::Y) });
    let high = fill!(TerrainLayer { height: Vec2::new(0.9, 1.0), ..layer(Vec3::Z) });
    let unused = fill!(TerrainLayer { height: Vec2::ZERO, ..layer(Vec3::ONE) });
    let terrain = fill!(Terrain {
        size: vec3(40.0, 10.0, 40.0),
        splat_map: "splat.png".into(),
        layers: vec![layer(Vec3::X), steep, high, unused]
    });
    // A plain, a slope of 45 degrees from x = -5 to 5, and a plateau. A metre is four pixels.
    land(&mut studio, terrain, 65, |x, _| (4.0 * x + 0.5).clamp(0.0, 1.0));
    studio.set("debug", "color");
    let shot = studio.draw();
    assert_eq!(
        [(70, 90), (120, 90), (170, 90), (70, 20)].map(|pixel| shot.color(pixel) / 255.0),
        [Vec3::X, Vec3::Y, Vec3::Z, Vec3::Y]
    );
    studio.set("debug", "normal");
    assert_near(studio.draw().color((120, 90)) / 255.0, 0.5 * vec3(-1.0, 1.0, 0.0).normalize() + 0.5, 0.01);
}

#[test]
fn a_ridge_takes_light_and_casts_shadows_from_all_three_lights() {
    let mut studio = Studio::plain(vec3(0.0, 16.0, 14.0), Vec3::ZERO);
    let terrain = fill!(Terrain { size: vec3(32.0, 4.0, 32.0), detail: 4.0, layers: vec![layer(Vec3::splat(0.5))] });
    land(&mut studio, terrain, 65, |x, _| (1.0 - 16.0 * x.abs()).max(0.0));
    let place = Transform::at(vec3(-8.0, 4.0, 0.0)).looking_at(Vec3::X * -2.0, Vec3::Y);
    let sun = studio.sun(vec3(-2.0, 1.0, 0.0), 2.0);
    studio.edit::<ashlar_engine::scene::DirectionalLight>(sun).color = Vec3::X;
    studio.put(place, fill!(PointLight { color: Vec3::Y, intensity: 100.0, shadows: true }));
    studio.put(place, fill!(SpotLight { color: Vec3::Z, intensity: 100.0, outer_angle: 60.0 }));
    both_ways(&mut studio, |studio| {
        let shot = studio.draw();
        assert!(shot.at(Vec3::X * -4.0).min_element() > 0.12, "{}", shot.at(Vec3::X * -4.0));
        assert_near(shot.at(Vec3::X * 5.0), Vec3::splat(0.025), 0.1);
        shot.golden("terrain_shadows");
    });
}

#[test]
fn fog_goes_by_the_displaced_ground() {
    let mut studio = Studio::plain(vec3(0.0, 30.0, 0.01), Vec3::ZERO);
    studio.set("fog", "true");
    studio.add(fill!(ashlar_engine::scene::Fog { color: Vec3::ONE, density: 0.05, falloff: 0.0 }));
    land(&mut studio, fill!(Terrain { size: vec3(64.0, 20.0, 64.0), layers: vec![layer(Vec3::ZERO)] }), 33, |_, _| 1.0);
    both_ways(&mut studio, |studio| {
        assert_near(studio.draw().at(Vec3::ZERO), Vec3::splat(1.0 - (-0.5_f32).exp()), 0.01)
    });
}
