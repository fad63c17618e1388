//! An entity's identity, family, tags and messages.

use ashlar_engine::ecs::Entity;
use ashlar_engine::scene::{self, LevelId, Name, Tags};
use mlua::{ExternalResult, MultiValue, Result};

use super::{Api, component};
use crate::script::state::State;
use crate::script::vm::{Accessor, Direct, Object};

const TEXT: &str = r#"An entity is a handle: it compares with `==` and works as a table key. Once the entity is destroyed, any use but
`is_alive` is an error, even if another entity has taken its place.

`send` calls a method of the entity's script later in the same step, after that script has started, and does nothing
if there is no such method. An error in it stops the receiver, not the sender.

```lua
local Target = { health = 10 }

function Target:start() self.entity:send("hit", 4) end

function Target:hit(damage)
  self.health = self.health - damage
  if self.health <= 0 then self.entity:destroy() end
end

return Target
```"#;

type This = Object<Entity>;

pub(super) fn set_parent(state: &mut State, child: Entity, parent: Option<This>, in_place: bool) -> Result<()> {
    let (child, parent) = (state.living(child)?, parent.map(|parent| state.living(parent.0)).transpose()?);
    let world = &mut state.world;
    if in_place { scene::reparent_in_place(world, child, parent) } else { world.set_parent(child, parent) }
        .into_lua_err()
}

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Entities", TEXT);
    let vm = api.vm;
    let class = vm.entity_class(vm.native("Entity", component::read)?, vm.native("Entity", component::write)?)?;
    let text = vm.native("tostring", |_, state, Object(entity): This| {
        let label = state.label(entity).unwrap_or_else(|| format!("{entity:?}"));
        Ok(format!("Entity({label}{})", if state.world.contains(entity) { "" } else { ", destroyed" }))
    })?;
    class.method("__tostring", text)?;
    api.classes.insert("Entity", class);

    let name = vm.native("name", |_, state, Object(entity): This| {
        Ok(state.world.get::<Name>(state.living(entity)?).map_or_else(String::new, |name| name.0.to_string()))
    })?;
    let rename = vm.native("name", |_, state, (Object(entity), name): (This, String)| {
        Ok(state.world.insert(state.living(entity)?, Name(name.into())))
    })?;
    api.property(
        "Entity.name: string",
        "Its name, which need not be unique.",
        Accessor::Function(name),
        Some(Accessor::Function(rename)),
    )?;
    let id = vm.native("id", |_, state, Object(entity): This| {
        Ok(state.world.get::<LevelId>(state.living(entity)?).map(|id| id.0.to_string()))
    })?;
    api.property(
        "Entity.id: string?",
        "Its id in the level; nil for a part of a model. Read only.",
        Accessor::Function(id),
        None,
    )?;
    let script = Accessor::Function(vm.host.raw_get("instance")?);
    api.property(
        "Entity.script: table?",
        "The object of its script, for fields and direct calls. Read only.",
        script,
        None,
    )?;
    let parent = vm
        .native("parent", |_, state, Object(entity): This| Ok(state.world.parent(state.living(entity)?).map(Object)))?;
    let adopt =
        vm.native("parent", |_, state, (Object(entity), parent): (This, _)| set_parent(state, entity, parent, false))?;
    api.property(
        "Entity.parent: Entity?",
        "Its parent. Setting it keeps `position`, so the entity may jump.",
        Accessor::Function(parent),
        Some(Accessor::Function(adopt)),
    )?;
    api.function(
        "Entity:reparent(parent?: Entity)",
        "Gives it another parent, or none, and leaves it where it is in the world.",
        |_, state, (Object(entity), parent): (This, _)| set_parent(state, entity, parent, true),
    )?;
    api.function("Entity:children(): Entity[]", "Its children, in order.", |_, state, Object(entity): This| {
        Ok(state.world.children(state.living(entity)?).map(Object).collect::<Vec<_>>())
    })?;
    api.function(
        "Entity:find(name: string): Entity?",
        "The first entity of that name below it, parts of models included.",
        |_, state, (Object(entity), name): (This, String)| {
            let is_named = |other: &Entity| state.world.get::<Name>(*other).is_some_and(|it| *it.0 == name);
            Ok(state.world.descendants(state.living(entity)?).find(is_named).map(Object))
        },
    )?;
    api.function(
        "Entity:destroy()",
        "Destroys it and all below it, at the end of the step.",
        |_, state, Object(entity): This| {
            state.doomed.push(state.living(entity)?);
            Ok(())
        },
    )?;
    let is_alive = Direct::new(|state, entity: Entity| Ok(state.world.contains(entity)));
    api.direct("Entity:is_alive(): boolean", "Whether it still exists.", is_alive)?;
    api.function(
        "Entity:has_tag(tag: string): boolean",
        "Whether its `Tags` hold `tag`.",
        |_, state, (Object(entity), tag): (This, String)| {
            Ok(state.world.get::<Tags>(state.living(entity)?).is_some_and(|tags| tags.names.contains(&tag)))
        },
    )?;
    api.function(
        "Entity:add_tag(tag: string)",
        "Adds to its `Tags`.",
        |_, state, (Object(entity), tag): (This, String)| {
            let mut tags = state.world.get::<Tags>(state.living(entity)?).cloned().unwrap_or_default();
            if !tags.names.contains(&tag) {
                tags.names.push(tag);
                state.world.insert(entity, tags);
            }
            Ok(())
        },
    )?;
    api.function(
        "Entity:remove_tag(tag: string)",
        "Takes from its `Tags`.",
        |_, state, (Object(entity), tag): (This, String)| {
            if let Some(tags) = state.world.get_mut::<Tags>(state.living(entity)?) {
                tags.names.retain(|name| *name != tag);
            }
            Ok(())
        },
    )?;
    api.function(
        "Entity:send(method: string, ...: any)",
        "Has that method of its script called with the other arguments.",
        |lua, state, (Object(entity), method, arguments): (This, String, MultiValue)| {
            state.send(lua, Some(state.living(entity)?), &method, arguments)
        },
    )
}
