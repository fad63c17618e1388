//! The Lua host, the play loop and the player of Ashlar.

mod blame;
mod extension;
mod game;
pub mod player;
mod recording;
pub mod script;
mod session;
mod state_hash;
pub mod testing;

pub use extension::Extension;
pub use game::{Game, Start};
pub use recording::Recording;
pub use session::{Session, SessionOptions};
