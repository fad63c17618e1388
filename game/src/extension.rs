//! What a team adds to the engine in Rust.

use std::io;
use std::path::PathBuf;

use ashlar_engine::app::App;
use ashlar_engine::scene::Registry;

use crate::Game;

/// A team's own components and systems. Its player and its editor are both given the same one.
#[derive(Clone, Copy, Debug)]
pub struct Extension {
    name: &'static str,
    components: fn(&mut Registry),
    systems: fn(&mut App),
}

impl Extension {
    /// Adds nothing: that of `ashlar-game` and `ashlar-editor`.
    pub const NONE: Self = Self::new("ashlar", |_| {}, |_| {});

    /// For the programs `NAME-game` and `NAME-editor`, which look for each other in their own folder.
    pub const fn new(name: &'static str, components: fn(&mut Registry), systems: fn(&mut App)) -> Self {
        Self { name, components, systems }
    }

    /// The engine's components and the team's.
    pub fn registry(&self) -> Registry {
        let mut registry = Registry::standard();
        (self.components)(&mut registry);
        registry
    }

    /// Has `game` play with these components and systems.
    pub fn apply(&self, game: &mut Game) {
        (game.registry, game.add_systems) = (self.registry().into(), self.systems);
    }

    /// Where the player that exports are made of belongs: beside this program.
    pub fn player(&self) -> io::Result<PathBuf> {
        self.program("game")
    }

    /// Where the editor, which compiles a project's shaders, belongs: beside this program.
    pub fn editor(&self) -> io::Result<PathBuf> {
        self.program("editor")
    }

    fn program(&self, role: &str) -> io::Result<PathBuf> {
        let this = std::env::current_exe()?;
        // Some systems give the link that the program was started through.
        let this = this.canonicalize().unwrap_or(this);
        Ok(this.with_file_name(format!("{}-{role}{}", self.name, std::env::consts::EXE_SUFFIX)))
    }
}
