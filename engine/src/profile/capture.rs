//! Recorded frames, apart from the recorder that made them.

use std::collections::VecDeque;

use super::{Frame, Lane, Name};

/// The frames that a [`Recorder`](super::Recorder) keeps, or that were read from a trace.
#[derive(Clone, Debug, Default)]
pub struct Capture {
    pub(super) frames: VecDeque<Frame>,
    pub(super) slowest: Vec<Frame>,
    /// By thread number.
    pub(super) threads: Vec<Name>,
    /// When its recorder was made, which tells one recording from another.
    pub(crate) began: u64,
}

impl Capture {
    /// The recent frames, oldest first.
    pub fn frames(&self) -> &VecDeque<Frame> {
        &self.frames
    }

    /// The slowest few of the frames that are no longer recent, oldest first.
    pub fn slowest(&self) -> &[Frame] {
        &self.slowest
    }

    /// What to call a lane.
    pub(crate) fn lane_name(&self, lane: Lane) -> &'static str {
        match lane {
            Lane::Thread(thread) => {
                let name = self.threads.get(usize::from(thread)).filter(|name| **name != Name::default());
                name.map_or("thread", |name| name.as_str())
            }
            Lane::Gpu => "GPU",
        }
    }

    /// Every frame, oldest first.
    pub(crate) fn all(&self) -> impl DoubleEndedIterator<Item = &Frame> {
        self.slowest.iter().chain(&self.frames)
    }

    pub(crate) fn slowest_of_all(&self) -> Option<&Frame> {
        self.all().max_by_key(|frame| frame.duration())
    }

    /// The recent frame that `percent` of them are no slower than.
    pub(crate) fn percentile(&self, percent: usize) -> Option<&Frame> {
        percentile(&mut Vec::from_iter(&self.frames), percent, |frame| frame.duration())
    }

    /// Takes the GPU spans that have come to the newest `count` frames since this was copied from `live`.
    /// Returns whether there were any.
    pub(crate) fn catch_up(&mut self, live: &Self, count: usize) -> bool {
        let mut changed = false;
        for frame in self.frames.iter_mut().rev().take(count) {
            if let Ok(at) = live.frames.binary_search_by_key(&frame.token, |newer| newer.token)
                && let Some(late @ [_, ..]) = live.frames[at].spans.get(frame.spans.len()..)
            {
                frame.spans.extend(late);
                changed = true;
            }
        }
        changed
    }
}

/// The first item that at least `percent` of them do not exceed.
pub(super) fn percentile<T: Copy>(items: &mut [T], percent: usize, key: impl Fn(&T) -> u64) -> Option<T> {
    let rank = (items.len() * percent).div_ceil(100).saturating_sub(1);
    (!items.is_empty()).then(|| *items.select_nth_unstable_by_key(rank, key).1)
}

#[cfg(test)]
impl Capture {
    pub(crate) fn of(frames: impl IntoIterator<Item = Frame>) -> Self {
        let numbered = (0..).zip(frames).map(|(number, frame)| Frame { number, token: number, ..frame });
        Self { frames: numbered.collect(), threads: ["main", "worker 1"].map(Name::new).into(), ..Self::default() }
    }
}
