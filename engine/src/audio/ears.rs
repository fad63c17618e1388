//! How loud a sound is where it is heard, and from which side.

use glam::Vec3;

use crate::ecs::{Entity, World};
use crate::scene::{Camera, GlobalTransform, Listener, Sound};

/// No real sound reaches one ear alone.
const WIDEST_PAN: f32 = 0.85;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Level {
    pub gain: f32,
    /// From -1 for left to 1 for right.
    pub pan: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Ears {
    position: Vec3,
    right: Vec3,
}

impl Ears {
    /// At the first active listener, or else at the camera through which the game is seen.
    pub fn of(world: &World) -> Option<Self> {
        let cameras = world.query::<(Entity, &GlobalTransform, &Camera)>().filter(|it| it.2.active);
        let camera = cameras.min_by_key(|it| it.0.index()).map(|it| it.1);
        let listeners = world.query::<(Entity, &GlobalTransform, &Listener)>().filter(|it| it.2.active);
        let listener = listeners.min_by_key(|it| it.0.index()).map(|it| it.1);
        let right = camera.or(listener)?.0.transform_vector3(Vec3::X).normalize_or(Vec3::X);
        Some(Self { position: listener.or(camera)?.position(), right })
    }
}

impl Level {
    /// Without ears, or without a position, a sound is as loud as its volume.
    pub fn of(sound: &Sound, position: Option<Vec3>, ears: Option<Ears>) -> Self {
        let Some((position, ears)) = position.filter(|_| sound.positional).zip(ears) else {
            return Self { gain: sound.volume, pan: 0.0 };
        };
        let offset = position - ears.position;
        let distance = offset.length();
        if distance.is_nan() || distance >= sound.range {
            return Self { gain: 0.0, pan: 0.0 };
        }
        let window = (1.0 - (distance / sound.range).powi(4)).powi(2);
        // Within a metre it moves to the middle, so that it does not flip sides as it passes through the listener.
        let pan = offset.dot(ears.right) / distance.max(1.0) * WIDEST_PAN;
        Self { gain: sound.volume * sound.near / distance.max(sound.near) * window, pan }
    }
}
