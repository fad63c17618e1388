//! Between Lua's values and those of component descriptions.

use ashlar_engine::describe::{Describe, Kind, Table, Value};
use ashlar_engine::ecs::Entity;
use ashlar_engine::scene::LevelId;
use glam::{DQuat, DVec3, Quat};
use mlua::{ExternalResult, FromLua, IntoLua, Lua};

use super::api::component::Place;
use super::state::State;
use super::vm::Object;

const DEEPEST: usize = 16;
/// Tables can share their parts, so a small one may stand for a huge value.
const MOST_VALUES: usize = 100_000;

fn required(kind: Option<&Kind>) -> Option<&Kind> {
    if let Some(Kind::Optional(inner)) = kind { required(Some(inner)) } else { kind }
}

fn item_kind(kind: Option<&Kind>) -> Option<&Kind> {
    if let Some(Kind::List(item)) = kind { Some(item) } else { None }
}

fn field_kind(kind: Option<&Kind>, key: &str) -> Option<&'static Kind> {
    kind?.fields().iter().find(|field| field.name == key).map(|field| &field.kind)
}

/// A copy of `value`, which is a field of `owner`. Without a kind, lists stay lists and ids stay text.
pub(super) fn to_lua(
    lua: &Lua,
    state: &mut State,
    owner: Entity,
    kind: Option<&Kind>,
    value: &Value,
) -> mlua::Result<mlua::Value> {
    let kind = required(kind);
    match (kind, value) {
        (_, Value::None) => Ok(mlua::Nil),
        (Some(Kind::Float), _) => value.as_f64().into_lua(lua),
        (Some(Kind::Vector(3) | Kind::Color(3)), Value::List(items)) => {
            let number = |index: usize| items.get(index).and_then(Value::as_f64).unwrap_or_default();
            Object(DVec3::from(std::array::from_fn(number))).into_lua(lua)
        }
        (Some(Kind::Rotation), _) => Object(Quat::from_value(value).into_lua_err()?.as_dquat()).into_lua(lua),
        (Some(Kind::Entity), Value::Text(id)) => {
            state.directory.resolve(&state.world, owner, id).map(Object).into_lua(lua)
        }
        (_, Value::Bool(value)) => value.into_lua(lua),
        (_, Value::Integer(value)) => value.into_lua(lua),
        (_, Value::Float(value)) => value.into_lua(lua),
        (_, Value::Text(text)) => text.as_str().into_lua(lua),
        (_, Value::List(items)) => {
            let items = items.iter().map(|item| to_lua(lua, state, owner, item_kind(kind), item));
            items.collect::<mlua::Result<Vec<_>>>()?.into_lua(lua)
        }
        (_, Value::Table(entries)) => {
            let table = lua.create_table()?;
            for (key, item) in entries.iter() {
                table.raw_set(key, to_lua(lua, state, owner, field_kind(kind, key), item)?)?;
            }
            table.into_lua(lua)
        }
    }
}

/// `value` as a description holds it. The kind only settles what `nil` and `{}` mean.
pub(super) fn from_lua(lua: &Lua, state: &State, kind: Option<&Kind>, value: &mlua::Value) -> mlua::Result<Value> {
    Reader { lua, state, values: 0 }.read(kind, value, 0)
}

/// The entries of a table whose keys are all strings, sorted by key.
pub(super) fn entries(table: &mlua::Table) -> mlua::Result<Vec<(String, mlua::Value)>> {
    let mut entries = Vec::new();
    table.for_each(|key: mlua::Value, value| {
        let key =
            key.as_string().ok_or_else(|| mlua::Error::runtime("a table must be a list or have only names as keys"))?;
        entries.push((key.to_string_lossy(), value));
        Ok(())
    })?;
    entries.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(entries)
}

struct Reader<'a> {
    lua: &'a Lua,
    state: &'a State,
    values: usize,
}

impl Reader<'_> {
    fn read(&mut self, kind: Option<&Kind>, value: &mlua::Value, depth: usize) -> mlua::Result<Value> {
        self.values += 1;
        if depth > DEEPEST || self.values > MOST_VALUES {
            return Err(mlua::Error::runtime(
                "the table is too large or too deep for a component; does it hold itself?",
            ));
        }
        let numbers = |numbers: &[f64]| Value::List(numbers.iter().copied().map(Value::Float).collect());
        Ok(match value {
            mlua::Value::Nil if kind == Some(&Kind::Entity) => "".into(),
            mlua::Value::Nil => Value::None,
            mlua::Value::Boolean(value) => Value::Bool(*value),
            mlua::Value::Integer(value) => Value::Integer(*value),
            mlua::Value::Number(value) => Value::Float(*value),
            mlua::Value::String(text) => Value::Text(text.to_string_lossy()),
            mlua::Value::Table(table) => self.table(required(kind), table, depth + 1)?,
            mlua::Value::LightUserData(_) => {
                let entity = self.state.living(Object::from_lua(value.clone(), self.lua)?.0)?;
                let id = self.state.world.get::<LevelId>(entity);
                (*id.ok_or_else(|| mlua::Error::runtime("a component cannot refer to a part of a model"))?.0).into()
            }
            _ if let Some(vector) = Object::<DVec3>::of(self.lua, value) => numbers(&vector.to_array()),
            _ if let Some(rotation) = Object::<DQuat>::of(self.lua, value) => numbers(&rotation.to_array()),
            _ if let Some(place) = Object::<Place>::of(self.lua, value) => place.value(self.state)?,
            _ => return Err(mlua::Error::runtime(format!("a component cannot hold a {}", value.type_name()))),
        })
    }

    fn table(&mut self, kind: Option<&Kind>, table: &mlua::Table, depth: usize) -> mlua::Result<Value> {
        let length = table.raw_len();
        if length > 0 || matches!(kind, Some(Kind::List(_))) && table.is_empty() {
            let items = (1..=length).map(|index| self.read(item_kind(kind), &table.raw_get(index)?, depth));
            return items.collect::<mlua::Result<_>>().map(Value::List);
        }
        let read = |(key, value): (String, _)| self.read(field_kind(kind, &key), &value, depth).map(|it| (key, it));
        entries(table)?.into_iter().map(read).collect::<mlua::Result<Table>>().map(Value::Table)
    }
}
