//! The demo, exported once for all the tests that play it.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use ashlar_tests::binary;
use serde_json::Value;

use crate::demo::run;

/// A folder with the export in `shipped`, the recordings of the demo's tests in `runs`, and no project.
pub fn shipped() -> &'static Path {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
        let editor = binary("ashlar-editor");
        // Nothing drops a static, so the folder is one that the next run reuses.
        let here = editor.with_file_name("exported-demo");
        _ = fs::remove_dir_all(&here);
        fs::create_dir(&here).unwrap();
        run(&editor, &here, &["new", "demo", "--template", "demo"]);
        assert!(run(&editor, &here, &["check", "demo"]).contains("no problems"));
        run(&editor, &here, &["test", "demo", "--record", "runs"]);
        run(&editor, &here, &["export", "demo", "--out", "shipped"]);
        fs::remove_dir_all(here.join("demo")).unwrap();
        here
    });
    &FOLDER
}

/// The statistics, and the last world as a level, after the exported player has replayed `runs/NAME.replay`.
pub fn replay_exported(name: &str) -> (Value, String) {
    let folder = tempfile::tempdir().unwrap();
    let game = shipped().join("shipped/demo").with_extension(std::env::consts::EXE_EXTENSION);
    fs::copy(shipped().join(format!("runs/{name}.replay")), folder.path().join("run.replay")).unwrap();
    let words = "--headless --backend null --replay run.replay --dump end.level.toml --stats end.json";
    run(&game, folder.path(), &words.split(' ').collect::<Vec<_>>());
    let read = |file| fs::read_to_string(folder.path().join(file)).unwrap();
    (serde_json::from_str(&read("end.json")).unwrap(), read("end.level.toml"))
}
