//! Reading and changing a TOML file as text, so that comments, order and unknown keys stay as they are.

use std::ops::Range;

use anyhow::{Result, anyhow, ensure};
use ashlar_engine::describe::{Table, Value};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// A text value in a file.
pub struct Quoted {
    /// With its quotes.
    pub span: Range<usize>,
    pub key: String,
    pub text: String,
}

fn parse(text: &str) -> Result<DeTable<'_>> {
    let line = |span: Range<usize>| 1 + text.bytes().take(span.start).filter(|byte| *byte == b'\n').count();
    let table =
        DeTable::parse(text).map_err(|error| anyhow!("line {}: {}", error.span().map_or(1, line), error.message()));
    Ok(table?.into_inner())
}

pub fn read(text: &str) -> Result<Table> {
    Ok(table_of(text, &parse(text)?))
}

fn table_of(text: &str, table: &DeTable<'_>) -> Table {
    table.iter().map(|(key, value)| (key.get_ref().to_string(), value_of(text, value))).collect()
}

fn value_of(text: &str, value: &Spanned<DeValue<'_>>) -> Value {
    match value.get_ref() {
        DeValue::Table(table) => Value::Table(table_of(text, table)),
        DeValue::Array(items) => Value::List(items.iter().map(|item| value_of(text, item)).collect()),
        _ => Value::parse(&text[value.span()]),
    }
}

/// Every text value, at any depth, in the order of the file.
pub fn quoted(text: &str) -> Result<Vec<Quoted>> {
    fn collect(key: &str, value: &Spanned<DeValue<'_>>, found: &mut Vec<Quoted>) {
        match value.get_ref() {
            DeValue::String(text) => found.push(Quoted { span: value.span(), key: key.into(), text: text.to_string() }),
            DeValue::Array(items) => items.iter().for_each(|item| collect(key, item, found)),
            DeValue::Table(table) => table.iter().for_each(|(key, item)| collect(key.get_ref(), item, found)),
            _ => {}
        }
    }
    let mut found = Vec::new();
    parse(text)?.iter().for_each(|(key, value)| collect(key.get_ref(), value, &mut found));
    found.sort_by_key(|quoted| quoted.span.start);
    Ok(found)
}

/// The text with `value` at the path `keys`. [`Value::None`] removes a key.
pub fn set(text: &str, keys: &[&str], value: &Value) -> Result<String> {
    let new = edited(text, keys, value)?;
    let holds = read(&new).is_ok_and(|table| at(&Value::Table(table), keys) == value);
    ensure!(holds, "{} is written in a way that can only be edited as text", keys.join("."));
    Ok(new)
}

fn at<'a>(value: &'a Value, keys: &[&str]) -> &'a Value {
    keys.iter().try_fold(value, |value, key| value.as_table()?.get(key)).unwrap_or(&Value::None)
}

fn with(old: &Value, keys: &[&str], value: &Value) -> Value {
    let [key, rest @ ..] = keys else { return value.clone() };
    let mut table = old.as_table().cloned().unwrap_or_default();
    match with(at(old, &[key]), rest, value) {
        Value::None => _ = table.remove(key),
        inner => table.insert(*key, inner),
    }
    Value::Table(table)
}

