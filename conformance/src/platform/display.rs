//! The display and its clock.

use std::time::Duration;

use ashlar_engine::gpu::*;
use ashlar_engine::platform::Platform;

use crate::report::{Checked, Verdict, ensure};

/// More than any display has images.
const FRAMES: usize = 8;
const TRIES: usize = 200;

pub(super) fn frame_time_counts_from_the_last_call(platform: &mut dyn Platform) -> Checked {
    platform.frame_time();
    std::thread::sleep(Duration::from_millis(50));
    platform.poll(&mut Vec::new());
    let long = platform.frame_time().ok_or(Verdict::Skipped("each frame is exactly one step"))?;
    // Of several, one is undisturbed.
    let short = (0..8).filter_map(|_| platform.frame_time()).min().unwrap_or_default();
    ensure(short < long / 2, format_args!("a frame took {long:?}, and none at all took {short:?}"))
}

pub(super) fn frames_are_presented_if_there_is_a_display(platform: &mut dyn Platform, device: &dyn Device) -> Checked {
    let (has_display, longest, mut presented) = (platform.has_display(), device.info().limits.image_size, 0);
    for _ in 0..if has_display { TRIES } else { 1 } {
        platform.poll(&mut Vec::new());
        let size = platform.size();
        ensure(size.iter().all(|side| *side <= longest), format_args!("the device cannot draw {size:?} pixels"))?;
        ensure(platform.has_display() == has_display, "the display came or went")?;
        device.begin_frame(&mut Vec::new())?;
        let acquired = device.acquire(size)?;
        if let Some(window) = acquired {
            ensure(has_display, "there is an image to present, but no display")?;
            ensure(!window.size.contains(&0), "the display's image is empty")?;
            device.record(0, "conformance", &mut |list| clear(list, window))?;
            presented += 1;
        }
        device.submit(acquired.iter().len())?;
        if presented == FRAMES {
            break;
        }
    }
    device.wait_idle()?;
    ensure(!has_display || presented == FRAMES, format_args!("{presented} of {TRIES} frames were presented"))
}

fn clear(list: &mut dyn Encoder, Backbuffer { image, size, .. }: Backbuffer) {
    let barrier = |from, to| Barrier { image: Some(image), from, to, discard: from == Access::Present };
    list.barriers(&[barrier(Access::Present, Access::ColorTarget)]);
    let colors = &[Target { view: image.into(), load: Load::Clear([0.2, 0.2, 0.2, 1.0]) }];
    list.begin_drawing(&Targets { size, colors, depth: None });
    list.end_drawing();
    list.barriers(&[barrier(Access::ColorTarget, Access::Present)]);
}
