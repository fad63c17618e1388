//! Adds up spans by name, over one frame or many.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::nesting::Nesting;
use crate::profile::capture::percentile;
use crate::profile::{Frame, Kind, Name};

/// The spans of one name and kind. Counts and times are those of an average frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Row {
    pub name: Name,
    pub kind: Kind,
    pub count: f64,
    pub total: u64,
    pub own_time: u64,
    /// Of single spans.
    pub p99: u64,
    pub longest: u64,
}

impl Row {
    pub fn label(&self) -> String {
        match self.kind {
            Kind::Batch => format!("{} (batches)", self.name),
            Kind::Gpu => format!("{} (GPU)", self.name),
            _ => self.name.to_string(),
        }
    }
}

#[derive(Default)]
pub(crate) struct Table {
    /// The greatest self time first.
    pub rows: Vec<Row>,
    /// The rows of scripts' callbacks, as against scopes and functions inside them.
    pub callbacks: Vec<usize>,
    places: FxHashMap<(Name, Kind), usize>,
}

#[derive(Default)]
struct Sums {
    durations: Vec<u64>,
    own_time: u64,
    is_callback: bool,
}

impl Table {
    pub fn new<'a>(frames: impl IntoIterator<Item = &'a Frame>) -> Self {
        let (mut sums, mut count) = (FxHashMap::<_, Sums>::default(), 0);
        for nesting in frames.into_iter().map(Nesting::new) {
            count += 1;
            for (at, nested) in nesting.spans.iter().enumerate().filter(|(_, it)| it.span.kind != Kind::Fork) {
                let sums = sums.entry((nested.span.name, nested.span.kind)).or_default();
                sums.durations.push(if at == nesting.root { nested.own_time } else { nested.span.duration() });
                sums.own_time += nested.own_time;
                sums.is_callback |=
                    nested.span.kind == Kind::Lua && nested.outer.is_none_or(|at| nesting.span(at).kind != Kind::Lua);
            }
        }
        let rows = sums.into_iter().map(|((name, kind), Sums { mut durations, own_time, is_callback })| {
            let (total, own_time) = (durations.iter().sum::<u64>() / count, own_time / count);
            let p99 = percentile(&mut durations, 99, |&time| time).unwrap_or(0);
            let longest = durations.iter().copied().max().unwrap_or(0);
            (
                Row { name, kind, count: durations.len() as f64 / count as f64, total, own_time, p99, longest },
                is_callback,
            )
        });
        let mut rows: Vec<_> = rows.collect();
        rows.sort_by_cached_key(|(row, _)| (Reverse(row.own_time), row.label()));
        Self {
            callbacks: (0..rows.len()).filter(|&at| rows[at].1).collect(),
            places: rows.iter().enumerate().map(|(at, (row, _))| ((row.name, row.kind), at)).collect(),
            rows: rows.into_iter().map(|(row, _)| row).collect(),
        }
    }

    /// The self time that this table has for a row of another.
    pub fn own_time_of(&self, row: &Row) -> u64 {
        self.places.get(&(row.name, row.kind)).map_or(0, |&at| self.rows[at].own_time)
    }

    /// Its rows, and an empty one for each that only `baseline` has.
    pub fn rows_beside(&self, baseline: &Self) -> Vec<Row> {
        let gone = baseline.rows.iter().filter(|row| !self.places.contains_key(&(row.name, row.kind)));
        let gone = gone.map(|&row| Row { count: 0.0, total: 0, own_time: 0, p99: 0, longest: 0, ..row });
        self.rows.iter().copied().chain(gone).collect()
    }
}
