//! The context and its window, through EGL, or WGL on Windows.

use std::num::NonZeroU32;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glutin::api::egl;
use glutin::config::{Api, ColorBufferType, Config, ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{ContextApi, ContextAttributesBuilder, GlProfile, PossiblyCurrentContext, Robustness, Version};
use glutin::display::{Display, DisplayApiPreference, GetGlDisplay};
use glutin::error::ErrorKind;
use glutin::prelude::*;
use glutin::surface::{Surface, SurfaceAttributesBuilder, SwapInterval, WindowSurface};
use raw_window_handle::{RawDisplayHandle, RawWindowHandle};

use super::api::{Findings, Gl};
use super::driver::Driver;
use crate::gpu::{Error, Options, Result, Window};

const INSTALL_HINT: &str =
    "install or update your GPU's OpenGL driver (on Debian and Ubuntu: libegl1 and libgl1-mesa-dri)";

/// On Wayland, waiting for the display blocks for as long as the window is hidden. It never tears, so a timer serves.
const WAYLAND_INTERVAL: Duration = Duration::from_nanos(1_000_000_000 / 120);

/// A window's handles, which some systems give only to the thread that made it.
#[derive(Clone)]
pub(super) struct Handles {
    display: RawDisplayHandle,
    window: RawWindowHandle,
    _owner: Arc<dyn Window>,
}

// SAFETY: the handles live as long as their owner, and EGL and WGL may draw to a window from any one thread.
unsafe impl Send for Handles {}

impl Handles {
    pub fn of(owner: &Arc<dyn Window>) -> Result<Self> {
        let unusable = |cause| Error::Unavailable(format!("OpenGL cannot draw to this window: {cause}"));
        Ok(Self {
            display: owner.display_handle().map_err(unusable)?.as_raw(),
            window: owner.window_handle().map_err(unusable)?.as_raw(),
            _owner: owner.clone(),
        })
    }
}

/// A context that is current on this thread until it drops.
pub(super) struct Context {
    surface: Option<Surface<WindowSurface>>,
    raw: PossiblyCurrentContext,
    config: Config,
    vsync: bool,
    presented: Instant,
    /// The window outlives its surface.
    window: Option<Handles>,
}

/// The parts drop in this order, so the functions go before their context.
pub(super) struct Opened {
    pub gl: Gl,
    pub context: Context,
    pub driver: Driver,
}

/// Opens a context on the window's GPU, or else on the best one that will do.
pub(super) fn open(options: &Options, window: Option<Handles>, findings: Option<Arc<Findings>>) -> Result<Opened> {
    let displays = displays(window.as_ref())
        .map_err(|cause| Error::Unavailable(format!("there is no usable OpenGL driver ({cause}); {INSTALL_HINT}")))?;
    let (wanted, mut reasons) = (std::env::var("ASHLAR_GPU").unwrap_or_default(), Vec::new());
    for display in displays {
        let opened = display.and_then(|display| Context::new(&display, options, window.clone()));
        let opened =
            opened.map_err(|cause| format!("a driver gives no OpenGL 4.5 context ({cause})")).and_then(|context| {
                let display = context.config.display();
                // SAFETY: the context is current, and `Opened` keeps it for longer than the functions.
                let gl = unsafe { Gl::load(&|name| display.get_proc_address(name), findings.clone()) }?;
                Ok(Opened { driver: Driver::query(&gl, &wanted)?, gl, context })
            });
        match opened {
            Ok(opened) => return Ok(opened),
            Err(reason) => reasons.push(reason),
        }
    }
    reasons.extend(wanted.is_empty().then(|| INSTALL_HINT.to_owned()));
    Err(Error::Unavailable(format!("no OpenGL device will do: {}", reasons.join("; "))))
}

type Displays = Box<dyn Iterator<Item = glutin::error::Result<Display>>>;

fn displays(window: Option<&Handles>) -> glutin::error::Result<Displays> {
    if let Some(handles) = window {
        #[cfg(windows)]
        let api = DisplayApiPreference::Wgl(Some(handles.window));
        #[cfg(not(windows))]
        let api = DisplayApiPreference::Egl;
        // SAFETY: the context holds the window, and so its connection, for as long as it holds the display.
        return Ok(Box::new(std::iter::once(Ok(unsafe { Display::new(handles.display, api) }?))));
    }
    let mut devices: Vec<_> = egl::device::Device::query_devices()?.collect();
    devices.sort_by_key(|device| device.extensions().contains("EGL_MESA_device_software"));
    // SAFETY: no native handle is passed.
    let display = |device| unsafe { egl::display::Display::with_device(&device, None) }.map(Display::Egl);
    Ok(Box::new(devices.into_iter().map(display)))
}

fn failed(error: glutin::error::Error) -> Error {
    match error.error_kind() {
        ErrorKind::ContextLost => Error::Lost,
        ErrorKind::OutOfMemory => Error::OutOfMemory("presenting".into()),
        _ => Error::Failed(format!("presenting: {error}")),
    }
}

impl Context {
    fn new(display: &Display, options: &Options, window: Option<Handles>) -> glutin::error::Result<Self> {
        let native = window.as_ref().map(|handles| handles.window);
        let template = ConfigTemplateBuilder::new()
            .with_api(Api::OPENGL)
            .with_alpha_size(0)
            .with_depth_size(0)
            .with_stencil_size(0);
        let template = match native {
            Some(native) => template.compatible_with_native_window(native),
            None => template.with_surface_type(ConfigSurfaceTypes::empty()),
        };
        // SAFETY: the window is alive.
        let configs = unsafe { display.find_configs(template.build()) }?;
        // The window only receives a copy: alpha would let the desktop show through, and samples forbid the copy.
        let extras = |it: &Config| {
            let has_eight_bits =
                it.color_buffer_type() == Some(ColorBufferType::Rgb { r_size: 8, g_size: 8, b_size: 8 });
            (it.num_samples(), !it.hardware_accelerated(), !has_eight_bits, it.alpha_size(), it.depth_size())
        };
        let config = configs.min_by_key(extras).ok_or(ErrorKind::BadConfig)?;
        let create = |robustness| {
            let attributes = ContextAttributesBuilder::new()
                .with_context_api(ContextApi::OpenGl(Some(Version::new(4, 5))))
                .with_profile(GlProfile::Core)
                .with_debug(options.validate)
                .with_robustness(robustness);
            // SAFETY: the window is alive, and the configuration is this display's.
            unsafe { display.create_context(&config, &attributes.build(native)) }
        };
        // Only a robust context is told of a reset.
        let raw = create(Robustness::RobustLoseContextOnReset).or_else(|_| create(Robustness::NotRobust))?;
        let context = Self {
            surface: None,
            raw: raw.treat_as_possibly_current(),
            config,
            vsync: options.vsync,
            presented: Instant::now(),
            window,
        };
        match &context.raw {
            // The surface waits for the first frame: on Wayland it would show a buffer of the size that it was made with.
            PossiblyCurrentContext::Egl(raw) => raw.make_current_surfaceless().map(|()| context),
            #[cfg(windows)]
            _ => {
                let mut context = context;
                context.attach([1; 2]).map(|()| context)
            }
        }
    }

    fn attach(&mut self, size: [u32; 2]) -> glutin::error::Result<()> {
        let Some(handles) = &self.window else { return Ok(()) };
        let [width, height] = sides(size);
        let attributes = SurfaceAttributesBuilder::<WindowSurface>::new().build(handles.window, width, height);
        // SAFETY: the window outlives the surface.
        let surface = unsafe { self.config.display().create_window_surface(&self.config, &attributes) }?;
        let waits = self.vsync && !self.is_wayland();
        let surface = self.surface.insert(surface);
        self.raw.make_current(surface)?;
        let interval = if waits { SwapInterval::Wait(NonZeroU32::MIN) } else { SwapInterval::DontWait };
        if let Err(error) = surface.set_swap_interval(&self.raw, interval) {
            tracing::debug!("the driver keeps its own setting for vsync: {error}");
        }
        Ok(())
    }

    /// Readies the window for a frame of this size. Call it before anything of that frame is drawn.
    pub fn fit(&mut self, size: [u32; 2]) -> Result<()> {
        let Some(surface) = &self.surface else { return self.attach(size).map_err(failed) };
        let [width, height] = sides(size);
        surface.resize(&self.raw, width, height);
        Ok(())
    }

    fn is_wayland(&self) -> bool {
        self.window.as_ref().is_some_and(|handles| matches!(handles.window, RawWindowHandle::Wayland(_)))
    }

    pub fn present(&mut self) -> Result<()> {
        if self.vsync && self.is_wayland() {
            std::thread::sleep(WAYLAND_INTERVAL.saturating_sub(self.presented.elapsed()));
            self.presented = Instant::now();
        }
        self.surface.iter().try_for_each(|surface| surface.swap_buffers(&self.raw)).map_err(failed)
    }
}

fn sides(size: [u32; 2]) -> [NonZeroU32; 2] {
    size.map(|side| NonZeroU32::new(side).unwrap_or(NonZeroU32::MIN))
}

impl Drop for Context {
    fn drop(&mut self) {
        // EGL puts off destroying a context, and its surface, for as long as it is current.
        _ = self.raw.make_not_current_in_place();
    }
}
