//! From a model's nodes to entities, and back to nothing.

use std::sync::Arc;

use super::{Deformation, ModelInstance, ModelPart, MorphWeights, Skeleton, Surfaces};
use crate::{
    asset::{self, Lens, Light, LightKind, Node, Pose, Shape, Surface},
    describe,
    ecs::{Entity, World},
    scene::{Camera, DirectionalLight, GlobalTransform, Name, PointLight, Projection, SpotLight, Transform},
};

impl From<Pose> for Transform {
    fn from(Pose { position, rotation, scale }: Pose) -> Self {
        Self { position, rotation, scale }
    }
}

pub(super) fn spawn(world: &mut World, owner: Entity, mut instance: ModelInstance) {
    let (model, settings) = (&*instance.asset, &instance.settings);
    let choose = |noun, wanted: &str, names: &mut dyn Iterator<Item = &str>| {
        if wanted.is_empty() || instance.error.is_some() {
            return None;
        }
        let names: Vec<_> = names.collect();
        let found = names.iter().position(|name| *name == wanted);
        if found.is_none() {
            tracing::warn!("{}: {}", settings.path, describe::Error::unknown(noun, wanted, names));
        }
        found
    };
    let scene = choose("scene", &settings.scene, &mut model.scenes.iter().map(|scene| &*scene.name));
    let scene = &model.scenes[scene.unwrap_or(0)];
    let variant = choose("variant", &settings.variant, &mut model.variants.iter().map(String::as_str));
    let surfaces = |shape: u32| Surfaces {
        parts: parts(&model.shapes[shape as usize], variant),
        cast_shadows: settings.cast_shadows,
        decal_layers: settings.decal_layers,
    };

    let mut hidden = vec![false; model.nodes.len()];
    for root in
        settings.hide.iter().filter_map(|name| choose("part", name, &mut model.nodes.iter().map(|node| &*node.name)))
    {
        model.subtree(root as u32).for_each(|node| hidden[node as usize] = true);
    }

    if let Some(shape) = plain_shape(model).filter(|_| !scene.trees.is_empty() && !hidden[0]) {
        world.insert(owner, surfaces(shape));
    } else {
        let mut entities = vec![None; model.nodes.len()];
        for index in scene.nodes() {
            let node = &model.nodes[index];
            let (name, part) = (Name(node.name.clone()), ModelPart { owner });
            let (local, global) = (Transform::from(node.pose), GlobalTransform::default());
            let entity = match node.shape.filter(|_| !hidden[index]) {
                Some(shape) => world.spawn((local, global, name, part, surfaces(shape))),
                None => world.spawn((local, global, name, part)),
            };
            // A new entity under a living one can make no cycle.
            let _ = world.set_parent(entity, node.parent.map_or(Some(owner), |parent| entities[parent as usize]));
            entities[index] = Some(entity);
        }
        let cameras = scene.nodes().filter_map(|index| Some((model.nodes[index].lens?, index)));
        let active_camera = cameras.min().filter(|_| settings.use_camera).map(|(_, index)| index);
        for (index, entity) in
            scene.nodes().filter(|&index| !hidden[index]).filter_map(|index| Some((index, entities[index]?)))
        {
            let node = &model.nodes[index];
            if let Some(lens) = node.lens {
                world.insert(entity, camera(model.lenses[lens as usize], active_camera == Some(index)));
            }
            if let Some(light) = node.light {
                insert_light(world, entity, model.lights[light as usize]);
            }
            insert_deformers(world, entity, model, node, &entities);
        }
        instance.entities = entities.into();
    }
    if !world.has::<Transform>(owner) {
        world.insert(owner, Transform::IDENTITY);
    }
    world.insert(owner, instance);
}

pub(super) fn clear(world: &mut World, owner: Entity) {
    let Some(instance) = world.remove::<ModelInstance>(owner) else { return };
    if instance.entities.is_empty() {
        world.remove::<Surfaces>(owner);
    }
    // What a script has hung on a part must outlive it.
    let parts = instance.entities.iter().flatten().copied();
    let children = parts.clone().flat_map(|part| world.children(part));
    let guests: Vec<_> = children.filter(|&child| world.get(child) != Some(&ModelPart { owner })).collect();
    for guest in guests {
        let _ = crate::scene::reparent_in_place(world, guest, Some(owner));
    }
    for part in parts {
        world.despawn(part);
    }
}

/// The shape of a model that has nothing else, and so needs no entity of its own.
fn plain_shape(model: &asset::Model) -> Option<u32> {
    let [Node { pose, shape: Some(shape), skin: None, lens: None, light: None, .. }] = model.nodes[..] else {
        return None;
    };
    let is_still = model.clips.is_empty() && model.shapes[shape as usize].weights.is_empty();
    (is_still && pose == Pose::default()).then_some(shape)
}

fn parts(shape: &Shape, variant: Option<usize>) -> Arc<[Surface]> {
    let mut parts = shape.parts.clone();
    for (_, part, material) in shape.variants.iter().filter(|(of, ..)| Some(*of as usize) == variant) {
        Arc::make_mut(&mut parts)[*part as usize].material = material.clone();
    }
    parts
}

fn insert_deformers(world: &mut World, entity: Entity, model: &asset::Model, node: &Node, entities: &[Option<Entity>]) {
    let Some(shape) = node.shape.map(|shape| &model.shapes[shape as usize]) else { return };
    let skin = node.skin.filter(|_| shape.parts.iter().any(|part| !part.mesh.influences.is_empty()));
    if let Some(skin) = skin.map(|skin| &model.skins[skin as usize]) {
        let joints = skin.joints.iter().map(|&joint| entities[joint as usize].unwrap_or(entity)).collect();
        world.insert(entity, Skeleton { joints, inverse_binds: skin.inverse_binds.clone() });
    }
    if !shape.weights.is_empty() {
        world.insert(entity, MorphWeights(shape.weights.clone()));
    }
    if skin.is_some() || !shape.weights.is_empty() {
        world.insert(entity, Deformation::default());
    }
}

fn camera(lens: Lens, active: bool) -> Camera {
    let base = Camera { active, ..Camera::default() };
    match lens {
        Lens::Perspective { fov, near, far } => Camera { fov: fov.to_degrees(), near, far: far.unwrap_or(0.0), ..base },
        Lens::Orthographic { height, near, far } => {
            Camera { projection: Projection::Orthographic, height, near, far, ..base }
        }
    }
}

fn insert_light(world: &mut World, entity: Entity, Light { kind, color, intensity, range }: Light) {
    match kind {
        LightKind::Directional => world.insert(entity, DirectionalLight { color, intensity, ..Default::default() }),
        LightKind::Point => world.insert(entity, PointLight { color, intensity, range, ..Default::default() }),
        LightKind::Spot { inner, outer } => {
            let (inner_angle, outer_angle) = (inner.to_degrees(), outer.to_degrees());
            world.insert(entity, SpotLight { color, intensity, range, inner_angle, outer_angle, ..Default::default() })
        }
    };
}
