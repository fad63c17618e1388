//! What jobs and the context's thread share about frames: their lists, how far they have come, and what to destroy.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::{Condvar, Mutex, MutexGuard};

use super::list::List;
use crate::gpu::{Error, FRAMES_IN_FLIGHT, MAX_LISTS, Resource, Result};

pub(super) fn slot(frame: u64) -> usize {
    frame as usize % FRAMES_IN_FLIGHT
}

#[derive(Default)]
pub(super) struct Progress {
    /// The last frame that the driver has been given whole.
    pub replayed: u64,
    /// The last frame that the GPU is done with.
    pub finished: u64,
    /// The times of the lists of each slot's last finished frame.
    pub times: [Vec<[u64; 2]>; FRAMES_IN_FLIGHT],
    /// After a failure the context's state is undefined, so no further frame is drawn.
    pub failure: Option<Error>,
}

pub(super) struct Frames {
    lists: [Box<[Mutex<List>]>; FRAMES_IN_FLIGHT],
    /// The frame being recorded, from 1.
    current: AtomicU64,
    retired: Mutex<VecDeque<(u64, Resource)>>,
    progress: Mutex<Progress>,
    advanced: Condvar,
}

impl Frames {
    pub fn new() -> Self {
        Self {
            lists: std::array::from_fn(|_| (0..MAX_LISTS).map(|_| Mutex::default()).collect()),
            current: AtomicU64::new(1),
            retired: Mutex::default(),
            progress: Mutex::default(),
            advanced: Condvar::new(),
        }
    }

    pub fn current(&self) -> u64 {
        self.current.load(Ordering::Acquire)
    }

    pub fn lists(&self, frame: u64) -> &[Mutex<List>] {
        &self.lists[slot(frame)]
    }

    pub fn retire(&self, resource: Resource) {
        self.retired.lock().push_back((self.current(), resource));
    }

    pub fn advance(&self, change: impl FnOnce(&mut Progress)) {
        change(&mut self.progress.lock());
        self.advanced.notify_all();
    }

    fn wait(&self, until: impl Fn(&Progress) -> bool) -> Result<MutexGuard<'_, Progress>> {
        let mut progress = self.progress.lock();
        self.advanced.wait_while(&mut progress, |it| it.failure.is_none() && !until(it));
        progress.failure.clone().map_or(Ok(progress), Err)
    }

    /// Fails if the device has.
    pub fn health(&self) -> Result<()> {
        self.wait(|_| true).map(drop)
    }

    pub fn wait_until_replayed(&self, frame: u64) -> Result<()> {
        self.wait(|progress| progress.replayed >= frame).map(drop)
    }

    pub fn wait_until_finished(&self, frame: u64) -> Result<()> {
        self.wait(|progress| progress.finished >= frame).map(drop)
    }

    pub fn begin(&self, times: &mut Vec<[u64; 2]>, destroy: impl Fn(Resource)) -> Result<()> {
        let (frame, finished) = (self.current(), self.current().saturating_sub(FRAMES_IN_FLIGHT as u64));
        times.clear();
        times.append(&mut self.wait(|progress| progress.finished >= finished)?.times[slot(frame)]);
        let mut retired = self.retired.lock();
        while let Some((_, resource)) = retired.pop_front_if(|(frame, _)| *frame <= finished) {
            destroy(resource);
        }
        Ok(())
    }

    pub fn record(&self, index: usize, name: &str, commands: impl FnOnce(&mut List) -> Result<()>) -> Result<()> {
        let too_many = || Error::Limit(format!("a frame has more than {MAX_LISTS} passes"));
        let mut list = self.lists(self.current()).get(index).ok_or_else(too_many)?.lock();
        list.restart(name);
        commands(&mut list)?;
        list.frame = self.current();
        Ok(())
    }

    /// Ends the recording of a frame that has this many lists, and gives its number.
    pub fn end(&self, lists: usize) -> Result<u64> {
        self.health()?;
        let frame = self.current();
        let is_recorded = |index: &usize| self.lists(frame).get(*index).is_some_and(|list| list.lock().frame == frame);
        if let Some(index) = (0..lists).find(|index| !is_recorded(index)) {
            return Err(Error::Failed(format!("list {index} was submitted, but not recorded")));
        }
        self.current.store(frame + 1, Ordering::Release);
        Ok(frame)
    }
}
