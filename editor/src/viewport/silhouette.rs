//! The line around the selection. Its triangles are filled into a mask, whose rim is laid over the picture.

use std::sync::Arc;

use ashlar_engine::asset::{Mesh, Topology};
use ashlar_engine::scene::{Deformation, GlobalTransform, Surfaces};
use egui::{Color32, ColorImage, Painter, Pos2, Rect, TextureHandle, TextureOptions};
use glam::{Affine3A, Vec3};

use super::Camera;
use crate::workspace::Workspace;

/// A larger selection shows the corners of its boxes instead, so that the view stays quick.
const MOST_TRIANGLES: usize = 250_000;
const MOST_ENTITIES: usize = 4096;
const WIDEST_MASK: f32 = 1600.0;
const THICKNESS: usize = 2;
const COLOR: Color32 = Color32::from_rgb(255, 168, 52);

/// A mesh's id, and its matrix.
type PlacedMesh = (u64, Affine3A);

#[derive(Default)]
pub struct Silhouette {
    /// What the rim was made from.
    source: Option<(Camera, Rect, Vec<PlacedMesh>)>,
    rim: Option<(TextureHandle, Rect)>,
}

impl Silhouette {
    /// Returns whether the selection is small enough to be outlined.
    pub fn paint(&mut self, painter: &Painter, rect: Rect, camera: &Camera, workspace: &Workspace) -> bool {
        let world = workspace.stage.world();
        let selected = workspace.selection.iter().filter_map(|id| workspace.stage.entity(id));
        let entities: Vec<_> = selected
            .flat_map(|entity| [entity].into_iter().chain(world.descendants(entity)))
            .take(MOST_ENTITIES)
            .collect();
        let mut meshes: Vec<(&Arc<Mesh>, Affine3A, Option<&Deformation>)> = Vec::new();
        for &entity in &entities {
            if let Some((surfaces, at)) = world.get::<Surfaces>(entity).zip(world.get::<GlobalTransform>(entity)) {
                let solid = surfaces.parts.iter().filter(|part| part.mesh.topology == Topology::Triangles);
                meshes.extend(solid.map(|part| (&part.mesh, at.0, world.get(entity))));
            }
        }
        if entities.len() == MOST_ENTITIES
            || meshes.iter().map(|(mesh, ..)| mesh.indices.len() / 3).sum::<usize>() > MOST_TRIANGLES
        {
            return false;
        }
        let source = Some((*camera, rect, meshes.iter().map(|(mesh, at, _)| (mesh.id(), *at)).collect()));
        if source != self.source {
            let (mut mask, view) = (Mask::new(rect, !meshes.is_empty()), camera.matrix().inverse());
            for (mesh, at, pose) in meshes {
                let (joints, weights) = pose.map_or((&[][..], &[][..]), |pose| (&pose.joints, &pose.weights));
                let to_view = view * at;
                let place = |vertex| to_view.transform_point3(mesh.posed_position(vertex, joints, weights));
                let points: Vec<Vec3> = (0..mesh.positions.len()).map(place).collect();
                for corners in mesh.indices.as_chunks::<3>().0 {
                    mask.fill(camera, corners.map(|index| points[index as usize]));
                }
            }
            let load = |(image, place)| (painter.ctx().load_texture("selection", image, TextureOptions::LINEAR), place);
            (self.source, self.rim) = (source, mask.rim().map(load));
        }
        if let Some((texture, place)) = &self.rim {
            painter.image(texture.id(), *place, Rect::from_min_max(Pos2::ZERO, Pos2::new(1.0, 1.0)), Color32::WHITE);
        }
        true
    }
}

struct Mask {
    rect: Rect,
    /// Cells for each point of the viewport.
    scale: f32,
    width: usize,
    cells: Vec<bool>,
    /// The cells that have been filled.
    used: Rect,
}

impl Mask {
    fn new(rect: Rect, is_needed: bool) -> Self {
        let scale = (WIDEST_MASK / rect.size().max_elem()).min(1.0);
        let [width, height] = [rect.width(), rect.height()].map(|side| (side * scale).ceil() as usize);
        Self { rect, scale, width, cells: vec![false; if is_needed { width * height } else { 0 }], used: Rect::NOTHING }
    }

