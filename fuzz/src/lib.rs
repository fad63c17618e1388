//! What is done with each input, by cargo-fuzz and by the property tests of the ordinary suite.
//!
//! Each function says whether the input was accepted. It panics if the engine does, or accepts what it cannot use.

use std::io::Write;
use std::sync::{Arc, LazyLock};

use ashlar_engine::asset::{self, Assets, Model, Vfs, limits};
use ashlar_engine::ecs::World;
use ashlar_engine::jobs::Pool;
use ashlar_engine::profile::Capture;
use ashlar_engine::scene::{Level, Prefabs, Project, Record, Registry};
use ashlar_game::script::Output;
use ashlar_game::{Game, Recording, Session, SessionOptions, Start};

static REGISTRY: LazyLock<Arc<Registry>> = LazyLock::new(|| Registry::standard().into());
static POOL: LazyLock<Arc<Pool>> = LazyLock::new(|| Pool::new(1).unwrap().into());

fn file(data: &[u8]) -> tempfile::NamedTempFile {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(data).unwrap();
    file
}

/// A level or a project file. Whatever is read can be written, and reads the same again.
pub fn level(data: &[u8]) -> bool {
    let Ok(text) = asset::decode_text("main", data.to_vec()) else { return false };
    let is_project = Project::parse_with_warnings(&text).is_ok();
    let Ok(level) = Level::parse("main", &text) else { return is_project };
    for written in [level.to_text(), level.to_formatted_text()] {
        let again = Level::parse("main", &written).unwrap_or_else(|problem| panic!("{problem} in\n{written}"));
        assert!(again.records().map(Record::data).eq(level.records().map(Record::data)), "{written}");
    }
    let files = Vfs::memory([("main", text.as_str()), ("inner", "format = 1\n[[entity]]\nid = 'x'")]);
    let mut world = World::new();
    let problems = Prefabs::new(files, REGISTRY.clone()).expand(level).spawn_despite_faults(&mut world, &REGISTRY).1;
    assert!(problems.iter().all(|problem| ["main", "inner"].contains(&&*problem.file)), "{problems:?}");
    Level::parse("dump", &Level::from_world("dump", &world, &REGISTRY).to_text()).unwrap();
    true
}

/// A few steps of a game with one script, or `None` if it does not start.
fn play(files: Vfs, start: Start, options: SessionOptions) -> Option<Vec<Output>> {
    let mut game = Game::new(files.clone(), Project::default());
    (game.start, game.registry) = (start, REGISTRY.clone());
    let assets = Assets::new(files, asset::Options { blocking: true, ..Default::default() });
    let mut session = Session::new(&game, &assets, POOL.clone(), options).ok()?;
    (0..4).for_each(|_| session.app_mut().simulate(1).unwrap());
    Some(session.finish())
}

fn play_script(script: &str, options: SessionOptions) -> Option<Vec<Output>> {
    let level = "format = 1\n[[entity]]\nid = 'a'\nScript = { path = 'a.lua' }";
    play(Vfs::memory([("main", level), ("a.lua", script)]), Start::File("main".into()), options)
}

/// A recording, whose input a script reads.
pub fn replay(data: &[u8]) -> bool {
    let text = asset::decode_text("a", data.to_vec()).unwrap_or_default();
    let Ok(recording) = Recording::parse("a", &text) else { return false };
    let mut options = SessionOptions::default();
    options.replay = Some(recording);
    let script = "return { update = function() print(input.pointer(), input.any_pressed(), game.size(), save.read('progress')) end }";
    play_script(script, options).is_some()
}

/// A saved game. Damage is a reason that `save.read` returns, and never an error in the script.
pub fn save(data: &[u8]) -> bool {
    let options = SessionOptions::default();
    options.storage.write("a", data).unwrap();
    match &play_script("return { start = function() print(save.read('a') ~= nil) end }", options).unwrap()[..] {
        [Output::Print(is_read)] => is_read == "true",
        other => panic!("{other:?}"),
    }
}

/// A trace, which is analysed.
pub fn trace(data: &[u8]) -> bool {
    let Ok(capture) = Capture::open(file(data).path()) else { return false };
    assert!(!capture.report(Some(&capture)).contains('\u{1b}'));
    true
}

/// A glTF or GLB file.
pub fn gltf(data: &[u8]) -> bool {
    // An accessor without data may ask for a gigabyte of zeros and be within the limits.
    let is_vast = |after: &str| {
        let number =
            after.trim_start_matches([':', ' ', '\t', '\r', '\n']).split([',', '}']).next().unwrap_or_default();
        number.trim().parse().is_ok_and(|count: f64| count > 1e5 && count <= limits::INDICES as f64)
    };
    !String::from_utf8_lossy(data).split("\"count\"").any(is_vast) && model(&Vfs::memory([("a.glb", data)]), "a.glb")
}

/// An OBJ file, which is its own material library.
pub fn obj(data: &[u8]) -> bool {
    model(&Vfs::memory([("a.obj", data)]), "a.obj")
}

fn model(files: &Vfs, path: &str) -> bool {
    _ = Model::side_files(files, path);
    let model = match Model::load(files, path) {
        Ok(model) => model,
        Err(error) => {
            // That is how a panic in an importer is reported.
            assert!(!error.to_string().contains("gave up"), "{error}");
            return false;
        }
    };
    model.bounds();
    for mesh in model.shapes.iter().flat_map(|shape| shape.parts.iter()).map(|part| &part.mesh) {
        assert_eq!(mesh.attributes.len(), mesh.positions.len());
        assert!(mesh.indices.iter().chain(&mesh.lod_indices).all(|index| (*index as usize) < mesh.positions.len()));
    }
    play(files.clone(), Start::Model(path.into()), SessionOptions::default());
    true
}
