//! The passes. Each is a function that adds to the frame graph, from images to an image.

pub(super) mod debug;
pub(super) mod decals;
pub(super) mod environment;
pub(super) mod flat;
pub(super) mod forward;
pub(super) mod gbuffer;
pub(super) mod lighting;
pub(super) mod lit;
pub(super) mod meshes;
pub(super) mod occlusion;
pub(super) mod particles;
pub(super) mod post;
pub(super) mod reflections;
pub(super) mod shadow;
mod shapes;
pub(super) mod sky;
pub(super) mod terrain;
pub(super) mod ui;
pub(super) mod upload;

use super::graph::{Graph, Image, PassName};
use crate::gpu::{Access, ImageDesc};

/// A copy of an image, for a pass that reads what it also draws to. With `mips`, it can be read blurred.
fn copy(graph: &mut Graph, name: PassName, source: Image, mips: bool) -> Image {
    let desc = ImageDesc { target: false, ..graph.desc(source) };
    let copy = graph.image("copy", if mips { desc.with_mips() } else { desc });
    graph.pass(name).uses(source, Access::CopySource).uses(copy, Access::CopyTarget).record(move |pass| {
        let (source, copy) = (pass.image(source), pass.image(copy));
        pass.copy_image(source.into(), copy.into());
        pass.generate_mips(copy);
        Ok(())
    });
    copy
}

/// Fills the smaller levels of an image from its first.
fn mips(graph: &mut Graph, name: PassName, image: Image) {
    graph.pass(name).uses(image, Access::CopyTarget).record(move |pass| {
        let image = pass.image(image);
        pass.generate_mips(image);
        Ok(())
    });
}
