//! Where an entity is. These are the calls that games make most, so they go straight to the component.

use ashlar_engine::ecs::Entity;
use ashlar_engine::scene::{Transform, world_matrix};
use glam::{Affine3A, DQuat, DVec3, Quat, Vec3};

use super::Api;
use super::math::{euler, looking};
use crate::script::state::{DESTROYED, State};
use crate::script::vm::Either::{self, Left, Right};
use crate::script::vm::{Accessor, Direct};

const TEXT: &str = r#"`position`, `rotation` and `scale` are relative to the parent. Each vector that a script makes is a small object
for the collector; `translate`, `rotate`, `get_position` and `set_position` take plain numbers and make no garbage.

```lua
local Drift = {}

function Drift:update(dt)
  self.entity:translate(0, 0.5 * dt, 0)
  self.entity:rotate(0, 90 * dt, 0)
end

return Drift
```"#;

type Result<T> = std::result::Result<T, &'static str>;
type Turn = Either<DQuat, DVec3>;

const NOT_FINITE: &str = "the value is infinite or not a number; was something divided by zero?";

#[inline]
fn local(state: &State, entity: Entity) -> Result<&Transform> {
    state.world.get(entity).ok_or(DESTROYED)
}

#[inline]
fn local_mut(state: &mut State, entity: Entity) -> Result<&mut Transform> {
    state.world.get_mut(entity).ok_or(DESTROYED)
}

fn global(state: &State, entity: Entity) -> Result<Affine3A> {
    local(state, entity).map(|_| world_matrix(&state.world, entity))
}

fn parent_matrix(state: &State, entity: Entity) -> Affine3A {
    state.world.parent(entity).map_or(Affine3A::IDENTITY, |parent| world_matrix(&state.world, parent))
}

fn parent_rotation(state: &State, entity: Entity) -> Quat {
    let above = state.world.ancestors(entity).filter_map(|ancestor| state.world.get::<Transform>(ancestor));
    above.fold(Quat::IDENTITY, |below, transform| transform.rotation * below)
}

fn world_rotation(state: &State, entity: Entity) -> Result<DQuat> {
    Ok((parent_rotation(state, entity) * local(state, entity)?.rotation).as_dquat().normalize())
}

#[inline]
fn finite(vector: Vec3) -> Result<Vec3> {
    if vector.is_finite() { Ok(vector) } else { Err(NOT_FINITE) }
}

#[inline]
fn place(state: &mut State, entity: Entity, position: Vec3) -> Result<()> {
    local_mut(state, entity)?.position = finite(position)?;
    Ok(())
}

fn orient(state: &mut State, entity: Entity, rotation: DQuat) -> Result<()> {
    local_mut(state, entity)?.rotation =
        Some(rotation.normalize().as_quat()).filter(|it| it.is_finite()).ok_or(NOT_FINITE)?;
    Ok(())
}

fn orient_in_world(state: &mut State, entity: Entity, rotation: DQuat) -> Result<()> {
    orient(state, entity, parent_rotation(state, entity).as_dquat().conjugate() * rotation)
}

fn rotation(turn: Turn) -> DQuat {
    match turn {
        Left(rotation) => rotation,
        Right(degrees) => euler(degrees),
    }
}

/// Three numbers, or a vector in place of the first.
#[inline]
fn vector(first: Either<f64, DVec3>, y: Option<f64>, z: Option<f64>) -> Result<DVec3> {
    match (first, y, z) {
        (Left(x), Some(y), Some(z)) => Ok(DVec3::new(x, y, z)),
        (Right(vector), ..) => Ok(vector),
        _ => Err("expected three numbers or a vec3"),
    }
}

