//! Running each animator for a step.

use std::{
    mem,
    sync::{Arc, Weak},
};

use super::{
    mixer::Mixer,
    track::{Coat, Passage, Source, Track, Wish},
};
use crate::{
    asset, describe,
    ecs::{Entity, World},
    jobs,
    scene::{Animator, BlendPoint, ModelInstance},
};

/// Something that happened to an [`Animator`] in the last step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A clip that does not loop has reached its end.
    Finished {
        /// The name of the clip.
        clip: &'a str,
    },
    /// A clip has passed one of the animator's `events`.
    Marker {
        /// The name of the clip.
        clip: &'a str,
        /// The name of the event.
        name: &'a str,
    },
}

/// The events of the last step, each with the entity that has the animator.
pub fn events(world: &World) -> impl Iterator<Item = (Entity, Event<'_>)> {
    world.query::<(Entity, &Animator, &ModelInstance, &Playback)>().flat_map(
        |(entity, animator, instance, playback)| {
            playback.fired.iter().filter_map(move |&(clip, marker)| {
                let clip = &instance.asset().clips.get(clip)?.name;
                let event = match marker {
                    Some(marker) => Event::Marker { clip, name: &animator.events.get(marker)?.name },
                    None => Event::Finished { clip },
                };
                Some((entity, event))
            })
        },
    )
}

/// Advances every [`Animator`], and writes the poses to the parts of the models.
#[derive(Default)]
pub struct Animation {
    entities: Vec<Entity>,
    /// The mixers step out of the world while they write to it.
    mixers: Vec<(Entity, Mixer)>,
}

impl Animation {
    /// Plays `seconds` more. Poses are sampled in parallel, and one that has not changed is not written.
    pub fn run(&mut self, world: &mut World, seconds: f32) {
        self.entities.extend(world.query::<Entity>().with::<Playback>().without::<Animator>());
        for entity in self.entities.drain(..) {
            world.remove::<Playback>(entity);
        }
        self.entities.extend(world.query::<Entity>().with::<Animator>().without::<Playback>());
        for entity in self.entities.drain(..) {
            world.insert(entity, Playback::default());
        }
        let animators = world.query_mut::<(&mut Playback, &mut Animator, &ModelInstance)>();
        animators.par_for_each(4, |(playback, animator, instance)| playback.step(animator, instance, seconds));
        self.write_poses(world);
    }

    /// In place of [`Animation::run`] in a pause: gives the parts that were made anew the pose that the old ones had.
    pub(crate) fn hold(&mut self, world: &mut World) {
        for (playback, instance) in world.query_mut::<(&mut Playback, &ModelInstance)>() {
            playback.has_moved = playback.follow(instance);
            if playback.has_moved {
                playback.mixer.mix(instance, &playback.coats);
            }
        }
        self.write_poses(world);
    }

    fn write_poses(&mut self, world: &mut World) {
        let playing = world.query_mut::<(Entity, &mut Playback)>().with::<ModelInstance>();
        let moved = playing.filter(|(_, playback)| playback.has_moved);
        self.mixers.extend(moved.map(|(entity, playback)| (entity, mem::take(&mut playback.mixer))));
        if self.mixers.is_empty() {
            return;
        }
        let transforms = world.writer();
        jobs::for_each_chunk(&mut self.mixers, 16, |_, mixers| {
            mixers.iter().for_each(|(_, mixer)| mixer.write_joints(&transforms));
        });
        for (entity, mixer) in self.mixers.drain(..) {
            mixer.write_morphs(world);
            if let Some(playback) = world.get_mut::<Playback>(entity) {
                playback.mixer = mixer;
            }
        }
    }
}

/// The running state of an [`Animator`].
#[derive(Default)]
struct Playback {
    instance: u64,
    asset: Weak<asset::Model>,
    base: Track,
    /// The last source of the base that existed, which a misspelt name leaves playing.
    source: Option<Source>,
    layer: Track,
    coats: Vec<Coat>,
    previous_coats: Vec<Coat>,
    mixer: Mixer,
    has_moved: bool,
    /// Each a clip, with a marker or else its end.
    fired: Vec<(usize, Option<usize>)>,
    unknown_names: Vec<String>,
}

impl Playback {
    /// Returns whether the same model now has other parts, as after a change of its variant.
    fn follow(&mut self, instance: &ModelInstance) -> bool {
        if mem::replace(&mut self.instance, instance.id()) == instance.id() {
            return false;
        }
        if self.asset.as_ptr() != Arc::as_ptr(instance.asset()) {
            // The animator's times then count as a jump, so a reloaded model carries on where it was.
            *self = Self { instance: instance.id(), asset: Arc::downgrade(instance.asset()), ..Self::default() };
            return false;
        }
        self.mixer = Mixer::default();
        true
    }

