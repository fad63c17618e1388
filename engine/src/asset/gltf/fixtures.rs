//! Cameras and lights.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use glam::Vec3;

use super::{finite, schema};
use crate::asset::{Checked, Lens, Light, LightKind};

pub(super) fn lens(camera: &schema::Camera) -> Checked<Lens> {
    match (&camera.perspective, &camera.orthographic) {
        (&Some(schema::Perspective { yfov, znear, zfar }), _) => {
            finite(&[yfov, znear])?;
            if yfov <= 0.0 {
                return Err(format!("its field of view is {yfov}"));
            }
            let near = if znear > 0.0 { znear } else { 0.01 };
            Ok(Lens::Perspective {
                fov: yfov.min(PI * 0.99),
                near,
                far: zfar.filter(|&far| far > near && far.is_finite()),
            })
        }
        (None, &Some(schema::Orthographic { ymag, znear, zfar })) => {
            finite(&[2.0 * ymag, znear, zfar])?;
            if ymag == 0.0 || zfar <= znear {
                return Err("it sees nothing: ymag is 0, or zfar is not beyond znear".into());
            }
            Ok(Lens::Orthographic { height: 2.0 * ymag.abs(), near: znear.max(0.0), far: zfar })
        }
        (None, None) => Err("it is neither perspective nor orthographic".into()),
    }
}

pub(super) fn light(light: &schema::Light) -> Checked<Light> {
    let kind = match light.kind.as_str() {
        "directional" => LightKind::Directional,
        "point" => LightKind::Point,
        "spot" => {
            let outer = light.spot.outer_cone_angle.unwrap_or(FRAC_PI_4).clamp(0.0, FRAC_PI_2);
            LightKind::Spot { inner: light.spot.inner_cone_angle.unwrap_or(0.0).clamp(0.0, outer), outer }
        }
        other => return Err(format!("`{other}` is not a type of light")),
    };
    let color = light.color.map_or(Vec3::ONE, Vec3::from).max(Vec3::ZERO);
    let (intensity, range) = (light.intensity.unwrap_or(1.0).max(0.0), light.range.unwrap_or(0.0).max(0.0));
    finite(&[color.max_element(), intensity, range])?;
    Ok(Light { kind, color, intensity, range })
}
