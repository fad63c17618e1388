//! The cube maps that hold the light around a scene: the sky's, and one for each reflection probe.

mod probes;
mod sky;

pub(super) use probes::{MAX_PROBES, Probes};
pub(super) use sky::{SkyFace, SkyPaint, SkyState};

use super::memory::{Gpu, OwnedImage};
use crate::gpu::{Format, ImageDesc, Result, Shape};

/// A specular cube has a mip for each of these steps of roughness. Matches `environment.glsl`.
pub(super) const ROUGHNESS_MIPS: u32 = 5;
const DIFFUSE_SIZE: u32 = 8;

pub(super) fn cube(size: u32) -> ImageDesc {
    ImageDesc { shape: Shape::Cube, ..ImageDesc::target([size; 2], Format::Rgba16F) }.with_mips()
}

/// Cube 0 of each array is the sky.
pub(super) struct Cubes {
    pub specular: OwnedImage,
    pub diffuse: OwnedImage,
}

impl Cubes {
    pub fn new(device: &Gpu, size: u32, count: u32) -> Result<Self> {
        let shape = Shape::CubeArray(count);
        Ok(Self {
            specular: OwnedImage::new(
                device,
                "specular cubes",
                ImageDesc { shape, mips: ROUGHNESS_MIPS, ..cube(size) },
            )?,
            diffuse: OwnedImage::new(device, "diffuse cubes", ImageDesc { shape, mips: 1, ..cube(DIFFUSE_SIZE) })?,
        })
    }

    /// Makes room for `count` cubes of this size. Gives `true` if their contents were lost.
    pub fn reserve(&mut self, device: &Gpu, size: u32, count: u32) -> Result<bool> {
        let (desc, held) = (self.specular.desc, self.specular.desc.shape.layers() / 6);
        let stale = desc.size[0] != size || held < count;
        if stale {
            *self = Self::new(device, size, count.max(held))?;
        }
        Ok(stale)
    }
}
