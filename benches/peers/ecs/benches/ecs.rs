//! The same operations on 10,000 entities in Ashlar's ECS, hecs and bevy_ecs.

use ashlar_ecs_peers::ecs;
use bevy_ecs::prelude as bevy;
use criterion::measurement::WallTime;
use criterion::{BatchSize, BenchmarkGroup, Criterion};
use glam::{Mat4, Vec3};

const ENTITIES: usize = 10_000;

#[derive(bevy::Component)]
struct Position(Vec3);
#[derive(bevy::Component)]
struct Velocity(Vec3);
#[derive(bevy::Component)]
struct Matrix(#[expect(dead_code, reason = "it is only carried along")] Mat4);
#[derive(bevy::Component)]
struct Tag(#[expect(dead_code, reason = "it is only carried along")] u32);

fn body() -> (Position, Velocity, Matrix) {
    (Position(Vec3::ZERO), Velocity(Vec3::X), Matrix(Mat4::IDENTITY))
}

trait Subject: Default {
    const NAME: &str;
    type Entity: Copy;

    fn add_body(&mut self) -> Self::Entity;
    fn destroy(&mut self, entity: Self::Entity);
    fn tag(&mut self, entity: Self::Entity);
    fn untag(&mut self, entity: Self::Entity);
    fn integrate(&mut self);
}

macro_rules! subject {
    ($name:literal, $world:ty, $entity:ty, $insert:ident, $remove:ident) => {
        impl Subject for $world {
            const NAME: &str = $name;
            type Entity = $entity;

            fn add_body(&mut self) -> Self::Entity {
                self.spawn(body())
            }

            fn destroy(&mut self, entity: Self::Entity) {
                _ = self.despawn(entity);
            }

            fn tag(&mut self, entity: Self::Entity) {
                _ = self.$insert(entity, Tag(1));
            }

            fn untag(&mut self, entity: Self::Entity) {
                _ = self.$remove::<Tag>(entity);
            }

            fn integrate(&mut self) {
                let rows = self.query_mut::<(&mut Position, &Velocity)>().into_iter();
                rows.for_each(|(position, velocity)| position.0 += velocity.0);
            }
        }
    };
}

subject!("ashlar", ecs::World, ecs::Entity, insert, remove);
subject!("hecs", hecs::World, hecs::Entity, insert_one, remove_one);

/// A world with its query, which a system keeps from one run to the next.
#[derive(Default)]
struct Bevy(bevy::World, Option<bevy::QueryState<(&'static mut Position, &'static Velocity)>>);

impl Subject for Bevy {
    const NAME: &str = "bevy_ecs";
    type Entity = bevy::Entity;

    fn add_body(&mut self) -> Self::Entity {
        self.0.spawn(body()).id()
    }

    fn destroy(&mut self, entity: Self::Entity) {
        self.0.despawn(entity);
    }

    fn tag(&mut self, entity: Self::Entity) {
        self.0.entity_mut(entity).insert(Tag(1));
    }

    fn untag(&mut self, entity: Self::Entity) {
        self.0.entity_mut(entity).remove::<Tag>();
    }

    fn integrate(&mut self) {
        let query = self.1.get_or_insert_with(|| self.0.query());
        query.iter_mut(&mut self.0).for_each(|(mut position, velocity)| position.0 += velocity.0);
    }
}

fn populate<W: Subject>() -> (W, Vec<W::Entity>) {
    let mut world = W::default();
    let entities = (0..ENTITIES).map(|_| world.add_body()).collect();
    (world, entities)
}

fn tagged<W: Subject>() -> (W, Vec<W::Entity>) {
    let (mut world, entities) = populate::<W>();
    entities.iter().for_each(|&entity| world.tag(entity));
    (world, entities)
}

fn each<W: Subject>(operation: impl Fn(&mut W, W::Entity) + Copy) -> impl Fn(&mut (W, Vec<W::Entity>)) + Copy {
    move |(world, entities)| entities.iter().for_each(|&entity| operation(world, entity))
}

fn bench<W: Subject>(group: &mut BenchmarkGroup<WallTime>, operation: &str) {
    let (fresh, mut steady) = (BatchSize::PerIteration, populate::<W>());
    group.bench_function(W::NAME, |b| match operation {
        "iterate" => b.iter(|| steady.0.integrate()),
        "spawn" => b.iter_batched(|| (), |()| populate::<W>(), fresh),
        "insert" => b.iter_batched_ref(populate::<W>, each(W::tag), fresh),
        "remove" => b.iter_batched_ref(tagged::<W>, each(W::untag), fresh),
        _ => b.iter_batched_ref(populate::<W>, each(W::destroy), fresh),
    });
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for operation in ["iterate", "spawn", "insert", "remove", "despawn"] {
        let mut group = criterion.benchmark_group(operation);
        bench::<ecs::World>(&mut group, operation);
        bench::<hecs::World>(&mut group, operation);
        bench::<Bevy>(&mut group, operation);
    }
}
