//! What a query can ask for, and how each part is fetched from an archetype.
#![allow(unsafe_code)]

use std::any::{TypeId, type_name};

use super::archetype::Archetype;
use super::bundle::for_tuples;
use super::column::Ticks;
use super::component::{ComponentId, Components};
use super::{Component, Entity, Mut};

/// [`Entity`], `&T`, `&mut T`, [`Mut<T>`], an `Option` of a query, or a tuple of up to twelve queries.
///
/// `&mut T` counts every entity that the query matches as changed. Use [`Mut<T>`] to write to only some.
pub trait Query: Fetch {}

impl<Q: Fetch> Query for Q {}

/// A query that writes nothing.
pub trait ReadOnly: Query + NeverWrites {}

impl<Q: Query + NeverWrites> ReadOnly for Q {}

/// Out of other crates' reach, so that none can claim it for a `&mut T` of its own.
pub trait NeverWrites {}

/// A component that a query touches.
#[derive(Clone, Copy)]
pub struct Use {
    pub(super) id: TypeId,
    pub(super) name: fn() -> &'static str,
    pub(super) writes: bool,
}

impl Use {
    #[inline]
    pub(super) fn of<T: Component>(writes: bool) -> Self {
        Self { id: TypeId::of::<T>(), name: type_name::<T>, writes }
    }

    #[inline]
    pub(super) fn conflicts(self, other: Self) -> bool {
        self.id == other.id && (self.writes || other.writes)
    }
}

/// The workings of [`Query`]. Other crates cannot name this trait, and so cannot implement it.
pub trait Fetch {
    type Item<'a>;
    type Ids: Copy + Send + Sync;
    /// Pointers into one archetype.
    type Columns: Copy;

    fn uses(visit: &mut impl FnMut(Use));

    fn ids(components: &Components) -> Self::Ids;

    /// `None` if the archetype does not match.
    fn columns(archetype: &Archetype, ids: Self::Ids, tick: u64) -> Option<Self::Columns>;

    /// Marks what `&mut T` hands out as changed: one row, or all.
    ///
    /// # Safety
    /// The archetype behind `columns` is still borrowed.
    #[inline]
    unsafe fn mark(_columns: Self::Columns, _row: Option<usize>) {}

    /// # Safety
    /// `row` is in range, and for `'a` the archetype stays borrowed and nothing conflicts with `uses` in that row.
    unsafe fn item<'a>(columns: Self::Columns, row: usize) -> Self::Item<'a>;
}

/// Panics if the query would hand out a `&mut T` beside another reference to it.
#[inline]
pub(super) fn assert_no_aliasing<Q: Query>() {
    Q::uses(&mut |first| {
        let mut conflicts = 0;
        Q::uses(&mut |second| conflicts += usize::from(first.conflicts(second)));
        assert!(conflicts <= usize::from(first.writes), "a query writes {} and names it again", (first.name)());
    });
}

impl NeverWrites for Entity {}

impl Fetch for Entity {
    type Item<'a> = Entity;
    type Ids = ();
    type Columns = *const Entity;

    fn uses(_: &mut impl FnMut(Use)) {}

    fn ids(_: &Components) {}

    #[inline]
    fn columns(archetype: &Archetype, (): (), _: u64) -> Option<Self::Columns> {
        Some(archetype.entities.as_ptr())
    }

    #[inline]
    unsafe fn item<'a>(columns: Self::Columns, row: usize) -> Self::Item<'a> {
        // SAFETY: the row is in range.
        unsafe { *columns.add(row) }
    }
}

/// One column, with the tick that writes to it get.
pub struct Cells<T> {
    values: *mut T,
    ticks: *const Ticks,
    tick: u64,
}

impl<T> Clone for Cells<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Cells<T> {}

/// What the three kinds of reference have in common.
macro_rules! one_column {
    (writes: $writes:literal) => {
        type Ids = ComponentId;
        type Columns = Cells<T>;

        #[inline]
        fn uses(visit: &mut impl FnMut(Use)) {
            visit(Use::of::<T>($writes));
        }

        #[inline]
        fn ids(components: &Components) -> ComponentId {
            components.id::<T>()
        }

        #[inline]
        fn columns(archetype: &Archetype, id: ComponentId, tick: u64) -> Option<Cells<T>> {
            archetype.column(id).map(|column| Cells { values: column.base(), ticks: &column.ticks, tick })
        }
    };
}

