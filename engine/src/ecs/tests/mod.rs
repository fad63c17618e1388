mod model;
mod parallel;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::*;
use crate::jobs::Pool;

#[test]
fn a_stale_or_forged_handle_matches_nothing() {
    let mut world = World::new();
    let old = world.spawn((1u8,));
    world.despawn(old);
    let forged = Entity::from_bits(old.to_bits() + (1 << 32)).unwrap();
    assert!(!world.contains(forged) && !world.despawn(forged));

    let new = world.spawn((2u8,));
    assert_eq!(new.index(), old.index());
    assert_eq!((world.get::<u8>(old), world.get::<u8>(new)), (None, Some(&2)));
    assert!(!world.insert(old, 3u8));
    assert_eq!(world.set_parent(new, Some(old)), Err(ParentError::Dead));
}

#[test]
#[should_panic(expected = "writes u8 and names it again")]
fn a_query_cannot_alias_a_write() {
    _ = World::new().query_mut::<(&u8, Option<&mut u8>)>();
}

#[test]
#[should_panic(expected = "one component type twice")]
fn a_bundle_cannot_repeat_a_type() {
    World::new().spawn((1u8, 2u8));
}

#[test]
fn a_destructor_that_panics_leaves_the_world_whole() {
    struct Bomb(bool);
    impl Drop for Bomb {
        fn drop(&mut self) {
            assert!(!self.0, "bang");
        }
    }
    let (mut world, token) = (World::new(), Arc::new(()));
    let armed = world.spawn((token.clone(), Bomb(true)));
    let other = world.spawn((token.clone(), Bomb(false)));
    assert!(catch_unwind(AssertUnwindSafe(|| world.despawn(armed))).is_err());

    assert_eq!(world.query::<Entity>().collect::<Vec<_>>(), [other]);
    assert!(!world.get::<Bomb>(other).unwrap().0);
    drop(world);
    assert_eq!(Arc::strong_count(&token), 1);
}

#[test]
fn masks_grow_past_one_word() {
    struct Tag<const A: usize, const B: usize>;
    let mut world = World::new();
    let (full, bare) = (world.spawn(()), world.spawn(()));
    macro_rules! insert_square {
        ($($a:literal)+) => { $(insert_square!(@ $a: 0 1 2 3 4 5 6 7 8);)+ };
        (@ $a:literal: $($b:literal)+) => { $(world.insert(full, Tag::<$a, $b>);)+ };
    }
    insert_square!(0 1 2 3 4 5 6 7 8);
    assert_eq!(world.query::<Entity>().with::<Tag<8, 8>>().collect::<Vec<_>>(), [full]);
    assert_eq!(world.query::<Entity>().without::<Tag<8, 8>>().collect::<Vec<_>>(), [bare]);
}

#[test]
fn parallel_iteration_visits_each_row_once_and_tracks_each_write() {
    let mut world = World::new();
    for n in 0..10_000u32 {
        let entity = world.spawn((n,));
        _ = n % 3 == 0 && world.insert(entity, 0u8);
        _ = n % 700 == 0 && world.insert(entity, 0u16);
    }
    let mut cursor = Cursor::default();
    cursor.advance(&world);
    Pool::new(4).unwrap().install(|| {
        world.query_mut::<Mut<u32>>().par_for_each(50, |mut n| {
            if *n % 7 == 0 {
                *n += 70_000;
            }
        });
    });

    let mut changed: Vec<_> = world.query::<&u32>().changed::<u32>(cursor.advance(&world)).copied().collect();
    changed.sort();
    assert_eq!(changed, (70_000..80_000).step_by(7).collect::<Vec<_>>());
}

#[test]
fn writing_through_a_changed_query_marks_only_its_rows() {
    let mut world = World::new();
    let entities: Vec<_> = (0..200).map(|_| world.spawn((0u8, 0u16, 0u32))).collect();
    let mut cursor = Cursor::default();
    cursor.advance(&world);
    world.insert(entities[70], 1u8);
    world.insert(entities[199], 1u16);

    let since = cursor.advance(&world);
    world.query_mut::<&mut u32>().changed::<u8>(since).or_changed::<u16>().for_each(|n| *n = 1);
    let changed: Vec<_> = world.query::<Entity>().changed::<u32>(cursor.advance(&world)).collect();
    assert_eq!(changed, [entities[70], entities[199]]);
}

#[test]
fn a_cursor_starts_over_in_another_world() {
    let (first, mut second, mut cursor) = (World::new(), World::new(), Cursor::default());
    let entity = second.spawn((0u8,));
    assert!(cursor.advance(&first).is_first());
    assert!(!cursor.advance(&first).is_first());
    let since = cursor.advance(&second);
    assert!(since.is_first() && second.is_changed::<u8>(entity, since));
}

#[test]
fn removals_are_kept_for_the_slowest_reader_and_no_longer() {
    let (mut world, mut quick, mut slow) = (World::new(), Cursor::default(), Cursor::default());
    let mut churn = |world: &mut World| {
        for _ in 0..1000 {
            let entity = world.spawn((0u8,));
            world.despawn(entity);
            quick.advance(world);
        }
    };
    slow.advance(&world);
    churn(&mut world);
    let since = slow.advance(&world);
    assert_eq!(world.removed::<u8>(since).count(), 1000);

    drop(slow);
    churn(&mut world);
    assert!(world.removed::<u8>(since).count() < 1000);
}

#[test]
fn commands_apply_in_order_and_skip_the_dead() {
    let (mut world, mut commands) = (World::new(), Commands::default());
    let (kept, doomed) = (world.spawn((1u8,)), world.spawn(()));
    commands.despawn(doomed);
    commands.spawn((7u32,));
    commands.insert(doomed, 9u16);
    commands.remove::<u8>(kept);
    commands.insert(kept, 2u8);
    assert!(world.contains(doomed));

    commands.apply(&mut world);
    assert!(commands.is_empty() && !world.contains(doomed));
    assert_eq!(world.get::<u8>(kept), Some(&2));
    assert_eq!(world.query::<(&u32, Option<&u16>)>().collect::<Vec<_>>(), [(&7, None)]);
}

#[test]
#[should_panic(expected = "writes u8 without declaring it")]
fn a_view_refuses_what_was_not_declared() {
    let (mut world, access) = (World::new(), Access::default().read::<u8>());
    SharedWorld::new(&mut world).view(&access, &mut Commands::default(), |view| _ = view.query_mut::<&mut u8>());
}

#[test]
#[should_panic(expected = "ran at the same time")]
fn views_that_conflict_cannot_coexist() {
    let (mut world, reader, writer) = (World::new(), Access::default().read::<u8>(), Access::default().write::<u8>());
    let shared = SharedWorld::new(&mut world);
    shared.view(&reader, &mut Commands::default(), |_| shared.view(&writer, &mut Commands::default(), |_| {}));
}
