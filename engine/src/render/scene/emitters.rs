//! The pools of the scene's particle emitters.

use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, Vec3, Vec4};
use smallvec::SmallVec;

use super::textures::Textures;
use crate::gpu::{Memory, Result, Slice};
use crate::particles::Births;
use crate::render::memory::{Arena, Gpu, OwnedBuffer};
use crate::render::snapshot::{PlacedEmitter, Rows};
use crate::scene::ParticleBlend;

/// The keys that one work group of `sort.comp` holds.
pub(crate) const SORT_BLOCK: u32 = 1024;

/// The `Emitter` block of `emitter.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Uniforms {
    to_world: Rows,
    extent: Vec3,
    shape: u32,
    factors: [Vec4; 8],
    age: f32,
    pool: u32,
    seed: u32,
    birth_count: u32,
}

/// The `Births` of `simulate.comp`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct GpuBirths {
    matrix: Rows,
    trail_and_time: Vec4,
    first: u32,
    first_slot: u32,
    count: u32,
    interval: f32,
}

/// What one frame does with an emitter.
#[derive(Clone, Copy)]
pub(crate) struct Work {
    pub uniforms: Slice,
    pub schedule: Slice,
    /// Whether the pool holds nothing yet.
    pub is_new: bool,
    pub blend: ParticleBlend,
    pub lit: bool,
    pub position: Vec3,
}

pub(crate) struct Pool {
    id: u64,
    pub len: u32,
    pub texture: Option<u32>,
    /// `None` in a frame in which no particle is alive.
    pub work: Option<Work>,
    buffer: Option<OwnedBuffer>,
    /// The number of the first particle that the device has not been told of.
    born: u64,
    /// The emitter's age when its last particle was born.
    last_birth: f32,
    present: bool,
}

impl Pool {
    /// The pool rounded up to what the sort takes.
    pub fn sorted_len(&self) -> u32 {
        self.len.next_power_of_two().max(SORT_BLOCK)
    }

    fn part_sizes(&self) -> [u64; 3] {
        let particles = (32 * u64::from(self.len)).next_multiple_of(256);
        [particles, particles, 8 * u64::from(self.sorted_len())]
    }

    /// How each particle started, where it is now, and the order in which they are drawn.
    pub fn parts(&self) -> Option<[Slice; 3]> {
        let (whole, sizes) = (self.buffer.as_ref()?.whole, self.part_sizes());
        Some([0, 1, 2].map(|part| Slice { offset: sizes[..part].iter().sum(), size: sizes[part], ..whole }))
    }

    fn update(&mut self, placed: &PlacedEmitter, births: &[Births], device: &Gpu, arena: &mut Arena) -> Result<()> {
        let it = &placed.settings;
        let mut schedule = SmallVec::<[GpuBirths; 16]>::new();
        for run in births.iter().filter(|run| run.first >= self.born) {
            let (matrix, trail) = if it.local {
                (Affine3A::IDENTITY, Vec3::ZERO)
            } else {
                (run.to, run.from - Vec3::from(run.to.translation))
            };
            let (first, first_slot) = (run.first as u32, (run.first % u64::from(self.len)) as u32);
            schedule.push(GpuBirths {
                matrix: matrix.into(),
                trail_and_time: trail.extend(run.time),
                first,
                first_slot,
                count: run.count,
                interval: run.interval,
            });
        }
        if let Some(last) = births.last() {
            (self.born, self.last_birth) =
                (last.first + u64::from(last.count), last.time + last.interval * last.count as f32);
        }
        if schedule.is_empty() && (self.buffer.is_none() || placed.age > self.last_birth + it.lifetime.max_element()) {
            return Ok(());
        }
        let is_new = self.buffer.is_none();
        if is_new {
            self.buffer = Some(OwnedBuffer::new(device, "particles", self.part_sizes().iter().sum(), Memory::Device)?);
        }
        let [start, middle, end] =
            [it.start_color, it.middle_color, it.end_color].map(|color| color * Vec3::splat(it.brightness).extend(1.0));
        let uniforms = Uniforms {
            to_world: if it.local { placed.transform } else { Affine3A::IDENTITY }.into(),
            extent: it.extent,
            shape: it.shape as u32,
            factors: [
                it.gravity.extend(it.drag),
                Vec4::from((it.lifetime, it.speed)),
                it.size.extend(it.size_variety),
                start,
                middle,
                end,
                Vec4::new(it.spread.to_radians().cos(), it.turbulence, it.turbulence_rate, it.spin.to_radians()),
                Vec4::new(it.columns.max(1) as f32, it.rows.max(1) as f32, it.stretch, it.softness),
            ],
            age: placed.age,
            pool: self.len,
            seed: it.seed,
            birth_count: schedule.len() as u32,
        };
        let (uniforms, schedule) = (arena.push(&[uniforms])?, arena.push_block(&schedule)?);
        self.work = Some(Work {
            uniforms,
            schedule,
            is_new,
            blend: it.blend,
            lit: it.lit,
            position: placed.transform.translation.into(),
        });
        Ok(())
    }
}

/// Sorted by id.
#[derive(Default)]
pub(crate) struct Emitters(pub Vec<Pool>);

impl Emitters {
    pub fn update(
        &mut self,
        placed: &[PlacedEmitter],
        births: &[Births],
        device: &Gpu,
        textures: &mut Textures,
        arena: &mut Arena,
    ) -> Result<()> {
        for emitter in placed {
            let (id, len) = (emitter.id, emitter.settings.pool.clamp(1, 2_000_000));
            let fresh =
                || Pool { id, len, texture: None, work: None, buffer: None, born: 0, last_birth: 0.0, present: true };
            let index = self.0.binary_search_by_key(&id, |pool| pool.id).unwrap_or_else(|index| {
                self.0.insert(index, fresh());
                index
            });
            let pool = &mut self.0[index];
            let texture = emitter.texture.as_ref().map(|texture| textures.acquire(texture, arena)).transpose()?;
            pool.texture.into_iter().for_each(|old| textures.release(old));
            if pool.len != len {
                *pool = fresh();
            }
            (pool.texture, pool.present) = (texture, true);
            pool.update(emitter, &births[emitter.births.clone()], device, arena)?;
        }
        self.0.retain_mut(|pool| {
            pool.texture.into_iter().filter(|_| !pool.present).for_each(|texture| textures.release(texture));
            std::mem::take(&mut pool.present)
        });
        Ok(())
    }
}
