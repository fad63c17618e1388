//! Axis-aligned boxes.

use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, Vec3};

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Bounds {
    /// The lowest corner.
    pub min: Vec3,
    /// The highest corner.
    pub max: Vec3,
}

impl Bounds {
    /// The box around nothing.
    pub const EMPTY: Self = Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };

    /// The smallest box around some points.
    pub fn around(points: impl IntoIterator<Item = impl Into<Vec3>>) -> Self {
        points.into_iter().map(Into::into).fold(Self::EMPTY, |all, point| all.union(Self { min: point, max: point }))
    }

    /// Whether the box holds no point.
    pub fn is_empty(self) -> bool {
        self.min.x > self.max.x
    }

    /// The middle of the box.
    pub fn center(self) -> Vec3 {
        (self.min + self.max) * 0.5
    }

    /// The distance from the middle to the sides, along each axis.
    pub fn half_size(self) -> Vec3 {
        (self.max - self.min) * 0.5
    }

    /// The smallest box around both.
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The smallest axis-aligned box around this one once it is transformed.
    pub(crate) fn transformed(self, transform: &Affine3A) -> Self {
        if self.is_empty() {
            return self;
        }
        let (center, half) = (transform.transform_point3(self.center()), transform.matrix3.abs() * self.half_size());
        Self { min: center - half, max: center + half }
    }
}

impl Default for Bounds {
    fn default() -> Self {
        Self::EMPTY
    }
}
