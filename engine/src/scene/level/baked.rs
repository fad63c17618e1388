//! Levels as a pack holds them: beside the text, the length of each section and the keys of each entity.

use super::sections::{self, Section};
use super::{Level, Record};
use crate::asset::{self, Vfs, baked};
use crate::describe::Table;
use crate::scene::Problem;
use crate::scene::problem::line_at;

type Form = Vec<(u32, Option<Table>)>;

impl Level {
    /// Reads the level file at `path`. In a pack, that needs no parsing.
    pub fn load(files: &Vfs, path: &str) -> Result<Self, Problem> {
        let failed = |error: asset::Error| Problem::new(&error.path, error.line, error.cause);
        let text = files.read_text(path).map_err(failed)?;
        match files.baked(path).map_err(failed)? {
            Some(bytes) => Self::from_baked(path, &text, &bytes).ok_or_else(|| failed(baked::damaged(path))),
            None => Self::parse(path, &text),
        }
    }

    /// What an [export](asset::Export::level) stores for the level file at `path`.
    pub fn bake(files: &Vfs, path: &str) -> asset::Result<Vec<u8>> {
        let text = files.read_text(path)?;
        let failed = |it: Problem| asset::Error { line: it.line, ..asset::Error::invalid(it.file, it.message) };
        let level = Self::parse(path, &text).map_err(failed)?;
        let mut records = level.records().filter(|record| !record.is_edited());
        let describe = |section: &Section| {
            (section.text.len() as u32, section.is_entity.then(|| records.next()).flatten().map(|it| it.data().clone()))
        };
        Ok(baked::to_bytes(&sections::split(&text).iter().map(describe).collect::<Form>()))
    }

    fn from_baked(path: &str, mut rest: &str, bytes: &[u8]) -> Option<Self> {
        let (form, mut level, mut line) = (baked::from_bytes::<Form>(bytes)?, Self::new(path), 1);
        level.places.reserve(form.len());
        for (index, (length, data)) in form.into_iter().enumerate() {
            let text;
            (text, rest) = rest.split_at_checked(length as usize)?;
            let section = Section { text, line, is_entity: data.is_some() };
            match data {
                Some(data) => level.add_unique(Record::parsed(&section, data).ok()?),
                None => level.add_other(&section, index == 0),
            }
            .ok()?;
            line += line_at(text, text.len());
        }
        rest.is_empty().then_some(level)
    }
}
