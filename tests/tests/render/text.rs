use ashlar_engine::fill;
use ashlar_engine::scene::{
    Align, Anchor, Bar, Canvas, Decal, Flow, Fog, Material, Model, Panel, Sprite, Stretch, Text, Transform, Widget,
};
use glam::{Vec3, Vec4, vec3};

use crate::studio::{SIZE, Shot, Studio, assert_near, glowing, grey, placed, png};

/// The HUD's units in a pixel of the studio's picture.
const UNIT: f32 = 1280.0 / SIZE[0] as f32;
const RED: Vec3 = vec3(255.0, 0.0, 0.0);
const GREEN: Vec3 = vec3(0.0, 255.0, 0.0);

/// A font whose one letter, `a`, is a square half an em wide in the middle of an em.
fn blocks() -> Vec<(String, Vec<u8>)> {
    let json = r#"{"atlas":{"type":"msdf","distanceRange":8,"size":32,"width":32,"height":32,"yOrigin":"top"},
        "metrics":{"emSize":1,"lineHeight":1,"ascender":-1,"descender":0},
        "glyphs":[{"unicode":97,"advance":1,"planeBounds":{"left":0,"top":-1,"right":1,"bottom":0},
        "atlasBounds":{"left":0,"top":0,"right":32,"bottom":32}}]}"#;
    let field = png(32, 32, |x, y| {
        let [across, down] = [x, y].map(|at| (255.0 * (0.5 + (8.0 - (at as f32 - 15.5).abs()) / 8.0)).round() as u8);
        [across, down, across.min(down), 255]
    });
    vec![("blocks.json".into(), json.into()), ("blocks.png".into(), field)]
}

fn studio(more: Vec<(String, Vec<u8>)>) -> Studio {
    Studio::new("plain", vec3(0.0, 0.0, 5.0), Vec3::ZERO, [blocks(), more].concat())
}

fn squares(text: &str, size: f32) -> Text {
    fill!(Text { font: "blocks.json".into(), size: Some(size), ..Text::new(text) })
}

/// Each stretch of a row of pixels for which `test` holds, as its start and its end.
fn stretches(shot: &Shot, row: u32, test: impl Fn(Vec3) -> bool) -> Vec<[u32; 2]> {
    let holds = |x: u32| x < SIZE[0] && test(shot.color((x, row)));
    let edges: Vec<_> = (0..=SIZE[0]).filter(|&x| holds(x) != (x > 0 && holds(x - 1))).collect();
    edges.as_chunks().0.to_vec()
}

fn lit(shot: &Shot, row: u32) -> Vec<[u32; 2]> {
    stretches(shot, row, |color| color.x > 127.0)
}

#[test]
fn an_edge_is_within_two_pixels_at_twenty_times_the_atlas() {
    let mut fonts = vec![("builtin:sans", 48.0, Vec::new())];
    if let Some(folder) = ashlar_tests::corpus("fonts/OrbitronMSDF") {
        let file = |name: &str| (name.to_owned(), std::fs::read(folder.join(name)).unwrap());
        fonts.push(("orbitron.metrics.json", 32.75, vec![file("orbitron.metrics.json"), file("orbitron.png")]));
    }
    for (font, texels, files) in fonts {
        let mut studio = studio(files);
        let label = studio.add(Widget::default());
        for letter in ["I", "("] {
            studio.world().insert(
                label,
                fill!(Text { font: font.into(), size: Some(20.0 * texels * UNIT), ..Text::new(letter) }),
            );
            let shot = studio.draw();
            for row in (0..SIZE[1]).step_by(7) {
                let [stroke] = lit(&shot, row)[..] else { panic!("{letter} of {font} is not one stroke in row {row}") };
                let soft = stretches(&shot, row, |color| (1.0..255.0).contains(&color.x));
                assert!(stroke[1] - stroke[0] > 40 && soft.len() <= 2, "{stroke:?} {soft:?}");
                assert!(soft.iter().all(|[from, to]| to - from <= 2), "{letter} of {font}: {soft:?}");
            }
        }
    }
}

#[test]
fn lines_wrap_and_align_in_their_widget() {
    let mut studio = studio(Vec::new());
    let label = studio.add(fill!(Widget { width: Some(100.0 * UNIT) }));
    for (align, first, second) in [(Align::Left, 80, 80), (Align::Center, 90, 110), (Align::Right, 100, 140)] {
        studio.world().insert(label, fill!(Text { align: Some(align), ..squares("aa a", 40.0 * UNIT) }));
        let shot = studio.draw();
        assert_eq!(lit(&shot, 70), [[first, first + 20], [first + 40, first + 60]]);
        assert_eq!(lit(&shot, 110), [[second, second + 20]]);
    }
}

