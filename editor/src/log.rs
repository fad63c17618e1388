//! The messages that the console shows.

use std::collections::VecDeque;
use std::fmt::{Debug, Write};
use std::sync::Arc;

use parking_lot::{Mutex, MutexGuard};
use tracing::Level;
use tracing_subscriber::layer::{Context, Layer};

/// A script that prints in every step must not fill the memory.
const MOST_LINES: usize = 5000;

#[derive(Clone)]
pub struct Line {
    pub level: Level,
    pub text: String,
    /// How many times in a row it came.
    pub count: usize,
    /// Whether it is a later line of the message above.
    pub continues: bool,
}

/// Collects what the engine, the editor and scripts report. Clones share their lines.
#[derive(Clone, Default)]
pub struct Log(Arc<Mutex<VecDeque<Line>>>);

impl Log {
    pub fn push(&self, level: Level, message: &str) {
        let mut lines = self.lines();
        if let Some(last) = lines.back_mut().filter(|last| last.level == level && last.text == message) {
            last.count += 1;
            return;
        }
        for (index, text) in message.lines().enumerate() {
            if lines.len() == MOST_LINES {
                lines.pop_front();
            }
            lines.push_back(Line { level, text: text.replace('\t', "    "), count: 1, continues: index > 0 });
        }
    }

    pub fn lines(&self) -> MutexGuard<'_, VecDeque<Line>> {
        self.0.lock()
    }

    /// How many messages of this level there are.
    pub fn count(&self, level: Level) -> usize {
        self.lines().iter().filter(|line| line.level == level && !line.continues).count()
    }
}

impl<S: tracing::Subscriber> Layer<S> for Log {
    fn on_event(&self, event: &tracing::Event<'_>, _: Context<'_, S>) {
        let mut message = String::new();
        event.record(&mut |field: &tracing::field::Field, value: &dyn Debug| {
            _ = if field.name() == "message" {
                write!(message, "{value:?}")
            } else {
                write!(message, " {field}={value:?}")
            };
        });
        self.push(*event.metadata().level(), &message);
    }
}
