//! Laying clips over each other into one pose.

use glam::{Quat, Vec4};

use super::{sample::Span, track::Coat};
use crate::{
    asset::{Clip, Property},
    ecs::{Entity, World, Writer},
    jobs,
    scene::{ModelInstance, MorphWeights, Transform},
};

/// The pose of every node that a clip played so far has moved, sorted by node.
#[derive(Default)]
pub(super) struct Mixer {
    known_clips: Vec<usize>,
    joints: Vec<Joint>,
    morphs: Vec<Morph>,
    /// The value of each curve of one clip. Many channels may share one.
    values: Vec<(Property, Vec4)>,
}

struct Joint {
    node: u32,
    entity: Entity,
    rest: Transform,
    pose: Transform,
}

struct Morph {
    node: u32,
    entity: Entity,
    rest: Vec<f32>,
    weights: Vec<f32>,
}

impl Mixer {
    pub fn mix(&mut self, instance: &ModelInstance, coats: &[Coat]) {
        coats.iter().for_each(|coat| self.meet(instance, coat.clip));
        for (index, coat) in coats.iter().enumerate() {
            let clip = &instance.asset().clips[coat.clip];
            self.coat_joints(clip, coat, index == 0);
            self.coat_morphs(clip, coat, index == 0);
        }
        if coats.is_empty() {
            self.joints.iter_mut().for_each(|joint| joint.pose = joint.rest);
            self.morphs.iter_mut().for_each(|morph| morph.weights.copy_from_slice(&morph.rest));
        }
    }

    pub fn write_joints(&self, transforms: &Writer<Transform>) {
        jobs::for_each_range(self.joints.len(), 1024, |range| {
            for joint in &self.joints[range] {
                transforms.claim(joint.entity).into_iter().for_each(|transform| *transform = joint.pose);
            }
        });
    }

    pub fn write_morphs(&self, world: &mut World) {
        for morph in &self.morphs {
            if let Some(MorphWeights(weights)) = world.get_mut(morph.entity) {
                weights.clone_from(&morph.weights);
            }
        }
    }

    /// Takes on the nodes of a clip that plays for the first time.
    fn meet(&mut self, instance: &ModelInstance, index: usize) {
        if self.known_clips.contains(&index) {
            return;
        }
        self.known_clips.push(index);
        let model = instance.asset();
        let clip = &model.clips[index];
        for channel in &clip.channels {
            let (node, at) = (channel.node, &model.nodes[channel.node as usize]);
            let Some(entity) = instance.entity(node) else { continue };
            if clip.curves[channel.curve as usize].property != Property::Weights {
                self.joints.push(Joint { node, entity, rest: at.pose.into(), pose: at.pose.into() });
            } else if let Some(shape) = at.shape {
                let rest = model.shapes[shape as usize].weights.clone();
                self.morphs.push(Morph { node, entity, weights: rest.clone(), rest });
            }
        }
        self.joints.sort_by_key(|joint| joint.node);
        self.joints.dedup_by_key(|joint| joint.node);
        self.morphs.sort_by_key(|morph| morph.node);
        self.morphs.dedup_by_key(|morph| morph.node);
    }

    fn coat_joints(&mut self, clip: &Clip, coat: &Coat, is_first: bool) {
        self.values.resize(clip.curves.len(), (Property::Weights, Vec4::ZERO));
        jobs::for_each_chunk(&mut self.values, 128, |start, values| {
            for ((property, value), curve) in values.iter_mut().zip(&clip.curves[start..]) {
                *property = curve.property;
                if curve.property != Property::Weights {
                    *value = Span::at(curve, coat.time).vector();
                }
            }
        });
        let values = &self.values;
        jobs::for_each_chunk(&mut self.joints, 1024, |_, joints| {
            let mut next = clip.channels.partition_point(|channel| channel.node < joints[0].node);
            for joint in joints {
                let under = if is_first { joint.rest } else { joint.pose };
                let mut over = if coat.mask.is_some() { under } else { joint.rest };
                let shows = coat.mask.as_ref().is_none_or(|mask| mask.contains(&joint.node));
                while let Some(channel) = clip.channels.get(next).filter(|channel| channel.node <= joint.node) {
                    next += 1;
                    match values[channel.curve as usize] {
                        _ if channel.node != joint.node || !shows => {}
                        (Property::Position, value) => over.position = value.truncate(),
                        (Property::Rotation, value) => over.rotation = Quat::from_vec4(value),
                        (Property::Scale, value) => over.scale = value.truncate(),
                        (Property::Weights, _) => {}
                    }
                }
                joint.pose = if coat.share >= 1.0 { over } else { between(&under, &over, coat.share) };
            }
        });
    }

    fn coat_morphs(&mut self, clip: &Clip, coat: &Coat, is_first: bool) {
        for Morph { node, rest, weights, .. } in &mut self.morphs {
            if is_first {
                weights.copy_from_slice(rest);
            }
            let channels = &clip.channels[clip.channels.partition_point(|channel| channel.node < *node)..];
            let curves = channels
                .iter()
                .take_while(|channel| channel.node == *node)
                .map(|channel| &clip.curves[channel.curve as usize]);
            let span = curves
                .filter(|curve| curve.property == Property::Weights)
                .last()
                .map(|curve| Span::at(curve, coat.time));
            if coat.mask.as_ref().is_none_or(|mask| mask.contains(node) && span.is_some()) {
                for (target, weight) in weights.iter_mut().enumerate() {
                    let over = span.as_ref().map_or(rest[target], |span| span.weight(target, rest.len()));
                    *weight += (over - *weight) * coat.share;
                }
            }
        }
    }
}

fn between(from: &Transform, to: &Transform, share: f32) -> Transform {
    Transform {
        position: from.position.lerp(to.position, share),
        rotation: from.rotation.lerp(to.rotation, share),
        scale: from.scale.lerp(to.scale, share),
    }
}
