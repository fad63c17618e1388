//! Moving bodies and characters, and hearing what they touch.

use ashlar_engine::app::STEPS_PER_SECOND;
use ashlar_engine::ecs::{Entity, World};
use ashlar_engine::physics::{self, EventKind};
use ashlar_engine::scene::{Agent, Character, RigidBody, Script};
use glam::{DVec3, Vec3};
use mlua::{Lua, Result};

use super::{Api, refuse};
use crate::script::state::State;
use crate::script::vm::{Accessor, Object};

const TEXT: &str = r#"[Physics](physics.md) explains the components. The callbacks come at the start of the next step, to the script of the
collider's entity and to that of its body. `other` is the other body or character, or else the other collider's entity.
There is no callback about an entity that has been destroyed.

```lua
local Hero = { speed = 5 }

function Hero:start() self.entity.Character = {} end

function Hero:update()
  self.entity:walk(self.entity.forward * (input.down("w") and self.speed or 0))
  if self.entity.ground and input.pressed("space") then self.entity:jump(5) end
end

function Hero:on_trigger_enter(other)
  if other:has_tag("coin") then other:destroy() end
end

function Hero:on_collision(other, contact)
  if contact.speed > 10 then print("ouch", other.name) end
end

return Hero
```"#;

/// The most that the components take, in m/s.
const FASTEST: f32 = 400.0;
const NO_CHARACTER: &str = "the entity has no Character";

type This = Object<Entity>;

pub(super) fn finite(Object(vector): Object<DVec3>) -> Result<Vec3> {
    Some(vector.as_vec3()).filter(|vector| vector.is_finite()).map_or_else(|| refuse("the vector must be finite"), Ok)
}

fn speed(state: &mut State, velocity: Object<DVec3>) -> Result<Vec3> {
    let velocity = finite(velocity)?.clamp(Vec3::splat(-FASTEST), Vec3::splat(FASTEST));
    velocity.to_array().iter().for_each(|number| state.witness(&number.to_le_bytes()));
    Ok(velocity)
}

fn character(state: &mut State, Object(entity): This) -> Result<&mut Character> {
    state.world.get_mut(state.living(entity)?).map_or_else(|| refuse(NO_CHARACTER), Ok)
}

fn velocity(world: &World, entity: Entity) -> Vec3 {
    let walked = world.get::<Character>(entity).map(|character| character.real_velocity);
    let steered = || world.get::<Agent>(entity).map(|agent| agent.velocity);
    walked.or_else(steered).or_else(|| world.get::<RigidBody>(entity).map(|body| body.velocity)).unwrap_or_default()
}

fn set_velocity(state: &mut State, entity: Entity, velocity: Vec3) -> Result<()> {
    if let Some(character) = state.world.get_mut::<Character>(state.living(entity)?) {
        (character.velocity, character.real_velocity) = (velocity, velocity);
    } else if let Some(body) = state.world.get_mut::<RigidBody>(entity) {
        body.velocity = velocity;
    } else {
        return refuse("the entity has no RigidBody and no Character");
    }
    Ok(())
}

/// `seconds` makes an impulse of a force.
fn push(
    state: &mut State,
    (Object(entity), push, point): (This, Object<DVec3>, Option<Object<DVec3>>),
    seconds: f32,
) -> Result<()> {
    let entity = state.living(entity)?;
    physics::add_impulse(&mut state.world, entity, finite(push)? * seconds, point.map(finite).transpose()?);
    Ok(())
}

fn twist(state: &mut State, (Object(entity), twist): (This, Object<DVec3>), seconds: f32) -> Result<()> {
    let entity = state.living(entity)?;
    physics::add_torque_impulse(&mut state.world, entity, finite(twist)? * seconds);
    Ok(())
}

