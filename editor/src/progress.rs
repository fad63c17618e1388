//! How far long work has come, for a window on another thread or for a terminal.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

const STEPS: u64 = 1000;

/// A share from 0 to 1, and what is being done. Clones are one and the same.
#[derive(Clone)]
pub struct Progress(ProgressBar);

impl Progress {
    /// One that is drawn on standard error until it is dropped, if that is a terminal.
    pub fn on_terminal() -> Self {
        let style = ProgressStyle::with_template("[{bar:30}] {percent:>3}% {wide_msg}").expect("the template is sound");
        Self(ProgressBar::new(STEPS).with_style(style.progress_chars("=> ")).with_finish(ProgressFinish::AndClear))
    }

    pub fn set(&self, share: f32) {
        self.0.set_position((share * STEPS as f32) as u64);
    }

    pub fn get(&self) -> f32 {
        self.0.position() as f32 / STEPS as f32
    }

    pub fn describe(&self, work: String) {
        self.0.set_message(work);
    }

    pub fn description(&self) -> String {
        self.0.message()
    }

    /// Takes the bar off the terminal while `write` writes there.
    pub fn aside(&self, write: impl FnOnce()) {
        self.0.suspend(write);
    }
}

impl Default for Progress {
    fn default() -> Self {
        Self(ProgressBar::with_draw_target(Some(STEPS), ProgressDrawTarget::hidden()))
    }
}

pub fn share(done: usize, total: usize) -> f32 {
    done as f32 / total.max(1) as f32
}
