//! Sound, mixed by kira: effects, streamed music, positions and buses.
//!
//! What a game can observe, such as when a sound ends, follows from the steps and the files alone. It is the same with
//! any sound device, and with none.

mod clip;
mod decode;
mod ears;
mod mixer;
mod sources;
#[cfg(test)]
mod tests;
mod voice;

use std::sync::Arc;

use glam::Vec3;
use parking_lot::Mutex;

use crate::asset::{Assets, Load};
use crate::ecs::{Entity, World};
use crate::platform::Speakers;
use crate::scene::Sound;
use sources::Sources;

/// The bus that all others pass through.
pub const MASTER: &str = "master";

/// One game's sound. It outlasts levels, and its clones share it.
#[derive(Clone, Default)]
pub struct Audio(Arc<Mutex<Sources>>);

impl Audio {
    /// Loads a sound file without playing it.
    pub fn preload(assets: &Assets, path: &str) -> Load<()> {
        match clip::Clip::load(assets, path) {
            Load::Pending => Load::Pending,
            Load::Ready(_) => Load::Ready(Arc::default()),
            Load::Failed(error) => Load::Failed(error),
        }
    }

    /// Sends sounds that start from now on to `speakers`, which are not touched before the first one.
    pub fn connect(&self, speakers: Arc<dyn Speakers>) {
        self.0.lock().mixer.connect(speakers);
    }

    /// Holds every sound where it is, or lets them go on.
    pub fn set_paused(&self, paused: bool) {
        self.0.lock().mixer.set_paused(paused);
    }

    /// Plays a sound once to its end, at `position` in the world if there is one.
    pub fn play(&self, sound: Sound, position: Option<Vec3>) {
        self.0.lock().play(sound, position);
    }

    /// Fades from the music that is playing to `music`, over its `fade`. An empty path is silence, and the path that is
    /// playing carries on.
    pub fn play_music(&self, music: Sound) {
        self.0.lock().play_music(music);
    }

    /// The volume of a bus, which is 1 until it is set.
    pub fn volume(&self, bus: &str) -> f32 {
        self.0.lock().mixer.volume(bus)
    }

    /// Sets the volume of a bus, or of [`MASTER`], from 0 to 16.
    pub fn set_volume(&self, bus: &str, volume: f32) {
        self.0.lock().mixer.set_volume(bus, volume);
    }

    /// The entities whose `Sound` played to its end in the last step.
    pub fn finished(&self) -> Vec<Entity> {
        self.0.lock().finished.clone()
    }

    /// Follows the world's `Sound` components for a step of `seconds`, once its transforms are up to date.
    pub(crate) fn step(&self, world: &mut World, assets: &Assets, seconds: f32) {
        if seconds > 0.0 {
            self.0.lock().step(world, assets, seconds);
        }
    }
}
