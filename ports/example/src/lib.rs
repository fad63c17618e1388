//! A port to a made-up console, which has pads, a read-only cartridge, save slots and a sleep button.
//!
//! It uses the public interface alone. [`Sdk`] stands where a real port calls its vendor's libraries. The device holds
//! memory and carries out copies, but only counts its draws.

mod device;
mod pads;
mod port;
mod sdk;
mod services;
mod shaders;

use ashlar_engine::asset::Vfs;
use ashlar_engine::platform::console::Console;
use ashlar_game::Game;
use ashlar_game::player::{self, Outcome, PlayOptions};

pub use port::Port;
pub use sdk::{Key, Message, RawPad, Sdk, SoundCallback};
pub use shaders::ShaderLibrary;

/// What the console's entry point calls: plays the game on the cartridge until it ends.
pub fn run(port: &mut Port, options: PlayOptions) -> anyhow::Result<Outcome> {
    let game = Game::from_files(Vfs::pack_from("the cartridge", port.content())?)?;
    player::play(port, game, options)
}
