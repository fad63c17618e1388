//! The paths by which levels, materials, scripts, shaders and the project file name other files.

use std::ops::Range;

use ashlar_engine::asset::path::normalize;
use ashlar_engine::asset::{Vfs, decode_text};
use ashlar_engine::describe::{AssetKind, Table, Value};
use ashlar_engine::scene::Project;

use super::syntax::{Language, Token};
use super::{encode_like, includes, is_within, stem_and_ending, toml_text};

/// Keys whose text is never a path, whatever it looks like.
const PROSE: [&str; 4] = ["id", "name", "parent", "text"];

/// Whether a file is of a sort that names others by their paths in the project.
pub fn can_refer(path: &str) -> bool {
    use AssetKind::{Level, Material, Script, Shader};
    path == Project::FILE || matches!(AssetKind::of(path), Some(Level | Material | Script | Shader))
}

/// Visits the paths of assets in an entity or a material. Looking at values, and not at descriptions, also finds
/// those in script fields and in components that this editor does not know.
pub fn each_path<'a>(table: &'a Table, visit: &mut impl FnMut(&'a str)) {
    fn each<'a>(value: &'a Value, visit: &mut impl FnMut(&'a str)) {
        match value {
            Value::Text(text) if AssetKind::of(text).is_some() => visit(text),
            Value::List(items) => items.iter().for_each(|item| each(item, visit)),
            Value::Table(table) => each_path(table, visit),
            _ => {}
        }
    }
    table.iter().filter(|(key, _)| !PROSE.contains(key)).for_each(|(_, value)| each(value, visit));
}

/// A file or a folder getting another path.
#[derive(Clone, Copy)]
pub struct Renaming<'a> {
    pub from: &'a str,
    pub to: &'a str,
    /// The project, before the renaming or after it.
    pub files: &'a Vfs,
}

impl Renaming<'_> {
    /// What becomes of a path, if it is touched.
    pub fn path(&self, path: &str) -> Option<String> {
        let (start, rest) = path.split_at_checked(self.from.len())?;
        // A path in the wrong letter case loads too, unless a file has just that name.
        let is_loose = || {
            is_within(&path.to_lowercase(), &self.from.to_lowercase())
                && self.files.resolve(path).ok().is_none_or(|found| is_within(&found, self.from))
        };
        (is_within(path, self.from) || start != self.from && is_loose()).then(|| format!("{}{rest}", self.to))
    }

    /// The content of the file `path` with its references rewritten, if it has any.
    pub fn in_bytes(&self, path: &str, bytes: &[u8]) -> Option<Vec<u8>> {
        Some(encode_like(bytes, &self.in_text(path, &decode_text(path, bytes.to_vec()).ok()?)?))
    }

    /// Like [`Renaming::in_bytes`]. Nothing but the paths changes.
    pub fn in_text(&self, path: &str, text: &str) -> Option<String> {
        let changes = match Language::of(path).filter(|_| can_refer(path))? {
            Language::Glsl => includes::changes(self, path, text),
            _ if !text.to_lowercase().contains(&stem_and_ending(self.from).0.to_lowercase()) => return None,
            Language::Lua => self.in_lua(text),
            _ => self.in_toml(text),
        };
        let (mut new, mut end) = (String::new(), 0);
        for (span, reference) in &changes {
            let keeps_quotes = text[span.clone()].starts_with('\'') && !reference.contains('\'');
            new += &text[end..span.start];
            new += &if keeps_quotes { format!("'{reference}'") } else { Value::from(reference.as_str()).to_string() };
            end = span.end;
        }
        (!changes.is_empty()).then(|| new + &text[end..])
    }

    /// A single word is not taken for a folder: a tag may well be "models".
    fn reference(&self, text: &str) -> Option<String> {
        let slash = if text.ends_with('/') { "/" } else { "" };
        Some(self.path(&normalize(text).ok().filter(|_| text.contains(['.', '/', '\\']))?)? + slash)
    }

    fn in_toml(&self, text: &str) -> Vec<(Range<usize>, String)> {
        let values = toml_text::quoted(text).unwrap_or_default().into_iter();
        let rewritten = |value: toml_text::Quoted| match value.key.as_str() {
            key if PROSE.contains(&key) => None,
            "exclude" => Some((value.span, self.path(&value.text)?)),
            _ => Some((value.span, self.reference(&value.text)?)),
        };
        values.filter_map(rewritten).collect()
    }

    fn in_lua(&self, text: &str) -> Vec<(Range<usize>, String)> {
        let rewritten = |span: Range<usize>| {
            let inner = text[span.clone()].strip_prefix(['"', '\''])?.strip_suffix(['"', '\''])?;
            if text[..span.start].trim_end_matches([' ', '(']).ends_with("require") {
                let file = self.path(&format!("{}.lua", inner.replace('.', "/")))?;
                return Some((span, file.strip_suffix(".lua")?.replace('/', ".")));
            }
            Some((span, self.reference(inner)?))
        };
        let strings = Language::Lua.tokens(text).filter(|(_, token)| *token == Token::Quoted);
        strings.filter_map(|(span, _)| rewritten(span)).collect()
    }
}
