//! The fixed step, and fitting it to a wall clock.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

/// How often the simulation steps.
pub const STEPS_PER_SECOND: u32 = 60;

/// After a long stall the game slows down, because catching up would make the next frame slower still.
const MAX_STEPS_PER_FRAME: u32 = 6;

/// The step that a system is running in.
pub struct Step {
    number: u64,
    delta: f32,
    stopped: AtomicBool,
    paused: AtomicBool,
}

impl Step {
    pub(super) fn new(number: u64, delta: f32) -> Self {
        Self { number, delta, stopped: AtomicBool::new(false), paused: AtomicBool::new(false) }
    }

    /// Counts steps from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Seconds of simulated time at the end of this step.
    pub fn time(&self) -> f64 {
        seconds(self.number)
    }

    /// The step's length in seconds. It is 0 in a frame in which no time passes; see [`Stage`](super::Stage).
    pub fn delta(&self) -> f32 {
        self.delta
    }

    /// Makes this the frame's last step. It still runs to its end.
    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    /// Leaves physics, animation and particles out of this step. Call it from an exclusive system of an earlier stage.
    pub fn pause(&self) {
        self.paused.store(true, Relaxed);
    }

    /// Whether a system has [paused](Step::pause) this step.
    pub fn is_paused(&self) -> bool {
        self.paused.load(Relaxed)
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.stopped.load(Relaxed)
    }
}

pub(super) fn seconds(steps: u64) -> f64 {
    steps as f64 / f64::from(STEPS_PER_SECOND)
}

/// What one frame does about time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pace {
    /// How many steps to run.
    pub steps: u32,
    /// What to draw: 1 is the newest step, and 0 the one before it.
    pub blend: f32,
}

impl Pace {
    /// Exactly one step, shown as it is: a headless frame.
    pub const ONE_STEP: Self = Self { steps: 1, blend: 1.0 };
    /// No time passes: editing, or a paused game.
    pub const STILL: Self = Self { steps: 0, blend: 1.0 };
}

/// Turns the time that frames really take into whole steps, and a blend for the rest.
#[derive(Clone, Debug, Default)]
pub struct Pacer {
    /// Time not yet simulated, in steps.
    owed: f64,
    has_stepped: bool,
}

impl Pacer {
    /// The pace for a frame that comes `elapsed` after the one before.
    pub fn advance(&mut self, elapsed: Duration) -> Pace {
        self.owed += elapsed.as_secs_f64() * f64::from(STEPS_PER_SECOND);
        let steps = (self.owed as u32).min(MAX_STEPS_PER_FRAME);
        self.owed = self.owed.fract();
        self.has_stepped |= steps > 0;
        // The picture trails the clock by one step.
        Pace { steps, blend: if self.has_stepped { self.owed as f32 } else { 1.0 } }
    }
}
