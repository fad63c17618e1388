use ashlar_engine::asset::{Alpha, Material};
use ashlar_engine::fill;
use ashlar_engine::scene::{AmbientOcclusion, Fog, ReflectionProbe, ScreenReflections, Sky, Transform};
use glam::{Vec3, vec3};

use crate::studio::*;

const AXES: [Vec3; 6] = [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::NEG_Z, Vec3::Z];
const FACE_COLORS: [[u8; 4]; 6] =
    [[255, 0, 0, 255], [0, 255, 255, 255], [0, 255, 0, 255], [255, 0, 255, 255], [0, 0, 255, 255], [255, 255, 0, 255]];

#[test]
fn a_white_furnace_keeps_its_energy() {
    let mut studio = Studio::low(Vec3::Z * 6.0, Vec3::ZERO);
    studio.add(even_sky(Vec3::splat(0.5)));
    for (column, roughness) in [0.0, 0.3, 0.6, 1.0].into_iter().enumerate() {
        for metallic in [0.0, 1.0] {
            studio.ball(
                vec3(2.0 * column as f32 - 3.0, 2.0 * metallic - 1.0, 0.0),
                1.8,
                fill!(Material { metallic, roughness }),
            );
        }
    }
    let shot = studio.draw();
    assert!(shot.stats.triangles > 0);
    shot.radiance.pixels().for_each(|pixel| assert_near(pixel.0.into(), Vec3::splat(0.5), 0.02));
}

#[test]
fn every_layout_of_a_sky_puts_its_faces_in_the_same_places() {
    // Each face has its colour, and a black top left corner to show which way up it is.
    let face =
        |face: u32, x: u32, y: u32| if x % 16 < 6 && y % 16 < 6 { [0, 0, 0, 255] } else { FACE_COLORS[face as usize] };
    let cross =
        |x: u32, y: u32| face([[0, 2, 0, 0], [1, 4, 0, 5], [0, 3, 0, 0]][y as usize / 16][x as usize / 16], x, y);
    let six = (0..)
        .zip(["posx", "negx", "posy", "negy", "posz", "negz"])
        .map(|(at, name)| (format!("{name}.png"), png(16, 16, |x, y| face(at, x, y))));
    let one = |bytes| vec![("sky.png".to_owned(), bytes)];
    for files in [
        six.collect(),
        one(png(96, 16, |x, y| face(x / 16, x, y))),
        one(png(16, 96, |x, y| face(y / 16, x, y))),
        one(png(64, 48, cross)),
    ] {
        let image = files[0].0.clone();
        let mut studio = Studio::new("low", Vec3::ZERO, Vec3::NEG_Z, files);
        studio.add(fill!(Sky { image }));
        for (axis, color) in AXES.into_iter().zip(FACE_COLORS) {
            // A face is upright to someone who turns to it from facing the front.
            let up = if axis.y == 0.0 { Vec3::Y } else { Vec3::Z * axis.y };
            *studio.edit(studio.camera) = Transform::IDENTITY.looking_at(axis, up);
            let (shot, right) = (studio.draw(), axis.cross(up));
            assert_near(shot.at(axis + 0.5 * (up + right)), Vec3::from_slice(&color.map(f32::from)) / 255.0, 0.02);
            assert_near(shot.at(axis + 0.5 * (up - right)), Vec3::ZERO, 0.0);
        }
    }
}

#[test]
fn a_sky_that_is_bright_above_lights_a_ball_by_the_share_that_each_side_sees() {
    let panorama = png(128, 64, |_, y| if y < 32 { [255; 4] } else { [0, 0, 0, 255] });
    let mut studio = Studio::new("low", Vec3::Z * 4.0, Vec3::ZERO, vec![("sky.png".into(), panorama)]);
    studio.add(fill!(Sky { image: "sky.png".into() }));
    studio.ball(Vec3::ZERO, 2.0, matte(Vec3::ONE));
    let shot = studio.draw();
    for height in [-0.7_f32, 0.0, 0.7] {
        assert!(
            (shot.at(vec3(0.0, height, (1.0 - height * height).sqrt())).x - 0.5 * (1.0 + height)).abs() < 0.04,
            "{height}"
        );
    }
    shot.golden("half_sky");
}

