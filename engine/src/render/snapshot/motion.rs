//! Shows a moment between two fixed steps.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use glam::{Affine3A, Mat3A, Vec3A};
use parking_lot::Mutex;

use super::{BATCH, Move, stirred_surfaces};
use crate::ecs::{Collected, Entity, Since, World};
use crate::jobs::{self, Refill};
use crate::scene::{GlobalTransform, Surfaces};

#[derive(Clone, Copy, Default)]
struct Path {
    entity: Option<Entity>,
    from: Affine3A,
    to: Affine3A,
}

/// The entities that moved in the last steps, or came to rest in them: those that have surfaces, then the others.
type Moving = [Collected<Option<Entity>>; 2];

/// Costs nothing until a moment other than the newest step is first asked for.
#[derive(Default)]
pub(super) struct Motion {
    active: bool,
    /// By entity index. The locks are never contended: they let a parallel loop write to scattered places.
    paths: Vec<Mutex<Path>>,
    /// By entity index: the last update that listed it as moving.
    listed: Vec<AtomicU32>,
    update: u32,
    moving: Moving,
    earlier: Moving,
    /// How many steps the paths span.
    steps: f32,
    /// How far along them the shown moment is.
    along: f32,
}

impl Motion {
    pub fn is_active(&self) -> bool {
        self.active
    }

    pub fn update(&mut self, world: &World, since: Since, steps: u32, blend: f32) {
        if since.is_first() {
            *self = Self::default();
        }
        self.steps = if steps > 0 { steps as f32 } else { self.steps.max(1.0) };
        self.along = (self.steps - 1.0 + blend) / self.steps;
        if !self.active && blend >= 1.0 {
            return;
        }
        self.paths.resize_with(world.span(), Mutex::default);
        self.listed.resize_with(world.span(), AtomicU32::default);
        self.update = self.update.wrapping_add(1).max(1);
        if !std::mem::replace(&mut self.active, true) {
            for (entity, &GlobalTransform(place)) in world.query::<(Entity, &GlobalTransform)>() {
                *self.paths[entity.index() as usize].get_mut() = Path { entity: Some(entity), from: place, to: place };
            }
        }
        std::mem::swap(&mut self.moving, &mut self.earlier);
        self.list_changes(world, since, steps > 0);
        self.list_the_unfinished(world, steps > 0);
    }

    fn list_changes(&mut self, world: &World, since: Since, stepped: bool) {
        let Self { paths, listed, update, moving: [drawn, others], .. } = self;
        let moved = |(entity, &GlobalTransform(to)): (Entity, &GlobalTransform)| {
            let mut path = paths[entity.index() as usize].lock();
            // Only a step makes a path. An edit, and a new entity, is at its place at once.
            let from = match path.entity == Some(entity) {
                true if stepped => path.to,
                true if path.to == to => path.from,
                _ => to,
            };
            *path = Path { entity: Some(entity), from, to };
            listed[entity.index() as usize].store(*update, Relaxed);
            Some(entity)
        };
        stirred_surfaces(world, since).collect_in(drawn, BATCH, moved);
        let unseen = world.query::<(Entity, &GlobalTransform)>().without::<Surfaces>();
        unseen.changed::<GlobalTransform>(since).collect_in(others, BATCH, moved);
    }

    /// Lists those that have not changed again, but were last shown on their way.
    fn list_the_unfinished(&mut self, world: &World, stepped: bool) {
        for &entity in self.earlier.iter().flat_map(|list| list.iter().flatten()) {
            let listed = self.listed[entity.index() as usize].get_mut();
            if *listed == self.update {
                continue;
            }
            let path = self.paths[entity.index() as usize].get_mut();
            if path.from != path.to && world.contains(entity) {
                *listed = self.update;
                path.from = if stepped { path.to } else { path.from };
                self.moving[usize::from(!world.has::<Surfaces>(entity))].items.push(Some(entity));
            }
        }
    }

    /// Whether the entity's shown place may differ from the last frame's.
    #[inline]
    pub fn is_moving(&self, entity: Entity) -> bool {
        self.listed.get(entity.index() as usize).is_some_and(|listed| listed.load(Relaxed) == self.update)
    }

    /// Where to show the entities with surfaces that are moving.
    pub fn show_surfaces(&self, moves: &mut Refill<Move>) {
        let moving = &self.moving[0];
        jobs::for_each_chunk(moves.resize(moving.len()), BATCH, |start, moves| {
            for (shown, &entity) in moves.iter_mut().zip(moving[start..].iter().flatten()) {
                let path = self.paths[entity.index() as usize].lock();
                *shown = Move::new(entity, between(&path.from, &path.to, self.along));
            }
        });
    }

    /// Where to show an entity that is at `place` in the newest step.
    #[inline]
    pub fn shown(&self, entity: Entity, place: &GlobalTransform) -> Affine3A {
        match self.is_moving(entity) {
            true => between(&self.paths[entity.index() as usize].lock().from, &place.0, self.along),
            false => place.0,
        }
    }
}

/// Blends each axis's direction and length apart, so that a turning object does not shrink.
fn between(from: &Affine3A, to: &Affine3A, along: f32) -> Affine3A {
    let axis = |from: Vec3A, to: Vec3A| {
        from.lerp(to, along).normalize_or_zero() * (from.length() + (to.length() - from.length()) * along)
    };
    let (a, b) = (from.matrix3, to.matrix3);
    // Half a turn or more in one step is a cut, and has no way between.
    if along >= 1.0 || (0..3).any(|column| a.col(column).dot(b.col(column)) < 0.0) {
        return *to;
    }
    let matrix3 = Mat3A::from_cols(axis(a.x_axis, b.x_axis), axis(a.y_axis, b.y_axis), axis(a.z_axis, b.z_axis));
    Affine3A { matrix3, translation: from.translation.lerp(to.translation, along) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::Pacer;
    use crate::ecs::Cursor;

    #[test]
    fn steady_motion_trails_the_clock_by_one_step_at_any_frame_rate() {
        for steps_a_frame in [0.4, 1.0, 4.0 / 3.0, 2.5] {
            let (mut world, mut cursor, mut motion) = (World::new(), Cursor::default(), Motion::default());
            let entity = world.spawn((GlobalTransform::default(),));
            motion.update(&world, cursor.advance(&world), 0, 0.0);
            let (mut pacer, mut done) = (Pacer::default(), 0);
            for frame in 1..20 {
                let time: f32 = frame as f32 * steps_a_frame;
                let pace = pacer.advance(std::time::Duration::from_secs_f32(steps_a_frame / 60.0));
                let steps = pace.steps;
                done += steps;
                if steps > 0 {
                    world.get_mut::<GlobalTransform>(entity).unwrap().0.translation.x = done as f32;
                }
                motion.update(&world, cursor.advance(&world), steps, pace.blend);
                let shown = motion.shown(entity, world.get(entity).unwrap()).translation.x;
                assert!((shown - (time - 1.0).max(0.0)).abs() < 1e-4, "{shown} at {time}");
            }
        }
    }
}
