//! The threads that run jobs.

use std::io;
use std::num::NonZero;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::{Graph, JobId, Panic};
use crate::profile::{Fork, Job, Kind, Name};

/// Scripts and importers recurse, and a waiting worker stacks other jobs on top of its own.
const STACK_BYTES: usize = 8 << 20;

/// A fixed number of threads that run jobs.
pub struct Pool(ThreadPool);

impl Pool {
    /// Starts `threads` workers, or one for each core if that is 0. A caller from outside sleeps while they work.
    pub fn new(threads: usize) -> io::Result<Self> {
        builder(threads).build().map(Self).map_err(io::Error::other)
    }

    /// Like [`Pool::new`], but the calling thread is one of the `threads`, which saves two wake-ups in each frame.
    ///
    /// The thread stays in the pool for good, so this is for a program's main thread. On a thread that is in a pool
    /// already, it is the same as [`Pool::new`].
    pub fn including_this_thread(threads: usize) -> io::Result<Self> {
        if rayon::current_thread_index().is_some() {
            return Self::new(threads);
        }
        builder(threads).use_current_thread().build().map(Self).map_err(io::Error::other)
    }

    /// How many threads run jobs.
    pub fn threads(&self) -> usize {
        self.0.current_num_threads()
    }

    /// Runs `work` on one of the pool's threads, so that the parallel loops in it use this pool.
    pub fn install<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        self.0.install(work)
    }

    /// Calls `work` once for each job of the graph, as soon as the jobs that it follows have ended.
    ///
    /// If a job panics, those that depend on it are skipped, the others finish, and the graph can be run again.
    pub fn run(&self, graph: &mut Graph, work: impl Fn(JobId) + Sync) -> Result<(), Panic> {
        self.install(|| graph.run(&work))
    }

    /// Runs a single job.
    pub(crate) fn run_one<R: Send>(&self, name: Name, work: impl FnOnce() -> R + Send) -> Result<R, Panic> {
        let fork = Fork::begin(1);
        let job = Job::new(name, fork.id(), 0);
        self.install(|| Panic::catch(name, || job.run(Kind::Job, work)))
    }
}

fn builder(threads: usize) -> ThreadPoolBuilder {
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    ThreadPoolBuilder::new()
        .num_threads(if threads == 0 { cores() } else { threads })
        .stack_size(STACK_BYTES)
        .thread_name(|index| format!("worker {index}"))
}
