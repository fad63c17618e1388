//! Frames and their lists.

use std::sync::atomic::{AtomicUsize, Ordering};

use ashlar_engine::gpu::*;
use ashlar_engine::profile;

use super::rig::{Rig, copy, order, part};
use crate::report::{Checked, ensure, equal, on_threads, only_if, same};

/// How far a device's clock may be from the profiler's, in nanoseconds.
const CLOCK_SLACK: u64 = 5_000_000;

pub(super) fn each_list_is_recorded_once_and_before_record_returns(rig: &Rig) -> Checked {
    rig.begin()?;
    // Each frame's calls come from whichever worker is free.
    on_threads(4, |list| {
        let (mut calls, thread) = (Vec::new(), std::thread::current().id());
        let name = "ä".repeat(40 * list);
        rig.device.record(list, &name, &mut |encoder| {
            encoder.barriers(&[]);
            calls.push(std::thread::current().id());
        })?;
        equal("the threads that the commands were called on", calls, vec![thread])
    })?;
    on_threads(1, |_| Ok(rig.device.submit(4)?))?;
    on_threads(1, |_| rig.begin())?;
    rig.end(0)
}

pub(super) fn too_many_lists_and_a_missing_one_are_errors(rig: &Rig) -> Checked {
    // Every slot has then held two lists, which must not pass for this frame's.
    for _ in 0..FRAMES_IN_FLIGHT {
        rig.begin()?;
        (0..2).try_for_each(|list| rig.record(list, |_| {}))?;
        rig.end(2)?;
    }
    rig.begin()?;
    let beyond = rig.device.record(MAX_LISTS, "one too many", &mut |_| {});
    ensure(matches!(beyond, Err(Error::Limit(_))), format_args!("list {MAX_LISTS} gave {beyond:?}"))?;
    rig.record(0, |_| {})?;
    ensure(rig.device.submit(2).is_err(), "a list that was not recorded was submitted")?;
    rig.frame(|_| {})
}

pub(super) fn times_are_those_of_the_frame_that_finished(rig: &Rig) -> Checked {
    let (counts, mut begun, mut has_times) = ([3, 1, 0, 2, 5, 0, 0, 0], Vec::new(), None);
    for (frame, lists) in counts.into_iter().enumerate() {
        let mut times = vec![[u64::MAX; 2]; 7];
        begun.push(profile::now());
        rig.device.begin_frame(&mut times)?;
        let now = profile::now();
        if let Some(earlier) = frame.checked_sub(FRAMES_IN_FLIGHT) {
            let expected = if *has_times.get_or_insert(!times.is_empty()) { counts[earlier] } else { 0 };
            equal(format_args!("the number of times of frame {earlier}"), times.len(), expected)?;
            let span = begun[earlier].saturating_sub(CLOCK_SLACK)..=now + CLOCK_SLACK;
            let is_inside = times.as_flattened().iter().all(|time| span.contains(time));
            ensure(is_inside, format_args!("the times {times:?} lie outside {span:?}"))?;
            let is_ordered = times.iter().all(|it| it.is_sorted()) && times.is_sorted_by_key(|[start, _]| start);
            ensure(is_ordered, format_args!("the times {times:?} are out of order"))?;
        }
        (0..lists).try_for_each(|list| rig.record(list, |_| {}))?;
        rig.device.submit(lists)?;
    }
    only_if(has_times == Some(true), "the device has no timestamps")
}

pub(super) fn lists_from_many_threads_run_in_order(rig: &Rig) -> Checked {
    // Each list passes a number on to the next cell, so it arrives only if they all run in order.
    let mut start = [0_u32; MAX_LISTS + 1];
    start[0] = 77;
    let (start, cells) = (rig.upload(&start)?, rig.buffer(size_of_val(&start) as u64, Memory::Device)?);
    rig.frame(|list| copy(list, start, cells))?;
    rig.begin()?;
    let taken = AtomicUsize::new(0);
    on_threads(4, |_| {
        while let Some(index) = MAX_LISTS.checked_sub(taken.fetch_add(1, Ordering::Relaxed) + 1) {
            rig.record(index, |list| {
                order(list, Access::CopyTarget, Access::CopyTarget);
                copy(list, part(cells, 4 * index as u64, 4), part(cells, 4 * index as u64 + 4, 4));
            })?;
        }
        Ok(())
    })?;
    rig.end(MAX_LISTS)?;
    same("the cells", &rig.read(cells, Access::CopyTarget)?, &[77_u32; MAX_LISTS + 1])
}

pub(super) fn only_submitted_lists_run(rig: &Rig) -> Checked {
    let (zeros, one, cells) = (rig.upload(&[0_u32; 3])?, rig.upload(&[1_u32])?, rig.buffer(12, Memory::Device)?);
    rig.frame(|list| copy(list, zeros, cells))?;
    rig.begin()?;
    rig.record(0, |list| copy(list, one, part(cells, 0, 4)))?;
    // That frame is given up, as it is after an error.
    rig.begin()?;
    rig.record(0, |list| copy(list, one, part(cells, 4, 4)))?;
    rig.record(1, |list| copy(list, one, part(cells, 8, 4)))?;
    rig.end(1)?;
    rig.settle()?;
    same("the cells", &rig.read(cells, Access::CopyTarget)?, &[0_u32, 1, 0])
}

pub(super) fn a_write_counts_until_submission(rig: &Rig) -> Checked {
    let (source, target) = (rig.upload(&[0_u32; 4])?, rig.buffer(16, Memory::Device)?);
    rig.begin()?;
    rig.record(0, |list| copy(list, source, target))?;
    on_threads(4, |cell| {
        rig.device.write(source.buffer, source.offset + 4 * cell as u64, &(cell as u32 + 1).to_ne_bytes());
        Ok(())
    })?;
    rig.end(1)?;
    same("what was copied", &rig.read(target, Access::CopyTarget)?, &[1_u32, 2, 3, 4])
}

pub(super) fn beginning_a_frame_waits_for_an_earlier_one(rig: &Rig) -> Checked {
    const SIZE: u64 = 1 << 20;
    let all = SIZE * FRAMES_IN_FLIGHT as u64;
    let (sources, targets) = (rig.buffer(all, Memory::Upload)?, rig.buffer(all, Memory::Readback)?);
    for frame in 0..4 * FRAMES_IN_FLIGHT {
        let [source, target] = [sources, targets].map(|it| part(it, (frame % FRAMES_IN_FLIGHT) as u64 * SIZE, SIZE));
        rig.begin()?;
        if let Some(earlier) = frame.checked_sub(FRAMES_IN_FLIGHT) {
            let end = rig.device.read(part(target, SIZE - 4, 4));
            equal(format_args!("what frame {earlier} copied"), end, vec![earlier as u8 + 1; 4])?;
        }
        rig.device.write(source.buffer, source.offset, &vec![frame as u8 + 1; SIZE as usize]);
        rig.record(0, |list| {
            order(list, Access::CopyTarget, Access::CopyTarget);
            copy(list, source, target);
            order(list, Access::CopyTarget, Access::Host);
        })?;
        rig.device.submit(1)?;
    }
    Ok(())
}
