//! The shape of a terrain.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3, Vec3Swizzles};

use crate::asset::{Format, Heightmap, Texture};
use crate::ecs::{Entity, World};
use crate::jobs;
use crate::scene::world_matrix;

/// The shape of the [`Terrain`](super::Terrain) on the same entity, from the moment that it is loaded.
///
/// Positions are relative to the entity. Each cell between four samples is two triangles, split between its
/// corners at (x + 1, z) and (x, z + 1).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ground {
    /// At least two samples each way.
    pub heights: Arc<Heightmap>,
    /// The width, the height of white, and the depth.
    pub size: Vec3,
}

impl Ground {
    /// The number of cells along x and z.
    pub fn cells(&self) -> UVec2 {
        UVec2::new(self.heights.width, self.heights.height) - 1
    }

    /// The position of a sample. Those past the edge repeat it.
    #[inline]
    pub fn point(&self, sample: UVec2) -> Vec3 {
        let sample = sample.min(self.cells());
        let across = sample.as_vec2() / self.cells().as_vec2() - 0.5;
        let height = self.heights.samples[sample.y as usize * self.heights.width as usize + sample.x as usize];
        Vec3::new(across.x, f32::from(height) / f32::from(u16::MAX), across.y) * self.size
    }

    /// The height at a place, or `None` beyond the edge.
    pub fn height(&self, x: f32, z: f32) -> Option<f32> {
        let across = Vec2::new(x, z) / self.size.xz() + 0.5;
        if !(across.cmpge(Vec2::ZERO).all() && across.cmple(Vec2::ONE).all()) {
            return None;
        }
        let at = across * self.cells().as_vec2();
        let cell = at.as_uvec2().min(self.cells() - 1);
        let (inside, corner) = (at - cell.as_vec2(), |x, z| self.point(cell + UVec2::new(x, z)).y);
        let (base, along) = if inside.x + inside.y <= 1.0 {
            (corner(0, 0), inside)
        } else {
            (corner(1, 1), 1.0 - Vec2::new(inside.y, inside.x))
        };
        Some(base + (corner(1, 0) - base) * along.x + (corner(0, 1) - base) * along.y)
    }

    /// The height in the world of the highest terrain at a place, if there is any.
    pub fn height_in(world: &World, x: f32, z: f32) -> Option<f32> {
        let heights = world.query::<(Entity, &Self)>().filter_map(|(entity, ground)| {
            let origin = world_matrix(world, entity).translation;
            Some(origin.y + ground.height(x - origin.x, z - origin.z)?)
        });
        heights.reduce(f32::max)
    }

    /// How far along a ray, in lengths of `direction`, it first meets the ground from above.
    pub fn intersect(&self, origin: Vec3, direction: Vec3) -> Option<f32> {
        let half = Vec3::new(0.5, 0.0, 0.5) * self.size;
        let (a, b) =
            ((-half - Vec3::Y * 0.01 - origin) / direction, (self.size - half + Vec3::Y * 0.01 - origin) / direction);
        let (mut near, far) = (a.min(b).max_element().max(0.0), a.max(b).min_element());
        let below = |along: f32| {
            let point = (origin + direction * along).clamp(-half.with_y(f32::INFINITY), half.with_y(f32::INFINITY));
            self.height(point.x, point.z).is_some_and(|height| point.y <= height)
        };
        let (start, steps) = (near, 2 * self.cells().element_sum());
        let mut under = (1..=steps)
            .map(|step| start + (far - start) * step as f32 / steps as f32)
            .filter(|_| start < far)
            .find(|&along| {
                let hit = below(along);
                near = if hit { near } else { along };
                hit
            })?;
        for _ in 0..16 {
            let middle = 0.5 * (near + under);
            (near, under) = if below(middle) { (near, middle) } else { (middle, under) };
        }
        Some(under)
    }

    /// The heights and normals as one texture. See [`Landscape::relief`](super::Landscape::relief).
    pub(super) fn relief(&self) -> Texture {
        let Heightmap { width, height, samples } = &*self.heights;
        let mut texels = vec![[0_u8; 4]; samples.len()];
        jobs::for_each_chunk(&mut texels, 16_384, |start, chunk| {
            for (index, texel) in (start..).zip(chunk) {
                let at = UVec2::new((index % *width as usize) as u32, (index / *width as usize) as u32);
                let [along_x, along_z] =
                    [UVec2::X, UVec2::Y].map(|step| self.point(at + step) - self.point(at.saturating_sub(step)));
                let normal = along_z.cross(along_x).normalize_or(Vec3::Y) * 127.0 + 127.5;
                let [high, low] = samples[index].to_be_bytes();
                *texel = [high, low, normal.x as u8, normal.z as u8];
            }
        });
        Texture::new(*width, *height, Format::Rgba8, texels.into_flattened())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One cell, 2 m wide, with only its corner at +x and +z raised, by 4 m.
    fn ramp() -> Ground {
        Ground {
            heights: Arc::new(Heightmap { width: 2, height: 2, samples: vec![0, 0, 0, u16::MAX] }),
            size: Vec3::new(2.0, 4.0, 2.0),
        }
    }

    #[test]
    fn heights_lie_on_the_two_triangles_of_a_cell() {
        let heights = [(-0.5, -0.5), (0.0, 0.0), (0.5, 0.5), (1.0, 0.0), (1.0, 1.0), (1.1, 0.0), (f32::NAN, 0.0)]
            .map(|(x, z)| ramp().height(x, z));
        assert_eq!(heights, [Some(0.0), Some(0.0), Some(2.0), Some(2.0), Some(4.0), None, None]);
    }

    #[test]
    fn a_ray_stops_at_the_surface() {
        assert!((ramp().intersect(Vec3::new(0.5, 10.0, 0.5), Vec3::NEG_Y).unwrap() - 8.0).abs() < 1e-3);
        assert!((ramp().intersect(Vec3::new(-5.0, 2.0, 0.5), Vec3::X).unwrap() - 5.5).abs() < 1e-3);
        assert_eq!(ramp().intersect(Vec3::new(3.0, 10.0, 0.0), Vec3::NEG_Y), None);
        assert_eq!(ramp().intersect(Vec3::Y * 10.0, Vec3::Y), None);
    }
}
