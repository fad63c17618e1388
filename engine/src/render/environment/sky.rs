//! What the sky's cube holds, and when it must be painted again.

use glam::{Vec2, Vec3, Vec4};

use super::cube;
use crate::gpu::{self, Result};
use crate::render::memory::{Arena, Gpu, OwnedImage};
use crate::render::scene::textures::Textures;
use crate::render::snapshot::Light;
use crate::scene::{Sky, SkyImages, SkySource};

const LARGEST_CUBE: u32 = 2048;
/// The sun must turn by about a fifth of a degree before the sky follows.
const SUN_TOLERANCE: f32 = 0.004;
/// Lights a procedural sky in a level without a sun: the way to it, and its lux.
const STAND_IN_SUN: (Vec3, f32) = (Vec3::new(0.48, 0.8, 0.36), 3.0);

/// Where one face of the cube comes from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct SkyFace {
    pub image: gpu::Image,
    /// The corner and size of its rectangle, or `None` in a panorama.
    pub rectangle: Option<Vec4>,
    pub mip: f32,
}

#[derive(Clone, Copy, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "there is one sky, and a box would allocate in each frame")]
pub(crate) enum SkyPaint {
    Atmosphere { to_sun: Vec3, ground: Vec3, haze: f32 },
    Faces([SkyFace; 6]),
}

pub(crate) struct SkyState {
    pub sky: Sky,
    textures: Vec<u32>,
    pub cube: Option<OwnedImage>,
    painted: Option<(SkyPaint, Vec3)>,
    /// What this frame paints, and its tint.
    pub pending: Option<(SkyPaint, Vec3)>,
    /// What the cube is multiplied by, before exposure.
    pub strength: f32,
}

/// The rectangle of each face in a strip or cross of this size, in the order +X, -X, +Y, -Y, +Z, -Z, and
/// how many faces lie across it. Any other shape is a panorama.
fn layout([width, height]: [u32; 2]) -> Option<([Vec4; 6], Vec2)> {
    let (grid, cells) = match (width, height) {
        _ if width == 6 * height => ([6, 1], [0, 1, 2, 3, 4, 5].map(|at| [at, 0])),
        _ if height == 6 * width => ([1, 6], [0, 1, 2, 3, 4, 5].map(|at| [0, at])),
        _ if 3 * width == 4 * height => ([4, 3], [[2, 1], [0, 1], [1, 0], [1, 2], [1, 1], [3, 1]]),
        _ if 4 * width == 3 * height => ([3, 4], [[2, 1], [0, 1], [1, 0], [1, 2], [1, 1], [1, 3]]),
        _ => return None,
    };
    let grid = glam::UVec2::from(grid).as_vec2();
    let mut rectangles = cells.map(|cell| Vec4::from((glam::UVec2::from(cell).as_vec2() / grid, 1.0 / grid)));
    if grid == Vec2::new(3.0, 4.0) {
        // The foot of an upright cross hangs upside down.
        rectangles[5] = flipped(flipped(rectangles[5], 0), 1);
    }
    Some((rectangles, grid))
}

fn flipped(mut rectangle: Vec4, axis: usize) -> Vec4 {
    (rectangle[axis], rectangle[axis + 2]) = (rectangle[axis] + rectangle[axis + 2], -rectangle[axis + 2]);
    rectangle
}

impl SkyState {
    pub fn new() -> Self {
        Self { sky: Self::absent(), textures: Vec::new(), cube: None, painted: None, pending: None, strength: 0.0 }
    }

    /// A level without a sky gets a dim grey one, in which metals still have something to reflect.
    fn absent() -> Sky {
        Sky { source: SkySource::Color, color: Vec3::new(0.13, 0.14, 0.16), ..Sky::default() }
    }

    pub fn set(&mut self, sky: Option<(Sky, SkyImages)>, textures: &mut Textures, arena: &mut Arena) -> Result<()> {
        let images;
        (self.sky, images) = sky.unwrap_or_else(|| (Self::absent(), SkyImages::default()));
        self.textures.drain(..).for_each(|texture| textures.release(texture));
        self.textures = images.0.iter().map(|image| textures.acquire(image, arena)).collect::<Result<_>>()?;
        Ok(())
    }

    pub fn is_procedural(&self) -> bool {
        self.sky.source == SkySource::Procedural && self.textures.is_empty()
    }

    /// The faces of the cube, and the size that keeps their detail.
    fn faces(&self, textures: &Textures) -> ([SkyFace; 6], u32) {
        let whole = Vec4::new(0.0, 0.0, 1.0, 1.0);
        let Some(first) = self.textures.first().map(|&id| textures.image(id)) else {
            return ([SkyFace { image: textures.white, rectangle: Some(whole), mip: 0.0 }; 6], 4);
        };
        let parts = if self.textures.len() == 6 { Some(([whole; 6], Vec2::ONE)) } else { layout(first.desc.size) };
        let side = first.desc.size[0] as f32 / parts.map_or(3.0, |(_, grid)| grid.x);
        let size = (side as u32).clamp(4, LARGEST_CUBE);
        let faces = [0, 1, 2, 3, 4, 5].map(|face| {
            // Cube maps are drawn for a left-handed world, whose +Z is our -Z.
            let (source, axis) = [(0, 0), (1, 0), (2, 1), (3, 1), (5, 0), (4, 0)][face];
            let image = self.textures.get(source).map_or(first, |&id| textures.image(id)).handle;
            SkyFace {
                image,
                rectangle: parts.map(|(it, _)| flipped(it[source], axis)),
                mip: (side / size as f32).log2().floor().max(0.0),
            }
        });
        (faces, size)
    }

    /// Decides what this frame paints. `has_sun` counts a dark one too, and `lost` tells that the filtered cubes have
    /// lost their contents.
    pub fn prepare(
        &mut self,
        device: &Gpu,
        sun: Option<&Light>,
        has_sun: bool,
        textures: &Textures,
        size: u32,
        lost: bool,
    ) -> Result<()> {
        let otherwise = (STAND_IN_SUN.0, if has_sun { 0.0 } else { STAND_IN_SUN.1 });
        let (to_sun, lux) = sun.map_or(otherwise, |sun| (-sun.direction, sun.color.max_element()));
        let (paint, size) = if self.is_procedural() {
            let to_sun = match self.painted {
                Some((SkyPaint::Atmosphere { to_sun: old, .. }, _)) if old.distance(to_sun) < SUN_TOLERANCE => old,
                _ => to_sun,
            };
            (SkyPaint::Atmosphere { to_sun, ground: self.sky.ground, haze: self.sky.haze }, size.clamp(96, 128))
        } else {
            let (faces, size) = self.faces(textures);
            (SkyPaint::Faces(faces), size)
        };
        self.strength = self.sky.intensity * if self.is_procedural() { lux } else { 1.0 };
        let remade = OwnedImage::ensure(&mut self.cube, device, "sky", cube(size))?;
        self.pending = Some((paint, self.sky.color)).filter(|&paint| remade || lost || self.painted != Some(paint));
        self.painted = Some((paint, self.sky.color));
        Ok(())
    }

    /// The cosine and sine of the turn about the vertical axis.
    pub fn turn(&self) -> Vec2 {
        Vec2::from_angle(if self.textures.is_empty() { 0.0 } else { self.sky.rotation.to_radians() })
    }
}
