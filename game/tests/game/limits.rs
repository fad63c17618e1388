//! Small files that ask for much. The player answers each within a cap on its memory and on its processor time.

use std::path::Path;
use std::process::Command;

use crate::harness::{LEVEL, project_folder, script};

/// The exit status is `status`, and the output has `message`.
#[track_caller]
fn assert_answers(folder: &Path, words: &str, status: i32, message: &str) {
    let line =
        format!("ulimit -d 600000; ulimit -t 30; exec \"$0\" {words} --headless --backend null --frames 2 --threads 2");
    let mut shell = Command::new("sh");
    shell.args(["-c", &line, env!("CARGO_BIN_EXE_ashlar-game")]).current_dir(folder);
    let output = shell.env("XDG_DATA_HOME", folder.join(".data")).env("XDG_CACHE_HOME", folder.join(".cache")).output();
    let output = output.unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let start: String = said.chars().take(1000).collect();
    assert!(output.status.code() == Some(status) && said.contains(message), "{message}: {}\n{start}", output.status);
}

fn repeated(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn prefabs_that_multiply_are_refused_before_any_is_copied() {
    let level = |count, next: usize| {
        let instances = repeated(count, |id| format!("[[entity]]\nid = '{id}'\nPrefab.path = '{next}'\n"));
        format!("format = 1\n{instances}")
    };
    let long = format!("format = 1\n[[entity]]\nid = 'a'\nname = '{}'", "x".repeat(200_000));
    for (depth, copies, last, message) in [
        (
            30,
            10,
            "format = 1",
            "levels/main.level.toml:4: entity `0`: the level's prefabs come to more than 1000000 entities",
        ),
        (4, 10, &long, "the level's prefabs come to more than 1 GiB"),
        (1000, 1, "format = 1", "prefabs are nested more than 32 deep"),
    ] {
        let folder = project_folder(&[(LEVEL, &level(copies, 1))]);
        for number in 1..=depth {
            let text = if number == depth { last.to_owned() } else { level(copies, number + 1) };
            std::fs::write(folder.path().join(number.to_string()), text).unwrap();
        }
        assert_answers(folder.path(), ".", 1, message);
    }
}

#[test]
fn wide_long_and_deep_text_takes_no_quadratic_time_and_no_stack() {
    let (entity, keys) = ("format = 1\n[[entity]]\nid = 'a'\n", repeated(20_000, |key| format!("k{key} = 1\n")));
    let dotted = format!("{{ {}k = ", "k.".repeat(50)).repeat(2);
    for (path, text, status, message) in [
        (LEVEL, format!("{entity}[entity.Transform]\n{keys}"), 0, ":5: entity `a`: Transform: unknown field `k0`"),
        (LEVEL, format!("format = 1\n{keys}"), 0, ":2: unknown key `k0`"),
        ("ashlar.toml", format!("format = 1\n{keys}"), 0, "ashlar.toml:2: unknown field `k0`"),
        (LEVEL, format!("{entity}{} = 1", "k".repeat(2_000_000)), 0, "kkk…`"),
        (LEVEL, format!("{entity}k = {}", "[".repeat(100_000)), 1, ":4: cannot recurse"),
        (LEVEL, format!("{entity}k = {dotted}1}}}}"), 1, ":2: k: tables and lists may be nested 64 deep"),
    ] {
        assert_answers(project_folder(&[(path, &text)]).path(), ".", status, message);
    }
}

#[test]
fn a_file_past_a_limit_is_refused_by_name_before_it_is_read() {
    let gltf = r#"{"asset": {"version": "2.0"}, "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "nodes": [{"mesh": 0}], "accessors": [{"componentType": 5126, "type": "VEC3", "count": 4000000000}]}"#;
    let deep = "[".repeat(100_000);
    let folder =
        project_folder(&[("a.gltf", gltf), ("deep.gltf", &format!("{{\"extras\": {deep}")), ("deep.replay", &deep)]);
    for name in ["vast.glb", "vast.level.toml", "vast.replay", "vast.pack"] {
        std::fs::File::create(folder.path().join(name)).unwrap().set_len(3 << 30).unwrap();
    }
    for (words, message) in [
        ("a.gltf", "more than the limit"),
        ("deep.gltf", "deep.gltf: this is not glTF"),
        (". --replay deep.replay", "deep.replay: this is not a recording"),
        ("vast.glb", "vast.glb: the file has 3072 MiB"),
        ("vast.level.toml", "vast.level.toml: the file has 3072 MiB"),
        (". --replay vast.replay", "vast.replay: the file is over the limit of 2048 MiB"),
        ("vast.pack", "vast.pack: this is not an Ashlar pack"),
    ] {
        assert_answers(folder.path(), words, 1, message);
    }
}

#[test]
fn a_script_builds_reads_and_destroys_a_hierarchy_100_000_deep() {
    let body = "function S:start()
        local root = world.spawn {} local last = root
        for _ = 1, 100000 do local new = world.spawn {} new.parent, last = last, new end
        root.position, last.name = vec3(1, 2, 3), 'last'
        print(last.world_position, root:find('last') == last, (pcall(root.reparent, root, last)))
        root:destroy() end";
    let folder = project_folder(&[("scripts/a.lua", &script(body)), ("ashlar.toml", "format = 1")]);
    assert_answers(folder.path(), ".", 0, "vec3(1, 2, 3)\ttrue\tfalse");
}

#[test]
fn a_deep_prefab_of_colliders_loads_with_an_entity_left_out() {
    let chain = repeated(20_000, |id| format!("[[entity]]\nid = '{}'\nparent = '{id}'\nCollider = {{}}\n", id + 1));
    let level = "format = 1\n[[entity]]\nid = 'a'\nPrefab = { path = 'deep', overrides = { 19001 = false } }\n\
        Script.path = 'a.lua'";
    let count = script("function S:start() print(#world.having('Collider') .. ' colliders') end");
    let folder = project_folder(&[
        (LEVEL, level),
        ("deep", &format!("format = 1\n[[entity]]\nid = '0'\n{chain}")),
        ("a.lua", &count),
    ]);
    assert_answers(folder.path(), ".", 0, "19000 colliders");
}
