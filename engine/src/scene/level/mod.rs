//! Level files, held so that saving changes only the entities that were edited.

mod baked;
mod bulk;
mod dump;
mod lines;
mod prefab;
mod record;
mod sections;
mod spawn;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use toml::de::DeTable;

pub use prefab::{Prefab, Prefabs};
pub use record::Record;
use sections::Section;

use super::Problem;
use super::problem::MOST_UNKNOWN_KEYS;
use crate::describe::{Error, Shown, Value};

const FORMAT: i64 = 1;

/// Where a [`Record`] stands among the others. It stays valid while others come and go, so undo can put one back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place(u64);

impl Place {
    const HEAD: Self = Self(0);

    /// Leaves room for records to be put in between.
    fn next(self) -> Self {
        Self(self.0 + (1 << 32))
    }
}

#[derive(Clone, Debug)]
enum Part {
    Entity(Record),
    /// The head of the file, or a table that is not an entity.
    Other(Arc<str>),
    /// The comments that stood apart, below an entity that has been removed.
    Remnant(Arc<str>),
}

/// A level file: its entities in order, each with the lines that it was read from.
///
/// ```
/// use ashlar_engine::ecs::World;
/// use ashlar_engine::scene::{Level, PointLight, Registry};
///
/// let text = "format = 1\n\n[[entity]]\nid = \"lamp\"\nPointLight = { intensity = 5 }  # dim\n";
/// let level = Level::parse("hall.level.toml", text).unwrap();
/// assert_eq!(level.to_text(), text);
///
/// let mut world = World::new();
/// let entities = level.spawn(&mut world, &Registry::standard()).unwrap();
/// assert_eq!(world.get::<PointLight>(entities[0]).unwrap().intensity, 5.0);
/// ```
#[derive(Clone, Debug)]
pub struct Level {
    path: String,
    parts: BTreeMap<Place, Part>,
    places: FxHashMap<Arc<str>, Place>,
    /// The furthest place ever used, so that a removed record's place is never given to another.
    end: Place,
    crlf: bool,
    /// What was found before spawning: unknown tables, and whatever is wrong with prefabs.
    warnings: Vec<Problem>,
}

impl Level {
    /// A level without entities. `path` names it in messages.
    pub fn new(path: &str) -> Self {
        Self {
            path: path.to_owned(),
            parts: BTreeMap::from([(Place::HEAD, Part::Other(format!("format = {FORMAT}\n").into()))]),
            places: FxHashMap::default(),
            end: Place::HEAD,
            crlf: false,
            warnings: Vec::new(),
        }
    }

    /// Reads the text of a level file. Components are not looked at until the level is spawned.
    pub fn parse(path: &str, text: &str) -> Result<Self, Problem> {
        let mut level = Self::new(path);
        level.crlf = text.split_inclusive('\n').next().is_some_and(|line| line.ends_with("\r\n"));
        let sections = sections::split(text);
        // Each entity is a TOML document of its own, so they parse side by side and no tree of the whole file is built.
        let mut records = vec![None; sections.len()];
        crate::jobs::for_each_chunk(&mut records, 512, |start, records| {
            for (record, section) in records.iter_mut().zip(&sections[start..]) {
                *record = section.is_entity.then(|| Record::parse(path, section));
            }
        });
        level.places.reserve(sections.len());
        for (index, (section, record)) in sections.iter().zip(records).enumerate() {
            match record {
                Some(record) => level.add_unique(record?)?,
                None => level.add_other(section, index == 0)?,
            }
        }
        Ok(level)
    }

    fn add_unique(&mut self, record: Record) -> Result<(), Problem> {
        if let Some(first) = self.get(record.id()) {
            let line = first.line_of(&["id"]).map(|line| format!(" on line {line}")).unwrap_or_default();
            return Err(self.problem(&record, &["id"], format!("the id is already used{line}")));
        }
        let place = self.next_place();
        self.put(place, record);
        Ok(())
    }

