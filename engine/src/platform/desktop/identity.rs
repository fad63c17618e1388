//! What the desktop knows a window by.

use winit::window::{Icon, Window, WindowAttributes};

/// A program's title, name and icon.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Identity {
    /// What the title bar says.
    pub title: String,
    /// On Wayland the app id, and on X11 the class. The desktop looks for a `.desktop` file of this name.
    pub app_id: String,
    /// Shown where the system lets a window choose its own, which Wayland and macOS do not.
    pub icon: image::RgbaImage,
}

impl Identity {
    /// A program with Ashlar's icon, and an app id made of `name`.
    pub fn new(title: &str, name: &str) -> Self {
        let plain = |letter: char| if letter.is_alphanumeric() || "-.".contains(letter) { letter } else { '_' };
        Self { title: title.to_owned(), app_id: name.chars().map(plain).collect(), icon: stones() }
    }

    /// The attributes of a window that shows it.
    pub fn attributes(&self) -> WindowAttributes {
        let icon = Icon::from_rgba(self.icon.to_vec(), self.icon.width(), self.icon.height()).ok();
        let attributes = Window::default_attributes().with_title(&self.title).with_window_icon(icon);
        // winit keeps one name for Wayland and X11.
        #[cfg(target_os = "linux")]
        let attributes =
            winit::platform::wayland::WindowAttributesExtWayland::with_name(attributes, &self.app_id, &self.app_id);
        attributes
    }
}

/// Three courses of dressed stone on a dark tile.
fn stones() -> image::RgbaImage {
    const SIDE: u32 = 64;
    const TILE: [f32; 3] = [34.0, 37.0, 43.0];
    const STONE: [f32; 3] = [240.0, 178.0, 92.0];
    const STONES: [[f32; 4]; 5] = [
        [23.0, 13.0, 41.0, 23.0],
        [16.0, 26.0, 26.0, 36.0],
        [29.0, 26.0, 48.0, 36.0],
        [9.0, 39.0, 35.0, 49.0],
        [38.0, 39.0, 55.0, 49.0],
    ];
    image::RgbaImage::from_fn(SIDE, SIDE, |x, y| {
        let cover = |[left, top, right, bottom]: [f32; 4], radius: f32| {
            let beyond = |at: u32, low: f32, high: f32| {
                let middle = at as f32 + 0.5;
                (low + radius - middle).max(middle - high + radius).max(0.0)
            };
            (radius + 0.5 - beyond(x, left, right).hypot(beyond(y, top, bottom))).clamp(0.0, 1.0)
        };
        let stone: f32 = STONES.iter().map(|&stone| cover(stone, 1.5)).sum();
        let [r, g, b] = [0, 1, 2].map(|lane| (TILE[lane] + (STONE[lane] - TILE[lane]) * stone) as u8);
        [r, g, b, (255.0 * cover([1.0, 1.0, 63.0, 63.0], 12.0)) as u8].into()
    })
}
