//! The editor as its user drives it, without a window.

mod authoring;
#[cfg(target_os = "linux")]
mod faults;
mod files;
mod playing;
mod prefabs;
mod safety;
mod strangers;
mod undoing;
mod version_1;
mod work;

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use ashlar_engine::describe::{Describe, Value};
use ashlar_engine::jobs::Pool;
use ashlar_engine::scene::{PointLight, Registry, Transform};
use ashlar_game::Extension;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use glam::Vec3;

use crate::action::Action;
use crate::commands;
use crate::editor::Editor;
use crate::workspace::Workspace;

const LEVEL: &str = r#"format = 1

[[entity]]
id = "box"
name = "Box"
Transform = { position = [0, 0.5, 0] }
Model = { path = "builtin:cube" }
Script = { path = "scripts/drop.lua", fields = { retired = 7 } }
Future = { x = 1 }

[[entity]]
id = "lamp"
name = "Lamp"
Transform = { position = [2, 2, 0] }
PointLight = { intensity = 5 }
"#;

const SCRIPT: &str = "local Drop = { speed = 1 }
function Drop:update(dt) self.entity.position = self.entity.position - vec3(0, self.speed * dt, 0) end
return Drop";

struct Desk {
    harness: Harness<'static, Option<Editor>>,
    level: PathBuf,
    _folder: tempfile::TempDir,
}

impl Desk {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (root, level) = (folder.path().to_owned(), folder.path().join("levels/main.level.toml"));
        commands::new_project(&root, commands::DEFAULT_TEMPLATE, &Registry::standard()).unwrap();
        fs::write(&level, LEVEL).unwrap();
        ashlar_engine::asset::write_atomic(root.join("scripts/drop.lua"), SCRIPT).unwrap();
        let frame = move |ui: &mut egui::Ui, editor: &mut Option<Editor>| {
            let editor = editor.get_or_insert_with(|| {
                let pool = Arc::new(Pool::new(1).unwrap());
                let mut editor =
                    Editor::new(ui.ctx().clone(), Extension::NONE, pool, Default::default(), Default::default());
                editor.open(&root).unwrap();
                editor.workspace.as_ref().unwrap().assets.model_now("builtin:cube").unwrap();
                editor
            });
            editor.show(ui);
            if let Some(workspace) = &mut editor.workspace {
                workspace.follow_edits();
                workspace.stage.app.simulate(0).unwrap();
            }
        };
        // The dock's splitters have no names for a screen reader.
        let harness = Harness::builder()
            .with_accessibility_check(false)
            .with_size([1280.0, 720.0])
            .with_max_steps(100)
            .build_ui_state(frame, None);
        Self { harness, level, _folder: folder }
    }

    fn editor(&mut self) -> &mut Editor {
        self.harness.state_mut().as_mut().unwrap()
    }

    fn workspace(&mut self) -> &mut Workspace {
        self.editor().workspace.as_mut().unwrap()
    }

    fn click(&mut self, label: &str) {
        self.harness.get_by_label(label).click();
        self.harness.run();
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.harness.run();
    }

    fn enter(&mut self, field: &str, text: &str) {
        self.click(field);
        self.press(Modifiers::COMMAND, Key::A);
        self.harness.event(Event::Text(text.to_owned()));
        self.press(Modifiers::NONE, Key::Enter);
    }

    fn drag(&mut self, path: &[Pos2]) {
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        self.harness.hover_at(path[0]);
        self.harness.event(button(path[0], true));
        path.iter().for_each(|point| self.harness.hover_at(*point));
        self.harness.event(button(path[path.len() - 1], false));
        self.harness.run();
    }

    fn on_screen(&mut self, point: Vec3) -> Pos2 {
        let viewport = &self.editor().panels.viewport;
        viewport.camera.project(viewport.rect.unwrap(), point).unwrap()
    }

    fn saved(&mut self) -> String {
        self.press(Modifiers::COMMAND, Key::S);
        fs::read_to_string(&self.level).unwrap()
    }
}

#[test]
fn the_inspector_edits_components_and_script_fields() {
    let mut desk = Desk::new();
    desk.click("Lamp");
    desk.enter("intensity", "12.5");
    let stage = &desk.workspace().stage;
    assert_eq!(stage.world().get::<PointLight>(stage.entity("lamp").unwrap()).unwrap().intensity, 12.5);
    desk.click("Box");
    desk.enter("speed", "3");
    assert_eq!(desk.saved(), LEVEL.replace("= 5", "= 12.5").replace("retired = 7", "retired = 7, speed = 3"));
    (0..2).for_each(|_| desk.press(Modifiers::COMMAND, Key::Z));
    assert_eq!(desk.saved(), LEVEL);
}

