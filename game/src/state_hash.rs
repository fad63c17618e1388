//! Hashes that tell two runs apart.

use ashlar_engine::ecs::{Cursor, Entity, World};
use ashlar_engine::scene::{LevelId, Name, Registry, Transform};
use xxhash_rust::xxh3::{Xxh3, xxh3_64_with_seed};

/// The exact bits, which a description would round.
fn of_transform(entity: Entity, transform: &Transform) -> u64 {
    let Transform { position, rotation, scale } = transform;
    let numbers = position.to_array().into_iter().chain(rotation.to_array()).chain(scale.to_array());
    let mut bytes = [[0; 4]; 10];
    bytes.iter_mut().zip(numbers).for_each(|(bytes, number)| *bytes = number.to_le_bytes());
    xxh3_64_with_seed(bytes.as_flattened(), entity.to_bits())
}

/// A hash of what one step did: the entities that it moved, their number, and `digest`. Resting entities cost nothing.
pub(crate) fn of_step(world: &World, cursor: &mut Cursor, digest: u64) -> u64 {
    let moved = world.query::<(Entity, &Transform)>().changed::<Transform>(cursor.advance(world));
    let sum =
        moved.map(|(entity, transform)| of_transform(entity, transform)).fold(world.len() as u64, u64::wrapping_add);
    xxh3_64_with_seed(&sum.to_le_bytes(), digest)
}

/// Like [`of_step`], but blind to what moved, so that it costs nothing however much does.
pub(crate) fn of_step_lightly(world: &World, digest: u64) -> u64 {
    xxh3_64_with_seed(&(world.len() as u64).to_le_bytes(), digest)
}

/// A hash of every transform, of the level's entities with all their components, and of the data of `scripts`.
pub(crate) fn of_world(world: &World, registry: &Registry, scripts: &[u8]) -> u64 {
    let mut hash = Xxh3::new();
    hash.update(&of_step(world, &mut Cursor::default(), 0).to_le_bytes());
    for (entity, LevelId(id), name) in world.query::<(Entity, &LevelId, Option<&Name>)>() {
        hash.update(format!("{id} {name:?} {:?}", world.parent(entity)).as_bytes());
        for value in registry.iter().filter(|it| it.name() != "Transform").filter_map(|it| it.get(world, entity)) {
            hash.update(value.to_string().as_bytes());
        }
    }
    hash.update(scripts);
    hash.digest()
}
