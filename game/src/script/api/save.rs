//! Saved games.
//!
//! A save is one inline TOML table, `{ format = 1, data = ... }`. Lists and tables of names stand as they are; what
//! TOML lacks is a table with one key: `$vec3`, `$quat`, `$bytes`, or `$pairs` for a table with other keys.

use ashlar_engine::describe::{Table, Value};
use glam::{DQuat, DVec3};
use mlua::{IntoLua, Lua, Result};

use super::{Api, refuse};
use crate::script::vm::Object;

const TEXT: &str = r#"A save holds numbers, text, booleans, vectors, rotations and tables of them. It is written to the
[user's data folder](player.md#saves) in such a way that a crash leaves the old one whole. A name is up to 64 of
`a-z`, `0-9`, `-` and `_`.

```lua
local progress = save.read("progress") or { visits = 0 }
progress.visits = progress.visits + 1
progress.camp = vec3(4, 0, 2)
assert(save.write("progress", progress))
```"#;

const FORMAT: i64 = 1;
/// Each level can take three of the TOML reader's.
const DEEPEST: usize = 24;
const MOST_VALUES: usize = 4_000_000;
/// A table of names is searched from its start, so a long one is written as pairs.
const MOST_NAMES: usize = 256;

fn marked(mark: &str, items: impl IntoIterator<Item = Value>) -> Value {
    Value::Table(Table::from_iter([(mark, Value::List(items.into_iter().collect()))]))
}

fn encode(lua: &Lua, value: &mlua::Value, depth: usize, count: &mut usize) -> Result<Value> {
    *count += 1;
    if depth > DEEPEST || *count > MOST_VALUES {
        return refuse(format!(
            "a save may be {DEEPEST} tables deep and hold {MOST_VALUES} values; does a table hold itself?"
        ));
    }
    Ok(match value {
        mlua::Value::Boolean(value) => Value::Bool(*value),
        mlua::Value::Integer(value) => Value::Integer(*value),
        mlua::Value::Number(value) => Value::Float(*value),
        mlua::Value::String(text) => match text.to_str() {
            Ok(text) => (*text).into(),
            Err(_) => marked("$bytes", text.as_bytes().iter().map(|byte| Value::Integer((*byte).into()))),
        },
        mlua::Value::Table(table) => {
            let mut pairs = Vec::new();
            table.for_each(|key, item| {
                pairs.push((encode(lua, &key, depth + 1, count)?, encode(lua, &item, depth + 1, count)?));
                Ok(())
            })?;
            encode_table(pairs)
        }
        mlua::Value::LightUserData(_) => return refuse("a save cannot hold an entity; save its name or id"),
        _ if let Some(vector) = Object::<DVec3>::of(lua, value) => marked("$vec3", vector.to_array().map(Value::Float)),
        _ if let Some(rotation) = Object::<DQuat>::of(lua, value) => {
            marked("$quat", rotation.to_array().map(Value::Float))
        }
        _ => return refuse(format!("a save cannot hold a {}", value.type_name())),
    })
}

fn encode_table(mut pairs: Vec<(Value, Value)>) -> Value {
    let index = |key: &Value| if let Value::Integer(index) = key { Ok(*index) } else { Err(key.to_string()) };
    pairs.sort_by_cached_key(|(key, _)| index(key));
    if pairs.iter().zip(1..).all(|((key, _), place)| matches!(key, Value::Integer(index) if *index == place)) {
        Value::List(pairs.into_iter().map(|(_, item)| item).collect())
    } else if pairs.len() <= MOST_NAMES
        && pairs.iter().all(|(key, _)| key.as_str().is_some_and(|key| !key.starts_with('$')))
    {
        Value::Table(pairs.into_iter().map(|(key, item)| (key.as_str().unwrap_or_default().to_owned(), item)).collect())
    } else {
        marked("$pairs", pairs.into_iter().flat_map(<[Value; 2]>::from))
    }
}

fn decode(lua: &Lua, value: &Value) -> Result<mlua::Value> {
    let entries = match value {
        Value::None => return Ok(mlua::Nil),
        Value::Bool(value) => return value.into_lua(lua),
        Value::Integer(value) => return value.into_lua(lua),
        Value::Float(value) => return value.into_lua(lua),
        Value::Text(text) => return text.as_str().into_lua(lua),
        Value::List(items) => {
            let table = lua.create_table_with_capacity(items.len(), 0)?;
            items.iter().try_for_each(|item| table.raw_push(decode(lua, item)?))?;
            return table.into_lua(lua);
        }
        Value::Table(entries) => entries,
    };
    let numbers = |items: &[Value]| items.iter().map(|item| item.as_f64().unwrap_or_default()).collect::<Vec<_>>();
    let table = lua.create_table()?;
    for (key, item) in entries.iter() {
        match (key, item.as_list()) {
            ("$vec3", Some(items @ [_, _, _])) => return Object(DVec3::from_slice(&numbers(items))).into_lua(lua),
            ("$quat", Some(items @ [_, _, _, _])) => return Object(DQuat::from_slice(&numbers(items))).into_lua(lua),
            ("$bytes", Some(items)) => {
                return lua
                    .create_string(numbers(items).iter().map(|byte| *byte as u8).collect::<Vec<_>>())?
                    .into_lua(lua);
            }
            ("$pairs", Some(items)) => {
                items
                    .chunks_exact(2)
                    .try_for_each(|pair| table.raw_set(decode(lua, &pair[0])?, decode(lua, &pair[1])?))?;
            }
            _ => table.raw_set(key, decode(lua, item)?)?,
        }
    }
    table.into_lua(lua)
}

fn parse(name: &str, bytes: Vec<u8>) -> std::result::Result<Value, String> {
    let text = ashlar_engine::asset::decode_text(name, bytes).unwrap_or_default();
    let Value::Table(mut file) = Value::parse(text.trim()) else { return Err("it is damaged".to_owned()) };
    match (file.remove("format"), file.remove("data")) {
        (Some(Value::Integer(FORMAT)), Some(data)) => Ok(data),
        (Some(Value::Integer(newer)), _) if newer > FORMAT => Err(format!("its format {newer} is from a newer Ashlar")),
        _ => Err("it is damaged".to_owned()),
    }
}

/// Lua's usual pair of results for what can fail through no fault of the script. A wrong name is such a fault.
fn outcome<T>(name: &str, result: std::io::Result<T>) -> Result<(Option<T>, Option<String>)> {
    match result {
        Ok(value) => Ok((Some(value), None)),
        Err(error) if error.kind() == std::io::ErrorKind::InvalidInput => refuse(format!("the save `{name}`: {error}")),
        Err(error) => Ok((None, Some(format!("the save `{name}`: {error}")))),
    }
}

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Saves", TEXT);
    api.function(
        "save.write(name: string, data: any): boolean?, string?",
        "Replaces the save. Returns true, or nil and the reason, such as a full disk.",
        |lua, state, (name, data): (String, mlua::Value)| {
            let file = Table::from_iter([("format", Value::Integer(FORMAT)), ("data", encode(lua, &data, 0, &mut 0)?)]);
            outcome(&name, state.storage.write(&name, format!("{}\n", Value::Table(file)).as_bytes()).map(|()| true))
        },
    )?;
    api.function(
        "save.read(name: string): any, string?",
        "What was saved; nil if nothing was; nil and the reason if it cannot be read.",
        |lua, state, name: String| {
            let read = |bytes: Option<_>| {
                bytes.map_or(Ok(Value::None), |bytes| parse(&name, bytes).map_err(std::io::Error::other))
            };
            let (data, reason) = outcome(&name, state.storage.read(&name).and_then(read))?;
            match decode(lua, &data.unwrap_or_default()) {
                // A key that Lua refuses, such as NaN.
                Err(mlua::Error::RuntimeError(_)) => Ok((mlua::Nil, Some(format!("the save `{name}`: it is damaged")))),
                decoded => Ok((decoded?, reason)),
            }
        },
    )?;
    api.function(
        "save.remove(name: string): boolean?, string?",
        "Deletes the save, if there is one.",
        |_, state, name: String| outcome(&name, state.storage.remove(&name).map(|()| true)),
    )?;
    api.function("save.list(): string[]", "The names of all saves, sorted.", |_, state, ()| {
        Ok(state.storage.list().unwrap_or_default())
    })
}
