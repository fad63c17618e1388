//! Connects to the display server, and says what is missing when that fails.

use winit::event_loop::EventLoop;

/// Why no window could be opened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no display server to talk to.
    #[error("cannot open a window: there is no display (neither DISPLAY nor WAYLAND_DISPLAY is set)")]
    NoDisplay,
    /// A system library is not installed.
    #[error("cannot open a window: {library} is missing (on Debian and Ubuntu, install {package})")]
    MissingLibrary {
        /// The library's name.
        library: &'static str,
        /// The Debian package that holds it.
        package: &'static str,
    },
    /// The display server refused.
    #[error("cannot open a window: {0}")]
    Refused(String),
}

impl Error {
    pub(super) fn refused(cause: impl ToString) -> Self {
        // winit starts its messages with its own source location: "os error at FILE:LINE: CAUSE".
        let text = cause.to_string();
        let plain = text.strip_prefix("os error at ").and_then(|rest| rest.split_once(": "));
        Self::Refused(plain.map_or(&*text, |(_, cause)| cause).to_owned())
    }
}

/// Makes the process's one event loop. Unlike winit's own constructor, it does not panic over a missing library.
pub fn event_loop<T>() -> Result<EventLoop<T>, Error> {
    #[cfg(target_os = "linux")]
    {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let wayland = is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET");
        if !wayland && !is_set("DISPLAY") {
            return Err(Error::NoDisplay);
        }
        if xkbcommon_dl::xkbcommon_option().is_none() {
            return Err(Error::MissingLibrary { library: "libxkbcommon", package: "libxkbcommon0" });
        }
        if !wayland && xkbcommon_dl::x11::xkbcommon_x11_option().is_none() {
            return Err(Error::MissingLibrary { library: "libxkbcommon-x11", package: "libxkbcommon-x11-0" });
        }
    }
    let builder = &mut EventLoop::with_user_event();
    // Tests do not run on the main thread. The choice holds for Wayland too.
    #[cfg(target_os = "linux")]
    winit::platform::x11::EventLoopBuilderExtX11::with_any_thread(builder, true);
    // The Quit of the default menu ends the process on the spot, before anything can be saved.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(builder, false);
    builder.build().map_err(Error::refused)
}
