//! Puts GPU timestamps on the profiler's clock.
//!
//! The device cannot start a frame before it is submitted, so each frame gives a lower bound for the
//! offset between the clocks. The greatest bound so far is the estimate; it is lowered a little as
//! time passes, so that it follows a clock that drifts the other way.

const DRIFT: f64 = 50e-6;

pub(super) struct Clock {
    mask: u64,
    nanoseconds_per_tick: f64,
    /// A timestamp, and the profiler's time that it stands for.
    anchor: Option<(u64, u64)>,
}

impl Clock {
    /// Gives `None` for a queue without timestamps.
    pub fn new(valid_bits: u32, period: f32) -> Option<Self> {
        let mask = u64::MAX.checked_shr(64 - valid_bits.min(64))?;
        Some(Self { mask, nanoseconds_per_tick: period.into(), anchor: None })
    }

    fn between(&self, earlier: u64, later: u64) -> u64 {
        ((later.wrapping_sub(earlier) & self.mask) as f64 * self.nanoseconds_per_tick) as u64
    }

    /// Converts one frame's timestamps in place. It was submitted at `submitted`, and is over by `now`.
    pub fn convert(&mut self, times: &mut [[u64; 2]], submitted: u64, now: u64) {
        let Some(&[first, _]) = times.first() else { return };
        let expected = self
            .anchor
            .map(|(tick, time)| time.saturating_add((self.between(tick, first) as f64 * (1.0 - DRIFT)) as u64));
        let start = expected.filter(|&start| start <= now).unwrap_or(0).max(submitted);
        self.anchor = Some((first, start));
        for time in times.as_flattened_mut() {
            *time = start.saturating_add(self.between(first, *time)).min(now);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_counter_of_36_bits_wraps() {
        let mut times = [[(1 << 36) - 10, 30]];
        Clock::new(36, 2.0).unwrap().convert(&mut times, 1000, 9000);
        assert_eq!(times, [[1000, 1080]]);
        assert!(Clock::new(0, 1.0).is_none());
    }

    #[test]
    fn a_frame_that_queued_starts_after_its_submission() {
        let mut clock = Clock::new(64, 1.0).unwrap();
        clock.convert(&mut [[500, 900]], 100, 9000);
        let mut queued = [[900, 1000]];
        clock.convert(&mut queued, 150, 9000);
        assert_eq!(queued, [[499, 599]]);
    }
}
