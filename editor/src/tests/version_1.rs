//! What the editor of version 1 stored is still read, and its command lines are still taken.

use std::fs;
use std::path::{Path, PathBuf};

use ashlar_engine::asset::{Vfs, write_atomic};
use clap::Parser;

use super::work::reopen;
use crate::layout::Dock;
use crate::preferences::Preferences;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fixtures/v1").join(name)
}

#[test]
fn the_journal_is_recovered_and_its_move_finished() {
    let (folder, project) = (tempfile::tempdir().unwrap(), Vfs::folder(fixture("project")).unwrap());
    let write = |path: &str, bytes| write_atomic(folder.path().join(path), bytes).unwrap();
    project.list("").iter().for_each(|path| write(path, project.read(path).unwrap()));
    write(".ashlar/journal/a.jsonl", fs::read(fixture("journal.jsonl")).unwrap());
    let workspace = reopen(folder.path());
    let added = "\n[[entity]]\nid = \"new\"\nModel = { path = \"models/top.obj\" }\n";
    assert_eq!(workspace.document.level().to_text(), project.read_text("levels/main.level.toml").unwrap() + added);
    assert_eq!(Vec::from_iter(workspace.texts.unsaved().map(|it| (&*it.path, &*it.text))), [("notes.txt", "typed")]);
    assert!(workspace.assets.files().read_text("prefabs/lamp.level.toml").unwrap().contains("models/top.obj"));
}

#[test]
fn the_preferences_are_read() {
    let preferences = Preferences::read(Some(fixture("editor.json")));
    assert_eq!((&preferences.recent[..], preferences.zoom), (&["games/keep".into()][..], Some(1.25)));
    assert_eq!(preferences.import_folder, Some("art".into()));
    assert!(Dock::arranged(preferences.layout.as_ref()).is_arranged());
}

#[test]
fn the_commands_and_flags_are_taken() {
    for line in fs::read_to_string(fixture("editor-commands.txt")).unwrap().lines() {
        let error = crate::cli::Arguments::try_parse_from(line.split(' ')).err();
        assert!(error.is_none(), "{line}: {error:?}");
    }
}
