//! Component types: their dense ids, and sets of them as bit masks.
#![allow(unsafe_code)]

use std::alloc::Layout;
use std::any::TypeId;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Data that an entity can carry. Every type that threads can share is one.
pub trait Component: Send + Sync + 'static {}

impl<T: Send + Sync + 'static> Component for T {}

/// A component type's number within one world.
pub(super) type ComponentId = usize;

/// What a column must know to store a type that it cannot name.
#[derive(Clone, Copy)]
pub(super) struct TypeInfo {
    pub layout: Layout,
    pub drop: Option<unsafe fn(*mut u8)>,
}

impl TypeInfo {
    fn of<T>() -> Self {
        unsafe fn drop_as<T>(value: *mut u8) {
            // SAFETY: the caller passes a `T` that it owns and never uses again.
            unsafe { value.cast::<T>().drop_in_place() }
        }
        Self { layout: Layout::new::<T>(), drop: std::mem::needs_drop::<T>().then_some(drop_as::<T> as _) }
    }
}

/// The component types that a world has seen.
#[derive(Default)]
pub struct Components {
    ids: FxHashMap<TypeId, ComponentId>,
    types: Vec<TypeInfo>,
}

impl Components {
    /// The id of `T`. A type that was never stored gets an id that no archetype has.
    #[inline]
    pub(super) fn id<T: Component>(&self) -> ComponentId {
        self.ids.get(&TypeId::of::<T>()).copied().unwrap_or(self.types.len())
    }

    #[inline]
    pub(super) fn register<T: Component>(&mut self) -> ComponentId {
        let id = self.id::<T>();
        if id == self.types.len() {
            self.types.push(TypeInfo::of::<T>());
            self.ids.insert(TypeId::of::<T>(), id);
        }
        id
    }

    pub(super) fn info(&self, id: ComponentId) -> TypeInfo {
        self.types[id]
    }
}

/// A set of component types. It has no trailing zero words, so equal sets compare equal.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Mask(SmallVec<[u64; 4]>);

impl Mask {
    pub fn set(&mut self, id: ComponentId, present: bool) {
        if self.0.len() <= id / 64 {
            self.0.resize(id / 64 + 1, 0);
        }
        let word = &mut self.0[id / 64];
        *word = *word & !(1 << (id % 64)) | u64::from(present) << (id % 64);
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
    }

    #[inline]
    pub fn contains_all(&self, other: &Self) -> bool {
        self.0.len() >= other.0.len() && self.0.iter().zip(&other.0).all(|(ours, theirs)| ours & theirs == *theirs)
    }

    #[inline]
    pub fn intersects(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(ours, theirs)| ours & theirs != 0)
    }

    pub fn ids(&self) -> impl Iterator<Item = ComponentId> {
        (0..self.0.len() * 64).filter(|id| self.0[id / 64] >> (id % 64) & 1 == 1)
    }
}
