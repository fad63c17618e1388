//! The components of solid things: colliders, bodies, characters and joints.

use glam::{Vec2, Vec3};

use crate::describe::Describe;
use crate::ecs::Entity;

const DEFAULT_LAYER: &str = "default";

/// Makes the entity solid, or a trigger. It is part of the nearest `RigidBody` or `Character` at or above it, and
/// static if there is none.
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Collider {
    /// Its form, which the entity's scale stretches. Beside a `Terrain`, it is always the land itself.
    pub shape: ColliderShape,
    /// Its width, height and depth. Without one it fits the entity's `Model`, or is a metre across.
    #[describe(min = 0, max = 100_000, unit = "m")]
    pub size: Option<Vec3>,
    /// Moves it from the entity's origin, or from where it fits the model.
    #[describe(min = -100_000, max = 100_000, unit = "m")]
    pub offset: Vec3,
    /// A trigger stops nothing, and only tells scripts what enters and leaves it.
    pub trigger: bool,
    /// 0 is ice, 1 is rubber.
    #[describe(min = 0, max = 10)]
    pub friction: f32,
    /// The share of its speed that a body keeps when it bounces.
    #[describe(min = 0, max = 1)]
    pub bounce: f32,
    /// Any name, by which other colliders and casts tell it apart.
    pub layer: String,
    /// The layers that it passes through.
    pub ignores: Vec<String>,
}

impl Default for Collider {
    fn default() -> Self {
        Self {
            shape: ColliderShape::Box,
            size: None,
            offset: Vec3::ZERO,
            trigger: false,
            friction: 0.6,
            bounce: 0.0,
            layer: DEFAULT_LAYER.into(),
            ignores: Vec::new(),
        }
    }
}

/// The form of a [`Collider`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Describe)]
#[non_exhaustive]
pub enum ColliderShape {
    /// A box.
    #[default]
    Box,
    /// A ball as wide as the longest side.
    Sphere,
    /// An upright cylinder with round ends.
    Capsule,
    /// An upright cylinder.
    Cylinder,
    /// The model, as if wrapped in foil.
    Convex,
    /// The model's own triangles, for floors and walls. On a dynamic body it is `convex`.
    Mesh,
}

/// Lets the entity move with the colliders at and below it.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct RigidBody {
    /// What moves it.
    pub kind: BodyKind,
    /// Its mass, spread evenly through its colliders.
    #[describe(min = 0.001, max = 1e9, unit = "kg")]
    pub mass: f32,
    /// How fast it moves, in the world.
    #[describe(min = -400, max = 400, unit = "m/s")]
    pub velocity: Vec3,
    /// How fast it turns about the world's axes. A step caps it at 2,700°/s, which keeps the solver stable.
    #[describe(min = -100_000, max = 100_000, unit = "°/s")]
    pub spin: Vec3,
    /// How much of the level's gravity it feels.
    #[describe(min = -100, max = 100)]
    pub gravity_scale: f32,
    /// How quickly it loses speed.
    #[describe(min = 0, max = 1000, unit = "1/s")]
    pub drag: f32,
    /// How quickly it loses spin.
    #[describe(min = 0, max = 1000, unit = "1/s")]
    pub spin_drag: f32,
    /// Nothing can turn it or tip it over.
    pub lock_rotation: bool,
    /// However fast it is, it will not pass through other moving bodies. Static colliders always stop it.
    pub bullet: bool,
}

impl Default for RigidBody {
    fn default() -> Self {
        Self {
            kind: BodyKind::Dynamic,
            mass: 1.0,
            velocity: Vec3::ZERO,
            spin: Vec3::ZERO,
            gravity_scale: 1.0,
            drag: 0.0,
            spin_drag: 0.1,
            lock_rotation: false,
            bullet: false,
        }
    }
}

/// What moves a [`RigidBody`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Describe)]
#[non_exhaustive]
pub enum BodyKind {
    /// Gravity, collisions and impulses.
    #[default]
    Dynamic,
    /// Only its `Transform`, or its `velocity` and `spin`. It pushes dynamic bodies and carries what stands on it.
    Kinematic,
    /// Nothing.
    Static,
}

