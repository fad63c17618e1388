//! The editor's window and its loop, which sleeps until something happens.

mod backlog;
mod screen;

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use anyhow::{Context, Result};
use ashlar_engine::platform::InputEvent;
use ashlar_engine::platform::desktop::{self, Gamepads};
use ashlar_engine::{fill, gpu, profile, render};
use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::{DeviceEvent, DeviceId, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::window::{Window, WindowId};

use crate::action::Action;
use crate::editor::Editor;
use crate::preferences::user_folders;
use backlog::Backlog;
use screen::Screen;

#[derive(clap::Args)]
pub struct Options {
    /// The size of the window in pixels, such as 1280x720.
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    size: Option<[u32; 2]>,
    /// The kind of graphics device. Without this it is Vulkan, or OpenGL where no Vulkan device will do.
    #[arg(long)]
    backend: Option<Backend>,
    /// Check the use of the graphics API; any error ends the editor.
    #[arg(long)]
    validate: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Backend {
    /// Vulkan 1.3
    Vulkan,
    /// OpenGL 4.5
    Opengl,
}

static BACKEND: OnceLock<gpu::Backend> = OnceLock::new();

/// The back end that the window draws with, once it is open. The editor's other devices use the same.
pub fn backend() -> Option<gpu::Backend> {
    BACKEND.get().copied()
}

fn parse_size(text: &str) -> Result<[u32; 2], String> {
    let side = |side: &str| side.parse().ok().filter(|side| (1..=16384).contains(side));
    let size = text.split_once('x').and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.ok_or_else(|| "expected a width and a height from 1 to 16384, such as 1280x720".to_owned())
}

/// Runs until the user quits. If the device or the display fails, unsaved work is kept for the next start.
pub fn run(editor: Editor, options: &Options) -> Result<()> {
    let event_loop = desktop::event_loop::<Instant>()?;
    let proxy = parking_lot::Mutex::new(event_loop.create_proxy());
    editor.context.set_request_repaint_callback(move |request| {
        _ = Instant::now().checked_add(request.delay).map(|time| proxy.lock().send_event(time));
    });
    let mut shell = Shell { editor, options, open: None, wake_at: None, failure: None, gamepads: Gamepads::open() };
    let ended = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| event_loop.run_app(&mut shell)));
    if let Some(workspace) = &mut shell.editor.workspace {
        match workspace.rescue() {
            Ok(None) => {}
            Ok(Some(path)) => {
                tracing::error!(
                    "the editor has to close; open the project again for your unsaved work, which is in {path}"
                )
            }
            Err(error) => {
                tracing::error!("the editor has to close, and your unsaved work could not be kept: {error:#}")
            }
        }
    }
    ended.unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
    shell.failure.map_or(Ok(()), Err)
}

struct Open {
    // Its clipboard borrows the display connection, so it is dropped first.
    input: egui_winit::State,
    backlog: Backlog,
    screen: Screen,
    window: Arc<Window>,
    title: String,
    hidden: bool,
    captured: bool,
    game_had_focus: bool,
}

struct Shell<'a> {
    editor: Editor,
    options: &'a Options,
    open: Option<Open>,
    /// When the interface has asked to be drawn next.
    wake_at: Option<Instant>,
    failure: Option<anyhow::Error>,
    gamepads: Gamepads,
}

