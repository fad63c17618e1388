//! Kira's mixer with its buses and voices, and its way to the platform's speakers.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use kira::backend::{Backend, Renderer};
use kira::effect::compressor::CompressorBuilder;
use kira::track::{TrackBuilder, TrackHandle};
use kira::{AudioManager, AudioManagerSettings};
use parking_lot::Mutex;

use super::MASTER;
use super::clip::{Clip, Data};
use super::ears::Level;
use super::voice::{Voice, decibels, tween};
use crate::platform::{SoundSource, Speakers};
use crate::scene::Sound;

const USUAL_RATE: u32 = 48_000;
const VOICES_PER_BUS: usize = 128;
/// Each has a thread.
const MOST_STREAMS: usize = 16;
const LOUDEST: f32 = 16.0;
/// A mix that would pass this many decibels is turned down, since a clipped one crackles.
const CEILING: f64 = -0.5;

/// Takes kira's renderer, for the speakers to drive.
struct Handover(Option<Renderer>);

impl Backend for Handover {
    type Settings = ();
    type Error = Infallible;

    fn setup((): (), _: usize) -> Result<(Self, u32), Infallible> {
        Ok((Self(None), USUAL_RATE))
    }

    fn start(&mut self, renderer: Renderer) -> Result<(), Infallible> {
        self.0 = Some(renderer);
        Ok(())
    }
}

struct Feed {
    /// The game takes this lock only once, to end the sound.
    renderer: Arc<Mutex<Option<Renderer>>>,
    is_paused: Arc<AtomicBool>,
    rate: u32,
}

impl SoundSource for Feed {
    fn fill(&mut self, samples: &mut [f32], channels: u16, rate: u32) -> bool {
        samples.fill(0.0);
        let Some(renderer) = &mut *self.renderer.lock() else { return false };
        if !self.is_paused.load(Relaxed) && channels > 0 && rate > 0 {
            if std::mem::replace(&mut self.rate, rate) != rate {
                renderer.on_change_sample_rate(rate);
            }
            renderer.on_start_processing();
            renderer.process(samples, channels);
        }
        true
    }
}

/// Names a voice for as long as it sounds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct VoiceId(u64);

struct Output {
    kira: AudioManager<Handover>,
    renderer: Arc<Mutex<Option<Renderer>>>,
    buses: BTreeMap<String, TrackHandle>,
    voices: BTreeMap<VoiceId, Voice>,
}

impl Drop for Output {
    /// A stream's thread ends only once the renderer has seen it stop.
    fn drop(&mut self) {
        self.voices.values_mut().for_each(|voice| voice.stop(0.0));
        if let Some(mut renderer) = self.renderer.lock().take() {
            renderer.on_change_sample_rate(1000);
            renderer.on_start_processing();
            renderer.process(&mut [0.0; 256], 1);
        }
    }
}

#[derive(Default)]
pub(super) struct Mixer {
    /// Until the first sound opens them.
    speakers: Option<Arc<dyn Speakers>>,
    output: Option<Output>,
    volumes: BTreeMap<String, f32>,
    is_paused: Arc<AtomicBool>,
    started: u64,
}

impl Mixer {
    pub fn connect(&mut self, speakers: Arc<dyn Speakers>) {
        (self.speakers, self.output) = (Some(speakers), None);
    }

    pub fn set_paused(&self, paused: bool) {
        self.is_paused.store(paused, Relaxed);
    }

    pub fn volume(&self, bus: &str) -> f32 {
        self.volumes.get(bus).copied().unwrap_or(1.0)
    }

    pub fn set_volume(&mut self, bus: &str, volume: f32) {
        let volume = if volume > 0.0 { volume.min(LOUDEST) } else { 0.0 };
        self.volumes.insert(bus.to_owned(), volume);
        let Some(output) = &mut self.output else { return };
        if bus == MASTER {
            output.kira.main_track().set_volume(decibels(volume), tween(0.0));
        } else if let Some(track) = output.buses.get_mut(bus) {
            track.set_volume(decibels(volume), tween(0.0));
        }
    }

    fn open(&self, speakers: &dyn Speakers) -> Output {
        let mut settings = AudioManagerSettings::<Handover>::default();
        let limiter = CompressorBuilder::new().threshold(CEILING).ratio(1000.0);
        let limiter = limiter.attack_duration(Duration::from_nanos(1)).release_duration(Duration::from_millis(150));
        settings.main_track_builder =
            settings.main_track_builder.with_effect(limiter).volume(decibels(self.volume(MASTER)));
        let Ok(mut kira) = AudioManager::new(settings);
        let renderer = Arc::new(Mutex::new(kira.backend_mut().0.take()));
        speakers.play(Box::new(Feed {
            renderer: renderer.clone(),
            is_paused: self.is_paused.clone(),
            rate: USUAL_RATE,
        }));
        Output { kira, renderer, buses: BTreeMap::new(), voices: BTreeMap::new() }
    }

    /// There is no voice if there are no speakers, or if too many sound already.
    pub fn start(&mut self, clip: &Clip, sound: &Sound, level: Level) -> Option<VoiceId> {
        if let Some(speakers) = self.speakers.take() {
            self.output = Some(self.open(&*speakers));
        }
        let volume = if sound.bus == MASTER { 1.0 } else { self.volume(&sound.bus) };
        let Output { kira, buses, voices, .. } = self.output.as_mut()?;
        if matches!(clip.data, Data::Encoded(_))
            && voices.values().filter(|voice| voice.is_streamed()).count() >= MOST_STREAMS
        {
            return None;
        }
        if !buses.contains_key(&sound.bus) {
            let bus = TrackBuilder::new().volume(decibels(volume)).sound_capacity(VOICES_PER_BUS).sub_track_capacity(1);
            buses.insert(sound.bus.clone(), kira.add_sub_track(bus).ok()?);
        }
        self.started += 1;
        voices.insert(VoiceId(self.started), Voice::start(buses.get_mut(&sound.bus)?, clip, sound, level)?);
        Some(VoiceId(self.started))
    }

    pub fn voice(&mut self, id: Option<VoiceId>) -> Option<&mut Voice> {
        self.output.as_mut()?.voices.get_mut(&id?)
    }

    /// Forgets the voices that have ended, and all of them if the speakers have given up.
    pub fn sweep(&mut self) {
        self.output.take_if(|output| Arc::strong_count(&output.renderer) == 1);
        if let Some(output) = &mut self.output {
            output.voices.retain(|_, voice| !voice.has_ended());
        }
    }
}
