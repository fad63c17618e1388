//! Iterating over the rows that a query matches: all, in parallel, or only the changed ones.
#![allow(unsafe_code)]

use std::ops::Range;

use smallvec::SmallVec;

use super::archetype::Archetype;
use super::column::{CHUNK, Ticks};
use super::component::{ComponentId, Mask};
use super::query::assert_no_aliasing;
use super::{Component, Query, Since, World};
use crate::jobs;

/// An iterator over the entities that match a query. Set its filters before taking any item.
#[must_use = "a query does nothing until it is iterated"]
pub struct Rows<'w, Q: Query> {
    pub(super) world: &'w World,
    archetypes: std::slice::Iter<'w, Archetype>,
    pub(super) ids: Q::Ids,
    with: Mask,
    without: Mask,
    /// The archetype being visited, and its rows that are yet to be handed out.
    columns: Option<Q::Columns>,
    rows: Range<usize>,
}

impl<'w, Q: Query> Rows<'w, Q> {
    /// # Safety
    /// For `'w`, nothing else writes what `Q` reads or uses what `Q` writes.
    #[inline]
    pub(super) unsafe fn new(world: &'w World) -> Self {
        assert_no_aliasing::<Q>();
        Self {
            world,
            archetypes: world.archetypes.iter(),
            ids: Q::ids(&world.components),
            with: Mask::default(),
            without: Mask::default(),
            columns: None,
            rows: 0..0,
        }
    }

    /// Keeps only entities that have a `T`.
    pub fn with<T: Component>(mut self) -> Self {
        self.with.set(self.world.components.id::<T>(), true);
        self
    }

    /// Keeps only entities that have no `T`.
    pub fn without<T: Component>(mut self) -> Self {
        self.without.set(self.world.components.id::<T>(), true);
        self
    }

    /// Keeps only entities whose `T` was added or written in that span. Resting rows cost nothing.
    pub fn changed<T: Component>(self, since: Since) -> ChangedRows<'w, Q> {
        let (watched, ticks) = (SmallVec::new(), SmallVec::new());
        ChangedRows { source: self, since, watched, columns: None, ticks, len: 0, next_chunk: 0, bits: 0 }
            .or_changed::<T>()
    }

    /// Calls `work` for each item on the current pool, in batches of about `batch` rows.
    pub fn par_for_each(mut self, batch: usize, work: impl Fn(Q::Item<'w>) + Sync) {
        if let Some(columns) = self.columns {
            // SAFETY: these rows are in range and have not been handed out.
            self.rows.clone().for_each(|row| work(unsafe { Q::item(columns, row) }));
        }
        // Numbering the rows of all archetypes in one run lets small archetypes share a batch.
        let mut spans = SmallVec::<[(usize, &Archetype); 64]>::new();
        let mut total = 0;
        while let Some((archetype, columns)) = self.next_archetype() {
            // SAFETY: the archetype is borrowed for `'w`.
            unsafe { Q::mark(columns, None) };
            spans.push((total, archetype));
            total += archetype.len();
        }
        let (ids, tick) = (self.ids, self.world.clock.now());
        jobs::for_each_range(total, batch, |range| {
            let first = spans.partition_point(|&(start, archetype)| start + archetype.len() <= range.start);
            for &(start, archetype) in spans[first..].iter().take_while(|&&(start, _)| start < range.end) {
                let columns = Q::columns(archetype, ids, tick).expect("the archetype matched before");
                for row in range.start.saturating_sub(start)..(range.end - start).min(archetype.len()) {
                    // SAFETY: the row is in range, and no other batch has it.
                    work(unsafe { Q::item(columns, row) });
                }
            }
        });
    }

    /// The index of the archetype that was found last.
    pub(super) fn entered(&self) -> u32 {
        (self.world.archetypes.len() - self.archetypes.len() - 1) as u32
    }

    #[inline]
    pub(super) fn next_archetype(&mut self) -> Option<(&'w Archetype, Q::Columns)> {
        self.archetypes.find_map(|archetype| {
            let columns = Q::columns(archetype, self.ids, self.world.clock.now())?;
            (archetype.len() > 0
                && archetype.mask.contains_all(&self.with)
                && !archetype.mask.intersects(&self.without))
            .then_some((archetype, columns))
        })
    }

    #[inline]
    fn enter_next_archetype(&mut self) -> Option<()> {
        let (archetype, columns) = self.next_archetype()?;
        // SAFETY: the archetype is borrowed for `'w`.
        unsafe { Q::mark(columns, None) };
        self.columns = Some(columns);
        self.rows = 0..archetype.len();
        Some(())
    }
}

