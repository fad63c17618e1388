//! The three light components as one kind of thing.

use glam::{Affine3A, Vec2, Vec3};

use crate::ecs::Entity;
use crate::scene::{DirectionalLight, GlobalTransform, PointLight, SpotLight};

/// A light without a range ends where it gives less than this many lux, after exposure.
const FAINTEST: f32 = 0.001;
/// The widest half-angle that one shadow map covers, in radians.
const WIDEST_SHADOW: f32 = 1.4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LightKind {
    Sun,
    Point,
    Spot,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Light {
    pub entity: Entity,
    pub kind: LightKind,
    pub position: Vec3,
    pub direction: Vec3,
    /// With the intensity folded in.
    pub color: Vec3,
    /// 0 is unlimited. For a sun, how far its shadows reach.
    pub range: f32,
    /// A spot's falloff is `saturate(cosine * x + y)`.
    pub falloff: Vec2,
    /// The tangent of a spot's outer angle, or 0.
    pub tangent: f32,
    pub shadows: bool,
    pub softness: f32,
}

impl Light {
    fn new(
        entity: Entity,
        kind: LightKind,
        place: Affine3A,
        color: Vec3,
        range: f32,
        shadows: bool,
        softness: f32,
    ) -> Self {
        let position = place.translation.into();
        let direction = if kind == LightKind::Point { Vec3::Z } else { GlobalTransform(place).forward() };
        Self { entity, kind, position, direction, color, range, falloff: Vec2::Y, tangent: 0.0, shadows, softness }
    }

    pub fn sun(entity: Entity, place: Affine3A, it: &DirectionalLight) -> Self {
        Self::new(entity, LightKind::Sun, place, it.color * it.intensity, it.shadow_distance, it.shadows, it.softness)
    }

    pub fn point(entity: Entity, place: Affine3A, it: &PointLight) -> Self {
        Self::new(entity, LightKind::Point, place, it.color * it.intensity, it.range, it.shadows, it.softness)
    }

    pub fn spot(entity: Entity, place: Affine3A, it: &SpotLight) -> Self {
        let outer = it.outer_angle.clamp(0.1, 90.0).to_radians();
        let scale = 1.0 / (it.inner_angle.to_radians().cos() - outer.cos()).max(1e-4);
        Self {
            falloff: Vec2::new(scale, -outer.cos() * scale),
            tangent: outer.min(WIDEST_SHADOW).tan(),
            ..Self::new(entity, LightKind::Spot, place, it.color * it.intensity, it.range, it.shadows, it.softness)
        }
    }

    pub fn shines(&self) -> bool {
        self.color.max_element() > 0.0 && self.color.is_finite() && self.position.is_finite()
    }

    /// How far a point or spot light reaches, under an exposure of `gain`.
    pub fn reach(&self, gain: f32) -> f32 {
        if self.range > 0.0 { self.range } else { (self.color.max_element() * gain / FAINTEST).sqrt().clamp(0.01, 1e5) }
    }

    /// Whether any of its light can fall inside a sphere.
    pub fn touches_sphere(&self, center: Vec3, radius: f32, gain: f32) -> bool {
        let offset = center - self.position;
        let in_range = || offset.length_squared() <= (self.reach(gain) + radius).powi(2);
        match self.kind {
            LightKind::Sun => true,
            LightKind::Point => in_range(),
            LightKind::Spot => {
                let (cosine, along) = (-self.falloff.y / self.falloff.x, offset.dot(self.direction));
                let outside = (offset - self.direction * along).length() * cosine
                    - along * (1.0 - cosine * cosine).max(0.0).sqrt();
                in_range() && outside <= radius
            }
        }
    }
}
