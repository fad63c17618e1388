//! The decals of the scene, in the order in which they are drawn.

use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec4};

use super::textures::Textures;
use crate::asset::Bounds;
use crate::gpu::Result;
use crate::render::memory::Arena;
use crate::render::snapshot::{PlacedDecal, Rows};

/// The per-instance input of `decal.vert`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct DecalInstance {
    pub rows: Rows,
    paint: [Vec4; 3],
}

pub(crate) struct Mark {
    pub instance: DecalInstance,
    pub bounds: Bounds,
    /// Its colour and normal textures.
    pub textures: [Option<u32>; 2],
}

#[derive(Default)]
pub(crate) struct Decals(pub Vec<Mark>);

impl Decals {
    pub fn replace(&mut self, mut decals: Vec<PlacedDecal>, textures: &mut Textures, arena: &mut Arena) -> Result<()> {
        self.0.drain(..).flat_map(|mark| mark.textures).flatten().for_each(|texture| textures.release(texture));
        // Within one order, those with the same textures come together and share a draw.
        decals.sort_by_key(|it| {
            (it.decal.order, [&it.maps.color, &it.maps.normal].map(|map| map.as_ref().map(|it| it.id())))
        });
        for PlacedDecal { transform, decal, maps } in decals {
            let matrix = transform.matrix();
            if !matrix.matrix3.determinant().is_normal() {
                continue;
            }
            let [color, normal] =
                [maps.color, maps.normal].map(|map| map.map(|it| textures.acquire(&it, arena)).transpose());
            let textures = [color?, normal?];
            let [gone, whole] = [1.0, 0.7].map(|share| (decal.max_angle * share).to_radians().cos());
            let amounts = Vec4::new(
                decal.color_amount,
                f32::from(textures[1].is_some()),
                decal.material_amount,
                decal.layers.into(),
            );
            // A box is the same in a mirror, but only an unmirrored one has its far faces drawn.
            let rows = if matrix.matrix3.determinant() < 0.0 {
                Rows(transform.0.map(|row| row * Vec4::new(-1.0, 1.0, 1.0, 1.0)))
            } else {
                transform
            };
            let paint = [decal.color, amounts, Vec4::new(decal.roughness, decal.metallic, gone, whole)];
            let bounds = Bounds { min: Vec3::splat(-0.5), max: Vec3::splat(0.5) }.transformed(&matrix);
            self.0.push(Mark { instance: DecalInstance { rows, paint }, bounds, textures });
        }
        Ok(())
    }
}