pub(super) fn declare(api: &mut Api<'_>) -> mlua::Result<()> {
    api.section("Moving entities", TEXT);
    let properties = [
        (
            "Entity.position: vec3",
            "Its offset from its parent.",
            Direct::new(|state, entity| Ok(local(state, entity)?.position.as_dvec3())),
            Some(Direct::new(|state, (entity, position): (_, DVec3)| place(state, entity, position.as_vec3()))),
        ),
        (
            "Entity.rotation: quat",
            "Its rotation within its parent. It also takes a vec3 of pitch, yaw and roll.",
            Direct::new(|state, entity| Ok(local(state, entity)?.rotation.as_dquat().normalize())),
            Some(Direct::new(|state, (entity, turn)| orient(state, entity, rotation(turn)))),
        ),
        (
            "Entity.scale: vec3",
            "Its size along its own axes.",
            Direct::new(|state, entity| Ok(local(state, entity)?.scale.as_dvec3())),
            Some(Direct::new(|state, (entity, scale): (_, DVec3)| {
                local_mut(state, entity)?.scale = finite(scale.as_vec3())?;
                Ok(())
            })),
        ),
        (
            "Entity.world_position: vec3",
            "Its place in the world.",
            Direct::new(|state, entity| Ok(global(state, entity)?.translation.as_dvec3())),
            Some(Direct::new(|state, (entity, position): (_, DVec3)| {
                place(state, entity, parent_matrix(state, entity).inverse().transform_point3(position.as_vec3()))
            })),
        ),
        (
            "Entity.world_rotation: quat",
            "Its rotation in the world.",
            Direct::new(|state, entity| world_rotation(state, entity)),
            Some(Direct::new(|state, (entity, turn)| orient_in_world(state, entity, rotation(turn)))),
        ),
        (
            "Entity.forward: vec3",
            "The direction in the world that it faces. Read only.",
            Direct::new(|state, entity| Ok(world_rotation(state, entity)? * DVec3::NEG_Z)),
            None,
        ),
        (
            "Entity.right: vec3",
            "Its +X in the world. Read only.",
            Direct::new(|state, entity| Ok(world_rotation(state, entity)? * DVec3::X)),
            None,
        ),
        (
            "Entity.up: vec3",
            "Its +Y in the world. Read only.",
            Direct::new(|state, entity| Ok(world_rotation(state, entity)? * DVec3::Y)),
            None,
        ),
    ];
    for (signature, doc, read, write) in properties {
        api.property(signature, doc, Accessor::Direct(read), write.map(Accessor::Direct))?;
    }
    let methods = [
        (
            "Entity:translate(x: number|vec3, y?: number, z?: number)",
            "Adds to its position.",
            Direct::new(|state, (entity, x, y, z)| {
                let transform = local_mut(state, entity)?;
                transform.position = finite((transform.position.as_dvec3() + vector(x, y, z)?).as_vec3())?;
                Ok(())
            }),
        ),
        (
            "Entity:rotate(pitch: number|vec3, yaw?: number, roll?: number)",
            "Turns it about its own axes.",
            Direct::new(|state, (entity, x, y, z)| {
                orient(state, entity, local(state, entity)?.rotation.as_dquat() * euler(vector(x, y, z)?))
            }),
        ),
        (
            "Entity:get_position(): number, number, number",
            "Its position as three numbers.",
            Direct::new(|state, entity| Ok(<(f64, f64, f64)>::from(local(state, entity)?.position.as_dvec3()))),
        ),
        (
            "Entity:set_position(x: number, y: number, z: number)",
            "Sets its position from three numbers.",
            Direct::new(|state, (entity, x, y, z)| place(state, entity, DVec3::new(x, y, z).as_vec3())),
        ),
        (
            "Entity:look_at(target: vec3, up?: vec3)",
            "Turns it to face a point in the world.",
            Direct::new(|state, (entity, target, up): (_, DVec3, _)| {
                let direction = finite(target.as_vec3())?.as_dvec3() - global(state, entity)?.translation.as_dvec3();
                if direction == DVec3::ZERO { Ok(()) } else { orient_in_world(state, entity, looking(direction, up)) }
            }),
        ),
        (
            "Entity:to_world(point: vec3): vec3",
            "Where a point of its own space is in the world.",
            Direct::new(|state, (entity, point)| Ok(global(state, entity)?.as_daffine3().transform_point3(point))),
        ),
        (
            "Entity:to_local(point: vec3): vec3",
            "Where a point of the world is in its own space.",
            Direct::new(|state, (entity, point)| {
                Ok(global(state, entity)?.as_daffine3().inverse().transform_point3(point))
            }),
        ),
    ];
    methods.into_iter().try_for_each(|(signature, doc, function)| api.direct(signature, doc, function))
}
