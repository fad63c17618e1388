//! The play loop.

use std::time::{Duration, Instant};

use anyhow::Result;
use ashlar_engine::app::Presenter;
use ashlar_engine::asset::Assets;
use ashlar_engine::platform::{Event, InputEvent, Platform};
use ashlar_engine::profile::{self, Recorder};
use ashlar_engine::render::{Output, View};

use super::overlay::Overlay;
use super::results::Measures;
use super::{Options, log};
use crate::Session;

/// What the platform was last told, or last said.
#[derive(Default)]
struct Window {
    size: [u32; 2],
    pointer_captured: bool,
    fullscreen: bool,
    suspended: bool,
    closed: bool,
}

pub(super) struct Loop<'a> {
    platform: &'a mut dyn Platform,
    assets: &'a Assets,
    pub session: Session,
    pub presenter: Presenter,
    pub measures: Measures,
    pub script_failed: bool,
    overlay: Overlay,
    recorder: Recorder,
    window: Window,
    events: Vec<Event>,
}

impl<'a> Loop<'a> {
    pub fn new(platform: &'a mut dyn Platform, assets: &'a Assets, session: Session, presenter: Presenter) -> Self {
        Self {
            platform,
            assets,
            session,
            presenter,
            measures: Measures::default(),
            script_failed: false,
            overlay: Overlay::default(),
            recorder: Recorder::default(),
            window: Window::default(),
            events: Vec::new(),
        }
    }

    /// Runs the warm-up and then up to `frames` counted frames. The program began at `launch`.
    pub fn run(&mut self, options: &Options, frames: Option<u64>, launch: Instant) -> Result<()> {
        let ends_with_replay = frames.is_none() && options.replay.is_some();
        // Nothing else would end a run in which the script that was to quit has been stopped.
        let ends_with_error = frames.is_none() && !ends_with_replay && !self.platform.has_display();
        let last = options.warmup.saturating_add(frames.unwrap_or(u64::MAX));
        self.skip(options.skip)?;
        let mut counted_from = Instant::now();
        for number in 1..=last {
            self.poll();
            if number - 1 == options.warmup {
                self.measures.trace = options.trace.is_some().then(Recorder::whole);
                counted_from = Instant::now();
            }
            let start = Instant::now();
            self.frame()?;
            let mut time = start.elapsed();
            let is_last = number == last
                || self.window.closed
                || self.session.quit_code().is_some()
                || self.session.failure().is_some()
                || (ends_with_replay && !self.session.is_replaying())
                || (ends_with_error && self.script_failed);
            if number == 1 || number == options.warmup || is_last {
                // A frame is drawn beside the next one's simulation, so the first of a stretch lacks that part.
                let drawing = self.drain()?;
                *self.measures.frame_times.first_mut().unwrap_or(&mut time) += drawing;
            }
            if number == 1 {
                self.measures.first_frame = launch.elapsed();
            }
            if number > options.warmup {
                self.measures.total = counted_from.elapsed();
                self.measures.frame_times.extend(options.stats.is_some().then_some(time));
            }
            self.recorder.end_frame();
            self.measures.trace.iter_mut().for_each(Recorder::end_frame);
            if is_last {
                break;
            }
        }
        self.measures.trace.iter_mut().for_each(Recorder::collect);
        Ok(())
    }

    /// Simulates up to that step as fast as it can.
    fn skip(&mut self, step: u64) -> Result<()> {
        while self.session.app().steps() < step && !self.window.closed {
            if self.session.quit_code().is_some() || self.session.failure().is_some() {
                break;
            }
            self.poll();
            let pace = self.session.pace(None);
            self.session.app_mut().simulate(pace.steps)?;
            self.script_failed |= log::show(self.session.take_output());
            self.recorder.end_frame();
        }
        Ok(())
    }

    /// Passes on the platform's events. It does not return while the game is suspended.
    fn poll(&mut self) {
        let _scope = profile::scope(profile::name!("input"));
        loop {
            self.platform.poll(&mut self.events);
            for event in self.events.drain(..) {
                match event {
                    Event::Input(input) if !self.overlay.takes(input) => self.session.input(input),
                    Event::Suspended => self.window.suspended = true,
                    Event::Resumed => self.window.suspended = false,
                    Event::Quit => self.window.closed = true,
                    _ => {}
                }
            }
            self.session.app().audio().set_paused(self.window.suspended);
            if !self.window.suspended || self.window.closed {
                break;
            }
            // The time asleep is no part of any frame.
            self.platform.frame_time();
        }
        let size = self.platform.size();
        if std::mem::replace(&mut self.window.size, size) != size && !size.contains(&0) {
            self.session.input(InputEvent::Size(size));
        }
        let captured = self.session.wants_pointer() && !self.overlay.open && !self.session.is_replaying();
        if std::mem::replace(&mut self.window.pointer_captured, captured) != captured {
            self.platform.capture_pointer(captured);
        }
        let fullscreen = self.session.wants_fullscreen();
        if std::mem::replace(&mut self.window.fullscreen, fullscreen) != fullscreen {
            self.platform.set_fullscreen(fullscreen);
        }
    }

    fn output(&self) -> Output {
        let window = Some(self.window.size).filter(|size| self.platform.has_display() && !size.contains(&0));
        Output { window, scene_on_screen: window.is_some(), ..Output::default() }
    }

    fn frame(&mut self) -> Result<()> {
        let pace = self.session.pace(self.platform.frame_time());
        let mut output = self.output();
        if output.window.is_some() {
            output.ui = self.overlay.draw(self.platform, &self.recorder, self.assets.progress());
        }
        let view = View { size: self.window.size, refresh_probes: self.assets.progress().is_some(), ..View::default() };
        if let Some(stats) = self.presenter.frame(self.session.app_mut(), pace, view, output)? {
            self.measures.last_frame = stats;
        }
        self.script_failed |= log::show(self.session.take_output());
        Ok(())
    }

    /// Draws the frame that is in flight and waits for the device. Returns how long the drawing took.
    fn drain(&mut self) -> Result<Duration> {
        let (start, output) = (Instant::now(), self.output());
        if let Some(stats) = self.presenter.finish(self.session.app(), output)? {
            self.measures.last_frame = stats;
        }
        let time = start.elapsed();
        self.presenter.renderer().wait_idle()?;
        Ok(time)
    }
}
