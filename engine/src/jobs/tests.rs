use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use parking_lot::Mutex;
use proptest::prelude::*;
use proptest::sample::Index;

use super::*;
use crate::profile::{Kind, Recorder, name};

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn every_job_runs_once_and_after_its_dependencies(
        picks in prop::collection::vec(prop::collection::vec(any::<Index>(), 0..4), 0..40),
        threads in 1..=16usize,
    ) {
        let (mut graph, mut jobs, mut after) = (Graph::default(), Vec::new(), Vec::new());
        for picks in picks {
            let earlier: Vec<JobId> = picks.iter().filter(|_| !jobs.is_empty()).map(|pick| *pick.get(&jobs)).collect();
            jobs.push(graph.add(name!("random job"), &earlier));
            after.push(earlier);
        }
        let pool = Pool::new(threads).unwrap();
        let runs: Vec<_> = jobs.iter().map(|_| AtomicUsize::new(0)).collect();
        for round in 1..=3 {
            pool.run(&mut graph, |job| {
                assert!(after[job.index()].iter().all(|earlier| runs[earlier.index()].load(SeqCst) == round));
                std::thread::yield_now();
                runs[job.index()].fetch_add(1, SeqCst);
            }).unwrap();
            prop_assert!(runs.iter().all(|count| count.load(SeqCst) == round));
        }
    }

    #[test]
    fn chunks_cover_a_slice_once_and_are_no_smaller_than_a_batch(len in 0..3000usize, batch in 0..200usize) {
        let mut items = vec![0; len];
        for_each_chunk(&mut items, batch, |start, chunk| {
            assert!(chunk.len() >= batch.clamp(1, len));
            chunk.iter_mut().enumerate().for_each(|(at, item)| *item += start + at + 1);
        });
        prop_assert_eq!(items, (1..=len).collect::<Vec<_>>());
    }
}

#[test]
fn independent_jobs_run_at_the_same_time() {
    let mut graph = Graph::default();
    let sender = graph.add(name!("meet a"), &[]);
    graph.add(name!("meet b"), &[]);
    let (send, receive) = crossbeam::channel::bounded(0);
    let patience = Duration::from_secs(60);
    let meet = |job| match job == sender {
        true => send.send_timeout((), patience).unwrap(),
        false => receive.recv_timeout(patience).unwrap(),
    };
    assert_eq!(Pool::new(2).unwrap().run(&mut graph, meet), Ok(()));
}

#[test]
fn one_thread_means_one() {
    let pool = Pool::including_this_thread(1).unwrap();
    let threads = Mutex::new(HashSet::new());
    pool.install(|| for_each_range(1000, 1, |_| _ = threads.lock().insert(std::thread::current().id())));
    assert_eq!(threads.into_inner(), HashSet::from([std::thread::current().id()]));
    assert_eq!(Pool::including_this_thread(3).unwrap().threads(), 3);
}

#[test]
fn a_panic_names_its_job_skips_dependents_and_leaves_the_graph_usable() {
    let mut graph = Graph::default();
    let faulty = graph.add(name!("faulty"), &[]);
    let dependent = graph.add(name!("dependent"), &[faulty]);
    let bystander = graph.add(name!("bystander"), &[]);
    let pool = Pool::new(2).unwrap();
    let ran = Mutex::new(HashSet::new());

    let result = pool.run(&mut graph, |job| {
        assert!(job != faulty, "out of {}", job.index());
        ran.lock().insert(job);
    });
    assert_eq!(result.unwrap_err().to_string(), "job 'faulty' panicked: out of 0");
    assert_eq!(*ran.lock(), HashSet::from([bystander]));

    pool.run(&mut graph, |job| _ = ran.lock().insert(job)).unwrap();
    assert_eq!(*ran.lock(), HashSet::from([faulty, dependent, bystander]));
}

#[test]
fn a_panic_in_a_child_job_names_the_child() {
    let mut graph = Graph::default();
    graph.add(name!("fanning"), &[]);
    let result = Pool::new(2).unwrap().run(&mut graph, |_| {
        fan_out(
            &mut [name!("sound child"), name!("faulty child")],
            |&name| name,
            |&mut name| {
                for_each_range(100, 10, |range| assert!(name == name!("sound child") || range.start != 50, "lost"));
            },
        );
    });
    assert_eq!(result.unwrap_err().to_string(), "job 'faulty child' panicked: lost");
}

#[test]
fn children_and_batches_are_recorded_under_their_parent() {
    let mut graph = Graph::default();
    graph.add(name!("recorded parent"), &[]);
    let mut recorder = Recorder::default();
    let work = |_| {
        fan_out(&mut [(); 3], |()| name!("recorded child"), |()| {});
        for_each_range(40, 10, |_| {});
        for_each_range(19, 10, |_| {});
    };
    Pool::new(2).unwrap().run(&mut graph, work).unwrap();
    recorder.end_frame();

    let spans = &recorder.frames()[0].spans;
    let parent = spans.iter().find(|span| span.name == name!("recorded parent") && span.kind == Kind::Job).unwrap();
    let under = |id: u32| spans.iter().filter(move |span| span.parent == id);
    let forks: Vec<_> =
        under(parent.id).map(|fork| under(fork.id).map(|it| (it.kind, it.name)).collect::<Vec<_>>()).collect();
    assert_eq!(forks, [vec![(Kind::Job, name!("recorded child")); 3], vec![(Kind::Batch, parent.name); 4]]);
}