    /// Fills the part of a triangle, given in the camera's space, that is in front of the camera.
    fn fill(&mut self, camera: &Camera, corners: [Vec3; 3]) {
        let (near, mut polygon, mut count) = (-camera.near(), [Pos2::ZERO; 4], 0);
        for (a, b) in [0, 1, 2].map(|index| (corners[index], corners[(index + 1) % 3])) {
            let crossing = ((a.z < near) != (b.z < near)).then(|| a.lerp(b, (near - a.z) / (b.z - a.z)));
            for point in (a.z < near).then_some(a).into_iter().chain(crossing) {
                polygon[count] = ((camera.flatten(self.rect, point) - self.rect.min) * self.scale).to_pos2();
                count += 1;
            }
        }
        let (polygon, height) = (&polygon[..count], self.cells.len() / self.width);
        let extent = Rect::from_points(polygon);
        for row in extent.min.y.round() as usize..(extent.max.y.round() as usize).min(height) {
            let (y, mut left, mut right) = (row as f32 + 0.5, f32::INFINITY, f32::NEG_INFINITY);
            for index in 0..count {
                let (a, b) = (polygon[index], polygon[(index + 1) % count]);
                // In one order, so that two triangles agree on the edge that they share.
                let (a, b) = if a.y < b.y { (a, b) } else { (b, a) };
                if a.y <= y && y <= b.y && a.y < b.y {
                    let x = a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y);
                    (left, right) = (left.min(x), right.max(x));
                }
            }
            let (left, right) = (left.round() as usize, (right.round() as usize).min(self.width));
            if left < right {
                self.cells[row * self.width..][left..right].fill(true);
                self.used = self.used.union(Rect::from_x_y_ranges(left as f32..=right as f32, y - 0.5..=y + 0.5));
            }
        }
    }

    /// The empty cells near filled ones, and where in the window they lie.
    fn rim(&self) -> Option<(ColorImage, Rect)> {
        let (width, height) = (self.width, self.cells.len() / self.width);
        let used = Some(self.used).filter(Rect::is_positive)?.expand(THICKNESS as f32);
        let ([left, top], [right, bottom]) = (
            [used.min.x, used.min.y].map(|at| at as usize),
            [(used.max.x as usize).min(width), (used.max.y as usize).min(height)],
        );
        let mut image = ColorImage::filled([right - left, bottom - top], Color32::TRANSPARENT);
        for y in top..bottom {
            for x in left..right {
                let index = y * width + x;
                let is_edge = self.cells[index]
                    && !((x == 0 || self.cells[index - 1])
                        && (x + 1 == width || self.cells[index + 1])
                        && (y == 0 || self.cells[index - width])
                        && (y + 1 == height || self.cells[index + width]));
                if !is_edge {
                    continue;
                }
                for near_y in y.saturating_sub(THICKNESS).max(top)..(y + THICKNESS + 1).min(bottom) {
                    for near_x in (x.saturating_sub(THICKNESS).max(left)..(x + THICKNESS + 1).min(right))
                        .filter(|near_x| !self.cells[near_y * width + near_x])
                    {
                        let distance = (near_x.abs_diff(x) as f32).hypot(near_y.abs_diff(y) as f32);
                        let color = COLOR.gamma_multiply((THICKNESS as f32 + 0.7 - distance).clamp(0.0, 1.0));
                        let pixel = &mut image[(near_x - left, near_y - top)];
                        *pixel = if color.a() > pixel.a() { color } else { *pixel };
                    }
                }
            }
        }
        let corner = |x: usize, y: usize| self.rect.min + egui::vec2(x as f32, y as f32) / self.scale;
        Some((image, Rect::from_min_max(corner(left, top), corner(right, bottom))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rim_lies_just_outside_a_square_and_not_on_its_diagonal() {
        let (rect, camera) = (Rect::from_min_size(Pos2::new(50.0, 20.0), egui::vec2(200.0, 100.0)), Camera::default());
        let [a, b, c, d] = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(x, y)| Vec3::new(x, y, -5.0));
        let mut mask = Mask::new(rect, true);
        [[a, b, c], [a, c, d]].into_iter().for_each(|corners| mask.fill(&camera, corners));
        let (image, place) = mask.rim().unwrap();
        let square = Rect::from_two_pos(camera.flatten(rect, a), camera.flatten(rect, c));
        for (index, pixel) in image.pixels.iter().enumerate() {
            let at = place.min + egui::vec2((index % image.size[0]) as f32 + 0.5, (index / image.size[0]) as f32 + 0.5);
            let outside = square.signed_distance_to_pos(at);
            assert!((outside > -0.6 || pixel.a() == 0) && (!(0.6..1.0).contains(&outside) || pixel.a() > 128), "{at}");
        }
    }
}
