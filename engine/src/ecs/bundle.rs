//! Tuples of components that are added together.
#![allow(unsafe_code)]

use super::archetype::Archetype;
use super::component::{Component, ComponentId, Components};

/// A tuple of up to twelve components of different types. One component alone is written `(component,)`.
pub trait Bundle: Store + Send + 'static {}

/// The workings of [`Bundle`]. Other crates cannot name this trait, and so cannot implement either.
pub trait Store {
    fn register(components: &mut Components) -> Vec<ComponentId>;

    /// # Safety
    /// `ids` came from `register`, and `archetype` has those columns, with room and no values at `row`.
    unsafe fn store(self, archetype: &mut Archetype, ids: &[ComponentId], row: usize, tick: u64);
}

/// # Safety
/// `id` is that of `T`, and `archetype` has its column, with room and no value at `row`.
#[inline]
pub(super) unsafe fn store<T>(value: T, archetype: &Archetype, id: ComponentId, row: usize, tick: u64) {
    // SAFETY: by the contract.
    unsafe {
        let column = archetype.column(id).unwrap_unchecked();
        column.base::<T>().add(row).write(value);
        column.ticks.mark(row, tick);
    }
}

impl Bundle for () {}

impl Store for () {
    fn register(_: &mut Components) -> Vec<ComponentId> {
        Vec::new()
    }

    unsafe fn store(self, _: &mut Archetype, _: &[ComponentId], _: usize, _: u64) {}
}

macro_rules! tuple_bundle {
    ($($T:ident $i:tt),+) => {
        impl<$($T: Component),+> Bundle for ($($T,)+) {}

        impl<$($T: Component),+> Store for ($($T,)+) {
            fn register(components: &mut Components) -> Vec<ComponentId> {
                vec![$(components.register::<$T>()),+]
            }

            #[inline]
            unsafe fn store(self, archetype: &mut Archetype, ids: &[ComponentId], row: usize, tick: u64) {
                // SAFETY: `ids` lists the tuple's types in order; the rest is the caller's promise.
                unsafe { $(store(self.$i, archetype, ids[$i], row, tick);)+ }
            }
        }
    };
}

macro_rules! for_tuples {
    ($each:ident) => {
        $each!(A 0);
        $each!(A 0, B 1);
        $each!(A 0, B 1, C 2);
        $each!(A 0, B 1, C 2, D 3);
        $each!(A 0, B 1, C 2, D 3, E 4);
        $each!(A 0, B 1, C 2, D 3, E 4, F 5);
        $each!(A 0, B 1, C 2, D 3, E 4, F 5, G 6);
        $each!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7);
        $each!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8);
        $each!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8, J 9);
        $each!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8, J 9, K 10);
        $each!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8, J 9, K 10, L 11);
    };
}
pub(super) use for_tuples;

for_tuples!(tuple_bundle);
