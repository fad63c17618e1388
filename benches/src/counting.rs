//! An allocator that counts.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::Barrier;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use ashlar_engine::jobs::{self, Pool};
use ashlar_engine::profile::name;

static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);
static BYTES: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// A test harness's own threads allocate when they please.
    static COUNTED: Cell<bool> = const { Cell::new(false) };
}

/// Counts what Rust code allocates, and Lua. A driver calls the system's allocator itself, and is not seen.
pub struct Counting;

impl Counting {
    /// Starts a pool of two threads whose allocations count.
    pub fn pool() -> std::io::Result<Pool> {
        let (pool, both) = (Pool::new(2)?, Barrier::new(2));
        let meet = || {
            COUNTED.set(true);
            both.wait();
        };
        // A thread allocates once when it first records and once when it first steals, so each steals from the other.
        let steal = |&mut stolen: &mut bool| {
            meet();
            if stolen {
                jobs::fan_out(&mut [(); 2], |()| name!("meet"), |()| meet());
            }
        };
        pool.install(|| jobs::fan_out(&mut [false, true], |_| name!("meet"), steal));
        Ok(pool)
    }

    /// What all threads together have allocated and not freed.
    pub fn bytes_in_use() -> u64 {
        BYTES.load(Relaxed) as u64
    }

    /// How many allocations the threads of such pools make while `work` runs.
    pub fn during(work: impl FnOnce()) -> usize {
        let before = ALLOCATIONS.load(Relaxed);
        work();
        ALLOCATIONS.load(Relaxed) - before
    }
}

// SAFETY: every call is passed on unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        BYTES.fetch_add(layout.size(), Relaxed);
        if COUNTED.get() {
            ALLOCATIONS.fetch_add(1, Relaxed);
        }
        // SAFETY: the caller's promises are the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        BYTES.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the caller's promises are the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}
