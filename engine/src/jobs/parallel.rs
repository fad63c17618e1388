//! Parallel loops inside a job. They allocate nothing, and use the pool that the calling thread is in.
//! Outside any pool they use a process-wide one with a thread for each core.

use std::ops::Range;

use super::Panic;
use crate::profile::{self, Fork, Job, Kind, Name};

/// Enough to keep many cores busy, and few enough to read on the timeline. It does not depend on the number of
/// threads, so neither does the way in which a loop is cut.
const MAX_BATCHES: usize = 32;

/// Calls `work` on ranges that together cover `0..len`.
///
/// `batch` is the least that is worth handing to another thread: some ten microseconds of work. A loop that is
/// shorter than two batches is one plain call.
#[inline]
pub fn for_each_range(len: usize, batch: usize, work: impl Fn(Range<usize>) + Sync) {
    // A vector of nothing takes no memory.
    for_each_chunk(&mut vec![(); len], batch, |start, chunk| work(start..start + chunk.len()));
}

/// Like [`for_each_range`], over a slice. `work` gets each chunk with the index of its first item.
#[inline]
pub fn for_each_chunk<T: Send>(items: &mut [T], batch: usize, work: impl Fn(usize, &mut [T]) + Sync) {
    match (items.len() / batch.max(1)).min(MAX_BATCHES) {
        _ if items.is_empty() => {}
        0 | 1 => work(0, items),
        pieces => {
            let name = Job::current().map_or_else(|| profile::name!("parallel loop"), |parent| parent.name);
            let fork = Fork::begin(pieces);
            let fork = fork.id();
            split(items, 0, 0..pieces, &|piece, start, chunk| {
                run_child(Job::new(name, fork, piece), Kind::Batch, || work(start, chunk));
            });
        }
    }
}

/// Runs each item as a job of its own, which shows under its name on the timeline. Earlier items start first.
pub fn fan_out<T: Send>(items: &mut [T], name: impl Fn(&T) -> Name + Sync, work: impl Fn(&mut T) + Sync) {
    if items.is_empty() {
        return;
    }
    let fork = Fork::begin(items.len());
    let (fork, pieces) = (fork.id(), 0..items.len());
    split(items, 0, pieces, &|piece, _, chunk| {
        for item in chunk {
            run_child(Job::new(name(item), fork, piece), Kind::Job, || work(item));
        }
    });
}

/// Cuts `items`, which begin at index `start`, into nearly equal pieces.
fn split<T: Send>(
    items: &mut [T],
    start: usize,
    pieces: Range<usize>,
    work: &(impl Fn(usize, usize, &mut [T]) + Sync),
) {
    if pieces.len() <= 1 {
        return work(pieces.start, start, items);
    }
    let half = pieces.len() / 2;
    let cut = items.len() / pieces.len() * half + (items.len() % pieces.len()).min(half);
    let (left, right) = items.split_at_mut(cut);
    let middle = pieces.start + half;
    rayon::join(
        || split(left, start, pieces.start..middle, work),
        || split(right, start + cut, middle..pieces.end, work),
    );
}

fn run_child(job: Job, kind: Kind, work: impl FnOnce()) {
    if let Err(panic) = Panic::catch(job.name, || job.run(kind, work)) {
        panic.resume();
    }
}
