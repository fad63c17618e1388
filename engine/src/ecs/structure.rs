//! Changes to what exists: spawning, despawning, and moving entities between archetypes.
#![allow(unsafe_code)]

use std::any::{TypeId, type_name};

use rustc_hash::FxHashMap;

use super::archetype::Archetype;
use super::change::Log;
use super::component::{ComponentId, Mask};
use super::entity::Location;
use super::{Bundle, Component, Entity, World, bundle};

/// Remembers which archetype each set of components leads to.
#[derive(Default)]
pub(super) struct Routes {
    by_mask: FxHashMap<Mask, u32>,
    by_bundle: FxHashMap<TypeId, (u32, Vec<ComponentId>)>,
}

impl World {
    /// Makes an entity from a tuple of components.
    ///
    /// # Panics
    /// If the tuple has one type twice.
    #[inline]
    pub fn spawn<B: Bundle>(&mut self, bundle: B) -> Entity {
        let Some((index, ids)) = self.routes.by_bundle.get(&TypeId::of::<B>()) else {
            self.route_bundle::<B>();
            return self.spawn(bundle);
        };
        let archetype = &mut self.archetypes[*index as usize];
        let row = archetype.reserve_row();
        let entity = self.entities.allocate(Location { archetype: *index, row: row as u32 });
        // SAFETY: the archetype has exactly the bundle's columns, and the row is new.
        unsafe { bundle.store(archetype, ids, row, self.clock.now()) };
        archetype.entities.push(entity);
        entity
    }

    /// Destroys `entity` and all its descendants. Returns whether it was alive.
    #[inline]
    pub fn despawn(&mut self, entity: Entity) -> bool {
        if !self.contains(entity) {
            return false;
        }
        // Leaves go first, so that the tree is whole even if a component's destructor panics.
        let mut index = entity.index();
        loop {
            index = self.tree.first_leaf(index);
            let parent = self.tree.detach(index);
            self.despawn_leaf(index);
            match parent {
                Some(parent) if index != entity.index() => index = parent,
                _ => return true,
            }
        }
    }

    /// Gives `entity` a component, replacing any of that type. Returns whether the entity is alive.
    #[inline]
    pub fn insert<T: Component>(&mut self, entity: Entity, component: T) -> bool {
        let Some(from) = self.entities.locate(entity) else { return false };
        let id = self.components.register::<T>();
        if let Some(column) = self.archetypes[from.archetype as usize].column(id) {
            column.ticks.mark(from.row as usize, self.clock.now());
            // SAFETY: the cell holds a `T`, and the world is ours alone.
            drop(unsafe { column.base::<T>().add(from.row as usize).replace(component) });
            return true;
        }
        // SAFETY: the move leaves the new column's cell empty, and it is filled at once.
        unsafe {
            let to = self.toggle(entity, from, id);
            bundle::store(component, &self.archetypes[to.archetype as usize], id, to.row as usize, self.clock.now());
        }
        true
    }

    /// Takes a component from `entity`.
    #[inline]
    pub fn remove<T: Component>(&mut self, entity: Entity) -> Option<T> {
        let from = self.entities.locate(entity)?;
        let id = self.components.id::<T>();
        let cell = self.archetypes[from.archetype as usize].column(id)?.base::<T>().wrapping_add(from.row as usize);
        if self.clock.has_readers() {
            self.removals[id].push(entity, &mut self.clock);
        }
        // SAFETY: the cell holds a `T`. The move forgets it, so the copy is its only owner.
        unsafe {
            let component = std::mem::ManuallyDrop::new(cell.read());
            self.toggle(entity, from, id);
            Some(std::mem::ManuallyDrop::into_inner(component))
        }
    }

    #[inline]
    fn despawn_leaf(&mut self, index: u32) {
        let (entity, location) = (self.entities.at(index), self.entities.location_at(index));
        let archetype = &mut self.archetypes[location.archetype as usize];
        self.entities.free(entity);
        if let Some(moved) = archetype.swap_remove(location.row as usize) {
            self.entities.relocate(moved, location);
        }
        if self.clock.has_readers() {
            archetype.columns.iter().for_each(|column| self.removals[column.id].push(entity, &mut self.clock));
        }
        let end = archetype.len();
        for column in &mut archetype.columns {
            // SAFETY: `swap_remove` left the entity's values just past the end, where nothing sees them.
            unsafe { column.drop_rows(end..end + 1) };
        }
    }

    /// Moves the entity at `from` to the archetype that differs in component `id`.
    ///
    /// # Safety
    /// If that adds a column, the caller fills its cell. If it takes one away, the value is forgotten.
    #[inline]
    unsafe fn toggle(&mut self, entity: Entity, from: Location, id: ComponentId) -> Location {
        let index = match self.archetypes[from.archetype as usize].neighbours.get(id) {
            Some(&Some(index)) => index,
            _ => self.route_neighbour(from.archetype, id),
        };
        let [source, target] =
            self.archetypes.get_disjoint_mut([from.archetype as usize, index as usize]).expect("the masks differ");
        let row = target.reserve_row();
        for column in &source.columns {
            if let Some(destination) = target.column(column.id) {
                // SAFETY: one id means one type; the source row is the entity's, and the target row is new.
                unsafe { destination.take(row, column, from.row as usize) };
            }
        }
        target.entities.push(entity);
        if let Some(moved) = source.swap_remove(from.row as usize) {
            self.entities.relocate(moved, from);
        }
        let to = Location { archetype: index, row: row as u32 };
        self.entities.relocate(entity, to);
        to
    }

    #[cold]
    fn route_bundle<B: Bundle>(&mut self) {
        let ids = B::register(&mut self.components);
        let mut mask = Mask::default();
        ids.iter().for_each(|&id| mask.set(id, true));
        assert_eq!(mask.ids().count(), ids.len(), "{} has one component type twice", type_name::<B>());
        let index = self.archetype_for(mask);
        self.routes.by_bundle.insert(TypeId::of::<B>(), (index, ids));
    }

    #[cold]
    fn route_neighbour(&mut self, from: u32, id: ComponentId) -> u32 {
        let source = &self.archetypes[from as usize];
        let mut mask = source.mask.clone();
        mask.set(id, source.column(id).is_none());
        let index = self.archetype_for(mask);
        let neighbours = &mut self.archetypes[from as usize].neighbours;
        neighbours.resize(neighbours.len().max(id + 1), None);
        neighbours[id] = Some(index);
        index
    }

    fn archetype_for(&mut self, mask: Mask) -> u32 {
        *self.routes.by_mask.entry(mask).or_insert_with_key(|mask| {
            let ids = mask.ids().last().map_or(0, |id| id + 1);
            self.removals.resize_with(self.removals.len().max(ids), Log::default);
            self.archetypes.push(Archetype::new(mask.clone(), &self.components));
            self.archetypes.len() as u32 - 1
        })
    }
}
