//! Benchmarks of the ECS, transform propagation, jobs, recording and particles. `--features peers` puts hecs beside the ECS.

mod ecs;
mod hierarchy;
mod jobs;
mod particles;

fn main() {
    let mut criterion = criterion::Criterion::default().configure_from_args();
    ecs::bench::<ashlar_engine::ecs::World>(&mut criterion);
    #[cfg(feature = "peers")]
    ecs::bench::<hecs::World>(&mut criterion);
    hierarchy::bench(&mut criterion);
    jobs::bench(&mut criterion);
    particles::bench(&mut criterion);
    criterion.final_summary();
}
