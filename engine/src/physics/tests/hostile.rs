//! Whatever the descriptions let a level or a script set, in any order, must not stop the engine.

use glam::{Quat, Vec3};
use proptest::prelude::*;

use super::{FLOOR, Yard};
use crate::describe::{Field, Kind, Value};
use crate::ecs::Entity;
use crate::physics::{self, Filter, Probe};
use crate::scene::{Registry, Transform};

const COMPONENTS: [&str; 12] = [
    "Transform",
    "Transform",
    "Collider",
    "Collider",
    "Collider",
    "RigidBody",
    "RigidBody",
    "Character",
    "Joint",
    "Model",
    "Agent",
    "Physics",
];
const NUMBERS: [f64; 16] =
    [0.0, 0.0, 1.0, 1.0, 1.0, -1.0, 0.5, 2.0, 3.0, -2.5, 1e-30, 1e-4, 90.0, 99_999.0, 3e38, -3e38];

struct Dice(std::vec::IntoIter<u8>);

impl Dice {
    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[usize::from(self.0.next().unwrap_or(0)) % items.len()].clone()
    }

    fn vector(&mut self) -> Vec3 {
        [(); 3].map(|()| self.pick(&NUMBERS) as f32).into()
    }

    fn value(&mut self, field: &Field, kind: &Kind) -> Value {
        match kind {
            Kind::Bool => Value::Bool(self.pick(&[false, true])),
            Kind::Float => Value::Float(self.pick(&NUMBERS).clamp(field.min, field.max)),
            Kind::Vector(length) => Value::List((0..*length).map(|_| self.value(field, &Kind::Float)).collect()),
            Kind::Rotation => self.value(field, &Kind::Vector(3)),
            Kind::Choice(variants) => self.pick(variants).name.into(),
            Kind::Asset(_) => self.pick(&["", "builtin:cube", "builtin:plane", "line.obj"]).into(),
            Kind::Entity => self.pick(&["", "0", "1", "2", "3", "nobody"]).into(),
            Kind::Text if field.name == "layer" => self.pick(&["default", "other"]).into(),
            Kind::List(_) => Value::List(vec![self.pick(&["default", "other"]).into()]),
            Kind::Optional(inner) if self.pick(&[true, true, false]) => self.value(field, inner),
            _ => field.default.clone(),
        }
    }
}

fn play(mut dice: Dice) {
    let (mut yard, registry) =
        (Yard::with(&[("line.obj", b"v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n")], 1), Registry::standard());
    yard.add([0.0; 3], &format!("{FLOOR}, Navigation = {{ cell_size = 1, size = [20, 20, 20] }}"));
    let spawn = |yard: &mut Yard, id: usize| {
        yard.add([id as f32 * 0.6, 1.0, 0.0], &format!(r#"id = "{id}", Collider = {{}}, RigidBody = {{}}"#))
    };
    let mut entities: Vec<Entity> = (0..5).map(|id| spawn(&mut yard, id)).collect();
    while dice.0.len() > 0 {
        let id = dice.pick(&[0, 1, 2, 3, 4]);
        if !yard.world().contains(entities[id]) {
            entities[id] = spawn(&mut yard, id);
        }
        let (entity, component, world) = (entities[id], registry.find(dice.pick(&COMPONENTS)).unwrap(), yard.world());
        match dice.pick(&[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 6, 6, 6]) {
            0 => {
                let field = dice.pick(&component.shape().fields);
                component.set_field(world, entity, field.name, &dice.value(&field, &field.kind)).unwrap();
            }
            1 => _ = component.remove(world, entity),
            2 => _ = world.despawn(entity),
            3 => _ = world.set_parent(entity, dice.pick(&[true, true, false]).then(|| dice.pick(&entities))),
            4 => physics::add_impulse(world, entity, dice.vector(), Some(dice.vector())),
            5 => {
                let size = dice.vector();
                let capsule = Probe::Capsule { radius: size.x, height: size.y };
                let probe = dice.pick(&[Probe::Point, capsule, Probe::Box { size, rotation: Quat::IDENTITY }]);
                physics::cast(world, probe, dice.vector(), dice.vector(), f32::INFINITY, &Filter::default());
                physics::overlap(world, probe, dice.vector(), &Filter::default());
                physics::touching(world, entity);
                physics::outline(world, entity);
            }
            _ => yard.run(dice.pick(&[1, 2, 40])),
        }
        assert!(yard.world().query::<&Transform>().all(|it| it.position.is_finite() && it.rotation.is_finite()));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(5), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() })]

    #[test]
    fn no_edit_panics_or_spreads_a_nan(dice in prop::collection::vec(any::<u8>(), 600)) {
        play(Dice(dice.into_iter()));
    }
}
