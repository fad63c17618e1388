//! Effects on the lit picture.

mod antialias;
mod bloom;
mod exposure;
mod film;
mod focus;

pub(crate) use antialias::{Temporal, fxaa};
pub(crate) use bloom::bloom;
pub(crate) use exposure::{Adaptation, tone_map};
pub(crate) use film::{grain, vignette};
pub(crate) use focus::depth_of_field;

use crate::gpu::{ImageDesc, Result};
use crate::render::graph::{Graph, Image};
use crate::render::memory::{Gpu, OwnedImage};

/// Two images that take turns: one holds the last frame's result while this frame's is drawn to the other.
#[derive(Default)]
struct History {
    images: [Option<OwnedImage>; 2],
    /// How many earlier frames have gone into it.
    age: u32,
}

impl History {
    /// Starts a frame. With no `desc`, the history is dropped.
    fn advance(&mut self, device: &Gpu, desc: Option<ImageDesc>, restart: bool) -> Result<()> {
        let Some(desc) = desc else {
            *self = Self::default();
            return Ok(());
        };
        self.images.swap(0, 1);
        self.age = if restart { 0 } else { self.age.saturating_add(1) };
        for image in &mut self.images {
            if OwnedImage::ensure(image, device, "history", desc)? {
                self.age = 0;
            }
        }
        Ok(())
    }

    /// The last frame's image, and this frame's.
    fn import<'a>(&'a self, graph: &mut Graph<'a>) -> Option<[Image; 2]> {
        Some([graph.import(self.images[0].as_ref()?), graph.import(self.images[1].as_ref()?)])
    }
}
