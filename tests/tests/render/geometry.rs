use ashlar_engine::asset::{Bounds, Influences, Lod, Material, MorphDelta, MorphTarget};
use ashlar_engine::fill;
use ashlar_engine::scene::{Camera, DebugLine, DebugLines, Deformation, Projection, Transform};
use glam::{Vec3, vec3};

use crate::studio::*;

#[test]
fn a_mirrored_object_looks_and_casts_as_its_twin() {
    let [plain, mirrored] = [1.0, -1.0].map(|side| {
        let mut studio = Studio::plain(vec3(2.0, 3.0, 4.0), Vec3::ZERO);
        studio.floor(grey());
        studio.cube(Vec3::Y, vec3(side, 1.0, 1.0), matte(Vec3::X));
        studio.put(placed(vec3(-2.0, 1.0, 0.0), vec3(side, 1.0, 1.0)), surfaces("plane", grey()));
        studio.sun(vec3(1.0, 2.0, 0.5), 3.0);
        studio.draw()
    });
    assert!(mirrored.difference(&plain.shown) < 0.05);
}

#[test]
fn surfaces_a_metre_apart_do_not_fight_at_90_km() {
    let mut studio = Studio::plain(Vec3::ZERO, Vec3::NEG_Z);
    studio.edit::<Camera>(studio.camera).far = 100_000.0;
    for (distance, color) in [(90_001.0, Vec3::X), (90_000.0, Vec3::Y), (90_002.0, Vec3::Z)] {
        studio.cube(Vec3::NEG_Z * distance, vec3(200_000.0, 200_000.0, 0.1), glowing(color));
    }
    assert!(studio.draw().radiance.pixels().all(|pixel| pixel.0 == [0.0, 1.0, 0.0]));
}

#[test]
fn copies_share_a_draw_and_what_is_out_of_view_costs_none() {
    let mut studio = Studio::plain(Vec3::Z * 30.0, Vec3::ZERO);
    let cube = surfaces("cube", grey());
    for index in 0..200 {
        studio.put(
            Transform::at(vec3(
                (index % 10) as f32 * 2.0 - 9.0,
                (index / 10 % 10) as f32 * 2.0 - 9.0,
                (index / 100) as f32 * 40.0,
            )),
            cube.clone(),
        );
    }
    let stats = studio.frame();
    assert_eq!((stats.draws, stats.triangles), (1, 100 * 12));
    assert!(studio.frame().uploaded < 100 * 48, "resting objects are uploaded again");
}

#[test]
fn two_thousand_textures_outgrow_every_pool_and_each_shows_its_own() {
    let mut studio = Studio::plain(Vec3::Z * 40.0, Vec3::ZERO);
    let spot = |index: u32| vec3((index % 50) as f32 - 24.5, (index / 50) as f32 - 19.5, 0.0);
    let texel = |index: u32| [(index % 50 * 5) as u8, (index / 50 * 6) as u8, 128, 255];
    for index in 0..2000 {
        studio.cube(
            spot(index),
            vec3(1.0, 1.0, 0.01),
            fill!(Material { base_color_map: map(1, |_, _| texel(index)), ..glowing(Vec3::ONE) }),
        );
        if index % 700 == 0 {
            studio.frame();
        }
    }
    let shot = studio.draw();
    (0..2000).for_each(|index| {
        assert_near(shot.at(spot(index)), Vec3::from_slice(&texel(index).map(f32::from)) / 255.0, 0.002)
    });
}

#[test]
fn what_is_removed_gives_its_memory_back() {
    let mut studio = Studio::plain(Vec3::Z * 5.0, Vec3::ZERO);
    let mut round = || {
        let ball = studio.ball(
            Vec3::ZERO,
            1.0,
            fill!(Material { base_color_map: map(64, |_, _| [255; 4]), ..glowing(Vec3::ONE) }),
        );
        assert_eq!(studio.draw().at(Vec3::ZERO), Vec3::ONE);
        studio.world().despawn(ball);
        assert_eq!(studio.draw().at(Vec3::ZERO), Vec3::ZERO);
        (studio.usage().buffer_bytes, studio.usage().texture_bytes, studio.usage().target_bytes)
    };
    let rounds: Vec<_> = (0..12).map(|_| round()).collect();
    assert_eq!(rounds[11], rounds[3]);
}

