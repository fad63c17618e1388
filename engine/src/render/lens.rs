//! Projections, and the volumes that they see.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec2, Vec3, Vec4};

use super::Viewpoint;
use crate::asset::Bounds;
use crate::scene::Projection;

/// How deep an orthographic camera without a far plane sees.
const ORTHOGRAPHIC_DEPTH: f32 = 10_000.0;

/// Right, down and forward for each face of a cube map.
pub(super) const CUBE_FACES: [[Vec3; 3]; 6] = [
    [Vec3::NEG_Z, Vec3::NEG_Y, Vec3::X],
    [Vec3::Z, Vec3::NEG_Y, Vec3::NEG_X],
    [Vec3::X, Vec3::Z, Vec3::Y],
    [Vec3::X, Vec3::NEG_Z, Vec3::NEG_Y],
    [Vec3::X, Vec3::NEG_Y, Vec3::Z],
    [Vec3::NEG_X, Vec3::NEG_Y, Vec3::NEG_Z],
];

/// Two unit vectors across `axis`, then `axis`. The shaders' `basis` gives the same ones.
pub(super) fn across(axis: Vec3) -> [Vec3; 3] {
    let side = if axis.z >= 0.0 { 1.0 } else { -1.0 };
    let a = -1.0 / (side + axis.z);
    let b = axis.x * axis.y * a;
    [
        Vec3::new(1.0 + side * axis.x * axis.x * a, side * b, -side * axis.x),
        Vec3::new(b, side + axis.y * axis.y * a, -axis.y),
        axis,
    ]
}

/// A projection with reversed depth, from positions relative to its eye.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Lens {
    pub eye: Vec3,
    /// Right, down and forward.
    pub axes: [Vec3; 3],
    /// Half the width and height of the view: at one metre, or everywhere if it is orthographic.
    pub half: Vec2,
    pub near: f32,
    /// May be infinite in perspective.
    pub far: f32,
    pub orthographic: bool,
    /// Shifts the picture, in clip space.
    pub jitter: Vec2,
}

impl Lens {
    pub fn perspective(eye: Vec3, axes: [Vec3; 3], tangent: f32, near: f32, far: f32) -> Self {
        Self { eye, axes, half: Vec2::splat(tangent), near, far, ..Self::default() }
    }

    /// A camera's lens. The scale of its transform does not count.
    pub fn camera(Viewpoint { transform, camera }: &Viewpoint, [width, height]: [u32; 2]) -> Self {
        let forward = Vec3::from(-transform.matrix3.z_axis).normalize_or(Vec3::NEG_Z);
        let right = forward.cross(transform.matrix3.y_axis.into()).normalize_or(across(forward)[0]);
        let orthographic = camera.projection == Projection::Orthographic;
        let (half, near, unlimited) = match orthographic {
            true => (0.5 * camera.height.max(1e-4), camera.near, camera.near + ORTHOGRAPHIC_DEPTH),
            false => ((0.5 * camera.fov.clamp(0.01, 179.0).to_radians()).tan(), camera.near.max(1e-4), f32::INFINITY),
        };
        Self {
            eye: Some(Vec3::from(transform.translation)).filter(|eye| eye.is_finite()).unwrap_or_default(),
            axes: [right, forward.cross(right), forward],
            half: Vec2::new(half * width as f32 / height as f32, half),
            near,
            far: if camera.far > near { camera.far } else { unlimited },
            orthographic,
            jitter: Vec2::ZERO,
        }
    }

    pub fn forward(&self) -> Vec3 {
        self.axes[2]
    }

    /// Whether it shows the world as in a mirror, as the faces of a cube map do.
    pub fn mirrors(&self) -> bool {
        self.axes[0].cross(self.axes[1]).dot(self.axes[2]) < 0.0
    }

    /// Clip z is `x * distance + y`.
    fn depth_terms(&self) -> Vec2 {
        match self.orthographic {
            true => Vec2::new(-1.0, self.far) / (self.far - self.near),
            false => Vec2::new(-self.near / self.far, self.near) / (1.0 - self.near / self.far),
        }
    }

