//! Derives a step's job graph from what its systems read and write.

use std::collections::BTreeSet;

use parking_lot::Mutex;

use super::system::{ViewWork, Work, WorldWork};
use super::{Stage, Step, System};
use crate::ecs::{Access, Commands, SharedWorld, World};
use crate::jobs::{Graph, JobId, Panic, Pool};
use crate::profile::Name;

/// The locks are never contended: they only lend each job its own system.
enum Runner {
    Declared(Access, Mutex<(ViewWork, Commands)>),
    Exclusive(Mutex<WorldWork>),
}

struct Entry {
    name: Name,
    stage: Stage,
    runner: Runner,
}

impl Entry {
    fn conflicts(&self, other: &Self) -> bool {
        match (&self.runner, &other.runner) {
            (Runner::Declared(ours, _), Runner::Declared(theirs, _)) => ours.conflicts(theirs),
            _ => true,
        }
    }
}

/// A graph, and the entry that each of its jobs runs.
#[derive(Default)]
struct Plan {
    graph: Graph,
    entries: Vec<usize>,
}

impl Plan {
    fn new(all: &[Entry], includes: impl Fn(Stage) -> bool) -> Self {
        let entries: Vec<_> = (0..all.len()).filter(|&at| includes(all[at].stage)).collect();
        let mut graph = Graph::default();
        let mut jobs: Vec<(JobId, BTreeSet<usize>)> = Vec::new();
        for entry in entries.iter().map(|&at| &all[at]) {
            // An order that already follows from another is left out, so the timeline shows only arrows that matter.
            let (mut after, mut implied) = (Vec::new(), BTreeSet::new());
            for (earlier, (job, before_it)) in jobs.iter().enumerate().rev() {
                if all[entries[earlier]].conflicts(entry) && implied.insert(earlier) {
                    after.push(*job);
                    implied.extend(before_it);
                }
            }
            jobs.push((graph.add(entry.name, &after), implied));
        }
        Self { graph, entries }
    }
}

#[derive(Default)]
pub(super) struct Schedule {
    /// By stage, then in the order in which they were added.
    entries: Vec<Entry>,
    stepping: Plan,
    still: Plan,
}

impl Schedule {
    pub fn add(&mut self, stage: Stage, System { name, work }: System) {
        let runner = match work {
            Work::Declared(access, work) => Runner::Declared(access, Mutex::new((work, Commands::default()))),
            Work::Exclusive(work) => Runner::Exclusive(Mutex::new(work)),
        };
        self.entries.insert(self.entries.partition_point(|entry| entry.stage <= stage), Entry { name, stage, runner });
        self.stepping = Plan::new(&self.entries, |_| true);
        self.still = Plan::new(&self.entries, Stage::runs_while_still);
    }

    pub fn run(&mut self, pool: &Pool, world: &mut World, step: &Step) -> Result<(), Panic> {
        let plan = if step.delta() > 0.0 { &mut self.stepping } else { &mut self.still };
        let entries = &self.entries;
        let shared = SharedWorld::new(world);
        pool.run(&mut plan.graph, |job| {
            let at = plan.entries[job.index()];
            match &entries[at].runner {
                _ if step.is_paused() && matches!(entries[at].stage, Stage::Physics | Stage::Animation) => {}
                Runner::Declared(access, state) => {
                    let (work, commands) = &mut *state.lock();
                    shared.view(access, commands, |view| work(view, step));
                }
                Runner::Exclusive(work) => shared.exclusive(|world| {
                    apply_commands(&entries[..at], world);
                    work.lock()(world, step);
                }),
            }
        })?;
        shared.exclusive(|world| apply_commands(entries, world));
        Ok(())
    }
}

/// In the systems' order, so the result does not depend on which job ended first.
fn apply_commands(entries: &[Entry], world: &mut World) {
    for entry in entries {
        if let Runner::Declared(_, state) = &entry.runner {
            state.lock().1.apply(world);
        }
    }
}
