//! Runs the frames that the command line asks for, and times them.

use std::time::{Duration, Instant};

use anyhow::Result;
use ashlar_engine::profile::Recorder;
use ashlar_engine::render::Stats;
use ashlar_engine::scene::Script;

use super::Options;
use crate::Session;
use crate::player::frames::Loop;

/// What was measured while the game ran.
#[derive(Default)]
pub(super) struct Measures {
    /// From the start of the program until the device had drawn the first frame.
    pub first_frame: Duration,
    /// Of each counted frame, if statistics are wanted.
    pub frame_times: Vec<Duration>,
    /// From an idle device before the counted frames to an idle one after them.
    pub total: Duration,
    pub last_frame: Stats,
    /// The counted frames, if a trace is wanted.
    pub trace: Option<Recorder>,
}

impl Measures {
    /// Runs the warm-up and then the counted frames. The program began at `launch`.
    pub fn take(&mut self, run: &mut Loop, options: &Options, launch: Instant) -> Result<()> {
        let is_unattended = !run.platform.has_display() && options.replay.is_none();
        let frames =
            options.frames.map(u64::from).or_else(|| is_unattended.then(|| frames_unattended(&run.session))?);
        run.ends_by_itself = frames.is_none();
        let last = options.warmup.saturating_add(frames.unwrap_or(u64::MAX));
        skip(run, options.skip)?;
        let mut counted_from = Instant::now();
        for number in 1..=last {
            run.poll()?;
            if number - 1 == options.warmup {
                self.trace = options.trace.is_some().then(Recorder::whole);
                counted_from = Instant::now();
            }
            let start = Instant::now();
            run.frame()?;
            let mut time = start.elapsed();
            let is_last = number == last || run.is_over();
            if number == 1 || number == options.warmup || is_last {
                // A frame is drawn beside the next one's simulation, so the first of a stretch lacks that part.
                let drawing = run.drain()?;
                *self.frame_times.first_mut().unwrap_or(&mut time) += drawing;
            }
            if number == 1 {
                self.first_frame = launch.elapsed();
            }
            if number > options.warmup {
                self.total = counted_from.elapsed();
                self.frame_times.extend(options.stats.is_some().then_some(time));
            }
            run.recorder.end_frame();
            self.trace.iter_mut().for_each(Recorder::end_frame);
            if is_last {
                break;
            }
        }
        self.trace.iter_mut().for_each(Recorder::collect);
        self.last_frame = run.last_frame;
        Ok(())
    }
}

/// Simulates up to that step as fast as it can.
fn skip(run: &mut Loop, step: u64) -> Result<()> {
    while run.session.app().steps() < step && !run.is_stopped() {
        run.poll()?;
        let pace = run.session.pace(None);
        run.session.app_mut().simulate(pace.steps)?;
        run.show_output();
        run.recorder.end_frame();
    }
    Ok(())
}

/// How long a run lasts that nobody can close and that was given no length: until a script ends it, if there is any.
fn frames_unattended(session: &Session) -> Option<u64> {
    if session.app().world().query::<&Script>().next().is_none() {
        return Some(1);
    }
    tracing::info!("running until a script calls game.quit; --frames N ends it sooner");
    None
}
