use std::ops::Range;

use proptest::prelude::*;
use proptest::sample::Index;

use super::made_up::{MS, MadeUp};
use super::*;
use crate::profile::{Capture, Dependency, Kind, Lane, Span, name};

fn path(analysis: &Analysis) -> Vec<(&'static str, u64)> {
    let stretch = |slice: &Slice| (analysis.nesting.span(slice.span).name.as_str(), slice.duration() / MS);
    analysis.critical_path.iter().map(stretch).collect()
}

fn predictions<const N: usize>(frame: &Frame, cores: [usize; N]) -> [u64; N] {
    cores.map(|cores| Analysis::new(frame).predict(cores) / MS)
}

#[test]
fn a_diamond_gives_the_same_answers_however_it_was_run() {
    let diamond = |length, [a, b, c, d]: [(u16, Range<u64>); 4]| {
        let mut frame = MadeUp::new(length);
        let graph = frame.fork(a.0, 1..length, 0);
        let top = frame.job("top", a.0, a.1, graph, &[]);
        let sides = [frame.job("short", b.0, b.1, graph, &[top]), frame.job("long", c.0, c.1, graph, &[top])];
        frame.job("bottom", d.0, d.1, graph, &sides);
        frame.0
    };
    let on_one = diamond(14, [(0, 1..3), (0, 3..6), (0, 6..13), (0, 13..14)]);
    let on_two_and_late = diamond(13, [(0, 1..3), (0, 3..6), (1, 4..11), (1, 12..13)]);
    let from_outside_the_pool = diamond(11, [(1, 1..3), (1, 3..6), (2, 3..10), (2, 10..11)]);
    for frame in [on_one, on_two_and_late, from_outside_the_pool] {
        assert_eq!(path(&Analysis::new(&frame)), [("(outside any job)", 1), ("top", 2), ("long", 7), ("bottom", 1)]);
        assert_eq!(predictions(&frame, [1, 2, 16]), [14, 11, 11]);
    }
}

#[test]
fn two_loops_in_a_row_do_not_overlap() {
    let mut frame = MadeUp::new(51);
    let graph = frame.fork(0, 0..51, 0);
    let job = frame.job("move", 0, 0..51, graph, &[]);
    for (start, batches, each) in [(3, 12, 2), (27, 6, 4)] {
        let fork = frame.fork(0, start..start + batches * each, job);
        (0..batches)
            .for_each(|at| _ = frame.span(Kind::Batch, "move", 0, start + at * each..start + (at + 1) * each, fork));
    }
    assert_eq!(predictions(&frame.0, [1, 2, 4, 8, 16]), [51, 3 + 12 + 12, 3 + 6 + 8, 3 + 4 + 4, 3 + 2 + 4]);
    assert_eq!(Analysis::new(&frame.0).critical_time(), 9 * MS);
}

#[test]
fn a_job_is_not_charged_for_what_its_thread_did_while_it_waited() {
    let mut frame = MadeUp::new(12);
    let graph = frame.fork(0, 0..12, 0);
    let host = frame.job("host", 0, 0..12, graph, &[]);
    let fork = frame.fork(0, 1..11, host);
    frame.span(Kind::Batch, "host", 0, 1..3, fork);
    frame.span(Kind::Batch, "host", 1, 1..5, fork);
    frame.job("guest", 0, 3..8, graph, &[]);
    // Loading, on a thread of its own.
    let loading = frame.fork(2, 0..12, 0);
    frame.span(Kind::Batch, "parallel loop", 2, 0..12, loading);

    let analysis = Analysis::new(&frame.0);
    assert_eq!(path(&analysis), [("host", 1), ("host", 4), ("host", 1)]);
    assert_eq!(predictions(&frame.0, [1, 4]), [13, 6]);
    frame.0.counters.push((name!("threads"), 4.0));
    assert_eq!(Verdict::new(&frame.0, &analysis).usage(&Capture::of([])), "main 75%, worker 1 33%, 2 idle");
}

#[test]
fn the_verdict_names_the_script_and_what_shortening_it_can_save() {
    let frame = MadeUp::game();
    let verdict = Verdict::new(&frame, &Analysis::new(&frame));
    let worst = &verdict.culprits[0];
    assert_eq!((verdict.bound, worst.name.as_str()), (Bound::Cpu, "scripts/slow one.lua update"));
    assert_eq!((worst.time, worst.saving), (9 * MS, 9 * MS));
    assert_eq!(verdict.predictions.map(|(cores, time)| (cores, time / MS)), [(1, 23), (4, 20), (8, 20), (16, 20)]);

    let mut rivals = MadeUp::new(10);
    let graph = rivals.fork(0, 0..10, 0);
    rivals.job("first", 0, 0..10, graph, &[]);
    rivals.job("close second", 1, 0..9, graph, &[]);
    let verdict = Verdict::new(&rivals.0, &Analysis::new(&rivals.0));
    assert_eq!((verdict.culprits.len(), verdict.culprits[0].time, verdict.culprits[0].saving), (1, 10 * MS, MS));
}

