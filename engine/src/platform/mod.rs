//! What a game needs from the machine: a display, input, a clock, a graphics device and a place for saves.

mod actions;
mod button;
pub mod console;
#[cfg(feature = "desktop")]
pub mod desktop;
pub(crate) mod folders;
mod headless;
mod input;
mod process;
mod speakers;
mod staged;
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
pub(crate) use staged::replace_file;
pub use storage::{FolderStorage, MemoryStorage, Storage, check_save_name};

use crate::gpu;

/// Something that happened since the last frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// The player did something.
    Input(InputEvent),
    /// The system wants the game to sleep. It finishes its frame, calls [`Platform::ready_to_suspend`], and neither
    /// simulates, draws nor sounds until [`Event::Resumed`]. The two alternate.
    Suspended,
    /// The game may run again.
    Resumed,
    /// The player or the system wants the game to end. Scripts get to save, even if it is suspended.
    Quit,
}

/// The machine that a game runs on. [`console`] says what a port makes of it.
///
/// The play loop calls every method from the thread that it was started on.
pub trait Platform {
    /// Opens the graphics device. The platform adds its window to `options`, or ignores them and gives its own device.
    /// It is called once in a run.
    fn open_device(&mut self, options: gpu::Options) -> gpu::Result<Arc<dyn gpu::Device>>;

    /// Appends what happened since the last call. While the game is suspended or hidden, this should block briefly;
    /// otherwise it must not wait for an event.
    fn poll(&mut self, events: &mut Vec<Event>);

    /// The size of the picture in pixels. Nothing is drawn while either side is 0.
    fn size(&self) -> [u32; 2];

    /// Whether frames are presented on a display. It never changes.
    fn has_display(&self) -> bool;

    /// How much game time the coming frame covers, which is the time since the last call, or `None` for exactly one step.
    fn frame_time(&mut self) -> Option<Duration>;

    /// Where this player's saves are kept. Each call leads to the same saves.
    fn storage(&self) -> Arc<dyn Storage>;

    /// How many threads should run jobs, counting the one that plays. As many again load assets, between whiles.
    fn workers(&self) -> NonZeroUsize;

    /// What the game's random numbers start from. It should differ from run to run.
    fn seed(&mut self) -> u64;

    /// A folder for what is slow to make and safe to delete, if the machine has one.
    fn cache_folder(&self) -> Option<PathBuf> {
        None
    }

    /// Where sound goes. Without any, the game runs in silence.
    fn speakers(&self) -> Option<Arc<dyn Speakers>> {
        None
    }

    /// Answers each [`Event::Suspended`]: the device is idle, no job runs, sound is silent and no save is half written.
    /// Assets that were asked for may still be loading.
    fn ready_to_suspend(&mut self) {}

    /// Shows a line that a script printed.
    fn print(&mut self, line: &str) {
        tracing::info!("{line}");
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
