//! No work is lost: to a crash, a failed save, or another program.

use std::fs;

use ashlar_engine::asset::Vfs;
use egui::{Key, Modifiers};

use super::{Desk, LEVEL, SCRIPT};
use crate::action::{Action, FileAction};
use crate::files::journal;

impl Desk {
    /// Drops the project as a kill would, with no chance to tidy up, and opens it again.
    fn crash(&mut self) {
        let root = self.editor().workspace.take().unwrap().root;
        self.act(Action::OpenProject(root));
    }

    fn dim_lamp(&mut self) {
        self.click("Lamp");
        self.enter("intensity", "2");
    }
}

#[test]
fn after_a_crash_every_finished_edit_is_offered_even_if_the_level_has_moved_on() {
    let mut desk = Desk::new();
    desk.dim_lamp();
    desk.act(Action::AddEntity(None));
    desk.click("Box");
    desk.act(Action::Delete);
    desk.act(Action::Undo);
    desk.act(FileAction::OpenText { path: "scripts/drop.lua".into(), line: Some(1) });
    desk.type_in("-- mine\n");
    let (root, edited) = (desk.workspace().root.clone(), desk.workspace().document.level().to_text());
    assert!(
        journal::left_behind(&Vfs::folder(&root).unwrap()).is_none(),
        "a second editor must leave a journal that is in use alone"
    );
    let file = desk.workspace().rescue().unwrap().unwrap();
    fs::write(&file, fs::read_to_string(&file).unwrap() + "\n{\"edit\":{\"lev").unwrap();
    desk.write("levels/main.level.toml", &LEVEL.replace("[2, 2, 0]", "[3, 3, 0]"));
    desk.crash();
    desk.click("Recover");
    assert_eq!(desk.read("scripts/drop.lua"), SCRIPT);
    desk.crash();
    desk.click("Recover");
    assert_eq!(desk.saved(), edited.replace("[2, 2, 0]", "[3, 3, 0]"));
    assert_eq!(desk.read("scripts/drop.lua"), format!("-- mine\n{SCRIPT}"));
    assert_eq!(root.join(".ashlar/journal").read_dir().unwrap().count(), 0);
}

#[test]
fn work_that_was_given_up_is_not_offered() {
    let mut desk = Desk::new();
    let root = desk.workspace().root.clone();
    desk.dim_lamp();
    desk.act(Action::CloseProject);
    desk.click("Don't save");
    assert!(desk.editor().workspace.is_none() && journal::left_behind(&Vfs::folder(&root).unwrap()).is_none());
}

#[test]
fn unsaved_edits_merge_with_what_another_program_wrote() {
    let mut desk = Desk::new();
    desk.dim_lamp();
    let theirs = LEVEL.replace("= 5", "= 5, range = 3").replace("\"Box\"", "\"Crate\"");
    desk.write("levels/main.level.toml", &theirs);
    assert_eq!(desk.saved(), theirs);
    desk.click("Merge");
    assert_eq!(desk.saved(), theirs.replace("= 5", "= 2"));

    desk.enter("intensity", "7");
    desk.write("levels/main.level.toml", &theirs);
    desk.act(Action::Refresh);
    desk.click("Merge");
    assert!(desk.shows("PointLight.intensity is 7 in ours and 5 in theirs"));
    desk.click("Close");
    desk.act(Action::Undo);
    assert_eq!(desk.workspace().document.level().to_text(), theirs);
}

#[test]
fn a_script_that_changed_on_disk_is_not_overwritten_unasked() {
    let mut desk = Desk::new();
    desk.act(FileAction::Open("scripts/drop.lua".into()));
    desk.type_in("-- mine");
    desk.write("scripts/drop.lua", "return {}");
    desk.press(Modifiers::COMMAND, Key::Q);
    desk.click("Save");
    assert!(!desk.editor().has_quit && desk.read("scripts/drop.lua") == "return {}");
    desk.click("Close");
    desk.click("Overwrite");
    assert!(desk.read("scripts/drop.lua").contains("-- mine"));
}

