//! One step of a character's capsule through the colliders.
//!
//! Rapier's own controller counts any slope under 90° as ground, follows a platform only while it is pressed against
//! it, and allocates in every call. This one uses only its distance queries.

use glam::Vec3;
use rapier3d::parry::bounding_volume::BoundingVolume;

use rapier3d::prelude::{Aabb, ColliderHandle, Cuboid, Pose, QueryPipeline, Ray, Segment, Shape, TypedShape};
use smallvec::SmallVec;

/// The gap that the capsule keeps, so that a cast along a surface does not begin in it.
pub(super) const SKIN: f32 = 0.01;
const MOST_SLIDES: u8 = 6;
/// A motion that closes on a surface by less than this share of its length runs along it.
const GRAZING: f32 = 1e-3;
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

type Piece<'a> = (ColliderHandle, &'a dyn Shape, &'a Pose);

pub(super) type Touches = SmallVec<[Touch; 8]>;

/// A capsule among colliders. Every position is that of its feet.
#[derive(Clone, Copy)]
pub(super) struct Capsule<'a> {
    pub queries: QueryPipeline<'a>,
    pub radius: f32,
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

    fn bounds(&self, feet: Vec3) -> Aabb {
        let half = Vec3::new(self.radius, self.half_height, self.radius) + SKIN * 2.0;
        Aabb::from_half_extents(self.pose(feet).translation, half)
    }

    /// Calls `each` with the convex pieces of the colliders within `region`.
    fn for_each_piece(&self, region: Aabb, mut each: impl FnMut(Piece<'_>)) {
        for (handle, collider) in self.queries.intersect_aabb_conservative(region) {
            let pose = collider.position();
            let local = region.transform_by(&pose.inverse());
            match collider.shape().as_typed_shape() {
                // A query's error grows with the shapes, and against a floor of 1 km it is more than the skin.
                TypedShape::Cuboid(cuboid) => {
                    if let Some(near) = cuboid.local_aabb().intersection(&local.loosened(0.5)) {
                        each((handle, &Cuboid::new(near.half_extents()), &pose.prepend_translation(near.center())));
                    }
                }
                TypedShape::HeightField(field) => {
                    field.map_elements_in_local_aabb(&local, &mut |_, triangle| each((handle, triangle, pose)));
                }
                TypedShape::TriMesh(mesh) => {
                    mesh.bvh().intersect_aabb(&local).for_each(|index| each((handle, &mesh.triangle(index), pose)));
                }
                _ => each((handle, collider.shape(), pose)),
            }
        }
    }

    /// How the capsule at `own` lies to a convex piece, if within `most`. The touch's distance is the gap between them.
    ///
    /// It is measured from the axis: between two surfaces that nearly touch, the normal would be mostly noise.
    fn gap(&self, own: &Pose, (collider, piece, pose): Piece<'_>, most: f32) -> Option<Touch> {
        let end = Vec3::Y * (self.half_height - self.radius).max(1e-4);
        let between = own.inv_mul(pose);
        let contact =
            self.queries.dispatcher.contact(&between, &Segment::new(-end, end), piece, self.radius + most).ok()??;
        let (point, distance) = (pose * contact.point2, contact.dist - self.radius);
        let normal = (-contact.normal1).try_normalize().filter(|_| point.is_finite() && distance <= most)?;
        Some(Touch { collider, point, normal, distance })
    }

    /// The gap to a convex piece is a convex function of the way gone, so Newton's method never overshoots the touch.
    fn sweep(&self, feet: Vec3, direction: Vec3, reach: f32, piece: Piece<'_>) -> Option<Touch> {
        let (mut gone, mut rounds) = (0.0, 0);
        loop {
            let touch = self.gap(&self.pose(feet + direction * gone), piece, reach - gone + SKIN)?;
            let closing = Some(-touch.normal.dot(direction)).filter(|closing| *closing > GRAZING)?;
            if touch.distance - SKIN < 5e-5 || rounds == 16 {
                return Some(Touch { distance: gone, ..touch });
            }
            (gone, rounds) = (gone + (touch.distance - SKIN) / closing, rounds + 1);
            if gone > reach {
                return None;
            }
        }
    }

    fn cast(&self, feet: Vec3, direction: Vec3, reach: f32) -> Option<Touch> {
        let mut first = None::<Touch>;
        self.for_each_piece(self.bounds(feet).merged(&self.bounds(feet + direction * reach)), |piece| {
            let touch = self.sweep(feet, direction, first.map_or(reach, |touch| touch.distance), piece);
            first = touch.filter(|touch| first.is_none_or(|first| touch.distance < first.distance)).or(first);
        });
        first
    }

    /// The collider that is nearest, if any is within `most`, which is no more than the skin.
    fn nearest(&self, feet: Vec3, most: f32) -> Option<Touch> {
        let mut nearest = None::<Touch>;
        self.for_each_piece(self.bounds(feet), |piece| {
            nearest = self.gap(&self.pose(feet), piece, nearest.map_or(most, |touch| touch.distance)).or(nearest);
        });
        nearest
    }

    /// Moves out of whatever has been put, or has moved, into the capsule.
    pub fn escape(&self, mut feet: Vec3) -> Vec3 {
        for _ in 0..4 {
            let Some(Touch { normal, distance, .. }) = self.nearest(feet, SKIN / 4.0) else { break };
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
        for attempt in 0..MOST_SLIDES {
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
                if let Some(before) =
                    wall.replace(normal).filter(|before| before.dot(normal) < 0.99 && left.dot(*before) < -1e-6)
                {
                    left = left.project_onto_normalized(before.cross(normal).normalize_or_zero());
                }
            }
            // Exactly along the surface, rounding would have the next cast meet it again.
            left += normal * left.length() * 2e-3 * f32::from(1_u8 << attempt);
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
                && (feet.y + SKIN / 2.0..=floor + self.step_height + SKIN).contains(&touch.point.y)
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
