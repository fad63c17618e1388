//! What the renderer keeps from frame to frame stays right, and stays bounded.

use ashlar_engine::ecs::Entity;
use ashlar_engine::fill;
use ashlar_engine::scene::{Canvas, Decal, Particles};
use glam::{Vec2, Vec3, vec3};

use crate::studio::*;

fn canvas(studio: &mut Studio, name: &str, color: Vec3) -> Entity {
    studio.add(fill!(Canvas { name: name.into(), width: 16, height: 16, background: Some(color) }))
}

#[test]
fn a_hidden_window_takes_no_more_memory_as_a_canvas_changes() {
    let mut studio = Studio::plain(Vec3::Z, Vec3::ZERO);
    let clock = canvas(&mut studio, "clock", Vec3::ZERO);
    let held: Vec<_> = (0..30)
        .map(|tick| {
            studio.edit::<Canvas>(clock).background = Some(Vec3::X * tick as f32 / 30.0);
            studio.hidden_frame();
            studio.usage().target_bytes
        })
        .collect();
    assert_eq!(held[29], held[9]);
}

#[test]
fn hundreds_of_canvases_are_drawn_in_one_frame_and_wait_for_a_later_user() {
    let mut studio = Studio::plain(vec3(0.0, 5.0, 1.0), Vec3::ZERO);
    studio.set("debug", "color");
    studio.floor(grey());
    (0..300).for_each(|index| _ = canvas(&mut studio, &format!("page {index}"), Vec3::Y));
    (0..3).for_each(|_| _ = studio.frame());
    studio.add(fill!(Decal { texture: "canvas:page 299".into() }));
    assert_eq!(studio.draw().color_at(Vec3::ZERO), 255.0 * Vec3::Y);
}

#[test]
fn particles_live_through_frames_that_show_no_scene() {
    let mut studio = Studio::plain(Vec3::Z * 4.0, Vec3::ZERO);
    let resting =
        fill!(Particles { burst: 1, lifetime: Vec2::splat(100.0), speed: Vec2::ZERO, size: Vec3::ONE, rate: 0.0 });
    let emitter = studio.add(resting);
    studio.frame();
    // Later births, far away, push the first one out of what a snapshot tells.
    studio.edit::<ashlar_engine::scene::Transform>(emitter).position.x = 100.0;
    for _ in 0..60 {
        ashlar_engine::particles::emit(studio.world(), emitter, 1);
        studio.hidden_frame();
    }
    assert!(studio.draw().at(Vec3::ZERO).x > 0.9);
}
