//! Components, the transform hierarchy and level files.

mod camera;
mod control;
mod debug_lines;
mod decal;
mod effects;
mod follower;
mod hierarchy;
mod identity;
mod images;
mod level;
mod light;
mod material;
mod model;
mod navigation;
mod particles;
mod physics;
mod problem;
mod project;
mod registry;
mod script;
mod singleton;
mod sky;
mod sound;
mod tags;
mod terrain;
mod text;
mod transform;
mod widget;

pub use camera::{Camera, Projection};
pub use control::{Button, Choice, KeyBinding, Menu, Slider, Toggle};
pub use debug_lines::{DebugLine, DebugLines};
pub use decal::Decal;
pub(crate) use decal::DecalMaps;
pub use effects::{
    AmbientOcclusion, Antialiasing, Bloom, DebugView, DepthOfField, Exposure, Grain, Picture, ScreenReflections,
    ToneMapping, Vignette,
};
pub(crate) use follower::{Follower, News};
pub use hierarchy::{Propagation, reparent_in_place, set_world_matrix, world_matrix};
pub use identity::{LevelId, Name};
pub(crate) use images::ImageSystem;
pub use level::{Level, Place, Prefab, Prefabs, Record};
pub use light::{DirectionalLight, PointLight, SpotLight};
pub(crate) use material::MaterialSystem;
pub use material::{LoadedMaterial, Material, MaterialFile};
pub(crate) use model::Skeleton;
pub use model::{
    Animator, Attachment, BlendPoint, Deformation, Hit, Marker, Model, ModelInstance, ModelPart, ModelSystem,
    MorphWeights, Surfaces, bounds, owner, pick, stage_model,
};
pub use navigation::{Agent, Navigation};
pub use particles::{EmitterShape, ParticleBlend, Particles};
pub use physics::{BodyKind, Character, Collider, ColliderShape, Joint, JointKind, Physics, RigidBody};
pub use problem::Problem;
pub use project::{Project, ScriptLimits};
pub use registry::{ComponentType, Registry};
pub use script::Script;
pub(crate) use singleton::{singleton, with_singleton};
pub(crate) use sky::SkyImages;
pub use sky::{Fog, ReflectionProbe, Sky, SkySource};
pub use sound::{Listener, Sound};
pub use tags::Tags;
pub use terrain::{Ground, Terrain, TerrainDraft, TerrainLayer};
pub(crate) use terrain::{Landscape, TerrainSystem};
pub use text::{Align, Canvas, Text};
pub use transform::{GlobalTransform, Transform};
pub use widget::{Anchor, Bar, Flow, Panel, Sprite, Stretch, Theme, Widget};
