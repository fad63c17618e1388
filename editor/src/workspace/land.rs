//! Sculpting and painting terrain. A stroke works on a draft, and ends in the terrain's image file.

use std::io::Cursor;
use std::sync::Arc;

use anyhow::{Context, Result};
use ashlar_engine::asset::{Format, Heightmap, Texture, Vfs};
use ashlar_engine::describe::{Describe, Table, Value};
use ashlar_engine::fill;
use ashlar_engine::scene::{Ground, Terrain, TerrainDraft};
use glam::{UVec2, Vec2, Vec3, Vec3Swizzles};
use image::{ImageBuffer, ImageFormat, Luma, RgbaImage};

use super::Workspace;
use crate::document::Id;

/// The samples along each side of a new heightmap or splat map.
const SIDE: u32 = 257;
const WHITE: f32 = u16::MAX as f32;
const NEW_TERRAIN: &str = "{ size = [128, 32, 128], layers = [{ color = [0.13, 0.24, 0.06] }, \
    { color = [0.22, 0.2, 0.18], slope = [35, 90] }, { color = [0.25, 0.15, 0.07], height = [0, 0] }, \
    { color = [0.62, 0.52, 0.32], height = [0, 0] }] }";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Touch {
    Raise,
    Lower,
    Smooth,
    /// Towards the height at which the stroke began.
    Flatten,
    Paint(usize),
    /// Gives the ground back to the layers' slopes and heights.
    Erase,
}

enum Canvas {
    Heights(Heightmap),
    Splat(RgbaImage),
}

pub struct Stroke {
    id: Id,
    touch: Touch,
    canvas: Canvas,
    size: Vec3,
    /// The height at which it began, as a sample.
    level: f32,
}

impl Stroke {
    /// Works for `seconds` within `radius` of a point, which is relative to the terrain.
    pub fn dab(&mut self, at: Vec3, radius: f32, seconds: f32) {
        let sides = match &self.canvas {
            Canvas::Heights(map) => UVec2::new(map.width, map.height),
            Canvas::Splat(image) => image.dimensions().into(),
        };
        let cell = self.size.xz() / (sides - 1).max(UVec2::ONE).as_vec2();
        let (center, radius) = (at.xz() + self.size.xz() / 2.0, radius.max(cell.max_element()));
        let (min, max) = (((center - radius) / cell).as_uvec2(), ((center + radius) / cell).as_uvec2().min(sides - 1));
        let samples = (min.y..=max.y).flat_map(|y| (min.x..=max.x).map(move |x| UVec2::new(x, y)));
        let dose = |sample: UVec2| {
            let inside = (1.0 - Vec2::distance(sample.as_vec2() * cell, center) / radius).max(0.0);
            inside * inside * (3.0 - 2.0 * inside) * seconds
        };
        let share = |sample: UVec2| 1.0 - (-12.0 * dose(sample)).exp();
        match &mut self.canvas {
            Canvas::Heights(map) => {
                let index = |sample: UVec2| sample.y as usize * sides.x as usize + sample.x as usize;
                let height = |sample: UVec2| f32::from(map.samples[index(sample.min(sides - 1))]);
                let step = (radius / cell.max_element() / 6.0).max(1.0) as u32;
                let new = |sample: UVec2| {
                    let (old, rise) = (height(sample), dose(sample) * radius / self.size.y * WHITE);
                    let around = [UVec2::X * step, UVec2::Y * step]
                        .map(|way| height(sample + way) + height(sample.saturating_sub(way)));
                    match self.touch {
                        Touch::Raise => old + rise,
                        Touch::Lower => old - rise,
                        Touch::Smooth => old + ((around[0] + around[1] + old) / 5.0 - old) * share(sample),
                        _ => old + (self.level - old) * share(sample),
                    }
                };
                for (index, height) in samples.map(|sample| (index(sample), new(sample))).collect::<Vec<_>>() {
                    map.samples[index] = height.round() as u16;
                }
            }
            Canvas::Splat(image) => {
                for sample in samples {
                    for (layer, channel) in image.get_pixel_mut(sample.x, sample.y).0.iter_mut().enumerate() {
                        // Short of 255 in alpha, since an image that is opaque all over is taken to have none.
                        let goal = if self.touch == Touch::Paint(layer) { 255.0 - f32::from(layer == 3) } else { 0.0 };
                        *channel = (f32::from(*channel) + (goal - f32::from(*channel)) * share(sample)).round() as u8;
                    }
                }
            }
        }
    }
}

fn splat_texture(image: &RgbaImage) -> Arc<Texture> {
    Arc::new(Texture::new(image.width(), image.height(), Format::Rgba8, image.to_vec()))
}

fn read_splat(files: &Vfs, path: &str) -> Result<RgbaImage> {
    let image = image::load_from_memory(&files.read(path)?).with_context(|| format!("{path} cannot be painted"))?;
    let mut image = image.into_rgba8();
    if image.pixels().all(|pixel| pixel.0[3] == u8::MAX) {
        image.pixels_mut().for_each(|pixel| pixel.0[3] = 0);
    }
    Ok(image)
}

