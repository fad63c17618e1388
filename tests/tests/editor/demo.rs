//! The templates and the demo's games.

use std::path::{Path, PathBuf};
use std::process::Command;

use ashlar_tests::binary;

use crate::shipped::replay_exported;

pub fn repository() -> PathBuf {
    Path::new(&std::env::var("CARGO_MANIFEST_DIR").unwrap()).join("..")
}

/// What `program` printed. It must succeed without a warning.
#[track_caller]
pub fn run(program: &Path, folder: &Path, arguments: &[&str]) -> String {
    let mut command = Command::new(program);
    command.args(arguments).current_dir(folder).env("HOME", folder);
    let output = command.env_remove("XDG_DATA_HOME").env_remove("XDG_CACHE_HOME").output().unwrap();
    let [printed, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success() && !errors.contains("warning"), "{arguments:?}:\n{printed}{errors}");
    printed
}

#[test]
fn the_game_templates_are_sound_and_pass_their_tests() {
    let (folder, editor) = (tempfile::tempdir().unwrap(), binary("ashlar-editor"));
    for name in ["first-person", "third-person"] {
        run(&editor, folder.path(), &["new", name, "--template", name]);
        assert!(run(&editor, folder.path(), &["check", name]).contains("no problems"));
        assert!(run(&editor, folder.path(), &["test", name]).contains("2 tests passed"));
    }
}

#[test]
fn the_exported_demo_replays_each_game_to_its_win_screen() {
    for (test, heading) in
        [("arena_test.fighting_wins", "Victory"), ("range_test.shooting_every_target_wins", "Range cleared")]
    {
        let (stats, end) = replay_exported(test);
        assert!(end.contains("name = \"Won\"") && end.contains(heading), "{test} does not end on its win screen");
        assert!(stats["steps"].as_u64().unwrap() > 10 * 60, "{test} is no whole game");
    }
}
