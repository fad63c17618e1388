//! Sorts surfaces into what can be drawn together.
//!
//! A *part* is a mesh with a material. A *batch* is what one instanced draw covers. A *group* is what one
//! multi-draw call covers: the batches that share a pipeline, textures and vertex buffers.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::geometry::Geometry;
use super::style::{self, ALPHA_MAPS, Constants, MAPS, bit};
use super::table::Table;
use super::textures::Textures;
use crate::asset::{self, Material, Mesh, Surface, SurfaceShader};
use crate::gpu::{Binding, Result, Sampler, Topology, Wrap};
use crate::render::memory::{Arena, Gpu, Heap};

/// The number of a batch, with flags that spare culling a look at the batch itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BatchRef(u32);

impl BatchRef {
    pub const NONE: Self = Self(!0);
    const HAS_COARSER: u32 = 1 << 29;
    const FORWARD: u32 = 1 << 30;
    const SEE_THROUGH: u32 = 1 << 31;

    pub fn id(self) -> u32 {
        self.0 & (Self::HAS_COARSER - 1)
    }

    /// Whether it is opaque, deferred and has one level of detail.
    pub fn is_plain(self) -> bool {
        self.0 < Self::HAS_COARSER
    }

    pub fn is_forward(self) -> bool {
        self.0 & Self::FORWARD != 0
    }

