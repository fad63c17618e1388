//! Gives transient images their memory, and derives the barriers between passes.

use std::sync::Arc;

use smallvec::SmallVec;

use super::declare::Use;
use super::{Graph, Image, Node, Transients};
use crate::gpu::{Access, Barrier, Result};
use crate::render::memory::OwnedImage;

impl Node<'_> {
    /// Moves the image on to its next use, and tells whether that must wait for the ones before.
    fn must_wait(&mut self, next: &Use) -> bool {
        let part =
            next.target.and_then(|(mip, layer, _)| 1_u128.checked_shl(layer * self.desc.mips + mip)).unwrap_or(!0);
        let independent = match next.access {
            _ if self.blank || self.access != next.access => false,
            Access::Read | Access::CopySource => true,
            // Passes that draw to different layers, as shadow views do, can overlap.
            Access::ColorTarget | Access::DepthTarget => self.drawn & part == 0,
            _ => false,
        };
        self.drawn = if independent { self.drawn | part } else { part };
        self.access = next.access;
        !independent
    }
}

impl Graph<'_> {
    pub fn resolve(&mut self, pool: &mut Transients) -> Result<()> {
        for (index, pass) in self.passes.iter_mut().enumerate() {
            let mut barriers = SmallVec::<[Barrier; 16]>::new();
            for used in pass.uses {
                let node = &mut self.nodes[used.image.0];
                if node.handle.is_none() {
                    let place = pool.take(node.name, node.desc, index, node.last_use)?;
                    // Whatever used this memory last must be over before it is written again.
                    (node.pooled, node.handle, node.access) =
                        (Some(place), Some(pool.get(place).handle), pool.get(place).access.load());
                }
                let from = node.access;
                if node.must_wait(used) {
                    barriers.push(Barrier {
                        image: node.handle,
                        from,
                        to: used.access,
                        discard: std::mem::take(&mut node.blank),
                    });
                }
                if let Some(owner) = node.owner.or(node.pooled.map(|place| &**pool.get(place))) {
                    owner.access.store(used.access);
                }
            }
            pass.barriers = self.bump.alloc_slice_copy(&barriers);
        }
        Ok(())
    }

    /// Takes hold of a retained image of a resolved graph. It keeps its contents while it is held.
    pub fn hold(&self, image: Image, pool: &Transients) -> Option<Arc<OwnedImage>> {
        self.nodes[image.0].pooled.map(|place| pool.get(place).clone())
    }
}
