//! Each test checks a fact of mechanics or geometry, in an app with all of the engine's systems.

mod bodies;
mod characters;
mod hostile;
mod queries;
mod terrain;

use std::sync::Arc;

use glam::Vec3;

use crate::app::App;
use crate::asset::{Assets, Options, Vfs};
use crate::describe::Value;
use crate::ecs::{Component, Entity, World};
use crate::jobs::Pool;
use crate::scene::{Registry, world_matrix};

pub(crate) const FLOOR: &str = "Collider = { size = [60, 1, 60], offset = [0, -0.5, 0] }";

/// A level that is made of lines of TOML.
pub(crate) struct Yard {
    pub app: App,
    pub assets: Assets,
    registry: Registry,
}

impl Yard {
    pub fn new() -> Self {
        Self::with(&[], 1)
    }

    pub fn with(files: &[(&str, &[u8])], threads: usize) -> Self {
        let assets = Assets::new(Vfs::memory(files.iter().copied()), Options { blocking: true, ..Options::default() });
        let app = App::with_assets(Arc::new(Pool::new(threads).unwrap()), World::new(), &assets);
        Self { app, assets, registry: Registry::standard() }
    }

    pub fn world(&mut self) -> &mut World {
        self.app.world_mut()
    }

    fn table(components: &str) -> crate::describe::Table {
        Value::parse(&format!("{{ {components} }}")).as_table().unwrap_or_else(|| panic!("{components}")).clone()
    }

    /// An entity at `position` with these components.
    pub fn add(&mut self, position: [f32; 3], components: &str) -> Entity {
        let entity = self.registry.spawn(self.app.world_mut(), &Self::table(components)).unwrap();
        self.set(entity, &format!("Transform = {{ position = {position:?} }}"));
        entity
    }

    pub fn set(&mut self, entity: Entity, components: &str) {
        for (name, value) in Self::table(components).iter() {
            self.registry.find(name).unwrap().set(self.app.world_mut(), entity, value).unwrap();
        }
    }

    pub fn run(&mut self, steps: u32) {
        self.app.simulate(steps).unwrap();
    }

    pub fn get<T: Component>(&self, entity: Entity) -> &T {
        self.app.world().get(entity).unwrap()
    }

    pub fn at(&self, entity: Entity) -> Vec3 {
        world_matrix(self.app.world(), entity).translation.into()
    }
}

#[track_caller]
pub(crate) fn assert_near(found: impl Into<Vec3>, expected: [f32; 3], tolerance: f32) {
    let found = found.into();
    assert!(found.abs_diff_eq(expected.into(), tolerance), "{found} is not within {tolerance} of {expected:?}");
}

/// An OBJ file of a flat floor, 40 m square, in triangles half a metre across.
pub(crate) fn tiled_floor() -> String {
    let points =
        (0..81 * 81).map(|at| format!("v {} 0 {}\n", (at % 81 - 40) as f32 / 2.0, (at / 81 - 40) as f32 / 2.0));
    let corners = (0..80 * 80).map(|at| at / 80 * 81 + at % 80 + 1);
    points.chain(corners.map(|a| format!("f {a} {} {}\nf {1} {0} {}\n", a + 81, a + 1, a + 82))).collect()
}
