//! What version 1 stored is still read, and what it offered is still there.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use ashlar_engine::asset::{self, Assets, Load, Vfs};
use ashlar_engine::describe::{Describe, Kind, Value};
use ashlar_engine::fill;
use ashlar_engine::platform::Binding;
use ashlar_engine::profile::Capture;
use ashlar_engine::render::Settings;
use ashlar_engine::scene::{LoadedMaterial, MaterialFile, Project, Registry};
use ashlar_game::script::completion_files;
use ashlar_game::{Game, Recording};

use crate::harness::{Play, project_folder, repository};
use crate::player::run;

const FOUND: &str = "2\tvec3(1, 2, 3)\tCamera\tvec3(2, 3, 0)\t12.0\tnil";
const SAVED: &str = "3\t0.5\tZoë\tvec3(4, 0, 2)\ttrue\t255\ttrue\tb";

fn fixture(name: &str) -> PathBuf {
    repository().join("tests/fixtures/v1").join(name)
}

#[test]
fn the_project_and_its_pack_play_with_a_save() {
    for files in [Vfs::folder(fixture("project")), Vfs::pack(fixture("game.pack"))].map(Result::unwrap) {
        let (project, warnings) = Project::parse_with_warnings(&files.read_text(Project::FILE).unwrap()).unwrap();
        assert_eq!((&*project.name, project.scripts.memory, warnings.len()), ("keep", 64, 0));
        let save = fs::read(fixture("progress.save")).unwrap();
        let mut play =
            Play::with(&Game::new(files.clone(), project), |it| it.storage.write("progress", &save).unwrap());
        assert_eq!(play.steps(2).lines(), [FOUND, SAVED]);

        let assets = Assets::new(files, fill!(asset::Options { blocking: true }));
        let Load::Ready(brass) = LoadedMaterial::load(&assets, "materials/brass.material.toml") else { panic!() };
        assert_eq!((brass.file().get_field("roughness"), brass.problems(None)), (Ok(Value::Float(0.25)), Vec::new()));
        for (path, corners) in [("models/flag.gltf", 6), ("models/roof.obj", 9)] {
            assert_eq!(assets.model_now(path).unwrap().shapes[0].parts[0].mesh.indices.len(), corners);
        }
    }
}

#[test]
fn the_replay_repeats_its_run() {
    let recording = Recording::open(&fixture("run.replay")).unwrap();
    let mut play = Play::with(&Game::open(&fixture("project")).unwrap(), |options| options.replay = Some(recording));
    assert_eq!(play.steps(4).lines(), [FOUND, SAVED, "jump\t3\t-1.0\t832"]);
    assert_eq!((play.session.failure(), play.session.is_replaying()), (None, false));
}

#[test]
fn the_trace_is_read() {
    let capture = Capture::open(&fixture("trace.json")).unwrap();
    assert!(capture.frames().len() == 2 && capture.report(None).contains("scripts/keeper.lua"));
}

#[test]
fn the_trace_is_read_from_utf_16_and_its_names_stay_text() {
    let text = fs::read_to_string(fixture("trace.json")).unwrap().replace("keeper", "\\u001b[2Jé");
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes))).unwrap();
    assert!(Capture::open(file.path()).unwrap().report(None).contains("scripts/ [2Jé.lua"));
}

#[test]
fn the_statistics_keep_their_keys() {
    fn assert_has(new: &serde_json::Value, old: &serde_json::Value, name: &str) {
        assert_eq!(std::mem::discriminant(new), std::mem::discriminant(old), "{name}");
        old.as_object().into_iter().flatten().for_each(|(key, old)| assert_has(&new[key], old, key));
    }
    let folder = project_folder(&[]);
    run(folder.path(), ". --frames 2 --stats stats.json");
    let read = |path| serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
    assert_has(&read(folder.path().join("stats.json")), &read(fixture("stats.json")), "the file");
}