    fn add_other(&mut self, section: &Section<'_>, is_head: bool) -> Result<(), Problem> {
        let table = DeTable::parse(section.text)
            .map_err(|error| Problem::syntax(&self.path, section.text, section.line, &error))?
            .into_inner();
        if is_head {
            Problem::check_format(&self.path, section.text, &table, FORMAT)?;
        }
        let mut text = section.text.to_owned();
        for (key, value) in table.iter().filter(|(key, _)| key.get_ref() != "format") {
            if self.warnings.len() >= MOST_UNKNOWN_KEYS && key.get_ref() != "entity" {
                continue;
            }
            let line = Some(section.line + super::problem::line_at(section.text, key.span().start));
            match (key.get_ref().as_ref(), Value::from_toml(value.get_ref())) {
                // Some TOML writers put short tables in an inline array; these are saved in the usual form.
                ("entity", Value::List(entities)) if key.span().end <= value.span().start => {
                    text.replace_range(key.span().start..value.span().end, "");
                    for entity in entities {
                        let data = entity.as_table().cloned().unwrap_or_default();
                        self.add_unique(Record::new(data).map_err(|error| Problem::new(&self.path, line, error))?)?;
                    }
                }
                ("entity", _) => return Err(Problem::new(&self.path, line, "an entity starts with `[[entity]]`")),
                (key, _) => {
                    let problem = Problem::new(&self.path, line, Error::unknown("key", key, ["format", "entity"]));
                    self.warnings.push(Problem { is_warning: true, ..problem });
                }
            }
        }
        let place = if is_head { Place::HEAD } else { self.next_place() };
        self.parts.insert(place, Part::Other(text.into()));
        Ok(())
    }

    /// The path that names it in messages.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Gives it another path, as when its file has been moved.
    pub fn set_path(&mut self, path: &str) {
        path.clone_into(&mut self.path);
    }

    /// Its entities, in the order of the file.
    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.parts.values().filter_map(|part| if let Part::Entity(record) = part { Some(record) } else { None })
    }

    /// The entity with this id.
    pub fn get(&self, id: &str) -> Option<&Record> {
        match self.parts.get(&self.place(id)?)? {
            Part::Entity(record) => Some(record),
            Part::Other(_) | Part::Remnant(_) => None,
        }
    }

    /// Where the entity with this id stands.
    pub fn place(&self, id: &str) -> Option<Place> {
        self.places.get(id).copied()
    }

    /// A place after all others, for one new record.
    pub fn next_place(&mut self) -> Place {
        self.end = self.end.next();
        self.end
    }

    /// Puts a record at `place`, instead of any with the same id.
    ///
    /// # Panics
    /// If another entity stands there.
    pub fn put(&mut self, place: Place, record: Record) {
        if let Some(old) = self.places.insert(record.id().clone(), place) {
            self.parts.remove(&old);
        }
        let old = self.parts.insert(place, Part::Entity(record));
        assert!(matches!(old, None | Some(Part::Remnant(_))), "two records were given one place");
    }

    /// Takes out the entity with this id, but not its children, nor the comments that stand apart below it.
    pub fn remove(&mut self, id: &str) {
        if let Some(place) = self.places.remove(id)
            && let Some(Part::Entity(record)) = self.parts.remove(&place)
            && let Some(comments) = sections::loose_comments(record.text())
        {
            let comments =
                if self.crlf && record.is_edited() { comments.replace('\n', "\r\n") } else { comments.into() };
            self.parts.insert(place, Part::Remnant(comments.into()));
        }
    }

    /// The head of the file, and its tables that are not entities.
    pub fn text_outside_entities(&self) -> String {
        let mut rest = self.clone();
        rest.parts.retain(|_, part| matches!(part, Part::Other(_)));
        rest.to_text()
    }

    /// A fault in `record`, on the line of the innermost of `keys` that it has.
    pub fn problem(&self, record: &Record, keys: &[&str], cause: impl std::fmt::Display) -> Problem {
        let message = format!("entity `{}`: {cause}", Shown(record.name().unwrap_or(record.id())));
        Problem::new(&self.path, record.line_of(keys), message)
    }

    /// The text of the file. Whatever was not edited is exactly as it was read.
    pub fn to_text(&self) -> String {
        let mut text = String::new();
        for part in self.parts.values().filter(|part| !matches!(part, Part::Entity(record) if record.is_part())) {
            if !text.is_empty() && !text.ends_with('\n') {
                text.push_str(if self.crlf { "\r\n" } else { "\n" });
            }
            match part {
                Part::Entity(record) if self.crlf && record.is_edited() => text += &record.text().replace('\n', "\r\n"),
                Part::Entity(record) => text += record.text(),
                Part::Other(other) | Part::Remnant(other) => text += other,
            }
        }
        text
    }

    /// The text of the file with every entity laid out as an edited one is. Comments are kept.
    pub fn to_formatted_text(&self) -> String {
        let mut text = String::new();
        for (place, part) in &self.parts {
            match part {
                Part::Entity(record) => text += record.formatted().text(),
                Part::Other(other) | Part::Remnant(other) => {
                    let lines = other.trim_start_matches('\u{feff}').trim().replace("\r\n", "\n");
                    text += &format!("{}{lines}\n", if *place == Place::HEAD { "" } else { "\n" });
                }
            }
        }
        text
    }
}
