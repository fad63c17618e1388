//! The promises of [`Platform`] and [`Console`].

mod content;
mod display;
mod events;
mod sound;
mod storage;

use ashlar_engine::platform::Platform;
use ashlar_engine::platform::console::Console;
use ashlar_engine::{fill, gpu};

use crate::{Level, Report};

pub use events::suspension;

macro_rules! run {
    ($report:ident, $subject:expr, $($module:ident { $($check:ident)* })*) => {
        $($($report.run(concat!(stringify!($module), "::", stringify!($check)), || $module::$check($subject));)*)*
    };
}

/// Checks a platform, and up to `level` the device that it opens for `options`. It takes a few seconds, during which
/// it presents grey frames and plays silence. Saves whose names begin with `conformance-` are overwritten.
pub fn platform(platform: &mut dyn Platform, options: gpu::Options, level: Level) -> Report {
    let mut report = Report::default();
    run! { report, platform,
        events { polling_appends_sound_events_without_waiting }
        display { frame_time_counts_from_the_last_call }
        storage {
            saves_are_written_replaced_listed_and_removed
            other_names_are_refused
            a_save_is_never_seen_half_written
            the_cache_folder_can_be_written
        }
        sound { speakers_ask_for_whole_frames_until_the_game_ends }
    }
    let mut opened = None;
    report.run("display::the_device_opens", || {
        opened = Some(platform.open_device(options)?);
        Ok(())
    });
    if let Some(device) = opened {
        report.run("display::frames_are_presented_if_there_is_a_display", || {
            display::frames_are_presented_if_there_is_a_display(platform, &*device)
        });
        report.append(crate::device(&*device, level));
    }
    report
}

/// Like [`platform`], and checks the console's content too. Its device is asked to validate.
pub fn console(console: &mut dyn Console, level: Level) -> Report {
    let mut report = Report::default();
    run! { report, console,
        content { any_range_is_read_from_any_thread a_range_past_the_end_is_an_error it_opens_as_a_pack }
    }
    report.append(platform(console, fill!(gpu::Options { validate: true }), level));
    report
}
