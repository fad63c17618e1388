//! The world, and reading and writing the components that are in it.
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicU64, Ordering};

use super::archetype::Archetype;
use super::change::{Clock, Log};
use super::column::Column;
use super::component::Components;
use super::entity::Entities;
use super::structure::Routes;
use super::tree::Tree;
use super::{Component, Entity, Query, ReadOnly, Rows, Since};

/// Entities, their components, and the tree of parents and children.
///
/// Any number of jobs can read a world at once. The order of iteration depends only on what was done to it.
pub struct World {
    id: u64,
    pub(super) entities: Entities,
    pub(super) components: Components,
    pub(super) archetypes: Vec<Archetype>,
    pub(super) routes: Routes,
    pub(super) tree: Tree,
    pub(super) clock: Clock,
    /// By component id.
    pub(super) removals: Vec<Log>,
}

impl Default for World {
    fn default() -> Self {
        Self::new()
    }
}

impl World {
    /// An empty world.
    pub fn new() -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            entities: Entities::default(),
            components: Components::default(),
            archetypes: Vec::new(),
            routes: Routes::default(),
            tree: Tree::default(),
            clock: Clock::default(),
            removals: Vec::new(),
        }
    }

    /// A number that no other world in this process has.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The number of living entities.
    pub fn len(&self) -> usize {
        self.entities.alive()
    }

    /// More than any entity's index.
    pub(crate) fn span(&self) -> usize {
        self.entities.span()
    }

    /// Whether no entity is alive.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether `entity` is alive.
    #[inline]
    pub fn contains(&self, entity: Entity) -> bool {
        self.entities.locate(entity).is_some()
    }

    /// Whether `entity` is alive and has a `T`.
    #[inline]
    pub fn has<T: Component>(&self, entity: Entity) -> bool {
        self.cell::<T>(entity).is_some()
    }

    /// The entity's `T`.
    #[inline]
    pub fn get<T: Component>(&self, entity: Entity) -> Option<&T> {
        let (column, row) = self.cell::<T>(entity)?;
        // SAFETY: the cell holds a `T`, and nothing writes while the world is shared.
        Some(unsafe { &*column.base::<T>().add(row) })
    }

    /// The entity's `T`, which now counts as changed.
    #[inline]
    pub fn get_mut<T: Component>(&mut self, entity: Entity) -> Option<&mut T> {
        // SAFETY: the world is ours alone for as long as the result lives.
        unsafe { self.get_mut_unchecked(entity) }
    }

    /// # Safety
    /// Nothing else uses this entity's `T` while the result lives.
    #[inline]
    pub(super) unsafe fn get_mut_unchecked<'a, T: Component>(&self, entity: Entity) -> Option<&'a mut T> {
        let (column, row) = self.cell::<T>(entity)?;
        column.ticks.mark(row, self.clock.now());
        // SAFETY: the cell holds a `T`, which is the caller's alone.
        Some(unsafe { &mut *column.base::<T>().add(row) })
    }

    /// Reads every entity that has the components named in `Q`, such as `(Entity, &A, Option<&B>)`.
    #[inline]
    pub fn query<Q: ReadOnly>(&self) -> Rows<'_, Q> {
        // SAFETY: the query only reads, and nothing writes while the world is shared.
        unsafe { Rows::new(self) }
    }

    /// Like [`World::query`], but `Q` may also hold `&mut T` and [`Mut<T>`](super::Mut).
    ///
    /// # Panics
    /// If `Q` writes a component and also names it a second time.
    #[inline]
    pub fn query_mut<Q: Query>(&mut self) -> Rows<'_, Q> {
        // SAFETY: the world is ours alone for as long as the result lives.
        unsafe { Rows::new(self) }
    }

    /// Whether the entity's `T` was added or written in that span.
    #[inline]
    pub fn is_changed<T: Component>(&self, entity: Entity, since: Since) -> bool {
        self.cell::<T>(entity).is_some_and(|(column, row)| column.ticks.of(row) >= since.0)
    }

    /// The entities that lost a `T`, or died with one, in that span.
    ///
    /// One of them may have a `T` again, and its index may have been reused, so handle removals before changes.
    pub fn removed<T: Component>(&self, since: Since) -> impl Iterator<Item = Entity> {
        self.removals.get(self.components.id::<T>()).into_iter().flat_map(move |log| log.since(since))
    }

    #[inline]
    fn cell<T: Component>(&self, entity: Entity) -> Option<(&Column, usize)> {
        let location = self.entities.locate(entity)?;
        let column = self.archetypes[location.archetype as usize].column(self.components.id::<T>())?;
        Some((column, location.row as usize))
    }
}
