//! The components that make sound and hear it.

use crate::describe::Describe;

/// Plays a sound file at this entity.
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Sound {
    /// A WAV, Ogg Vorbis or MP3 file.
    #[describe(asset = Sound)]
    pub path: String,
    /// Whether it plays. It turns false when a sound that does not loop has ended.
    pub playing: bool,
    /// Whether it starts again at its end.
    pub looping: bool,
    /// 1 is as loud as the file.
    #[describe(min = 0, max = 16)]
    pub volume: f32,
    /// 2 is twice as fast and an octave higher.
    #[describe(min = 0.05, max = 16)]
    pub pitch: f32,
    /// How long it takes to fade in when it starts, and out when it is stopped.
    #[describe(min = 0, max = 600, unit = "s")]
    pub fade: f32,
    /// Any name. Sounds on one bus share a volume.
    pub bus: String,
    /// Whether it comes from the entity's direction and fades with distance.
    pub positional: bool,
    /// Within this distance it has its full volume; at twice this, half.
    #[describe(min = 0.01, max = 100_000, unit = "m")]
    pub near: f32,
    /// Beyond this distance it is silent.
    #[describe(min = 0.01, max = 100_000, unit = "m")]
    pub range: f32,
    /// Counts calls of [`Sound::restart`].
    #[describe(skip)]
    pub take: u32,
}

impl Sound {
    /// The file at `path`, played once.
    pub fn new(path: impl Into<String>) -> Self {
        Self {
            path: path.into(),
            playing: true,
            looping: false,
            volume: 1.0,
            pitch: 1.0,
            fade: 0.0,
            bus: "effects".into(),
            positional: true,
            near: 4.0,
            range: 60.0,
            take: 0,
        }
    }

    /// Plays it from its start, even if it is playing.
    pub fn restart(&mut self) {
        self.playing = true;
        self.take = self.take.wrapping_add(1);
    }
}

impl Default for Sound {
    fn default() -> Self {
        Self::new("")
    }
}

/// Sounds are heard from this entity and not from the camera. Left and right are still the camera's.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Listener {
    /// The first one that is active counts.
    pub active: bool,
}

impl Default for Listener {
    fn default() -> Self {
        Self { active: true }
    }
}
