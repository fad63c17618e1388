//! The play loop.

use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use ashlar_engine::app::{self, Presenter};
use ashlar_engine::asset::Assets;
use ashlar_engine::fill;
use ashlar_engine::platform::{Event, InputEvent, Platform};
use ashlar_engine::profile::{self, Recorder};
use ashlar_engine::render::{Output, Renderer, Stats, View};

use super::overlay::Overlay;
use crate::{Session, script};

/// What the platform was last told, or last said.
#[derive(Default)]
struct Window {
    size: [u32; 2],
    pointer_captured: bool,
    fullscreen: bool,
    suspended: bool,
    /// Whether the game has come to rest, and must leave the device alone.
    asleep: bool,
    closed: bool,
}

pub(super) struct Loop<'a> {
    pub platform: &'a mut dyn Platform,
    pub session: Session,
    pub recorder: Recorder,
    pub last_frame: Stats,
    /// Whether the run ends with its replay, and, if nobody can close it, with a script's error.
    pub ends_by_itself: bool,
    presenter: Presenter,
    assets: Assets,
    is_replay: bool,
    script_failed: bool,
    overlay: Overlay,
    window: Window,
    events: Vec<Event>,
}

impl<'a> Loop<'a> {
    pub fn new(
        platform: &'a mut dyn Platform,
        assets: Assets,
        session: Session,
        presenter: Presenter,
        is_replay: bool,
    ) -> Self {
        Self {
            platform,
            session,
            recorder: Recorder::default(),
            last_frame: Stats::default(),
            ends_by_itself: true,
            presenter,
            assets,
            is_replay,
            script_failed: false,
            overlay: Overlay::default(),
            window: Window::default(),
            events: Vec::new(),
        }
    }

    #[cfg(feature = "desktop")]
    pub fn device(&mut self) -> &ashlar_engine::gpu::Info {
        self.presenter.renderer().device().info()
    }

    pub fn until_over(&mut self) -> Result<()> {
        while !self.is_over() {
            self.poll()?;
            self.frame()?;
            self.recorder.end_frame();
        }
        self.drain().map(drop)
    }

    /// Whether no further step can be taken.
    pub fn is_stopped(&self) -> bool {
        self.window.closed || self.session.quit_code().is_some() || self.session.failure().is_some()
    }

    pub fn is_over(&self) -> bool {
        let is_done = match self.is_replay {
            true => !self.session.is_replaying(),
            // Nothing else would end a run in which the script that was to quit has been stopped.
            false => self.script_failed && !self.platform.has_display(),
        };
        self.is_stopped() || (self.ends_by_itself && is_done)
    }

    /// Passes on the platform's events. While the game is suspended, it returns only if the game is to end.
    pub fn poll(&mut self) -> Result<()> {
        let _scope = profile::scope(profile::name!("input"));
        self.take_events();
        if self.window.suspended {
            self.sleep()?;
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
        Ok(())
    }

    /// Returns whether a suspension began among them.
    fn take_events(&mut self) -> bool {
        self.platform.poll(&mut self.events);
        let suspends = self.events.contains(&Event::Suspended);
        for event in self.events.drain(..) {
            match event {
                Event::Input(input) if !self.overlay.takes(input) => self.session.input(input),
                Event::Suspended => self.window.suspended = true,
                Event::Resumed => self.window.suspended = false,
                Event::Quit => self.window.closed = true,
                _ => {}
            }
        }
        suspends
    }

    fn sleep(&mut self) -> Result<()> {
        self.session.app().audio().set_paused(true);
        self.drain()?;
        let mut is_awaited = true;
        while self.window.suspended && !self.window.closed {
            if is_awaited {
                self.platform.ready_to_suspend();
            }
            is_awaited = self.take_events();
        }
        // The time asleep is no part of any frame.
        self.platform.frame_time();
        self.window.asleep = self.window.suspended;
        self.session.app().audio().set_paused(self.window.asleep);
        Ok(())
    }

    fn output(&self) -> Output {
        let window = Some(self.window.size).filter(|size| self.platform.has_display() && !size.contains(&0));
        fill!(Output { window, scene_on_screen: window.is_some() })
    }

    pub fn frame(&mut self) -> Result<()> {
        if self.window.asleep {
            return Ok(());
        }
        let pace = self.session.pace(self.platform.frame_time());
        let mut output = self.output();
        if output.window.is_some() {
            output.ui = self.overlay.draw(self.platform, &self.recorder, self.assets.progress());
        }
        let view = fill!(View { size: self.window.size, refresh_probes: self.assets.progress().is_some() });
        let drawn = self.presenter.frame(self.session.app_mut(), pace, view, output)?;
        self.last_frame = drawn.unwrap_or(self.last_frame);
        self.show_output();
        Ok(())
    }

    pub fn show_output(&mut self) {
        self.script_failed |= show(self.platform, self.session.take_output());
    }

    /// Draws the frame that is in flight and waits for the device. Returns how long the drawing took.
    pub fn drain(&mut self) -> Result<Duration> {
        if self.window.asleep {
            return Ok(Duration::ZERO);
        }
        let (start, output) = (Instant::now(), self.output());
        self.last_frame = self.presenter.finish(self.session.app(), output)?.unwrap_or(self.last_frame);
        let time = start.elapsed();
        self.presenter.renderer().wait_idle()?;
        Ok(time)
    }

    /// Ends a run that went as `ran` says. Returns its exit status, and what `inspect` made of it beforehand.
    pub fn end<T>(
        self,
        ran: Result<()>,
        inspect: impl FnOnce(&mut Session, &mut Renderer) -> Result<T>,
    ) -> Result<(u8, T)> {
        let Self { platform, mut session, mut presenter, assets, script_failed, .. } = self;
        if let Err(error) = ran {
            // The world outlives a lost device, so the game can still save. After a panic it cannot be trusted.
            if !matches!(error.downcast_ref(), Some(app::Error::Job(_))) {
                show(platform, session.finish());
            }
            return Err(error);
        }
        let found = inspect(&mut session, presenter.renderer());
        let (code, failure) = (session.quit_code().unwrap_or(0), session.failure());
        let script_failed = show(platform, session.finish()) || script_failed;
        if let Some(failure) = failure {
            bail!(failure);
        }
        let content_failed = (script_failed && !platform.has_display()) || !assets.errors().is_empty();
        Ok((if code == 0 { content_failed.into() } else { code }, found?))
    }
}

/// Passes on what scripts had to say, and returns whether there was an error among it.
fn show(platform: &mut dyn Platform, outputs: Vec<script::Output>) -> bool {
    let mut failed = false;
    for output in outputs {
        match output {
            script::Output::Print(line) => platform.print(&line),
            script::Output::Error(error) => {
                tracing::error!("{error}");
                failed = true;
            }
        }
    }
    failed
}
