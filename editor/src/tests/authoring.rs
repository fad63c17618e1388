//! The viewport, the hierarchy and the inspector.

use ashlar_engine::asset::Heightmap;
use ashlar_engine::scene::{Bloom, Ground, Surfaces};

use super::*;

impl Desk {
    pub(super) fn choose(&mut self, ids: &[&str]) {
        self.workspace().selection = ids.iter().map(|id| (*id).into()).collect();
        self.harness.run();
    }

    /// As text; empty where there is nothing.
    pub(super) fn value(&mut self, id: &str, keys: &[&str]) -> String {
        let record = self.workspace().inspect(id);
        let data = record.map(|record| Value::Table(record.data().clone())).unwrap_or_default();
        keys.iter().try_fold(&data, |value, key| value.as_table()?.get(key)).map(Value::to_string).unwrap_or_default()
    }

    pub(super) fn set(&mut self, id: &str, keys: &[&str], value: &str) {
        self.workspace().document.set("Set", &id.into(), keys, Value::parse(value));
        self.settle();
    }

    pub(super) fn selected(&mut self) -> String {
        self.workspace().selection[0].to_string()
    }
}

#[test]
fn a_box_selects_what_is_in_it_unless_that_is_locked_or_hidden() {
    let mut desk = Desk::new();
    let [a, b] = [Vec3::new(-1.5, -1.0, 0.0), Vec3::new(3.0, 3.0, 0.0)].map(|corner| desk.on_screen(corner));
    let boxed = |desk: &mut Desk| {
        desk.choose(&[]);
        desk.drag(&[a, a.lerp(b, 0.5), b]);
        desk.workspace().selection.clone()
    };
    assert_eq!(boxed(&mut desk), ["box".into(), "lamp".into()]);
    desk.choose(&["lamp"]);
    desk.press(Modifiers::NONE, Key::L);
    assert_eq!(boxed(&mut desk), ["box".into()]);

    let has_surfaces = |desk: &mut Desk| desk.workspace().stage.world().query::<&Surfaces>().count() == 1;
    desk.press(Modifiers::NONE, Key::H);
    assert!(!has_surfaces(&mut desk) && boxed(&mut desk).is_empty());
    desk.harness.get_by_label("Hide (H)").click();
    desk.settle();
    assert!(has_surfaces(&mut desk));
    assert_eq!(desk.saved(), LEVEL);
}

#[test]
fn a_view_from_the_top_has_no_perspective_and_can_be_clicked_in() {
    let mut desk = Desk::new();
    desk.click("Look from +Y");
    let (foot, head) = (desk.on_screen(Vec3::X * 0.4), desk.on_screen(Vec3::new(0.4, 3.0, 0.0)));
    assert!(foot.distance(head) < 0.01 && foot.x > desk.on_screen(Vec3::ZERO).x);
    desk.drag(&[foot]);
    assert_eq!(desk.selected(), "box");
}

#[test]
fn things_are_added_standing_and_drop_onto_what_is_under_them() {
    let mut desk = Desk::new();
    let root = desk.workspace().root.clone();
    fs::write(root.join("gem.obj"), "v -1 -2 0\nv 1 -2 1\nv 0 2 0\nf 1 2 3\n").unwrap();
    desk.act(Action::AddModel { path: "gem.obj".into(), at: Some(Vec3::X * 9.0) });
    let gem = desk.selected();
    assert_eq!(desk.value(&gem, &["Transform", "position"]), "[9, 2, 0]");

    desk.act(Action::AddModel { path: "builtin:sphere".into(), at: Some(Vec3::Y * 7.0) });
    let ball = desk.selected();
    desk.press(Modifiers::NONE, Key::End);
    assert_eq!(desk.value(&ball, &["Transform", "position"]), "[0, 1.5, 0]");
    assert_eq!(desk.value(&ball, &["Collider", "shape"]), "\"sphere\"");
}

#[test]
fn several_entities_are_edited_at_once_and_keep_their_other_axes() {
    let mut desk = Desk::new();
    desk.choose(&["box", "lamp"]);
    assert!(desk.harness.query_by_label("intensity").is_none());
    desk.enter("position z", "4");
    assert_eq!(desk.saved(), LEVEL.replace("0.5, 0]", "0.5, 4]").replace("2, 0]", "2, 4]"));
    desk.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(desk.saved(), LEVEL);

    desk.click("Add component");
    desk.harness.event(Event::Text("point l".into()));
    desk.press(Modifiers::NONE, Key::Enter);
    assert_eq!([desk.value("box", &["PointLight"]), desk.value("lamp", &["PointLight"])], ["{}", "{ intensity = 5 }"]);
}

