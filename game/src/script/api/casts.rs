//! Rays, sweeps and overlaps.

use ashlar_engine::describe::Error;
use ashlar_engine::ecs::Entity;
use ashlar_engine::physics::{self, Filter, Probe};
use glam::{DQuat, DVec3, Quat, Vec3};
use mlua::{Lua, Result, Table, Value};

use super::bodies::finite;
use super::{Api, refuse};
use crate::script::convert;
use crate::script::vm::Object;

const TEXT: &str = r#"A cast is a ray, or with `radius` or `size` a shape that is swept. It passes out of any collider that it starts inside,
so a shot from a character's eyes does not hit that character. What a script has just spawned is there at once.

```lua
local Gun = {}

function Gun:update()
  if not input.pressed("mouse_left") then return end
  local aim = self.entity.forward
  local hit = physics.cast(self.entity.world_position, aim, { distance = 100 })
  if hit then
    hit.entity:add_impulse(aim * 5, hit.point)
    for _, near in ipairs(physics.overlap(hit.point, { radius = 3, layers = { "enemy" } })) do near:send("hurt", 10) end
  end
end

return Gun
```"#;

const KEYS: [&str; 8] = ["distance", "radius", "height", "size", "rotation", "layers", "ignore", "triggers"];

struct Query {
    probe: Probe,
    distance: f32,
    filter: Filter,
}

fn length(lua: &Lua, key: &str, value: Value) -> Result<f32> {
    let length = lua.unpack::<f32>(value).ok().filter(|length| *length >= 0.0);
    length.map_or_else(|| refuse(format!("`{key}` must be a number, 0 or more")), Ok)
}

/// One item, or a list of them.
fn items<T: mlua::FromLua>(lua: &Lua, value: Value) -> Result<Vec<T>> {
    if let Value::Table(list) = &value { list.sequence_values().collect() } else { Ok(vec![lua.unpack(value)?]) }
}

fn query(lua: &Lua, options: Option<Table>) -> Result<Query> {
    let (mut distance, mut filter) = (f32::INFINITY, Filter::default());
    let (mut radius, mut height, mut size, mut rotation) = (None, None, None, Quat::IDENTITY);
    for (key, value) in options.as_ref().map(convert::entries).transpose()?.into_iter().flatten() {
        match &*key {
            "distance" => distance = length(lua, &key, value)?,
            "radius" => radius = Some(length(lua, &key, value)?),
            "height" => height = Some(length(lua, &key, value)?),
            "size" => size = Some(finite(lua.unpack(value)?)?),
            "rotation" => rotation = lua.unpack::<Object<DQuat>>(value)?.0.as_quat(),
            "layers" => filter.layers = items(lua, value)?,
            "ignore" => filter.ignore = items(lua, value)?.into_iter().map(|Object::<Entity>(it)| it).collect(),
            "triggers" => filter.triggers = lua.unpack(value)?,
            _ => return refuse(Error::unknown("option", &key, KEYS)),
        }
    }
    let probe = match (radius, height, size) {
        (None, None, None) => Probe::Point,
        (Some(radius), None, None) => Probe::Sphere { radius },
        (Some(radius), Some(height), None) => Probe::Capsule { radius, height },
        (None, None, Some(size)) => Probe::Box { size, rotation },
        _ => return refuse("give `radius` for a ball, `radius` and `height` for a capsule, or `size` for a box"),
    };
    Ok(Query { probe, distance, filter })
}

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Casts and overlaps", TEXT);
    api.function(
        "physics.cast(origin: vec3, direction: vec3, options?: Query): Hit?",
        "The first collider in that direction.",
        |lua, state, (origin, direction, options): (Object<DVec3>, Object<DVec3>, _)| {
            let (Query { probe, distance, filter }, origin, direction) =
                (query(lua, options)?, finite(origin)?, finite(direction)?);
            let Some(hit) = physics::cast(&mut state.world, probe, origin, direction, distance, &filter) else {
                return Ok(None);
            };
            let vector = |vector: Vec3| Object(vector.as_dvec3());
            let table = lua.create_table_with_capacity(0, 5)?;
            table.raw_set("entity", Object(hit.entity))?;
            table.raw_set("collider", Object(hit.collider))?;
            table.raw_set("point", vector(hit.point))?;
            table.raw_set("normal", vector(hit.normal))?;
            table.raw_set("distance", hit.distance)?;
            Ok(Some(table))
        },
    )?;
    api.function(
        "physics.overlap(center: vec3, options?: Query): Entity[]",
        "The entities within that shape, or at that point.",
        |lua, state, (center, options)| {
            let Query { probe, filter, .. } = query(lua, options)?;
            lua.create_sequence_from(
                physics::overlap(&mut state.world, probe, finite(center)?, &filter).into_iter().map(Object),
            )
        },
    )?;
    api.document("Query.distance: number?", "How far a cast goes; without it, there is no limit.");
    api.document("Query.radius: number?", "Makes the shape a ball.");
    api.document("Query.height: number?", "With `radius`, makes it an upright capsule.");
    api.document("Query.size: vec3?", "Makes it a box.");
    api.document("Query.rotation: quat?", "Turns the box.");
    api.document("Query.layers: string[]?", "Only colliders on these layers count.");
    api.document("Query.ignore: Entity|Entity[]?", "These do not count.");
    api.document("Query.triggers: boolean?", "Triggers count too.");
    api.document("Hit.entity: Entity", "The body or the character that was hit, or else the same as `collider`.");
    api.document("Hit.collider: Entity", "The entity with the collider, such as the head of an enemy.");
    api.document("Hit.point: vec3", "Where, in the world.");
    api.document("Hit.normal: vec3", "The way that the surface faces there.");
    api.document("Hit.distance: number", "How far the cast went.");
    Ok(())
}
