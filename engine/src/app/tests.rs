use std::sync::Arc;
use std::time::Duration;

use crossbeam::channel;
use glam::Vec3;
use parking_lot::Mutex;

use super::*;
use crate::asset::{self, Assets, Vfs};
use crate::ecs::{Access, World};
use crate::gpu;
use crate::jobs::Pool;
use crate::render::{Output, Renderer, Settings, View};
use crate::scene::{Camera, GlobalTransform, Model, Transform};

const PATIENCE: Duration = Duration::from_secs(60);

fn app(threads: usize) -> App {
    App::new(Arc::new(Pool::new(threads).unwrap()), World::new())
}

fn arithmetic(name: &str, operation: fn(u64) -> u64) -> System {
    System::new(name, Access::default().write::<u64>(), move |view, _| {
        view.query_mut::<&mut u64>().for_each(|n| *n = operation(*n));
    })
}

#[test]
fn systems_that_conflict_run_by_stage_then_in_the_order_added() {
    for threads in [1, 2, 8] {
        let mut app = app(threads);
        app.add_system(Stage::Animation, arithmetic("last", |n| n * 10 + 3));
        app.add_system(Stage::Scripts, arithmetic("first", |n| n * 10 + 1));
        app.add_system(Stage::Scripts, arithmetic("second", |n| n * 10 + 2));
        let entity = app.world_mut().spawn((0u64,));
        app.simulate(3).unwrap();
        assert_eq!(app.world().get::<u64>(entity), Some(&123_123_123));
    }
}

#[test]
fn systems_that_do_not_conflict_overlap_and_their_commands_keep_their_order() {
    let mut app = app(2);
    let (send, receive) = channel::bounded(0);
    let reads = Access::default().read::<u64>();
    let first = System::new("first", reads.clone().write::<u8>(), move |view, _| {
        receive.recv_timeout(PATIENCE).unwrap();
        view.commands().spawn((1u32, Transform::at(Vec3::X)));
    });
    let second = System::new("second", reads.write::<u16>(), move |view, _| {
        view.commands().spawn((2u32, Transform::at(Vec3::Y)));
        send.send_timeout((), PATIENCE).unwrap();
    });
    app.add_system(Stage::Scripts, first);
    app.add_system(Stage::Physics, second);
    app.simulate(1).unwrap();

    let spawned = app.world().query::<(&u32, &GlobalTransform)>().map(|(&n, global)| (n, global.position()));
    assert_eq!(spawned.collect::<Vec<_>>(), [(1, Vec3::X), (2, Vec3::Y)]);
}

#[test]
fn rendering_overlaps_simulation_and_the_snapshot_follows_it() {
    let mut app = app(2);
    let (send, receive) = channel::bounded(0);
    app.add_system(Stage::Scripts, System::exclusive("meet", move |_, _| send.send_timeout((), PATIENCE).unwrap()));
    let entity = app.world_mut().spawn((Transform::at(Vec3::Z),));
    let mut seen = None;
    let snapshot =
        |world: &World, steps| seen = Some((world.get::<GlobalTransform>(entity).unwrap().position(), steps));
    assert_eq!(app.frame(1, snapshot, || receive.recv_timeout(PATIENCE)), Ok(Ok(())));
    assert_eq!(seen, Some((Vec3::Z, 1)));
}

#[test]
fn a_still_frame_only_keeps_up_with_edits() {
    let mut app = app(1);
    app.add_system(Stage::Scripts, arithmetic("logic", |n| n + 100));
    app.add_system(Stage::Assets, arithmetic("upkeep", |n| n + 1));
    let entity = app.world_mut().spawn((0u64, Transform::IDENTITY));
    app.simulate(0).unwrap();
    assert_eq!((app.world().get::<u64>(entity), app.steps()), (Some(&1), 0));
    assert!(app.world().has::<GlobalTransform>(entity));
}

#[test]
fn a_system_can_end_the_frames_steps() {
    let (mut app, numbers) = (app(1), Arc::new(Mutex::new(Vec::new())));
    let seen = numbers.clone();
    let quit = System::exclusive("quit", move |_, step| {
        seen.lock().push(step.number());
        if step.number() == 2 {
            step.stop();
        }
    });
    app.add_system(Stage::Scripts, quit);
    app.simulate(5).unwrap();
    assert_eq!((numbers.lock().as_slice(), app.steps()), ([1, 2].as_slice(), 2));
}

#[test]
fn a_panic_in_a_system_names_it_and_the_app_carries_on() {
    let mut app = app(2);
    let faulty = System::new("faulty", Access::default().write::<u8>(), |_, step| assert!(step.number() > 1, "early"));
    app.add_system(Stage::Scripts, faulty);
    assert_eq!(app.frame(1, |_, _| {}, || {}).unwrap_err().to_string(), "job 'faulty' panicked: early");
    assert_eq!(app.frame(1, |_, _| {}, || {}), Ok(()));
}

#[test]
fn every_snapshot_is_drawn_once_and_in_order() {
    let assets = Assets::new(Vfs::default(), asset::Options { blocking: true, ..asset::Options::default() });
    let mut app = App::with_assets(Arc::new(Pool::new(2).unwrap()), World::new(), &assets);
    app.world_mut().spawn((Transform::at(Vec3::Z * 10.0), Camera::default()));
    let device = gpu::open(&gpu::Options { backend: Some(gpu::Backend::Null), ..gpu::Options::default() }).unwrap();
    let mut presenter = Presenter::new(Renderer::new(device, Settings::default()).unwrap());
    let view = View { size: [64, 64], ..View::default() };

    // One more cube in each frame, so a picture's triangles tell which frame it shows.
    let mut cubes_drawn = |at_once: bool| {
        app.world_mut().spawn((Transform::IDENTITY, Model::new("builtin:cube")));
        let stats = match at_once {
            true => presenter.frame_now(&mut app, Pace::STILL, view, Output::default()).map(Some),
            false => presenter.frame(&mut app, Pace::ONE_STEP, view, Output::default()),
        };
        stats.unwrap().map(|stats| stats.triangles / 12)
    };
    let drawn = [false, false, false, true, false, false].map(&mut cubes_drawn);
    assert_eq!(drawn, [None, Some(1), Some(2), Some(4), None, Some(5)]);
    assert_eq!(presenter.finish(&app, Output::default()).unwrap().unwrap().triangles, 6 * 12);
    assert_eq!(presenter.finish(&app, Output::default()).unwrap(), None);
}

#[test]
fn a_stall_is_not_caught_up_with() {
    let mut pacer = Pacer::default();
    assert_eq!(pacer.advance(Duration::from_secs(30)).steps, 6);
    assert_eq!(pacer.advance(Duration::from_millis(20)).steps, 1);
}
