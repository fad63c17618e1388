//! Shapes for blocking out a level, which need no file.

use std::{
    f32::consts::{FRAC_PI_2, PI, TAU},
    sync::{Arc, LazyLock},
};

use glam::{Vec2, Vec3, Vec4};

use super::{Attributes, Checked, Import, Material, Mesh, Model, Surface, refine};

pub(super) const PREFIX: &str = "builtin:";
const SEGMENTS: u32 = 48;

impl Model {
    /// The paths of the built-in shapes. Each is centred on its origin and a metre across; the capsule is two high.
    pub const BUILTIN: [&str; 8] = [
        "builtin:cube",
        "builtin:sphere",
        "builtin:plane",
        "builtin:cylinder",
        "builtin:capsule",
        "builtin:cone",
        "builtin:ramp",
        "builtin:stairs",
    ];

    /// What stands in for a model that could not be loaded: a magenta cube.
    pub fn placeholder() -> Arc<Self> {
        static PLACEHOLDER: LazyLock<Arc<Model>> = LazyLock::new(|| {
            let (base_color, emissive) = (Vec4::new(1.0, 0.0, 1.0, 1.0), Vec3::new(0.4, 0.0, 0.4));
            let material = Material { base_color, emissive, metallic: 0.0, ..Material::default() };
            Arc::new(Model::single(Surface { mesh: cube().into(), material: material.into() }))
        });
        PLACEHOLDER.clone()
    }
}

pub(super) fn import(import: &Import) -> Checked<Model> {
    let disc = |y: f32, up: f32| {
        let (centre, rim) = ((Vec2::new(0.0, y), Vec2::Y * up), (Vec2::new(0.5, y), Vec2::Y * up));
        if up > 0.0 { vec![centre, rim] } else { vec![rim, centre] }
    };
    let wall = |top: f32, normal: Vec2| vec![(Vec2::new(top, 0.5), normal), (Vec2::new(0.5, -0.5), normal)];
    let mesh = match &import.path()[PREFIX.len()..] {
        "cube" => cube(),
        "plane" => faces(&[(Vec3::Y, Vec3::NEG_Z)], 0.0),
        "ramp" => prism(&[Vec2::new(0.5, -0.5), Vec2::new(-0.5, 0.5)]),
        "stairs" => {
            let step =
                |index: u8| [0.0, 0.2].map(|rise| Vec2::new(0.5, rise - 0.5) + Vec2::new(-0.2, 0.2) * f32::from(index));
            prism(&(0..5).flat_map(step).chain([Vec2::new(-0.5, 0.5)]).collect::<Vec<_>>())
        }
        "sphere" => lathe(&[arc(0.0, PI, 0.0, 24)]),
        "capsule" => lathe(&[[arc(0.0, FRAC_PI_2, 0.5, 12), arc(FRAC_PI_2, PI, -0.5, 12)].concat()]),
        "cylinder" => lathe(&[disc(0.5, 1.0), wall(0.5, Vec2::X), disc(-0.5, -1.0)]),
        "cone" => {
            // In one band, the normals near the tip would show each triangle.
            let ring = |step: u8| (f32::from(step) / 8.0).powi(2);
            let side = (0..=8).map(ring).map(|down| (Vec2::new(0.5 * down, 0.5 - down), Vec2::new(1.0, 0.5)));
            lathe(&[side.collect(), disc(-0.5, -1.0)])
        }
        _ => return Err(format!("there is no such shape; there are {}", Model::BUILTIN.join(", "))),
    };
    let material =
        Material { base_color: Vec3::splat(0.6).extend(1.0), metallic: 0.0, roughness: 0.7, ..Material::default() };
    let mesh = refine::refine(mesh, refine::Needs::TANGENTS, import)?;
    Ok(Model::single(Surface { mesh: mesh.into(), material: material.into() }))
}

fn cube() -> Mesh {
    let walls = [Vec3::X, Vec3::NEG_X, Vec3::Z, Vec3::NEG_Z].map(|normal| (normal, Vec3::Y));
    faces(&[&walls[..], &[(Vec3::Y, Vec3::NEG_Z), (Vec3::NEG_Y, Vec3::Z)]].concat(), 0.5)
}

