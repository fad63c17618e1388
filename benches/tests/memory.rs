//! Replaces the global allocator, so it is a binary of its own.

use std::process::Command;
use std::sync::{Arc, Mutex};

use ashlar_benches::{Counting, Play, soak};
use ashlar_engine::app::{Stage, System};
use ashlar_engine::ecs::Access;
use ashlar_engine::scene::{Animator, PointLight};
use ashlar_engine::{fill, gpu};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The tests share the allocator's counts.
static TURN: Mutex<()> = Mutex::new(());

/// More than the recorder keeps, and even, so that each frame meets the same buffers again.
const FRAMES: usize = 24;

/// Lists grow when a view sees more than it ever has, so a frame is steady when it has been seen before.
#[test]
fn a_steady_frame_allocates_nothing() {
    let _turn = TURN.lock();
    let folder = tempfile::tempdir().unwrap();
    let mut generator = Command::new("python3");
    generator.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/workloads.py")).arg(folder.path()).args(["--scale", "0.1"]);
    assert!(generator.output().unwrap().status.success());

    let pool = Arc::new(Counting::pool().unwrap());
    let device = fill!(gpu::Options { validate: true });
    let cases = [("static", "plain", 1.0), ("moving", "plain", 0.5), ("unique", "plain", 1.0), ("crowd", "plain", 1.0)];
    for (scene, preset, blend) in cases.into_iter().chain([("lights", "high", 0.5)]) {
        pool.install(|| {
            let mut play = Play::new(&folder.path().join(format!("{scene}.glb")), preset, &device, &pool).unwrap();
            (play.size, play.blend) = ([64, 36], blend);
            let flicker = System::new("flicker", Access::default().write::<PointLight>(), |view, _| {
                view.query_mut::<&mut PointLight>().par_for_each(10, |light| light.intensity = 30.0 - light.intensity);
            });
            play.session.app_mut().add_system(Stage::Physics, flicker);
            let [first, _, last] = [(); 3].map(|()| {
                play.session.app_mut().world_mut().query_mut::<&mut Animator>().for_each(|it| it.time = 0.0);
                Counting::during(|| (0..FRAMES).for_each(|_| _ = play.frame().unwrap()))
            });
            assert!(first > 0, "nothing is being counted");
            assert_eq!(last, 0, "{scene}");
        });
    }
}

#[test]
fn spawning_switching_and_reloading_leave_memory_flat() {
    let _turn = TURN.lock();
    let (folder, pool) = (tempfile::tempdir().unwrap(), Arc::new(Counting::pool().unwrap()));
    let device = fill!(gpu::Options { validate: true });
    println!("{}", pool.install(|| soak(folder.path(), 640, &device, &pool)).unwrap());
}
