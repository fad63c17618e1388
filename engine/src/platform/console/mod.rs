//! The console slot: what a port supplies.
//!
//! A port is a crate of its own that depends on the engine and the game library without their default features. It
//! implements [`Platform`] and [`Console`] for one type, and hands that to `ashlar_game::player::play`.
//!
//! | a port supplies | through |
//! | --- | --- |
//! | the device | [`Platform::open_device`], giving its own [`Device`](crate::gpu::Device) and [`Encoder`](crate::gpu::Encoder) |
//! | the display | [`Platform::size`], [`Platform::has_display`] and [`Platform::frame_time`] |
//! | pads | [`Platform::poll`]; [`Pads`] turns their states into events |
//! | audio output | [`Platform::speakers`] |
//! | save storage | [`Platform::storage`] |
//! | read-only content | [`Console::content`] |
//! | suspend and resume | [`Event::Suspended`](super::Event::Suspended), [`Platform::ready_to_suspend`] and [`Event::Resumed`](super::Event::Resumed) |
//! | the worker count | [`Platform::workers`] |
//!
//! Beyond these, a game needs memory, threads and a steady clock from the standard library. It needs no command line,
//! file system, environment or calendar. The crate `ashlar-conformance` checks a port against these traits' promises.

mod pads;

use std::io;
use std::sync::Arc;

pub use pads::{Pad, Pads};

use super::Platform;

/// A platform that is installed with one game.
pub trait Console: Platform {
    /// The pack that `export` wrote.
    fn content(&self) -> Arc<dyn Content>;
}

/// Bytes that never change, and that any number of threads read at once.
pub trait Content: Send + Sync {
    /// How many there are.
    fn size(&self) -> u64;

    /// Fills all of `bytes` from `offset` on, or fails. Neither is aligned to anything. It may block.
    fn read_at(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()>;
}

/// Content that is in memory already.
impl Content for Vec<u8> {
    fn size(&self) -> u64 {
        self.len() as u64
    }

    fn read_at(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        let range = usize::try_from(offset).ok().and_then(|start| self.get(start..)?.get(..bytes.len()));
        bytes.copy_from_slice(range.ok_or(io::ErrorKind::UnexpectedEof)?);
        Ok(())
    }
}
