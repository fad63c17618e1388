//! Derives one component from another down the tree, in parallel, and only below what changed.
#![allow(unsafe_code)]

use std::any::TypeId;
use std::marker::PhantomData;
use std::ptr;

use smallvec::SmallVec;

use super::column::{Column, Ticks};
use super::component::ComponentId;
use super::tree::{NONE, link};
use super::{Collected, Component, Cursor, Entity, World};
use crate::jobs;

/// Fewer entities than this are not worth waking another thread for.
const BATCH: usize = 1024;
/// Subtrees are split into their children until there are this many to share out.
const ENOUGH_SUBTREES: usize = 32;
/// A long thin chain never widens, so splitting gives up after this many levels.
const MAX_SPLIT_DEPTH: usize = 4;

/// What is known of an entity during one update.
#[derive(Clone, Copy, Default, PartialEq)]
enum Mark {
    #[default]
    Unknown,
    /// It, or something above it, changed.
    Stale,
    /// Neither it nor anything above it changed.
    Fresh,
}

/// Keeps a `Derived` on every entity that has a `Local`. An entity without one hands its parent's value down.
pub(crate) struct Inheritance<Local, Derived> {
    cursor: Cursor,
    /// By entity index; all `Unknown` between updates.
    marks: Vec<Mark>,
    marked: Vec<u32>,
    roots: Vec<u32>,
    pending: Vec<Entity>,
    changed: Collected<Option<Entity>>,
    types: PhantomData<fn(Local) -> Derived>,
}

impl<Local, Derived> Default for Inheritance<Local, Derived> {
    fn default() -> Self {
        let (marks, marked, roots, pending, changed) = Default::default();
        Self { cursor: Cursor::default(), marks, marked, roots, pending, changed, types: PhantomData }
    }
}

impl<Local: Component, Derived: Component + Copy + Default> Inheritance<Local, Derived> {
    /// Sets `derive(parent's value, local)` wherever it may differ. Roots derive from the default value.
    pub fn update(&mut self, world: &mut World, derive: impl Fn(&Derived, &Local) -> Derived + Sync) {
        assert_ne!(TypeId::of::<Local>(), TypeId::of::<Derived>());
        let since = self.cursor.advance(world);
        self.marks.resize(world.entities.span(), Mark::Unknown);

        self.pending.extend(world.removed::<Local>(since).filter(|&entity| !world.has::<Local>(entity)));
        self.pending.extend(world.query::<Entity>().with::<Local>().without::<Derived>());
        for &entity in &self.pending {
            if world.has::<Local>(entity) {
                world.insert(entity, Derived::default());
            } else {
                world.remove::<Derived>(entity);
            }
        }

        // One whose parent has changed too is no root. That rules out most joints of a skeleton, in parallel.
        let locals = world.reader::<Local>();
        let is_covered = |entity| world.parent(entity).is_some_and(|parent| locals.is_changed(parent, since));
        let changed = world.query::<Entity>().changed::<Local>(since);
        changed.collect_in(&mut self.changed, 2 * BATCH, |entity| (!is_covered(entity)).then_some(entity));

        let moved = self.pending.drain(..).chain(world.reparented(since)).filter(|&entity| world.contains(entity));
        moved.chain(self.changed.iter().flatten().copied()).for_each(|entity| {
            if std::mem::replace(&mut self.marks[entity.index() as usize], Mark::Stale) != Mark::Stale {
                self.marked.push(entity.index());
            }
        });
        if self.marked.is_empty() {
            return;
        }
        self.find_roots(world);

        let (local, derived) = (world.components.id::<Local>(), world.components.id::<Derived>());
        let walk = Walk { world, local, derived, tick: world.clock.now(), derive, types: PhantomData };
        let mut done = 0;
        for _ in 0..MAX_SPLIT_DEPTH {
            let level = done..self.roots.len();
            if level.len() >= ENOUGH_SUBTREES {
                break;
            }
            done = level.end;
            for at in level {
                let root = self.roots[at];
                // SAFETY: the world is ours alone, and no other thread is at work in it yet.
                unsafe { walk.visit(root, &walk.above(root), &mut Table::default()) };
                self.roots.extend(world.tree.children(root));
            }
        }

        let roots = &self.roots[done..];
        let sample = roots.first().map_or(0, |&root| world.descendants(world.entities.at(root)).take(BATCH).count());
        jobs::for_each_range(roots.len(), BATCH.div_ceil(sample + 1), |range| {
            let mut table = Table::default();
            // SAFETY: the world is ours alone. No root lies below another and the tree has no cycles, so the subtrees
            // are disjoint, and nothing above a root is written.
            roots[range].iter().for_each(|&root| unsafe { walk.subtree(root, &mut table) });
        });
    }

