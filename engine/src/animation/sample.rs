//! The value of a curve at a time.

use glam::{Quat, Vec3, Vec4};

use crate::asset::{Curve, Interpolation, Property};

/// A place between two keys of a curve.
pub(super) struct Span<'a> {
    curve: &'a Curve,
    from: usize,
    to: usize,
    /// From 0 to 1.
    along: f32,
}

impl<'a> Span<'a> {
    /// Before the first key and after the last, those hold.
    pub fn at(curve: &'a Curve, time: f32) -> Self {
        let times = &curve.times;
        let next = times.partition_point(|&key| key <= time);
        let (from, to) = (next.saturating_sub(1), next.min(times.len() - 1));
        let along = if from == to { 0.0 } else { (time - times[from]) / (times[to] - times[from]) };
        Self { curve, from, to, along }
    }

    /// A position or a scale in XYZ, or a unit quaternion.
    pub fn vector(&self) -> Vec4 {
        let values = &self.curve.values;
        if self.curve.property != Property::Rotation {
            return self.value(|element| Vec3::from_slice(&values[3 * element..]).extend(0.0));
        }
        let element = |element: usize| Vec4::from_slice(&values[4 * element..]);
        let rotation = |key| Quat::from_vec4(element(key).normalize_or(Vec4::W));
        match self.curve.interpolation {
            Interpolation::Linear => rotation(self.from).slerp(rotation(self.to), self.along).into(),
            _ => self.value(element).normalize_or(Vec4::W),
        }
    }

    /// The weight of one of `targets` morph targets.
    pub fn weight(&self, target: usize, targets: usize) -> f32 {
        self.value(|element| self.curve.values[element * targets + target])
    }

    fn value<T: std::ops::Add<Output = T> + std::ops::Mul<f32, Output = T>>(&self, element: impl Fn(usize) -> T) -> T {
        let Self { curve, from, to, along: t } = *self;
        match curve.interpolation {
            Interpolation::Step => element(from),
            Interpolation::Linear => element(from) * (1.0 - t) + element(to) * t,
            Interpolation::Cubic => {
                let (seconds, rise) = (curve.times[to] - curve.times[from], t * t * (3.0 - 2.0 * t));
                let (leave, arrive) = (t * (t - 1.0) * (t - 1.0) * seconds, t * t * (t - 1.0) * seconds);
                element(3 * from + 1) * (1.0 - rise)
                    + element(3 * from + 2) * leave
                    + element(3 * to + 1) * rise
                    + element(3 * to) * arrive
            }
        }
    }
}