impl Shell<'_> {
    fn open_window(&self, event_loop: &ActiveEventLoop) -> Result<Open> {
        let monitor = event_loop.primary_monitor().or_else(|| event_loop.available_monitors().next());
        let room = monitor.map_or(LogicalSize::new(1280.0, 720.0), |monitor| {
            monitor.size().to_logical::<f64>(monitor.scale_factor())
        });
        let fitting = LogicalSize::new(
            room.width.min((room.width * 0.85).max(1280.0)),
            room.height.min((room.height * 0.85).max(720.0)),
        );
        let size = self.options.size.map_or(Size::from(fitting), |size| PhysicalSize::<u32>::from(size).into());
        let attributes = desktop::Identity::new("Ashlar", "ashlar-editor")
            .attributes()
            .with_inner_size(size)
            .with_min_inner_size(LogicalSize::new(720, 480));
        let window = Arc::new(event_loop.create_window(attributes).context("the window cannot be opened")?);
        let device = gpu::open(&fill!(gpu::Options {
            backend: self.options.backend.map(|backend| match backend {
                Backend::Vulkan => gpu::Backend::Vulkan,
                Backend::Opengl => gpu::Backend::OpenGl,
            }),
            validate: self.options.validate,
            window: Some(window.clone()),
            cache_dir: user_folders().map(|folders| folders.cache_dir().to_owned()),
            vsync: true,
        }))?;
        _ = BACKEND.set(if device.info().backend == "opengl" { gpu::Backend::OpenGl } else { gpu::Backend::Vulkan });
        let (context, scale) = (self.editor.context.clone(), Some(window.scale_factor() as f32));
        let input = egui_winit::State::new(context, egui::ViewportId::ROOT, &*window, scale, None, None);
        let screen = Screen::new(render::Renderer::new(device, render::Settings::default())?);
        Ok(Open {
            input,
            backlog: Backlog::default(),
            screen,
            window,
            title: String::new(),
            hidden: false,
            captured: false,
            game_had_focus: false,
        })
    }

    fn redraw(&mut self) -> Result<()> {
        let Some(open) = &mut self.open else { return Ok(()) };
        let size: [u32; 2] = open.window.inner_size().into();
        if open.hidden || size.contains(&0) {
            return Ok(());
        }
        let context = self.editor.context.clone();
        let interface = profile::scope(profile::name!("editor interface"));
        let mut input = open.input.take_egui_input(&open.window);
        if open.backlog.share(&mut input.events) {
            open.window.request_redraw();
        }
        let output = context.run_ui(input, |ui| self.editor.show(ui));
        open.input.handle_platform_output(&open.window, output.platform_output);
        let ui = render::Ui::new(
            context.tessellate(output.shapes, output.pixels_per_point),
            output.textures_delta,
            output.pixels_per_point,
        );
        drop(interface);

        let has_focus = self.editor.game_has_focus() && open.window.has_focus();
        let pads: Vec<_> = std::iter::from_fn(|| self.gamepads.poll()).filter(|_| has_focus).collect();
        let lost =
            (std::mem::replace(&mut open.game_had_focus, has_focus) && !has_focus).then_some(InputEvent::FocusLost);
        let mut play = self.editor.workspace.as_mut().and_then(|workspace| workspace.play.as_mut());
        play.iter_mut().for_each(|play| pads.iter().copied().chain(lost).for_each(|event| play.input(event)));
        let captured = has_focus && play.is_some_and(|play| play.session.wants_pointer());
        if std::mem::replace(&mut open.captured, captured) != captured {
            desktop::capture_pointer(&open.window, captured);
        }

        open.screen.draw(
            &mut self.editor,
            fill!(render::Output { window: Some(size), scene_on_screen: false, ui: Some(ui) }),
        )?;
        if open.title != self.editor.title() {
            open.title = self.editor.title();
            open.window.set_title(&open.title);
        }
        Ok(())
    }

    /// Hands input to the game, with the pointer in the viewport's pixels.
    fn play_input(&mut self, event: Option<InputEvent>) {
        let (has_focus, viewport) = (self.editor.game_has_focus(), self.editor.panels.viewport.rect);
        let play = self.editor.workspace.as_mut().and_then(|workspace| workspace.play.as_mut());
        let (Some(event), Some(play), Some(viewport), true) = (event, play, viewport, has_focus) else { return };
        let corner = viewport.min * self.editor.context.pixels_per_point();
        play.input(if let InputEvent::Pointer([x, y]) = event {
            InputEvent::Pointer([x - corner.x, y - corner.y])
        } else {
            event
        });
    }

    fn end_on_failure(&mut self, event_loop: &ActiveEventLoop, result: Result<()>) {
        self.failure = self.failure.take().or(result.err());
        if self.failure.is_some() || self.editor.has_quit {
            event_loop.exit();
        }
    }
}

impl ApplicationHandler<Instant> for Shell<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.open.is_none() {
            let result = self.open_window(event_loop).map(|open| self.open.insert(open).window.request_redraw());
            self.end_on_failure(event_loop, result);
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, time: Instant) {
        self.wake_at = Some(self.wake_at.map_or(time, |other| other.min(time)));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = &mut self.open else { return };
        // The game's input is not the editor's too: Tab, Space and a shot would press its buttons.
        let is_for_game = self.editor.game_has_focus() && (is_game_key(&event) || open.captured && is_pointing(&event));
        let repaint = !is_for_game && open.input.on_window_event(&open.window, &event).repaint;
        match event {
            WindowEvent::RedrawRequested => {
                let result = self.redraw();
                return self.end_on_failure(event_loop, result);
            }
            WindowEvent::CloseRequested => {
                self.editor.actions.push(Action::Quit);
                open.hidden = false;
                open.window.set_minimized(false);
                open.window.focus_window();
            }
            WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::Occluded(hidden) => open.hidden = hidden,
            // X11 refuses a grab while the window manager has one.
            WindowEvent::CursorEntered { .. } if open.captured => desktop::capture_pointer(&open.window, true),
            WindowEvent::Focused(true) => self.editor.actions.push(Action::Refresh),
            _ => {}
        }
        if repaint {
            open.window.request_redraw();
        }
        self.play_input(desktop::window_input(&event));
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if self.open.as_ref().is_some_and(|open| open.window.has_focus()) {
            self.play_input(desktop::device_input(&event));
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if let Some(open) = &self.open
            && self.wake_at.take_if(|time| *time <= Instant::now()).is_some()
        {
            open.window.request_redraw();
        }
        event_loop.set_control_flow(self.wake_at.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // When macOS ends a program, the loop never returns.
        self.editor.workspace.iter_mut().for_each(|workspace| _ = workspace.rescue());
        self.open = None;
    }
}

/// Whether it moves, scrolls or presses the mouse. A release is the editor's too, which may have seen the press.
fn is_pointing(event: &WindowEvent) -> bool {
    match event {
        WindowEvent::MouseInput { state, .. } => state.is_pressed(),
        _ => matches!(event, WindowEvent::CursorMoved { .. } | WindowEvent::MouseWheel { .. }),
    }
}

/// Whether it is a press of any key but those that stop, pause, step and profile the game.
fn is_game_key(event: &WindowEvent) -> bool {
    use winit::keyboard::{Key, NamedKey};
    let WindowEvent::KeyboardInput { event, .. } = event else { return false };
    event.state.is_pressed()
        && !matches!(event.logical_key, Key::Named(NamedKey::F3 | NamedKey::F5 | NamedKey::F6 | NamedKey::F7))
}
