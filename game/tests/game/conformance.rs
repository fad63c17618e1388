//! The conformance suite on the engine's own devices and platforms.

use std::sync::Arc;

use ashlar_conformance::{Level, Report, Verdict};
use ashlar_engine::fill;
use ashlar_engine::gpu::{self, Backend};
use ashlar_engine::platform::{FolderStorage, Headless, MemoryStorage};

fn validating(backend: Backend) -> gpu::Options {
    fill!(gpu::Options { backend: Some(backend), validate: true })
}

/// Nothing has failed, and nothing is skipped but for a reason that holds one of `excuses`.
#[track_caller]
fn assert_passes(report: &Report, excuses: &[&str]) {
    println!("{report}");
    let is_fine = |verdict: &Verdict| match verdict {
        Verdict::Skipped(reason) => excuses.iter().any(|excuse| reason.contains(excuse)),
        other => *other == Verdict::Passed,
    };
    let faults: Vec<_> = report.checks().iter().filter(|(_, verdict)| !is_fine(verdict)).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

fn headless(backend: Backend) {
    let saves = tempfile::tempdir().unwrap();
    let mut platform = Headless::new([64, 64], Arc::new(FolderStorage::new(saves.path().join("saves"))));
    let report = ashlar_conformance::platform(&mut platform, validating(backend), Level::Drawing);
    // SwiftShader has no tessellation.
    assert_passes(&report, &["exactly one step", "no speakers", "no tessellation"]);
}

#[test]
fn vulkan_passes_without_a_display() {
    headless(Backend::Vulkan);
}

#[test]
fn opengl_passes_without_a_display() {
    headless(Backend::OpenGl);
}

#[test]
fn null_passes_what_reads_nothing_back() {
    let mut platform = Headless::new([64, 64], Arc::new(MemoryStorage::default()));
    let report = ashlar_conformance::platform(&mut platform, validating(Backend::Null), Level::Calls);
    assert_passes(&report, &["exactly one step", "no speakers", "no timestamps", "beyond the level"]);
}

#[test]
fn a_device_that_does_nothing_fails_every_check_that_reads_back() {
    let device = gpu::open(&validating(Backend::Null)).unwrap();
    let [calls, all] = [Level::Calls, Level::Drawing].map(|level| ashlar_conformance::device(&*device, level));
    for ((name, before), (_, verdict)) in calls.checks().iter().zip(all.checks()) {
        let reads_back = matches!(before, Verdict::Skipped(reason) if reason.contains("beyond the level"));
        assert_eq!(matches!(verdict, Verdict::Failed(_)), reads_back, "{name}: {verdict:?}");
    }
}

#[cfg(target_os = "linux")]
mod in_a_window {
    use std::process::Command;

    use ashlar_engine::platform::desktop::{Desktop, Identity};
    use ashlar_engine::platform::{Button, Event, InputEvent, Platform};
    use ashlar_tests::{Display, wait_for};

    use super::*;

    /// A process has one event loop, on the display that it was started with, so the test starts itself again.
    fn desktop(test: &str, backend: Backend) {
        const INSIDE: &str = "ASHLAR_TEST_HAS_DISPLAY";
        if std::env::var_os(INSIDE).is_none() {
            let display = Display::start(64, 64);
            std::fs::write(display.home().join(".asoundrc"), "pcm.!default { type null }\n").unwrap();
            let mut again = Command::new(std::env::current_exe().unwrap());
            again.args(["--exact", "--nocapture", &format!("conformance::in_a_window::{test}")]).env(INSIDE, "1");
            let mut running = display.run(&mut again, "conformance");
            display.xdotool(&["key", "space"]);
            assert!(running.wait_for_exit().success());
            return print!("{}", running.output());
        }
        let storage = Arc::new(FolderStorage::for_game("conformance"));
        let mut platform =
            Desktop::open(&Identity::new("conformance", "conformance"), Some([64, 64]), storage).unwrap();
        let mut events = Vec::new();
        wait_for("a key", || {
            platform.poll(&mut events);
            events.contains(&Event::Input(InputEvent::Press(Button::Space))).then_some(())
        });
        let report = ashlar_conformance::platform(&mut platform, validating(backend), Level::Drawing);
        assert_passes(&report, &["no tessellation"]);
    }

    #[test]
    fn vulkan_passes() {
        desktop("vulkan_passes", Backend::Vulkan);
    }

    #[test]
    fn opengl_passes() {
        desktop("opengl_passes", Backend::OpenGl);
    }
}