#[test]
fn broken_transforms_draw_nothing_and_spoil_nothing() {
    let mut studio = Studio::plain(Vec3::Z * 5.0, Vec3::ZERO);
    for (position, size) in
        [(Vec3::NAN, Vec3::ONE), (Vec3::INFINITY, Vec3::ONE), (Vec3::ZERO, Vec3::ZERO), (Vec3::ZERO, Vec3::MAX)]
    {
        (0..20).for_each(|_| _ = studio.cube(position, size, glowing(Vec3::X)));
    }
    studio.cube(Vec3::ZERO, Vec3::ONE, glowing(Vec3::Y));
    studio.sun(Vec3::ONE, 1.0);
    assert_eq!(studio.draw().at(Vec3::ZERO), Vec3::Y);
}

#[test]
fn debug_lines_show_in_front_of_surfaces_and_not_behind() {
    let mut studio = Studio::plain(Vec3::Z * 5.0, Vec3::ZERO);
    studio.cube(Vec3::ZERO, Vec3::ONE, glowing(Vec3::ZERO));
    let line = |y: f32, z: f32, color| DebugLine { from: vec3(-2.0, y, z), to: vec3(2.0, y, z), color };
    studio.add(DebugLines(vec![line(0.2, 1.0, Vec3::X), line(-0.2, -1.0, Vec3::Y)]));
    let shot = studio.draw();
    let column = |x: u32| (0..SIZE[1]).map(|y| Vec3::from(shot.radiance[(x, y)].0)).sum::<Vec3>();
    assert_eq!([column(120), column(150)], [Vec3::X, Vec3::X + Vec3::Y]);
}

#[test]
fn a_morphed_and_skinned_mesh_shows_and_casts_its_shadow_where_its_pose_puts_it() {
    let mut studio = Studio::plain(vec3(0.0, 4.0, 7.0), Vec3::ZERO);
    studio.floor(grey());
    studio.sun(Vec3::Y, 3.0);
    let mut posed = surfaces("cube", glowing(Vec3::X));
    let mut part = posed.parts[0].clone();
    let mesh = std::sync::Arc::make_mut(&mut part.mesh);
    let deltas = vec![MorphDelta { position: [0.0, 4.0, 0.0], ..MorphDelta::default() }; mesh.positions.len()];
    mesh.morph_targets.push(fill!(MorphTarget { deltas, bounds: mesh.bounds }));
    mesh.influences = vec![Influences { joints: [299, 0, 0, 0], weights: [49151, 16384, 0, 0] }; mesh.positions.len()];
    posed.parts = [part].into();
    // At rest, it is far out of view.
    let entity = studio.put(Transform::at(Vec3::X * -100.0), posed);
    let mut joints = vec![glam::Affine3A::IDENTITY; 300];
    joints[299].translation.x = 136.0;
    let bounds = Bounds { min: vec3(101.0, 1.0, -1.0), max: vec3(103.0, 3.0, 1.0) };
    studio.lastly(move |world| {
        _ = world.insert(entity, fill!(Deformation { joints: joints.clone(), weights: vec![0.5], bounds }))
    });
    let shot = studio.draw();
    assert_near(shot.at(vec3(2.0, 2.0, 0.0)), Vec3::X, 0.0);
    assert_near(shot.at(Vec3::X * 2.0), Vec3::splat(0.025), 0.1);
    assert!(shot.at(Vec3::X).x > 0.4);
}

#[test]
fn a_coarser_level_of_detail_is_used_once_its_error_is_under_two_pixels() {
    for (preset, far) in [("low", 2), ("plain", 12)] {
        let mut studio = Studio::new(preset, Vec3::Z, Vec3::ZERO, Vec::new());
        let mut cube = surfaces("cube", grey());
        let mut part = cube.parts[0].clone();
        let mesh = std::sync::Arc::make_mut(&mut part.mesh);
        (mesh.lod_indices, mesh.lods) = (mesh.indices[..6].to_vec(), vec![Lod { indices: 0..6, error: 0.1 }]);
        cube.parts = [part].into();
        studio.add(cube);
        // A tenth of a metre is two pixels from 7.8 m, and the cube's bounds reach 0.9 m toward the camera.
        let triangles = [8.0, 9.5].map(|distance| {
            studio.edit::<Transform>(studio.camera).position.z = distance;
            studio.frame().triangles
        });
        assert_eq!(triangles, [12, far], "{preset}");
    }
}

