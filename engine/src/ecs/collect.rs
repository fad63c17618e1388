//! Collects what a query of changes finds into one list, in parallel and in the order of iteration.
#![allow(unsafe_code)]

use std::ops::Deref;

use super::archetype::Archetype;
use super::column::CHUNK;
use super::{ChangedRows, ReadOnly};
use crate::jobs::{self, Refill};

/// How many chunks are worth handing to another thread, to have their ticks read.
const CHUNK_BATCH: usize = 128;

/// A chunk of rows in which something may have changed.
struct Chunk {
    archetype: u32,
    number: u32,
    changed: u64,
    /// How many items the chunks up to and including this one give.
    end: usize,
}

/// The list that [`ChangedRows::collect_in`] fills. It keeps its memory.
#[derive(Default)]
pub(crate) struct Collected<T> {
    chunks: Vec<Chunk>,
    pub items: Refill<T>,
}

impl<T> Deref for Collected<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<'w, Q: ReadOnly> ChangedRows<'w, Q> {
    /// Replaces the list with `map` of each item, in batches of about `batch`. No item may have been taken yet.
    pub(crate) fn collect_in<T: Copy + Default + Send>(
        mut self,
        Collected { chunks, items }: &mut Collected<T>,
        batch: usize,
        map: impl Fn(Q::Item<'w>) -> T + Sync,
    ) {
        let (world, ids, since, watched) = (self.source.world, self.source.ids, self.since.0, &self.watched);
        let ticks = |archetype: &'w Archetype| {
            let columns = watched.iter().filter_map(move |&id| archetype.column(id));
            columns.map(|column| &column.ticks).filter(move |ticks| ticks.any_since(since))
        };
        chunks.clear();
        while let Some((archetype, _)) = self.source.next_archetype() {
            let (index, changed) = (self.source.entered(), smallvec::SmallVec::<[_; 4]>::from_iter(ticks(archetype)));
            let numbers = 0..if changed.is_empty() { 0 } else { archetype.len().div_ceil(CHUNK) };
            let stirred = numbers.filter(|&number| changed.iter().any(|ticks| ticks.any_in_chunk(number, since)));
            chunks.extend(stirred.map(|number| Chunk { archetype: index, number: number as u32, changed: 0, end: 0 }));
        }
        jobs::for_each_chunk(chunks, CHUNK_BATCH, |_, chunks| {
            for chunk in chunks {
                let (archetype, number) = (&world.archetypes[chunk.archetype as usize], chunk.number as usize);
                let changed = ticks(archetype).fold(0, |bits, ticks| bits | ticks.chunk_since(number, since));
                chunk.changed = changed & u64::MAX >> CHUNK.saturating_sub(archetype.len() - number * CHUNK);
            }
        });
        let mut total = 0;
        for chunk in chunks.iter_mut() {
            total += chunk.changed.count_ones() as usize;
            chunk.end = total;
        }

        jobs::for_each_chunk(items.resize(total), batch, |start, items| {
            let mut items = items.iter_mut();
            for chunk in &chunks[chunks.partition_point(|chunk| chunk.end <= start)..] {
                let columns = Q::columns(&world.archetypes[chunk.archetype as usize], ids, 0);
                let (columns, mut rows) = (columns.expect("the archetype matched before"), chunk.changed);
                // The batch before this one may have had the chunk's first rows.
                (chunk.end - rows.count_ones() as usize..start).for_each(|_| rows &= rows - 1);
                while rows != 0 {
                    let Some(item) = items.next() else { return };
                    let row = chunk.number as usize * CHUNK + rows.trailing_zeros() as usize;
                    // SAFETY: `changed` covers only rows in range, and the query only reads a world that is borrowed.
                    *item = map(unsafe { Q::item(columns, row) });
                    rows &= rows - 1;
                }
            }
        });
    }
}
