//! Turning some entities and propagating their transforms, on one thread and on two.

use ashlar_engine::ecs::{Entity, World};
use ashlar_engine::jobs::Pool;
use ashlar_engine::scene::{Propagation, Transform};
use criterion::{BenchmarkId, Criterion};
use glam::{Quat, Vec3};

fn child_of(world: &mut World, parent: Entity) -> Entity {
    let child = world.spawn((Transform::at(Vec3::X),));
    world.set_parent(child, Some(parent)).expect("a new entity can have any parent");
    child
}

fn children(world: &mut World, parent: Entity, count: usize) -> Vec<Entity> {
    (0..count).map(|_| child_of(world, parent)).collect()
}

/// Builds a scene under a root, and returns the entities that turn.
type Scene = fn(&mut World, Entity) -> Vec<Entity>;

const SCENES: [(&str, Scene); 3] = [
    ("1 of 100,000 moves", |world, root| children(world, root, 100_000).split_off(99_999)),
    ("500 parents of 100", |world, root| {
        let parents = children(world, root, 500);
        parents.iter().for_each(|&parent| _ = children(world, parent, 100));
        parents
    }),
    ("400 chains of 24", |world, root| {
        let mut joint = root;
        let next_joint = |at| {
            joint = child_of(world, if at % 24 == 0 { root } else { joint });
            joint
        };
        (0..400 * 24).map(next_joint).collect()
    }),
];

pub fn bench(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("hierarchy");
    for (name, build) in SCENES {
        let (mut world, mut propagation) = (World::new(), Propagation::default());
        let root = world.spawn((Transform::IDENTITY,));
        let turning = build(&mut world, root);
        let rotation = Quat::from_rotation_y(0.1);
        let mut step = || {
            for &entity in &turning {
                world.get_mut::<Transform>(entity).expect("it was spawned with one").rotation = rotation;
            }
            propagation.run(&mut world);
        };
        for threads in [1, 2] {
            let pool = Pool::new(threads).expect("threads can be started");
            group.bench_function(BenchmarkId::new(name, threads), |b| {
                b.iter_custom(|runs| pool.install(|| crate::jobs::time(runs, &mut step)));
            });
        }
    }
}
