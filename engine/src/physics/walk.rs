//! One step of a character's capsule through the colliders.
//!
//! Rapier's own controller counts any slope under 90° as ground, follows a platform only while it is pressed against
//! it, and allocates in every call. This one uses only its casts.

use glam::Vec3;
use rapier3d::parry::bounding_volume::BoundingVolume;
use rapier3d::parry::query::ShapeCastOptions;
use rapier3d::prelude::{ColliderHandle, Pose, QueryPipeline, Ray, Shape};
use smallvec::SmallVec;

/// The gap that the capsule keeps, so that a cast along a surface does not begin in it.
pub(super) const SKIN: f32 = 0.01;
const MOST_SLIDES: usize = 5;
/// How far beyond an edge the ground's own slope is looked up.
const EDGE_PROBE: f32 = 0.02;

/// A place where the capsule met a collider.
#[derive(Clone, Copy)]
pub(super) struct Touch {
    pub collider: ColliderHandle,
    pub point: Vec3,
    /// Towards the capsule.
    pub normal: Vec3,
    /// How far the capsule moved to get there.
    distance: f32,
}

pub(super) type Touches = SmallVec<[Touch; 8]>;

/// A capsule among colliders. Every position is that of its feet.
#[derive(Clone, Copy)]
pub(super) struct Capsule<'a> {
    pub queries: QueryPipeline<'a>,
    pub shape: &'a dyn Shape,
    pub half_height: f32,
    pub step_height: f32,
    /// The Y of the normal of the steepest ground.
    pub steepest: f32,
}

fn flat(vector: Vec3) -> Vec3 {
    vector.with_y(0.0)
}

