//! Sending agents somewhere, and asking for paths.

use ashlar_engine::ecs::Entity;
use ashlar_engine::physics::WORLD_EXTENT;
use ashlar_engine::scene::Agent;
use ashlar_engine::{fill, navigation};
use glam::Vec3;
use mlua::{Function, Result, Table};

use super::Api;
use super::bodies::finite;
use crate::script::state::State;
use crate::script::vm::Object;

const TEXT: &str = r#"[Navigation](navigation.md) explains the mesh. It is cheap to give an agent a new destination in every step.

```lua
local Guard = {}

function Guard:start()
  self.entity.Agent = { speed = 3, stop_distance = 1.5 }
  self:on_arrive()
end

function Guard:update()
  local hero = world.find("Hero")
  if hero then self.entity:go_to(hero.world_position) end
end

function Guard:on_arrive()
  wait(1)
  local somewhere = navigation.random_point()
  if somewhere then self.entity:go_to(somewhere) end
end

return Guard
```"#;

type This = Object<Entity>;

fn send(state: &mut State, entity: Entity, destination: Option<Vec3>) -> Result<()> {
    let old = state.world.get::<Agent>(state.living(entity)?).copied();
    let destination = destination.map(|point| point.clamp(Vec3::splat(-WORLD_EXTENT), Vec3::splat(WORLD_EXTENT)));
    if old.and_then(|old| old.destination) != destination {
        state.world.insert(entity, fill!(Agent { destination, ..old.unwrap_or_default() }));
    }
    Ok(())
}

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Navigation", TEXT);
    api.function(
        "Entity:go_to(destination: vec3)",
        "Sends its `Agent` to a point in the world, and adds one if need be.",
        |_, state, (Object(entity), destination): (This, _)| send(state, entity, Some(finite(destination)?)),
    )?;
    api.function("Entity:halt()", "Has its `Agent` give up its destination.", |_, state, Object(entity): This| {
        send(state, entity, None)
    })?;
    api.document("Behaviour:on_arrive(reached: boolean)", "Called when the agent is there, or as near as it can get.");
    api.function(
        "navigation.path(from: vec3, to: vec3): vec3[], boolean",
        "The start, the corners and the end of the way, and whether it gets there. With no mesh, the list is empty.",
        |lua, state, (from, to)| {
            let path = navigation::mesh(&mut state.world).path(finite(from)?, finite(to)?);
            let points = path.iter().flat_map(|path| &path.points).map(|point| Object(point.as_dvec3()));
            Ok((lua.create_sequence_from(points)?, path.is_some_and(|path| path.is_complete)))
        },
    )?;
    api.function(
        "navigation.nearest(point: vec3): vec3?",
        "The nearest point that can be walked on.",
        |_, state, point| {
            Ok(navigation::mesh(&mut state.world).nearest(finite(point)?).map(|point| Object(point.as_dvec3())))
        },
    )?;
    // The engine's own generator, which runs no Lua code, and not whatever a script may put in its place.
    let random: Function = api.vm.lua().globals().raw_get::<Table>("math")?.raw_get("random")?;
    api.function(
        "navigation.random_point(): vec3?",
        "Any point that can be walked on, drawn by `math.random`.",
        move |_, state, ()| {
            let numbers = [random.call(())?, random.call(())?, random.call(())?];
            Ok(navigation::mesh(&mut state.world).sample(numbers).map(|point| Object(point.as_dvec3())))
        },
    )?;
    api.function(
        "navigation.rebake()",
        "Bakes the mesh again, after static colliders have changed.",
        |_, state, ()| {
            navigation::invalidate(&mut state.world);
            Ok(())
        },
    )?;
    api.hooks.push(|lua, state| {
        let arrivals = navigation::arrivals(&state.world).to_vec();
        arrivals.into_iter().try_for_each(|arrival| state.send(lua, Some(arrival.entity), "on_arrive", arrival.reached))
    });
    Ok(())
}
