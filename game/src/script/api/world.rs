//! Making and finding entities.

use ashlar_engine::describe::{Kind, Table, Value};
use ashlar_engine::ecs::Entity;
use ashlar_engine::scene::{Camera, Name, world_matrix};
use mlua::{ExternalResult, Lua, MultiValue, Result};

use super::{Api, component, entity, refuse};
use crate::script::convert;
use crate::script::state::State;
use crate::script::vm::Object;

const TEXT: &str = r#"`world.spawn` takes what an entity of a level file takes. The entity exists at once; its script starts later in the
same step.

```lua
local cart = world.spawn { name = "Cart", Tags = { names = { "vehicle" } }, Transform = { position = { 0, 1, 0 } } }
world.spawn { name = "Lantern", parent = cart, PointLight = { intensity = 20, range = 8 } }
assert(world.find("Lantern").parent == world.tagged("vehicle")[1])
```"#;

/// Gives `entity` the name, parent and components in `data`. A component's table of free keys is added to.
pub(super) fn fill(lua: &Lua, state: &mut State, entity: Entity, data: &mlua::Table) -> Result<()> {
    for (key, value) in convert::entries(data)? {
        match (&*key, value) {
            ("id", _) => {}
            ("name", name) => _ = state.world.insert(entity, Name(lua.unpack::<String>(name)?.into())),
            ("parent", mlua::Value::String(id)) => {
                let id = id.to_string_lossy();
                let Some(parent) = state.directory.resolve(&state.world, state.running.unwrap_or(entity), &id) else {
                    return refuse(format!("no entity has the parent's id `{id}`"));
                };
                entity::set_parent(state, entity, Some(Object(parent)), false)?;
            }
            ("parent", parent) => entity::set_parent(state, entity, Some(lua.unpack(parent)?), false)?,
            (name, value) => {
                let component = *state.registry.find(name).into_lua_err()?;
                let mut value = convert::from_lua(lua, state, Some(&Kind::Struct(component.shape())), &value)?;
                for field in component.shape().fields.iter().filter(|field| field.kind == Kind::Map) {
                    if let (Value::Table(fields), Ok(Value::Table(old))) =
                        (&mut value, component.get_field(&state.world, entity, field.name))
                        && let Some(Value::Table(new)) = fields.get(field.name)
                    {
                        let both = old.iter().chain(new.iter()).map(|(key, value)| (key, value.clone())).collect();
                        fields.insert(field.name, Value::Table(both));
                    }
                }
                component::assign(state, entity, component, &value)?;
            }
        }
    }
    Ok(())
}

/// Like [`fill`], but a new entity whose data is refused goes again.
pub(super) fn fill_new(
    lua: &Lua,
    state: &mut State,
    entity: Entity,
    data: Option<mlua::Table>,
) -> Result<Object<Entity>> {
    let filled = data.map_or(Ok(()), |data| fill(lua, state, entity, &data));
    filled.map(|()| Object(entity)).inspect_err(|_| _ = state.world.despawn(entity))
}

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("The world", TEXT);
    api.function("world.spawn(data?: table): Entity", "Makes an entity.", |lua, state, data: Option<mlua::Table>| {
        let id = data.as_ref().map(|data| data.raw_get::<Option<String>>("id")).transpose()?.flatten();
        let identity: Table = id.map(|id| ("id", Value::Text(id))).into_iter().collect();
        let entity = state.registry.spawn(&mut state.world, &identity).into_lua_err()?;
        fill_new(lua, state, entity, data)
    })?;
    api.function("world.find(name: string): Entity?", "An entity of that name.", |_, state, name: String| {
        Ok(state.directory.named(&state.world, &name).map(Object))
    })?;
    api.function(
        "world.tagged(tag: string): Entity[]",
        "The entities whose `Tags` hold `tag`.",
        |lua, state, tag: String| lua.create_sequence_from(state.directory.tagged(&state.world, &tag).map(Object)),
    )?;
    api.function(
        "world.having(component: string): Entity[]",
        "The entities that have the component. It looks at all.",
        |lua, state, name: String| {
            let component = state.registry.find(&name).into_lua_err()?;
            lua.create_sequence_from(
                state.world.query::<Entity>().filter(|entity| component.has(&state.world, *entity)).map(Object),
            )
        },
    )?;
    api.function(
        "world.broadcast(method: string, ...: any)",
        "Like `Entity:send`, to every script.",
        |lua, state, (method, arguments): (String, MultiValue)| state.send(lua, None, &method, arguments),
    )?;
    api.function(
        "Entity:ray(x: number, y: number): vec3, vec3",
        "For a camera: the start and the direction of the ray through a pixel, such as `input.pointer()`.",
        |_, state, (Object(entity), x, y): (Object<Entity>, f32, f32)| {
            let Some(camera) = state.world.get::<Camera>(state.living(entity)?) else {
                return refuse("the entity has no Camera");
            };
            let size = glam::UVec2::from(state.input.size()).max(glam::UVec2::ONE).as_vec2();
            let offset = (glam::vec2(x - size.x / 2.0, size.y / 2.0 - y) / size.y).extend(0.0);
            let (start, direction) = match camera.projection {
                ashlar_engine::scene::Projection::Orthographic => (offset * camera.height, glam::Vec3::NEG_Z),
                _ => (glam::Vec3::ZERO, (offset * 2.0 * (camera.fov.to_radians() / 2.0).tan()).with_z(-1.0)),
            };
            let (_, rotation, position) = world_matrix(&state.world, entity).to_scale_rotation_translation();
            Ok((
                Object((position + rotation * start).as_dvec3()),
                Object((rotation * direction.normalize()).as_dvec3()),
            ))
        },
    )
}
