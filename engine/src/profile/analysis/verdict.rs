//! Says what held a frame back, and what is worth shortening.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{Analysis, Slice};
use crate::profile::units::{duration, percent};
use crate::profile::{Capture, Frame, Kind, Lane, Name, name};

pub(super) const CORES: [usize; 4] = [1, 4, 8, 16];
/// The names of the waits for the device and for the screen.
const GPU_WAIT: &str = "wait for the GPU";
const DISPLAY_WAITS: [&str; 2] = ["present", "wait for the window"];
/// Threads that leave less than a fifth of a stretch of time unused fill it, and so does a GPU.
const FULL: f64 = 0.8;
const MOST_CULPRITS: usize = 5;
/// Less of the critical path than this is not worth naming.
const LEAST_SHARE: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bound {
    Cpu,
    Gpu,
    Vsync,
}

impl Bound {
    pub fn headline(self) -> &'static str {
        match self {
            Self::Cpu => "Bound by the CPU",
            Self::Gpu => "Bound by the GPU",
            Self::Vsync => "Bound by vsync",
        }
    }
}

/// All the spans of one name, on the critical path or on the GPU.
#[derive(Debug)]
pub(crate) struct Culprit {
    pub name: Name,
    pub time: u64,
    /// The span with its longest stretch.
    pub span: usize,
    /// How much sooner the threads would be done if it took no time. Another chain may take over before it is all gone.
    pub saving: u64,
}

pub(crate) struct Verdict {
    pub bound: Bound,
    pub frame_time: u64,
    /// The time in which at least one thread worked on the frame.
    pub cpu_time: u64,
    pub gpu_time: u64,
    /// How long each lane worked.
    pub loads: BTreeMap<Lane, u64>,
    /// The threads that ran the frame's jobs or its loop.
    pub workers: BTreeSet<Lane>,
    /// The size of the pool.
    pub threads: usize,
    /// The costliest first.
    pub culprits: Vec<Culprit>,
    pub passes: Vec<Culprit>,
    /// Cores, and the CPU time on them.
    pub predictions: [(usize, u64); 4],
}

impl Verdict {
    pub fn new(frame: &Frame, analysis: &Analysis) -> Self {
        let nesting = &analysis.nesting;
        let span = |slice: &Slice| nesting.span(slice.span);
        let slices = |keep: &dyn Fn(&Slice) -> bool| nesting.slices.iter().copied().filter(keep).collect::<Vec<_>>();
        let jobs = frame.spans.iter().filter(|span| span.kind == Kind::Job);
        let mut workers: BTreeSet<_> = jobs.map(|span| span.lane).collect();
        let declared = frame.counter(name!("threads")).map_or(1, |threads| threads.clamp(1.0, 1024.0) as usize);
        let threads = declared.max(workers.len());
        // A worker may have done nothing but help with loops.
        let forks = nesting.spans.iter().filter(|it| it.span.kind == Kind::Fork && workers.contains(&it.span.lane));
        let forks: BTreeSet<_> = forks.map(|it| it.span.id).collect();
        workers.extend(frame.spans.iter().filter(|span| forks.contains(&span.parent)).map(|span| span.lane));
        workers.insert(frame.lane);

        let mut loads = BTreeMap::new();
        for slice in nesting.slices.iter().filter(|slice| nesting.is_work(slice.span)) {
            let from = if span(slice).lane == Lane::Gpu { 0 } else { frame.start };
            *loads.entry(span(slice).lane).or_default() += slice.end.saturating_sub(slice.start.max(from));
        }
        let work = slices(&|slice| nesting.is_work(slice.span) && workers.contains(&span(slice).lane));
        let gpu = slices(&|slice| span(slice).lane == Lane::Gpu);
        let waits = |names: &[&str]| {
            slices(&|slice| span(slice).kind == Kind::Wait && names.contains(&span(slice).name.as_str()))
        };
        let (gpu_waits, display_waits) = (waits(&[GPU_WAIT]), waits(&DISPLAY_WAITS));

        let (frame_time, cpu_time, gpu_time) = (frame.duration(), covered(&[&work]), covered(&[&gpu]));
        let fills = |part: u64, whole: u64| part as f64 >= whole as f64 * FULL;
        let stalled = covered(&[&work, &gpu_waits, &display_waits]) - cpu_time;
        // Where presenting blocks until the frame is drawn, CPU and GPU take turns and neither fills the frame.
        let stalled_idle = covered(&[&work, &gpu, &gpu_waits, &display_waits]) - covered(&[&work, &gpu]);
        let bound = if fills(frame_time.saturating_sub(stalled), frame_time) {
            Bound::Cpu
        } else if fills(gpu_time, frame_time) || display_waits.is_empty() {
            Bound::Gpu
        } else if fills(stalled.saturating_sub(stalled_idle), stalled) {
            if cpu_time > gpu_time { Bound::Cpu } else { Bound::Gpu }
        } else if gpu.is_empty() && covered(&[&gpu_waits]) > covered(&[&display_waits]) {
            Bound::Gpu
        } else {
            // A full queue of pictures holds back the GPU, so vsync can show as a wait for either.
            Bound::Vsync
        };

        let (mut culprits, as_recorded) = (costliest(analysis, &analysis.critical_path), analysis.predict(threads));
        for culprit in &mut culprits {
            let without = analysis.work.schedule(threads, |span| nesting.span(span).name == culprit.name);
            culprit.saving = as_recorded.saturating_sub(without);
        }
        let (passes, predictions) = (costliest(analysis, &gpu), CORES.map(|cores| (cores, analysis.predict(cores))));
        Self { bound, frame_time, cpu_time, gpu_time, loads, workers, threads, culprits, passes, predictions }
    }

