//! Any registered component, through its description.

use std::ffi::CStr;

use ashlar_engine::describe::{Error, Field, Kind, Shape, Table, Value, nearest};
use ashlar_engine::ecs::Entity;
use ashlar_engine::scene::ComponentType;
use mlua::{ExternalResult, IntoLua, Lua, Result};

use super::{Api, refuse};
use crate::script::convert;
use crate::script::state::State;
use crate::script::vm::{Boxed, Direct, Either, Object};

const TEXT: &str = r#"`entity.Name` is that [component](components.md), or nil if the entity has none. Its fields are read and written
in place, and checked as a level file's are. Assigning a table writes the fields that it names, and adds the component
if need be; assigning nil removes it. A list, or a table with free keys, is read as a copy: assign it back to change it.
Only `Material.parameters` is written in place too.

```lua
local lamp = world.spawn { name = "Lamp" }
lamp.PointLight = { color = vec3(1, 0.8, 0.6), range = 8 }
lamp.PointLight.intensity = 5
assert(lamp.PointLight.range == 8)
lamp.PointLight = nil

lamp.Material = { parameters = { depth = 1 } }
lamp.Material.parameters.speed = 2
assert(lamp.Material.parameters.speed == 2 and lamp.Material.parameters.depth == 1)
```"#;

/// A component of an entity, or a struct or a material's parameters within one.
#[derive(Clone, Copy)]
pub(in crate::script) struct Place {
    entity: Entity,
    component: ComponentType,
    /// The fields that lead from the component to the struct.
    path: [Option<&'static Field>; 3],
    shape: &'static Shape,
}

impl Boxed for Place {
    const NAME: &'static CStr = c"component";
    const SLOT: usize = 2;
}

impl Place {
    fn keys(&self) -> impl DoubleEndedIterator<Item = &'static str> {
        self.path.into_iter().flatten().map(|field| field.name)
    }

    /// Whether it is a table with free keys.
    fn is_map(&self) -> bool {
        self.path[0].is_some_and(|field| field.kind == Kind::Map)
    }

    fn check(&self, state: &State) -> Result<()> {
        if self.component.has(&state.world, state.living(self.entity)?) {
            return Ok(());
        }
        refuse(format!("the entity no longer has a {}", self.component.name()))
    }

    fn field(&self, key: &str) -> Result<&'static Field> {
        let unknown =
            || Error::unknown("field", key, self.shape.fields.iter().map(|field| field.name)).within(self.shape.name);
        self.shape.field(key).ok_or_else(unknown).into_lua_err()
    }

    /// A table of all its fields.
    pub fn value(&self, state: &State) -> Result<Value> {
        self.check(state)?;
        let whole = self.component.get(&state.world, self.entity).unwrap_or_default();
        Ok(self.keys().fold(whole, |value, key| inner(&value, key)))
    }

    fn read(self, lua: &Lua, state: &mut State, key: &str) -> Result<mlua::Value> {
        self.check(state)?;
        if self.is_map() {
            let value = inner(&self.value(state)?, key);
            return convert::to_lua(lua, state, self.entity, None, &value);
        }
        let field = self.field(key)?;
        let value = match self.path[0] {
            None => self.component.get_field(&state.world, self.entity, key).into_lua_err()?,
            Some(_) => inner(&self.value(state)?, key),
        };
        let kind = if let Kind::Optional(kind) = &field.kind { kind } else { &field.kind };
        match (kind, &value, self.path.iter().position(Option::is_none)) {
            (Kind::Struct(shape), Value::Table(_), Some(depth)) => {
                let mut place = Self { shape, ..self };
                place.path[depth] = Some(field);
                Object(place).into_lua(lua)
            }
            (Kind::Map, _, Some(0)) if self.component.name() == "Material" => {
                Object(Self { path: [Some(field), None, None], ..self }).into_lua(lua)
            }
            _ => convert::to_lua(lua, state, self.entity, Some(kind), &value),
        }
    }

    fn write(self, lua: &Lua, state: &mut State, key: &str, value: &mlua::Value) -> Result<()> {
        self.check(state)?;
        let wrap = |value, key: &str| Value::Table(Table::from_iter([(key, value)]));
        let table = if self.is_map() {
            let mut table = self.value(state)?.as_table().cloned().unwrap_or_default();
            match convert::from_lua(lua, state, None, value)? {
                Value::None => _ = table.remove(key),
                value => table.insert(key, value),
            }
            Value::Table(table)
        } else {
            wrap(convert::from_lua(lua, state, Some(&self.field(key)?.kind), value)?, key)
        };
        assign(state, self.entity, self.component, &self.keys().rfold(table, wrap))
    }
}

