//! Shows a moment between two fixed steps.

use glam::{Affine3A, Mat3A, Vec3A};

use crate::ecs::{Entity, Since, World};
use crate::scene::GlobalTransform;

#[derive(Clone, Copy)]
struct Path {
    entity: Entity,
    from: Affine3A,
    to: Affine3A,
    listed: bool,
}

/// Costs nothing until a moment other than the newest step is first asked for.
#[derive(Default)]
pub(super) struct Motion {
    active: bool,
    /// By entity index.
    paths: Vec<Option<Path>>,
    /// Those that moved in the last steps, or came to rest in them.
    moving: Vec<Entity>,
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
        if !self.active && blend < 1.0 {
            self.active = true;
            world.query::<(Entity, &GlobalTransform)>().for_each(|(entity, place)| self.moved(entity, place.0, false));
        } else if self.active {
            self.moving.retain(|entity| {
                let Some(path) = self.paths[entity.index() as usize].as_mut().filter(|path| path.entity == *entity)
                else {
                    return false;
                };
                path.listed = path.from != path.to && world.contains(*entity);
                if steps > 0 {
                    path.from = path.to;
                }
                path.listed
            });
            for (entity, place) in world.query::<(Entity, &GlobalTransform)>().changed::<GlobalTransform>(since) {
                self.moved(entity, place.0, steps > 0);
            }
        }
        self.steps = if steps > 0 { steps as f32 } else { self.steps.max(1.0) };
        self.along = (self.steps - 1.0 + blend) / self.steps;
    }

    /// Only a step makes a path. An edit, and a new entity, is at its place at once.
    fn moved(&mut self, entity: Entity, to: Affine3A, stepped: bool) {
        let index = entity.index() as usize;
        if index >= self.paths.len() {
            self.paths.resize(index + 1, None);
        }
        let known = self.paths[index].filter(|path| path.entity == entity);
        if !known.is_some_and(|path| path.listed) {
            self.moving.push(entity);
        }
        let from = known.filter(|_| stepped).map_or(to, |path| path.from);
        self.paths[index] = Some(Path { entity, from, to, listed: true });
    }

    /// The entities whose shown place may differ from the last frame's.
    pub fn moving(&self) -> &[Entity] {
        &self.moving
    }

    /// Where to show an entity that is at `place` in the newest step.
    #[inline]
    pub fn shown(&self, entity: Entity, place: &GlobalTransform) -> Affine3A {
        match self.paths.get(entity.index() as usize) {
            Some(Some(path)) if path.listed && path.entity == entity => between(&path.from, &place.0, self.along),
            _ => place.0,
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
    use crate::ecs::Cursor;

    #[test]
    fn steady_motion_shows_evenly_at_any_frame_rate() {
        for steps_a_frame in [0.4, 1.0, 2.5] {
            let (mut world, mut cursor, mut motion) = (World::new(), Cursor::default(), Motion::default());
            let entity = world.spawn((GlobalTransform::default(),));
            motion.update(&world, cursor.advance(&world), 0, 0.0);
            let mut done = 0;
            for frame in 1..20 {
                let time: f32 = frame as f32 * steps_a_frame;
                let steps = time as u32 - done;
                done += steps;
                if steps > 0 {
                    world.get_mut::<GlobalTransform>(entity).unwrap().0.translation.x = done as f32;
                }
                motion.update(&world, cursor.advance(&world), steps, time.fract());
                let shown = motion.shown(entity, world.get(entity).unwrap()).translation.x;
                assert!((shown - (time - 1.0).max(0.0)).abs() < 1e-4, "{shown} at {time}");
            }
        }
    }
}
