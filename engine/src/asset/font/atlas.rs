//! Packs the fields of glyphs into textures.

use std::sync::Arc;

use glam::{IVec2, Vec4, vec4};
use image::RgbaImage;

use super::Glyph;
use super::field::{LARGEST, TEXELS_PER_EM};
use crate::asset::{Format, Texture};

const PAGE_SIDE: u32 = 1024;

/// The field of one glyph, which is empty for a blank one.
pub(super) struct Cell {
    id: u32,
    corner: IVec2,
    field: RgbaImage,
}

impl Cell {
    pub fn new(id: u32, drawn: Option<(IVec2, RgbaImage)>) -> Self {
        let (corner, field) = drawn.unwrap_or_default();
        Self { id, corner, field }
    }

    fn glyph(&self, [x, y]: [u32; 2], page: &Arc<Texture>) -> Glyph {
        let (width, height) = (self.field.width() as f32, self.field.height() as f32);
        // Between the centres of its outermost texels, filtering never reaches a neighbour.
        let inner = vec4(0.5, 0.5, width - 0.5, height - 0.5);
        let twice = |x: f32, y: f32| Vec4::new(x, y, x, y);
        Glyph {
            plane: (inner + twice(self.corner.x as f32, self.corner.y as f32)) / TEXELS_PER_EM,
            uv: (inner + twice(x as f32, y as f32)) / twice(page.width as f32, page.height as f32),
            page: page.clone(),
        }
    }
}

/// Sets the cells on shelves, tallest first, in new pages that are no larger than they need be.
pub(super) fn pack(mut cells: Vec<Cell>) -> Vec<(u32, Option<Glyph>)> {
    cells.sort_by_key(|cell| std::cmp::Reverse(cell.field.height()));
    let (mut waiting, blank) = cells.split_at(cells.partition_point(|cell| !cell.field.is_empty()));
    let mut glyphs: Vec<_> = blank.iter().map(|cell| (cell.id, None)).collect();
    while !waiting.is_empty() {
        let (mut places, [mut x, mut y], [mut width, mut height]) = (Vec::new(), [0; 2], [0; 2]);
        for Cell { field, .. } in waiting {
            if x + field.width() > PAGE_SIDE {
                (x, y) = (0, height);
            }
            if y + field.height() > PAGE_SIDE {
                break;
            }
            places.push([x, y]);
            x += field.width();
            (width, height) = (width.max(x), height.max(y + field.height()));
        }
        let mut page = RgbaImage::new(width, height);
        for (cell, &[x, y]) in waiting.iter().zip(&places) {
            image::imageops::replace(&mut page, &cell.field, x.into(), y.into());
        }
        let page = Arc::new(Texture::new(width, height, Format::Rgba8, page.into_raw()));
        glyphs.extend(waiting.iter().zip(&places).map(|(cell, &place)| (cell.id, Some(cell.glyph(place, &page)))));
        waiting = &waiting[places.len()..];
    }
    glyphs
}

/// The cells as bytes for the cache.
pub(super) fn to_stored(cells: &[Cell]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for Cell { id, corner, field } in cells {
        let head = [*id as i32, corner.x, corner.y, field.width() as i32, field.height() as i32];
        bytes.extend_from_slice(bytemuck::bytes_of(&head));
        bytes.extend_from_slice(field);
    }
    bytes
}

pub(super) fn from_stored(mut bytes: &[u8]) -> Option<Vec<Cell>> {
    let mut cells = Vec::new();
    while let Some((head, rest)) = bytes.split_first_chunk::<20>() {
        let [id, x, y, width, height]: [i32; 5] = bytemuck::cast(*head);
        let is_sane = [width, height].iter().all(|side| (0..=LARGEST).contains(side));
        let texels;
        (texels, bytes) = rest.split_at_checked(is_sane.then(|| (4 * width * height) as usize)?)?;
        let field = RgbaImage::from_raw(width as u32, height as u32, texels.to_vec())?;
        cells.push(Cell { id: id as u32, corner: IVec2::new(x, y), field });
    }
    Some(cells)
}
