//! A model file, as imported.

use std::{ops::Range, sync::Arc};

use glam::{Affine3A, Quat, Vec3};

use super::{Bounds, Clip, Material, Surface};

/// The content of a model file. Every index in it is in range, and every number is finite.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Model {
    /// The nodes of all scenes, depth first: each node is followed by all that lie beneath it.
    pub nodes: Vec<Node>,
    /// The scenes. There is at least one, and the default one is first.
    pub scenes: Vec<Scene>,
    /// What nodes draw.
    pub shapes: Vec<Shape>,
    /// The skeletons.
    pub skins: Vec<Skin>,
    /// The cameras.
    pub lenses: Vec<Lens>,
    /// The lights.
    pub lights: Vec<Light>,
    /// The animations.
    pub clips: Vec<Clip>,
    /// The names of the material variants.
    pub variants: Vec<String>,
    /// What the importer could not carry over.
    pub warnings: Vec<String>,
}

impl Model {
    /// A model of one surface.
    pub fn single(surface: Surface) -> Self {
        Self {
            nodes: vec![Node { shape: Some(0), ..Node::default() }],
            scenes: vec![Scene { name: String::new(), trees: std::iter::once(0..1).collect() }],
            shapes: vec![Shape { parts: [surface].into(), ..Shape::default() }],
            ..Self::default()
        }
    }

    /// A node and all that lie beneath it.
    pub fn subtree(&self, root: u32) -> Range<u32> {
        let beneath = self.nodes[root as usize + 1..].iter().take_while(|node| node.parent >= Some(root));
        root..root + 1 + beneath.count() as u32
    }

    /// The box around the default scene at rest.
    pub fn bounds(&self) -> Bounds {
        let mut matrices = Vec::<Affine3A>::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let local = node.pose.matrix();
            matrices.push(node.parent.map_or(local, |parent| matrices[parent as usize] * local));
        }
        let mut all = Bounds::EMPTY;
        for (node, matrix) in
            self.scenes.iter().take(1).flat_map(Scene::nodes).map(|at| (&self.nodes[at], matrices[at]))
        {
            let Some(shape) = node.shape.map(|shape| &self.shapes[shape as usize]) else { continue };
            let joints: Vec<_> = node
                .skin
                .iter()
                .map(|&skin| &self.skins[skin as usize])
                .flat_map(|skin| skin.joints.iter().zip(&*skin.inverse_binds))
                .map(|(&joint, inverse_bind)| matrices[joint as usize] * *inverse_bind)
                .collect();
            for Surface { mesh, .. } in &*shape.parts {
                let bounds = mesh.posed_bounds(&joints, &shape.weights);
                let is_skinned = !joints.is_empty() && !mesh.influences.is_empty();
                all = all.union(if is_skinned { bounds } else { bounds.transformed(&matrix) });
            }
        }
        all
    }
}

/// One of a model's alternative sets of nodes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scene {
    /// The name in the model file.
    pub name: String,
    /// Its nodes, as one range of the model's nodes for each root.
    pub trees: Vec<Range<u32>>,
}

impl Scene {
    /// The indices of its nodes, parents first.
    pub fn nodes(&self) -> impl Iterator<Item = usize> + '_ {
        self.trees.iter().flat_map(|tree| tree.start as usize..tree.end as usize)
    }
}

/// A place in a model's hierarchy, and what is there.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Node {
    /// The name in the model file; it may be empty.
    pub name: Arc<str>,
    /// The node above, which comes earlier in the list.
    pub parent: Option<u32>,
    /// Where it rests, relative to its parent.
    pub pose: Pose,
    /// An index into the model's shapes.
    pub shape: Option<u32>,
    /// An index into the model's skins.
    pub skin: Option<u32>,
    /// An index into the model's lenses.
    pub lens: Option<u32>,
    /// An index into the model's lights.
    pub light: Option<u32>,
}

/// A position, rotation and scale.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pose {
    /// In metres.
    pub position: Vec3,
    /// A unit quaternion.
    pub rotation: Quat,
    /// Along each axis.
    pub scale: Vec3,
}

impl Pose {
    /// The matrix that scales, then rotates, then moves.
    pub fn matrix(&self) -> Affine3A {
        Affine3A::from_scale_rotation_translation(self.scale, self.rotation, self.position)
    }
}

impl Default for Pose {
    fn default() -> Self {
        Self { position: Vec3::ZERO, rotation: Quat::IDENTITY, scale: Vec3::ONE }
    }
}

/// The surfaces that a node draws.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Shape {
    /// The surfaces, with their default materials.
    pub parts: Arc<[Surface]>,
    /// The resting weight of each morph target. A part has either this many targets or none.
    pub weights: Vec<f32>,
    /// Other materials, each with the index of its variant and of its part.
    pub variants: Vec<(u32, u32, Arc<Material>)>,
}

/// A skeleton.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Skin {
    /// The node of each joint.
    pub joints: Vec<u32>,
    /// For each joint, the matrix from the mesh's space to the joint's, as they were bound.
    pub inverse_binds: Arc<[Affine3A]>,
}

/// A camera's projection.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Lens {
    /// Far things look smaller.
    Perspective {
        /// The vertical field of view, in radians.
        fov: f32,
        /// The nearest distance that is seen.
        near: f32,
        /// The farthest, if there is a limit.
        far: Option<f32>,
    },
    /// Size does not depend on distance.
    Orthographic {
        /// The height of the view, in metres.
        height: f32,
        /// The nearest distance that is seen.
        near: f32,
        /// The farthest.
        far: f32,
    },
}

/// A punctual light.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// Its shape.
    pub kind: LightKind,
    /// Linear colour.
    pub color: Vec3,
    /// Lux for a directional light, and candela for the others.
    pub intensity: f32,
    /// How far it reaches, or 0 for no limit.
    pub range: f32,
}

/// The shape of a light.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum LightKind {
    /// Parallel rays along -Z.
    Directional,
    /// Rays in every direction.
    Point,
    /// A cone around -Z.
    Spot {
        /// The angle from the axis at which the light begins to fade, in radians.
        inner: f32,
        /// The angle at which it ends.
        outer: f32,
    },
}