    pub fn is_see_through(self) -> bool {
        self.0 & Self::SEE_THROUGH != 0
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Batch {
    pub group: u32,
    pub first_index: u32,
    pub indices: u32,
    pub base_vertex: u32,
    /// The next level of detail, and the bits of its error as a share of the mesh's radius.
    pub coarser: Option<(u32, u32)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct GroupKey {
    pub variant: u32,
    pub topology: Topology,
    pub deformable: bool,
    pub casts_shadow: bool,
    pub shader: u64,
    /// Each by its number among the textures, since a canvas may get another image.
    maps: [Option<(u32, Sampler)>; MAPS],
}

pub(crate) struct Group {
    pub key: GroupKey,
    pub shader: Option<Arc<SurfaceShader>>,
}

impl Group {
    /// Groups that differ only in their textures have the same rank. Cut-out surfaces come after solid ones.
    pub fn rank(&self) -> u32 {
        let GroupKey { variant, topology, deformable, shader, .. } = self.key;
        let rest = (variant ^ shader as u32 ^ (topology as u32) << 28) << 1 | u32::from(deformable);
        u32::from(variant & bit::MASKED != 0) << 31 | rest & !(1 << 31)
    }

    pub fn bindings(&self, textures: &Textures, anisotropy: u8) -> [Binding; MAPS] {
        self.key.maps.map(|map| match map.map(|(id, sampler)| (textures.image(id).handle, sampler)) {
            Some((image, sampler)) if sampler.mips && sampler.smooth_far => {
                Binding::Texture(image, Sampler { anisotropy, ..sampler })
            }
            Some((image, sampler)) => Binding::Texture(image, sampler),
            None => Binding::Texture(textures.white, Sampler::NEAREST),
        })
    }
}

struct PlacedMaterial {
    textures: SmallVec<[u32; 4]>,
    maps: [Option<(u32, Sampler)>; MAPS],
}

pub(crate) struct Part {
    pub mesh: u32,
    pub material: u32,
    /// For cameras, and for shadows.
    pub batches: [BatchRef; 2],
    /// The vertices of a posed copy, which this part has to itself.
    pub posed: Option<Range<u32>>,
}

/// Mesh, material, whether it casts shadows, and the start of its posed vertices.
type PartKey = (u64, u64, bool, Option<u32>);

pub(crate) struct Catalog {
    pub geometry: Geometry,
    pub textures: Textures,
    pub constants: Heap<Constants>,
    pub groups: Table<GroupKey, Group>,
    pub batches: Table<Batch, Batch>,
    pub parts: Table<PartKey, Part>,
    /// The groups made in this frame, whose pipelines are built before anything needs them.
    pub new_groups: Vec<u32>,
    /// The surface shaders that have lost their last group, as one does each time that it is edited.
    pub retired_shaders: Vec<Arc<SurfaceShader>>,
    materials: Table<u64, PlacedMaterial>,
}

fn sampler(it: asset::Sampler) -> Sampler {
    let wrap = [it.wrap_u, it.wrap_v].map(|wrap| match wrap {
        asset::Wrap::Repeat => Wrap::Repeat,
        asset::Wrap::Mirror => Wrap::Mirror,
        asset::Wrap::Clamp => Wrap::Clamp,
    });
    let smooth = it.filter == asset::Filter::Linear;
    Sampler { smooth_near: smooth, smooth_far: smooth, mips: it.mips, wrap, ..Sampler::LINEAR }
}

impl Catalog {
    pub fn new(device: &Gpu, arena: &mut Arena) -> Result<Self> {
        Ok(Self {
            geometry: Geometry::new(device)?,
            textures: Textures::new(device, arena)?,
            constants: Heap::new(device, "materials", true)?,
            groups: Table::default(),
            batches: Table::default(),
            parts: Table::default(),
            new_groups: Vec::new(),
            retired_shaders: Vec::new(),
            materials: Table::default(),
        })
    }

    /// Adds a user to the part for this surface, uploading whatever is new.
    pub fn acquire(&mut self, surface: &Surface, shadows: bool, deforms: bool, arena: &mut Arena) -> Result<u32> {
        let mut key = (surface.mesh.id(), surface.material.id(), shadows, None);
        if !deforms && let Some(part) = self.parts.share(&key) {
            return Ok(part);
        }
        let (mesh, material) = (self.geometry.acquire(&surface.mesh, arena)?, self.material(&surface.material, arena)?);
        let deformable = self.geometry.meshes[mesh].deformable;
        let posed = (deforms && deformable).then(|| self.geometry.take_posed(mesh)).transpose()?;
        key.3 = posed.as_ref().map(|range| range.start);
        if let Some(part) = self.parts.share(&key) {
            self.geometry.meshes.release(mesh);
            self.materials.release(material);
            return Ok(part);
        }

        let topology = match surface.mesh.topology {
            asset::Topology::Triangles => Topology::Triangles,
            asset::Topology::Lines => Topology::Lines,
            asset::Topology::Points => Topology::Points,
        };
        let (variant, maps) = (style::variant(&surface.material, &surface.mesh), self.materials[material].maps);
        let shader = surface.material.custom.as_ref().map(|custom| &custom.shader);
        let group = GroupKey {
            variant,
            topology,
            deformable,
            casts_shadow: false,
            shader: shader.map_or(0, |it| it.forward.id),
            maps,
        };
        let base_vertex = key.3.unwrap_or(self.geometry.meshes[mesh].vertices.start);
        let drawn = self.batch(group, shader, &surface.mesh, mesh, base_vertex);
        let cast = match style::shadow_variant(&surface.material, variant)
            .filter(|_| shadows && topology == Topology::Triangles)
        {
            Some(variant) => {
                let cuts = variant & bit::MASKED != 0;
                let maps = std::array::from_fn(|slot| maps[slot].filter(|_| cuts && ALPHA_MAPS.contains(&slot)));
                let group = GroupKey {
                    variant,
                    casts_shadow: true,
                    shader: if cuts { group.shader } else { 0 },
                    maps,
                    ..group
                };
                self.batch(group, shader.filter(|_| cuts), &surface.mesh, mesh, base_vertex)
            }
            None => BatchRef::NONE,
        };
        Ok(self.parts.insert(key, Part { mesh, material, batches: [drawn, cast], posed }))
    }

    fn material(&mut self, material: &Material, arena: &mut Arena) -> Result<u32> {
        if let Some(id) = self.materials.share(&material.id()) {
            return Ok(id);
        }
        let mut placed = PlacedMaterial { textures: SmallVec::new(), maps: [None; MAPS] };
        for (slot, map) in style::maps(material).into_iter().enumerate() {
            let Some(map) = map else { continue };
            let texture = self.textures.acquire(&map.texture, arena)?;
            placed.textures.push(texture);
            placed.maps[slot] = Some((texture, sampler(map.sampler)));
        }
        self.constants.write(arena, self.materials.next_id(), &[Constants::new(material)])?;
        Ok(self.materials.insert(material.id(), placed))
    }

    /// The finest of a chain of batches, one for each level of detail. Each holds its group and the next.
    fn batch(
        &mut self,
        key: GroupKey,
        shader: Option<&Arc<SurfaceShader>>,
        mesh: &Mesh,
        placed: u32,
        base_vertex: u32,
    ) -> BatchRef {
        let (start, full) = (self.geometry.meshes[placed].indices.start, mesh.indices.len() as u32);
        let radius = mesh.bounds.half_size().length().max(f32::MIN_POSITIVE);
        let coarse = mesh
            .lods
            .iter()
            .rev()
            .map(|lod| (start + full + lod.indices.start, lod.indices.len() as u32, lod.error / radius));
        let mut coarser = None;
        for (first_index, indices, error) in coarse.chain([(start, full, 0.0)]) {
            let next_group = self.groups.next_id();
            let group = self.groups.share_or_insert(key, || {
                self.new_groups.push(next_group);
                Group { key, shader: shader.cloned() }
            });
            let batch = Batch { group, first_index, indices, base_vertex, coarser };
            let shared = self.batches.share(&batch).inspect(|_| self.let_go(batch));
            coarser = Some((shared.unwrap_or_else(|| self.batches.insert(batch, batch)), f32::to_bits(error)));
        }
        let flag = |on: bool, flag: u32| if on { flag } else { 0 };
        BatchRef(
            coarser.map_or(0, |(id, _)| id)
                | flag(!mesh.lods.is_empty(), BatchRef::HAS_COARSER)
                | flag(key.variant & (bit::FORWARD_LIT | bit::SEE_THROUGH) != 0, BatchRef::FORWARD)
                | flag(key.variant & bit::SEE_THROUGH != 0, BatchRef::SEE_THROUGH),
        )
    }

    fn let_go(&mut self, batch: Batch) {
        self.groups.release(batch.group);
        batch.coarser.into_iter().for_each(|(coarser, _)| self.batches.release(coarser));
    }

    /// Frees whatever has lost its last user.
    pub fn sweep(&mut self) {
        while let Some(part) = self.parts.sweep() {
            self.geometry.meshes.release(part.mesh);
            self.materials.release(part.material);
            part.batches
                .into_iter()
                .filter(|&batch| batch != BatchRef::NONE)
                .for_each(|batch| self.batches.release(batch.id()));
            part.posed.into_iter().for_each(|range| self.geometry.give_back_posed(range));
        }
        while let Some(batch) = self.batches.sweep() {
            self.let_go(batch);
        }
        while let Some(Group { key, shader }) = self.groups.sweep() {
            self.retired_shaders.extend(shader.filter(|_| self.groups.keys().all(|other| other.shader != key.shader)));
        }
        while let Some(material) = self.materials.sweep() {
            material.textures.into_iter().for_each(|texture| self.textures.release(texture));
        }
        self.geometry.sweep();
        self.textures.sweep();
    }
}