#[test]
fn a_click_selects_and_the_gizmo_moves_along_one_axis() {
    let mut desk = Desk::new();
    let lamp = desk.on_screen(Vec3::new(2.0, 2.0, 0.0));
    desk.drag(&[lamp]);
    assert_eq!(desk.workspace().selection, ["lamp".into()]);
    let centre = desk.on_screen(Vec3::Y * 0.5);
    desk.drag(&[centre]);
    assert_eq!(desk.workspace().selection, ["box".into()]);

    desk.drag(&[50.0, 70.0, 90.0].map(|up| centre - vec2(0.0, up)));
    let moved = desk.workspace().document.transform("box").position;
    assert!(moved.x == 0.0 && moved.z == 0.0 && moved.y > 1.0, "{moved}");
    desk.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(desk.saved(), LEVEL);
}

#[test]
fn the_gizmo_scales_one_axis_and_turns_about_the_line_of_sight() {
    let mut desk = Desk::new();
    desk.click("Box");
    let centre = desk.on_screen(Vec3::Y * 0.5);
    desk.press(Modifiers::NONE, Key::R);
    desk.drag(&[50.0, 75.0, 100.0].map(|up| centre - vec2(0.0, up)));
    let scale = desk.workspace().document.transform("box").scale;
    assert!(scale.abs_diff_eq(Vec3::new(1.0, 2.0, 1.0), 0.01), "{scale}");

    desk.press(Modifiers::NONE, Key::E);
    desk.drag(&[-45f32, -75.0, -105.0, -135.0].map(|degrees| centre + egui::Vec2::angled(degrees.to_radians()) * 89.0));
    let quarter_turn =
        glam::Quat::from_axis_angle(desk.editor().panels.viewport.camera.rotation() * Vec3::Z, 90f32.to_radians());
    let turned = desk.workspace().document.transform("box");
    assert!(turned.rotation.angle_between(quarter_turn) < 0.03 && turned.position == Vec3::Y * 0.5, "{turned:?}");
}

