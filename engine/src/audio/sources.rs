//! Everything that is meant to sound: entities, shots and the music, each timed by the steps.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec3;

use super::clip::Clip;
use super::ears::{Ears, Level};
use super::mixer::{Mixer, VoiceId};
use crate::asset::{Assets, Load};
use crate::ecs::{Entity, World};
use crate::scene::{Follower, GlobalTransform, News, Sound};

const MOST_SHOTS: usize = 1024;

struct Source {
    sound: Sound,
    /// None while it loads.
    clip: Option<Arc<Clip>>,
    voice: Option<VoiceId>,
    /// Seconds into the clip.
    played: f64,
}

impl Source {
    fn new(sound: Sound) -> Self {
        Self { sound, clip: None, voice: None, played: 0.0 }
    }

    /// Returns whether there is more to play.
    fn advance(&mut self, mixer: &mut Mixer, assets: &Assets, level: Level, seconds: f32) -> bool {
        let is_new = self.clip.is_none();
        let clip = match &self.clip {
            Some(clip) => clip,
            None => match Clip::load(assets, &self.sound.path) {
                Load::Pending => return true,
                Load::Failed(_) => return false,
                Load::Ready(clip) => self.clip.insert(clip),
            },
        };
        // A loop gives up its voice while it cannot be heard, so a level can have any number of torches.
        if self.sound.looping && level.gain == 0.0 {
            mixer.voice(self.voice.take()).into_iter().for_each(|voice| voice.stop(0.0));
        } else if let Some(voice) = mixer.voice(self.voice) {
            voice.adjust(&self.sound, level);
        } else if is_new || self.sound.looping {
            self.voice = mixer.start(clip, &self.sound, level);
        }
        self.played += f64::from(seconds * self.sound.pitch);
        if self.sound.looping {
            self.played %= clip.seconds();
        }
        self.played < clip.seconds()
    }

    fn stop(self, mixer: &mut Mixer, fade: f32) {
        mixer.voice(self.voice).into_iter().for_each(|voice| voice.stop(fade));
    }
}

#[derive(Default)]
pub(super) struct Sources {
    pub mixer: Mixer,
    pub finished: Vec<Entity>,
    entities: BTreeMap<Entity, Source>,
    shots: Vec<(Source, Option<Vec3>)>,
    music: Option<Source>,
    /// Keeps the clip of each `Sound` in the store, so that it is ready whenever it is played.
    ready: BTreeMap<Entity, Arc<Clip>>,
    follower: Follower,
    due: Vec<Entity>,
}

impl Sources {
    pub fn play(&mut self, sound: Sound, position: Option<Vec3>) {
        if self.shots.len() < MOST_SHOTS {
            self.shots.push((Source::new(Sound { looping: false, ..sound }), position));
        }
    }

    pub fn play_music(&mut self, music: Sound) {
        match self.music.take() {
            Some(old) if (&old.sound.path, &old.sound.bus) == (&music.path, &music.bus) => {
                self.music = Some(Source { sound: music, ..old });
            }
            old => {
                old.into_iter().for_each(|old| old.stop(&mut self.mixer, music.fade));
                self.music = (!music.path.is_empty()).then(|| Source::new(music));
            }
        }
    }

    pub fn step(&mut self, world: &mut World, assets: &Assets, seconds: f32) {
        self.finished.clear();
        self.follow(world, assets);
        let Self { mixer, finished, entities, shots, music, .. } = self;
        mixer.sweep();
        if entities.is_empty() && shots.is_empty() && music.is_none() {
            return;
        }
        let ears = Ears::of(world);
        let mut advance = |source: &mut Source, position| {
            source.advance(mixer, assets, Level::of(&source.sound, position, ears), seconds)
        };
        music.take_if(|music| !advance(music, None));
        shots.retain_mut(|(shot, position)| advance(shot, *position));
        entities.retain(|&entity, source| {
            let goes_on = advance(source, world.get(entity).map(GlobalTransform::position));
            if !goes_on && let Some(sound) = world.get_mut::<Sound>(entity) {
                sound.playing = false;
                finished.push(entity);
            }
            goes_on
        });
    }

    fn follow(&mut self, world: &World, assets: &Assets) {
        let news @ News { since, .. } = self.follower.advance(world, assets);
        self.keep_ready(world, assets, news);
        let mut stop = |source: Source| {
            let fade = source.sound.fade;
            source.stop(&mut self.mixer, fade);
        };
        if since.is_first() {
            std::mem::take(&mut self.entities).into_values().for_each(&mut stop);
        }
        world.removed::<Sound>(since).filter_map(|entity| self.entities.remove(&entity)).for_each(&mut stop);
        for (entity, new) in world.query::<(Entity, &Sound)>().changed::<Sound>(since) {
            let is_same =
                |old: &Sound| new.playing && (&old.path, &old.bus, old.take) == (&new.path, &new.bus, new.take);
            if let Some(source) = self.entities.get_mut(&entity).filter(|source| is_same(&source.sound)) {
                source.sound.clone_from(new);
                continue;
            }
            self.entities.remove(&entity).into_iter().for_each(|old| stop(Source { sound: new.clone(), ..old }));
            if new.playing && !new.path.is_empty() {
                self.entities.insert(entity, Source::new(new.clone()));
            }
        }
    }

    fn keep_ready(&mut self, world: &World, assets: &Assets, news: News) {
        if news.since.is_first() {
            self.ready.clear();
        }
        news.note::<Sound>(world, &mut self.due);
        for entity in self.due.drain(..) {
            let sound = world.get::<Sound>(entity).filter(|sound| !sound.path.is_empty());
            match sound.and_then(|sound| Clip::load(assets, &sound.path).ready()) {
                Some(clip) => self.ready.insert(entity, clip),
                None => self.ready.remove(&entity),
            };
        }
    }
}
