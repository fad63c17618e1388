//! One entity of a level file.

use std::fmt::Write;
use std::sync::{Arc, OnceLock};

use toml::de::{DeTable, DeValue};
use toml_parser::Source;
use toml_parser::lexer::TokenKind;

use super::lines::Lines;
use super::sections::Section;
use crate::describe::{Error, Key, Table, Value};
use crate::scene::Problem;
use crate::scene::problem::line_at;
use crate::scene::registry::IDENTITY_KEYS;

/// An edited entity is written inline, where TOML allows less nesting than dotted keys can reach.
const DEEPEST: usize = 64;

/// An entity as a level file has it: all its keys, known or not, and the lines that spell them.
///
/// It never changes and is cheap to clone. An edit makes a new record, and undo puts the old one back.
#[derive(Clone, Debug)]
pub struct Record(Arc<Contents>);

#[derive(Debug)]
struct Contents {
    id: Arc<str>,
    data: Table,
    text: Box<str>,
    /// Where `text` started in the file, if it came from one.
    line: Option<usize>,
    lines: OnceLock<Box<Lines>>,
}

impl Record {
    /// An entity with these keys, of which `id` is required.
    pub fn new(data: Table) -> Result<Self, Error> {
        Ok(Self::laid_out(checked_id(&data)?, data, &[]))
    }

    pub(super) fn parse(file: &str, section: &Section<'_>) -> Result<Self, Problem> {
        let Section { text, line, .. } = *section;
        let keys = entity_table(text).map_err(|error| Problem::syntax(file, text, line, &error))?;
        let data = Table::from_toml(&keys);
        let header_line = || line + line_at(text, text.find("[[").unwrap_or(0));
        Self::parsed(section, data).map_err(|error| Problem::new(file, Some(header_line()), error))
    }

    /// The entity of a section that has these keys.
    pub(super) fn parsed(&Section { text, line, .. }: &Section<'_>, data: Table) -> Result<Self, Error> {
        Ok(Self::assemble(checked_id(&data)?, data, text, Some(line)))
    }

    pub(super) fn part(id: &str, mut data: Table) -> Self {
        data.insert("id", id.into());
        Self::assemble(id.into(), data, "", None)
    }

    fn assemble(id: Arc<str>, data: Table, text: &str, line: Option<usize>) -> Self {
        Self(Arc::new(Contents { id, data, text: text.into(), line, lines: OnceLock::new() }))
    }

    /// Whether it comes from a prefab, and so has no lines of its own.
    pub fn is_part(&self) -> bool {
        self.0.text.is_empty()
    }

    /// Whether the level itself gives it a [`Prefab`](super::Prefab).
    pub fn is_instance(&self) -> bool {
        !self.is_part() && self.0.data.get("Prefab").is_some()
    }

    /// Its id, unique in the level.
    pub fn id(&self) -> &Arc<str> {
        &self.0.id
    }

    /// Its name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.0.data.get("name")?.as_str()
    }

    /// The id of its parent, if it has one.
    pub fn parent(&self) -> Option<&str> {
        self.0.data.get("parent")?.as_str()
    }

    /// All its keys.
    pub fn data(&self) -> &Table {
        &self.0.data
    }

    /// Its components by name, with only the fields that the file gives.
    pub fn components(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.data.iter().filter(|(key, _)| !IDENTITY_KEYS.contains(key))
    }

    /// A copy with `value` at the path `keys`, such as `["Script", "fields", "speed"]`. [`Value::None`] removes a key.
    ///
    /// The copy is laid out afresh with the same comments, unless nothing changed.
    pub fn with(&self, keys: &[&str], value: Value) -> Result<Self, Error> {
        let mut data = self.0.data.clone();
        set_at(&mut data, keys, value);
        if data == self.0.data {
            return Ok(self.clone());
        }
        Ok(Self::laid_out(checked_id(&data)?, data, &comments(self.text())))
    }

    /// Its lines, from the blank line above it to its last key.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    pub(super) fn is_edited(&self) -> bool {
        self.0.line.is_none()
    }

    pub(super) fn formatted(&self) -> Self {
        Self::laid_out(self.0.id.clone(), self.0.data.clone(), &comments(self.text()))
    }

    /// The line of the file that has the innermost of `keys`.
    pub(super) fn line_of(&self, keys: &[&str]) -> Option<usize> {
        let (first, text) = (self.0.line?, self.text());
        let find = || Lines::new(text, text.find("[[").unwrap_or(0), &entity_table(text).unwrap_or_default()).into();
        Some(first + self.0.lines.get_or_init(find).of(keys))
    }

    fn laid_out(id: Arc<str>, data: Table, comments: &[Comment<'_>]) -> Self {
        let mut text = String::from("\n");
        let mut write_line = |anchor: Anchor, code: std::fmt::Arguments<'_>| {
            let mut own: Vec<_> = comments.iter().filter(|comment| comment.anchor == anchor).collect();
            let trailing = own.pop_if(|comment| comment.trails);
            own.iter().for_each(|comment| _ = writeln!(text, "{}", comment.text));
            _ = match trailing {
                Some(comment) => writeln!(text, "{code}  {}", comment.text),
                None => writeln!(text, "{code}"),
            };
        };
        write_line(Anchor::Header, format_args!("[[entity]]"));
        let identity = IDENTITY_KEYS.into_iter().filter_map(|key| Some((key, data.get(key)?)));
        for (key, value) in identity.chain(data.iter().filter(|(key, _)| !IDENTITY_KEYS.contains(key))) {
            let anchor = if comments.is_empty() { Anchor::End } else { Anchor::Key(key.to_owned()) };
            write_line(anchor, format_args!("{} = {value}", Key(key)));
        }
        for comment in comments.iter().filter(|comment| comment.anchor == Anchor::End) {
            _ = writeln!(text, "{}", comment.text);
        }
        Self::assemble(id, data, &text, None)
    }
}

