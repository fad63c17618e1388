//! Reads or writes one type of component on many entities that are named one by one.
#![allow(unsafe_code)]

use std::marker::PhantomData;

use super::column::Column;
use super::component::ComponentId;
use super::{Component, Entity, Since, World};

/// Reads one type of component. It spares each access the search for that type.
pub(crate) struct Reader<'w, T> {
    world: &'w World,
    id: ComponentId,
    component: PhantomData<&'w T>,
}

impl<'w, T> Reader<'w, T> {
    #[inline]
    fn cell(&self, entity: Entity) -> Option<(&'w Column, usize)> {
        let location = self.world.entities.locate(entity)?;
        Some((self.world.archetypes[location.archetype as usize].column(self.id)?, location.row as usize))
    }

    /// See [`World::get`].
    #[inline]
    pub fn get(&self, entity: Entity) -> Option<&'w T> {
        let (column, row) = self.cell(entity)?;
        // SAFETY: the cell holds a `T`, and nothing writes while the world is shared.
        Some(unsafe { &*column.base::<T>().add(row) })
    }

    /// See [`World::is_changed`].
    #[inline]
    pub fn is_changed(&self, entity: Entity, since: Since) -> bool {
        self.cell(entity).is_some_and(|(column, row)| column.ticks.of(row) >= since.0)
    }
}

/// Lets parallel jobs write one type of component, each entity's at most once.
pub(crate) struct Writer<'w, T> {
    /// Only used to find cells: it must not read them.
    cells: Reader<'w, T>,
    /// No row had this tick when the writer was made, so a row that has it has been handed out.
    tick: u64,
    /// Keeps `T` invariant, or a reference could be stored that lives too short.
    written: PhantomData<&'w mut T>,
}

impl<T> Writer<'_, T> {
    /// The entity's component, which now counts as changed. `None` if it has none, or has been asked for before.
    #[inline]
    #[expect(clippy::mut_from_ref, reason = "each row is handed out once")]
    pub fn claim(&self, entity: Entity) -> Option<&mut T> {
        let (column, row) = self.cells.cell(entity)?;
        // SAFETY: the cell holds a `T`, the world is the writer's alone, and only one claim on a row succeeds.
        column.ticks.claim(row, self.tick).then(|| unsafe { &mut *column.base::<T>().add(row) })
    }
}

impl World {
    pub(crate) fn reader<T: Component>(&self) -> Reader<'_, T> {
        Reader { world: self, id: self.components.id::<T>(), component: PhantomData }
    }

    pub(crate) fn writer<T: Component>(&mut self) -> Writer<'_, T> {
        Writer { tick: self.clock.advance(), cells: self.reader(), written: PhantomData }
    }
}
