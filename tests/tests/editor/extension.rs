//! The player and the editor that examples/orbit builds from our crates.

use std::fs;
use std::process::Command;

use ashlar_engine::describe::Describe;
use ashlar_engine::scene::{Level, Transform};
use ashlar_tests::binary;
use glam::Vec3;

use crate::demo::{repository, run};

fn project() -> String {
    repository().join("examples/orbit/project").to_str().unwrap().to_owned()
}

#[test]
fn a_teams_editor_tests_and_exports_with_its_component_and_ours_warns() {
    let (folder, editor) = (tempfile::tempdir().unwrap(), binary("orbit-editor"));
    let here = folder.path();
    assert!(run(&editor, here, &["test", &project()]).contains("1 test passed"));
    run(&editor, here, &["export", &project(), "--out", "."]);
    let game = here.join("moons").with_extension(std::env::consts::EXE_EXTENSION);
    run(&game, here, &["--headless", "--backend", "null", "--frames", "60", "--dump", "end.level.toml"]);
    let end = Level::parse("end", &fs::read_to_string(here.join("end.level.toml")).unwrap()).unwrap();
    let moon = end.get("moon").unwrap().data();
    let position = Transform::from_value(moon.get("Transform").unwrap()).unwrap().position;
    assert!(position.abs_diff_eq(Vec3::NEG_Z * 3.0, 1e-3), "a quarter turn does not end at {position}");
    assert!(moon.get("Orbit").is_some());

    let ours = Command::new(binary("ashlar-editor")).args(["check", &project()]).output().unwrap();
    assert!(String::from_utf8_lossy(&ours.stderr).contains("unknown component `Orbit`"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_teams_system_runs_in_its_editors_play() {
    let display = ashlar_tests::Display::start(640, 480);
    let copy = display.home().join("moons");
    assert!(Command::new("cp").arg("-R").arg(project()).arg(&copy).status().unwrap().success());
    let mut editor = display.run(Command::new(binary("orbit-editor")).arg(copy).args(["--size", "640x480"]), "moons");
    display.xdotool(&["key", "F5"]);
    editor.wait_for_output("The moon is behind the planet");
}

#[test]
fn the_manual_quotes_the_example_as_it_is() {
    let read = |path| fs::read_to_string(repository().join(path)).unwrap();
    let page = read("docs/extending.md");
    let quoted = page.split("```").find_map(|block| block.strip_prefix("rust\n")).unwrap();
    assert!(read("examples/orbit/src/lib.rs").ends_with(quoted));
}
