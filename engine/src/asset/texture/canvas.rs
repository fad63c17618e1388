//! The textures that stand for canvases. The renderer draws a canvas into its copy of one.

use std::collections::BTreeMap;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::{Format, Texture};

static BY_NAME: Mutex<BTreeMap<String, Weak<Texture>>> = Mutex::new(BTreeMap::new());

impl Texture {
    /// What the path of a canvas's texture has before the canvas's name.
    pub const CANVAS: &str = "canvas:";

    /// One clear texel, which is the same texture for the same name.
    pub(crate) fn of_canvas(name: &str) -> Arc<Self> {
        let mut by_name = BY_NAME.lock();
        by_name.get(name).and_then(Weak::upgrade).unwrap_or_else(|| {
            let texture = Arc::new(Self::new(1, 1, Format::Rgba8Srgb, vec![0; 4]));
            by_name.retain(|_, texture| texture.strong_count() > 0);
            by_name.insert(name.to_owned(), Arc::downgrade(&texture));
            texture
        })
    }
}
