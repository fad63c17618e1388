//! The terrains of the scene, cut into patches whose edges each have a level of detail.
//!
//! An edge's level follows from where that edge lies and nothing else, so the two patches beside it agree and
//! no crack opens. Shadows use the camera's levels, so that the ground does not shade itself where they differ.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec3, Vec3Swizzles, Vec4};

use super::textures::Textures;
use crate::asset::{Bounds, Texture};
use crate::ecs::Entity;
use crate::gpu::{Binding, Memory, Result, Sampler, Wrap};
use crate::render::lens::Lens;
use crate::render::memory::{Arena, Gpu, OwnedBuffer};
use crate::scene::{Ground, Landscape, TerrainLayer};

/// A patch is this many cells wide. Matches `relief.glsl`.
pub(crate) const PATCH: u32 = 32;
/// At a detail of 1, the side of a triangle is at most about this many pixels long.
const PIXELS_A_SIDE: f32 = 14.0;
/// The corners of a patch that its -X, -Z, +X and +Z edges join.
const EDGES: [[UVec2; 2]; 4] =
    [[UVec2::ZERO, UVec2::Y], [UVec2::ZERO, UVec2::X], [UVec2::X, UVec2::ONE], [UVec2::Y, UVec2::ONE]];

pub(crate) struct Patch {
    /// Relative to the terrain.
    pub bounds: Bounds,
    first_sample: UVec2,
    /// The middle of each edge, relative to the terrain.
    middles: [Vec3; 4],
    /// The segments of each edge, a power of two.
    segments: [u8; 4],
}

impl Patch {
    fn new(ground: &Ground, first_sample: UVec2) -> Self {
        let samples = (0..=PATCH).flat_map(|z| (0..=PATCH).map(move |x| first_sample + UVec2::new(x, z)));
        let middles = EDGES.map(|[a, b]| ground.point(first_sample + (a + b) * PATCH / 2));
        Self {
            bounds: Bounds::around(samples.map(|sample| ground.point(sample))),
            first_sample,
            middles,
            segments: [0; 4],
        }
    }

    /// The per-instance input of the terrain's vertex shaders.
    pub fn words(&self) -> [u32; 2] {
        [self.first_sample.x | self.first_sample.y << 16, u32::from_le_bytes(self.segments)]
    }
}

/// The `Terrain` block of `relief.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct TerrainUniforms([Vec4; 3], [[Vec4; 3]; 4]);

pub(crate) struct Land {
    entity: Entity,
    pub origin: Vec3,
    pub landscape: Landscape,
    pub patches: Vec<Patch>,
    /// Written once, since a terrain that changes gets another.
    pub uniforms: OwnedBuffer,
    /// The relief, the splat map, then each layer's colour and normals.
    textures: [Option<u32>; 10],
    /// The eye, and the segments for an edge at one metre, that the levels were chosen for.
    seen_from: Option<(Vec3, f32)>,
}

impl Land {
    fn bounds(&self) -> Bounds {
        let size = self.landscape.ground.size;
        let min = self.origin - 0.5 * size.with_y(0.0);
        Bounds { min, max: min + size }
    }

    pub fn layer_count(&self) -> u32 {
        self.landscape.settings.layers.len().clamp(1, 4) as u32
    }

    fn block(&self) -> TerrainUniforms {
        let Landscape { settings, ground, splat, maps, .. } = &self.landscape;
        let bare = TerrainLayer { color: Vec3::splat(0.35), ..TerrainLayer::default() };
        let layers = [0, 1, 2, 3].map(|index| {
            let layer = settings.layers.get(index).unwrap_or(&bare);
            let limits = Vec4::from((layer.slope / 90.0, layer.height)).to_array();
            // A limit at the end of its range is no limit, and must not fade the layer there.
            let open = Vec4::from(
                [0, 1, 2, 3].map(|at| if limits[at] == (at % 2) as f32 { 4.0 * limits[at] - 2.0 } else { limits[at] }),
            );
            let limits = if layer.height.x < layer.height.y { open } else { Vec4::splat(-2.0) };
            [
                layer.color.extend(layer.roughness),
                limits,
                Vec4::new(1.0 / layer.tile, layer.blend, f32::from(maps[index][1].is_some()), 0.0),
            ]
        });
        let channels = splat.as_ref().map_or(0, |(_, has_alpha)| self.layer_count().min(3 + u32::from(*has_alpha)));
        let painted = Vec4::from([0, 1, 2, 3].map(|channel| f32::from(channel < channels)));
        TerrainUniforms(
            [self.bounds().min.extend(settings.decal_layers.into()), ground.size.extend(0.0), painted],
            layers,
        )
    }

