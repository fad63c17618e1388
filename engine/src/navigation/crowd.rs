//! One world's agents: following their components, keeping them apart, and moving their entities.

use std::sync::Arc;

use glam::{Quat, Vec2, Vec3, Vec3Swizzles};
use smallvec::SmallVec;

use super::avoid::{self, HORIZON};
use super::walker::Walker;
use super::{Arrival, NavMesh, bake};
use crate::ecs::{Cursor, Entity, World};
use crate::jobs;
use crate::physics::{is_loading, placement, set_placement, with_scenery};
use crate::scene::{Agent, BodyKind, Character, Collider, DebugLine, DebugLines, Navigation, RigidBody};

const NEIGHBOURS: usize = 10;
/// The side of the squares into which agents are sorted, in metres.
const SQUARE: f32 = 4.0;
/// In m/s. All who meet others keep to the same side, so a perfectly even meeting is no stalemate.
const SWERVE: f32 = 0.15;
/// In m/s. Anything slower is standing.
const CREEP: f32 = 0.02;
const AGENTS_PER_JOB: usize = 32;

/// An agent as the others see it.
#[derive(Clone, Copy)]
struct Passer {
    square: [i32; 2],
    entity: Entity,
    position: Vec3,
    velocity: Vec2,
    radius: f32,
}

fn square_of(position: Vec2) -> [i32; 2] {
    (position / SQUARE).floor().as_ivec2().into()
}

/// Each agent reads only the last step's state of the others, so the number of threads makes no difference.
#[derive(Default)]
pub(super) struct Crowd {
    pub arrivals: Vec<Arrival>,
    mesh: Option<Arc<NavMesh>>,
    /// What the mesh was baked with, apart from `show`.
    settings: Navigation,
    /// The colliders that the mesh lacks because they were still loading. It is baked again once they are there.
    awaited: Vec<Entity>,
    /// In the order of their entities.
    walkers: Vec<Walker>,
    /// In the order of their squares.
    passers: Vec<Passer>,
    is_busy: bool,
    /// How many lines show the mesh, while it is shown.
    drawn: Option<usize>,
    cursor: Cursor,
}

impl Crowd {
    pub fn invalidate(&mut self) {
        (self.mesh, self.drawn) = (None, self.drawn.map(|_| 0));
        self.walkers.iter_mut().for_each(Walker::forget);
    }

    pub fn mesh(&mut self, world: &mut World) -> Arc<NavMesh> {
        let default = Navigation::default();
        let settings = world.query::<&Navigation>().next().unwrap_or(&default);
        self.settings.show = settings.show;
        if *settings != self.settings {
            self.settings = settings.clone();
            self.invalidate();
        }
        self.is_awaiting(world);
        self.mesh.get_or_insert_with(|| Arc::new(bake(world))).clone()
    }

    /// Whether colliders that belong in the mesh are still loading.
    fn is_awaiting(&mut self, world: &World) -> bool {
        let is_late = |entity: &Entity| is_loading(world, *entity);
        if !self.awaited.is_empty() && !self.awaited.iter().any(is_late) {
            self.invalidate();
        }
        if self.mesh.is_none() {
            self.awaited = world.query::<Entity>().with::<Collider>().filter(is_late).collect();
        }
        !self.awaited.is_empty()
    }

    pub fn step(&mut self, world: &mut World, seconds: f32, holder: Entity) {
        self.arrivals.clear();
        self.follow(world);
        let is_shown = world.query::<&Navigation>().next().is_some_and(|settings| settings.show);
        if !is_shown && self.drawn.take().is_some() {
            world.insert(holder, DebugLines::default());
        }
        if self.walkers.is_empty() && !is_shown {
            return;
        }
        if self.is_awaiting(world) {
            return self.walkers.iter().for_each(|walker| let_stand(world, walker));
        }
        // It is baked as soon as there are agents, which is usually as the level starts, and not in the midst of play.
        let mesh = self.mesh(world);
        if self.is_busy {
            self.steer(world, &mesh, seconds);
            self.move_entities(world, &mesh, seconds);
            self.is_busy = self.walkers.iter().any(Walker::is_busy);
            self.cursor.advance(world);
        }
        if is_shown && let Some(DebugLines(lines)) = world.get_mut(holder) {
            self.draw(&mesh, lines);
        }
    }

