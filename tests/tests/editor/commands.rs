//! The commands that need no window.

use std::fs;
use std::path::Path;
use std::process::Command;

use ashlar_tests::binary;

/// The exit status, and all that was written.
fn editor(folder: &Path, arguments: &[&str]) -> (Option<i32>, String) {
    let mut command = Command::new(binary("ashlar-editor"));
    command.args(arguments).current_dir(folder).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    let output =
        command.env("HOME", folder).env_remove("XDG_CONFIG_HOME").env_remove("XDG_CACHE_HOME").output().unwrap();
    (output.status.code(), String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned())
}

#[track_caller]
fn expect(folder: &Path, arguments: &[&str], status: i32, text: &str) {
    let (code, output) = editor(folder, arguments);
    assert!(code == Some(status) && output.contains(text), "{arguments:?} gave {code:?}:\n{output}");
}

#[test]
fn a_new_project_is_sound_and_exports_the_same_bytes_twice() {
    let folder = tempfile::tempdir().unwrap();
    let (here, level) = (folder.path(), "Jeu d'été/levels/main.level.toml");
    expect(here, &["new", "Jeu d'été"], 0, "created");
    expect(here, &["check", "Jeu d'été"], 0, "no problems");
    expect(here, &["test", "Jeu d'été"], 0, "passed");
    assert_eq!(editor(here, &["fmt", level]), (Some(0), String::new()));
    let packs = ["a", "b"].map(|out| {
        expect(here, &["export", "Jeu d'été", "--out", out], 0, "exported");
        fs::read(here.join(out).join("Jeu d'été.pack")).unwrap()
    });
    assert!(packs[0] == packs[1]);
}

#[test]
fn fmt_gives_one_layout_and_leaves_a_broken_level_alone() {
    let folder = tempfile::tempdir().unwrap();
    let (here, broken) = (folder.path(), "format = 1\n[[entity]]\nid = \"a\nname = 'b'");
    fs::write(
        here.join("a.level.toml"),
        "\u{feff}format = 1\r\n[[entity]]\r\nname='A' # first\r\nid='a'\r\n[entity.New]\r\nx=1",
    )
    .unwrap();
    fs::write(here.join("b.level.toml"), broken).unwrap();
    expect(here, &["fmt", "b.level.toml", "a.level.toml"], 1, "b.level.toml:3: ");
    let formatted = "format = 1\n\n[[entity]]\nid = \"a\"\nname = \"A\"  # first\nNew = { x = 1 }\n";
    assert_eq!(fs::read_to_string(here.join("a.level.toml")).unwrap(), formatted);
    assert_eq!(fs::read_to_string(here.join("b.level.toml")).unwrap(), broken);
}

#[test]
fn check_compares_a_levels_script_fields_with_the_script() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    expect(here, &["new", "game"], 0, "created");
    fs::write(here.join("game/a.lua"), "return { speed = 1, target = field.entity() }").unwrap();
    for (fields, status, text) in [
        ("speed = 2, target = 'a'", 0, "no problems"),
        ("speed = 'fast'", 1, "a.level.toml:4: entity `a`: Script.fields.speed: expected a number"),
        ("sped = 2", 1, "Script.fields: unknown field `sped`; did you mean `speed`?"),
        ("target = 'b'", 1, "Script.fields.target: no entity has the id `b`"),
    ] {
        let level = format!("format = 1\n[[entity]]\nid = 'a'\nScript = {{ path = 'a.lua', fields = {{ {fields} }} }}");
        fs::write(here.join("game/a.level.toml"), level).unwrap();
        expect(here, &["check", "game"], status, text);
    }
    let instance = "format = 1\n[[entity]]\nid = 'i'\n\
        Prefab = { path = 'a.level.toml', overrides = { a = { Script = { fields = { speed = true } } } } }";
    fs::write(here.join("game/b.level.toml"), instance).unwrap();
    expect(here, &["check", "game"], 1, "b.level.toml:4: entity `i`: Prefab.overrides.a.Script.fields.speed: expected");
}

#[test]
fn check_finds_what_an_export_would_lack() {
    let folder = tempfile::tempdir().unwrap();
    let (here, write) = (folder.path(), |path, text| fs::write(folder.path().join("game").join(path), text).unwrap());
    expect(here, &["new", "game"], 0, "created");
    write("a.level.toml", "format = 1\n[[entity]]\nid = 'a'");
    write(
        "b.level.toml",
        "format = 1\n[[entity]]\nid = 'i'\nPrefab = { path = 'a.level.toml', overrides = { a.Model.path = 'gone.glb' } }",
    );
    write("a.material.toml", "format = 1\nshader = 'water.frag'");
    expect(here, &["check", "game"], 1, "b.level.toml:4: entity `i`: Prefab.overrides.a.Model.path: gone.glb");
    expect(here, &["check", "game"], 1, "a.material.toml:2: shader: its name must end in .glsl");
}

#[test]
fn mistakes_get_a_message_and_a_status() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    expect(here, &["new", "game", "--template", "startr"], 2, "starter");
    expect(here, &["chek", "p"], 2, "unknown command `chek`; did you mean `check`?");
    expect(here, &["chek"], 2, "did you mean `check`?");
    expect(here, &["zzz", "p"], 2, "the known ones are new, check");
    expect(here, &["check", "nowhere"], 1, "nowhere");
    expect(here, &["check", "."], 1, "ashlar.toml");
    expect(here, &["new", "game"], 0, "created");
    expect(here, &["new", "game"], 1, "not an empty folder");
    expect(here, &["game"], 1, "display");
    fs::write(here.join("game/scripts/bad.lua"), "return {\n= }").unwrap();
    expect(here, &["check", "game"], 1, "scripts/bad.lua:2: ");
    expect(here, &["export", "game", "--out", "out"], 1, "scripts/bad.lua:2: ");
    assert!(!here.join("out").exists());
}

#[test]
fn a_trace_is_reported_compared_or_refused_with_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    expect(here, &["new", "game"], 0, "created");
    // A trace is recorded even where the project has switched profiling off.
    let settings = here.join("game/ashlar.toml");
    fs::write(&settings, format!("profiling = false\n{}", fs::read_to_string(&settings).unwrap())).unwrap();
    let mut player = Command::new(binary("ashlar-game"));
    player.args("game --headless --backend null --size 64x64 --frames 5 --trace a.json".split(' ')).current_dir(here);
    assert!(player.env("HOME", here).env_remove("XDG_CACHE_HOME").status().unwrap().success());

    for text in ["Frames: 5 ", "Critical path: ", "scripts/robot.lua (", "triangles", "beside the baseline"] {
        expect(here, &["profile", "a.json", "--report", "--compare", "a.json"], 0, text);
    }
    let trace = fs::read_to_string(here.join("a.json")).unwrap();
    assert!(trace.contains(r#""Depth32F",[64,64]"#), "the trace has no frame graph");
    fs::write(here.join("cut.json"), &trace[..trace.len() / 2]).unwrap();
    expect(here, &["profile", "cut.json"], 1, "cut.json: the trace is cut short");
    expect(here, &["profile", "a.json", "--compare", "game/ashlar.toml"], 1, "ashlar.toml: this is not a trace");
}