#[test]
fn waits_and_gpu_times_decide_the_bound() {
    let bound = |waits: &[(&str, Range<u64>)], gpu: Range<u64>| {
        let mut frame = MadeUp::new(16);
        waits.iter().for_each(|(name, times)| _ = frame.span(Kind::Wait, name, 0, times.clone(), 0));
        frame.span(Kind::Gpu, "pass", 0, gpu, 0);
        Verdict::new(&frame.0, &Analysis::new(&frame.0)).bound
    };
    assert_eq!(bound(&[("present", 15..16)], 16..20), Bound::Cpu);
    assert_eq!(bound(&[("wait for the GPU", 0..10), ("present", 15..16)], 16..31), Bound::Gpu);
    assert_eq!(bound(&[("wait for the GPU", 0..10), ("present", 15..16)], 16..20), Bound::Vsync);
    assert_eq!(bound(&[("wait for the window", 0..12)], 16..25), Bound::Vsync);
    assert_eq!(bound(&[("present", 5..16)], 5..15), Bound::Gpu);
    assert_eq!(bound(&[("present", 11..16)], 11..16), Bound::Cpu);
    assert_eq!(bound(&[("wait for the GPU", 0..10)], 0..0), Bound::Gpu);
}

#[test]
fn the_table_has_count_total_self_time_and_percentile() {
    let frames = (1..=200).map(|length| {
        let mut frame = MadeUp::new(300);
        frame.span(Kind::Scope, "outer", 0, 0..length + 2, 0);
        frame.span(Kind::Scope, "inner", 0, 0..1, 0);
        frame.span(Kind::Scope, "inner", 0, 1..2, 0);
        frame.0
    });
    let table = Table::new(&frames.collect::<Vec<_>>());
    let row = |name: &str| {
        table.rows.iter().find(|row| row.label() == name).map(|it| (it.count, it.total, it.own_time, it.p99))
    };
    assert_eq!(row("outer"), Some((1.0, 102_500_000, 100_500_000, 200 * MS)));
    assert_eq!(row("inner"), Some((2.0, 2 * MS, 2 * MS, MS)));
}

#[test]
fn the_report_has_the_critical_path_the_scripts_and_the_changes() {
    let mut earlier = MadeUp::new(5);
    earlier.span(Kind::Scope, "gone\u{1b}", 0, 0..5, 0);
    let report = Capture::of([MadeUp::game()]).report(Some(&Capture::of([earlier.0])));
    let words = report.split_whitespace().collect::<Vec<_>>().join(" ");
    for expected in [
        "Bound by the CPU. Threads worked for 20.0 ms of 20.0 ms, the GPU for 6.00 ms.",
        "Workers used: main 15%, worker 1 100%",
        "time share job 16.0 ms 80% simulate 4.00 ms 20% snapshot",
        "file 14.0 ms 12.0 ms scripts/slow one.lua (update 12.0 ms, on_hit 2.00 ms) 1.00 ms 1.00 ms scripts/quick.lua",
        "2.5 kB bytes uploaded",
        "5.00 ms 20.0 ms +15.0 ms median",
        "5.00 ms 0 ns -5.00 ms gone ",
    ] {
        assert!(words.contains(expected), "no {expected:?} in\n{report}");
    }
}

proptest! {
    #[test]
    fn random_graphs_agree_with_their_longest_path_and_their_sum(
        jobs in prop::collection::vec((1..20u64, prop::collection::vec(any::<Index>(), 0..3)), 1..30),
        cores in 1..8usize,
    ) {
        let sum: u64 = jobs.iter().map(|(time, _)| time).sum();
        let (mut frame, mut ids, mut ends, mut now) = (MadeUp::new(sum), Vec::new(), Vec::<u64>::new(), 0);
        let graph = frame.fork(0, 0..sum, 0);
        for (time, picks) in jobs {
            let after: Vec<_> = picks.iter().filter(|_| !ids.is_empty()).map(|pick| pick.index(ids.len())).collect();
            ends.push(time + after.iter().map(|&at| ends[at]).max().unwrap_or(0));
            let after: Vec<u32> = after.iter().map(|&at| ids[at]).collect();
            ids.push(frame.job("job", 0, now..now + time, graph, &after));
            now += time;
        }
        let (analysis, longest, sum) = (Analysis::new(&frame.0), ends.iter().max().unwrap() * MS, sum * MS);
        prop_assert_eq!([analysis.critical_time(), analysis.predict(64), analysis.predict(1)], [longest, longest, sum]);
        // Graham's bound holds for any schedule that leaves no core idle while there is work.
        let bounds = longest.max(sum / cores as u64)..=longest + (sum - longest) / cores as u64;
        prop_assert!(bounds.contains(&analysis.predict(cores)));
    }

    #[test]
    fn nonsense_is_analysed_without_a_panic(
        spans in prop::collection::vec((0..7usize, 0..3u16, 0..40u64, 0..40u64, 0..8u32, 0..8u32), 0..30),
        links in prop::collection::vec((0..8u32, 0..8u32), 0..10),
    ) {
        let kinds = [Kind::Job, Kind::Batch, Kind::Scope, Kind::Wait, Kind::Lua, Kind::Fork, Kind::Gpu];
        let mut frame = Frame { start: 5, end: 30, ..Frame::default() };
        frame.spans.extend(spans.into_iter().map(|(kind, thread, start, end, id, parent)| {
            let lane = if thread == 2 { Lane::Gpu } else { Lane::Thread(thread) };
            Span { name: name!("present"), kind: kinds[kind], lane, start, end, id, parent }
        }));
        frame.dependencies.extend(links.into_iter().map(|(before, after)| Dependency { before, after }));
        let analysis = Analysis::new(&frame);
        prop_assert!(analysis.critical_time() <= analysis.predict(2));
        prop_assert!(Capture::of([frame]).report(None).contains("Bound by"));
    }
}
