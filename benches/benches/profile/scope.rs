//! An empty scope, beside puffin's if the `peers` feature is on.
//!
//! The scopes lie inside an outer one, which is puffin's best case: it takes a lock whenever a thread's outermost ends.

use std::time::Instant;

use ashlar_engine::profile::{self, Recorder, name};

use super::median;

const SCOPES_IN_A_FRAME: u32 = 1000;
const FRAMES: usize = 2000;

/// Nanoseconds for each scope: while it runs, and with its share of closing the frame.
fn time(scopes: impl FnOnce(), end_frame: impl FnOnce()) -> [f64; 2] {
    let start = Instant::now();
    scopes();
    let alone = start.elapsed();
    end_frame();
    [alone, start.elapsed()].map(|time| time.as_secs_f64() * 1e9 / f64::from(SCOPES_IN_A_FRAME))
}

fn ashlar() {
    let _outer = profile::scope(name!("outer"));
    for _ in 0..SCOPES_IN_A_FRAME {
        let _scope = profile::scope(name!("empty"));
    }
}

#[cfg(feature = "peers")]
fn puffin() {
    puffin::profile_scope!("outer");
    for _ in 0..SCOPES_IN_A_FRAME {
        puffin::profile_scope!("empty");
    }
}

fn show(name: &str, times: &[[f64; 2]]) -> [f64; 2] {
    let [alone, closed] = [0, 1].map(|at| median(times.iter().map(|time| time[at])));
    println!("{name}: {alone:.1} ns a scope, {closed:.1} ns with closing the frame");
    [alone, closed]
}

#[cfg(not(feature = "peers"))]
pub fn bench() {
    let mut recorder = Recorder::default();
    show("Ashlar", &Vec::from_iter((0..FRAMES).map(|_| time(ashlar, || recorder.end_frame()))));
}

#[cfg(feature = "peers")]
pub fn bench() {
    puffin::set_scopes_on(true);
    // Both keep their recent frames.
    let (mut recorder, _view) = (Recorder::default(), puffin::GlobalFrameView::default());
    let in_turn =
        |_| (time(ashlar, || recorder.end_frame()), time(puffin, || puffin::GlobalProfiler::lock().new_frame()));
    let (ours, theirs): (Vec<_>, Vec<_>) = (0..FRAMES).map(in_turn).unzip();
    let (ours, theirs) = (show("Ashlar", &ours), show("puffin", &theirs));
    println!("ratio: {:.2}, {:.2} with closing the frame", ours[0] / theirs[0], ours[1] / theirs[1]);
}