    fn follow(&mut self, world: &mut World) {
        let since = self.cursor.advance(world);
        if world.removed::<Agent>(since).next().is_some() {
            let gone: Vec<_> = self.walkers.extract_if(.., |walker| !world.has::<Agent>(walker.entity)).collect();
            gone.iter().for_each(|walker| let_stand(world, walker));
        }
        for (entity, agent) in world.query::<(Entity, &Agent)>().changed::<Agent>(since) {
            let found = self.walkers.binary_search_by_key(&entity, |walker| walker.entity);
            let at = found.inspect_err(|&at| self.walkers.insert(at, Walker::new(entity))).unwrap_or_else(|at| at);
            self.walkers[at].agent = *agent;
            self.is_busy = true;
        }
    }

    fn steer(&mut self, world: &World, mesh: &NavMesh, seconds: f32) {
        jobs::for_each_chunk(&mut self.walkers, AGENTS_PER_JOB, |_, walkers| {
            for walker in walkers {
                walker.position = placement(world, walker.entity).map_or(Vec3::NAN, |placed| placed.position);
                walker.plan(mesh, seconds);
            }
        });
        self.passers.clear();
        self.passers.extend(self.walkers.iter().filter(|it| it.spot.is_some() && it.agent.radius > 0.0).map(
            |walker| {
                let (entity, position, Agent { velocity, radius, .. }) = (walker.entity, walker.position, walker.agent);
                Passer { square: square_of(position.xz()), entity, position, velocity: velocity.xz(), radius }
            },
        ));
        self.passers.sort_unstable_by_key(|passer| (passer.square, passer.entity));
        let widest = self.passers.iter().fold(0.0, |widest, passer| passer.radius.max(widest));
        let (passers, height) = (&self.passers, self.settings.agent_height);
        jobs::for_each_chunk(&mut self.walkers, AGENTS_PER_JOB, |_, walkers| {
            for walker in walkers.iter_mut().filter(|it| it.spot.is_some() && it.agent.radius > 0.0) {
                walker.wish = dodge(walker, passers, widest, height, seconds);
            }
        });
    }

    fn move_entities(&mut self, world: &mut World, mesh: &NavMesh, seconds: f32) {
        for walker in &mut self.walkers {
            let (entity, old) = (walker.entity, walker.agent);
            let is_standing = old.destination.is_none() && walker.wish.length() < CREEP;
            let mut velocity = Vec3::ZERO;
            if let Some(from) = walker.spot.filter(|_| !is_standing) {
                let to = mesh.slide(from, from.point + Vec3::new(walker.wish.x, 0.0, walker.wish.y) * seconds);
                (walker.spot, velocity) = (Some(to), (to.point - from.point).with_y(0.0) / seconds);
            }
            if velocity != Vec3::ZERO || old.velocity != Vec3::ZERO {
                carry(world, walker, velocity, &self.settings, seconds);
            }
            self.arrivals.extend(walker.arrival.map(|reached| Arrival { entity, reached }));
            walker.agent = Agent { velocity, destination: old.destination.filter(|_| walker.arrival.is_none()), ..old };
            if walker.agent != old {
                world.insert(entity, walker.agent);
            }
        }
    }

    fn draw(&mut self, mesh: &NavMesh, lines: &mut Vec<DebugLine>) {
        match self.drawn {
            Some(count @ 1..) => lines.truncate(count),
            _ => *lines = mesh.outline(),
        }
        self.drawn = Some(lines.len());
        for walker in &self.walkers {
            walker.route(mesh).map(|point| point + Vec3::Y * 0.1).reduce(|from, to| {
                lines.push(DebugLine { from, to, color: Vec3::new(1.0, 0.2, 0.8) });
                to
            });
        }
    }
}

