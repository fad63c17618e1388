//! One sound in the mix.

use std::time::Duration;

use kira::sound::static_sound::{StaticSoundData, StaticSoundHandle};
use kira::sound::streaming::{StreamingSoundData, StreamingSoundHandle};
use kira::sound::{PlaybackState, Region};
use kira::track::TrackHandle;
use kira::{Decibels, Panning, PlaybackRate, Tween};

use super::clip::{Clip, Data};
use super::decode::Stream;
use super::ears::Level;
use crate::scene::Sound;

/// In seconds. A change that is quicker than this clicks.
const SMOOTHING: f32 = 0.015;

pub(super) fn decibels(gain: f32) -> Decibels {
    Decibels((20.0 * gain.log10()).max(Decibels::SILENCE.0))
}

pub(super) fn tween(seconds: f32) -> Tween {
    Tween { duration: Duration::try_from_secs_f32(seconds.max(SMOOTHING)).unwrap_or_default(), ..Tween::default() }
}

enum Handle {
    Decoded(StaticSoundHandle),
    Streamed(StreamingSoundHandle<()>),
}

/// Kira's two kinds of sound have the same methods, but no trait.
macro_rules! either {
    ($handle:expr, |$name:ident| $call:expr) => {
        match $handle {
            Handle::Decoded($name) => $call,
            Handle::Streamed($name) => $call,
        }
    };
}

pub(super) struct Voice {
    handle: Handle,
    /// What kira was last told.
    level: Level,
    pitch: f32,
    looping: bool,
}

fn loop_region(looping: bool) -> Option<Region> {
    looping.then(|| Region::from(..))
}

impl Voice {
    /// It fails only if the bus is full.
    pub fn start(bus: &mut TrackHandle, clip: &Clip, sound: &Sound, level: Level) -> Option<Self> {
        macro_rules! play {
            ($data:expr) => {{
                let data = $data.volume(decibels(level.gain)).panning(Panning(level.pan));
                let data = data.playback_rate(PlaybackRate(sound.pitch.into())).loop_region(loop_region(sound.looping));
                bus.play(data.fade_in_tween((sound.fade > 0.0).then(|| tween(sound.fade)))).ok()?
            }};
        }
        // A stream's thread starts before kira looks for room, and would never end.
        if bus.num_sounds() >= bus.sound_capacity() {
            return None;
        }
        let handle = match &clip.data {
            Data::Decoded(frames) => {
                let data = StaticSoundData {
                    sample_rate: clip.rate,
                    frames: frames.clone(),
                    settings: Default::default(),
                    slice: None,
                };
                Handle::Decoded(play!(data))
            }
            Data::Encoded(bytes) => {
                let stream = Stream { bytes: bytes.clone(), rate: clip.rate, frames: clip.frames, reader: None };
                Handle::Streamed(play!(StreamingSoundData::from_decoder(stream)))
            }
        };
        Some(Self { handle, level, pitch: sound.pitch, looping: sound.looping })
    }

    pub fn adjust(&mut self, sound: &Sound, level: Level) {
        if std::mem::replace(&mut self.level, level) != level {
            either!(&mut self.handle, |it| it.set_volume(decibels(level.gain), tween(0.0)));
            either!(&mut self.handle, |it| it.set_panning(Panning(level.pan), tween(0.0)));
        }
        if std::mem::replace(&mut self.pitch, sound.pitch) != sound.pitch {
            either!(&mut self.handle, |it| it.set_playback_rate(PlaybackRate(sound.pitch.into()), tween(0.0)));
        }
        if std::mem::replace(&mut self.looping, sound.looping) != sound.looping {
            either!(&mut self.handle, |it| it.set_loop_region(loop_region(sound.looping)));
        }
    }

    pub fn stop(&mut self, fade: f32) {
        either!(&mut self.handle, |it| it.stop(tween(fade)));
    }

    pub fn is_streamed(&self) -> bool {
        matches!(self.handle, Handle::Streamed(_))
    }

    pub fn has_ended(&self) -> bool {
        either!(&self.handle, |it| it.state()) == PlaybackState::Stopped
    }
}