fn announce(lua: &Lua, state: &mut State) -> Result<()> {
    for index in 0..physics::events(&state.world).len() {
        let event = physics::events(&state.world)[index];
        let receivers = [Some(event.collider), Some(event.entity).filter(|body| *body != event.collider)];
        for to in receivers.into_iter().flatten() {
            if !state.world.has::<Script>(to) || !state.world.contains(event.other) {
                continue;
            }
            let (to, other) = (Some(to), Object(event.other));
            match event.kind {
                EventKind::Collision { point, normal, speed } => {
                    let contact = lua.create_table_from(
                        [("point", point), ("normal", normal)].map(|(key, it)| (key, Object(it.as_dvec3()))),
                    )?;
                    contact.raw_set("speed", speed)?;
                    state.send(lua, to, "on_collision", (other, contact))?;
                }
                EventKind::Separation => state.send(lua, to, "on_collision_end", other)?,
                EventKind::Enter => state.send(lua, to, "on_trigger_enter", other)?,
                EventKind::Exit => state.send(lua, to, "on_trigger_exit", other)?,
                _ => {}
            }
        }
    }
    Ok(())
}

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Bodies and characters", TEXT);
    let vm = api.vm;
    let read = vm.native("velocity", |_, state, Object(entity): This| {
        Ok(Object(velocity(&state.world, state.living(entity)?).as_dvec3()))
    })?;
    let write = vm.native("velocity", |_, state, (Object(entity), velocity): (This, _)| {
        let velocity = speed(state, velocity)?;
        set_velocity(state, entity, velocity)
    })?;
    api.property(
        "Entity.velocity: vec3",
        "How fast its body, character or agent really moves. That of a body or a character can be set.",
        Accessor::Function(read),
        Some(Accessor::Function(write)),
    )?;
    let step = 1.0 / STEPS_PER_SECOND as f32;
    api.function(
        "Entity:add_impulse(impulse: vec3, point?: vec3)",
        "Kicks its dynamic body, if it has one, by so many N·s; at a point in the world, this also spins it.",
        |_, state, call| push(state, call, 1.0),
    )?;
    api.function(
        "Entity:add_force(force: vec3, point?: vec3)",
        "Likewise pushes it with so many newtons, for this step.",
        move |_, state, call| push(state, call, step),
    )?;
    api.function(
        "Entity:add_torque(torque: vec3)",
        "Twists it with so many N·m about the world's axes, for this step.",
        move |_, state, call| twist(state, call, step),
    )?;
    api.function(
        "Entity:walk(velocity: vec3)",
        "Has its `Character` walk at that velocity from now on. Y is left to gravity.",
        |_, state, (this, velocity)| {
            let (velocity, character) = (speed(state, velocity)?, character(state, this)?);
            character.velocity = velocity.with_y(character.velocity.y);
            Ok(())
        },
    )?;
    api.function(
        "Entity:jump(speed: number)",
        "Sends its `Character` upwards, from the ground or not.",
        |_, state, (this, rise)| {
            character(state, this)?.velocity.y = speed(state, Object(DVec3::ZERO.with_y(rise)))?.y;
            Ok(())
        },
    )?;
    let ground = vm.native("ground", |_, state, Object(entity): This| {
        let Some(character) = state.world.get::<Character>(state.living(entity)?) else { return refuse(NO_CHARACTER) };
        Ok(character.ground.filter(|ground| state.world.contains(*ground)).map(Object))
    })?;
    api.property(
        "Entity.ground: Entity?",
        "What its `Character` stands on; nil in the air. Read only.",
        Accessor::Function(ground),
        None,
    )?;
    api.function(
        "Entity:touching(): Entity[]",
        "What it touched in the last step; for a trigger, what was inside.",
        |lua, state, Object(entity): This| {
            lua.create_sequence_from(physics::touching(&state.world, state.living(entity)?).into_iter().map(Object))
        },
    )?;
    api.document("Behaviour:on_collision(other: Entity, contact: Contact)", "Called when two solids begin to touch.");
    api.document("Behaviour:on_collision_end(other: Entity)", "Called when they part.");
    api.document("Behaviour:on_trigger_enter(other: Entity)", "Called on both sides when a solid enters a trigger.");
    api.document("Behaviour:on_trigger_exit(other: Entity)", "Called on both sides when it leaves.");
    api.document("Contact.point: vec3", "Where they met, in the world.");
    api.document("Contact.normal: vec3", "The way in which `other` pushes this entity.");
    api.document("Contact.speed: number", "How fast they were closing.");
    api.hooks.push(announce);
    Ok(())
}
