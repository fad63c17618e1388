//! Benchmarks of the ECS, transform propagation, jobs and recording. `--features peers` puts hecs beside the ECS.

mod ecs;
mod hierarchy;
mod jobs;

fn main() {
    let mut criterion = criterion::Criterion::default().configure_from_args();
    ecs::bench::<ashlar_engine::ecs::World>(&mut criterion);
    #[cfg(feature = "peers")]
    ecs::bench::<hecs::World>(&mut criterion);
    hierarchy::bench(&mut criterion);
    jobs::bench(&mut criterion);
    criterion.final_summary();
}