fn edited(text: &str, keys: &[&str], value: &Value) -> Result<String> {
    let root = parse(text)?;
    let splice = |range: Range<usize>, new: &str| format!("{}{new}{}", &text[..range.start], &text[range.end..]);
    // The innermost table with a header, how many keys lead to it, and where that header is.
    let (mut table, mut section) = (&root, (&root, 0, 0));
    for (depth, name) in keys.iter().enumerate() {
        let rest = &keys[depth + 1..];
        let Some((key, old)) = table.get_key_value(*name) else {
            return Ok(match with(&Value::None, rest, value) {
                _ if *value == Value::None => text.to_owned(),
                Value::Table(new) if depth == 0 => {
                    let lines: String = new.iter().map(|(key, value)| assignment(&[key], value)).collect();
                    format!("{}\n\n[{}]\n{lines}", text.trim_end(), spelled(name))
                }
                new => {
                    let end = lines_of(text, 0..end_of_keys(text, section.0).max(section.2)).end;
                    let gap = if text[..end].ends_with('\n') || end == 0 { "" } else { "\n" };
                    splice(end..end, &format!("{gap}{}", assignment(&keys[section.1..=depth], &new)))
                }
            });
        };
        let Some(inner) = spread_table(text, old) else {
            return Ok(match with(&value_of(text, old), rest, value) {
                Value::None => splice(lines_of(text, key.span().start..old.span().end), ""),
                new => splice(old.span(), &new.to_string()),
            });
        };
        let has_header = text[key.span().end..].trim_start().starts_with(']');
        if rest.is_empty() {
            let (old, new) = (table_of(text, inner), value.as_table().cloned().unwrap_or_default());
            let mut names = old.iter().chain(new.iter()).map(|(name, _)| name);
            return match names.find(|name| old.get(name) != new.get(name)) {
                Some(name) => edited(&set(text, &[keys, &[name]].concat(), at(value, &[name]))?, keys, value),
                None if *value == Value::None && has_header => Ok(splice(lines_of(text, key.span()), "")),
                None => Ok(text.to_owned()),
            };
        }
        if has_header {
            section = (inner, depth + 1, key.span().end);
        }
        table = inner;
    }
    Ok(text.to_owned())
}

/// A table that is written with a header or with dotted keys, and not in braces.
fn spread_table<'a, 'i>(text: &str, value: &'a Spanned<DeValue<'i>>) -> Option<&'a DeTable<'i>> {
    value.get_ref().as_table().filter(|_| !text[value.span().start..].starts_with('{'))
}

/// Where the last value ends that stands under the table's own header.
fn end_of_keys(text: &str, table: &DeTable<'_>) -> usize {
    let own = table.iter().filter(|(key, _)| !text[lines_of(text, key.span())].trim_start().starts_with('['));
    let ends =
        own.map(|(_, value)| spread_table(text, value).map_or(value.span().end, |inner| end_of_keys(text, inner)));
    ends.max().unwrap_or(0)
}

/// The whole lines that a range touches.
fn lines_of(text: &str, range: Range<usize>) -> Range<usize> {
    let end = text[range.end..].find('\n').map_or(text.len(), |end| range.end + end + 1);
    text[..range.start].rfind('\n').map_or(0, |start| start + 1)..end
}

fn assignment(keys: &[&str], value: &Value) -> String {
    format!("{} = {value}\n", keys.iter().map(|key| spelled(key)).collect::<Vec<_>>().join("."))
}

fn spelled(key: &str) -> String {
    let is_bare = !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    if is_bare { key.to_owned() } else { Value::from(key).to_string() }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = "# Stone\nformat = 1\nior = 1.5  # measured\nuv.x = 1\nsampler = { filter = 'a' }\n\n\
        [glass]  # thin\nfuture = 7\n\n[input]\n";

    #[test]
    fn only_the_edited_value_changes() {
        for (keys, value, old, new) in [
            ("ior", "2", "1.5", "2"),
            ("ior", "", "ior = 1.5  # measured\n", ""),
            ("unlit", "true", "'a' }\n", "'a' }\nunlit = true\n"),
            ("uv.y", "2", "'a' }\n", "'a' }\nuv.y = 2\n"),
            ("sampler.wrap", "3", "'a' }", "\"a\", wrap = 3 }"),
            ("glass.tint", "[1, 0]", "7\n", "7\ntint = [1, 0]\n"),
            ("glass", "{ future = 8 }", "7", "8"),
            ("glass", "", "[glass]  # thin\nfuture = 7\n", ""),
            ("input.fire 1", "[]", "[input]\n", "[input]\n\"fire 1\" = []\n"),
            ("classic.gloss", "9", "[input]\n", "[input]\n\n[classic]\ngloss = 9\n"),
            ("classic.gloss", "", "", ""),
        ] {
            let value = if value.is_empty() { Value::None } else { Value::parse(value) };
            let keys: Vec<_> = keys.split('.').collect();
            assert_eq!(set(FILE, &keys, &value).unwrap(), FILE.replace(old, new), "{keys:?}");
        }
        assert_eq!(set("a = 1", &["b"], &Value::Integer(2)).unwrap(), "a = 1\nb = 2\n");
    }
}
