//! Projects that someone else made, or that someone else has open too.

use std::fs;

use ashlar_engine::scene::Registry;
use egui::{Key, Modifiers};

use super::Desk;
use super::work::{Step, Work, make_project, open, reopen};
use crate::action::{Action, FileAction, NewFile};
use crate::commands;
use crate::files::journal;
use crate::headless::{Edit, Headless};

#[test]
fn two_editors_on_one_project_keep_the_work_of_both() {
    let folder = tempfile::tempdir().unwrap();
    make_project(folder.path());
    let [mut first, mut second] = [(); 2].map(|()| open(folder.path()).unwrap());
    Step::Put(2).take(0, &mut first).unwrap();
    Step::Put(3).take(1, &mut second).unwrap();
    Step::Save.take(2, &mut first).unwrap();
    assert!(second.changed_on_disk() && second.merge_with_disk().unwrap().is_empty());
    Step::Put(4).take(3, &mut second).unwrap();
    Step::Move(2).take(4, &mut first).unwrap();
    Step::Put(5).take(5, &mut first).unwrap();

    // The second is killed, and a third takes over its work but not that of the first.
    drop(second);
    let mut third = reopen(folder.path());
    Step::Save.take(6, &mut third).unwrap();
    assert_eq!(Vec::from_iter(Work::of(&third).open.0.into_keys()), ["0", "1", "2", "3", "4"]);
    assert!(first.changed_on_disk() && first.merge_with_disk().unwrap().is_empty());
    assert_eq!(first.document.level().records().count(), 6);
}

#[test]
fn a_file_that_is_marked_read_only_is_not_replaced() {
    let mut desk = Desk::new();
    let mut permissions = fs::metadata(&desk.level).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&desk.level, permissions).unwrap();
    desk.click("Lamp");
    desk.enter("intensity", "2");
    assert_eq!(desk.saved(), super::LEVEL);
    assert!(desk.shows("the file is read-only") && desk.workspace().document.is_unsaved());
}

#[test]
fn no_script_runs_before_play() {
    let mut desk = Desk::new();
    let root = desk.workspace().root.clone();
    desk.write("scripts/drop.lua", "error('it ' .. 'ran') return { speed = 1, more = error('it ' .. 'ran') }");
    desk.act(Action::OpenProject(root.clone()));
    desk.click("Box");
    desk.enter("speed", "2");
    desk.act(FileAction::Open("scripts/drop.lua".into()));
    let problems = commands::check(&root, &Registry::standard()).unwrap();
    assert!(!desk.shows("it ran") && problems.iter().all(|problem| problem.file != "scripts/drop.lua"));
    desk.press(Modifiers::NONE, Key::F5);
    let session = &mut desk.workspace().play.as_mut().unwrap().session;
    session.app_mut().simulate(1).unwrap();
    assert!(format!("{:?}", session.take_output()).contains("it ran"));
}

