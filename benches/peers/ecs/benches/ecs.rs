//! The same operations on 10,000 entities, for any ECS.

use ashlar_engine::ecs;
use criterion::{BatchSize, BenchmarkId, Criterion};
use glam::{Mat4, Vec3};

const ENTITIES: usize = 10_000;

struct Position(Vec3);
struct Velocity(Vec3);

fn body() -> (Position, Velocity, Mat4) {
    (Position(Vec3::ZERO), Velocity(Vec3::X), Mat4::IDENTITY)
}

pub trait Subject: Default {
    const NAME: &str;
    type Entity: Copy;

    fn add_body(&mut self) -> Self::Entity;
    fn destroy(&mut self, entity: Self::Entity);
    fn tag(&mut self, entity: Self::Entity);
    fn untag(&mut self, entity: Self::Entity);
    fn nudge(&mut self, entity: Self::Entity);
    fn integrate(&mut self);
}

macro_rules! subject {
    ($name:literal, $world:ty, $entity:ty, $insert:ident, $remove:ident, $get_mut:expr) => {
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
                _ = self.$insert(entity, 1u32);
            }

            fn untag(&mut self, entity: Self::Entity) {
                _ = self.$remove::<u32>(entity);
            }

            fn nudge(&mut self, entity: Self::Entity) {
                $get_mut(self, entity).expect("the entity is alive").0.x += 1.0;
            }

            fn integrate(&mut self) {
                for (position, velocity) in self.query_mut::<(&mut Position, &Velocity)>() {
                    position.0 += velocity.0;
                }
            }
        }
    };
}

subject!("ashlar", ecs::World, ecs::Entity, insert, remove, ecs::World::get_mut::<Position>);
#[cfg(feature = "peers")]
subject!("hecs", hecs::World, hecs::Entity, insert_one, remove_one, hecs::World::query_one_mut::<&mut Position>);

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

pub fn bench<W: Subject>(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("ecs");
    let id = |operation| BenchmarkId::new(operation, W::NAME);
    let fresh = BatchSize::PerIteration;
    let mut steady = populate::<W>();
    group.bench_function(id("iterate"), |b| b.iter(|| steady.0.integrate()));
    group.bench_function(id("get_mut"), |b| b.iter(|| each(W::nudge)(&mut steady)));
    group.bench_function(id("spawn"), |b| b.iter_batched(|| (), |()| populate::<W>(), fresh));
    group.bench_function(id("insert"), |b| b.iter_batched_ref(populate::<W>, each(W::tag), fresh));
    group.bench_function(id("remove"), |b| b.iter_batched_ref(tagged::<W>, each(W::untag), fresh));
    group.bench_function(id("despawn"), |b| b.iter_batched_ref(populate::<W>, each(W::destroy), fresh));
}