#[test]
fn with_nothing_selected_the_inspector_edits_the_effects() {
    let mut desk = Desk::new();
    desk.click("Lamp");
    desk.press(Modifiers::NONE, Key::Escape);
    desk.click("Add an effect or a setting");
    desk.click("Bloom");
    desk.enter("strength", "0.5");
    assert_eq!(desk.workspace().stage.world().query::<&Bloom>().next().unwrap().strength, 0.5);
}

#[test]
fn escape_closes_a_menu_before_it_ends_the_selection() {
    let mut desk = Desk::new();
    desk.click("Box");
    desk.click("Add");
    desk.press(Modifiers::NONE, Key::Escape);
    assert!(!desk.shows("Empty entity") && desk.selected() == "box");
}

#[test]
fn a_colour_can_be_typed() {
    let mut desk = Desk::new();
    desk.click("Lamp");
    desk.click("color");
    desk.enter("Hex", "#ff8000");
    let stage = &desk.workspace().stage;
    let color = stage.world().get::<PointLight>(stage.entity("lamp").unwrap()).unwrap().color;
    assert!(color.abs_diff_eq(Vec3::new(1.0, 0.2159, 0.0), 1e-3), "{color}");
}

#[test]
fn references_hold_through_reparenting_and_follow_into_copies() {
    let mut desk = Desk::new();
    desk.set("lamp", &["Joint", "target"], "'box'");
    desk.workspace().document.reparent(&["lamp".into()], Some(&"box".into())).unwrap();
    assert_eq!(desk.value("lamp", &["Joint", "target"]), "\"box\"");

    desk.choose(&["box"]);
    desk.harness.event(Event::Copy);
    desk.harness.run();
    let text = desk.workspace().copied.clone();
    desk.harness.event(Event::Paste(text));
    desk.harness.run();
    let copy = desk.selected();
    let lamp = desk.workspace().document.outline().children(Some(&copy)).next().unwrap().clone();
    assert!(copy != "box" && desk.value(&copy, &["Future"]) == "{ x = 1 }");
    assert_eq!(desk.value(&lamp, &["Joint", "target"]), format!("\"{copy}\""));
}

#[test]
fn the_fields_of_a_broken_script_and_unknown_data_are_written_back() {
    let mut desk = Desk::new();
    fs::write(desk.workspace().root.join("scripts/drop.lua"), "local = end").unwrap();
    desk.click("Box");
    desk.enter("position x", "3");
    assert_eq!(desk.saved(), LEVEL.replace("[0, 0.5", "[3, 0.5"));
}

#[test]
fn one_stroke_is_one_step_and_ends_in_the_image_file() {
    let mut desk = Desk::new();
    desk.act(Action::AddEntity(Some("Terrain")));
    let file = desk.workspace().root.join("textures/terrain_height_1.png");
    let (flat, height) = (fs::read(&file).unwrap(), |desk: &mut Desk, x| {
        Ground::height_in(desk.workspace().stage.world(), x, 0.0).unwrap()
    });
    assert!(height(&mut desk, 0.0).abs() < 0.02);

    desk.press(Modifiers::NONE, Key::B);
    let path = [0.0, 1.0, 2.0].map(|x| desk.on_screen(Vec3::X * x));
    desk.drag(&path);
    assert!(height(&mut desk, 1.0) > 0.1 && height(&mut desk, 20.0).abs() < 0.02);
    let saved = Heightmap::decode("height.png", &fs::read(&file).unwrap()).unwrap();
    assert!(saved.samples[128 * 257 + 130] > 1 << 14 && saved.samples[0] == 1 << 14);
    desk.press(Modifiers::COMMAND, Key::Z);
    assert!(fs::read(&file).unwrap() == flat && height(&mut desk, 1.0).abs() < 0.02);

    desk.click("Layer 3");
    desk.drag(&path);
    let splat = image::open(file.with_file_name("terrain_splat_1.png")).unwrap().into_rgba8();
    assert!(matches!(splat.get_pixel(130, 128).0, [0, 0, 64..=255, 0]) && splat.get_pixel(0, 0).0 == [0; 4]);
    assert!(desk.saved().contains("splat_map = \"textures/terrain_splat_1.png\""));
}

#[test]
fn a_bake_shows_the_floor_as_it_now_is() {
    let mut desk = Desk::new();
    for side in [10.0, 20.0] {
        desk.set("box", &["Collider", "size"], &format!("[{side}, 1, {side}]"));
        desk.act(Action::BakeNavigation);
        let reach = desk.workspace().stage.navigation.iter().map(|line| line.from.x).fold(0.0, f32::max);
        assert!((side / 2.0 - 1.0..side / 2.0).contains(&reach), "{reach}");
    }
}
