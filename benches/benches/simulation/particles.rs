//! The engine's own time for a frame with few and with very many particles, on the device that draws nothing.

use std::sync::Arc;

use ashlar_engine::app::{App, Pace, Presenter};
use ashlar_engine::asset::{self, Assets, Vfs};
use ashlar_engine::ecs::World;
use ashlar_engine::jobs::Pool;
use ashlar_engine::render::{Output, Renderer, Settings, View};
use ashlar_engine::scene::{Camera, ParticleBlend, Particles, Transform};
use ashlar_engine::{fill, gpu};
use criterion::Criterion;

pub fn bench(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("particles");
    for blend in [ParticleBlend::Additive, ParticleBlend::Alpha] {
        for pool in [10_000, 1_000_000] {
            let mut world = World::new();
            world.spawn((Transform::IDENTITY, Camera::default()));
            world.spawn((Transform::IDENTITY, fill!(Particles { pool, rate: pool as f32 / 2.0, blend })));
            let (threads, assets) =
                (Pool::new(1).expect("a thread starts"), Assets::new(Vfs::default(), asset::Options::default()));
            let mut app = App::with_assets(Arc::new(threads), world, &assets);
            let device = gpu::open(&fill!(gpu::Options { backend: Some(gpu::Backend::Null) }));
            let renderer = device.and_then(|device| Renderer::new(device, Settings::default()));
            let (mut presenter, view) =
                (Presenter::new(renderer.expect("the null device never fails")), fill!(View { size: [1280, 720] }));
            group.bench_function(format!("{blend:?} {pool}"), |bencher| {
                bencher
                    .iter(|| presenter.frame(&mut app, Pace::ONE_STEP, view, Output::default()).expect("a frame runs"));
            });
        }
    }
}