#[test]
fn outline_and_shadow_lie_under_the_letters_and_a_missing_glyph_is_a_box() {
    let mut studio = studio(Vec::new());
    let label = studio.add(Widget::default());
    let styled = fill!(Text {
        outline: 0.05,
        outline_color: Vec3::X,
        shadow: 1.0,
        shadow_color: Vec3::Y,
        ..squares("a", 80.0 * UNIT)
    });
    studio.world().insert(label, fill!(Text { shadow_offset: glam::vec2(0.25, 0.0), ..styled }));
    let shot = studio.draw();
    assert_eq!(stretches(&shot, 90, |color| color.z > 127.0), [[100, 140]]);
    assert_eq!(lit(&shot, 90), [[96, 144]]);
    assert_eq!((shot.color((97, 90)), shot.color((152, 90)), shot.color((170, 90))), (RED, GREEN, Vec3::ZERO));

    studio.world().insert(label, squares("?", 100.0 * UNIT));
    assert_eq!(lit(&studio.draw(), 105), [[98, 104], [136, 142]]);
}

#[test]
fn widgets_take_their_anchors_and_rows_share_their_room() {
    let mut studio = studio(Vec::new());
    let panel = |color| fill!(Panel { color: Some(color), opacity: 1.0, radius: Some(0.0) });
    let sized = |width: f32| fill!(Widget { width: Some(width * UNIT), height: Some(12.0 * UNIT) });
    let corner = fill!(Widget { anchor: Some(Anchor::BottomRight), margin: Some(6.0 * UNIT), ..sized(30.0) });
    studio.world().spawn((corner, panel(Vec3::X)));
    studio.world().spawn((sized(124.0), fill!(Bar { value: 25.0, max: 100.0, color: Some(Vec3::X) })));
    let row = fill!(Widget { anchor: Some(Anchor::Top), stretch: Stretch::Width, flow: Flow::Row, gap: 10.0 * UNIT });
    let row = studio.add(fill!(Widget { margin: Some(0.0), ..row }));
    let hidden = fill!(Widget { visible: false, ..sized(50.0) });
    let children =
        [sized(20.0), hidden, fill!(Widget { stretch: Stretch::Width, ..sized(0.0) }), sized(40.0)].map(|widget| {
            let child = studio.world().spawn((widget, panel(Vec3::X)));
            studio.world().set_parent(child, Some(row)).unwrap();
            child
        });
    let shot = studio.draw();
    assert_eq!((lit(&shot, 162), lit(&shot, 173), lit(&shot, 174)), (vec![[204, 234]], vec![[204, 234]], vec![]));
    assert_eq!(lit(&shot, 5), [[0, 20], [30, 190], [200, 240]]);
    assert!(matches!(lit(&shot, 90)[..], [[59, 89..=90]]), "{:?}", lit(&shot, 90));
    assert_eq!(shot.color((210, 168)), RED, "the HUD is not tone mapped");

    studio.world().despawn(children[0]);
    studio.set("scale", "0.25");
    assert_eq!(lit(&studio.draw(), 5), [[0, 190], [200, 240]]);
}

#[test]
fn the_borders_of_a_sliced_sprite_do_not_stretch() {
    let inside = |at: u32| (32..64).contains(&at);
    let frame = png(96, 96, |x, y| if inside(x) && inside(y) { [0, 255, 0, 255] } else { [255, 0, 0, 255] });
    let mut studio = studio(vec![("frame.png".into(), frame)]);
    let sprite = fill!(Sprite { image: "frame.png".into(), slice: Vec4::splat(32.0) });
    studio.world().spawn((fill!(Widget { width: Some(200.0 * UNIT), height: Some(60.0 * UNIT) }), sprite));
    let shot = studio.draw();
    assert_eq!(lit(&shot, 90), [[20, 26], [214, 220]]);
    assert_eq!((lit(&shot, 62), shot.color((120, 90))), (vec![[20, 220]], GREEN));
}

#[test]
fn text_in_the_world_is_hidden_fogged_and_can_face_the_camera() {
    let mut studio = studio(Vec::new());
    let sign = studio.add(fill!(Text { color: vec3(2.0, 1.0, 0.5), ..squares("aa", 2.0) }));
    studio.cube(vec3(1.0, 0.0, 1.0), vec3(1.5, 1.5, 0.1), glowing(Vec3::Z));
    studio.cube(vec3(0.0, 0.0, -2.0), vec3(20.0, 20.0, 0.1), glowing(Vec3::Y));
    let shot = studio.draw();
    assert_near(shot.at(vec3(-1.4, 0.4, 0.0)), vec3(2.0, 1.0, 0.5), 0.02);
    assert_near(shot.at(vec3(-1.6, 0.4, 0.0)), Vec3::Y, 0.02);
    assert_near(shot.at(vec3(1.0, 0.0, 0.0)), Vec3::Z, 0.02);

    studio.edit::<Transform>(sign).rotation = glam::Quat::from_rotation_y(1.5);
    assert_near(studio.draw().at(vec3(-1.0, 0.0, 0.0)), Vec3::Y, 0.02);
    studio.edit::<Text>(sign).billboard = true;
    assert_near(studio.draw().at(vec3(-1.0, 0.0, 0.0)), vec3(2.0, 1.0, 0.5), 0.02);

    studio.set("preset", "low");
    studio.add(fill!(Fog { color: Vec3::ZERO, density: 0.2, falloff: 0.0 }));
    let through = (-0.2 * 26.0_f32.sqrt()).exp();
    assert_near(studio.draw().at(vec3(-1.0, 0.0, 0.0)), through * vec3(2.0, 1.0, 0.5), 0.05);
}