    /// Bindings 1 to 10 of set 2.
    pub fn bindings(&self, textures: &Textures, anisotropy: u8) -> [Binding; 10] {
        let tiling = Sampler { anisotropy, wrap: [Wrap::Repeat; 2], ..Sampler::TRILINEAR };
        std::array::from_fn(|at| match self.textures[at] {
            Some(id) => Binding::Texture(textures.image(id).handle, if at < 2 { Sampler::TRILINEAR } else { tiling }),
            None => Binding::Texture(textures.white, Sampler::NEAREST),
        })
    }
}

#[derive(Default)]
pub(crate) struct Terrains {
    pub lands: Vec<Land>,
    /// Where the drawn ground has changed since this was last emptied.
    pub disturbed: Vec<Bounds>,
}

impl Terrains {
    pub fn replace(
        &mut self,
        placed: Vec<(Entity, Vec3, Landscape)>,
        device: &Gpu,
        textures: &mut Textures,
        arena: &mut Arena,
    ) -> Result<()> {
        let mut old = std::mem::take(&mut self.lands);
        self.disturbed.extend(old.iter().map(Land::bounds));
        old.iter().flat_map(|land| land.textures).flatten().for_each(|id| textures.release(id));
        for (entity, origin, landscape) in placed.into_iter().filter(|(_, origin, _)| origin.is_finite()) {
            let same = old
                .iter_mut()
                .find(|old| old.entity == entity && Arc::ptr_eq(&old.landscape.relief, &landscape.relief));
            let count = (landscape.ground.cells() + PATCH - 1) / PATCH;
            let corners = (0..count.y).flat_map(|z| (0..count.x).map(move |x| UVec2::new(x, z) * PATCH));
            let patches = same.map_or_else(
                || corners.map(|at| Patch::new(&landscape.ground, at)).collect(),
                |old| std::mem::take(&mut old.patches),
            );
            let images = [Some(&landscape.relief), landscape.splat.as_ref().map(|splat| &splat.0)];
            let images = images.into_iter().chain(landscape.maps.as_flattened().iter().map(Option::as_ref));
            let mut ids = [None; 10];
            for (id, image) in ids.iter_mut().zip(images) {
                *id = image.map(|image: &Arc<Texture>| textures.acquire(image, arena)).transpose()?;
            }
            let uniforms = OwnedBuffer::new(device, "terrain", size_of::<TerrainUniforms>() as u64, Memory::Upload)?;
            let land = Land { entity, origin, landscape, patches, uniforms, textures: ids, seen_from: None };
            device.write(land.uniforms.whole.buffer, 0, bytemuck::bytes_of(&land.block()));
            self.lands.push(land);
        }
        self.disturbed.extend(self.lands.iter().map(Land::bounds));
        Ok(())
    }

    /// Chooses the level of every edge for a camera whose picture is `height` pixels high.
    pub fn choose_detail(&mut self, camera: &Lens, height: u32) {
        for land in &mut self.lands {
            let ground = &land.landscape.ground;
            let side = (ground.size.xz() / ground.cells().as_vec2()).max_element() * PATCH as f32;
            let segments =
                side * land.landscape.settings.detail * height as f32 / (2.0 * camera.half.y * PIXELS_A_SIDE);
            if land.seen_from.replace((camera.eye, segments)) == Some((camera.eye, segments)) {
                continue;
            }
            for patch in &mut land.patches {
                let levels = patch.middles.map(|middle| {
                    // Half a side nearer than its middle, an edge may pass right by the eye.
                    let distance = if camera.orthographic {
                        1.0
                    } else {
                        ((land.origin + middle).distance(camera.eye) - 0.5 * side).max(1e-3)
                    };
                    ((segments / distance) as u32).clamp(1, PATCH).next_power_of_two() as u8
                });
                if std::mem::replace(&mut patch.segments, levels) != levels {
                    self.disturbed
                        .push(Bounds { min: patch.bounds.min + land.origin, max: patch.bounds.max + land.origin });
                }
            }
        }
    }
}
