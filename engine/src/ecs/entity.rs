//! Generational entity handles, and where each entity's row is.

use std::fmt;
use std::num::NonZeroU32;

/// A handle to an entity. Once the entity is despawned, the handle matches no other.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Entity {
    index: u32,
    generation: NonZeroU32,
}

impl Entity {
    /// A small number that no other living entity has, for indexing side tables. It is reused after a despawn.
    #[inline]
    pub fn index(self) -> u32 {
        self.index
    }

    /// Tells apart the entities that have had the same index.
    #[inline]
    pub fn generation(self) -> u32 {
        self.generation.get()
    }

    /// The handle as one number, which is never zero.
    #[inline]
    pub fn to_bits(self) -> u64 {
        u64::from(self.generation.get()) << 32 | u64::from(self.index)
    }

    /// The inverse of [`Entity::to_bits`].
    #[inline]
    pub fn from_bits(bits: u64) -> Option<Self> {
        Some(Self { index: bits as u32, generation: NonZeroU32::new((bits >> 32) as u32)? })
    }
}

impl fmt::Debug for Entity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}v{}", self.index, self.generation)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Location {
    pub archetype: u32,
    pub row: u32,
}

const NOWHERE: Location = Location { archetype: u32::MAX, row: 0 };

struct Slot {
    generation: NonZeroU32,
    location: Location,
}

#[derive(Default)]
pub(super) struct Entities {
    slots: Vec<Slot>,
    free: Vec<u32>,
    alive: usize,
}

impl Entities {
    #[inline]
    pub fn allocate(&mut self, location: Location) -> Entity {
        self.alive += 1;
        let index = self.free.pop().unwrap_or_else(|| {
            assert!(self.slots.len() < u32::MAX as usize, "too many entities");
            self.slots.push(Slot { generation: NonZeroU32::MIN, location });
            self.slots.len() as u32 - 1
        });
        let slot = &mut self.slots[index as usize];
        slot.location = location;
        Entity { index, generation: slot.generation }
    }

    #[inline]
    pub fn free(&mut self, entity: Entity) {
        self.alive -= 1;
        let slot = &mut self.slots[entity.index as usize];
        slot.location = NOWHERE;
        // An index whose generations are used up is retired, so that a stale handle can never match.
        if let Some(next) = slot.generation.checked_add(1) {
            slot.generation = next;
            self.free.push(entity.index);
        }
    }

    #[inline]
    pub fn locate(&self, entity: Entity) -> Option<Location> {
        let slot = self.slots.get(entity.index as usize)?;
        (slot.generation == entity.generation && slot.location.archetype != NOWHERE.archetype).then_some(slot.location)
    }

    /// The row of the living entity at `index`.
    #[inline]
    pub fn location_at(&self, index: u32) -> Location {
        self.slots[index as usize].location
    }

    /// The handle of the living entity at `index`.
    #[inline]
    pub fn at(&self, index: u32) -> Entity {
        Entity { index, generation: self.slots[index as usize].generation }
    }

    #[inline]
    pub fn relocate(&mut self, entity: Entity, location: Location) {
        self.slots[entity.index as usize].location = location;
    }

    pub fn alive(&self) -> usize {
        self.alive
    }

    /// One more than the highest index ever used.
    pub fn span(&self) -> usize {
        self.slots.len()
    }
}