/// Unit squares, each given by its normal and by where the top of its texture is.
fn faces(faces: &[(Vec3, Vec3)], distance: f32) -> Mesh {
    let (mut positions, mut attributes, mut indices) = (Vec::new(), Vec::new(), Vec::new());
    for &(normal, up) in faces {
        indices.extend([0, 1, 2, 0, 2, 3].map(|corner| positions.len() as u32 + corner));
        for uv in [Vec2::ZERO, Vec2::Y, Vec2::ONE, Vec2::X] {
            positions.push((normal * distance + up.cross(normal) * (uv.x - 0.5) + up * (0.5 - uv.y)).into());
            attributes.push(Attributes::new(normal, uv));
        }
    }
    Mesh::new(positions, attributes, indices)
}

/// A metre-wide solid under a `slope` of points (z, y), which climbs from the front of the floor to the top of the back.
fn prism(slope: &[Vec2]) -> Mesh {
    let (mut positions, mut attributes, mut indices) = (Vec::new(), Vec::new(), Vec::new());
    let mut fan = |corners: Vec<Vec3>| {
        let (first, normal) =
            (positions.len() as u32, (corners[1] - corners[0]).cross(corners[2] - corners[0]).normalize());
        let across = if normal.x == 0.0 { Vec3::X } else { Vec3::Z };
        indices.extend((2..corners.len() as u32).flat_map(|corner| [first, first + corner - 1, first + corner]));
        for corner in corners {
            positions.push(corner.into());
            attributes
                .push(Attributes::new(normal, Vec2::new(corner.dot(across), corner.dot(across.cross(normal))) + 0.5));
        }
    };
    let (heel, at) = (Vec2::splat(-0.5), |x: f32, point: &Vec2| Vec3::new(x, point.y, point.x));
    let outline = [&[heel], slope, &[heel]].concat();
    outline
        .windows(2)
        .for_each(|pair| fan(vec![at(-0.5, &pair[0]), at(0.5, &pair[0]), at(0.5, &pair[1]), at(-0.5, &pair[1])]));
    fan(outline[..outline.len() - 1].iter().map(|point| at(-0.5, point)).collect());
    fan(outline[1..].iter().rev().map(|point| at(0.5, point)).collect());
    Mesh::new(positions, attributes, indices)
}

/// Points of an outline from top to bottom, each as distance from the axis and height, with its normal.
type Outline = Vec<(Vec2, Vec2)>;

/// Part of a circle a metre across, between two angles from straight up.
fn arc(from: f32, to: f32, height: f32, steps: u8) -> Outline {
    let point = |step: u8| {
        let (sin, cos) = (from + (to - from) * f32::from(step) / f32::from(steps)).sin_cos();
        let normal = Vec2::new(sin.max(0.0), cos);
        (normal * 0.5 + Vec2::Y * height, normal)
    };
    (0..=steps).map(point).collect()
}

/// Turns outlines about Y.
fn lathe(outlines: &[Outline]) -> Mesh {
    let (mut positions, mut attributes, mut indices) = (Vec::new(), Vec::new(), Vec::new());
    for outline in outlines {
        let length: f32 = outline.windows(2).map(|pair| pair[0].0.distance(pair[1].0)).sum();
        let is_flat = outline[0].0.y == outline[outline.len() - 1].0.y;
        let mut along = 0.0;
        for (ring, &(point, normal)) in outline.iter().enumerate() {
            let above = outline[ring.saturating_sub(1)].0;
            along += above.distance(point);
            for segment in 0..=SEGMENTS {
                let (sin, cos) = (TAU * (segment % SEGMENTS) as f32 / SEGMENTS as f32).sin_cos();
                let turned = |flat: Vec2| Vec3::new(-flat.x * sin, flat.y, -flat.x * cos);
                let (position, here) = (turned(point), positions.len() as u32);
                let wrapped = Vec2::new(segment as f32 / SEGMENTS as f32, along / length);
                let uv = if is_flat { Vec2::new(position.x, position.z * normal.y) + 0.5 } else { wrapped };
                positions.push(position.into());
                attributes.push(Attributes::new(turned(normal), uv));
                if ring > 0 && segment < SEGMENTS {
                    let up = here - SEGMENTS - 1;
                    indices.extend([up, here, here + 1].into_iter().filter(|_| point.x > 0.0));
                    indices.extend([up, here + 1, up + 1].into_iter().filter(|_| above.x > 0.0));
                }
            }
        }
    }
    Mesh::new(positions, attributes, indices)
}
