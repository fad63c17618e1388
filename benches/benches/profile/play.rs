//! Measures of whole frames. The cases take turns, so that a disturbance meets all of them.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use ashlar_benches::{Counting, Play};
use ashlar_engine::fill;
use ashlar_engine::gpu::{self, Backend};
use ashlar_engine::jobs::Pool;
use ashlar_engine::profile::{self, Analysis};

use super::median;

const WARMUP: usize = 30;
const FRAMES_IN_A_TURN: usize = 20;
const TURNS: usize = 20;
const PAIRS: usize = 1500;
/// As long as the longest animation of the workloads.
const LOOP: usize = 2400;

fn warmed_up(scene: &Path, backend: Backend, pool: &Arc<Pool>) -> Result<Play> {
    let mut play = Play::new(scene, "plain", &fill!(gpu::Options { backend: Some(backend) }), pool)?;
    (0..WARMUP).try_for_each(|_| play.frame().map(drop))?;
    Ok(play)
}

/// Runs `work` on one of the pool's threads, where the player's loop is too.
fn with_play(
    scene: &Path,
    backend: Backend,
    threads: usize,
    work: impl FnOnce(Play) -> Result<()> + Send,
) -> Result<()> {
    let pool = Arc::new(Pool::new(threads)?);
    pool.install(|| work(warmed_up(scene, backend, &pool)?))
}

pub fn recording(scene: &Path, backend: Backend) -> Result<()> {
    [1, 2].into_iter().try_for_each(|threads| {
        with_play(scene, backend, threads, |mut play| {
            let mut pairs = vec![[0.0; 2]; PAIRS];
            for (number, pair) in pairs.iter_mut().enumerate() {
                // An order that never repeats, since some of the engine's work comes round every few frames.
                let first = number.count_ones() & 1 == 1;
                for on in [first, !first] {
                    profile::set_enabled(on);
                    pair[usize::from(on)] = play.frame()?;
                }
            }
            profile::set_enabled(true);
            let [off, on] = [0, 1].map(|at| median(pairs.iter().map(|pair| pair[at])));
            let cost = median(pairs.chunks(2).map(|two| (two[0][1] + two[1][1]) / (two[0][0] + two[1][0]))) - 1.0;
            let spans = median(play.recorder.frames().iter().map(|frame| frame.spans.len() as f64));
            println!("threads {threads}: {off:.3} ms off, {on:.3} ms on ({spans} spans), cost {:+.2}%", cost * 100.0);
            Ok(())
        })
    })
}

pub fn prediction(scene: &Path, backend: Backend) -> Result<()> {
    let pools = [Arc::new(Pool::new(1)?), Arc::new(Pool::new(2)?)];
    let [one, two] = pools.each_ref().map(|pool| pool.install(|| warmed_up(scene, backend, pool)));
    let (mut plays, mut measured, mut analyses) = ([one?, two?], [Vec::new(), Vec::new()], Vec::new());
    for _ in 0..TURNS {
        for ((pool, play), times) in pools.iter().zip(&mut plays).zip(&mut measured) {
            pool.install(|| (0..FRAMES_IN_A_TURN).try_for_each(|_| play.frame().map(|time| times.push(time))))?;
        }
        analyses.extend(plays[0].recorder.frames().iter().rev().take(FRAMES_IN_A_TURN).map(Analysis::new));
    }
    let predict = |cores| median(analyses.iter().map(|analysis| analysis.predict(cores) as f64 / 1e6));
    for (threads, times) in (1..).zip(measured) {
        let (predicted, measured) = (predict(threads), median(times));
        let error = (predicted / measured - 1.0) * 100.0;
        println!("threads {threads}: predicted {predicted:.3} ms, measured {measured:.3} ms, error {error:+.1}%");
    }
    for cores in [4, 8, 16] {
        println!(
            "threads {cores}: predicted {:.3} ms, {:.1} times as fast as one",
            predict(cores),
            predict(1) / predict(cores)
        );
    }
    Ok(())
}

pub fn allocations(scene: &Path, backend: Backend) -> Result<()> {
    let pool = Arc::new(Counting::pool()?);
    pool.install(|| {
        let (mut play, mut outcome, mut frames) = (warmed_up(scene, backend, &pool)?, Ok(0.0), [0; 2]);
        for frame in 0..2 * LOOP {
            let allocations = Counting::during(|| outcome = play.frame());
            frames[frame / LOOP] += usize::from(allocations > 0);
            std::mem::replace(&mut outcome, Ok(0.0))?;
        }
        let ([first, second], name) = (frames, scene.file_name().unwrap_or_default().display());
        println!("{name}: {first} of the first {LOOP} frames allocate, and {second} of the next {LOOP}");
        Ok(())
    })
}

pub fn soak(frames: usize, backend: Backend) -> Result<()> {
    let (folder, pool) = (tempfile::tempdir()?, Arc::new(Pool::new(0)?));
    let device = fill!(gpu::Options { backend: Some(backend) });
    println!("{}", pool.install(|| ashlar_benches::soak(folder.path(), frames, &device, &pool))?);
    Ok(())
}
