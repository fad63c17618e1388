//! The game as bindings see it.

use std::any::{Any, TypeId};
use std::collections::VecDeque;
use std::sync::Arc;

use ashlar_engine::asset::Vfs;
use ashlar_engine::audio::Audio;
use ashlar_engine::ecs::{Entity, World};
use ashlar_engine::hud::Controller;
use ashlar_engine::platform::{Actions, Input, InputEvent, MemoryStorage, Storage};
use ashlar_engine::render::Settings;
use ashlar_engine::scene::{LevelId, Name, Registry};
use mlua::{IntoLuaMulti, Lua, Table};
use rustc_hash::FxHashMap;

use super::Output;
use super::directory::Directory;
use super::tasks::Tasks;

pub(super) const DESTROYED: &str = "the entity was destroyed; ask `entity:is_alive()` first";
const MOST_LETTERS: usize = 200_000;
/// Lines of `print` between two readings of the output.
const MOST_PRINTED: usize = 100_000;

/// A call of a script's method that is yet to be made.
pub(super) struct Letter {
    /// Every script gets it if this is `None`.
    pub to: Option<Entity>,
    pub method: String,
    /// As `table.pack` gives them.
    pub arguments: Table,
}

/// What scripts want of whoever runs the game.
#[derive(Clone, Debug, Default)]
pub(crate) struct Requests {
    pub quit: Option<u8>,
    pub pointer_captured: bool,
    pub fullscreen: bool,
    /// Set when the level has been switched.
    pub level_is_new: bool,
    /// Whether the test that was started has run to its end.
    pub test_passed: bool,
    /// Input that a test has made up for the next step.
    pub input: Vec<InputEvent>,
}

#[derive(Default)]
pub(crate) struct Pause {
    /// While scripts want one: the number of the newest task from before it.
    pub since_task: Option<u64>,
    /// Whether the world stands still in this step.
    pub holds_step: bool,
    /// In how many steps it has.
    pub steps: u64,
}

pub(crate) struct State {
    /// The game's world while scripts run, and an empty one otherwise.
    pub(super) world: World,
    pub(super) registry: Arc<Registry>,
    pub(super) vfs: Vfs,
    pub(super) storage: Arc<dyn Storage>,
    pub(super) actions: Actions,
    pub(super) input: Input,
    pub(super) previous_input: Input,
    /// Whether the last button to go down was a gamepad's, counting those that the HUD took.
    pub(super) uses_pad: bool,
    pub hud: Controller,
    /// The settings that the run began with.
    pub settings: Settings,
    pub(super) step: u64,
    pub pause: Pause,
    /// The path of the level that is being played.
    pub level: String,
    pub(super) next_level: Option<String>,
    /// The entity whose script is running.
    pub(super) running: Option<Entity>,
    pub(super) directory: Directory,
    pub(super) tasks: Tasks,
    pub(super) mail: VecDeque<Letter>,
    /// What will be destroyed at the end of the step.
    pub(super) doomed: Vec<Entity>,
    pub audio: Audio,
    pub requests: Requests,
    pub output: Vec<Output>,
    /// A hash of what scripts have printed and written to components, by which a replay is checked.
    pub digest: u64,
    locals: FxHashMap<TypeId, Box<dyn Any + Send>>,
}

impl State {
    pub fn new(vfs: Vfs, registry: Arc<Registry>, storage: Arc<dyn Storage>, actions: Actions, level: &str) -> Self {
        Self {
            world: World::new(),
            registry,
            vfs,
            storage,
            actions,
            input: Input::default(),
            previous_input: Input::default(),
            uses_pad: false,
            hud: Controller::default(),
            settings: Settings::default(),
            step: 0,
            pause: Pause::default(),
            level: level.to_owned(),
            next_level: None,
            running: None,
            directory: Directory::default(),
            tasks: Tasks::default(),
            mail: VecDeque::new(),
            doomed: Vec::new(),
            audio: Audio::default(),
            requests: Requests::default(),
            output: Vec::new(),
            digest: 0,
            locals: FxHashMap::default(),
        }
    }

    /// A game with no files, no saves and nothing in it.
    pub(super) fn empty() -> Self {
        Self::new(
            Vfs::default(),
            Registry::standard().into(),
            Arc::new(MemoryStorage::default()),
            Actions::default(),
            "",
        )
    }

    /// What one file of bindings keeps for itself.
    pub(super) fn local<T: Any + Default + Send>(&mut self) -> &mut T {
        let local = self.locals.entry(TypeId::of::<T>()).or_insert_with(|| Box::new(T::default()));
        local.downcast_mut().expect("it is filed under its type")
    }

    pub(super) fn living(&self, entity: Entity) -> mlua::Result<Entity> {
        if self.world.contains(entity) { Ok(entity) } else { Err(mlua::Error::runtime(DESTROYED)) }
    }

    /// What to call the entity in a message.
    pub(super) fn label(&self, entity: Entity) -> Option<String> {
        let name = self.world.get::<Name>(entity).map(|name| &name.0);
        name.or_else(|| self.world.get::<LevelId>(entity).map(|id| &id.0)).map(|label| label.to_string())
    }

    /// Has `script:method(arguments)` called, if the script of `to` has such a method, once the running call is over.
    pub(super) fn send(
        &mut self,
        lua: &Lua,
        to: Option<Entity>,
        method: &str,
        arguments: impl IntoLuaMulti,
    ) -> mlua::Result<()> {
        if self.mail.len() >= MOST_LETTERS {
            return Err(mlua::Error::runtime(format!("more than {MOST_LETTERS} messages wait to be delivered")));
        }
        let values = arguments.into_lua_multi(lua)?;
        let count = values.len();
        let arguments = lua.create_sequence_from(values)?;
        arguments.raw_set("n", count)?;
        self.mail.push_back(Letter { to, method: method.to_owned(), arguments });
        Ok(())
    }

    pub(super) fn print(&mut self, line: String) {
        self.witness(line.as_bytes());
        match self.output.len() {
            ..MOST_PRINTED => self.output.push(Output::Print(line)),
            MOST_PRINTED => self.output.push(Output::Print("(further lines of this frame are left out)".to_owned())),
            _ => {}
        }
    }

    /// Adds to [`State::digest`].
    pub(super) fn witness(&mut self, bytes: &[u8]) {
        self.digest = xxhash_rust::xxh3::xxh3_64_with_seed(bytes, self.digest);
    }
}
