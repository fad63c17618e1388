//! What the importers promise of a model, and the systems and the device rely on.

use rustc_hash::FxHashSet;

use crate::asset::{Clip, Curve, Interpolation, Mesh, Model, Node, Pose, Property, Shape, Skin, Topology, limits};

pub fn model(model: &Model) -> bool {
    let Model { nodes, scenes, shapes, skins, clips, .. } = model;
    let mut seen = FxHashSet::default();
    let meshes = shapes.iter().flat_map(|shape| shape.parts.iter()).map(|part| &*part.mesh);
    let is_root = |at: u32| nodes.get(at as usize).map_or(at as usize == nodes.len(), |node| node.parent.is_none());
    let skin = |skin: &Skin| {
        skin.joints.len() <= skin.inverse_binds.len().min(limits::JOINTS) && all_below(&skin.joints, nodes.len())
    };
    nodes.len() <= limits::NODES
        && is_depth_first(nodes)
        && !scenes.is_empty()
        && scenes.iter().all(|scene| {
            scene.trees.iter().all(|tree| !tree.is_empty() && is_root(tree.start) && is_root(tree.end))
                && scene.trees.is_sorted_by(|a, b| a.end <= b.start)
        })
        && meshes.filter(|it| seen.insert(it.id())).all(mesh)
        && shapes.iter().all(|it| shape(it, model))
        && skins.iter().all(skin)
        && nodes.iter().all(|it| node(it, model))
        && clips.iter().all(|it| clip(it, model))
}

fn all_below(indices: &[u32], count: usize) -> bool {
    indices.iter().copied().max().is_none_or(|last| (last as usize) < count)
}

fn all_finite(values: &[f32]) -> bool {
    values.iter().fold(true, |so_far, value| so_far & value.is_finite())
}

fn is_depth_first(nodes: &[Node]) -> bool {
    let mut lineage = Vec::new();
    (0u32..).zip(nodes).all(|(at, node)| {
        while lineage.pop_if(|above| Some(*above) != node.parent).is_some() {}
        let is_beneath = lineage.last().copied() == node.parent;
        lineage.push(at);
        is_beneath
    })
}

fn node(node: &Node, model: &Model) -> bool {
    let Pose { position, rotation, scale } = node.pose;
    let counts = [model.shapes.len(), model.skins.len(), model.lenses.len(), model.lights.len()];
    let indices = [node.shape, node.skin, node.lens, node.light];
    indices.iter().zip(counts).all(|(index, count)| all_below(index.as_slice(), count))
        && position.is_finite()
        && scale.is_finite()
        && rotation.is_normalized()
        && node.shape.zip(node.skin).is_none_or(|(shape, skin)| {
            let joints = model.skins[skin as usize].joints.len();
            model.shapes[shape as usize].parts.iter().all(|part| part.mesh.joint_bounds.len() <= joints)
        })
}

fn shape(Shape { parts, weights, variants }: &Shape, model: &Model) -> bool {
    parts.iter().all(|part| [0, weights.len()].contains(&part.mesh.morph_targets.len()))
        && variants.iter().all(|&(of, part, _)| (of as usize) < model.variants.len() && (part as usize) < parts.len())
}

fn mesh(mesh: &Mesh) -> bool {
    let vertices = mesh.positions.len();
    let corners = match mesh.topology {
        Topology::Triangles => 3,
        Topology::Lines => 2,
        Topology::Points => 1,
    };
    let joints = mesh.joint_bounds.len();
    mesh.attributes.len() == vertices
        && [0, vertices].contains(&mesh.influences.len())
        && mesh.morph_targets.iter().all(|target| target.deltas.len() == vertices)
        && all_finite(mesh.positions.as_flattened())
        && !mesh.indices.is_empty()
        && mesh.indices.len().is_multiple_of(corners)
        && all_below(&mesh.indices, vertices)
        && all_below(&mesh.lod_indices, vertices)
        && mesh.lods.iter().all(|lod| lod.indices.end as usize <= mesh.lod_indices.len())
        && mesh.influences.iter().all(|vertex| vertex.joints.iter().all(|&joint| usize::from(joint) < joints))
}

fn clip(clip: &Clip, model: &Model) -> bool {
    let keys = |curve: &Curve| curve.times.len() * if curve.interpolation == Interpolation::Cubic { 3 } else { 1 };
    let width = |property, node: Option<&Node>| match property {
        Property::Position | Property::Scale => Some(3),
        Property::Rotation => Some(4),
        Property::Weights => Some(model.shapes[node?.shape? as usize].weights.len()),
    };
    clip.duration.is_finite()
        && clip.curves.iter().all(|curve| {
            !curve.times.is_empty()
                && curve.times.is_sorted()
                && all_finite(&curve.times)
                && all_finite(&curve.values)
                && width(curve.property, None).is_none_or(|width| curve.values.len() == keys(curve) * width)
        })
        && clip.channels.is_sorted_by_key(|channel| channel.node)
        && clip.channels.iter().all(|channel| {
            let target = clip.curves.get(channel.curve as usize).zip(model.nodes.get(channel.node as usize));
            target.is_some_and(|(curve, node)| {
                width(curve.property, Some(node)).is_some_and(|width| curve.values.len() == keys(curve) * width)
            })
        })
}
