//! The content browser, the text editor, the panels of settings and the palette.

use std::fs;
use std::path::Path;

use ashlar_engine::asset::{Vfs, write_atomic};
use ashlar_engine::scene::Registry;
use egui::{Event, Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::{Desk, LEVEL, SCRIPT};
use crate::action::{Action, FileAction, NewFile};
use crate::commands;
use crate::dialogs::Palette;
use crate::layout::Tab;

impl Desk {
    pub(super) fn act(&mut self, action: impl Into<Action>) {
        self.editor().actions.push(action.into());
        self.settle();
    }

    pub(super) fn settle(&mut self) {
        self.harness.step();
        while self.editor().workspace.as_ref().is_some_and(|workspace| workspace.is_loading()) {
            std::thread::yield_now();
        }
        self.harness.run();
    }

    pub(super) fn read(&mut self, path: &str) -> String {
        fs::read_to_string(self.workspace().root.join(path)).unwrap()
    }

    pub(super) fn write(&mut self, path: &str, text: &str) {
        write_atomic(self.workspace().root.join(path), text).unwrap();
    }

    pub(super) fn type_in(&mut self, text: &str) {
        self.harness.event(Event::Text(text.to_owned()));
        self.harness.run();
    }

    pub(super) fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    fn undo(&mut self) {
        self.act(Action::Undo);
    }

    fn move_file(&mut self, from: &str, to: &str) {
        self.act(FileAction::Move(vec![(from.to_owned(), to.to_owned())]));
    }
}

fn contents(root: &Path) -> Vec<(String, Vec<u8>)> {
    let files = Vfs::folder(root).unwrap();
    files.list("").into_iter().map(|path| (path.clone(), files.read(&path).unwrap())).collect()
}

#[test]
fn a_rename_rewrites_every_reference_and_nothing_else_and_is_undone() {
    let mut desk = Desk::new();
    let other =
        "\u{feff}format = 1\r\n[[entity]]\r\nid = 'scripts/drop.lua'\r\nScript.path = 'scripts/drop.lua' # mine\r\n";
    desk.write("levels/other.level.toml", other);
    desk.write("scripts/user.lua", "require 'scripts.drop' -- 'scripts/drop.lua'\nreturn { \"scripts/drop.lua\" }");
    let before = contents(&desk.workspace().root);
    desk.click("scripts/");
    desk.click("drop.lua");
    desk.press(Modifiers::NONE, Key::F2);
    desk.type_in("fall");
    desk.press(Modifiers::NONE, Key::Enter);
    assert_eq!(desk.read("levels/other.level.toml"), other.replace("drop.lua' #", "fall.lua' #"));
    assert_eq!(
        desk.read("scripts/user.lua"),
        "require 'scripts.fall' -- 'scripts/drop.lua'\nreturn { \"scripts/fall.lua\" }"
    );
    assert_eq!(desk.read("levels/main.level.toml"), LEVEL.replace("drop", "fall"));
    assert_eq!(desk.workspace().document.level().to_text(), LEVEL.replace("drop", "fall"));
    assert!(!desk.workspace().document.is_unsaved() && !desk.workspace().changed_on_disk());
    desk.press(Modifiers::COMMAND, Key::Z);
    assert!(contents(&desk.workspace().root) == before && desk.saved() == LEVEL);
}

#[test]
fn the_open_level_moves_with_its_unsaved_edits_and_its_history() {
    let mut desk = Desk::new();
    desk.click("Lamp");
    desk.enter("intensity", "9");
    let [from, to] = ["levels/", "scripts/"].map(|name| desk.harness.get_by_label(name).rect().center());
    desk.drag(&[from, from.lerp(to, 0.5), to]);
    assert!(desk.read("ashlar.toml").contains("\"scripts/levels/main.level.toml\""));
    assert_eq!(desk.read("scripts/levels/main.level.toml"), LEVEL);
    desk.act(Action::Save);
    assert_eq!(desk.read("scripts/levels/main.level.toml"), LEVEL.replace("= 5", "= 9"));
    (0..2).for_each(|_| desk.undo());
    assert_eq!(desk.saved(), LEVEL);
}

#[test]
fn a_model_takes_its_own_files_along_and_copies_shared_ones() {
    let mut desk = Desk::new();
    let model = |name: &str| {
        format!(
            r#"{{"asset": {{"version": "2.0"}}, "buffers": [{{"uri": "{name}.bin", "byteLength": 1}}], "images": [{{"uri": "maps/wood.png"}}]}}"#
        )
    };
    for (path, text) in [("a.gltf", &*model("a")), ("b.gltf", &model("b")), ("a.bin", "1"), ("maps/wood.png", "2")] {
        desk.write(&format!("art/{path}"), text);
    }
    desk.act(Action::Refresh);
    let before = contents(&desk.workspace().root);
    desk.move_file("art/a.gltf", "huts/a.gltf");
    assert_eq!(["huts/a.bin", "huts/maps/wood.png", "art/maps/wood.png"].map(|path| desk.read(path)), ["1", "2", "2"]);
    desk.undo();
    desk.move_file("art/a.bin", "art/c.bin");
    assert!(desk.shows("art/a.gltf names art/a.bin") && contents(&desk.workspace().root) == before);
}

#[test]
fn includes_follow_a_shader_and_what_it_includes() {
    let mut desk = Desk::new();
    let shader = |first: &str, second: &str| {
        format!("#include \"{first}\"\n # include \"{second}\"\n// #include \"noise.glsl\"\n")
    };
    desk.write("fx/wet.glsl", &shader("noise.glsl", "lib/light.glsl"));
    ["fx/noise.glsl", "noise.glsl", "lib/light.glsl"].into_iter().for_each(|path| desk.write(path, ""));
    desk.act(Action::Refresh);
    assert_eq!(desk.workspace().users_of("fx/noise.glsl"), ["fx/wet.glsl"]);
    assert_eq!(desk.workspace().users_of("noise.glsl"), [""; 0]);
    for (from, to, path, first, second) in [
        ("fx", "art", "art/wet.glsl", "noise.glsl", "lib/light.glsl"),
        ("lib/light.glsl", "art/sun.glsl", "art/wet.glsl", "noise.glsl", "sun.glsl"),
        ("art/wet.glsl", "wet.glsl", "wet.glsl", "art/noise.glsl", "art/sun.glsl"),
        ("art/noise.glsl", "art/hiss.glsl", "wet.glsl", "art/hiss.glsl", "art/sun.glsl"),
    ] {
        desk.move_file(from, to);
        assert_eq!(desk.read(path), shader(first, second), "{from} to {to}");
    }
}

#[test]
fn a_move_never_replaces_a_file_or_leaves_the_project() {
    let mut desk = Desk::new();
    let before = contents(&desk.workspace().root);
    for to in ["scripts/robot.lua", "../drop.lua", ".drop.lua", "a:b.lua", "scripts/drop.lua/x.lua"] {
        assert!(desk.workspace().move_file("scripts/drop.lua", to).is_err(), "{to}");
    }
    assert!(desk.workspace().trash("levels").is_err() && contents(&desk.workspace().root) == before);
}

#[test]
fn deleting_a_file_in_use_asks_and_undo_brings_it_back_from_the_trash() {
    let mut desk = Desk::new();
    desk.click("Lamp");
    desk.click("scripts/");
    desk.click("drop.lua");
    desk.press(Modifiers::NONE, Key::Delete);
    assert!(desk.shows("will be missed by levels/main.level.toml"));
    desk.click("Delete");
    assert!(desk.shows("scripts/drop.lua is missing") && desk.saved() == LEVEL);
    desk.undo();
    assert!(desk.read("scripts/drop.lua") == SCRIPT && !desk.shows("is missing"));
}

#[test]
fn what_is_created_is_sound_and_is_undone() {
    let mut desk = Desk::new();
    let before = contents(&desk.workspace().root);
    desk.click("New");
    desk.click("Material…");
    desk.type_in("brass");
    desk.press(Modifiers::NONE, Key::Enter);
    desk.settle();
    assert!(desk.read("materials/brass.material.toml").starts_with("format = 1"));
    for kind in [NewFile::Folder, NewFile::Level, NewFile::Script] {
        desk.act(FileAction::Create(kind, format!("new/it{}", kind.ending())));
    }
    let problems = commands::check(&desk.workspace().root, &Registry::standard()).unwrap();
    assert!(problems.iter().all(|problem| problem.file == "levels/main.level.toml"), "{problems:?}");
    (0..4).for_each(|_| desk.undo());
    assert!(contents(&desk.workspace().root) == before && !desk.workspace().document.is_unsaved());
}

#[test]
fn an_asset_renamed_outside_is_offered_for_relinking() {
    let mut desk = Desk::new();
    let root = desk.workspace().root.clone();
    fs::rename(root.join("scripts/drop.lua"), root.join("gravity.lua")).unwrap();
    desk.act(Action::Refresh);
    desk.click("Relink to gravity.lua");
    assert!(!desk.shows("is missing"));
    assert_eq!(desk.saved(), LEVEL.replace("scripts/drop.lua", "gravity.lua"));
    desk.undo();
    assert!(desk.shows("scripts/drop.lua is missing"));
}

#[test]
fn a_level_whose_model_was_renamed_opens_with_a_placeholder_and_offers_to_relink() {
    let mut desk = Desk::new();
    desk.write("levels/hut.level.toml", "format = 1\n[[entity]]\nid = 'hut'\nModel = { path = 'hut.obj' }\n");
    desk.write("art/hut.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    desk.act(Action::OpenLevel("levels/hut.level.toml".into()));
    desk.settle();
    let world = desk.workspace().stage.world();
    let hit = ashlar_engine::scene::pick(world, glam::vec3(-0.1, -0.1, 5.0), glam::Vec3::NEG_Z, |_| true);
    assert!(hit.is_some(), "something stands in for the model");
    desk.click("Relink to art/hut.obj");
    assert!(desk.workspace().document.level().to_text().contains("'art/hut.obj'"));
}

#[test]
fn a_click_on_an_error_opens_its_line_and_typing_keeps_the_line_ends() {
    let mut desk = Desk::new();
    desk.write("scripts/my bad.lua", "local a = 1\r\nif a then\r\n  b\r\nend\r\n");
    desk.act(Action::Refresh);
    desk.editor().log.push(tracing::Level::ERROR, "at scripts/my bad.lua:3: it broke");
    desk.act(Action::Show(Tab::Console));
    desk.harness.get_by_role_and_label(egui::accesskit::Role::Link, "at scripts/my bad.lua:3: it broke").click();
    desk.harness.run();
    assert!(desk.shows("Line 3, column 3") && desk.shows("syntax error"));
    for line in ["while a do", "f()", "end"] {
        desk.type_in(line);
        desk.press(Modifiers::NONE, Key::Enter);
    }
    desk.press(Modifiers::COMMAND, Key::S);
    desk.type_in("a = ");
    desk.press(Modifiers::COMMAND, Key::S);
    let typed = "local a = 1\nif a then\n  while a do\n    f()\n  end\n  a = b\nend\n";
    assert!(desk.read("scripts/my bad.lua") == typed.replace('\n', "\r\n") && !desk.shows("syntax error"));
}

#[test]
fn find_steps_through_the_matches_and_leaves_one_selected() {
    let mut desk = Desk::new();
    desk.act(FileAction::Open("scripts/drop.lua".into()));
    desk.press(Modifiers::COMMAND, Key::F);
    desk.type_in("SPEED");
    desk.press(Modifiers::NONE, Key::Enter);
    desk.press(Modifiers::NONE, Key::Escape);
    desk.type_in("pace");
    desk.press(Modifiers::COMMAND, Key::W);
    desk.click("Save");
    assert_eq!(desk.read("scripts/drop.lua"), SCRIPT.replace("self.speed", "self.pace"));
}

#[test]
fn a_material_is_edited_in_place() {
    let mut desk = Desk::new();
    let file = "# Brass\nformat = 1\nroughness = 0.3  # polished\nfuture = 1\n";
    desk.write("a.material.toml", file);
    desk.act(Action::Refresh);
    desk.act(FileAction::Open("a.material.toml".into()));
    desk.enter("roughness", "0.75");
    desk.enter("metallic", "1");
    assert_eq!(desk.read("a.material.toml"), file.replace("0.3", "0.75") + "metallic = 1\n");
    assert!(!desk.workspace().document.is_unsaved());
    (0..2).for_each(|_| desk.undo());
    assert_eq!(desk.read("a.material.toml"), file);
    desk.click("Lamp");
    assert!(desk.shows("Add component"), "selecting an entity brings the inspector back");
}

#[test]
fn bindings_are_edited_in_place_and_a_bad_setting_is_not_written() {
    let mut desk = Desk::new();
    let file = desk.read("ashlar.toml");
    desk.act(Action::Show(Tab::Project));
    desk.enter("New action", "fire");
    desk.click("Bind fire");
    desk.type_in("q");
    desk.press(Modifiers::NONE, Key::Enter);
    let bound = format!("{file}fire = [\"q\"]\n");
    assert_eq!(desk.read("ashlar.toml"), bound);
    desk.enter("name", "a/b");
    assert!(desk.shows("cannot be the name of a file") && desk.read("ashlar.toml") == bound);
    (0..2).for_each(|_| desk.undo());
    assert_eq!(desk.read("ashlar.toml"), file);
}

#[test]
fn the_palette_runs_commands_and_has_all_that_have_a_shortcut() {
    let mut desk = Desk::new();
    desk.press(Modifiers::COMMAND, Key::P);
    desk.type_in("add spot");
    desk.press(Modifiers::NONE, Key::Enter);
    assert!(desk.saved().ends_with("SpotLight = {}\n"));
    let palette = Palette::new(Some(desk.workspace()));
    for (_, action) in crate::action::shortcuts() {
        assert!(palette.has(&action) || action == Action::Palette, "{action:?}");
    }
}

#[test]
fn a_rename_follows_a_reference_in_the_wrong_letter_case() {
    let files = ashlar_engine::asset::Vfs::memory([("models/Hut.glb", ""), ("models/HUT.glb.png", "")]);
    let renaming = crate::files::references::Renaming { from: "models/Hut.glb", to: "models/barn.glb", files: &files };
    let text = renaming.in_text("a.lua", "f('Models/hut.glb', 'models/HUT.glb.png')");
    assert_eq!(text.unwrap(), "f('models/barn.glb', 'models/HUT.glb.png')");
}
