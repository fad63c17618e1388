//! The node hierarchy, flattened depth first, and the scenes in it.

use std::{collections::BTreeSet, sync::Arc};

use glam::{Affine3A, Mat4, Quat, Vec3, Vec4};

use super::{File, each, finite, item, schema, shapes, tell_apart};
use crate::asset::{Checked, Model, Node, Pose, Scene, Shape, limits};

/// Where each node of the file is in the model.
pub(super) struct Places(Vec<u32>);

impl Places {
    pub fn of(&self, node: u32) -> Checked<u32> {
        item("node", &self.0, node as usize).copied()
    }
}

pub(super) fn read(file: &File, model: &mut Model) -> Checked<Places> {
    const UNPLACED: u32 = u32::MAX;
    let nodes = &file.document.nodes;
    check_count(nodes.len())?;
    let mut is_child = vec![false; nodes.len()];
    each("node", nodes, |node| {
        node.children.iter().try_for_each(|&child| {
            item("node", nodes, child as usize)?;
            let again = std::mem::replace(&mut is_child[child as usize], true);
            if again { Err(format!("node {child} has two parents, or is part of a cycle")) } else { Ok(()) }
        })
    })?;

    let mut places = vec![UNPLACED; nodes.len()];
    let mut waiting: Vec<_> =
        (0..nodes.len()).rev().filter(|&index| !is_child[index]).map(|root| (root, None)).collect();
    model.nodes.reserve_exact(nodes.len());
    while let Some((index, parent)) = waiting.pop() {
        let place = model.nodes.len() as u32;
        places[index] = place;
        append(file, &nodes[index], parent, model).map_err(|cause| format!("node {index}: {cause}"))?;
        waiting.extend(nodes[index].children.iter().rev().map(|&child| (child as usize, Some(place))));
    }
    match places.iter().position(|&place| place == UNPLACED) {
        Some(index) => Err(format!("node {index} is part of a cycle of parents, or lies beneath one")),
        None => Ok(Places(places)),
    }
}

fn check_count(nodes: usize) -> Checked<()> {
    if nodes > limits::NODES {
        Err(format!("{nodes} nodes are more than the limit of {}", limits::NODES))
    } else {
        Ok(())
    }
}

fn append(file: &File, from: &schema::Node, parent: Option<u32>, model: &mut Model) -> Checked<()> {
    fn checked<T>(noun: &str, table: &[T], index: Option<u32>) -> Checked<Option<u32>> {
        index.map(|index| item(noun, table, index as usize).map(|_| index)).transpose()
    }
    let (document, extensions) = (file.document, from.extensions.as_deref());
    let mut shape = checked("mesh", &document.meshes, from.mesh)?;
    if let (Some(index), Some(weights)) = (shape, &from.weights) {
        let shared = &model.shapes[index as usize];
        let own = Shape { weights: shapes::resting_weights(weights, shared.weights.len())?, ..shared.clone() };
        shape = Some(model.shapes.len() as u32);
        model.shapes.push(own);
    }
    let pose = match &from.matrix {
        Some(matrix) => finite(&**matrix).map(|()| decompose(Affine3A::from_mat4(Mat4::from_cols_array(matrix))))?,
        None => pose(from.translation, from.rotation, from.scale),
    };
    if !(pose.position.is_finite() && pose.scale.is_finite()) {
        return Err("its transform is NaN or infinite".into());
    }
    let instancing = extensions.and_then(|extensions| extensions.instancing.as_ref());
    let place = model.nodes.len() as u32;
    model.nodes.push(Node {
        name: from.name.clone().unwrap_or_default(),
        parent,
        pose,
        shape: shape.filter(|_| instancing.is_none()),
        skin: checked("skin", &document.skins, from.skin)?,
        lens: checked("camera", &model.lenses, from.camera)?,
        light: checked(
            "light",
            &model.lights,
            extensions.and_then(|extensions| Some(extensions.light.as_ref()?.light)),
        )?,
    });
    if let Some(instancing) = instancing {
        let instance = Node { name: Arc::default(), parent: Some(place), shape, ..Node::default() };
        let poses = instances(file, &instancing.attributes, model.nodes.len())?;
        model.nodes.extend(poses.map(|pose| Node { pose, ..instance.clone() }));
    }
    Ok(())
}