    fn step(&mut self, animator: &mut Animator, instance: &ModelInstance, seconds: f32) {
        let (has_new_parts, [restart, restart_layer]) = (self.follow(instance), mem::take(&mut animator.restart));
        self.fired.clear();
        let model = instance.asset();
        let (clips, fade) = (&model.clips, animator.fade);

        self.source = self.base_source(animator, instance).or(self.source);
        let wish = Wish {
            source: self.source,
            looping: animator.looping,
            speed: animator.speed,
            fade,
            time: animator.time,
            restart,
        };
        if let Some(passage) = self.base.advance(clips, &wish, false, seconds) {
            animator.time = self.base.time;
            self.fire(&passage, animator, instance);
        }

        let source = self.clip(instance, &animator.layer_clip).map(Source::clip);
        let wish = Wish {
            source,
            looping: animator.layer_looping,
            speed: animator.layer_speed,
            fade,
            time: animator.layer_time,
            restart: restart_layer,
        };
        if let Some(passage) = self.layer.advance(clips, &wish, true, seconds) {
            self.fire(&passage, animator, instance);
            if passage.finished {
                animator.layer_clip.clear();
                self.layer.release();
            }
        }
        animator.layer_time = self.layer.time;
        let root = self.find("joint", &animator.layer_joint, model.nodes.iter().map(|node| &*node.name), instance);
        let mask = root.map_or(0..u32::MAX, |root| model.subtree(root as u32));

        mem::swap(&mut self.coats, &mut self.previous_coats);
        self.coats.clear();
        self.base.coats(clips, 1.0, None, &mut self.coats);
        self.layer.coats(clips, animator.layer_weight.clamp(0.0, 1.0), Some(mask), &mut self.coats);
        self.has_moved = has_new_parts || self.coats != self.previous_coats;
        if self.has_moved {
            self.mixer.mix(instance, &self.coats);
        }
    }

    fn base_source(&mut self, animator: &Animator, instance: &ModelInstance) -> Option<Source> {
        if !animator.clip.is_empty() {
            return self.clip(instance, &animator.clip).map(Source::clip);
        }
        if animator.blend.is_empty() {
            return instance.asset().clips.first().map(|_| Source::clip(0));
        }
        let (points, value) = (animator.blend.iter(), animator.parameter);
        let order = |a: &&BlendPoint, b: &&BlendPoint| a.at.total_cmp(&b.at);
        let below = points.clone().filter(|point| point.at <= value).max_by(order);
        let above = points.filter(|point| point.at > value).min_by(order);
        let (below, above) = (below.or(above)?, above.or(below)?);
        let mix = if above.at > below.at { (value - below.at) / (above.at - below.at) } else { 0.0 };
        Some(Source {
            clips: [self.clip(instance, &below.clip)?, self.clip(instance, &above.clip)?],
            mix,
            is_blend: true,
        })
    }

    fn fire(&mut self, passage: &Passage, animator: &Animator, instance: &ModelInstance) {
        let clip = &instance.asset().clips[passage.clip];
        for (index, marker) in animator.events.iter().enumerate().filter(|(_, marker)| marker.clip == clip.name) {
            if passage.passes((f64::from(marker.time) / f64::from(clip.duration)).min(1.0)) {
                self.fired.push((passage.clip, Some(index)));
            }
        }
        self.fired.extend(passage.finished.then_some((passage.clip, None)));
    }

    fn clip(&mut self, instance: &ModelInstance, name: &str) -> Option<usize> {
        self.find("clip", name, instance.asset().clips.iter().map(|clip| &*clip.name), instance)
    }

    /// Looks up a name that is not empty, and warns once if it is not there.
    fn find<'a>(
        &mut self,
        noun: &'static str,
        name: &str,
        names: impl Iterator<Item = &'a str> + Clone,
        instance: &ModelInstance,
    ) -> Option<usize> {
        if name.is_empty() {
            return None;
        }
        let found = names.clone().position(|known| known == name);
        if found.is_none() && instance.error().is_none() && !self.unknown_names.iter().any(|unknown| unknown == name) {
            tracing::warn!("{}: {}", instance.path(), describe::Error::unknown(noun, name, names));
            self.unknown_names.push(name.to_owned());
        }
        found
    }
}
