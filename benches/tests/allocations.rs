//! Replaces the global allocator, so it is a binary of its own.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System as SystemAllocator};
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Barrier};

use ashlar_engine::app::{App, Stage, System};
use ashlar_engine::ecs::{Access, World};
use ashlar_engine::jobs::{self, Pool};
use ashlar_engine::profile::{Recorder, name};
use ashlar_engine::scene::Transform;

static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// The test harness's own threads allocate when they please.
    static COUNTED: Cell<bool> = const { Cell::new(false) };
}

struct Counting;

// SAFETY: every call is passed on unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.fetch_add(usize::from(COUNTED.get()), Relaxed);
        // SAFETY: the caller's promises are the same.
        unsafe { SystemAllocator.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promises are the same.
        unsafe { SystemAllocator.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

struct Rising;

#[test]
fn a_steady_frame_of_simulation_allocates_nothing() {
    let mut world = World::new();
    for _ in 0..100 {
        let parent = world.spawn((Transform::IDENTITY, Rising));
        for _ in 0..50 {
            let child = world.spawn((Transform::IDENTITY,));
            world.set_parent(child, Some(parent)).unwrap();
        }
    }
    let pool = Arc::new(Pool::including_this_thread(2).unwrap());
    // A thread allocates once when it first records and once when it first steals, so each steals from the other.
    let both = Barrier::new(2);
    let meet = || {
        COUNTED.set(true);
        both.wait();
    };
    jobs::fan_out(
        &mut [false, true],
        |_| name!("meet"),
        |&mut stolen| {
            meet();
            if stolen {
                jobs::fan_out(&mut [(); 2], |()| name!("meet"), |()| meet());
            }
        },
    );

    let mut app = App::new(pool, world);
    let rise = System::new("rise", Access::default().write::<Transform>(), |view, step| {
        let delta = step.delta();
        view.query_mut::<&mut Transform>().with::<Rising>().par_for_each(10, |transform| transform.position.y += delta);
    });
    app.add_system(Stage::Physics, rise);
    let mut recorder = Recorder::new(8);
    let mut allocations_in = |frames| {
        let before = ALLOCATIONS.load(Relaxed);
        for _ in 0..frames {
            app.frame(1, |_, _| {}, || jobs::fan_out(&mut [(); 8], |()| name!("pass"), |()| {})).unwrap();
            recorder.end_frame();
        }
        ALLOCATIONS.load(Relaxed) - before
    };
    assert!(allocations_in(50) > 0);
    assert_eq!(allocations_in(500), 0);
}