#[test]
fn the_procedural_sky_is_blue_at_noon_and_red_toward_a_setting_sun() {
    let mut studio = Studio::low(Vec3::Y, vec3(0.0, 1.25, -1.0));
    studio.add(Sky::default());
    studio.ball(vec3(-1.2, 1.5, -4.0), 1.6, mirror());
    studio.ball(vec3(1.2, 1.5, -4.0), 1.6, matte(Vec3::splat(0.8)));
    let sun = studio.sun(vec3(0.5, 1.0, 0.5), 3.0);
    let noon = studio.draw();
    let high = noon.at(vec3(0.0, 80.0, -100.0));
    assert!(high.z > 1.5 * high.y && high.y > 1.3 * high.x, "{high}");
    noon.golden("sky_noon");

    *studio.edit(sun) = Transform::IDENTITY.looking_at(vec3(0.0, -0.03, 1.0), Vec3::Y);
    let dusk = studio.draw();
    let low = dusk.at(vec3(7.0, 4.0, -100.0));
    assert!(low.x > 1.5 * low.z, "{low}");
    dusk.golden("sky_dusk");
}

/// A mirror at z = -3 faces the camera at the origin, and a red box stands behind the camera.
fn mirror_and_box(probe: ReflectionProbe) -> (Studio, ashlar_engine::ecs::Entity) {
    let mut studio = Studio::low(Vec3::ZERO, Vec3::NEG_Z);
    studio.add(even_sky(vec3(0.0, 0.0, 0.5)));
    studio.cube(Vec3::Z * -3.05, vec3(4.0, 3.0, 0.1), mirror());
    let red = studio.cube(vec3(2.0, 1.0, 3.05), vec3(1.0, 1.0, 0.1), glowing(Vec3::X));
    studio.add(fill!(ReflectionProbe { size: Vec3::splat(6.0), ..probe }));
    (studio, red)
}

#[test]
fn a_mirror_shows_the_box_behind_the_camera_where_geometry_puts_it() {
    let shot = mirror_and_box(ReflectionProbe::default()).0.draw();
    assert_near(shot.at(vec3(2.0, 1.0, -9.0)), Vec3::X, 0.1);
    for beside in [vec3(-2.0, 1.0, -9.0), vec3(2.0, -1.0, -9.0), vec3(3.0, 1.0, -9.0)] {
        assert_near(shot.at(beside), vec3(0.0, 0.0, 0.5), 0.1);
    }
    shot.golden("probe_mirror");
}

#[test]
fn only_a_continuous_probe_follows_a_moving_box() {
    for continuous in [false, true] {
        let (mut studio, red) = mirror_and_box(fill!(ReflectionProbe { continuous }));
        studio.frame();
        studio.edit::<Transform>(red).position.x = -2.0;
        assert_eq!(studio.draw().at(vec3(-2.0, 1.0, -9.0)).x > 0.5, continuous);
    }
}

#[test]
fn a_polished_floor_reflects_what_is_on_screen_and_the_sky_elsewhere() {
    let mut studio = Studio::low(vec3(0.0, 1.5, 5.0), Vec3::Y * 0.3);
    studio.add(even_sky(vec3(0.0, 0.0, 0.5)));
    studio.add(ScreenReflections::default());
    studio.floor(mirror());
    studio.cube(Vec3::Y, vec3(1.0, 2.0, 1.0), glowing(Vec3::X));
    let shot = studio.draw();
    assert_near(shot.at(vec3(0.0, -1.0, 0.5)), Vec3::X, 0.05);
    assert_near(shot.at(vec3(1.0, -1.0, 0.5)), vec3(0.0, 0.0, 0.5), 0.05);
    shot.golden("screen_reflections");
}