#[test]
fn the_players_flags_and_settings_are_taken() {
    let folder = tempfile::tempdir().unwrap();
    for line in fs::read_to_string(fixture("player-commands.txt")).unwrap().lines() {
        let mut player = std::process::Command::new(env!("CARGO_BIN_EXE_ashlar-game"));
        // A wrong command line gives 2. This one is taken, and finds no game.
        let output =
            player.args(line.split(' ')).current_dir(&folder).env("XDG_DATA_HOME", folder.path()).output().unwrap();
        assert!(output.status.code() == Some(1) && output.stderr.starts_with(b"error: "), "{line}: {output:?}");
    }
}

/// A line for each promise that a value of this kind makes.
fn describe(path: &str, kind: &Kind, lines: &mut BTreeSet<String>) {
    match kind {
        Kind::Optional(inner) => describe(path, inner, lines),
        Kind::List(inner) => describe(&format!("{path}[]"), inner, lines),
        Kind::Choice(all) => lines.extend(all.iter().map(|choice| format!("{path} takes {}", choice.name))),
        Kind::Struct(shape) => {
            for field in &shape.fields {
                let path = format!("{path}.{}", field.name);
                describe(&path, &field.kind, lines);
                if !matches!(field.default, Value::Table(_) | Value::None) {
                    lines.insert(format!("{path} defaults to {}", field.default));
                }
            }
        }
        plain => _ = lines.insert(format!("{path} is {plain:?}")),
    }
}

/// A line for each promise in Lua's definitions. A new function, type or optional parameter only adds lines.
fn describe_lua(definitions: &str, lines: &mut BTreeSet<String>) {
    let (mut class, mut parameters, mut results) = ("", Vec::new(), Vec::new());
    // The components come first, and are described as a level has them.
    for line in definitions.lines().skip_while(|line| *line != "---@class Behaviour") {
        let (tag, rest) = line.split_once(' ').unwrap_or_default();
        match tag {
            "---@class" => class = rest,
            "---@field" | "---@operator" | "---@overload" => {
                lines.insert(format!("lua {class} has {}", rest.split(" # ").next().unwrap()));
            }
            "---@param" => parameters.extend(rest.split_once(' ')),
            "---@return" => results.push(rest),
            "function" => {
                let name = rest.split('(').next().unwrap().replace("_class", "");
                let needed = parameters.iter().filter(|(name, _)| !name.ends_with(['?', '.'])).count();
                lines.extend((needed..=parameters.len()).map(|count| format!("lua {name} takes {count}")));
                for (number, (_, kinds)) in (1..).zip(parameters.drain(..)) {
                    lines.extend(kinds.split('|').map(|kind| format!("lua {name} takes {kind} as #{number}")));
                }
                lines
                    .extend((1..).zip(results.drain(..)).map(|(at, kind)| format!("lua {name} gives {kind} as #{at}")));
            }
            _ => {}
        }
    }
}

#[test]
fn nothing_is_taken_from_the_interface() {
    let (registry, mut now) = (Registry::standard(), BTreeSet::new());
    describe_lua(&completion_files(&registry)[1].1, &mut now);
    assert!(now.contains("lua world.find takes string as #1"));
    registry.iter().for_each(|component| describe(component.name(), &Kind::Struct(component.shape()), &mut now));
    for (name, kind) in [("project", Project::kind()), ("material", MaterialFile::kind()), ("render", Settings::kind())]
    {
        describe(name, &kind, &mut now);
    }
    now.extend(Binding::names().map(|name| format!("binding {name}")));

    let promised = fs::read_to_string(fixture("interface.txt")).unwrap();
    let gone: Vec<_> = promised.lines().filter(|line| !now.contains(*line)).collect();
    assert!(gone.is_empty(), "games rely on these: {gone:#?}");
    if std::env::var_os("ASHLAR_BLESS").is_some() {
        fs::write(fixture("interface.txt"), now.into_iter().map(|line| line + "\n").collect::<String>()).unwrap();
    }
}
