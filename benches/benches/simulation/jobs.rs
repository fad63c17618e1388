//! What scheduling and recording cost when the jobs themselves do nothing.

use std::sync::Arc;
use std::time::{Duration, Instant};

use ashlar_engine::app::{App, Stage, System};
use ashlar_engine::ecs::World;
use ashlar_engine::jobs::{self, Pool};
use ashlar_engine::profile::{Recorder, name};
use criterion::{BenchmarkId, Criterion};

/// For timing inside a pool, which criterion's own loop cannot enter.
pub fn time(runs: u64, mut work: impl FnMut()) -> Duration {
    let start = Instant::now();
    (0..runs).for_each(|_| work());
    start.elapsed()
}

pub fn bench(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("jobs");
    for threads in [1, 2] {
        let pool = Arc::new(Pool::new(threads).expect("threads can be started"));
        let (mut app, mut recorder) = (App::new(pool.clone(), World::new()), Recorder::default());
        for stage in [Stage::Input, Stage::Scripts, Stage::Assets, Stage::Animation] {
            app.add_system(stage, System::exclusive("empty", |_, _| {}));
        }
        let mut frame = || {
            let render = || jobs::fan_out(&mut [(); 16], |()| name!("empty"), |()| {});
            app.frame(1, |_, _| {}, render).expect("no job panics");
            recorder.end_frame();
        };
        group.bench_function(BenchmarkId::new("frame of 24 empty jobs", threads), |b| {
            b.iter_custom(|runs| pool.install(|| time(runs, &mut frame)));
        });
    }
}
