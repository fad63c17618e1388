//! The player, as a library: for a team that adds its own components and systems, and for ports.

#[cfg(feature = "desktop")]
mod desktop;
mod frames;
mod loading;
mod overlay;
mod start;

use anyhow::Result;
use ashlar_engine::platform::Platform;

#[cfg(feature = "desktop")]
pub use desktop::main;
pub use start::PlayOptions;

use crate::Game;
use frames::Loop;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// What a script gave to `game.quit`, or else 1 if a file could not be loaded, or else 0.
    pub status: u8,
    /// The steps that were simulated.
    pub steps: u64,
    /// The [hash](crate::Session::state_hash) after the last of them.
    pub state_hash: u64,
}

/// Plays `game` on `platform` until one of them quits, or the replay ends.
///
/// The calling thread becomes one of the workers for good, so this is for a program's main thread. Warnings and
/// errors go to the program's `tracing` subscriber.
pub fn play(platform: &mut dyn Platform, game: Game, options: PlayOptions) -> Result<Outcome> {
    let mut run = Loop::start(platform, game, options)?;
    let ran = run.until_over();
    let (status, (steps, state_hash)) = run.end(ran, |session, _| Ok((session.app().steps(), session.state_hash())))?;
    Ok(Outcome { status, steps, state_hash })
}
