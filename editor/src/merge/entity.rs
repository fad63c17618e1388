//! Merging two versions of one entity, field by field.

use ashlar_engine::describe::{Table, Value};
use ashlar_engine::scene::Record;
use toml_parser::Source;
use toml_parser::lexer::TokenKind;

use crate::document::record_from_text;

/// An entity with the changes of both sides.
#[derive(Clone)]
pub struct Merged {
    /// With every conflict decided for our side; `None` if it is deleted.
    pub ours: Option<Record>,
    /// The same for their side.
    pub theirs: Option<Record>,
    /// What the sides disagree on.
    pub conflicts: Vec<String>,
}

impl Merged {
    fn agreed(record: Option<&Record>) -> Self {
        Self { ours: record.cloned(), theirs: record.cloned(), conflicts: Vec::new() }
    }

    /// The version that loses least: ours, or theirs where we deleted it.
    pub fn kept(&self) -> Option<&Record> {
        self.ours.as_ref().or(self.theirs.as_ref())
    }

    pub fn of(base: Option<&Record>, ours: Option<&Record>, theirs: Option<&Record>) -> Self {
        let [base_text, our_text, their_text] = [base, ours, theirs].map(|side| side.map(|it| it.text().trim()));
        if their_text == base_text || their_text == our_text {
            return Self::agreed(ours);
        }
        if our_text == base_text {
            return Self::agreed(theirs);
        }
        let empty = Table::new();
        let base_data = base.map_or(&empty, Record::data);
        let (Some(our_record), Some(their_record)) = (ours, theirs) else {
            let changed = ours.or(theirs).map(|record| differences(base_data, record.data())).unwrap_or_default();
            if changed.is_empty() {
                return Self::agreed(None);
            }
            let (deleter, editor) = if ours.is_none() { ("ours", "theirs") } else { ("theirs", "ours") };
            let conflict = format!("deleted in {deleter}, but {} changed in {editor}", changed.join(", "));
            return Self { ours: ours.cloned(), theirs: theirs.cloned(), conflicts: vec![conflict] };
        };
        let mut conflicts = Vec::new();
        let for_us = tables(base_data, our_record.data(), their_record.data(), "", &mut conflicts);
        let for_them = tables(base_data, their_record.data(), our_record.data(), "", &mut Vec::new());
        let carrier = with_comments(base_text.unwrap_or_default(), our_record, their_record);
        let merged = with_data(&carrier, &for_us);
        Self { theirs: Some(with_data(&merged, &for_them)), ours: Some(merged), conflicts }
    }
}

/// Lists are taken whole: half of each of two rotations is a rotation that nobody chose.
fn tables(base: &Table, ours: &Table, theirs: &Table, within: &str, conflicts: &mut Vec<String>) -> Table {
    let merge = |key: &str| {
        let [base, ours, theirs] = [base, ours, theirs].map(|side| side.get(key));
        let value = match (ours, theirs) {
            _ if theirs == base || theirs == ours => ours.cloned(),
            _ if ours == base => theirs.cloned(),
            (Some(Value::Table(ours)), Some(Value::Table(theirs))) => {
                let base = base.and_then(Value::as_table).cloned().unwrap_or_default();
                Some(Value::Table(tables(&base, ours, theirs, &format!("{within}{key}."), conflicts)))
            }
            _ => {
                let shown = |side: Option<&Value>| side.map_or("removed".to_owned(), Value::to_string);
                conflicts.push(format!("{within}{key} is {} in ours and {} in theirs", shown(ours), shown(theirs)));
                ours.cloned()
            }
        };
        Some((key.to_owned(), value?))
    };
    keys(ours, theirs).filter_map(merge).collect()
}

fn keys<'a>(first: &'a Table, second: &'a Table) -> impl Iterator<Item = &'a str> {
    first.iter().chain(second.iter().filter(|(key, _)| first.get(key).is_none())).map(|(key, _)| key)
}

/// The fields that differ, such as `Transform.position`.
fn differences(old: &Table, new: &Table) -> Vec<String> {
    let of_key = |key: &str| match (old.get(key), new.get(key)) {
        (Some(Value::Table(old)), Some(Value::Table(new))) => {
            differences(old, new).iter().map(|inner| format!("{key}.{inner}")).collect()
        }
        (old, new) => Vec::from_iter((old != new).then(|| key.to_owned())),
    };
    keys(old, new).flat_map(of_key).collect()
}

fn with_data(record: &Record, data: &Table) -> Record {
    keys(record.data(), data).fold(record.clone(), |merged, key| {
        merged.with(&[key], data.get(key).cloned().unwrap_or_default()).unwrap_or(merged)
    })
}

/// One of the two records, with the comments that either side wrote.
fn with_comments(base: &str, ours: &Record, theirs: &Record) -> Record {
    let (old, our_own, their_own) = (comments(base), comments(ours.text()), comments(theirs.text()));
    if our_own == old && their_own != old {
        return theirs.clone();
    }
    let added: Vec<_> = their_own.into_iter().filter(|new| !old.contains(new) && !our_own.contains(new)).collect();
    let text = format!("\n{}\n{}\n", added.join("\n"), ours.text().trim());
    record_from_text(&text).filter(|_| !added.is_empty()).unwrap_or_else(|| ours.clone())
}

fn comments(text: &str) -> Vec<&str> {
    let comments = Source::new(text).lex().filter(|token| token.kind() == TokenKind::Comment);
    comments.map(|token| text[token.span().start()..token.span().end()].trim_end()).collect()
}