impl<'w, Q: Query> Iterator for Rows<'w, Q> {
    type Item = Q::Item<'w>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(row) = self.rows.next() {
                // SAFETY: `columns` is set whenever `rows` is not empty, and each row is handed out once.
                return Some(unsafe { Q::item(self.columns.unwrap_unchecked(), row) });
            }
            self.enter_next_archetype()?;
        }
    }

    /// A plain loop for each archetype, which the compiler can vectorise.
    #[inline]
    fn fold<B, F: FnMut(B, Self::Item) -> B>(mut self, mut folded: B, mut f: F) -> B {
        loop {
            if let Some(columns) = self.columns {
                // SAFETY: the rows are in range, and each is handed out once.
                folded = self.rows.clone().fold(folded, |folded, row| f(folded, unsafe { Q::item(columns, row) }));
            }
            if self.enter_next_archetype().is_none() {
                return folded;
            }
        }
    }
}

/// An iterator over the matches of a query that have changed; see [`Rows::changed`].
///
/// It misses no change. It may include an entity that only joined an archetype on which a `&mut T` query had run.
#[must_use = "a query does nothing until it is iterated"]
pub struct ChangedRows<'w, Q: Query> {
    pub(super) source: Rows<'w, Q>,
    pub(super) since: Since,
    pub(super) watched: SmallVec<[ComponentId; 4]>,
    /// The archetype being visited, and those of its watched columns in which anything changed.
    columns: Option<Q::Columns>,
    ticks: SmallVec<[&'w Ticks; 4]>,
    len: usize,
    next_chunk: usize,
    /// The rows of the chunk before `next_chunk` that are yet to be handed out.
    bits: u64,
}

impl<Q: Query> ChangedRows<'_, Q> {
    /// Also keeps entities whose `T` changed.
    pub fn or_changed<T: Component>(mut self) -> Self {
        self.watched.push(self.source.world.components.id::<T>());
        self
    }

    fn find_changed_chunk(&mut self) -> Option<()> {
        let since = self.since.0;
        while self.bits == 0 {
            let rows_left = self.len.saturating_sub(self.next_chunk * CHUNK);
            if rows_left > 0 {
                let changed = self.ticks.iter().fold(0, |bits, ticks| bits | ticks.chunk_since(self.next_chunk, since));
                self.bits = changed & (u64::MAX >> CHUNK.saturating_sub(rows_left));
                self.next_chunk += 1;
                continue;
            }
            let (archetype, columns) = self.source.next_archetype()?;
            let watched = self.watched.iter().filter_map(|&id| Some(&archetype.column(id)?.ticks));
            self.ticks.clear();
            self.ticks.extend(watched.filter(|ticks| ticks.any_since(since)));
            self.columns = Some(columns);
            self.len = if self.ticks.is_empty() { 0 } else { archetype.len() };
            self.next_chunk = 0;
        }
        Some(())
    }
}

impl<'w, Q: Query> Iterator for ChangedRows<'w, Q> {
    type Item = Q::Item<'w>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.bits == 0 {
            self.find_changed_chunk()?;
        }
        let row = (self.next_chunk - 1) * CHUNK + self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        let columns = self.columns?;
        // SAFETY: `bits` covers only rows in range, and each is handed out once.
        unsafe {
            Q::mark(columns, Some(row));
            Some(Q::item(columns, row))
        }
    }
}