fn checked_id(data: &Table) -> Result<Arc<str>, Error> {
    for key in IDENTITY_KEYS {
        if let Some(value) = data.get(key).filter(|value| value.as_str().is_none()) {
            return Err(Error::expected("text in quotes", value).within(key));
        }
    }
    let id = data.get("id").and_then(Value::as_str).filter(|id| !id.is_empty());
    if let Some((key, _)) = data.iter().find(|(_, value)| is_deeper(value, DEEPEST)) {
        return Err(Error::new(format!("tables and lists may be nested {DEEPEST} deep")).within(key));
    }
    id.map(Arc::from).ok_or_else(|| match data.iter().find(|(key, _)| matches!(*key, "ID" | "Id" | "iD")) {
        Some((key, _)) => Error::unknown("key", key, ["id"]),
        None => Error::new("the entity needs an `id`, which may be any unique text"),
    })
}

fn is_deeper(value: &Value, room: usize) -> bool {
    match value {
        Value::List(items) => room == 0 || items.iter().any(|item| is_deeper(item, room - 1)),
        Value::Table(table) => room == 0 || table.iter().any(|(_, item)| is_deeper(item, room - 1)),
        _ => false,
    }
}

fn set_at(table: &mut Table, keys: &[&str], value: Value) {
    match (keys, value) {
        ([], _) => {}
        ([key], Value::None) => _ = table.remove(key),
        ([key], value) => table.insert(*key, value),
        ([key, ..], Value::None) if table.get(key).is_none() => {}
        ([key, rest @ ..], value) => {
            let mut inner = table.get(key).and_then(Value::as_table).cloned().unwrap_or_default();
            set_at(&mut inner, rest, value);
            table.insert(*key, Value::Table(inner));
        }
    }
}

fn entity_table(text: &str) -> Result<DeTable<'_>, toml::de::Error> {
    let entities = DeTable::parse(text)?.into_inner().remove("entity").map(toml::Spanned::into_inner);
    let first = if let Some(DeValue::Array(entities)) = entities { entities.into_iter().next() } else { None };
    Ok(if let Some(DeValue::Table(table)) = first.map(toml::Spanned::into_inner) { table } else { DeTable::new() })
}

/// The line of a laid-out entity that a comment goes with.
#[derive(PartialEq)]
enum Anchor {
    Header,
    Key(String),
    End,
}

struct Comment<'a> {
    text: &'a str,
    anchor: Anchor,
    /// Whether it follows code on its line.
    trails: bool,
}

fn comments(text: &str) -> Vec<Comment<'_>> {
    let tokens = || Source::new(text).lex();
    let spans: Vec<_> = tokens().filter(|token| token.kind() == TokenKind::Comment).map(|token| token.span()).collect();
    if spans.is_empty() {
        return Vec::new();
    }
    let header = tokens().find(|token| token.kind() == TokenKind::LeftSquareBracket).map_or(0, |t| t.span().start());
    let entity = entity_table(text).unwrap_or_default();
    let mut keys: Vec<_> = entity.keys().collect();
    keys.sort_by_key(|key| key.span().start);
    let comment = |span: toml_parser::Span| {
        let trails = !text[..span.start()].rsplit('\n').next().unwrap_or_default().trim().is_empty();
        let (before, after) = keys.split_at(keys.partition_point(|key| key.span().start < span.start()));
        let anchor = match if trails { before.last() } else { after.first() } {
            Some(key) if span.start() > header => Anchor::Key(key.get_ref().to_string()),
            None if !trails => Anchor::End,
            _ => Anchor::Header,
        };
        Comment { text: text[span.start()..span.end()].trim_end(), anchor, trails }
    };
    spans.into_iter().map(comment).collect()
}