impl Capsule<'_> {
    fn pose(&self, feet: Vec3) -> Pose {
        Pose::from_translation(feet + Vec3::Y * (self.half_height + SKIN))
    }

    fn cast(&self, feet: Vec3, direction: Vec3, reach: f32) -> Option<Touch> {
        let options = ShapeCastOptions {
            max_time_of_impact: reach,
            target_distance: SKIN,
            stop_at_penetration: false,
            compute_impact_geometry_on_penetration: true,
        };
        let (collider, hit) = self.queries.cast_shape(&self.pose(feet), direction, self.shape, options)?;
        let touch =
            Touch { collider, point: hit.witness1, normal: hit.normal1.try_normalize()?, distance: hit.time_of_impact };
        (touch.point.is_finite() && touch.distance.is_finite()).then_some(touch)
    }

    /// Calls `each` for every collider within `gap`, with the touch's distance as the gap that is left.
    fn for_each_near(&self, feet: Vec3, gap: f32, mut each: impl FnMut(Touch)) {
        let pose = self.pose(feet);
        for (handle, collider) in self.queries.intersect_aabb_conservative(self.shape.compute_aabb(&pose).loosened(gap))
        {
            let found =
                self.queries.dispatcher.contact(&pose.inv_mul(collider.position()), self.shape, collider.shape(), gap);
            if let Ok(Some(contact)) = found
                && let Some(normal) = (-contact.normal1).try_normalize().filter(|_| contact.dist.is_finite())
            {
                each(Touch { collider: handle, point: pose * contact.point1, normal, distance: contact.dist });
            }
        }
    }

    /// Moves out of whatever has been put, or has moved, into the capsule.
    pub fn escape(&self, mut feet: Vec3) -> Vec3 {
        for _ in 0..4 {
            let mut deepest = None::<Touch>;
            self.for_each_near(feet, SKIN / 4.0, |touch| {
                deepest = deepest.filter(|known| known.distance <= touch.distance).or(Some(touch));
            });
            let Some(Touch { normal, distance, .. }) = deepest else { break };
            let depth = (SKIN - distance).min(self.half_height);
            // Along the normal it would creep down a slope that it should stand on.
            feet += if normal.y >= self.steepest { Vec3::Y * depth / normal.y } else { normal * depth };
        }
        feet
    }

    /// Moves by `motion`, along whatever is in the way. Ground is climbed at the full pace, and anything steeper is a
    /// wall to a motion that is `level`.
    pub fn slide(&self, mut feet: Vec3, motion: Vec3, level: bool, touches: &mut Touches) -> Vec3 {
        let (mut left, mut wall) = (motion, None::<Vec3>);
        for _ in 0..MOST_SLIDES {
            let length = left.length();
            if length < 1e-5 || left.dot(motion) <= 0.0 {
                break;
            }
            let Some(touch) = self.cast(feet, left / length, length) else { return feet + left };
            touches.push(touch);
            feet += left * (touch.distance / length);
            left *= 1.0 - touch.distance / length;
            let mut normal = touch.normal;
            if level && normal.y >= self.steepest {
                left.y = -flat(left).dot(normal) / normal.y;
            } else {
                normal = if level { flat(normal).normalize_or(normal) } else { normal };
                left -= normal * left.dot(normal).min(0.0);
                if let Some(before) = wall.replace(normal).filter(|before| left.dot(*before) < -1e-6) {
                    left = left.project_onto_normalized(before.cross(normal).normalize_or_zero());
                }
            }
            // Exactly along the surface, rounding would have the next cast meet it again.
            left += normal * left.length() * 2e-3;
        }
        feet
    }

    /// Whether the capsule, with its feet at `feet`, can stand on what it touches: a gentle slope, or a low edge of one.
    fn can_stand(&self, feet: Vec3, touch: &Touch) -> bool {
        if touch.normal.y >= self.steepest {
            return true;
        }
        let beyond = touch.point - flat(touch.normal).normalize_or_zero() * EDGE_PROBE;
        let ray = Ray::new(beyond + Vec3::Y * EDGE_PROBE * 4.0, Vec3::NEG_Y);
        touch.normal.y > 0.0
            && touch.point.y - feet.y <= self.step_height + SKIN
            && (self.queries.cast_ray_and_get_normal(&ray, EDGE_PROBE * 8.0, true))
                .is_some_and(|(_, top)| top.time_of_impact > 0.0 && top.normal.y >= self.steepest)
    }

    /// The ground within `reach` below, and where the feet are on it.
    pub fn ground(&self, feet: Vec3, reach: f32) -> Option<(Vec3, Touch)> {
        let touch = self.cast(feet, Vec3::NEG_Y, reach)?;
        let landed = feet - Vec3::Y * touch.distance;
        if self.can_stand(landed, &touch) {
            return Some((landed, touch));
        }
        // A wall or a steep slope at its side can hide the floor from the cast.
        let (collider, floor) =
            self.queries.cast_ray_and_get_normal(&Ray::new(landed + Vec3::Y * SKIN, Vec3::NEG_Y), SKIN * 4.0, true)?;
        let point = landed + Vec3::Y * (SKIN - floor.time_of_impact);
        (floor.normal.y >= self.steepest).then_some((landed, Touch { collider, point, normal: floor.normal, ..touch }))
    }

    /// Walks by the level `motion` from ground that is touched at the height `floor`, and up a step if that gets further.
    pub fn walk(&self, feet: Vec3, motion: Vec3, floor: f32, touches: &mut Touches) -> Vec3 {
        let mut low_touches = Touches::new();
        let low = self.slide(feet, motion, true, &mut low_touches);
        if self.step_height > 0.0 && low_touches.iter().any(|touch| touch.normal.y < self.steepest) {
            let rise = self.cast(feet, Vec3::Y, self.step_height).map_or(self.step_height, |ceiling| ceiling.distance);
            let mut high_touches = Touches::new();
            let over = self.slide(feet + Vec3::Y * rise, motion, true, &mut high_touches);
            if let Some((landed, touch)) = self.ground(over, over.y - feet.y + SKIN * 2.0)
                && touch.point.y - floor <= self.step_height + SKIN
                && (landed - low).dot(motion) > motion.length_squared() * 0.01
            {
                touches.extend(high_touches);
                return landed;
            }
        }
        touches.extend(low_touches);
        low
    }
}
