//! Entities that are held by a joint.

use glam::Affine3A;
use rustc_hash::FxHashSet;

use crate::{
    describe,
    ecs::{Entity, World},
    scene::{Attachment, ModelInstance, Transform},
};

/// Sets the position and rotation of each entity that has an [`Attachment`].
#[derive(Default)]
pub struct Attachments {
    moves: Vec<(Entity, Transform)>,
    unknown_joints: FxHashSet<String>,
}

impl Attachments {
    /// Runs after the models are posed, and before transforms are propagated.
    pub fn run(&mut self, world: &mut World) {
        for (entity, attachment, &old) in world.query::<(Entity, &Attachment, &Transform)>() {
            let Some(holder) = world.parent(entity).filter(|_| !attachment.joint.is_empty()) else { continue };
            let Some(instance) = world.get::<ModelInstance>(holder) else { continue };
            let Some(joint) = instance.find(&attachment.joint) else {
                if instance.error().is_none() && !self.unknown_joints.contains(&attachment.joint) {
                    let names = instance.asset().nodes.iter().map(|node| &*node.name);
                    tracing::warn!(
                        "{}: {}",
                        instance.path(),
                        describe::Error::unknown("joint", &attachment.joint, names)
                    );
                    self.unknown_joints.insert(attachment.joint.clone());
                }
                continue;
            };
            let chain = std::iter::once(joint).chain(world.ancestors(joint).take_while(|&above| above != holder));
            let matrices = chain.filter_map(|link| world.get(link)).map(Transform::matrix);
            let joint = Transform::from_matrix(matrices.fold(Affine3A::IDENTITY, |below, matrix| matrix * below));
            let position = joint.position + joint.rotation * attachment.position;
            let new = Transform { position, rotation: joint.rotation * attachment.rotation, scale: old.scale };
            self.moves.extend((new != old).then_some((entity, new)));
        }
        for (entity, transform) in self.moves.drain(..) {
            world.insert(entity, transform);
        }
    }
}
