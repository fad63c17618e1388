//! Lets several jobs work in one world at once, each on the components that it declared.
#![allow(unsafe_code)]

use parking_lot::{Mutex, RwLock};
use smallvec::SmallVec;

use super::query::Use;
use super::{Commands, Component, Cursor, Entity, Query, ReadOnly, Rows, Since, World};

/// The components that a system reads and writes.
#[derive(Clone, Default)]
pub struct Access(Vec<Use>);

impl Access {
    /// Also reads `T`.
    #[must_use]
    pub fn read<T: Component>(mut self) -> Self {
        self.0.push(Use::of::<T>(false));
        self
    }

    /// Also reads and writes `T`.
    #[must_use]
    pub fn write<T: Component>(mut self) -> Self {
        self.0.push(Use::of::<T>(true));
        self
    }

    /// Whether one writes what the other uses.
    pub(crate) fn conflicts(&self, other: &Self) -> bool {
        self.0.iter().any(|ours| other.0.iter().any(|&theirs| ours.conflicts(theirs)))
    }

    #[inline]
    fn require(&self, needed: Use) {
        let declared = self.0.iter().any(|declared| declared.id == needed.id && (declared.writes || !needed.writes));
        let verb = if needed.writes { "writes" } else { "reads" };
        assert!(declared, "the system {verb} {} without declaring it", (needed.name)());
    }
}

/// The part of a world that a system declared. Its methods are those of [`World`].
///
/// Using a component that was not declared panics. Declare those whose changes you follow, too.
pub struct View<'a> {
    /// Never handed out, since other views are writing to it.
    world: &'a World,
    access: &'a Access,
    commands: &'a mut Commands,
}

impl View<'_> {
    /// See [`World::get`].
    #[inline]
    pub fn get<T: Component>(&self, entity: Entity) -> Option<&T> {
        self.access.require(Use::of::<T>(false));
        self.world.get(entity)
    }

    /// See [`World::get_mut`].
    #[inline]
    pub fn get_mut<T: Component>(&mut self, entity: Entity) -> Option<&mut T> {
        self.access.require(Use::of::<T>(true));
        // SAFETY: no other view may use `T`, and this one is borrowed while the result lives.
        unsafe { self.world.get_mut_unchecked(entity) }
    }

    /// See [`World::query`].
    #[inline]
    pub fn query<Q: ReadOnly>(&self) -> Rows<'_, Q> {
        Q::uses(&mut |needed| self.access.require(needed));
        self.world.query()
    }

    /// See [`World::query_mut`].
    #[inline]
    pub fn query_mut<Q: Query>(&mut self) -> Rows<'_, Q> {
        Q::uses(&mut |needed| self.access.require(needed));
        // SAFETY: no other view conflicts with what was declared, and this one is borrowed while the result lives.
        unsafe { Rows::new(self.world) }
    }

    /// See [`World::contains`].
    pub fn contains(&self, entity: Entity) -> bool {
        self.world.contains(entity)
    }

    /// See [`World::parent`].
    pub fn parent(&self, entity: Entity) -> Option<Entity> {
        self.world.parent(entity)
    }

    /// See [`World::children`].
    pub fn children(&self, entity: Entity) -> impl Iterator<Item = Entity> {
        self.world.children(entity)
    }

    /// See [`Cursor::advance`].
    pub fn advance(&self, cursor: &mut Cursor) -> Since {
        cursor.advance(self.world)
    }

    /// See [`World::removed`].
    pub fn removed<T: Component>(&self, since: Since) -> impl Iterator<Item = Entity> {
        self.world.removed::<T>(since)
    }

    /// For spawning, despawning, and adding or removing components, none of which a view can do at once.
    pub fn commands(&mut self) -> &mut Commands {
        self.commands
    }
}

/// Hands out a world to jobs. It never waits: jobs that conflict must be ordered, and it panics if they were not.
pub(crate) struct SharedWorld<'w> {
    world: RwLock<&'w mut World>,
    active: Mutex<SmallVec<[&'w Access; 16]>>,
}

const UNORDERED: &str = "two systems that conflict ran at the same time";

impl<'w> SharedWorld<'w> {
    pub fn new(world: &'w mut World) -> Self {
        Self { world: RwLock::new(world), active: Mutex::default() }
    }

    pub fn exclusive(&self, work: impl FnOnce(&mut World)) {
        work(&mut self.world.try_write().expect(UNORDERED));
    }

    pub fn view(&self, access: &'w Access, commands: &mut Commands, work: impl FnOnce(&mut View)) {
        struct Release<'a, 'w>(&'a SharedWorld<'w>, &'w Access);
        impl Drop for Release<'_, '_> {
            fn drop(&mut self) {
                let mut active = self.0.active.lock();
                if let Some(at) = active.iter().position(|&access| std::ptr::eq(access, self.1)) {
                    active.swap_remove(at);
                }
            }
        }

        let world = self.world.try_read().expect(UNORDERED);
        let mut active = self.active.lock();
        assert!(!active.iter().any(|other| other.conflicts(access)), "{UNORDERED}");
        active.push(access);
        drop(active);
        let _release = Release(self, access);
        work(&mut View { world: &world, access, commands });
    }
}
