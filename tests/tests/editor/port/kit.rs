//! A made-up console that acts out a list of cues, one for each poll.

use std::collections::{HashMap, VecDeque};
use std::io;
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use ashlar_engine::platform::console::Content;
use ashlar_example_port::{Key, Message, RawPad, Sdk, SoundCallback};

/// Four steps.
const FRAME: Duration = Duration::from_nanos(66_666_667);
const PATIENCE: Duration = Duration::from_secs(600);

#[derive(Clone, Copy)]
pub enum Cue {
    Idle,
    Pad(RawPad),
    Send(Message),
    /// Stays until it holds.
    Until(fn(&Seen) -> bool),
}

pub fn taps(keys: &[Key]) -> Vec<Cue> {
    let tap = |key: &Key| [RawPad { keys: 1 << *key as u16, ..RawPad::default() }, RawPad::default()].map(Cue::Pad);
    keys.iter().flat_map(tap).collect()
}

/// Sleeps for some polls, each of which takes an hour, until `end`.
pub fn nap(end: Message) -> Vec<Cue> {
    vec![Cue::Send(Message::Sleep), Cue::Idle, Cue::Idle, Cue::Idle, Cue::Send(end)]
}

/// What the game did.
#[derive(Debug, Default)]
pub struct Seen {
    pub flips: u64,
    pub most_draws: u64,
    pub has_sounded: bool,
    /// The flips before each sleep.
    pub sleeps: Vec<u64>,
    pub slots: HashMap<String, Vec<u8>>,
}

#[derive(Default)]
pub struct State {
    pub seen: Seen,
    pub cues: VecDeque<Cue>,
    /// Whether this poll has had its cue.
    is_cued: bool,
    is_asleep: bool,
    clock: Duration,
    pad: Option<RawPad>,
    sound: Option<SoundCallback>,
}

pub struct Kit {
    cartridge: Arc<Vec<u8>>,
    started: Instant,
    state: Mutex<State>,
}

impl Kit {
    pub fn new(cartridge: Arc<Vec<u8>>, cues: &[Vec<Cue>]) -> Arc<Self> {
        let state = Mutex::new(State { cues: cues.concat().into(), ..State::default() });
        Arc::new(Self { cartridge, started: Instant::now(), state })
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }
}

impl State {
    fn pass_time(&mut self) {
        self.clock += if self.is_asleep { Duration::from_secs(3600) } else { FRAME };
        let mut samples = [0; 1024];
        self.sound.take_if(|callback| !callback(&mut samples));
        let sounds = samples.iter().any(|sample| *sample != 0);
        assert!(!(sounds && self.is_asleep), "the game sounds in its sleep");
        self.seen.has_sounded |= sounds;
    }
}

impl Sdk for Kit {
    fn cores(&self) -> NonZeroUsize {
        NonZeroUsize::new(3).unwrap()
    }

    fn uptime(&self) -> Duration {
        self.state().clock
    }

    fn random(&self) -> u64 {
        0x5eed
    }

    fn log(&self, line: &str) {
        println!("{line}");
    }

    fn message(&self, _: bool) -> Option<Message> {
        assert!(self.started.elapsed() < PATIENCE, "the game never ends");
        let state = &mut *self.state();
        if std::mem::take(&mut state.is_cued) {
            return None;
        }
        state.pass_time();
        match state.cues.pop_front_if(|cue| !matches!(cue, Cue::Until(holds) if !holds(&state.seen)))? {
            Cue::Pad(pad) => state.pad = Some(pad),
            Cue::Send(message) => {
                state.is_asleep &= message != Message::Wake;
                state.is_cued = true;
                return Some(message);
            }
            Cue::Idle | Cue::Until(_) => {}
        }
        None
    }

    fn allow_sleep(&self) {
        let state = &mut *self.state();
        state.is_asleep = true;
        state.seen.sleeps.push(state.seen.flips);
    }

    fn pad(&self, socket: usize) -> Option<RawPad> {
        self.state().pad.filter(|_| socket == 1)
    }

    fn screen(&self) -> [u32; 2] {
        [640, 360]
    }

    fn flip(&self, draws: u64) {
        let state = &mut *self.state();
        assert!(!state.is_asleep, "the game draws in its sleep");
        state.seen.flips += 1;
        state.seen.most_draws = state.seen.most_draws.max(draws);
    }

    fn start_sound(&self, callback: SoundCallback) {
        self.state().sound = Some(callback);
    }

    fn cartridge_size(&self) -> u64 {
        self.cartridge.size()
    }

    fn read_cartridge(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        self.cartridge.read_at(offset, bytes)
    }

    fn slots(&self) -> Vec<String> {
        self.state().seen.slots.keys().cloned().collect()
    }

    fn load(&self, slot: &str) -> Option<Vec<u8>> {
        self.state().seen.slots.get(slot).cloned()
    }

    fn commit(&self, slot: &str, bytes: Option<&[u8]>) -> io::Result<()> {
        let slots = &mut self.state().seen.slots;
        match bytes {
            Some(bytes) => slots.insert(slot.to_owned(), bytes.to_owned()),
            None => slots.remove(slot),
        };
        Ok(())
    }
}
