//! The system's default sound device, through cpal.

use std::sync::Arc;
use std::sync::mpsc::{self, SyncSender};
use std::time::Duration;

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{ErrorKind, FromSample, SampleFormat, SizedSample, Stream};
use parking_lot::Mutex;

use crate::platform::{SoundSource, Speakers};

/// How long the system gets to choose another device when one is unplugged.
const SWITCH_DELAY: Duration = Duration::from_millis(500);

/// Plays through the system's default device, and moves to the next default if that one is unplugged.
#[derive(Clone, Copy, Debug, Default)]
pub struct DefaultSpeakers;

/// Only one stream at a time uses it, so the lock is never contended.
type Shared = Arc<Mutex<Box<dyn SoundSource>>>;

enum End {
    GameOver,
    DeviceLost,
}

impl Speakers for DefaultSpeakers {
    fn play(&self, source: Box<dyn SoundSource>) {
        // Opening a device can take many frames.
        let thread = std::thread::Builder::new().name("sound".into()).spawn(move || {
            if let Err(cause) = run(&Arc::new(Mutex::new(source))) {
                tracing::warn!("no sound device can be used, so the game is silent: {cause}");
            }
        });
        if let Err(cause) = thread {
            tracing::warn!("cannot start a thread for sound, so the game is silent: {cause}");
        }
    }
}

fn run(source: &Shared) -> Result<(), Box<dyn std::error::Error>> {
    loop {
        let device = cpal::default_host().default_output_device().ok_or("the system has none")?;
        let config = device.default_output_config()?;
        let (sender, ends) = mpsc::sync_channel(2);
        let stream = match config.sample_format() {
            SampleFormat::I16 => open::<i16>(&device, config.config(), source.clone(), sender),
            SampleFormat::I32 => open::<i32>(&device, config.config(), source.clone(), sender),
            _ => open::<f32>(&device, config.config(), source.clone(), sender),
        }?;
        stream.play()?;
        let Ok(End::DeviceLost) = ends.recv() else { return Ok(()) };
        drop(stream);
        std::thread::sleep(SWITCH_DELAY);
    }
}

fn open<T: SizedSample + FromSample<f32>>(
    device: &cpal::Device,
    config: cpal::StreamConfig,
    source: Shared,
    ends: SyncSender<End>,
) -> Result<Stream, cpal::Error> {
    let (mut mixed, losses) = (Vec::new(), ends.clone());
    let fill = move |samples: &mut [T], _: &_| {
        mixed.resize(samples.len(), 0.0);
        if !source.lock().fill(&mut mixed, config.channels, config.sample_rate) {
            _ = ends.try_send(End::GameOver);
        }
        samples.iter_mut().zip(&mixed).for_each(|(sample, &value)| *sample = T::from_sample(value));
    };
    let fail = move |error: cpal::Error| {
        if matches!(error.kind(), ErrorKind::DeviceNotAvailable | ErrorKind::StreamInvalidated) {
            _ = losses.try_send(End::DeviceLost);
        }
    };
    device.build_output_stream(config, fill, fail, None)
}
