//! Input, and suspending.

use std::time::{Duration, Instant};

use ashlar_engine::platform::{Axis, Button, Event, InputEvent, MAX_PADS, Platform};

use crate::report::{Checked, Report, Verdict, ensure, equal};

const POLLS: u32 = 30;
/// Even a poll that waits for the display takes far less.
const LONGEST_POLL: Duration = Duration::from_millis(250);

fn is_sound(event: InputEvent) -> bool {
    let is_of_pad = |button: Button| button.name().starts_with("pad_");
    let exists = |pad: u8| usize::from(pad) < MAX_PADS;
    match event {
        InputEvent::Press(button) | InputEvent::Release(button) => !is_of_pad(button),
        InputEvent::PadPress(pad, button) | InputEvent::PadRelease(pad, button) => exists(pad) && is_of_pad(button),
        InputEvent::PadAxis(pad, Axis::LeftPull | Axis::RightPull, value) => {
            exists(pad) && (0.0..=1.0).contains(&value)
        }
        InputEvent::PadAxis(pad, _, value) => exists(pad) && (-1.0..=1.0).contains(&value),
        InputEvent::PadLost(pad) => exists(pad),
        _ => event.is_finite(),
    }
}

/// The events of one poll.
fn poll(platform: &mut dyn Platform) -> Checked<Vec<Event>> {
    let earlier = Event::Input(InputEvent::Wheel(123.0));
    let mut events = vec![earlier];
    platform.poll(&mut events);
    equal("the event that was there before a poll", events.first(), Some(&earlier))?;
    let unsound = events.iter().find(|event| matches!(event, Event::Input(input) if !is_sound(*input)));
    ensure(unsound.is_none(), format_args!("{unsound:?} is out of range"))?;
    Ok(events.split_off(1))
}

pub(super) fn polling_appends_sound_events_without_waiting(platform: &mut dyn Platform) -> Checked {
    let start = Instant::now();
    (0..POLLS).try_for_each(|_| poll(platform).map(drop))?;
    ensure(start.elapsed() < LONGEST_POLL * POLLS, format_args!("{POLLS} polls took {:?}", start.elapsed()))
}

/// Checks one suspension. Within `patience`, someone must put the machine to sleep and wake it again.
pub fn suspension(platform: &mut dyn Platform, patience: Duration) -> Report {
    let mut report = Report::default();
    report.run("events::suspending_and_resuming_alternate", || {
        let (start, mut suspended) = (Instant::now(), false);
        while start.elapsed() < patience {
            let was_suspended = suspended;
            for event in poll(platform)? {
                match event {
                    Event::Suspended => ensure(!std::mem::replace(&mut suspended, true), "it was suspended twice")?,
                    Event::Resumed => return ensure(suspended, "it was resumed without having been suspended"),
                    _ => {}
                }
            }
            if suspended && !was_suspended {
                platform.ready_to_suspend();
            }
        }
        Err(Verdict::Failed(format!(
            "it was not {} within {patience:?}",
            if suspended { "resumed" } else { "suspended" }
        )))
    });
    report
}
