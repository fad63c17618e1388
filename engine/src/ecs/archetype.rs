//! A table of all the entities that have one same set of components.
#![allow(unsafe_code)]

use super::column::Column;
use super::component::{ComponentId, Components, Mask};
use super::entity::Entity;

/// Every column has a value in each of the first `entities.len()` rows.
pub struct Archetype {
    pub(super) mask: Mask,
    pub(super) entities: Vec<Entity>,
    pub(super) columns: Box<[Column]>,
    /// By component id, the archetype that differs from this one in that component alone, once known.
    pub(super) neighbours: Vec<Option<u32>>,
    /// By component id, an index into `columns`, out of range where there is none.
    slots: Box<[u32]>,
    capacity: usize,
}

impl Archetype {
    pub(super) fn new(mask: Mask, components: &Components) -> Self {
        let columns: Box<[_]> = mask.ids().map(|id| Column::new(id, components.info(id))).collect();
        let mut slots = vec![u32::MAX; columns.last().map_or(0, |column| column.id + 1)];
        for (slot, column) in columns.iter().enumerate() {
            slots[column.id] = slot as u32;
        }
        Self { mask, entities: Vec::new(), columns, neighbours: Vec::new(), slots: slots.into(), capacity: 0 }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.entities.len()
    }

    #[inline]
    pub(super) fn column(&self, id: ComponentId) -> Option<&Column> {
        self.columns.get(*self.slots.get(id)? as usize)
    }

    /// Makes room for one more row, and returns its number.
    #[inline]
    pub(super) fn reserve_row(&mut self) -> usize {
        if self.len() == self.capacity {
            self.grow();
        }
        self.len()
    }

    #[cold]
    fn grow(&mut self) {
        let capacity = (self.capacity * 2).max(4);
        self.entities.reserve_exact(capacity - self.len());
        self.columns.iter_mut().for_each(|column| column.grow(capacity));
        self.capacity = capacity;
    }

    /// Takes `row` out, and returns the entity that moved into its place.
    /// Nothing is dropped: values that would need it are left just past the end.
    #[inline]
    pub(super) fn swap_remove(&mut self, row: usize) -> Option<Entity> {
        self.entities.swap_remove(row);
        let moved = *self.entities.get(row)?;
        let last = self.len();
        for column in &mut self.columns {
            // SAFETY: `row` is still in range, so it lies before `last`, which was the last row.
            unsafe { column.fill_gap(row, last) };
        }
        Some(moved)
    }
}

impl Drop for Archetype {
    fn drop(&mut self) {
        for column in &mut self.columns {
            // SAFETY: these rows hold values, and the table is going away.
            unsafe { column.drop_rows(0..self.entities.len()) };
        }
    }
}