#[test]
fn an_absurd_camera_draws_without_fault() {
    let flat = fill!(Camera { projection: Projection::Orthographic, height: 1e20 });
    for camera in [flat, fill!(Camera { fov: 179.0, near: 1e30 })] {
        let mut studio = Studio::low(Vec3::Z * 5.0, Vec3::ZERO);
        *studio.edit(studio.camera) = camera;
        studio.cube(Vec3::ZERO, Vec3::ONE, glowing(Vec3::X));
        studio.sun(Vec3::ONE, 1.0);
        assert!(studio.draw().radiance.pixels().all(|pixel| pixel[0] < 0.5));
    }
}

#[test]
fn a_normal_map_leans_with_its_texture_on_a_mirrored_object() {
    for side in [1.0, -1.0] {
        let mut studio = Studio::plain(Vec3::Z * 3.0, Vec3::ZERO);
        studio.set("debug", "normal");
        // The map leans 0.48 along the tangent and 0.64 along the bitangent, which are +X and +Y on the front face.
        let mut cube = surfaces("cube", fill!(Material { normal_map: map(1, |_, _| [189, 209, 204, 255]), ..grey() }));
        let mut part = cube.parts[0].clone();
        let mesh = std::sync::Arc::make_mut(&mut part.mesh);
        mesh.attributes.iter_mut().for_each(|vertex| vertex.tangent = [i16::MAX, 0, 0, i16::MAX]);
        cube.parts = [part].into();
        studio.put(placed(Vec3::ZERO, vec3(side, 1.0, 1.0)), cube);
        assert_near(studio.draw().color_at(Vec3::ZERO) / 255.0, 0.5 * vec3(0.48 * side, 0.64, 0.6) + 0.5, 0.01);
    }
}

#[test]
fn a_view_that_several_jobs_batch_shows_each_moved_object_in_its_place() {
    let mut studio = Studio::plain(Vec3::Z * 90.0, Vec3::ZERO);
    let colors = [Vec3::X, Vec3::Y, Vec3::Z];
    let kinds = colors.map(|color| surfaces("cube", fill!(Material { double_sided: color.x > 0.0, ..glowing(color) })));
    // Tiles of 10 by 10 cubes, each of one kind.
    let spot = |index: usize| vec3((index % 70) as f32 - 34.5, (index / 70) as f32 - 34.5, 0.0);
    let kind = |index: usize| (index % 70 / 10 + index / 700) % 3;
    let cubes: Vec<_> = (0..4900).map(|at| studio.put(Transform::at(-spot(at)), kinds[kind(at)].clone())).collect();
    studio.frame();
    (0..4900).for_each(|index| studio.edit::<Transform>(cubes[index]).position = spot(index));
    let shot = studio.draw();
    assert_eq!(shot.stats.triangles, 4900 * 12);
    for index in (0..4900).filter(|index| index % 10 == 5 && index / 70 % 10 == 5) {
        assert_eq!(shot.at(spot(index)), colors[kind(index)], "cube {index}");
    }
}

#[test]
fn an_object_that_is_flung_far_away_hides_no_other() {
    let mut studio = Studio::plain(Vec3::X * -10.0, Vec3::X * -50.0);
    studio.cube(Vec3::X * -50.0, Vec3::splat(5.0), glowing(Vec3::Y));
    studio.cube(Vec3::X * 1e10, Vec3::ONE, grey());
    studio.cube(Vec3::X * -30.0, Vec3::INFINITY, grey());
    let shot = studio.draw();
    assert_eq!((shot.at(Vec3::X * -47.5), shot.stats.triangles), (Vec3::Y, 12));
}

#[test]
fn surfaces_are_drawn_for_as_long_as_they_have_a_transform() {
    let mut studio = Studio::plain(Vec3::Z * 5.0, Vec3::ZERO);
    let cube = studio.world().spawn((surfaces("cube", grey()),));
    assert_eq!(studio.frame().triangles, 0);
    studio.world().insert(cube, Transform::IDENTITY);
    assert_eq!(studio.frame().triangles, 12);
    studio.world().remove::<Transform>(cube);
    assert_eq!(studio.frame().triangles, 0);
}
