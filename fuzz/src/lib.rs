//! What is done with each input, by cargo-fuzz and by the property tests of the ordinary suite.
//!
//! Each function says whether the input was accepted. It panics if the engine does, or accepts what it cannot use.

use std::io::Write;
use std::sync::{Arc, LazyLock};

use ashlar_engine::asset::{self, Assets, Model, Vfs, limits};
use ashlar_engine::ecs::World;
use ashlar_engine::fill;
use ashlar_engine::jobs::Pool;
use ashlar_engine::profile::Capture;
use ashlar_engine::scene::{Level, Prefabs, Project, Record, Registry};
use ashlar_game::script::Output;
use ashlar_game::{Game, Recording, Session, SessionOptions, Start};
use xxhash_rust::xxh3::xxh3_64;

/// The size of a pack's header.
const HEADER: usize = 36;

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
    spawn(level, Vfs::memory([("main", text.as_str()), ("inner", "format = 1\n[[entity]]\nid = 'x'")]));
    true
}

fn spawn(level: Level, files: Vfs) {
    let mut world = World::new();
    Prefabs::new(files, REGISTRY.clone()).expand(level).spawn_despite_faults(&mut world, &REGISTRY);
    Level::parse("dump", &Level::from_world("dump", &world, &REGISTRY).to_text()).unwrap();
}

/// A few steps of a game with one script, or `None` if it does not start.
fn play(files: Vfs, start: Start, options: SessionOptions) -> Option<Vec<Output>> {
    let mut game = Game::new(files.clone(), Project::default());
    (game.start, game.registry) = (start, REGISTRY.clone());
    let assets = Assets::new(files, fill!(asset::Options { blocking: true }));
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

/// Gives a pack the checksums of what it now holds, so that damage gets past them. Returns its entries' paths, unless
/// one claims to unpack to much, which the limits allow.
fn reseal(pack: &mut [u8]) -> Option<Vec<String>> {
    let number = |pack: &[u8], at: usize| Some(u64::from_le_bytes(*pack.get(at..)?.first_chunk()?) as usize);
    let Some(index) = number(pack, 12).filter(|index| (HEADER..=pack.len()).contains(index)) else {
        return Some(Vec::new());
    };
    let (mut paths, mut at, mut start) = (Vec::new(), index, HEADER);
    while let [Some(path_bytes), Some(stored), Some(size), Some(_)] =
        [0, 8, 16, 24].map(|field| number(pack, at + field))
        && let Some(path) = pack[at + 32..].get(..path_bytes)
        && let Some(content) = pack[start..].get(..stored)
    {
        if (64 << 20..=limits::FILE_BYTES).contains(&(size as u64)) {
            return None;
        }
        paths.push(String::from_utf8_lossy(path).into_owned());
        let checksum = xxh3_64(content);
        pack[at + 24..at + 32].copy_from_slice(&checksum.to_le_bytes());
        (at, start) = (at + 32 + path_bytes, start + stored);
    }
    let tail = [(pack.len() - index) as u64, xxh3_64(&pack[index..])];
    pack[20..HEADER].copy_from_slice(tail.map(u64::to_le_bytes).as_flattened());
    Some(paths)
}

/// A pack, of which every entry is read.
pub fn pack(data: &[u8]) -> bool {
    let mut sealed = data.to_vec();
    let Some(paths) = reseal(&mut sealed) else { return false };
    let Ok(files) = Vfs::pack_from("a.pack", Arc::new(sealed)) else { return false };
    for path in files.list("") {
        assert!(asset::path::normalize(&path).is_ok(), "{path}");
    }
    let errors: Vec<_> = paths.iter().filter_map(|path| files.read(path).err()).collect();
    errors.iter().all(|error| error.path != "a.pack")
}

/// The load-ready form of a model or of a level, in place of those in a sound pack.
pub fn baked(data: &[u8]) -> bool {
    static ENTRIES: LazyLock<Vec<(String, Vec<u8>)>> = LazyLock::new(|| {
        let mut pack = include_bytes!("../../tests/fixtures/v1/game.pack").to_vec();
        let (paths, files) = (reseal(&mut pack).unwrap(), Vfs::pack_from("game.pack", Arc::new(pack)).unwrap());
        paths.into_iter().map(|path| (path.clone(), files.read(&path).unwrap_or_default())).collect()
    });
    let [flag, main] = ["models/flag.gltf", "levels/main.level.toml"];
    let replaced = [flag, main].map(|path| (format!(".baked/{path}"), data.to_vec()));
    let files = Vfs::memory(ENTRIES.iter().cloned().chain(replaced));
    Level::load(&files, main).map(|level| spawn(level, files.clone())).is_ok() | model(&files, flag)
}
