//! State that a system keeps for a whole world. It lives on a hidden entity, so it ends with the level.

use super::DebugLines;
use crate::ecs::{Component, Entity, World};

struct Slot<T>(Option<Box<T>>);

/// The world's `T`, if it has ever needed one.
pub(crate) fn singleton<T: Component>(world: &World) -> Option<&T> {
    world.query::<&Slot<T>>().next()?.0.as_deref()
}

/// Lends out the world's `T`, which is made on first use, beside the world itself and the entity that holds it.
/// That entity has [`DebugLines`] for the system to fill.
pub(crate) fn with_singleton<T: Component + Default, R>(
    world: &mut World,
    work: impl FnOnce(&mut T, &mut World, Entity) -> R,
) -> R {
    let found = world.query::<Entity>().with::<Slot<T>>().next();
    let holder = found.unwrap_or_else(|| world.spawn((Slot::<T>(None), DebugLines::default())));
    let mut state = world.get_mut::<Slot<T>>(holder).and_then(|slot| slot.0.take()).unwrap_or_default();
    let result = work(&mut state, world, holder);
    world.insert(holder, Slot(Some(state)));
    result
}
