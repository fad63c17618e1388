//! One component and one system of a team's own.

use ashlar_engine::app::{App, Stage, System};
use ashlar_engine::describe::Describe;
use ashlar_engine::ecs::Access;
use ashlar_engine::glam::{Quat, Vec3};
use ashlar_engine::scene::{Registry, Transform};
use ashlar_game::Extension;

/// What `orbit-game` and `orbit-editor` add to the engine.
pub const EXTENSION: Extension = Extension::new("orbit", components, systems);

/// Carries the entity round a point, on the level.
#[derive(Default, Describe)]
struct Orbit {
    /// The point, in the parent's space.
    center: Vec3,
    /// Anticlockwise, seen from above.
    #[describe(min = -720, max = 720, unit = "°/s")]
    speed: f32,
}

fn components(registry: &mut Registry) {
    registry.register::<Orbit>();
}

fn systems(app: &mut App) {
    let access = Access::default().read::<Orbit>().write::<Transform>();
    let orbit = System::new("orbit", access, |view, step| {
        for (transform, orbit) in view.query_mut::<(&mut Transform, &Orbit)>() {
            let turn = Quat::from_rotation_y(orbit.speed.to_radians() * step.delta());
            transform.position = orbit.center + turn * (transform.position - orbit.center);
        }
    });
    app.add_system(Stage::Scripts, orbit);
}
