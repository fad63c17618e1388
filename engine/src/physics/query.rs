//! Asking what lies along a line or within a shape.

use glam::{Quat, Vec3};
use rapier3d::parry::query::ShapeCastOptions;
use rapier3d::prelude::{self as rapier, Group, Pose, QueryFilter, Ray, SharedShape};

use super::WORLD_EXTENT;
use super::colliders::Party;
use super::shapes::capsule;
use super::simulation::{Simulation, with_current};
use crate::ecs::{Entity, World};

/// The shape that a query is made with, centred on the query's position.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Probe {
    /// No size at all, which makes a cast a ray.
    Point,
    /// A ball.
    Sphere {
        /// Half its width.
        radius: f32,
    },
    /// An upright capsule.
    Capsule {
        /// Half its width.
        radius: f32,
        /// From end to end.
        height: f32,
    },
    /// A box.
    Box {
        /// Its width, height and depth.
        size: Vec3,
        /// How it is turned.
        rotation: Quat,
    },
}

impl Probe {
    fn at(self, position: Vec3) -> (SharedShape, Pose) {
        let length = |length: f32| if length > 1e-4 { length.min(WORLD_EXTENT) } else { 1e-4 };
        let upright = |shape| (shape, Pose::from_translation(position));
        match self {
            Self::Point => upright(SharedShape::ball(length(0.0))),
            Self::Sphere { radius } => upright(SharedShape::ball(length(radius))),
            Self::Capsule { radius, height } => upright(capsule(length(radius), length(height))),
            Self::Box { size, rotation } => {
                let half = size.map(length) / 2.0;
                let rotation = Some(rotation.normalize()).filter(|unit| unit.is_finite()).unwrap_or_default();
                (SharedShape::cuboid(half.x, half.y, half.z), Pose::from_parts(position, rotation))
            }
        }
    }
}

/// Which colliders a query sees. By default that is every solid one.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Filter {
    /// Only these layers, if any are given.
    pub layers: Vec<String>,
    /// Not the colliders of these entities, nor those that are parts of them.
    pub ignore: Vec<Entity>,
    /// Triggers too.
    pub triggers: bool,
}

impl Filter {
    fn test(&self, simulation: &Simulation) -> impl Fn(&rapier::Collider) -> bool {
        let layers = if self.layers.is_empty() { Group::ALL } else { simulation.layers.known(&self.layers) };
        let is_ignored = |party: Party| self.ignore.contains(&party.entity) || self.ignore.contains(&party.collider);
        move |collider| {
            (self.triggers || !collider.is_sensor())
                && collider.collision_groups().memberships.intersects(layers)
                && !Party::of(collider).is_some_and(is_ignored)
        }
    }
}

/// Where a cast first meets a collider.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The body or the character that the collider is a part of, or else `collider`.
    pub entity: Entity,
    /// The entity that has the collider.
    pub collider: Entity,
    /// The point on the collider, in the world.
    pub point: Vec3,
    /// The collider's unit normal there.
    pub normal: Vec3,
    /// How far the probe has moved.
    pub distance: f32,
}

fn is_near(position: Vec3) -> bool {
    position.abs().cmple(Vec3::splat(WORLD_EXTENT)).all()
}

/// Moves `probe` from `origin` along `direction` for at most `distance`, and tells what it meets first.
///
/// A collider that `origin` lies inside is not met, so a character's eyes see past its own capsule.
pub fn cast(
    world: &mut World,
    probe: Probe,
    origin: Vec3,
    direction: Vec3,
    distance: f32,
    filter: &Filter,
) -> Option<Hit> {
    let direction = direction.try_normalize().filter(|_| is_near(origin) && distance >= 0.0)?;
    let reach = distance.min(4.0 * WORLD_EXTENT);
    with_current(world, |simulation, _| {
        let accepts = filter.test(simulation);
        let predicate = |_, collider: &rapier::Collider| {
            accepts(collider)
                && !(collider.shape().is_convex() && collider.shape().contains_point(collider.position(), origin))
        };
        let queries = simulation.rapier.query_pipeline_with_filter(QueryFilter::new().predicate(&predicate));
        let (handle, distance, point, normal) = if probe == Probe::Point {
            let (handle, hit) = queries.cast_ray_and_get_normal(&Ray::new(origin, direction), reach, true)?;
            (handle, hit.time_of_impact, origin + direction * hit.time_of_impact, hit.normal)
        } else {
            let (shape, pose) = probe.at(origin);
            let options =
                ShapeCastOptions { max_time_of_impact: reach, stop_at_penetration: false, ..Default::default() };
            let (handle, hit) = queries.cast_shape(&pose, direction, &*shape, options)?;
            (handle, hit.time_of_impact, hit.witness1, hit.normal1)
        };
        let Party { entity, collider, .. } = Party::of(&simulation.rapier.colliders[handle])?;
        point.is_finite().then(|| Hit { entity, collider, point, normal: normal.normalize_or(-direction), distance })
    })
}

/// The entities whose colliders overlap `probe` at `position`, each once and named as [`Hit::entity`] is.
pub fn overlap(world: &mut World, probe: Probe, position: Vec3, filter: &Filter) -> Vec<Entity> {
    if !is_near(position) {
        return Vec::new();
    }
    with_current(world, |simulation, _| {
        let (accepts, (shape, pose)) = (filter.test(simulation), probe.at(position));
        let predicate = |_, collider: &rapier::Collider| accepts(collider);
        let queries = simulation.rapier.query_pipeline_with_filter(QueryFilter::new().predicate(&predicate));
        let parties = queries.intersect_shape(pose, &*shape).filter_map(|(_, collider)| Party::of(collider));
        let mut found: Vec<_> = parties.map(|party| party.entity).collect();
        found.sort_unstable();
        found.dedup();
        found
    })
}
