//! Models in a world: the component that names one, and the entities that it expands into.

mod animator;
mod expand;
mod pick;
mod spawn;
mod stage;

use std::sync::Arc;

use glam::Affine3A;

use crate::{
    asset::{self, Bounds, Surface},
    describe::Describe,
    ecs::{Entity, World},
};
pub use animator::{Animator, Attachment, BlendPoint, Marker};
pub use expand::ModelSystem;
pub use pick::{Hit, bounds, pick};
pub use stage::stage_model;

/// Shows a model file here, with its meshes and lights.
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Model {
    /// A glTF, GLB or OBJ file, or a shape such as `builtin:cube`.
    #[describe(asset = Model)]
    pub path: String,
    /// Whether its surfaces cast shadows.
    pub cast_shadows: bool,
    /// Decals mark it only if their `layers` share a bit with this; 0 keeps all of them off.
    pub decal_layers: u8,
    /// The name of one of the file's scenes; empty for its default one.
    pub scene: String,
    /// The name of one of the file's material variants; empty for its default materials.
    pub variant: String,
    /// The names of parts that are not shown, nor anything beneath them.
    pub hide: Vec<String>,
    /// Whether the file's first camera is active.
    pub use_camera: bool,
}

impl Model {
    /// The default scene of the file at `path`.
    pub fn new(path: impl Into<String>) -> Self {
        Self {
            path: path.into(),
            cast_shadows: true,
            decal_layers: 1,
            scene: String::new(),
            variant: String::new(),
            hide: Vec::new(),
            use_camera: false,
        }
    }
}

impl Default for Model {
    fn default() -> Self {
        Self::new("")
    }
}

/// What a [`Model`] has been expanded into. It is on the same entity, from the moment that the file is loaded.
#[derive(Debug)]
pub struct ModelInstance {
    settings: Model,
    asset: Arc<asset::Model>,
    error: Option<asset::Error>,
    /// By node. A model that is one plain mesh has none, and puts its [`Surfaces`] on the owner.
    entities: Box<[Option<Entity>]>,
    /// Tells this expansion from any other.
    id: asset::Id,
}

impl ModelInstance {
    /// The path of the file.
    pub fn path(&self) -> &str {
        &self.settings.path
    }

    /// The content of the file, or the placeholder.
    pub fn asset(&self) -> &Arc<asset::Model> {
        &self.asset
    }

    /// Why the placeholder stands in, if it does.
    pub fn error(&self) -> Option<&asset::Error> {
        self.error.as_ref()
    }

    /// The entity of one of the asset's nodes, if that is in the scene shown.
    pub fn entity(&self, node: u32) -> Option<Entity> {
        *self.entities.get(node as usize)?
    }

    /// The entity of the first node, or joint, of that name.
    pub fn find(&self, name: &str) -> Option<Entity> {
        let mut nodes = self.asset.nodes.iter().zip(&self.entities);
        nodes.find_map(|(node, entity)| entity.filter(|_| *node.name == *name))
    }

    pub(crate) fn id(&self) -> u64 {
        self.id.get()
    }
}

/// Marks an entity that a [`Model`] has expanded into. It is never saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModelPart {
    /// The entity that has the `Model`.
    pub owner: Entity,
}

/// The entity whose [`Model`] `entity` is a part of, or else `entity` itself.
pub fn owner(world: &World, entity: Entity) -> Entity {
    world.get::<ModelPart>(entity).map_or(entity, |part| part.owner)
}

/// What the renderer draws at an entity.
#[derive(Clone, Debug)]
pub struct Surfaces {
    /// The meshes and their materials.
    pub parts: Arc<[Surface]>,
    /// Whether they cast shadows.
    pub cast_shadows: bool,
    /// The layers of decals that mark them.
    pub decal_layers: u8,
}

/// How far an entity's [`Surfaces`] are blended towards each of their morph targets.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MorphWeights(pub Vec<f32>);

/// The joints that bend an entity's [`Surfaces`].
#[derive(Debug)]
pub(crate) struct Skeleton {
    pub joints: Box<[Entity]>,
    pub inverse_binds: Arc<[Affine3A]>,
}

/// The pose of skinned or morphed [`Surfaces`] in this step. It is written only when it changes.
///
/// A vertex is morphed, then skinned, and then placed by the entity's `GlobalTransform` like any other. A part
/// without influences is not skinned, and one without morph targets is not morphed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Deformation {
    /// For each joint, the matrix from the mesh's space to the entity's; empty without a skin.
    pub joints: Vec<Affine3A>,
    /// The weight of each morph target; empty without any.
    pub weights: Vec<f32>,
    /// A box around all parts as they are posed, in the entity's space.
    pub bounds: Bounds,
}
