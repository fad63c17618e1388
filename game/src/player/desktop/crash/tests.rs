//! Each test runs itself, since a report takes over the process.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use std::{env, fs};

use ashlar_engine::app::{App, Stage, System};
use ashlar_engine::asset::Vfs;
use ashlar_engine::platform::{Button, Event, Headless, InputEvent, MemoryStorage, Platform, Storage};
use ashlar_engine::{fill, gpu};
use ashlar_tests::Disguised;
use clap::Parser;

use super::super::{Options, run};
use crate::player::{PlayOptions, play};
use crate::{Game, Recording};

const FOLDER: &str = "ASHLAR_TEST_CRASHES";

/// A game that draws a number when space is pressed, and goes on to a level whose model has two parts.
fn game() -> Game {
    let first = "return { update = function()
        if input.pressed('space') then print(math.random(1 << 40)) game.load_level('b.level.toml') end end }";
    let second = "return { start = function(self) print(game.step(), #self.entity:children()) end,
        update = function() if game.step() == 8 then print('late') elseif game.step() == 12 then game.quit() end end }";
    let model = "v 0 0 0\nv 1 0 0\nv 0 1 0\no a\nf 1 2 3\no b\nf 3 2 1\n";
    let files = [
        ("ashlar.toml", "format = 1\nstart_level = 'a.level.toml'"),
        ("a.level.toml", "format = 1\n[[entity]]\nid = 'a'\nCamera = {}\nScript = { path = 'a.lua' }"),
        ("b.level.toml", "format = 1\n[[entity]]\nid = 'b'\nModel = { path = 'b.obj' }\nScript = { path = 'b.lua' }"),
        ("a.lua", first),
        ("b.lua", second),
        ("b.obj", model),
    ];
    Game::from_files(Vfs::memory(files)).unwrap()
}

/// Somebody presses space once, on a device that is lost late in the game if `loses` says so.
struct Machine {
    events: Vec<Event>,
    loses: bool,
    is_lost: Arc<AtomicBool>,
    printed: Vec<String>,
}

impl Machine {
    fn new(loses: bool) -> Self {
        Self {
            events: vec![Event::Input(InputEvent::Press(Button::Space))],
            loses,
            is_lost: Arc::default(),
            printed: Vec::new(),
        }
    }
}

impl Platform for Machine {
    fn open_device(&mut self, options: gpu::Options) -> gpu::Result<Arc<dyn gpu::Device>> {
        let options = fill!(gpu::Options { backend: Some(gpu::Backend::Null), ..options });
        let device = Headless::new(self.size(), self.storage()).open_device(options)?;
        Ok(Arc::new(Disguised::new(device).lost_when(self.is_lost.clone())))
    }
    fn poll(&mut self, events: &mut Vec<Event>) {
        events.append(&mut self.events);
    }
    fn size(&self) -> [u32; 2] {
        [64, 64]
    }
    fn has_display(&self) -> bool {
        true
    }
    fn frame_time(&mut self) -> Option<Duration> {
        None
    }
    fn storage(&self) -> Arc<dyn Storage> {
        Arc::new(MemoryStorage::default())
    }
    fn workers(&self) -> std::num::NonZeroUsize {
        2.try_into().unwrap()
    }
    fn seed(&mut self) -> u64 {
        std::process::id().into()
    }
    fn print(&mut self, line: &str) {
        println!("printed {line}.");
        self.is_lost.store(self.loses && line == "late", Ordering::Relaxed);
        self.printed.push(line.to_owned());
    }
}

/// The files that a run of twelve steps leaves in a folder that has old reports, and what it wrote.
fn crash(loses: bool, add_systems: fn(&mut App)) -> Option<(tempfile::TempDir, Vec<PathBuf>, String)> {
    if let Some(folder) = env::var_os(FOLDER) {
        super::super::log::install();
        let (game, options) = (Game { add_systems, ..game() }, Options::parse_from(["game"]));
        run(&mut Machine::new(loses), game, &options, Some(Path::new(&folder)), Instant::now());
        return None;
    }
    let folder = tempfile::tempdir().unwrap();
    (10..30).for_each(|old| fs::write(folder.path().join(format!("0{old}.log")), "").unwrap());
    let mut child = Command::new(env::current_exe().unwrap());
    child.args([std::thread::current().name().unwrap(), "--exact", "--nocapture"]).env(FOLDER, folder.path());
    let output = child.current_dir(folder.path()).output().unwrap();
    let mut files: Vec<_> = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|kind| kind == "log" || kind == "replay"));
    files.sort();
    let new = files.split_off(super::KEPT - 1);
    assert!(files[0].ends_with("021.log"), "the oldest reports go");
    Some((folder, new, String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned()))
}

/// The crash must leave a log that gives `cause`, and a replay of at least five steps that does what the run did.
#[track_caller]
fn assert_reported(loses: bool, add_systems: fn(&mut App), cause: &str) {
    let Some((_folder, files, output)) = crash(loses, add_systems) else { return };
    let [log, replay] = &files[..] else { panic!("{files:?}\n{output}") };
    let log = fs::read_to_string(log).unwrap();
    assert!(log.starts_with("game, made with Ashlar") && log.contains("device: null") && log.contains(cause), "{log}");
    let mut machine = Machine { events: Vec::new(), ..Machine::new(false) };
    let options = PlayOptions { replay: Some(Recording::open(replay).unwrap()), ..PlayOptions::default() };
    assert!(play(&mut machine, game(), options).unwrap().steps >= 5);
    assert!(output.contains(&format!("printed {}.", machine.printed[0])), "{output}");
    assert_eq!(machine.printed[1], "2\t2");
}

fn in_step_five(app: &mut App, work: fn()) {
    app.add_system(
        Stage::Physics,
        System::exclusive("faulty", move |_, step| (step.number() == 5).then(work).unwrap_or(())),
    );
}

#[test]
fn a_run_that_ends_well_leaves_nothing() {
    crash(false, |_| {}).inspect(|(_, files, output)| assert!(files.is_empty(), "{output}"));
}

#[test]
fn a_panic_in_a_job_is_reported() {
    assert_reported(false, |app| in_step_five(app, || panic!("a slip")), "job 'faulty' panicked: a slip");
}

#[test]
fn a_panic_on_another_thread_is_reported() {
    let add = |app: &mut App| in_step_five(app, || _ = std::thread::spawn(|| panic!("a slip")).join());
    assert_reported(false, add, "crash: thread 'without a name' panicked at game");
}

#[test]
fn a_lost_device_is_reported() {
    assert_reported(true, |_| {}, "crash: the graphics device was lost");
}

#[test]
#[cfg(target_os = "linux")]
fn a_stack_overflow_is_reported() {
    fn descend(depth: u64) -> u64 {
        if std::hint::black_box(true) { descend(depth + 1) ^ std::hint::black_box([depth; 64])[0] } else { 0 }
    }
    assert_reported(false, |app| in_step_five(app, || _ = descend(0)), "crash: SIGSEGV");
}