#[test]
fn text_that_faces_the_camera_stands_upright() {
    let mut studio = studio(Vec::new());
    studio.add(fill!(Text { billboard: true, ..squares("aa\na", 2.0) }));
    studio.cube(vec3(0.0, 0.0, -2.0), vec3(20.0, 20.0, 0.1), glowing(Vec3::Y));
    let shot = studio.draw();
    assert_near(shot.at(vec3(-1.0, 1.0, 0.0)), Vec3::ONE, 0.02);
    assert_near(shot.at(vec3(-1.0, -1.0, 0.0)), Vec3::Y, 0.02);
}

#[test]
fn a_canvas_shows_on_a_sprite_a_material_and_a_decal_and_rests() {
    let file = "format = 1\nunlit = true\ncolor_map = \"canvas:board\"";
    let mut studio = studio(vec![("board.material.toml".into(), file.into())]);
    let (path, cube) = (String::from("canvas:board"), fill!(Model { path: "builtin:cube".into() }));
    let corner = fill!(Widget { anchor: Some(Anchor::TopLeft), margin: Some(0.0), width: Some(40.0 * UNIT) });
    studio.world().spawn((corner, fill!(Sprite { image: path.clone() })));
    let material = fill!(Material { path: "board.material.toml".into() });
    studio.world().spawn((placed(vec3(-1.5, -1.0, 0.0), vec3(2.0, 2.0, 0.01)), cube, material));
    studio.cube(vec3(1.5, -1.0, 0.0), vec3(2.0, 2.0, 0.01), grey());
    let facing = glam::Quat::from_rotation_x(90.0_f32.to_radians());
    let place = Transform { rotation: facing, ..placed(vec3(1.5, -1.0, 0.0), Vec3::splat(2.0)) };
    studio.put(place, fill!(Decal { texture: path }));
    // Its users may come before a canvas does.
    studio.frame();

    let canvas = fill!(Canvas { name: "board".into(), width: 64, height: 64, background: Some(Vec3::Y) });
    let board = studio.world().spawn((canvas, fill!(Text { color: Vec3::X, ..squares("a", 64.0) })));
    let shows = |shot: &Shot, middle: Vec3, rim: Vec3| {
        assert_eq!((shot.color((20, 20)), shot.color((4, 20))), (255.0 * middle, 255.0 * rim));
        for x in [-1.5, 1.5] {
            let hue = |offset: f32| shot.at(vec3(x + offset, -1.0, 0.0)).normalize();
            assert!(hue(0.4).dot(middle) > 0.98 && hue(0.6).dot(rim) > 0.98, "{} {} at {x}", hue(0.4), hue(0.6));
        }
    };
    let drawn = studio.draw();
    shows(&drawn, Vec3::X, Vec3::Y);

    let resting = studio.frame().passes;
    assert!(resting < drawn.stats.passes);
    studio.edit::<Text>(board).text = "a".into();
    assert_eq!(studio.frame().passes, resting, "the same text is not drawn again");
    studio.edit::<Text>(board).color = Vec3::Z;
    shows(&studio.draw(), Vec3::Z, Vec3::Y);

    (studio.edit::<Canvas>(board).width, studio.edit::<Canvas>(board).height) = (128, 128);
    studio.edit::<Text>(board).size = Some(128.0);
    shows(&studio.draw(), Vec3::Z, Vec3::Y);

    // Over a white panel, any dark fringe of a clear canvas would show.
    studio.edit::<Canvas>(board).background = None;
    studio.edit::<Text>(board).color = Vec3::ONE;
    let white = fill!(Panel { color: Some(Vec3::ONE), opacity: 1.0, radius: Some(0.0) });
    studio.world().spawn((fill!(Widget { stretch: Stretch::Both, order: -1 }), white));
    let shot = studio.draw();
    assert_eq!(stretches(&shot, 20, |color| color.x < 250.0), [[0; 2]; 0]);
}

#[test]
fn what_shows_a_canvas_is_clear_once_that_has_gone() {
    let mut studio = studio(Vec::new());
    let corner = fill!(Widget { anchor: Some(Anchor::TopLeft), margin: Some(0.0), width: Some(40.0 * UNIT) });
    studio.world().spawn((corner, fill!(Sprite { image: "canvas:board".into() })));
    let clear = studio.draw().color((4, 20));
    let canvas = fill!(Canvas { name: "board".into(), width: 64, height: 64, background: Some(Vec3::Y) });
    let board = studio.world().spawn((canvas, squares("a", 64.0)));
    assert_eq!(studio.draw().color((4, 20)), 255.0 * Vec3::Y);
    studio.world().despawn(board);
    assert_eq!(studio.draw().color((4, 20)), clear);
}