#[test]
fn a_save_that_fails_is_shown_and_keeps_the_editor_open_and_the_work_in_the_journal() {
    let mut desk = Desk::new();
    desk.dim_lamp();
    fs::remove_file(&desk.level).unwrap();
    fs::create_dir(&desk.level).unwrap();
    desk.press(Modifiers::COMMAND, Key::Q);
    desk.click("Save");
    assert!(desk.shows("not saved") && !desk.editor().has_quit && desk.workspace().document.is_unsaved());
    fs::remove_dir(&desk.level).unwrap();
    fs::write(&desk.level, LEVEL).unwrap();
    desk.crash();
    desk.click("Recover");
    assert_eq!(desk.saved(), LEVEL.replace("= 5", "= 2"));
}

#[test]
fn a_script_with_a_syntax_error_keeps_its_field_values() {
    let mut desk = Desk::new();
    desk.write("scripts/drop.lua", "return {");
    desk.act(Action::Refresh);
    desk.click("Box");
    desk.enter("position x", "4");
    assert_eq!(desk.saved(), LEVEL.replace("[0, 0.5, 0]", "[4, 0.5, 0]"));
}

#[test]
fn a_text_that_cannot_be_saved_does_not_hold_up_the_level() {
    let mut desk = Desk::new();
    desk.dim_lamp();
    desk.act(FileAction::OpenText { path: "scripts/drop.lua".into(), line: Some(1) });
    desk.type_in("-- mine\n");
    desk.write("scripts/drop.lua", "return {}");
    desk.act(Action::SaveThen(Action::Quit.into()));
    assert_eq!(desk.read("levels/main.level.toml"), LEVEL.replace("= 5", "= 2"));
    assert_eq!((desk.editor().has_quit, &*desk.read("scripts/drop.lua")), (false, "return {}"));
}

#[test]
fn texts_are_recovered_even_if_the_edited_level_has_gone() {
    let mut desk = Desk::new();
    desk.write("levels/side.level.toml", LEVEL);
    desk.act(Action::OpenLevel("levels/side.level.toml".into()));
    desk.dim_lamp();
    desk.act(FileAction::OpenText { path: "scripts/drop.lua".into(), line: Some(1) });
    desk.type_in("-- mine\n");
    let journal = desk.workspace().rescue().unwrap().unwrap();
    fs::remove_file(desk.workspace().root.join("levels/side.level.toml")).unwrap();
    desk.crash();
    desk.click("Recover");
    desk.click("Close");
    desk.act(Action::Save);
    assert_eq!(desk.read("scripts/drop.lua"), format!("-- mine\n{SCRIPT}"));
    assert!(fs::exists(journal).unwrap());
}

#[test]
fn no_level_gets_a_name_that_would_hide_it() {
    let mut desk = Desk::new();
    desk.act(Action::NewLevel("levels/.draft.level.toml".into()));
    desk.click("Close");
    assert!(!desk.workspace().root.join("levels/.draft.level.toml").exists());
}

#[test]
fn undo_in_a_text_does_not_reach_into_the_project_before() {
    let mut desk = Desk::new();
    let open = || FileAction::OpenText { path: "scripts/drop.lua".into(), line: Some(1) };
    desk.act(open());
    desk.type_in("-- mine\n");
    let root = desk.workspace().root.clone();
    desk.act(Action::Discard(Action::CloseProject.into()));
    std::fs::write(root.join("scripts/drop.lua"), "return {}").unwrap();
    desk.act(Action::OpenProject(root));
    desk.act(open());
    desk.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(desk.workspace().texts.0[0].text, "return {}");
}

#[test]
fn a_field_of_one_script_is_not_written_into_another() {
    let mut desk = Desk::new();
    let level = format!("{LEVEL}Script = {{ path = \"scripts/other.lua\" }}\n");
    desk.write("scripts/other.lua", "return {}");
    desk.write("levels/side.level.toml", &level);
    desk.act(Action::OpenLevel("levels/side.level.toml".into()));
    desk.workspace().selection = vec!["lamp".into(), "box".into()];
    desk.act(Action::Refresh);
    desk.enter("speed", "8");
    assert_eq!(desk.workspace().document.level().to_text(), level.replace("retired = 7", "retired = 7, speed = 8"));
}
