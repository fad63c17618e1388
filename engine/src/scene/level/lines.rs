//! The line of each key of an entity, found once however many faults it has.

use rustc_hash::FxHashMap;
use toml::de::DeTable;

/// A table's line, counted from 0 in the text that it was read from, and those of its keys.
#[derive(Debug, Default)]
pub(super) struct Lines {
    line: usize,
    keys: FxHashMap<Box<str>, Self>,
}

impl Lines {
    /// `table` was read from `text`, where it starts at the offset `start`.
    pub fn new(text: &str, start: usize, table: &DeTable<'_>) -> Self {
        Self::at(&Vec::from_iter(text.match_indices('\n').map(|(offset, _)| offset)), start, Some(table))
    }

    fn at(breaks: &[usize], offset: usize, table: Option<&DeTable<'_>>) -> Self {
        let keys = table.into_iter().flat_map(|table| table.iter()).map(|(key, value)| {
            (Box::from(&**key.get_ref()), Self::at(breaks, key.span().start, value.get_ref().as_table()))
        });
        Self { line: breaks.partition_point(|end| *end < offset), keys: keys.collect() }
    }

    /// The line of the innermost of `keys` that is there.
    pub fn of(&self, keys: &[&str]) -> usize {
        keys.split_first().and_then(|(key, rest)| Some(self.keys.get(*key)?.of(rest))).unwrap_or(self.line)
    }
}
