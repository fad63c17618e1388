//! One agent's way to its destination.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::mesh::{NavMesh, Spot};
use super::path::Search;
use crate::ecs::Entity;
use crate::scene::Agent;

/// In metres: near enough to a point to be at it.
const AT: f32 = 0.03;
/// An agent that is further than this from its spot has been put somewhere else.
const LEASH: f32 = 1.0;
/// In radians: how far from its way an agent that is held up will turn to get by, and how fast it turns back.
const WIDEST_DETOUR: f32 = 2.0;
const RETURN_RATE: f32 = 3.0;

struct Goal {
    /// As it was asked for.
    destination: Vec3,
    spot: Spot,
    is_complete: bool,
}

pub(super) struct Walker {
    pub entity: Entity,
    pub agent: Agent,
    /// Where the entity is, in the world.
    pub position: Vec3,
    /// Where that is on the mesh, unless the mesh is empty.
    pub spot: Option<Spot>,
    /// The velocity that it would take if it were alone, and then the one that it takes.
    pub wish: Vec2,
    /// In the step in which it stops: whether it got there.
    pub arrival: Option<bool>,
    /// The speed that its path asks for.
    pace: f32,
    /// The angle by which it turns from its path, and 1 or -1 for the way.
    detour: f32,
    side: f32,
    goal: Option<Goal>,
    /// The polygons from the goal back to the spot.
    corridor: Vec<u32>,
    search: Search,
}

impl Walker {
    pub fn new(entity: Entity) -> Self {
        let (agent, position, corridor, search) = (Agent::default(), Vec3::ZERO, Vec::new(), Search::default());
        Self {
            entity,
            agent,
            position,
            spot: None,
            wish: Vec2::ZERO,
            arrival: None,
            pace: 0.0,
            detour: 0.0,
            side: 1.0,
            goal: None,
            corridor,
            search,
        }
    }

    pub fn is_busy(&self) -> bool {
        self.agent.destination.is_some() || self.agent.velocity != Vec3::ZERO
    }

    /// Drops all that it knows of the mesh.
    pub fn forget(&mut self) {
        (self.spot, self.goal) = (None, None);
        self.corridor.clear();
    }

    pub fn plan(&mut self, mesh: &NavMesh, seconds: f32) {
        let moved = self.spot.map(|spot| mesh.slide(spot, self.position));
        self.spot = moved
            .filter(|spot| spot.point.distance(self.position) < LEASH)
            .or_else(|| mesh.locate(self.position, None));
        self.arrival = None;
        if self.agent.radius == 0.0 {
            self.detour = 0.0;
        }
        let wanted =
            self.agent.destination.map_or(Some(Vec2::ZERO), |destination| self.head_for(mesh, destination, seconds));
        if wanted.is_none() {
            self.arrival = Some(self.spot.and(self.goal.take()).is_some_and(|goal| goal.is_complete));
        }
        let wanted = Vec2::from_angle(self.detour * self.side).rotate(wanted.unwrap_or_default());
        self.pace = wanted.length();
        self.wish = self.agent.velocity.xz().move_towards(wanted, self.agent.acceleration * seconds);
    }

    /// Notes whether others leave it only the velocity `allowed`. The longer they hold it up, the further it turns
    /// aside, each agent at a rate of its own, since a ring that presses evenly inwards would stand for ever.
    pub fn endure(&mut self, allowed: Vec2, seconds: f32) {
        let is_held_up = allowed != self.wish && allowed.length() < self.pace * 0.6;
        let rate = if is_held_up { 1.0 + (self.entity.index() % 1000) as f32 * 0.618 % 1.0 } else { -RETURN_RATE };
        self.detour = (self.detour + rate * seconds).max(0.0);
        if self.detour > WIDEST_DETOUR {
            // That side has not helped, perhaps because of a wall.
            (self.detour, self.side) = (0.0, -self.side);
        }
    }

    /// The velocity along the path, or none at its end.
    fn head_for(&mut self, mesh: &NavMesh, destination: Vec3, seconds: f32) -> Option<Vec2> {
        let here = self.spot?;
        let island = |spot: Spot| mesh.polygons[spot.polygon as usize].island;
        if self.goal.as_ref().is_none_or(|goal| goal.destination != destination || island(goal.spot) != island(here)) {
            self.goal = mesh.goal(here, destination).map(|(spot, is_complete)| Goal { destination, spot, is_complete });
        }
        let goal = self.goal.as_ref()?.spot;
        match self.corridor.iter().rposition(|&polygon| polygon == here.polygon) {
            Some(at) if self.corridor[0] == goal.polygon => self.corridor.truncate(at + 1),
            _ => mesh.search(here, goal, &mut self.search, &mut self.corridor),
        }

        let is_ahead = |corner: &Vec3| corner.xz().distance(here.point.xz()) > AT;
        let corner = mesh.corners(&self.corridor, here.point, goal.point).find(is_ahead)?;
        let (offset, mut speed) = ((corner - here.point).xz(), self.agent.speed);
        if corner == goal.point {
            let left = Some(offset.length() - self.agent.stop_distance).filter(|left| *left > AT)?;
            speed = speed.min((self.agent.acceleration * left).sqrt()).min(left / seconds);
        }
        Some(offset.normalize_or_zero() * speed)
    }

    /// The way that is left, from where it stands.
    pub fn route<'a>(&'a self, mesh: &'a NavMesh) -> impl Iterator<Item = Vec3> {
        let ends = self.spot.zip(self.goal.as_ref()).filter(|_| self.agent.destination.is_some());
        ends.into_iter().flat_map(|(here, goal)| {
            std::iter::once(here.point).chain(mesh.corners(&self.corridor, here.point, goal.spot.point))
        })
    }
}