    /// Picks the marked entities that have no marked ancestor, and clears the marks.
    fn find_roots(&mut self, world: &World) {
        self.roots.clear();
        for at in 0..self.marked.len() {
            let index = self.marked[at];
            let walked = self.marked.len();
            let mut verdict = Mark::Fresh;
            for ancestor in world.tree.ancestors(index) {
                match self.marks[ancestor as usize] {
                    Mark::Unknown => self.marked.push(ancestor),
                    known => {
                        verdict = known;
                        break;
                    }
                }
            }
            // Remembering the verdict along the path means that no path is climbed twice.
            self.marked[walked..].iter().for_each(|&ancestor| self.marks[ancestor as usize] = verdict);
            if verdict == Mark::Fresh {
                self.roots.push(index);
            }
        }
        self.marked.drain(..).for_each(|index| self.marks[index as usize] = Mark::Unknown);
    }
}

/// The columns of the archetype visited last. Siblings nearly always share one.
struct Table<'w, Local, Derived> {
    archetype: u32,
    columns: Option<(*const Local, *mut Derived, &'w Ticks)>,
}

impl<Local, Derived> Default for Table<'_, Local, Derived> {
    fn default() -> Self {
        Self { archetype: NONE, columns: None }
    }
}

struct Walk<'w, Local, Derived, F> {
    world: &'w World,
    local: ComponentId,
    derived: ComponentId,
    tick: u64,
    derive: F,
    types: PhantomData<fn(Local) -> Derived>,
}

impl<'w, Local, Derived: Copy + Default, F: Fn(&Derived, &Local) -> Derived> Walk<'w, Local, Derived, F> {
    #[inline]
    fn table(&self, archetype: u32) -> Table<'w, Local, Derived> {
        let column = |id| self.world.archetypes[archetype as usize].column(id);
        let pointers = |(local, derived): (&Column, &'w Column)| {
            (local.base::<Local>().cast_const(), derived.base(), &derived.ticks)
        };
        Table { archetype, columns: column(self.local).zip(column(self.derived)).map(pointers) }
    }

    /// The value that `index` inherits.
    ///
    /// # Safety
    /// Nothing is writing to its ancestors.
    #[inline]
    unsafe fn above(&self, index: u32) -> Derived {
        let value = self.world.tree.ancestors(index).find_map(|ancestor| {
            let location = self.world.entities.location_at(ancestor);
            let (_, derived, _) = self.table(location.archetype).columns?;
            // SAFETY: the row is the ancestor's, and nothing is writing to it.
            Some(unsafe { *derived.add(location.row as usize) })
        });
        value.unwrap_or_default()
    }

    /// Updates one entity, and points to the value that its children inherit.
    ///
    /// # Safety
    /// Nothing else is using this entity's `Derived`, or writing its `Local`.
    #[inline(always)]
    unsafe fn visit(&self, index: u32, above: &Derived, table: &mut Table<'w, Local, Derived>) -> *const Derived {
        let location = self.world.entities.location_at(index);
        if table.archetype != location.archetype {
            *table = self.table(location.archetype);
        }
        let Some((local, derived, ticks)) = table.columns else { return ptr::from_ref(above) };
        let row = location.row as usize;
        ticks.mark(row, self.tick);
        // SAFETY: the row is this entity's in both columns, and by the contract it is ours.
        unsafe {
            derived.add(row).write((self.derive)(above, &*local.add(row)));
            derived.add(row)
        }
    }

    /// # Safety
    /// Nothing else is using the subtree, or writing above it.
    #[inline]
    unsafe fn subtree(&self, root: u32, table: &mut Table<'w, Local, Derived>) {
        // SAFETY: by the contract. Each `above` points to `inherited` or to an entity that is never visited again.
        unsafe {
            let inherited = self.above(root);
            let mut above = self.visit(root, &inherited, table);
            let mut next = self.world.tree.of(root).first_child;
            let mut siblings = SmallVec::<[(u32, *const Derived); 64]>::new();
            loop {
                while next != NONE {
                    let links = self.world.tree.of(next);
                    let value = self.visit(next, &*above, table);
                    next = links.next;
                    if let Some(child) = link(links.first_child) {
                        if next != NONE {
                            siblings.push((next, above));
                        }
                        (next, above) = (child, value);
                    }
                }
                let Some(sibling) = siblings.pop() else { return };
                (next, above) = sibling;
            }
        }
    }
}
