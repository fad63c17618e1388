use glam::{Quat, Vec3, vec3};
use proptest::prelude::*;
use proptest::sample::Index;

use super::*;
use crate::ecs::Cursor;
use crate::jobs::Pool;

fn position(world: &World, entity: Entity) -> Vec3 {
    world.get::<GlobalTransform>(entity).unwrap().position()
}

fn spawn_under(world: &mut World, parent: Option<Entity>, transform: Transform) -> Entity {
    let entity = world.spawn((transform,));
    world.set_parent(entity, parent).unwrap();
    entity
}

fn turned_and_doubled() -> Transform {
    Transform {
        position: vec3(10.0, 0.0, 0.0),
        rotation: Quat::from_rotation_y(90f32.to_radians()),
        scale: Vec3::splat(2.0),
    }
}

#[test]
fn a_child_is_scaled_then_turned_then_moved_by_its_parent() {
    let mut world = World::new();
    let parent = spawn_under(&mut world, None, turned_and_doubled());
    let folder = world.spawn(());
    world.set_parent(folder, Some(parent)).unwrap();
    let child = spawn_under(&mut world, Some(folder), Transform::at(Vec3::X));
    Propagation::default().run(&mut world);

    assert!(position(&world, child).abs_diff_eq(vec3(10.0, 0.0, -2.0), 1e-5));
    assert!(world.get::<GlobalTransform>(child).unwrap().forward().abs_diff_eq(Vec3::NEG_X, 1e-5));
}

#[test]
fn only_what_moved_and_what_is_below_it_is_touched() {
    let (mut world, mut propagation, mut cursor) = (World::new(), Propagation::default(), Cursor::default());
    let root = spawn_under(&mut world, None, Transform::IDENTITY);
    let [moved, _resting] = [(); 2].map(|()| spawn_under(&mut world, Some(root), Transform::IDENTITY));
    let below = spawn_under(&mut world, Some(moved), Transform::IDENTITY);
    let mut touched = |world: &mut World| {
        propagation.run(world);
        world.query::<Entity>().changed::<GlobalTransform>(cursor.advance(world)).collect::<Vec<_>>()
    };
    assert_eq!(touched(&mut world).len(), 4);
    assert_eq!(touched(&mut world), []);
    world.get_mut::<Transform>(moved).unwrap().position.y = 1.0;
    assert_eq!(touched(&mut world), [moved, below]);
}

#[test]
fn a_chain_100_000_deep_is_built_moved_and_destroyed() {
    let (mut world, mut propagation) = (World::new(), Propagation::default());
    let chain: Vec<_> = (0..100_000).map(|_| world.spawn((Transform::at(Vec3::X),))).collect();
    // Joining pairs first means that every later link has descendants to check for a cycle.
    for link in (1..chain.len()).step_by(2).chain((2..chain.len()).step_by(2)) {
        world.set_parent(chain[link], Some(chain[link - 1])).unwrap();
    }
    assert_eq!(world.set_parent(chain[0], Some(chain[99_999])), Err(ParentError::Cycle));
    propagation.run(&mut world);
    assert_eq!(position(&world, chain[99_999]).x, 100_000.0);

    chain[50_000..].iter().for_each(|&link| world.get_mut::<Transform>(link).unwrap().position.x = 2.0);
    propagation.run(&mut world);
    assert_eq!(position(&world, chain[99_999]).x, 150_000.0);
    world.despawn(chain[0]);
    assert!(world.is_empty());
}

#[test]
fn a_wide_tree_is_right_on_any_number_of_threads() {
    for threads in [1, 2, 8] {
        let mut world = World::new();
        let root = spawn_under(&mut world, None, Transform::at(Vec3::Z));
        let mut expected = Vec::new();
        for x in 0..200 {
            let parent = spawn_under(&mut world, Some(root), Transform::at(Vec3::X * x as f32));
            for y in 0..50 {
                let child = spawn_under(&mut world, Some(parent), Transform::at(Vec3::Y * y as f32));
                expected.push((child, vec3(x as f32, y as f32, 1.0)));
            }
        }
        Pool::new(threads).unwrap().install(|| Propagation::default().run(&mut world));
        assert!(expected.iter().all(|&(child, at)| position(&world, child) == at));
    }
}

#[test]
fn reparenting_in_place_keeps_the_world_position() {
    let mut world = World::new();
    let parent = spawn_under(&mut world, None, turned_and_doubled());
    let flat = spawn_under(&mut world, None, Transform { scale: Vec3::ZERO, ..Transform::IDENTITY });
    let child = spawn_under(&mut world, None, Transform::at(vec3(10.0, 0.0, -2.0)));
    reparent_in_place(&mut world, child, Some(parent)).unwrap();
    let local = *world.get::<Transform>(child).unwrap();
    assert!(local.position.abs_diff_eq(Vec3::X, 1e-5) && local.scale.abs_diff_eq(Vec3::splat(0.5), 1e-5));

    assert_eq!(reparent_in_place(&mut world, parent, Some(child)), Err(ParentError::Cycle));
    reparent_in_place(&mut world, child, Some(flat)).unwrap();
    assert_eq!(world.get::<Transform>(child), Some(&local));
}

proptest! {
    #[test]
    fn following_changes_equals_working_everything_out_again(
        edits in prop::collection::vec((0..8u8, any::<Index>(), any::<Index>(), -2.0..2.0f32), 0..200),
    ) {
        let (mut world, mut propagation) = (World::new(), Propagation::default());
        let mut entities = vec![world.spawn(())];
        for (edit, first, second, amount) in edits {
            let (first, second) = (*first.get(&entities), *second.get(&entities));
            let transform = Transform { rotation: Quat::from_rotation_z(amount), ..Transform::at(Vec3::splat(amount)) };
            match edit {
                0 | 1 => {
                    entities.push(world.spawn((transform,)));
                    _ = world.set_parent(entities[entities.len() - 1], Some(first));
                }
                2 => _ = world.set_parent(first, (amount < 1.5).then_some(second)),
                3 | 4 => _ = world.insert(first, transform),
                5 if amount < 0.0 => _ = world.remove::<Transform>(first),
                5 if amount > 1.0 => _ = world.despawn(first),
                _ => {
                    propagation.run(&mut world);
                    for (entity, local, global) in world.query::<(Entity, Option<&Transform>, Option<&GlobalTransform>)>() {
                        prop_assert_eq!(local.is_some(), global.is_some());
                        prop_assert!(global.is_none_or(|global| global.0.abs_diff_eq(world_matrix(&world, entity), 1e-3)));
                    }
                }
            }
        }
    }
}
