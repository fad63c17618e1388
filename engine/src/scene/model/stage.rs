//! A model file as a level.

use glam::Vec3;

use super::{Animator, Model};
use crate::{
    asset::{self, Assets, Bounds},
    ecs::{Entity, World},
    scene::{Camera, DirectionalLight, LevelId, Name, Sky, Transform},
};

/// Loads a model file now and sets it up as a level of its own, with its first camera and its lights. Where it has
/// no camera it gets one that frames it, and where it has no lights, a sun and a sky for its metals to mirror.
///
/// Its first animation loops. Returns the entity that has the [`Model`].
pub fn stage_model(world: &mut World, assets: &Assets, path: &str) -> asset::Result<Entity> {
    let model = assets.model_now(path)?;
    let mut spawn =
        |id: &str, name: &str, transform: Transform| world.spawn((LevelId(id.into()), Name(name.into()), transform));
    let nodes = || model.scenes[0].nodes().map(|index| &model.nodes[index]);
    let root = spawn("model", asset::path::file_name(path), Transform::IDENTITY);
    let framing = nodes().all(|node| node.lens.is_none()).then(|| frame(model.bounds()));
    let camera = framing.map(|(transform, camera)| (spawn("camera", "Camera", transform), camera));
    let sunward = Transform::at(Vec3::new(-0.35, 1.0, 0.9)).looking_at(Vec3::ZERO, Vec3::Y);
    let sun = nodes().all(|node| node.light.is_none()).then(|| spawn("sun", "Sun", sunward));
    world.insert(root, Model { use_camera: true, ..Model::new(path) });
    if !model.clips.is_empty() {
        world.insert(root, Animator::default());
    }
    if let Some((entity, camera)) = camera {
        world.insert(entity, camera);
    }
    if let Some(entity) = sun {
        world.insert(entity, DirectionalLight::default());
        world.insert(entity, Sky::default());
    }
    Ok(root)
}

/// A view from the front, a little from the right and above, in which all of the box shows in a square picture.
fn frame(bounds: Bounds) -> (Transform, Camera) {
    const FOV: f32 = 40.0;
    const MARGIN: f32 = 1.05;
    let has_size = !bounds.is_empty() && bounds.half_size().length().is_normal();
    let (center, half) = if has_size { (bounds.center(), bounds.half_size()) } else { (Vec3::ZERO, Vec3::ONE) };
    let back = Vec3::new(0.4, 0.35, 1.0).normalize();
    let rotation = Transform::at(back).looking_at(Vec3::ZERO, Vec3::Y).rotation;
    let needed = |corner: u8| {
        let side = Vec3::from([1, 2, 4].map(|bit| if corner & bit == 0 { -1.0 } else { 1.0 }));
        let seen = rotation.inverse() * (half * side);
        seen.z + seen.truncate().abs().max_element() * MARGIN / (FOV / 2.0).to_radians().tan()
    };
    let distance = (0..8).map(needed).fold(0.0, f32::max);
    let transform = Transform { position: center + back * distance, rotation, scale: Vec3::ONE };
    (transform, Camera { fov: FOV, near: distance / 100.0, ..Camera::default() })
}
