//! The archive that scripts/package writes.

use std::fs;
use std::path::Path;
use std::process::Command;

use ashlar_tests::binary;

use crate::demo::{repository, run};

#[test]
fn the_unpacked_archive_makes_plays_and_exports_a_game_and_misses_its_player() {
    let folder = tempfile::tempdir().unwrap();
    let here = &folder.path().canonicalize().unwrap();
    let mut package = Command::new(repository().join("scripts/package"));
    let packed = package.arg(binary("ashlar-editor").parent().unwrap()).env("CARGO_TARGET_DIR", here).output().unwrap();
    assert!(packed.status.success(), "{}", String::from_utf8_lossy(&packed.stderr));
    let archive = String::from_utf8(packed.stdout).unwrap();
    run(Path::new("tar"), here, &["xf", archive.trim()]);
    let home = here.join(Path::new(archive.trim().trim_end_matches(".tar.gz")).file_name().unwrap());
    for file in
        ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "THIRD-PARTY.txt", "docs/tutorial.md", "tests/golden/glass.png"]
    {
        assert!(fs::metadata(home.join(file)).unwrap().len() > 0, "{file}");
    }

    let editor = here.join("link");
    std::os::unix::fs::symlink(home.join("ashlar-editor"), &editor).unwrap();
    run(&editor, here, &["new", "game"]);
    run(&home.join("ashlar-game"), here, &["game", "--headless", "--backend", "null", "--frames", "1"]);
    run(&editor, here, &["export", "game", "--out", "out"]);
    run(&here.join("out/game"), here, &["--headless", "--backend", "null", "--frames", "1"]);

    fs::remove_file(home.join("ashlar-game")).unwrap();
    let refused = Command::new(editor).args(["export", "game", "--out", "out"]).current_dir(here).output().unwrap();
    let message = String::from_utf8_lossy(&refused.stderr);
    assert!(message.contains(home.join("ashlar-game").to_str().unwrap()) && message.contains("--player"), "{message}");
}
