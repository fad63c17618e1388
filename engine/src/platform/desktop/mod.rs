//! Linux, Windows and macOS: a winit window, and gamepads through gilrs.

mod display;
mod gamepads;
mod identity;
mod pointer;
mod speakers;
mod translate;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::{DeviceEvent, DeviceId, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::pump_events::{EventLoopExtPumpEvents, PumpStatus};
use winit::window::{Fullscreen, Window, WindowAttributes, WindowId};

pub use display::{Error, event_loop};
pub use gamepads::Gamepads;
pub use identity::Identity;
pub use pointer::{capture_pointer, device_input};
pub use speakers::DefaultSpeakers;
pub use translate::window_input;

use super::{Event, Platform, Storage, folders, process};
use crate::gpu;

/// How long a hidden window sleeps between polls.
const HIDDEN_NAP: Duration = Duration::from_millis(15);

/// A game in one window.
pub struct Desktop {
    shell: Shell,
    event_loop: EventLoop<()>,
    gamepads: Gamepads,
    storage: Arc<dyn Storage>,
    opened: Instant,
    last_frame: Option<Instant>,
}

impl Desktop {
    /// Opens a window of `size` pixels, or of a size that suits the display.
    pub fn open(identity: &Identity, size: Option<[u32; 2]>, storage: Arc<dyn Storage>) -> Result<Self, Error> {
        let mut event_loop = event_loop()?;
        let size: Size = size.map_or(LogicalSize::new(1280, 720).into(), |size| PhysicalSize::<u32>::from(size).into());
        let mut opener = Opener { attributes: identity.attributes().with_inner_size(size), opened: None };
        let window = loop {
            let status = event_loop.pump_app_events(Some(Duration::ZERO), &mut opener);
            match (opener.opened.take(), status) {
                (Some(opened), _) => break Arc::new(opened?),
                (None, PumpStatus::Exit(_)) => return Err(Error::refused("the display server closed the connection")),
                (None, PumpStatus::Continue) => {}
            }
        };
        let scale = Some(window.scale_factor() as f32);
        let overlay = egui_winit::State::new(Default::default(), egui::ViewportId::ROOT, &*window, scale, None, None);
        let size = window.inner_size().into();
        let shell = Shell { overlay, window, size, events: Vec::new(), hidden: false, focused: true, captured: false };
        Ok(Self { shell, event_loop, gamepads: Gamepads::open(), storage, opened: Instant::now(), last_frame: None })
    }
}

impl Platform for Desktop {
    fn open_device(&mut self, options: gpu::Options) -> gpu::Result<Arc<dyn gpu::Device>> {
        gpu::open(&gpu::Options { window: Some(self.shell.window.clone()), ..options })
    }

    fn poll(&mut self, events: &mut Vec<Event>) {
        // The overlay is closed when nobody took its events, which would otherwise pile up.
        self.shell.overlay.egui_input_mut().events.clear();
        let timeout = if self.size().contains(&0) { HIDDEN_NAP } else { Duration::ZERO };
        if let PumpStatus::Exit(_) = self.event_loop.pump_app_events(Some(timeout), &mut self.shell) {
            events.push(Event::Quit);
        }
        events.append(&mut self.shell.events);
        events.extend(std::iter::from_fn(|| self.gamepads.poll()).map(Event::Input));
    }

    fn size(&self) -> [u32; 2] {
        if self.shell.hidden { [0, 0] } else { self.shell.size }
    }

    fn has_display(&self) -> bool {
        true
    }

    fn frame_time(&mut self) -> Option<Duration> {
        let now = Instant::now();
        self.last_frame.replace(now).map(|last| now - last)
    }

    fn speakers(&self) -> Option<Arc<dyn super::Speakers>> {
        Some(Arc::new(DefaultSpeakers))
    }

    fn storage(&self) -> Arc<dyn Storage> {
        self.storage.clone()
    }

    fn workers(&self) -> NonZeroUsize {
        process::cores()
    }

    fn seed(&mut self) -> u64 {
        SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as u64
    }

    fn cache_folder(&self) -> Option<PathBuf> {
        folders::cache()
    }

    fn print(&mut self, line: &str) {
        process::print(line);
    }

    fn capture_pointer(&mut self, captured: bool) {
        self.shell.captured = captured;
        capture_pointer(&self.shell.window, captured && self.shell.focused);
    }

    fn set_fullscreen(&mut self, fullscreen: bool) {
        self.shell.window.set_fullscreen(fullscreen.then_some(Fullscreen::Borderless(None)));
    }

    fn overlay_input(&mut self) -> egui::RawInput {
        // `take_egui_input` would ask the server for the size, and winit panics if the window was just destroyed.
        let scale = self.shell.window.scale_factor() as f32;
        let [width, height] = self.shell.size.map(|side| side as f32 / scale);
        let mut input = self.shell.overlay.egui_input_mut().take();
        input.time = Some(self.opened.elapsed().as_secs_f64());
        input.screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(width, height)));
        input.viewports.entry(egui::ViewportId::ROOT).or_default().native_pixels_per_point = Some(scale);
        input
    }

    fn overlay_output(&mut self, output: egui::PlatformOutput) {
        self.shell.overlay.handle_platform_output(&self.shell.window, output);
    }
}

/// Makes the window, which winit allows only from inside its loop.
struct Opener {
    attributes: WindowAttributes,
    opened: Option<Result<Window, Error>>,
}

impl ApplicationHandler for Opener {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.opened = Some(event_loop.create_window(self.attributes.clone()).map_err(Error::refused));
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, _: WindowEvent) {}
}

/// The window and what is known of it.
struct Shell {
    // Its clipboard borrows the display connection, so it is dropped first.
    overlay: egui_winit::State,
    window: Arc<Window>,
    size: [u32; 2],
    events: Vec<Event>,
    hidden: bool,
    focused: bool,
    captured: bool,
}

impl ApplicationHandler for Shell {
    fn resumed(&mut self, _: &ActiveEventLoop) {}

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let _ = self.overlay.on_window_event(&self.window, &event);
        self.events.extend(window_input(&event).map(Event::Input));
        match event {
            WindowEvent::CloseRequested => self.events.push(Event::Quit),
            WindowEvent::Destroyed => {
                self.hidden = true;
                self.events.push(Event::Quit);
            }
            WindowEvent::Resized(size) => self.size = size.into(),
            WindowEvent::Occluded(hidden) => self.hidden = hidden,
            // X11 refuses a grab while the window manager has one.
            WindowEvent::CursorEntered { .. } if self.captured && self.focused => capture_pointer(&self.window, true),
            WindowEvent::Focused(focused) => {
                self.focused = focused;
                capture_pointer(&self.window, self.captured && focused);
            }
            _ => {}
        }
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if self.focused {
            self.events.extend(device_input(&event).map(Event::Input));
        }
    }
}
