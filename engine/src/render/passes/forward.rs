//! Lights the surfaces that the G-buffer cannot describe.

use super::gbuffer::RADIANCE;
use super::lit::Lit;
use super::meshes::{LIGHT_LIST_STREAM, Meshes, Technique, jobs_for};
use crate::gpu::{Load, Sampler};
use crate::render::graph::{Graph, Image, PassBuilder, pass};
use crate::render::pipelines::Formats;
use crate::render::scene::style::bit;
use crate::render::visibility::{Run, Visible};

pub(crate) const FORMATS: Formats = Formats { colors: [Some(RADIANCE), None, None, None], depth: true };

fn draw<'a>(
    pass: PassBuilder<'_, 'a>,
    lit: Lit,
    meshes: Meshes<'a>,
    visible: &'a Visible,
    runs: &'a [Run],
    behind: Option<Image>,
) {
    let Some([lists, starts]) = visible.forward.uploaded.filter(|_| !runs.is_empty()) else { return };
    let pass = lit.bind(pass).read_or(behind, Sampler::TRILINEAR, lit.surroundings.white).buffer(lists);
    pass.target(lit.gbuffer.radiance, Load::Keep)
        .target(lit.gbuffer.depth, Load::ReadOnly)
        .split(jobs_for(runs))
        .record(move |pass| {
            pass.set_vertices(LIGHT_LIST_STREAM, starts);
            meshes.draw(pass, Technique::Forward, &visible.forward.list, runs)
        });
}

/// Opaque surfaces with a clear coat, a tinted reflection or the classic model.
pub(crate) fn opaque<'a>(graph: &mut Graph<'a>, lit: Lit, meshes: Meshes<'a>, visible: &'a Visible) {
    let runs = &visible.forward.list.runs[..visible.forward.first_see_through];
    draw(graph.pass(pass!("forward")), lit, meshes, visible, runs, None);
}

/// Blended surfaces and glass, back to front.
pub(crate) fn see_through<'a>(graph: &mut Graph<'a>, lit: Lit, meshes: Meshes<'a>, visible: &'a Visible) {
    let runs = &visible.forward.list.runs[visible.forward.first_see_through..];
    let behind =
        visible.forward.refracts.then(|| super::copy(graph, pass!("copy for glass"), lit.gbuffer.radiance, true));
    draw(graph.pass(pass!("transparent")), lit, meshes, visible, runs, behind);
}

/// Adds glass to the depth buffer, so that focus and anti-aliasing go by its surface and not by what is behind it.
pub(crate) fn glass_depth<'a>(graph: &mut Graph<'a>, depth: Image, meshes: Meshes<'a>, visible: &'a Visible) {
    if !visible.forward.refracts {
        return;
    }
    let (list, groups) = (&visible.forward.list, &meshes.scene.catalog.groups);
    graph.pass(pass!("glass depth")).target(depth, Load::Keep).record(move |pass| {
        let solid = |run: &&Run| groups[run.group].key.variant & (bit::SEE_THROUGH | bit::MASKED) == bit::TRANSMITS;
        list.runs
            .iter()
            .filter(solid)
            .try_for_each(|run| meshes.draw(pass, Technique::Depth, list, std::slice::from_ref(run)))
    });
}
