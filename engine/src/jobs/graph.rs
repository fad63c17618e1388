//! A graph of jobs that is built once and then run without allocating.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crossbeam::queue::ArrayQueue;

use super::Panic;
use crate::profile::{self, Fork, Job, Kind, Name};

/// A job of one [`Graph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct JobId(usize);

impl JobId {
    /// How many jobs were added to the graph before this one.
    pub fn index(self) -> usize {
        self.0
    }
}

struct Node {
    name: Name,
    after: Vec<usize>,
    followers: Vec<usize>,
    /// How many of `after` have yet to end in this run.
    waiting: AtomicUsize,
}

/// Named jobs and the order that they must keep. [`Pool::run`](super::Pool::run) supplies their work.
#[derive(Default)]
pub struct Graph {
    nodes: Vec<Node>,
    /// Made on the first run, when the number of jobs is known.
    ready: Option<ArrayQueue<usize>>,
}

impl Graph {
    /// Adds a job that starts once all of `after` have ended. Those exist already, so there can be no cycle.
    ///
    /// # Panics
    /// If one of `after` is not from this graph.
    pub fn add(&mut self, name: Name, after: &[JobId]) -> JobId {
        let index = self.nodes.len();
        let after: Vec<_> = after.iter().map(|job| job.0).collect();
        after.iter().for_each(|&earlier| self.nodes[earlier].followers.push(index));
        self.nodes.push(Node { name, after, followers: Vec::new(), waiting: AtomicUsize::new(0) });
        self.ready = None;
        JobId(index)
    }

    pub(super) fn run(&mut self, work: &(dyn Fn(JobId) + Sync)) -> Result<(), Panic> {
        let ready = self.ready.get_or_insert_with(|| ArrayQueue::new(self.nodes.len().max(1)));
        for node in &mut self.nodes {
            *node.waiting.get_mut() = node.after.len();
        }
        let fork = Fork::begin(self.nodes.len());
        let run = Run { nodes: &self.nodes, ready, work, fork: fork.id(), panic: OnceLock::new() };
        run.drain(run.enqueue((0..self.nodes.len()).filter(|&index| self.nodes[index].after.is_empty())));
        run.panic.into_inner().map_or(Ok(()), Err)
    }
}

struct Run<'a> {
    nodes: &'a [Node],
    ready: &'a ArrayQueue<usize>,
    work: &'a (dyn Fn(JobId) + Sync),
    fork: u32,
    panic: OnceLock<Panic>,
}

impl Run<'_> {
    fn enqueue(&self, jobs: impl Iterator<Item = usize>) -> usize {
        jobs.map(|job| self.ready.push(job).expect("each job is queued once")).count()
    }

    /// Runs `count` ready jobs and all that they release. `join` keeps its tasks on the stack, where `spawn` would
    /// allocate, and a chain of jobs stays on one thread.
    fn drain(&self, mut count: usize) {
        while count == 1 {
            count = self.execute(self.ready.pop().expect("a job was queued for each count"));
        }
        if count > 1 {
            rayon::join(|| self.drain(count / 2), || self.drain(count - count / 2));
        }
    }

    /// Returns how many jobs this one released.
    fn execute(&self, index: usize) -> usize {
        let node = &self.nodes[index];
        let job_at = |index: usize| Job::new(self.nodes[index].name, self.fork, index);
        let job = job_at(index);
        node.after.iter().for_each(|&earlier| profile::dependency(job_at(earlier), job));
        if let Err(panic) = Panic::catch(job.name, || job.run(Kind::Job, || (self.work)(JobId(index)))) {
            _ = self.panic.set(panic);
            return 0;
        }
        let is_released = |&follower: &usize| self.nodes[follower].waiting.fetch_sub(1, Ordering::AcqRel) == 1;
        self.enqueue(node.followers.iter().copied().filter(is_released))
    }
}
