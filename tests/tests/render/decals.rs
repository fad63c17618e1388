use ashlar_engine::fill;
use ashlar_engine::scene::{Decal, Surfaces, Transform};
use glam::{Quat, Vec3, Vec4, vec3};

use crate::studio::*;

const RED: Vec4 = Vec4::new(1.0, 0.0, 0.0, 1.0);

fn red() -> Decal {
    fill!(Decal { color: RED })
}

/// Shows base colour, so that nothing but the decal changes a pixel.
fn painted_floor(eye: Vec3, files: Vec<(String, Vec<u8>)>) -> Studio {
    let mut studio = Studio::new("plain", eye, Vec3::ZERO, files);
    studio.set("debug", "color");
    studio.floor(matte(Vec3::Z));
    studio
}

#[test]
fn a_decal_stays_in_its_box_also_with_the_camera_inside() {
    for (eye, height) in [(vec3(0.0, 5.0, 2.0), 1.0), (vec3(0.0, 3.0, 0.3), 8.0)] {
        let mut studio = painted_floor(eye, Vec::new());
        let place = Transform { rotation: Quat::from_rotation_y(0.5), ..placed(Vec3::ZERO, vec3(2.0, height, 1.5)) };
        studio.put(place, red());
        studio.put(placed(vec3(-1.8, 1.0, 0.0), Vec3::splat(0.5)), red());
        let shot = studio.draw();
        for (x, z, inside) in
            [(0.0, 0.0, true), (0.45, 0.45, true), (-0.45, 0.45, true), (0.55, 0.0, false), (0.0, -0.56, false)]
        {
            let expected = if inside { Vec3::X } else { Vec3::Z };
            assert_eq!(
                shot.color_at(place.matrix().transform_point3(vec3(x, 0.0, z))),
                255.0 * expected,
                "{x}, {z} from {eye}"
            );
        }
        assert_eq!(shot.color_at(Vec3::X * -1.8), 255.0 * Vec3::Z, "a box that floats above the floor");
    }
}

#[test]
fn a_decal_spares_other_layers_and_steep_surfaces() {
    let mut studio = painted_floor(vec3(0.0, 3.0, 4.0), Vec::new());
    studio.put(placed(Vec3::ZERO, Vec3::splat(4.0)), red());
    let [_, walker] = [-1.0, 1.0].map(|x| studio.cube(vec3(x, 0.5, 0.0), Vec3::ONE, matte(Vec3::Y)));
    studio.edit::<Surfaces>(walker).decal_layers = 2;
    let shot = studio.draw();
    assert_eq!(shot.color_at(vec3(-1.0, 1.0, 0.0)), 255.0 * Vec3::X);
    assert_eq!(shot.color_at(vec3(-1.0, 0.5, 0.5)), 255.0 * Vec3::Y);
    assert_eq!(shot.color_at(vec3(1.0, 1.0, 0.0)), 255.0 * Vec3::Y);
    shot.golden("decal_layers");
}

#[test]
fn a_decal_fades_as_the_surface_leans_away() {
    let mut studio = painted_floor(vec3(0.0, 6.0, 1.0), Vec::new());
    let places = [(-1.8, 0.0_f32), (-0.6, 55.0), (0.6, 65.0), (1.8, 75.0)];
    for (x, degrees) in places {
        studio.put(
            Transform { rotation: Quat::from_rotation_x(degrees.to_radians()), ..Transform::at(Vec3::X * x) },
            red(),
        );
    }
    let shot = studio.draw();
    let reds = places.map(|(x, _)| shot.color_at(Vec3::X * x).x);
    assert!(reds[0] == 255.0 && reds[3] == 0.0 && reds.is_sorted_by(|a, b| *a > b + 10.0), "{reds:?}");
}

#[test]
fn a_decal_writes_only_the_channels_that_it_is_asked_to() {
    // The map leans toward the top of its image, which lies along -Z.
    let mut studio =
        painted_floor(vec3(0.0, 5.0, 2.0), vec![("lean.png".into(), png(4, 4, |_, _| [128, 204, 230, 255]))]);
    studio.add(fill!(Decal {
        color_amount: 0.0,
        material_amount: 1.0,
        roughness: 0.2,
        metallic: 1.0,
        normal_map: "lean.png".into(),
        ..red()
    }));
    let expected =
        [("color", Vec3::Z), ("roughness", Vec3::splat(0.2)), ("metallic", Vec3::ONE), ("normal", vec3(0.5, 0.9, 0.2))];
    for (channel, value) in expected {
        studio.set("debug", channel);
        assert_near(studio.draw().color_at(Vec3::ZERO) / 255.0, value, 0.01);
    }
}

#[test]
fn a_thousand_decals_take_one_draw_for_each_texture() {
    let disc = |color: [u8; 3]| {
        png(32, 32, move |x, y| {
            [color[0], color[1], color[2], if (x as f32 - 15.5).hypot(y as f32 - 15.5) < 15.0 { 255 } else { 0 }]
        })
    };
    let mut studio = painted_floor(
        vec3(0.0, 22.0, 8.0),
        vec![("0.png".into(), disc([255, 0, 0])), ("1.png".into(), disc([0, 255, 0]))],
    );
    let before = studio.frame().draws;
    let spot = |index: i32| vec3((index % 40) as f32 * 0.7 - 14.0, 0.0, (index / 40) as f32 * 0.7 - 10.0);
    for index in 0..1000 {
        studio.put(placed(spot(index), Vec3::splat(0.7)), fill!(Decal { texture: format!("{}.png", index % 2) }));
    }
    let shot = studio.draw();
    assert_eq!(shot.stats.draws - before, 2);
    assert!((0..1000).all(|index| shot.color_at(spot(index))[index as usize % 2] > 200.0));
    shot.golden("many_decals");
}
