//! Where an entity is: relative to its parent, and in the world.

use glam::{Affine3A, Mat3, Quat, Vec3};

use crate::describe::Describe;

/// Position, rotation and scale relative to the parent.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
pub struct Transform {
    /// Offset from the parent, in metres.
    #[describe(unit = "m")]
    pub position: Vec3,
    /// Orientation. Without any, an entity faces -Z with +Y up.
    pub rotation: Quat,
    /// Size along each of the entity's own axes.
    pub scale: Vec3,
}

impl Default for Transform {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl Transform {
    /// At the parent's origin, neither turned nor scaled.
    pub const IDENTITY: Self = Self::at(Vec3::ZERO);

    /// At `position`, neither turned nor scaled.
    pub const fn at(position: Vec3) -> Self {
        Self { position, rotation: Quat::IDENTITY, scale: Vec3::ONE }
    }

    /// Splits a matrix into its parts. Shear is lost, and a flattened matrix gives no rotation.
    pub fn from_matrix(matrix: Affine3A) -> Self {
        let (scale, rotation, position) = matrix.to_scale_rotation_translation();
        Self { position, rotation: if rotation.is_finite() { rotation.normalize() } else { Quat::IDENTITY }, scale }
    }

    /// The matrix from the entity's space to its parent's.
    #[inline]
    pub fn matrix(&self) -> Affine3A {
        Affine3A::from_scale_rotation_translation(self.scale, self.rotation, self.position)
    }

    /// Turned so that -Z points at `target`, with +Y as near to `up` as it can be.
    #[must_use]
    pub fn looking_at(self, target: Vec3, up: Vec3) -> Self {
        let Some(back) = (self.position - target).try_normalize() else { return self };
        let right = up.cross(back).try_normalize().unwrap_or_else(|| back.any_orthonormal_vector());
        Self { rotation: Quat::from_mat3(&Mat3::from_cols(right, back.cross(right), back)), ..self }
    }
}

/// The matrix from an entity's space to the world's, as of the last [`Propagation`](super::Propagation).
///
/// Every entity with a [`Transform`] is given one. Move the entity through its `Transform`, never through this.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct GlobalTransform(pub Affine3A);

impl GlobalTransform {
    /// The entity's origin in the world.
    #[inline]
    pub fn position(&self) -> Vec3 {
        self.0.translation.into()
    }

    /// The direction in which the entity faces, its -Z.
    #[inline]
    pub fn forward(&self) -> Vec3 {
        Vec3::from(-self.0.matrix3.z_axis).normalize_or(Vec3::NEG_Z)
    }
}
