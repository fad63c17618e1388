//! The speakers.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use ashlar_engine::platform::{Platform, SoundSource};

use crate::report::{Checked, Verdict, ensure, only_if};

const FILLS: usize = 3;
const PATIENCE: Duration = Duration::from_secs(20);

/// Ends after some fills, and tells of each: its length, channels and rate.
struct Silence(Sender<(usize, u16, u32)>, usize);

impl SoundSource for Silence {
    fn fill(&mut self, samples: &mut [f32], channels: u16, rate: u32) -> bool {
        samples.fill(0.0);
        _ = self.0.send((samples.len(), channels, rate));
        self.1 += 1;
        self.1 < FILLS
    }
}

pub(super) fn speakers_ask_for_whole_frames_until_the_game_ends(platform: &mut dyn Platform) -> Checked {
    let speakers = platform.speakers().ok_or(Verdict::Skipped("there are no speakers"))?;
    let ((sender, fills), start, mut count) = (mpsc::channel(), Instant::now(), 0);
    speakers.play(Box::new(Silence(sender, 0)));
    loop {
        ensure(start.elapsed() < PATIENCE, format_args!("the source was filled {count} times, and never dropped"))?;
        platform.poll(&mut Vec::new());
        match fills.recv_timeout(Duration::from_millis(5)) {
            Ok((length, channels, rate)) => {
                let is_sound = channels > 0 && rate >= 8000 && length.is_multiple_of(channels.into());
                ensure(
                    is_sound,
                    format_args!("it was asked for {length} samples of {channels} channels at {rate} Hz"),
                )?;
                count += 1;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    only_if(count > 0, "the machine has no sound device")?;
    ensure(count >= FILLS, "the source was dropped before it ended")
}