fn instances(file: &File, attributes: &schema::Semantics, nodes: usize) -> Checked<impl Iterator<Item = Pose>> {
    let counts = attributes.values().map(|&index| Ok(file.accessor(index)?.count)).collect::<Checked<BTreeSet<_>>>()?;
    let count =
        counts.first().copied().filter(|_| counts.len() == 1).ok_or("its instance attributes differ in length")?;
    check_count(nodes.saturating_add(count))?;
    let vectors = |name: &str| attributes.get(name).map(|&index| file.vectors::<3>(index)).transpose();
    let (positions, scales) = (vectors("TRANSLATION")?.unwrap_or_default(), vectors("SCALE")?.unwrap_or_default());
    let rotations = attributes.get("ROTATION").map(|&index| file.vectors::<4>(index)).transpose()?.unwrap_or_default();
    Ok((0..count).map(move |at| pose(positions.get(at).copied(), rotations.get(at).copied(), scales.get(at).copied())))
}

fn pose(position: Option<[f32; 3]>, rotation: Option<[f32; 4]>, scale: Option<[f32; 3]>) -> Pose {
    Pose {
        position: position.map_or(Vec3::ZERO, Vec3::from),
        rotation: rotation
            .map_or(Quat::IDENTITY, |rotation| Quat::from_vec4(Vec4::from(rotation).normalize_or(Vec4::W))),
        scale: scale.map_or(Vec3::ONE, Vec3::from),
    }
}

fn decompose(mut matrix: Affine3A) -> Pose {
    let mut axes = [matrix.x_axis, matrix.y_axis, matrix.z_axis];
    let kept = Vec3::from(axes.map(|axis| if axis == glam::Vec3A::ZERO { 0.0 } else { 1.0 }));
    // A flattened axis has no direction of its own, but the other two still give one.
    for at in (0..3).filter(|&at| kept[at] == 0.0) {
        axes[at] = axes[(at + 1) % 3].cross(axes[(at + 2) % 3]);
    }
    [matrix.x_axis, matrix.y_axis, matrix.z_axis] = axes;
    let (scale, rotation, position) = matrix.to_scale_rotation_translation();
    pose(Some(position.into()), Some(rotation.into()), Some((scale * kept).into()))
}

pub(super) fn scenes(document: &schema::Document, model: &Model, places: &Places) -> Checked<Vec<Scene>> {
    let count = model.nodes.len() as u32;
    let roots: Vec<u32> = (0..count).filter(|&node| model.nodes[node as usize].parent.is_none()).collect();
    let tree_of = |node: u32| roots.partition_point(|&root| root <= node) - 1;
    let range = |tree: usize| roots[tree]..roots.get(tree + 1).copied().unwrap_or(count);
    let mut scenes = each("scene", &document.scenes, |scene| {
        let mut trees =
            scene.nodes.iter().map(|&node| places.of(node).map(tree_of)).collect::<Checked<BTreeSet<_>>>()?;
        // Some exporters leave a skeleton out of the scene that its mesh is in.
        let skins: BTreeSet<_> =
            trees.iter().flat_map(|&tree| range(tree)).filter_map(|node| model.nodes[node as usize].skin).collect();
        trees
            .extend(skins.into_iter().flat_map(|skin| &model.skins[skin as usize].joints).map(|&joint| tree_of(joint)));
        Ok(Scene { name: scene.name.clone().unwrap_or_default(), trees: trees.into_iter().map(range).collect() })
    })?;
    if scenes.is_empty() {
        return Ok(vec![Scene { name: String::new(), trees: (0..roots.len()).map(range).collect() }]);
    }
    tell_apart(scenes.iter_mut().map(|scene| &mut scene.name));
    let default = document.scene.unwrap_or(0);
    item("scene", &scenes, default)?;
    scenes[..=default].rotate_right(1);
    Ok(scenes)
}