#[test]
fn dragging_in_the_hierarchy_reparents_in_place() {
    let mut desk = Desk::new();
    let [lamp, target] = ["Lamp", "Box"].map(|name| desk.harness.get_by_label(name).rect().center());
    desk.drag(&[lamp, lamp.lerp(target, 0.5), target]);
    let Workspace { document, stage, .. } = desk.workspace();
    assert_eq!(document.transform("lamp"), Transform::at(Vec3::new(2.0, 1.5, 0.0)));
    assert_eq!(stage.world().parent(stage.entity("lamp").unwrap()), stage.entity("box"));
    desk.click("Box");
    desk.press(Modifiers::NONE, Key::Delete);
    assert_eq!(desk.workspace().stage.world().query::<&Transform>().count(), 0);
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &std::path::Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn a_dropped_model_is_imported_and_stands_clear_of_others() {
    let (mut desk, art) = (Desk::new(), tempfile::tempdir().unwrap());
    fs::write(art.path().join("sail.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
    desk.harness.input_mut().dropped_files.push(Arc::new(Dropped(art.path().join("sail.obj"))));
    desk.harness.step();
    while desk.editor().is_busy() || desk.workspace().is_loading() {
        desk.harness.step();
    }
    assert!(desk.saved().ends_with("Model = { path = \"models/sail.obj\" }\n"));
    let Workspace { document, selection, root, .. } = desk.workspace();
    let place = document.transform(&selection[0]).position;
    assert!(root.join("models/sail.obj").is_file() && place.y == 0.0 && place.length() > 1.0, "{place}");
}

#[test]
fn closing_with_unsaved_work_asks_first() {
    let mut desk = Desk::new();
    desk.click("Lamp");
    desk.press(Modifiers::NONE, Key::Delete);
    desk.press(Modifiers::COMMAND, Key::Q);
    desk.click("Cancel");
    assert!(!desk.editor().has_quit);
    desk.press(Modifiers::COMMAND, Key::Q);
    desk.click("Save");
    assert!(desk.editor().has_quit);
    assert_eq!(fs::read_to_string(&desk.level).unwrap(), LEVEL[..LEVEL.rfind("\n[[").unwrap()]);
}

#[test]
fn a_level_that_changed_on_disk_is_not_overwritten_unasked() {
    let mut desk = Desk::new();
    desk.click("Lamp");
    desk.enter("intensity", "9");
    fs::write(&desk.level, "format = 1\n").unwrap();
    assert_eq!(desk.saved(), "format = 1\n");
    desk.click("Keep both");
    assert_eq!(
        fs::read_to_string(desk.level.with_file_name("main-2.level.toml")).unwrap(),
        LEVEL.replace("= 5", "= 9")
    );
}

#[test]
fn play_runs_on_a_copy_with_the_unsaved_edits() {
    let mut desk = Desk::new();
    desk.click("Box");
    desk.enter("speed", "60");
    desk.press(Modifiers::NONE, Key::F5);
    desk.workspace().play.as_mut().unwrap().session.app_mut().simulate(10).unwrap();
    let live =
        Transform::from_value(desk.workspace().inspect("box").unwrap().data().get("Transform").unwrap()).unwrap();
    assert!((live.position.y + 9.5).abs() < 1e-3, "{live:?}");
    desk.editor().actions.push(Action::Delete);
    desk.press(Modifiers::NONE, Key::F5);
    assert_eq!(desk.saved(), LEVEL.replace("retired = 7", "retired = 7, speed = 60"));
}

#[test]
fn saving_and_opening_during_play_keep_every_edit_and_nothing_of_the_game() {
    let mut desk = Desk::new();
    let play = |desk: &mut Desk| {
        desk.press(Modifiers::NONE, Key::F5);
        desk.workspace().play.as_mut().unwrap().session.app_mut().simulate(10).unwrap();
    };
    let (main, other) = ("levels/main.level.toml", "levels/other.level.toml");
    desk.click("Lamp");
    desk.enter("intensity", "9");
    play(&mut desk);
    desk.act(Action::NewLevel(other.into()));
    desk.click("Save");
    assert!(desk.workspace().play.is_none() && desk.workspace().document.level().path() == other);
    assert_eq!(desk.read(main), LEVEL.replace("= 5", "= 9"));
    let made = desk.read(other);
    play(&mut desk);
    desk.act(Action::OpenLevel(main.into()));
    assert!(desk.workspace().play.is_none() && !desk.workspace().is_unsaved());
    assert_eq!((desk.saved(), desk.read(other)), (LEVEL.replace("= 5", "= 9"), made));
}

#[test]
fn check_lists_every_fault_with_its_place() {
    let mut desk = Desk::new();
    let root = desk.workspace().root.clone();
    desk.workspace().document.set("Break", &"box".into(), &["Script", "path"], Value::from("scripts/dorp.lua"));
    desk.saved();
    fs::write(root.join("scripts/broken.lua"), "local x = 1\nend").unwrap();
    fs::write(root.join("cut.glb"), "glTF").unwrap();
    let problems: Vec<_> =
        commands::check(&root, &Registry::standard()).unwrap().iter().map(ToString::to_string).collect();
    let starts = ["cut.glb: ", "levels/main.level.toml:8: ", "levels/main.level.toml:9: ", "scripts/broken.lua:2: "];
    assert!(
        problems.len() == 4 && problems.iter().zip(starts).all(|(problem, start)| problem.starts_with(start)),
        "{problems:#?}"
    );
    assert!(problems[1].ends_with("did you mean scripts/drop.lua?"), "{}", problems[1]);
    assert!(
        commands::export(&root, &root.join("out"), None, Extension::NONE, &Default::default()).is_err()
            && !root.join("out").exists()
    );
}

#[test]
fn an_override_starts_at_what_the_model_shows() {
    let mut desk = Desk::new();
    let root = desk.workspace().root.clone();
    fs::write(root.join("a.material.toml"), "format = 1\nroughness = 0.25").unwrap();
    let apply = Action::ApplyMaterial { path: "a.material.toml".into(), to: vec!["box".into()] };
    desk.workspace().edit(apply, Vec3::ZERO).unwrap();
    desk.harness.run();
    while desk.workspace().is_loading() {
        std::thread::yield_now();
    }
    desk.harness.set_size(vec2(1280.0, 1400.0));
    desk.harness.run();
    desk.click("roughness");
    assert!(desk.saved().contains("Material = { path = \"a.material.toml\", roughness = 0.25 }"));
}
