//! When the particles of each emitter are born.

use std::collections::VecDeque;
use std::sync::Arc;

use glam::{Affine3A, Vec3};

use crate::asset::{Assets, ColorSpace, Id, Load, Texture};
use crate::ecs::{Entity, World};
use crate::scene::{Follower, GlobalTransform, News, Particles, world_matrix};

/// Births are remembered for longer than any frame takes to reach the renderer.
const REMEMBERED: usize = 48;

/// Particles that are born at even intervals, while their emitter moves in a line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Births {
    /// The number of the first, counted from the emitter's start.
    pub first: u64,
    pub count: u32,
    /// The emitter's age when the first is born.
    pub time: f32,
    pub interval: f32,
    /// Where the emitter was for the first.
    pub from: Vec3,
    /// Its matrix for the last.
    pub to: Affine3A,
}

/// The state of the [`Particles`] on the same entity.
#[derive(Default)]
pub(crate) struct Emission {
    /// Tells this run of the emitter from any other.
    pub id: Id,
    pub age: f64,
    /// The length of its last step.
    pub last_step: f32,
    /// Oldest first.
    pub births: VecDeque<Births>,
    pub texture: Option<Arc<Texture>>,
    pub requested: u32,
    born: u64,
    /// The part of a particle that the rate has left over.
    owed: f32,
    /// The age at which the next burst is due; `None` while it is not emitting.
    next_burst: Option<f64>,
    position: Vec3,
}

impl Emission {
    fn bear(&mut self, count: u32, time: f32, interval: f32, place: Affine3A) {
        if count > 0 {
            if self.births.len() == REMEMBERED {
                self.births.pop_front();
            }
            let from = if interval > 0.0 { self.position } else { place.translation.into() };
            self.births.push_back(Births { first: self.born, count, time, interval, from, to: place });
            self.born += u64::from(count);
        }
    }

    fn start(&mut self, settings: &Particles, place: Affine3A) {
        *self = Self {
            requested: self.requested,
            texture: self.texture.take(),
            position: place.translation.into(),
            ..Self::default()
        };
        if settings.emitting && settings.prewarm {
            let count = ((settings.rate * settings.lifetime.max_element()) as u32).min(settings.pool);
            self.bear(count, (1.0 - count as f32) / settings.rate, 1.0 / settings.rate, place);
        }
    }

    fn step(&mut self, settings: &Particles, place: Affine3A, delta: f32) {
        let start = self.age as f32;
        let mut burst = std::mem::take(&mut self.requested);
        if settings.burst_interval > 0.0 && self.next_burst == Some(f64::INFINITY) {
            self.next_burst = Some(self.age + f64::from(settings.burst_interval));
        }
        if !settings.emitting {
            self.next_burst = None;
        } else if *self.next_burst.get_or_insert(self.age) <= self.age + 1e-6 {
            burst = burst.saturating_add(settings.burst);
            let interval = if settings.burst_interval > 0.0 { settings.burst_interval.into() } else { f64::INFINITY };
            self.next_burst = self.next_burst.map(|due| due + interval);
        }
        self.bear(burst.min(settings.pool), start, 0.0, place);
        if settings.emitting && settings.rate > 0.0 {
            let (first, due) = ((1.0 - self.owed) / settings.rate, self.owed + settings.rate * delta);
            self.owed = due.fract();
            self.bear(due as u32, start + first, 1.0 / settings.rate, place);
        }
        (self.age, self.last_step, self.position) = (self.age + f64::from(delta), delta, place.translation.into());
    }
}

/// Runs every emitter.
pub(crate) struct Emitters {
    assets: Assets,
    follower: Follower,
    due: Vec<Entity>,
}

impl Emitters {
    pub fn new(assets: Assets) -> Self {
        Self { assets, follower: Follower::default(), due: Vec::new() }
    }

    /// Starts new emitters and loads their textures. One that has never run, as in the editor, starts again when changed.
    pub fn prepare(&mut self, world: &mut World) {
        let News { since, touches_all: reloaded } = self.follower.advance(world, &self.assets);
        self.due.extend(world.removed::<Particles>(since));
        // One that was removed and added again starts anew.
        self.due.iter().for_each(|&entity| world.get_mut::<Emission>(entity).into_iter().for_each(|it| it.age = 0.0));
        for (entity, _, emission) in world.query::<(Entity, &Particles, Option<&Emission>)>() {
            let moved =
                |it: &Emission| it.age == 0.0 && Vec3::from(world_matrix(world, entity).translation) != it.position;
            self.due.extend(
                (reloaded || emission.is_none_or(moved) || world.is_changed::<Particles>(entity, since))
                    .then_some(entity),
            );
        }
        for entity in self.due.drain(..) {
            let mut emission = world.get_mut::<Emission>(entity).map(std::mem::take).unwrap_or_default();
            let Some(settings) = world.get::<Particles>(entity) else {
                world.remove::<Emission>(entity);
                continue;
            };
            match (!settings.texture.is_empty()).then(|| self.assets.texture(&settings.texture, ColorSpace::Srgb)) {
                Some(Load::Pending) => {}
                load => emission.texture = load.and_then(Load::ready),
            }
            if emission.age == 0.0 {
                emission.start(settings, world_matrix(world, entity));
            }
            world.insert(entity, emission);
        }
    }

    /// Advances every emitter by one step, once transforms are up to date.
    pub fn step(world: &mut World, delta: f32, is_paused: bool) {
        for (settings, place, emission) in world.query_mut::<(&Particles, &GlobalTransform, &mut Emission)>() {
            if is_paused {
                emission.last_step = 0.0;
            } else if delta > 0.0 {
                emission.step(settings, place.0, delta);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn born_in_three_seconds(settings: Particles) -> u64 {
        let mut emission = Emission::default();
        emission.start(&settings, Affine3A::IDENTITY);
        (0..180).for_each(|_| emission.step(&settings, Affine3A::IDENTITY, 1.0 / 60.0));
        emission.born
    }

    #[test]
    fn rate_bursts_and_prewarming_give_their_counts() {
        let quiet = || Particles { rate: 0.0, prewarm: false, ..Particles::default() };
        assert_eq!(born_in_three_seconds(Particles { rate: 2.5, ..quiet() }), 7);
        assert_eq!(born_in_three_seconds(Particles { burst: 10, ..quiet() }), 10);
        assert_eq!(born_in_three_seconds(Particles { burst: 10, burst_interval: 0.7, ..quiet() }), 50);
        assert_eq!(born_in_three_seconds(Particles { rate: 2.5, prewarm: true, ..quiet() }), 5 + 7);
        assert_eq!(born_in_three_seconds(Particles { emitting: false, burst: 10, ..Particles::default() }), 0);
    }
}
