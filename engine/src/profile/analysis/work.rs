//! A frame's work as a graph of stretches, which gives its critical path and can be scheduled again.
//!
//! A job is a chain of stretches. Where it forks, the chain leads to each job that it handed out, and goes on when all
//! of those have ended. Waiting costs nothing here, so neither the device nor the number of threads leaves a trace.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::nesting::{Nesting, Slice};
use crate::profile::{Dependency, Kind};

#[derive(Default)]
struct Node {
    /// None where chains only begin, part or meet.
    work: Option<Slice>,
    followers: SmallVec<[usize; 2]>,
    leaders: u32,
}

impl Node {
    fn time(&self) -> u64 {
        self.work.map_or(0, Slice::duration)
    }
}

/// The frame begins at the first node. What cannot be reached from there, such as loading, is no part of it.
pub(super) struct Work(Vec<Node>);

impl Work {
    pub fn new(nesting: &Nesting, dependencies: &[Dependency]) -> Self {
        let mut work = Self(Vec::new());
        let mut jobs: Vec<_> = (0..nesting.spans.len()).filter(|&at| nesting.spans[at].job == Some(at)).collect();
        // Numbers follow the order in which jobs were declared, which is the order in which they are offered.
        jobs.sort_by_key(|&job| (job != nesting.root, nesting.span(job).id));
        // By span: the first and the last node of a job's chain.
        let mut chains = vec![(0, 0); nesting.spans.len()];
        for &job in &jobs {
            chains[job] = (work.0.len(), work.0.len());
            work.0.push(Node::default());
        }

        let mut forks = FxHashMap::default();
        for &slice in &nesting.slices {
            let Some(job) = nesting.spans[slice.span].job else { continue };
            let (span, last) = (nesting.span(slice.span), &mut chains[job].1);
            if nesting.is_work(slice.span) {
                work.append(last, Some(slice));
            } else if span.kind == Kind::Fork {
                forks.entry(span.id).or_insert_with(|| (work.append(last, None), work.append(last, None)));
            }
        }

        let jobs = || jobs.iter().filter(|&&job| job != nesting.root).map(|&job| (nesting.span(job), chains[job]));
        for (job, (first, last)) in jobs() {
            if let Some(&(fork, join)) = forks.get(&job.parent) {
                work.link(fork, first);
                work.link(last, join);
            }
        }
        let by_id: FxHashMap<_, _> = jobs().map(|(job, chain)| (job.id, chain)).collect();
        let links =
            dependencies.iter().filter_map(|edge| Some((by_id.get(&edge.before)?.1, by_id.get(&edge.after)?.0)));
        let mut links: Vec<_> = links.collect();
        links.sort_unstable();
        links.into_iter().for_each(|(before, after)| work.link(before, after));
        work
    }

    fn append(&mut self, last: &mut usize, work: Option<Slice>) -> usize {
        let node = self.0.len();
        self.0.push(Node { work, ..Node::default() });
        self.link(std::mem::replace(last, node), node);
        node
    }

    fn link(&mut self, before: usize, after: usize) {
        self.0[before].followers.push(after);
        self.0[after].leaders += 1;
    }

    /// The longest chain of work in which each stretch needs the one before. No number of cores makes it shorter.
    pub fn critical_path(&self) -> Vec<Slice> {
        let mut waiting: Vec<_> = self.0.iter().map(|node| node.leaders).collect();
        // By node: the earliest that it can start, and the node that holds it up until then.
        let mut earliest = vec![(0, None); self.0.len()];
        let (mut ready, mut last) = (vec![0], (0, None));
        while let Some(node) = ready.pop() {
            let end = (earliest[node].0 + self.0[node].time(), Some(node));
            last = last.max(end);
            for &follower in &self.0[node].followers {
                earliest[follower] = earliest[follower].max(end);
                waiting[follower] -= 1;
                ready.extend((waiting[follower] == 0).then_some(follower));
            }
        }
        let backwards = std::iter::successors(last.1, |&node| earliest[node].1);
        let mut path: Vec<_> = backwards.filter_map(|node| self.0[node].work).collect();
        path.reverse();
        path
    }

    /// How long it takes on `cores` cores if the spans that `is_free` picks take no time.
    ///
    /// As in the pool, a core goes on with what it has just made ready, and takes from another only when it has nothing.
    pub fn schedule(&self, cores: usize, is_free: impl Fn(usize) -> bool) -> u64 {
        let mut waiting: Vec<_> = self.0.iter().map(|node| node.leaders).collect();
        let mut ready = vec![Vec::<usize>::new(); cores.clamp(1, self.0.len())];
        let mut idle: Vec<_> = (1..ready.len()).collect();
        let (mut running, mut now) = (BinaryHeap::from([Reverse((0, 0, 0))]), 0);
        while let Some(Reverse((end, core, node))) = running.pop() {
            now = end;
            let Node { followers, .. }: &Node = &self.0[node];
            for &follower in followers.iter().rev() {
                waiting[follower] -= 1;
                ready[core].extend((waiting[follower] == 0).then_some(follower));
            }
            idle.push(core);
            while let Some(&core) = idle.last()
                && let Some(node) = ready[core].pop().or_else(|| ready.iter_mut().find_map(Vec::pop))
            {
                let time = self.0[node].work.filter(|slice| !is_free(slice.span)).map_or(0, Slice::duration);
                running.push(Reverse((now + time, core, node)));
                idle.pop();
            }
        }
        now
    }
}
