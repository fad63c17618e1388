//! The parallel ways into a world agree with the serial ones, on any number of threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use proptest::prelude::*;

use crate::ecs::{Collected, Cursor, Entity, Inheritance, World};
use crate::jobs::{self, Pool};

/// Entities in four archetypes, each a child of one before it or a root.
fn forest(seeds: &[u32]) -> (World, Vec<Entity>) {
    let (mut world, mut entities) = (World::new(), Vec::<Entity>::new());
    for &seed in seeds {
        let entity = match seed % 4 {
            0 => world.spawn((seed,)),
            1 => world.spawn((seed, 0u8)),
            2 => world.spawn((seed, seed.to_string())),
            _ => world.spawn((0u8,)),
        };
        let parent = entities.len().checked_sub(1 + seed as usize / 4 % 40).filter(|_| seed % 53 != 0);
        world.set_parent(entity, parent.map(|at| entities[at])).unwrap();
        entities.push(entity);
    }
    (world, entities)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(32))]

    #[test]
    fn writing_collecting_and_inheriting_do_not_depend_on_the_threads(
        seeds in prop::collection::vec(any::<u32>(), 1..6000),
        strides in prop::collection::vec(1..200usize, 1..4),
        threads in 1..=16usize,
    ) {
        let (pool, (mut world, entities)) = (Pool::new(threads).unwrap(), forest(&seeds));
        let (mut cursor, mut collected, mut sums) = (Cursor::default(), Collected::default(), Inheritance::default());
        cursor.advance(&world);
        for stride in strides {
            // Every entity is named twice, by batches that race.
            let named: Vec<_> = entities.iter().step_by(stride).copied().collect();
            let (claims, writer) = (AtomicUsize::new(0), world.writer::<u32>());
            pool.install(|| jobs::for_each_range(2 * named.len(), 7, |range| {
                for number in range.filter_map(|at| writer.claim(named[at % named.len()])) {
                    *number = number.wrapping_add(1);
                    claims.fetch_add(1, Relaxed);
                }
            }));
            let mut written: Vec<_> = named.into_iter().filter(|&entity| world.has::<u32>(entity)).collect();
            prop_assert_eq!(claims.into_inner(), written.len());

            let since = cursor.advance(&world);
            let changed = || world.query::<Entity>().changed::<u32>(since);
            pool.install(|| changed().collect_in(&mut collected, 5, Some));
            prop_assert_eq!(collected.to_vec(), changed().map(Some).collect::<Vec<_>>());
            written.retain(|&entity| !collected.contains(&Some(entity)));
            prop_assert_eq!(written, []);

            pool.install(|| sums.update(&mut world, |above: &u64, own: &u32| above + u64::from(*own)));
            let mut expected = vec![0; entities.len()];
            for &entity in &entities {
                let (own, above) = (world.get::<u32>(entity), world.parent(entity));
                let sum = above.map_or(0, |it| expected[it.index() as usize]) + own.map_or(0, |&own| u64::from(own));
                prop_assert_eq!(world.get::<u64>(entity), own.and(Some(&sum)));
                expected[entity.index() as usize] = sum;
            }
        }
    }
}
