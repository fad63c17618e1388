//! What a game needs from the machine: a display, input, a clock, a graphics device and a place for saves.

mod actions;
mod button;
#[cfg(feature = "desktop")]
pub mod desktop;
mod headless;
mod input;
mod speakers;
mod storage;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub use actions::{Actions, Binding, Reading};
pub use button::{Axis, Button};
pub use headless::Headless;
pub use input::{Input, InputEvent, MAX_PADS};
pub use speakers::{SoundSource, Speakers};
pub use storage::{FolderStorage, MemoryStorage, Storage};

use crate::gpu;

/// Something that happened since the last frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// The player did something.
    Input(InputEvent),
    /// The system put the game to sleep: it neither simulates nor draws until [`Event::Resumed`].
    Suspended,
    /// The game may run again.
    Resumed,
    /// The player or the system wants the game to end.
    Quit,
}

/// The machine that a game runs on. A port implements this and the device traits of [`crate::gpu`].
///
/// The play loop calls every method from the thread that it was started on.
pub trait Platform {
    /// Opens the graphics device. The platform adds its window to `options`, or ignores them and gives its own device.
    fn open_device(&mut self, options: gpu::Options) -> gpu::Result<Arc<dyn gpu::Device>>;

    /// Appends what happened since the last call. While the game is suspended or hidden, this should block briefly.
    fn poll(&mut self, events: &mut Vec<Event>);

    /// The size of the picture in pixels. Nothing is drawn while either side is 0.
    fn size(&self) -> [u32; 2];

    /// Whether frames are presented on a display.
    fn has_display(&self) -> bool;

    /// How much game time the coming frame covers, or `None` for exactly one step.
    fn frame_time(&mut self) -> Option<Duration>;

    /// Where this player's saves are kept.
    fn storage(&self) -> Arc<dyn Storage>;

    /// A folder for what is slow to make and safe to delete, if the machine has one.
    fn cache_folder(&self) -> Option<PathBuf> {
        directories::ProjectDirs::from("", "", "ashlar").map(|folders| folders.cache_dir().to_owned())
    }

    /// Where sound goes. Without any, the game runs in silence.
    fn speakers(&self) -> Option<Arc<dyn Speakers>> {
        None
    }

    /// How many threads should run jobs.
    fn workers(&self) -> NonZeroUsize {
        std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)
    }

    /// Hides the pointer and keeps it in the window, or lets it go.
    fn capture_pointer(&mut self, _captured: bool) {}

    /// Fills the screen, or returns to a window.
    fn set_fullscreen(&mut self, _fullscreen: bool) {}

    /// Input for the timeline overlay since the last call.
    fn overlay_input(&mut self) -> egui::RawInput {
        let [width, height] = self.size();
        let screen = egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(width as f32, height as f32));
        egui::RawInput { screen_rect: Some(screen), ..Default::default() }
    }

    /// Carries out what the overlay asks for, such as a pointer shape.
    fn overlay_output(&mut self, _output: egui::PlatformOutput) {}
}