/// The terrain's files as they are now, which the asset store notices only a moment later.
pub(super) fn draft_from_files(files: &Vfs, terrain: &Terrain) -> TerrainDraft {
    let heights = files.read(&terrain.heightmap).and_then(|bytes| Heightmap::decode(&terrain.heightmap, &bytes));
    fill!(TerrainDraft {
        heights: heights.ok().map(Arc::new),
        splat: read_splat(files, &terrain.splat_map).ok().as_ref().map(splat_texture),
    })
}

fn png(canvas: Canvas) -> Result<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    match canvas {
        Canvas::Splat(image) => image.write_to(&mut bytes, ImageFormat::Png)?,
        Canvas::Heights(map) => ImageBuffer::<Luma<u16>, _>::from_raw(map.width, map.height, map.samples)
            .context("the heightmap is cut short")?
            .write_to(&mut bytes, ImageFormat::Png)?,
    }
    Ok(bytes.into_inner())
}

fn level_ground(height: u16) -> Heightmap {
    Heightmap { width: SIDE, height: SIDE, samples: vec![height; (SIDE * SIDE) as usize] }
}

impl Workspace {
    /// Level at height 0, with room to dig a quarter of its range.
    pub(super) fn add_terrain(&mut self) -> Result<()> {
        let components = [
            ("Transform", super::edits::at(Vec3::NEG_Y * 8.01)),
            ("Terrain", Value::parse(NEW_TERRAIN)),
            ("Collider", Value::Table(Table::new())),
        ];
        let id = self.document.add("Terrain", components);
        self.selection = vec![id.clone()];
        self.write_land("Add Terrain", &id, Canvas::Heights(level_ground(1 << 14)))
    }

    pub fn begin_stroke(&self, id: &Id, touch: Touch, at: Vec3) -> Result<Stroke> {
        let (world, entity) = (self.stage.world(), self.stage.entity(id).context("the terrain is gone")?);
        let (terrain, ground) =
            world.get::<Terrain>(entity).zip(world.get::<Ground>(entity)).context("the terrain is still loading")?;
        let Heightmap { width, height, samples } = &*ground.heights;
        let canvas = match touch {
            Touch::Paint(_) | Touch::Erase if terrain.splat_map.is_empty() => Canvas::Splat(RgbaImage::new(SIDE, SIDE)),
            Touch::Paint(_) | Touch::Erase => Canvas::Splat(read_splat(self.assets.files(), &terrain.splat_map)?),
            _ if terrain.heightmap.is_empty() => Canvas::Heights(level_ground(0)),
            _ => {
                // A file that cannot be read is shown flat, and must not be replaced by that.
                Heightmap::decode(&terrain.heightmap, &self.assets.files().read(&terrain.heightmap)?)?;
                Canvas::Heights(Heightmap { width: *width, height: *height, samples: samples.clone() })
            }
        };
        Ok(Stroke { id: id.clone(), touch, canvas, size: ground.size, level: at.y / ground.size.y * WHITE })
    }

    pub fn show_stroke(&mut self, stroke: &Stroke) {
        self.stage.draft(&stroke.id, |draft| match &stroke.canvas {
            Canvas::Heights(Heightmap { width, height, samples }) => {
                draft.heights = Some(Arc::new(Heightmap { width: *width, height: *height, samples: samples.clone() }))
            }
            Canvas::Splat(image) => draft.splat = Some(splat_texture(image)),
        });
    }

    /// Writes the stroke to its file, as one step of the history.
    pub fn end_stroke(&mut self, stroke: Stroke) -> Result<()> {
        let label = if matches!(stroke.canvas, Canvas::Splat(_)) { "Paint terrain" } else { "Sculpt terrain" };
        self.stage.reread_drafts();
        self.document.finish_step();
        let written = self.write_land(label, &stroke.id, stroke.canvas);
        self.document.finish_step();
        written
    }

    /// A terrain without such a file, or with one that is no PNG, gets a new one.
    fn write_land(&mut self, label: &str, id: &Id, canvas: Canvas) -> Result<()> {
        let (key, stem) =
            if matches!(canvas, Canvas::Splat(_)) { ("splat_map", "splat") } else { ("heightmap", "height") };
        let terrain = self.document.shown().get(id).and_then(|record| record.data().get("Terrain")?.as_table());
        let old =
            terrain.and_then(|terrain| terrain.get(key)?.as_str()).filter(|path| path.to_lowercase().ends_with(".png"));
        let mut names = (1..).map(|number| format!("textures/terrain_{stem}_{number}.png"));
        let path =
            old.map(str::to_owned).or_else(|| names.find(|path| !self.assets.files().exists(path))).unwrap_or_default();
        self.write_file(label, &path, png(canvas)?)?;
        self.document.set(label, id, &["Terrain", key], path.to_value());
        Ok(())
    }
}
