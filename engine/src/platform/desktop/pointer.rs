//! Capturing the pointer, and its raw motion.

use std::cell::Cell;

use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::event::DeviceEvent;
use winit::window::{CursorGrabMode, Window};

use crate::platform::InputEvent;

/// During a grab, an X server reports each raw motion twice: to the grab's owner, and to those who listen on the root.
#[derive(Clone, Copy)]
enum Echo {
    Never,
    /// The next motion is a new one.
    Heard,
    /// The copy of this motion is still to come.
    Due((f64, f64)),
}

thread_local! {
    /// A grab belongs to the display connection, and so to the one thread that runs the event loop.
    static ECHO: Cell<Echo> = const { Cell::new(Echo::Never) };
}

/// Hides the pointer and keeps it in `window`, or lets it go.
pub fn capture_pointer(window: &Window, captured: bool) {
    // X11 cannot lock and macOS cannot confine.
    let modes: &[_] =
        if captured { &[CursorGrabMode::Locked, CursorGrabMode::Confined] } else { &[CursorGrabMode::None] };
    let changed = modes.iter().any(|mode| window.set_cursor_grab(*mode).is_ok());
    if !changed {
        tracing::debug!("the system refused to change the pointer's grab");
    }
    let handle = window.window_handle().map(|handle| handle.as_raw());
    let is_x11 = matches!(handle, Ok(RawWindowHandle::Xlib(_) | RawWindowHandle::Xcb(_)));
    ECHO.set(if captured && changed && is_x11 { Echo::Heard } else { Echo::Never });
    window.set_cursor_visible(!captured);
}

/// The input that a device event stands for, if any. Call it once for each event, on the event loop's thread.
pub fn device_input(event: &DeviceEvent) -> Option<InputEvent> {
    let DeviceEvent::MouseMotion { delta } = *event else { return None };
    match ECHO.get() {
        Echo::Never => {}
        Echo::Due(first) if first == delta => {
            ECHO.set(Echo::Heard);
            return None;
        }
        Echo::Heard | Echo::Due(_) => ECHO.set(Echo::Due(delta)),
    }
    Some(InputEvent::Motion([delta.0 as f32, delta.1 as f32]))
}
