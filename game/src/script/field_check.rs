//! Compares the values in a level's `Script.fields` with what the script declares.

use ashlar_engine::asset::Vfs;
use ashlar_engine::describe::{AssetKind, Error, Kind, Value, nearest};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Field, declared_fields, tokens};

struct Source {
    fields: Vec<Field>,
    /// Every name in its code.
    names: FxHashSet<String>,
}

/// What the scripts of a project declare. None of them is run.
pub struct FieldCheck {
    files: Vfs,
    sources: FxHashMap<String, Source>,
}

impl FieldCheck {
    /// Reads every script among `files`. One that does not compile accepts anything.
    pub fn new(files: Vfs) -> Self {
        let read = |path: String| {
            let text = files.read_text(&path).ok()?;
            let fields = declared_fields(&path, &text).ok()?;
            let (code, _) = tokens::split(&text);
            let names = code.iter().map(|token| token.text.trim_matches(['"', '\'']).to_owned()).collect();
            Some((path, Source { fields, names }))
        };
        let scripts = files.list("").into_iter().filter(|path| AssetKind::of(path) == Some(AssetKind::Script));
        let sources = scripts.filter_map(read).collect();
        Self { files, sources }
    }

    /// Whether the script at `path` takes `value` for the field `name`. Gives the field's kind, where it is declared.
    pub fn check(&self, path: &str, name: &str, value: &Value) -> Result<Option<&Kind>, Error> {
        let Some(source) = self.files.resolve(path).ok().and_then(|path| self.sources.get(&path)) else {
            return Ok(None);
        };
        if let Some(field) = source.fields.iter().find(|field| field.name == name) {
            return fits(&field.kind, value).map(|()| Some(&field.kind)).map_err(|error| error.within(name));
        }
        // A field may be computed, inherited or meant for another script, and the text does not declare those.
        let known = || source.fields.iter().map(|field| &*field.name);
        let is_used_elsewhere = || self.sources.values().any(|other| other.names.contains(name));
        if source.names.contains(name) || (nearest(name, known()).is_none() && is_used_elsewhere()) {
            return Ok(None);
        }
        Err(Error::unknown("field", name, known()))
    }
}

/// The rule of `field_value` in `field.lua`, which applies it during play.
fn fits(kind: &Kind, value: &Value) -> Result<(), Error> {
    let numbers = value.as_list().filter(|items| items.iter().all(|item| item.as_f64().is_some())).map(<[_]>::len);
    let (is_right, wanted) = match kind {
        Kind::Bool => (value.as_bool().is_some(), "true or false"),
        Kind::Integer => (value.as_f64().is_some_and(|number| number.fract() == 0.0), "a whole number"),
        Kind::Float => (value.as_f64().is_some(), "a number"),
        Kind::Vector(_) | Kind::Color(_) => (numbers == Some(3), "three numbers"),
        Kind::Rotation => (matches!(numbers, Some(3 | 4)), "three angles"),
        Kind::Entity => (value.as_str().is_some(), "the id of an entity"),
        Kind::Asset(_) => (value.as_str().is_some(), "a path"),
        _ => (value.as_str().is_some(), "text"),
    };
    if is_right { Ok(()) } else { Err(Error::expected(wanted, value)) }
}
