//! The skinning and morphing that one frame has to do.

use bytemuck::{Pod, Zeroable};

use super::catalog::Catalog;
use crate::render::snapshot::Pose;

/// The work group of `deform.comp`.
const GROUP: usize = 64;

/// The `Pose` of `deform.comp`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PoseJob {
    source: u32,
    target: u32,
    vertices: u32,
    influences: u32,
    deltas: u32,
    first_joint: u32,
    joints: u32,
    first_weight: u32,
    weights: u32,
}

#[derive(Default)]
pub(crate) struct Poses {
    pub jobs: Vec<PoseJob>,
    /// For each work group: its job, and its first vertex.
    pub groups: Vec<[u32; 2]>,
}

impl Poses {
    pub fn clear(&mut self) {
        self.jobs.clear();
        self.groups.clear();
    }

    pub fn add(&mut self, pose: &Pose, part: u32, catalog: &Catalog) {
        let part = &catalog.parts[part];
        let (mesh, Some(target)) = (&catalog.geometry.meshes[part.mesh], &part.posed) else { return };
        let vertices = mesh.vertices.len() as u32;
        self.groups.extend((0..vertices).step_by(GROUP).map(|first| [self.jobs.len() as u32, first]));
        self.jobs.push(PoseJob {
            source: mesh.vertices.start,
            target: target.start,
            vertices,
            influences: mesh.shapes.start,
            deltas: mesh.shapes.start + mesh.influence_words,
            first_joint: pose.joints.start,
            joints: if mesh.influence_words > 0 { pose.joints.len() as u32 } else { 0 },
            first_weight: pose.weights.start,
            weights: mesh.morph_targets.min(pose.weights.len() as u32),
        });
    }
}