    pub fn matrix(&self) -> Mat4 {
        let ([right, down, forward], depth) = (self.axes.map(|axis| axis.extend(0.0)), self.depth_terms());
        let w = if self.orthographic { Vec4::W } else { forward };
        let (x, y) = (right / self.half.x + w * self.jitter.x, down / self.half.y + w * self.jitter.y);
        Mat4::from_cols(x, y, forward * depth.x + Vec4::W * depth.y, w).transpose()
    }

    pub fn frustum(&self) -> Frustum {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| self.matrix().row(row));
        let planes = [w + x, w - x, w + y, w - y, z, w - z].map(|plane| match plane.truncate().length() {
            0.0 => Vec4::W,
            length => (plane - Vec4::W * plane.truncate().dot(self.eye)) / length,
        });
        Frustum { planes }
    }

    pub fn uniforms(&self, size: [u32; 2], time: f32, exposure: f32) -> ViewUniforms {
        let (size, terms, to_clip) = (Vec2::from(size.map(|side| side as f32)), self.depth_terms(), self.matrix());
        ViewUniforms {
            to_clip,
            from_clip: to_clip.as_dmat4().inverse().as_mat4(),
            eye_and_time: self.eye.extend(time),
            forward_and_kind: self.forward().extend(f32::from(self.orthographic)),
            size_and_texel: Vec4::new(size.x, size.y, 1.0 / size.x, 1.0 / size.y),
            depth: if self.orthographic {
                Vec4::new(-1.0, terms.y, 0.0, -terms.x)
            } else {
                Vec4::new(0.0, terms.y, 1.0, -terms.x)
            },
            exposure: Vec4::splat(exposure),
        }
    }
}

/// The `View` block of `view.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct ViewUniforms {
    to_clip: Mat4,
    from_clip: Mat4,
    eye_and_time: Vec4,
    forward_and_kind: Vec4,
    size_and_texel: Vec4,
    depth: Vec4,
    exposure: Vec4,
}

/// Six planes in the world, facing inward. The last is the near plane.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Frustum {
    pub planes: [Vec4; 6],
}

impl Frustum {
    /// The same without its near plane, for a sun, whose shadows come from any distance.
    pub fn open_toward_eye(mut self) -> Self {
        self.planes[5] = Vec4::W;
        self
    }

    pub fn touches_sphere(&self, center: Vec3, radius: f32) -> bool {
        let center = center.extend(1.0);
        self.planes.iter().all(|plane| plane.dot(center) >= -radius)
    }

    pub fn touches(&self, bounds: &Bounds) -> bool {
        let (center, half) = (bounds.center().extend(1.0), bounds.half_size().extend(0.0));
        self.planes.iter().all(|plane| plane.dot(center) + plane.abs().dot(half) >= 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Camera;

    fn lens(projection: Projection, far: f32) -> Lens {
        let camera = Camera { projection, fov: 90.0, height: 4.0, near: 0.5, far, active: true };
        Lens::camera(&Viewpoint { transform: glam::Affine3A::from_translation(Vec3::X * 10.0), camera }, [200, 100])
    }

    #[test]
    fn depth_is_one_at_the_near_plane_and_zero_at_the_far_one() {
        for projection in [Projection::Perspective, Projection::Orthographic] {
            let matrix = lens(projection, 50.0).matrix();
            assert!((matrix.project_point3(Vec3::Z * -0.5).z - 1.0).abs() < 1e-6);
            assert!(matrix.project_point3(Vec3::Z * -50.0).z.abs() < 1e-6);
            assert!(
                matrix.project_point3(Vec3::new(4.0, 2.0, -2.0)).truncate().abs_diff_eq(Vec2::new(1.0, -1.0), 1e-6)
            );
        }
    }

    #[test]
    fn a_frustum_without_a_far_plane_sees_any_distance() {
        let frustum = lens(Projection::Perspective, 0.0).frustum();
        assert!(frustum.touches_sphere(Vec3::new(10.0, 0.0, -1e7), 1.0));
        assert!(!frustum.touches_sphere(Vec3::new(10.0, 0.0, 1.0), 1.0));
        assert!(!frustum.touches_sphere(Vec3::new(10.0, 12.0, -10.0), 1.0));
    }
}