/// An upright capsule that walks: it slides along walls, climbs slopes and steps, rides platforms and pushes bodies.
/// The entity's origin is at its feet.
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Character {
    /// Half its width, whatever the entity's scale.
    #[describe(min = 0.05, max = 100, unit = "m")]
    pub radius: f32,
    /// From its feet to the top of its head.
    #[describe(min = 0.1, max = 200, unit = "m")]
    pub height: f32,
    /// The highest step that it walks up.
    #[describe(min = 0, max = 100, unit = "m")]
    pub step_height: f32,
    /// The steepest ground that it stands on.
    #[describe(min = 0, max = 85, unit = "°")]
    pub max_slope: f32,
    /// How it tries to move. X and Z stay as they are set; gravity and the ground change Y.
    #[describe(min = -400, max = 400, unit = "m/s")]
    pub velocity: Vec3,
    /// How much of the level's gravity it feels.
    #[describe(min = 0, max = 100)]
    pub gravity_scale: f32,
    /// The most force with which it pushes dynamic bodies aside.
    #[describe(min = 0, max = 1e9, unit = "N")]
    pub strength: f32,
    /// Any name, by which colliders and casts tell it apart.
    pub layer: String,
    /// The layers that it passes through.
    pub ignores: Vec<String>,
    /// What it stood on at the end of the last step.
    #[describe(skip)]
    pub ground: Option<Entity>,
    /// How fast it really moved in the last step, apart from being carried.
    #[describe(skip)]
    pub real_velocity: Vec3,
}

impl Default for Character {
    fn default() -> Self {
        Self {
            radius: 0.4,
            height: 1.8,
            step_height: 0.35,
            max_slope: 50.0,
            velocity: Vec3::ZERO,
            gravity_scale: 1.0,
            strength: 500.0,
            layer: DEFAULT_LAYER.into(),
            ignores: Vec::new(),
            ground: None,
            real_velocity: Vec3::ZERO,
        }
    }
}

/// Ties this entity's `RigidBody` to another, or to the world, as the two stand when the joint is made.
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Joint {
    /// What movement it allows.
    pub kind: JointKind,
    /// The entity at the other end; none for the world.
    #[describe(entity)]
    pub target: String,
    /// The pivot, in this entity's space.
    #[describe(min = -100_000, max = 100_000, unit = "m")]
    pub anchor: Vec3,
    /// What a hinge turns about or a slider runs along, in this entity's space.
    pub axis: Vec3,
    /// How far it may go each way: degrees for a hinge, metres for a slider.
    #[describe(min = -100_000, max = 100_000)]
    pub limits: Option<Vec2>,
    /// The speed that its motor tries for: °/s for a hinge, m/s for a slider.
    #[describe(min = -100_000, max = 100_000)]
    pub motor_speed: f32,
    /// The most torque (N·m) or force (N) of its motor. With no speed, that is friction.
    #[describe(min = 0, max = 1e12)]
    pub motor_strength: f32,
    /// Whether the two bodies still collide with each other.
    pub collide: bool,
}

impl Default for Joint {
    fn default() -> Self {
        Self {
            kind: JointKind::Fixed,
            target: String::new(),
            anchor: Vec3::ZERO,
            axis: Vec3::Y,
            limits: None,
            motor_speed: 0.0,
            motor_strength: 0.0,
            collide: false,
        }
    }
}

/// What movement a [`Joint`] allows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Describe)]
#[non_exhaustive]
pub enum JointKind {
    /// None.
    #[default]
    Fixed,
    /// Turning about the axis, as a door does.
    Hinge,
    /// Turning any way about the anchor, as a link of a chain does.
    Ball,
    /// Running along the axis, as a drawer does.
    Slider,
}

/// The level's settings for physics. Put it on any one entity.
#[derive(Clone, Copy, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Physics {
    /// How things fall. Characters feel only its Y.
    #[describe(min = -1000, max = 1000, unit = "m/s²")]
    pub gravity: Vec3,
    /// Draws the outline of every collider while the game runs.
    pub show_colliders: bool,
}

impl Default for Physics {
    fn default() -> Self {
        Self { gravity: Vec3::new(0.0, -9.81, 0.0), show_colliders: false }
    }
}
