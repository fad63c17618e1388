//! Brings the scene on the device up to date: copies and matrices, then skinning and morphing.

use ashlar_shaders as shaders;

use crate::gpu::{Access, Barrier, Result};
use crate::render::Snapshot;
use crate::render::graph::{Graph, pass};
use crate::render::pipelines::Program;
use crate::render::scene::Scene;
use crate::render::snapshot::Move;

/// The least `maxComputeWorkGroupCount`.
const MAX_GROUPS: u32 = 65535;
/// The work group of `place.comp`.
const MOVES_A_GROUP: u32 = 64;

fn buffers(from: Access, to: Access) -> Barrier {
    Barrier { image: None, from, to, discard: false }
}

pub(crate) fn upload<'a>(graph: &mut Graph<'a>, scene: &'a Scene, moves: &[Move]) -> Result<()> {
    copy(graph, scene);
    place(graph, scene, moves)
}

fn copy<'a>(graph: &mut Graph<'a>, scene: &'a Scene) {
    let (heaps, textures) = (scene.pending(), &scene.catalog.textures);
    if heaps.iter().all(|heap| heap.is_empty()) && !textures.has_uploads() {
        return;
    }
    graph.pass(pass!("upload")).record(move |pass| {
        pass.barriers(
            &[Access::Read, Access::Compute, Access::CopyTarget].map(|from| buffers(from, Access::CopyTarget)),
        );
        if heaps.iter().filter(|heap| heap.carry_over(&mut **pass)).count() > 0 {
            pass.barriers(&[buffers(Access::CopyTarget, Access::CopyTarget)]);
        }
        heaps.iter().for_each(|heap| heap.write(&mut **pass));
        textures.record_uploads(&mut **pass);
        pass.barriers(&[buffers(Access::CopyTarget, Access::Read), buffers(Access::CopyTarget, Access::Compute)]);
        Ok(())
    });
}

fn place(graph: &mut Graph, scene: &Scene, moves: &[Move]) -> Result<()> {
    // In pieces, since a storage block is limited, and so is a dispatch.
    for moves in moves.chunks(1 << 21) {
        let (count, block) = (moves.len() as u32, graph.arena.push_block(moves)?);
        graph.pass(pass!("place")).buffer(scene.objects.transforms.slice()).buffer(block).record(move |pass| {
            pass.barriers(&[buffers(Access::Read, Access::Compute), buffers(Access::Compute, Access::Compute)]);
            pass.program(Program::compute(shaders::PLACE_COMP))?;
            pass.constants(&count);
            pass.dispatch([count.div_ceil(MOVES_A_GROUP), 1, 1]);
            pass.barriers(&[buffers(Access::Compute, Access::Read)]);
            Ok(())
        });
    }
    Ok(())
}

pub(crate) fn deform(graph: &mut Graph, scene: &Scene, snapshot: &Snapshot) -> Result<()> {
    let (geometry, groups) = (&scene.catalog.geometry, scene.poses.groups.len() as u32);
    if groups == 0 {
        return Ok(());
    }
    let inputs = [
        geometry.pools[1].positions.slice(),
        geometry.pools[1].attributes.slice(),
        geometry.shapes.slice(),
        graph.arena.push_block(&scene.poses.jobs)?,
        graph.arena.push_block(&scene.poses.groups)?,
        graph.arena.push_block(&snapshot.joints)?,
        graph.arena.push_block(&snapshot.weights)?,
    ];
    inputs.into_iter().fold(graph.pass(pass!("deform")), |pass, input| pass.buffer(input)).record(move |pass| {
        pass.barriers(&[buffers(Access::Read, Access::Compute), buffers(Access::Compute, Access::Compute)]);
        pass.program(Program::compute(shaders::DEFORM_COMP))?;
        for first in (0..groups).step_by(MAX_GROUPS as usize) {
            pass.constants(&first);
            pass.dispatch([(groups - first).min(MAX_GROUPS), 1, 1]);
            pass.barriers(&[buffers(Access::Compute, Access::Read), buffers(Access::Compute, Access::Compute)]);
        }
        Ok(())
    });
    Ok(())
}
