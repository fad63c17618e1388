//! The profiler's clock. Asking the system for the time would be most of a scope's cost, so where the processor has a
//! counter that can be trusted, scopes read that and the recorder converts it later.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// Long enough to learn the counter's rate to some parts in 100,000.
const CALIBRATION: Duration = Duration::from_millis(2);
const FRACTION_BITS: u32 = 32;

struct Clock {
    epoch: Instant,
    /// The counter at the epoch, and the nanoseconds of one tick in fixed point.
    counter: Option<(u64, u64)>,
}

static CLOCK: LazyLock<Clock> = LazyLock::new(|| {
    if !counter::is_steady() {
        return Clock { epoch: Instant::now(), counter: None };
    }
    let (epoch, first) = read_both();
    std::thread::sleep(CALIBRATION);
    let (later, last) = read_both();
    let rate = ((later - epoch).as_nanos() << FRACTION_BITS).checked_div(last.saturating_sub(first).into());
    Clock { epoch, counter: rate.map(|rate| (first, rate as u64)) }
});

/// The system's time and the counter at one moment. Of several tries, the quickest was the least disturbed.
fn read_both() -> (Instant, u64) {
    let tries = [(); 8].map(|()| {
        let (before, time, after) = (counter::read(), Instant::now(), counter::read());
        (after.wrapping_sub(before), time, before.midpoint(after))
    });
    let (_, time, ticks) = tries.into_iter().fold(tries[0], Ord::min);
    (time, ticks)
}

/// The time in the clock's own unit.
#[inline]
pub(super) fn ticks() -> u64 {
    let clock = &*CLOCK;
    if clock.counter.is_some() { counter::read() } else { clock.epoch.elapsed().as_nanos() as u64 }
}

#[inline]
pub(super) fn nanoseconds(ticks: u64) -> u64 {
    let Some((first, rate)) = CLOCK.counter else { return ticks };
    ((u128::from(ticks.saturating_sub(first)) * u128::from(rate)) >> FRACTION_BITS) as u64
}

/// Nanoseconds since the first call, on a clock that all threads share.
#[inline]
pub fn now() -> u64 {
    nanoseconds(ticks())
}

#[cfg(target_arch = "x86_64")]
mod counter {
    use std::arch::x86_64::{__cpuid, _rdtsc};

    const POWER_LEAF: u32 = 0x8000_0007;
    const INVARIANT_COUNTER: u32 = 1 << 8;

    /// Whether it runs at one rate on all cores. Linux tests that, and keeps time by something else if it does not.
    pub fn is_steady() -> bool {
        #[cfg(target_os = "linux")]
        if let Ok(source) = std::fs::read_to_string("/sys/devices/system/clocksource/clocksource0/current_clocksource")
        {
            return source.trim() == "tsc";
        }
        __cpuid(0x8000_0000).eax >= POWER_LEAF && __cpuid(POWER_LEAF).edx & INVARIANT_COUNTER != 0
    }

    #[inline]
    #[expect(unsafe_code)]
    pub fn read() -> u64 {
        // SAFETY: every x86-64 processor has the instruction, and it touches no memory.
        unsafe { _rdtsc() }
    }
}

#[cfg(not(target_arch = "x86_64"))]
mod counter {
    pub fn is_steady() -> bool {
        false
    }

    pub fn read() -> u64 {
        0
    }
}