#[test]
fn a_corner_is_darker_than_a_flat_wall_but_only_in_ambient_light() {
    for preset in ["low", "high"] {
        let mut studio = Studio::new(preset, vec3(1.0, 2.0, 3.0), Vec3::ZERO, Vec::new());
        let sky = studio.add(even_sky(Vec3::ONE));
        studio.add(AmbientOcclusion::default());
        studio.floor(grey());
        studio.cube(vec3(0.0, 2.0, -0.5), vec3(20.0, 4.0, 1.0), grey());
        studio.cube(vec3(-1.5, 0.3, 0.8), Vec3::splat(0.6), grey());
        let (corner, open) = (vec3(0.0, 0.0, 0.04), vec3(0.5, 0.0, 1.4));
        let shot = studio.draw();
        assert!(shot.at(corner).x < 0.75 * shot.at(open).x, "{} and {}", shot.at(corner), shot.at(open));
        assert_near(shot.at(open), Vec3::splat(0.51), 0.03);
        shot.golden(&format!("occlusion_{preset}"));

        studio.edit::<Sky>(sky).color = Vec3::ZERO;
        studio.sun(vec3(0.0, 1.0, 1.0), 3.0);
        let shot = studio.draw();
        assert_near(shot.at(corner), shot.at(open), 0.03);
    }
}

#[test]
fn fog_follows_beers_law_on_opaque_and_blended_surfaces() {
    for alpha in [Alpha::Opaque, Alpha::Blend] {
        let mut studio = Studio::low(Vec3::ZERO, Vec3::NEG_Z);
        let fog = studio.add(fill!(Fog { color: Vec3::Z, density: 0.1, falloff: 0.0 }));
        studio.cube(Vec3::Z * -10.5, vec3(14.0, 10.0, 1.0), fill!(Material { alpha, ..glowing(Vec3::X) }));
        let through = |depth: f32| Vec3::Z.lerp(Vec3::X, (-depth).exp());
        assert_near(studio.draw().at(Vec3::Z * -10.0), through(1.0), 0.02);

        studio.edit::<Fog>(fog).falloff = 0.5;
        let shot = studio.draw();
        for height in [-2.0_f32, 4.0] {
            let mean_density = 0.1 * (1.0 - (-0.5 * height).exp()) / (0.5 * height);
            assert_near(shot.at(vec3(0.0, height, -10.0)), through(mean_density * height.hypot(10.0)), 0.03);
        }
        shot.golden("height_fog");
    }
}

#[test]
fn a_clear_pane_adds_no_fog() {
    let mut studio = Studio::low(Vec3::ZERO, Vec3::NEG_Z);
    studio.add(fill!(Fog { color: Vec3::Z, density: 0.1, falloff: 0.0 }));
    studio.cube(Vec3::Z * -10.5, vec3(14.0, 10.0, 1.0), glowing(Vec3::X));
    let pane = fill!(Material { transmission: 1.0, ior: 1.0, roughness: 0.0, ..matte(Vec3::ONE) });
    studio.cube(Vec3::Z * -7.0, vec3(4.0, 4.0, 0.01), pane);
    assert_near(studio.draw().at(Vec3::Z * -10.0), Vec3::Z.lerp(Vec3::X, (-1.0_f32).exp()), 0.03);
}

#[test]
fn the_procedural_sky_goes_dark_with_its_sun() {
    let mut studio = Studio::low(Vec3::ZERO, vec3(0.0, 0.5, -1.0));
    studio.add(Sky::default());
    assert!(studio.draw().at(vec3(0.0, 50.0, -100.0)).z > 0.01);
    studio.sun(Vec3::Y, 0.0);
    assert_eq!(studio.draw().at(vec3(0.0, 50.0, -100.0)), Vec3::ZERO);
}

#[test]
fn a_frame_tells_how_many_probes_it_left_for_later() {
    let mut studio = Studio::low(Vec3::ZERO, Vec3::NEG_Z);
    (0..6).for_each(|_| _ = studio.add(ReflectionProbe::default()));
    assert_eq!([studio.frame().waiting_probes, studio.frame().waiting_probes], [2, 0]);
}
