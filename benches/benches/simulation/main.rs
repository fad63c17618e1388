//! Benchmarks of transform propagation, jobs, recording and particles.

mod hierarchy;
mod jobs;
mod particles;

fn main() {
    let mut criterion = criterion::Criterion::default().configure_from_args();
    hierarchy::bench(&mut criterion);
    jobs::bench(&mut criterion);
    particles::bench(&mut criterion);
    criterion.final_summary();
}
