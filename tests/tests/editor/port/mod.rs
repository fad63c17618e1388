//! The exported demo on the example port.

mod kit;

use std::fs::{self, File};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use ashlar_conformance::{Level, Verdict};
use ashlar_engine::asset::Vfs;
use ashlar_example_port::{Key, Message, Port, RawPad, ShaderLibrary, run};
use ashlar_game::Recording;
use ashlar_game::player::{Outcome, PlayOptions};

use crate::shipped::{replay_exported, shipped};
use kit::{Cue, Kit, nap, taps};

static PACK: LazyLock<Arc<Vec<u8>>> = LazyLock::new(|| fs::read(shipped().join("shipped/demo.pack")).unwrap().into());

fn shaders() -> ShaderLibrary {
    ShaderLibrary::of_game(Vfs::pack_from("demo.pack", PACK.clone()).unwrap()).unwrap()
}

fn play(cues: &[Vec<Cue>], options: PlayOptions) -> (Outcome, Arc<Kit>) {
    let kit = Kit::new(PACK.clone(), cues);
    let outcome = run(&mut Port::new(kit.clone(), shaders().into()), options).unwrap();
    assert!(outcome.status == 0 && kit.state().cues.is_empty(), "{outcome:?}");
    (outcome, kit)
}

fn replaying(name: &str) -> PlayOptions {
    let mut options = PlayOptions::default();
    options.replay = Some(Recording::open(&shipped().join(format!("runs/{name}.replay"))).unwrap());
    options
}

/// Has the desktop's player replay `name` to the same end, and returns the world that it ends with.
#[track_caller]
fn assert_like_the_desktop(outcome: Outcome, name: &str) -> String {
    let (stats, world) = replay_exported(name);
    assert_eq!(stats["steps"], outcome.steps);
    assert_eq!(stats["state_hash"], format!("{:016x}", outcome.state_hash));
    world
}

#[test]
fn it_conforms_up_to_copies() {
    let mut shaders = ShaderLibrary::default();
    shaders.add(ashlar_conformance::shaders());
    let kit = Kit::new(PACK.clone(), &[]);
    let mut port = Port::new(kit.clone(), shaders.into());
    let report = ashlar_conformance::console(&mut port, Level::Copies);
    assert!(report.passed(), "{report}");
    let excuses = ["beyond the level", "no timestamps", "no cache folder"];
    for (name, verdict) in report.checks() {
        assert!(!matches!(verdict, Verdict::Skipped(why) if !excuses.iter().any(|it| why.contains(it))), "{name}");
    }

    assert!(!ashlar_conformance::suspension(&mut port, Duration::from_millis(10)).passed());
    kit.state().cues.extend(nap(Message::Wake));
    let report = ashlar_conformance::suspension(&mut port, Duration::from_secs(180));
    assert!(report.passed() && kit.state().seen.sleeps.len() == 1, "{report}");
}

#[test]
fn a_replay_ends_as_on_the_desktop_with_a_sleep_in_the_middle() {
    const NAME: &str = "range_test.shooting_every_target_wins";
    let options = replaying(NAME);
    let half = options.replay.as_ref().unwrap().steps() as usize / 4 / 2;
    let (outcome, kit) = play(&[vec![Cue::Idle; half], nap(Message::Wake)], options);
    assert!(assert_like_the_desktop(outcome, NAME).contains("name = \"Won\""));
    let seen = &kit.state().seen;
    assert!(seen.sleeps == [half as u64] && seen.flips >= 2 * half as u64, "{seen:?}");
    assert!(seen.has_sounded && seen.most_draws > 50 && seen.slots.is_empty(), "{seen:?}");
}

#[test]
fn a_pad_alone_works_the_menus_and_the_desktop_replays_that() {
    use Key::*;
    let (forward, moment) = (RawPad { sticks: [[0, -30_000], [9000, 0]], ..RawPad::default() }, vec![Cue::Idle; 2]);
    let cues = [
        moment.clone(),
        // Settings, the volume, and back to the gallery.
        taps(&[Down, Down, Down, Down, Yes, Down, Down, Left, No, Up, Up, Yes]),
        moment.clone(),
        // Pause, the main menu, and the arena.
        taps(&[Menu, Up, Yes]),
        moment.clone(),
        taps(&[Yes]),
        vec![Cue::Pad(forward); 5],
        nap(Message::Wake),
        taps(&[Use, Yes]),
        vec![Cue::Send(Message::Close)],
    ];
    let mut options = PlayOptions::default();
    options.record = Some(Box::new(File::create(shipped().join("runs/pad.replay")).unwrap()));
    let (outcome, kit) = play(&cues, options);
    assert!(assert_like_the_desktop(outcome, "pad").contains("name = \"Hero\""));
    assert!(outcome.steps <= 4 * (cues.concat().len() - nap(Message::Wake).len()) as u64, "time passed in the sleep");
    let saved = String::from_utf8(kit.state().seen.slots["preferences"].clone()).unwrap();
    assert!(saved.contains("master = 0.9"), "{saved}");

    // The gallery has a shader of its own, which came from the pack.
    let engine_only = ShaderLibrary::of_game(Vfs::default()).unwrap();
    let error = run(&mut Port::new(Kit::new(PACK.clone(), &[]), engine_only.into()), replaying("pad")).unwrap_err();
    assert!(error.to_string().contains("shaders/embers.glsl is not in the shader library"), "{error}");
}

#[test]
fn the_title_loads_in_the_background_and_closes_in_its_sleep() {
    let is_showing = Cue::Until(|seen| seen.has_sounded && seen.most_draws > 20);
    let (_, kit) = play(&[vec![is_showing], nap(Message::Wake), nap(Message::Close)], PlayOptions::default());
    let seen = &kit.state().seen;
    assert!(seen.sleeps.len() == 2 && seen.sleeps[1] == seen.flips, "{seen:?}");
}
