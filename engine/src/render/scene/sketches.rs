//! The HUD, the canvases and the text in the world, with their textures on the device.

use std::sync::Arc;

use glam::{Affine3A, Vec3};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::textures::Textures;
use crate::ecs::Entity;
use crate::gpu::Result;
use crate::render::memory::Arena;
use crate::render::snapshot::Flats;
use crate::text::{Sign, Sketch};

/// The texture of each run of some sketches.
#[derive(Default)]
pub(crate) struct Held(pub Vec<Option<u32>>);

impl Held {
    /// Returns where the sketch's runs start.
    fn add(&mut self, sketch: &Sketch, textures: &mut Textures, arena: &mut Arena) -> Result<usize> {
        let first = self.0.len();
        for run in &sketch.runs {
            self.0.push(run.texture.as_ref().map(|texture| textures.acquire(texture, arena)).transpose()?);
        }
        Ok(first)
    }

    fn release(&mut self, textures: &mut Textures) {
        self.0.drain(..).flatten().for_each(|texture| textures.release(texture));
    }
}

/// A canvas that this frame must draw.
pub(crate) struct Redraw {
    pub target: u32,
    pub background: Option<Vec3>,
    pub sketch: Arc<Sketch>,
    pub first_run: usize,
}

#[derive(Default)]
pub(crate) struct Sketches {
    pub hud: Sketch,
    pub hud_textures: Held,
    /// Each with where its runs start in `sign_textures`.
    pub signs: Vec<(Affine3A, Sign, usize)>,
    pub sign_textures: Held,
    pub redraws: Vec<Redraw>,
    /// They are kept until the next redraw, which is likely to need the same atlas.
    pub redraw_textures: Held,
    canvases: FxHashMap<Entity, u32>,
}

impl Sketches {
    pub fn apply(
        &mut self,
        flats: &mut Flats,
        restart: bool,
        textures: &mut Textures,
        arena: &mut Arena,
    ) -> Result<()> {
        if flats.hud_changed || restart {
            std::mem::swap(&mut self.hud, &mut flats.hud);
            self.hud_textures.release(textures);
            self.hud_textures.add(&self.hud, textures, arena)?;
        }
        if flats.signs_changed {
            self.signs.clear();
            self.sign_textures.release(textures);
            for (transform, sign) in flats.signs.drain(..) {
                let first = self.sign_textures.add(&sign.sketch, textures, arena)?;
                self.signs.push((transform, sign, first));
            }
        }

        self.redraws.clear();
        let mut left: SmallVec<[u32; 4]> = self.canvases.extract_if(|_, _| restart).map(|(_, target)| target).collect();
        left.extend(flats.canvases_gone.iter().filter_map(|gone| self.canvases.remove(gone)));
        if !flats.canvases.is_empty() || self.canvases.is_empty() {
            self.redraw_textures.release(textures);
        }
        for canvas in flats.canvases.drain(..) {
            let target = textures.acquire(&canvas.texture, arena)?;
            textures.make_target(target, canvas.size)?;
            match self.canvases.insert(canvas.entity, target) {
                Some(old) if old == target => textures.release(old),
                old => left.extend(old),
            }
            let first_run = self.redraw_textures.add(&canvas.sketch, textures, arena)?;
            self.redraws.push(Redraw { target, background: canvas.background, sketch: canvas.sketch, first_run });
        }
        for target in left {
            if self.canvases.values().any(|kept| *kept == target) {
                textures.release(target);
            } else {
                // Whatever still names it must find it clear.
                self.redraws.push(Redraw { target, background: None, sketch: Arc::default(), first_run: 0 });
                self.redraw_textures.0.push(Some(target));
            }
        }
        Ok(())
    }
}