/// The velocity nearest to the walker's wish that runs into none of its nearest neighbours.
fn dodge(walker: &mut Walker, passers: &[Passer], widest: f32, height: f32, seconds: f32) -> Vec2 {
    let (here, agent) = (walker.position.xz(), walker.agent);
    let sight = agent.radius + widest + (agent.speed * HORIZON * 2.0).clamp(1.0, 8.0);
    let ([left, near], [right, far]) = (square_of(here - sight), square_of(here + sight));
    let mut nearest = SmallVec::<[(f32, &Passer); NEIGHBOURS + 1]>::new();
    for column in left..=right {
        let first = passers.partition_point(|passer| passer.square < [column, near]);
        for other in passers[first..].iter().take_while(|passer| passer.square <= [column, far]) {
            let distance = other.position.xz().distance(here);
            if other.entity != walker.entity
                && distance < sight
                && (other.position.y - walker.position.y).abs() < height
            {
                nearest.insert(nearest.partition_point(|known| known.0 <= distance), (distance, other));
                nearest.truncate(NEIGHBOURS);
            }
        }
    }
    let velocity = agent.velocity.xz();
    let limits = nearest.iter().map(|(_, other)| {
        let angle = (walker.entity.index() ^ other.entity.index()) as f32 * 2.4;
        let apart = Vec2::from_angle(angle) * if walker.entity < other.entity { 1.0 } else { -1.0 };
        avoid::limit(
            velocity,
            other.position.xz() - here,
            velocity - other.velocity,
            agent.radius + other.radius,
            apart,
            seconds,
        )
    });
    let limits: SmallVec<[_; NEIGHBOURS]> = limits.collect();
    let fastest = agent.speed.max(walker.wish.length());
    let chosen = avoid::choose(walker.wish, fastest, &limits);
    walker.endure(chosen, seconds);
    if chosen == walker.wish {
        return chosen;
    }
    let push = walker.wish - chosen;
    avoid::choose(walker.wish + push.perp() * SWERVE / push.length().clamp(0.2, 1.0), fastest, &limits)
}

/// Takes back the speed that [`carry`] gave a character, unless a script has set another since.
fn let_stand(world: &mut World, walker: &Walker) {
    let given = walker.agent.velocity.xz();
    let is_carried = |character: &Character| given != Vec2::ZERO && character.velocity.xz().abs_diff_eq(given, 1e-3);
    if world.get(walker.entity).is_some_and(is_carried)
        && let Some(character) = world.get_mut::<Character>(walker.entity)
    {
        character.velocity *= Vec3::Y;
    }
}

/// Moves the entity through its character or its dynamic body if it has one, and otherwise by itself.
fn carry(world: &mut World, walker: &Walker, velocity: Vec3, settings: &Navigation, seconds: f32) -> Option<()> {
    let (entity, placed) = (walker.entity, placement(world, walker.entity)?);
    let mut position = placed.position;
    if let Some(character) = world.get_mut::<Character>(entity) {
        character.velocity = velocity.with_y(character.velocity.y);
    } else if world.get::<RigidBody>(entity).is_some_and(|body| body.kind == BodyKind::Dynamic) {
        let body = world.get_mut::<RigidBody>(entity)?;
        body.velocity = velocity.with_y(body.velocity.y);
    } else {
        position = walker.spot?.point;
        // The mesh is only near the ground.
        let reach = settings.step_height + settings.cell_size;
        position.y =
            with_scenery(world, &settings.ignores, |scenery| scenery.floor(position, reach)).unwrap_or(position.y);
    }
    let turns = walker.agent.turn_speed > 0.0 && walker.agent.destination.is_some() && velocity.length() > CREEP * 5.0;
    let rotation = turns.then(|| {
        let facing = Quat::from_rotation_y(f32::atan2(-velocity.x, -velocity.z));
        placed.rotation.rotate_towards(facing, walker.agent.turn_speed.to_radians() * seconds).normalize()
    });
    set_placement(world, entity, position, rotation);
    Some(())
}