impl<T: Component> NeverWrites for &T {}

impl<T: Component> Fetch for &T {
    type Item<'a> = &'a T;
    one_column!(writes: false);

    #[inline]
    unsafe fn item<'a>(cells: Cells<T>, row: usize) -> Self::Item<'a> {
        // SAFETY: the row is in range, and nothing writes to it.
        unsafe { &*cells.values.add(row) }
    }
}

impl<T: Component> Fetch for &mut T {
    type Item<'a> = &'a mut T;
    one_column!(writes: true);

    #[inline]
    unsafe fn mark(cells: Cells<T>, row: Option<usize>) {
        // SAFETY: the archetype is still borrowed.
        let ticks = unsafe { &*cells.ticks };
        match row {
            Some(row) => ticks.mark(row, cells.tick),
            None => ticks.mark_all(cells.tick),
        }
    }

    #[inline]
    unsafe fn item<'a>(cells: Cells<T>, row: usize) -> Self::Item<'a> {
        // SAFETY: the row is in range, and nothing else uses it.
        unsafe { &mut *cells.values.add(row) }
    }
}

impl<T: Component> Fetch for Mut<'_, T> {
    type Item<'a> = Mut<'a, T>;
    one_column!(writes: true);

    #[inline]
    unsafe fn item<'a>(cells: Cells<T>, row: usize) -> Self::Item<'a> {
        // SAFETY: the archetype is still borrowed, the row is in range, and nothing else uses it.
        unsafe { Mut { value: &mut *cells.values.add(row), ticks: &*cells.ticks, row, tick: cells.tick } }
    }
}

impl<Q: NeverWrites> NeverWrites for Option<Q> {}

impl<Q: Fetch> Fetch for Option<Q> {
    type Item<'a> = Option<Q::Item<'a>>;
    type Ids = Q::Ids;
    type Columns = Option<Q::Columns>;

    #[inline]
    fn uses(visit: &mut impl FnMut(Use)) {
        Q::uses(visit);
    }

    #[inline]
    fn ids(components: &Components) -> Self::Ids {
        Q::ids(components)
    }

    #[inline]
    fn columns(archetype: &Archetype, ids: Self::Ids, tick: u64) -> Option<Self::Columns> {
        Some(Q::columns(archetype, ids, tick))
    }

    #[inline]
    unsafe fn mark(columns: Self::Columns, row: Option<usize>) {
        if let Some(columns) = columns {
            // SAFETY: the caller's promise covers the inner query.
            unsafe { Q::mark(columns, row) }
        }
    }

    #[inline]
    unsafe fn item<'a>(columns: Self::Columns, row: usize) -> Self::Item<'a> {
        // SAFETY: the caller's promise covers the inner query.
        columns.map(|columns| unsafe { Q::item(columns, row) })
    }
}

macro_rules! tuple_query {
    ($($Q:ident $i:tt),+) => {
        impl<$($Q: NeverWrites),+> NeverWrites for ($($Q,)+) {}

        impl<$($Q: Fetch),+> Fetch for ($($Q,)+) {
            type Item<'a> = ($($Q::Item<'a>,)+);
            type Ids = ($($Q::Ids,)+);
            type Columns = ($($Q::Columns,)+);

            #[inline]
            fn uses(visit: &mut impl FnMut(Use)) {
                $($Q::uses(visit);)+
            }

            #[inline]
            fn ids(components: &Components) -> Self::Ids {
                ($($Q::ids(components),)+)
            }

            #[inline]
            fn columns(archetype: &Archetype, ids: Self::Ids, tick: u64) -> Option<Self::Columns> {
                Some(($($Q::columns(archetype, ids.$i, tick)?,)+))
            }

            #[inline]
            unsafe fn mark(columns: Self::Columns, row: Option<usize>) {
                // SAFETY: the caller's promise covers each part.
                unsafe { $($Q::mark(columns.$i, row);)+ }
            }

            #[inline]
            unsafe fn item<'a>(columns: Self::Columns, row: usize) -> Self::Item<'a> {
                // SAFETY: the caller's promise covers each part.
                unsafe { ($($Q::item(columns.$i, row),)+) }
            }
        }
    };
}

for_tuples!(tuple_query);
