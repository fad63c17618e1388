//! Draws one layer of a shadow map.

use std::sync::LazyLock;

use super::meshes::{Meshes, Technique, jobs_for};
use crate::gpu::Load;
use crate::render::graph::{Graph, Image, PassName};
use crate::render::pipelines::Formats;
use crate::render::snapshot::LightKind;
use crate::render::visibility::Visible;

pub(crate) const FORMATS: Formats = Formats { colors: [None; 4], depth: true };

fn name(kind: LightKind, layer: u32) -> PassName {
    static NAMES: LazyLock<[[PassName; 16]; 3]> = LazyLock::new(|| {
        ["sun", "point", "spot"].map(|kind| std::array::from_fn(|slot| PassName::new(&format!("{kind} shadow {slot}"))))
    });
    NAMES[kind as usize][(if kind == LightKind::Point { layer / 6 } else { layer }) as usize % 16]
}

pub(crate) fn shadow<'a>(
    graph: &mut Graph<'a>,
    meshes: Meshes<'a>,
    casters: &'a Visible,
    maps: Image,
    kind: LightKind,
    layer: u32,
) {
    let pass = graph.pass(name(kind, layer)).target_at(maps, 0, layer, Load::Clear([0.0; 4]));
    pass.split(jobs_for(&casters.opaque.runs)).record(move |pass| meshes.draw_opaque(pass, Technique::Shadow, casters));
}