#[cfg(unix)]
#[test]
fn links_lead_no_read_and_no_write_out_of_the_project() {
    let folder = tempfile::tempdir().unwrap();
    let (root, outside) = (folder.path().join("project"), folder.path().join("outside"));
    [&root, &outside].into_iter().for_each(|folder| make_project(folder));
    let before = Work::of(&open(&outside).unwrap());
    for (link, target) in [
        ("away", ""),
        ("scripts", ""),
        (".ashlar", ""),
        ("far.level.toml", "levels/main.level.toml"),
        ("far.lua", "a.lua"),
        ("far.glsl", "noise.glsl"),
        ("far.bin", "hut.bin"),
    ] {
        std::os::unix::fs::symlink(outside.join(target), root.join(link)).unwrap();
    }
    let mut workspace = open(&root).unwrap();
    assert!(workspace.files.iter().all(|path| !path.starts_with("far") && !path.starts_with("away")));
    let results = [
        workspace.open_level("far.level.toml"),
        workspace.open_level("away/levels/main.level.toml"),
        workspace.texts.open(&root, "far.lua"),
        workspace.write_file("Write", "far.lua", Vec::new()),
        workspace.duplicate_file("far.lua").map(drop),
        workspace.create(NewFile::Script, "away/new.lua"),
        workspace.move_file("a.lua", "away/new.lua"),
        workspace.move_file("away/a.lua", "new.lua"),
        workspace.trash("a.lua"),
        commands::new_level(&root, "away/new.level.toml").map(drop),
        commands::import(&root, &[outside.join("user.lua")], &Default::default()).map(drop),
    ];
    for (index, result) in results.into_iter().enumerate() {
        assert!(format!("{:#}", result.unwrap_err()).contains(" the project"), "{index}");
    }
    let model = fs::read_to_string(root.join("hut.gltf")).unwrap();
    for (name, beyond) in [("link", "far"), ("climb", "../outside/hut"), ("coded", "%2E%2E/outside/hut")] {
        fs::write(root.join(format!("{name}.gltf")), model.replace("hut", beyond)).unwrap();
        let error = ashlar_engine::asset::Model::load(workspace.assets.files(), &format!("{name}.gltf")).err().unwrap();
        assert!(error.to_string().contains("leaves the project"), "{error}");
    }
    fs::write(root.join("link.glsl"), "#include \"far.glsl\"").unwrap();
    fs::write(root.join("climb.glsl"), "#include \"../outside/noise.glsl\"").unwrap();
    let problems = commands::check(&root, &Registry::standard()).unwrap();
    for name in ["link.glsl", "climb.glsl"] {
        let problem = problems.iter().find(|problem| problem.file == name).unwrap();
        assert!(problem.line == Some(1) && problem.message.contains("leaves the project"), "{problem}");
    }
    assert!(Work::of(&open(&outside).unwrap()) == before && outside.read_dir().unwrap().count() == 9);
}

#[test]
fn a_journal_that_came_with_a_project_cannot_reach_hidden_files_or_others() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().join("project");
    make_project(&root);
    let write = |path: &str, text: &str| ashlar_engine::asset::write_atomic(root.join(path), text).unwrap();
    write(".git/config", "mine");
    let entries = [
        r#"{"move":{"from":"a.lua","to":".git/hooks/pre-commit"}}"#,
        r#"{"move":{"from":".git/config","to":"config.txt"}}"#,
        r#"{"move":{"from":"a.lua","to":"../a.lua"}}"#,
        r#"{"text":{"path":".git/config","versions":["mine","theirs"]}}"#,
        r#"{"text":{"path":"../a.lua","versions":["","theirs"]}}"#,
    ];
    (0..).zip(entries).for_each(|(number, entry)| write(&format!(".ashlar/journal/{number}.jsonl"), entry));
    assert!(journal::left_behind(open(&root).unwrap().assets.files()).is_none());
    assert!(root.join("a.lua").is_file() && root.join(".git/config").is_file());
}

fn deep_project(depth: usize) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    make_project(folder.path());
    let chain: String = (1..depth).map(|id| format!("[[entity]]\nid='{id}'\nparent='{}'\n", id - 1)).collect();
    fs::write(folder.path().join("levels/main.level.toml"), format!("format=1\n[[entity]]\nid='0'\n{chain}")).unwrap();
    folder
}

#[test]
fn a_hierarchy_100_000_deep_is_shown_and_edited() {
    let folder = deep_project(100_000);
    let mut editor = Headless::open(folder.path()).unwrap();
    editor.select("99999").unwrap();
    assert!(editor.panels() > 0);
    editor.edit(Edit::Reparent("5")).unwrap();
    editor.select("1").unwrap();
    assert!(editor.edit(Edit::Reparent("99998")).is_err());
    editor.edit(Edit::Delete).unwrap();
    editor.update_world().unwrap();
    assert!(editor.panels() > 0);
}

#[test]
fn a_deep_hierarchy_is_hidden_copied_and_recovered() {
    let folder = deep_project(4000);
    let mut workspace = open(folder.path()).unwrap();
    workspace.select(Some("1".into()), false);
    for action in [Action::Hide, Action::Duplicate] {
        workspace.edit(action, glam::Vec3::ZERO).unwrap();
        workspace.follow_edits();
    }
    workspace.keep_journal();
    drop(workspace);
    assert_eq!(reopen(folder.path()).document.level().records().count(), 7999);
}