    /// The evidence for the bound.
    pub fn reason(&self) -> String {
        let [frame, cpu, gpu] = [self.frame_time, self.cpu_time, self.gpu_time].map(duration);
        let and_gpu = if self.gpu_time > 0 { format!(", the GPU for {gpu}") } else { String::new() };
        match self.bound {
            Bound::Cpu => format!("Threads worked for {cpu} of {frame}{and_gpu}."),
            Bound::Gpu if self.gpu_time == 0 => format!("Threads worked for {cpu} of {frame}, and waited for the GPU."),
            Bound::Gpu => format!("The GPU worked for {gpu} of {frame}, threads for {cpu}."),
            Bound::Vsync => format!("Threads worked for {cpu} of {frame}{and_gpu}. The rest is time to spare."),
        }
    }

    /// The share of each worker that was used.
    pub fn usage(&self, capture: &Capture) -> String {
        let mut workers: Vec<_> = self.workers.iter().map(|&lane| (capture.lane_name(lane), lane)).collect();
        workers.sort_by_key(|(name, _)| (name.len(), *name));
        let share = |lane| percent(self.loads.get(&lane).copied().unwrap_or(0), self.frame_time);
        let mut parts: Vec<_> = workers.into_iter().map(|(name, lane)| format!("{name} {}", share(lane))).collect();
        let idle = self.threads.saturating_sub(parts.len());
        parts.extend((idle > 0).then(|| format!("{idle} idle")));
        parts.join(", ")
    }
}

/// The time that at least one of the slices covers.
fn covered(lists: &[&[Slice]]) -> u64 {
    let mut slices = lists.concat();
    slices.sort_unstable_by_key(|slice| slice.start);
    let add = |(sum, until): (u64, u64), slice: &Slice| {
        (sum + slice.end.saturating_sub(slice.start.max(until)), until.max(slice.end))
    };
    slices.iter().fold((0, 0), add).0
}

fn costliest(analysis: &Analysis, slices: &[Slice]) -> Vec<Culprit> {
    let mut by_name = FxHashMap::<Name, (u64, Slice)>::default();
    for &slice in slices {
        let (time, longest) = by_name.entry(analysis.nesting.span(slice.span).name).or_insert((0, slice));
        *time += slice.duration();
        *longest = std::cmp::max_by_key(*longest, slice, |slice| slice.duration());
    }
    let least = slices.iter().map(|slice| slice.duration()).sum::<u64>() as f64 * LEAST_SHARE;
    let culprits =
        by_name.into_iter().map(|(name, (time, longest))| Culprit { name, time, span: longest.span, saving: 0 });
    let mut culprits: Vec<_> = culprits.filter(|culprit| culprit.time as f64 >= least).collect();
    culprits.sort_by_key(|culprit| (Reverse(culprit.time), culprit.span));
    culprits.truncate(MOST_CULPRITS);
    culprits
}
