//! Fonts that msdf-atlas-gen has made: a JSON file, and a PNG file of the same name.

use std::sync::Arc;

use glam::{Vec2, Vec4, vec4};
use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::{Glyph, Metrics, Shaped};
use crate::asset::{ColorSpace, Error, Import, Result, Texture, path};

#[derive(Deserialize)]
struct File {
    atlas: Atlas,
    metrics: LineMetrics,
    glyphs: Vec<Entry>,
    #[serde(default)]
    kerning: Vec<Pair>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Atlas {
    r#type: String,
    #[serde(default)]
    distance_range: f32,
    #[serde(default)]
    distance_range_middle: f32,
    size: f32,
    width: u32,
    height: u32,
    y_origin: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct LineMetrics {
    em_size: f32,
    line_height: f32,
    ascender: f32,
    descender: f32,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Entry {
    unicode: u32,
    advance: f32,
    plane_bounds: Option<Sides>,
    atlas_bounds: Option<Sides>,
}

#[derive(Deserialize)]
struct Sides {
    left: f32,
    top: f32,
    right: f32,
    bottom: f32,
}

#[derive(Deserialize)]
struct Pair {
    unicode1: u32,
    unicode2: u32,
    advance: f32,
}

/// Its glyphs are named by their characters.
pub(super) struct Sheet {
    glyphs: FxHashMap<u32, (f32, Option<Glyph>)>,
    kerning: FxHashMap<(u32, u32), f32>,
}

/// `a.metrics.json` has its image in `a.metrics.png` or in `a.png`.
fn image(import: &Import) -> Result<Arc<Texture>> {
    let (file, name) = (import.path(), path::file_name(import.path()));
    let beside = |stem: usize| format!("{}.png", &file[..file.len() - name.len() + stem]);
    let [long, short] = [name.rfind('.'), name.find('.')].map(|dot| beside(dot.unwrap_or(name.len())));
    let image = import.texture(if import.files().exists(&long) { &long } else { &short }, ColorSpace::Linear);
    image.map_err(|error| Error::invalid(file, format!("its image cannot be read: {error}")))
}

impl Sheet {
    pub fn import(import: &Import) -> Result<(Self, Metrics)> {
        let refuse = |cause: String| Error::invalid(import.path(), cause);
        let File { atlas, metrics, glyphs, kerning } = serde_json::from_str(&import.read_text(import.path())?)
            .map_err(|error| refuse(format!("it is not a font from msdf-atlas-gen: {error}")))?;
        if !["msdf", "mtsdf", "sdf", "psdf"].contains(&&*atlas.r#type) {
            return Err(refuse(format!(
                "the atlas is a {}, not a distance field; make it with -type mtsdf",
                atlas.r#type
            )));
        }
        if ![atlas.size, atlas.distance_range, metrics.em_size].iter().all(|it| it.is_finite() && *it > 0.0) {
            return Err(refuse("size, distanceRange and emSize must be above 0".into()));
        }
        let page = image(import)?;
        if [page.width, page.height] != [atlas.width, atlas.height] {
            let sizes = format!("{}×{}, but its image is {}×{}", atlas.width, atlas.height, page.width, page.height);
            return Err(refuse(format!("it describes an atlas of {sizes}")));
        }

        let (em, down) = (metrics.em_size, if atlas.y_origin.as_deref() == Some("top") { 1.0 } else { -1.0 });
        let sides = |it: Sides| vec4(it.left, down * it.top, it.right, down * it.bottom);
        let (width, height) = (page.width as f32, page.height as f32);
        let origin = if down < 0.0 { vec4(0.0, 1.0, 0.0, 1.0) } else { Vec4::ZERO };
        let glyph = |entry: Entry| {
            let picture = entry.plane_bounds.zip(entry.atlas_bounds).map(|(plane, texels)| Glyph {
                plane: sides(plane) / em,
                uv: origin + sides(texels) / vec4(width, height, width, height),
                page: page.clone(),
            });
            (entry.unicode, (entry.advance / em, picture))
        };
        let sheet = Self {
            glyphs: glyphs.into_iter().map(glyph).collect(),
            kerning: kerning.iter().map(|pair| ((pair.unicode1, pair.unicode2), pair.advance / em)).collect(),
        };
        let metrics = Metrics {
            ascent: metrics.ascender.abs() / em,
            descent: metrics.descender.abs() / em,
            line_height: metrics.line_height / em,
            texels_per_em: atlas.size,
            range: atlas.distance_range,
            swell: atlas.distance_range_middle / atlas.size,
            has_true_distance: atlas.r#type == "mtsdf",
        };
        Ok((sheet, metrics))
    }

    pub fn shape(&self, line: &str) -> Vec<Shaped> {
        let followers = line.chars().skip(1).map(u32::from).chain([0]);
        let shape = |((start, letter), next): ((usize, char), u32)| {
            let (id, kerning) = (u32::from(letter), self.kerning.get(&(u32::from(letter), next)));
            let advance = self.glyphs.get(&id).map(|glyph| glyph.0 + kerning.unwrap_or(&0.0));
            // An atlas is often made without the space, which has no picture.
            let advance = advance.or(letter.is_whitespace().then_some(0.28));
            Shaped { id: advance.map(|_| id), start, advance: advance.unwrap_or_default(), offset: Vec2::ZERO }
        };
        line.char_indices().zip(followers).map(shape).collect()
    }

    pub fn glyph(&self, id: u32) -> Option<Glyph> {
        self.glyphs.get(&id)?.1.clone()
    }
}
