//! A list of entities in which a row can be found without counting all rows before it.

use ashlar_engine::scene::Place;

use super::Id;

const LONGEST_RUN: usize = 256;

struct Entry {
    place: Place,
    id: Id,
    /// Its own row, and those of all that shows under it.
    rows: usize,
}

/// Neighbours, with the sum of their rows. It is never empty.
struct Run {
    entries: Vec<Entry>,
    rows: usize,
}

impl Run {
    fn of(entries: Vec<Entry>) -> Self {
        Self { rows: entries.iter().map(|entry| entry.rows).sum(), entries }
    }
}

/// The children of one entity, in the order of the file.
#[derive(Default)]
pub(super) struct Siblings {
    runs: Vec<Run>,
    rows: usize,
}

impl Siblings {
    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = &Id> {
        self.runs.iter().flat_map(|run| &run.entries).map(|entry| &entry.id)
    }

    /// The run that has or would get `place`, and its index there.
    fn locate(&self, place: Place) -> (usize, Result<usize, usize>) {
        let run = self.runs.partition_point(|run| run.entries[0].place <= place).saturating_sub(1);
        (run, self.runs.get(run).map_or(Err(0), |run| run.entries.binary_search_by_key(&place, |entry| entry.place)))
    }

    /// Adds an entity or gives it a new number of rows. Returns whether anything changed.
    pub fn put(&mut self, place: Place, id: &Id, rows: usize) -> bool {
        let (index, found) = self.locate(place);
        if self.runs.is_empty() {
            self.runs.push(Run::of(Vec::new()));
        }
        let run = &mut self.runs[index];
        let old = match found {
            Ok(at) => std::mem::replace(&mut run.entries[at].rows, rows),
            Err(at) => {
                run.entries.insert(at, Entry { place, id: id.clone(), rows });
                0
            }
        };
        (run.rows, self.rows) = (run.rows - old + rows, self.rows - old + rows);
        if run.entries.len() > LONGEST_RUN {
            let rest = Run::of(run.entries.split_off(LONGEST_RUN / 2));
            run.rows -= rest.rows;
            self.runs.insert(index + 1, rest);
        }
        old != rows
    }

    pub fn remove(&mut self, place: Place) {
        let (index, Ok(at)) = self.locate(place) else { return };
        let run = &mut self.runs[index];
        let rows = run.entries.remove(at).rows;
        (run.rows, self.rows) = (run.rows - rows, self.rows - rows);
        if run.entries.is_empty() {
            self.runs.remove(index);
        }
    }

    pub fn rows_before(&self, place: Place) -> Option<usize> {
        let (index, at) = self.locate(place);
        let within = self.runs.get(index)?.entries[..at.ok()?].iter().map(|entry| entry.rows);
        Some(self.runs[..index].iter().map(|run| run.rows).chain(within).sum())
    }

    /// The entity that `row` is or lies under, and how many rows below it that is.
    pub fn at_row(&self, mut row: usize) -> Option<(&Id, usize)> {
        let mut holds = |rows: usize| row.checked_sub(rows).map(|rest| row = rest).is_none();
        let run = self.runs.iter().find(|run| holds(run.rows))?;
        let entry = run.entries.iter().find(|entry| holds(entry.rows))?;
        Some((&entry.id, row))
    }
}
