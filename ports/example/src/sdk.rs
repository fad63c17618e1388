//! The system library of the made-up console. It is like no real one's, and knows nothing of Ashlar.

use std::io;
use std::num::NonZeroUsize;
use std::time::Duration;

/// What the system tells a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Message {
    /// The machine goes to sleep once the program [allows it](Sdk::allow_sleep).
    Sleep,
    /// The machine has woken.
    Wake,
    /// The program must end.
    Close,
}

/// A button of a pad, as the number of its bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is called what is printed on it")]
pub enum Key {
    Yes,
    No,
    Use,
    Swap,
    Up,
    Down,
    Left,
    Right,
    LeftBumper,
    RightBumper,
    LeftStick,
    RightStick,
    View,
    Menu,
}

/// A pad as the hardware reports it.
#[derive(Clone, Copy, Debug, Default)]
pub struct RawPad {
    /// A bit for each [`Key`] that is held.
    pub keys: u16,
    /// The left and the right stick, to the right and down.
    pub sticks: [[i16; 2]; 2],
    /// The left and the right trigger.
    pub triggers: [u8; 2],
}

/// Fills stereo samples at 48 kHz, until it returns `false`.
pub type SoundCallback = Box<dyn FnMut(&mut [i16]) -> bool + Send>;

/// All that the console offers.
pub trait Sdk: Send + Sync {
    /// The cores that a game may use.
    fn cores(&self) -> NonZeroUsize;
    /// The time since the machine started, sleep included.
    fn uptime(&self) -> Duration;
    /// A random number.
    fn random(&self) -> u64;
    /// Writes to the debugger.
    fn log(&self, line: &str);

    /// The next message. With `wait`, it waits a moment for one.
    fn message(&self, wait: bool) -> Option<Message>;
    /// Answers [`Message::Sleep`].
    fn allow_sleep(&self);

    /// The pad in a socket, counted from 0.
    fn pad(&self, socket: usize) -> Option<RawPad>;
    /// The size of the screen in pixels.
    fn screen(&self) -> [u32; 2];
    /// Shows a frame that took this many draws.
    fn flip(&self, draws: u64);
    /// Starts the sound.
    fn start_sound(&self, callback: SoundCallback);

    /// The size of the cartridge in bytes.
    fn cartridge_size(&self) -> u64;
    /// Reads from the cartridge.
    fn read_cartridge(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()>;

    /// The names of the save slots that are in use, in any order.
    fn slots(&self) -> Vec<String>;
    /// What a slot holds.
    fn load(&self, slot: &str) -> Option<Vec<u8>>;
    /// Fills or empties a slot, entirely or not at all.
    fn commit(&self, slot: &str, bytes: Option<&[u8]>) -> io::Result<()>;
}