fn inner(value: &Value, key: &str) -> Value {
    value.as_table().and_then(|table| table.get(key)).cloned().unwrap_or_default()
}

/// Writes the fields that `value` names.
pub(super) fn assign(state: &mut State, entity: Entity, component: ComponentType, value: &Value) -> Result<()> {
    witness(state, value);
    if !component.has(&state.world, entity) {
        component.check(value).into_lua_err()?;
    }
    component.set(&mut state.world, entity, value).into_lua_err()
}

fn witness(state: &mut State, value: &Value) {
    match value {
        Value::List(items) => items.iter().for_each(|item| witness(state, item)),
        Value::Table(table) => table.iter().for_each(|(_, item)| witness(state, item)),
        Value::Text(text) => state.witness(text.as_bytes()),
        _ => state.witness(&value.as_f64().or(value.as_bool().map(f64::from)).unwrap_or(f64::MAX).to_le_bytes()),
    }
}

/// The members of an entity that are not components.
#[derive(Default)]
struct Members(Vec<&'static str>);

fn find(state: &mut State, key: &str) -> Result<ComponentType> {
    if let Some(component) = state.registry.get(key) {
        return Ok(*component);
    }
    let components: Vec<_> = state.registry.iter().map(ComponentType::name).collect();
    let members = &state.local::<Members>().0;
    refuse(match nearest(key, members.iter().copied().chain(components)) {
        _ if members.contains(&key) => format!("an entity's `{key}` cannot be assigned"),
        Some(meant) => format!("an entity has no `{key}`; did you mean `{meant}`?"),
        None => format!("an entity has no `{key}`; a script's own fields are in `entity.script`"),
    })
}

/// Notes the names that a misspelt one may have meant.
pub(super) fn learn_members(api: &Api<'_>) {
    let signatures = api.sections.iter().flat_map(|section| &section.entries).map(|entry| entry.signature);
    api.vm.state().local::<Members>().0 =
        signatures.filter(|it| it.owner() == Some("Entity")).map(|it| it.name()).collect();
}

/// `entity[key]`
pub(super) fn read(
    _: &Lua,
    state: &mut State,
    (Object(entity), key): (Object<Entity>, String),
) -> Result<Option<Object<Place>>> {
    let component = find(state, &key)?;
    let place = Place { entity, component, path: [None; 3], shape: component.shape() };
    Ok(component.has(&state.world, state.living(entity)?).then_some(Object(place)))
}

/// `entity[key] = value`
pub(super) fn write(
    lua: &Lua,
    state: &mut State,
    (Object(entity), key, value): (Object<Entity>, String, mlua::Value),
) -> Result<()> {
    let (entity, component) = (state.living(entity)?, find(state, &key)?);
    match value {
        mlua::Nil if key == "Transform" => refuse("every entity keeps its Transform"),
        mlua::Nil => {
            component.remove(&mut state.world, entity);
            Ok(())
        }
        _ => assign(
            state,
            entity,
            component,
            &convert::from_lua(lua, state, Some(&Kind::Struct(component.shape())), &value)?,
        ),
    }
}

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Components", TEXT);
    let vm = api.vm;
    let read = vm.native("component", |lua, state, (Object(place), key): (Object<Place>, String)| {
        place.read(lua, state, &key)
    })?;
    let write =
        vm.native("component", |lua, state, (Object(place), key, value): (Object<Place>, String, mlua::Value)| {
            place.write(lua, state, &key, &value)
        })?;
    let text = vm.native("tostring", |_, state, Object(place): Object<Place>| {
        Ok(format!("{} {}", place.shape.name, place.value(state).unwrap_or_else(|_| "gone".into())))
    })?;
    let is_gone = Direct::new(|state, target: Either<Entity, Either<Place, bool>>| {
        Ok(match target {
            Either::Left(entity) => !state.world.contains(entity),
            Either::Right(Either::Left(place)) => !place.component.has(&state.world, place.entity),
            Either::Right(Either::Right(_)) => false,
        })
    });
    vm.host.raw_set("is_gone", vm.direct(is_gone)?)?;
    vm.boxed_class::<Place>(read, write)?.method("__tostring", text)
}
