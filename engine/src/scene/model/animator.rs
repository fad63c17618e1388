//! The components that say what a model plays, and what its joints hold.

use glam::{Quat, Vec3};

use crate::describe::Describe;

/// Plays the animations of this entity's model.
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Animator {
    /// The clip to play; changing it cross-fades. Empty plays the blend, or without one the first clip.
    pub clip: String,
    /// Whether the clip repeats. Otherwise it holds its last pose, and a finished event is sent.
    pub looping: bool,
    /// How fast it plays; below 0 it plays backwards.
    pub speed: f32,
    /// How far into the clip it is. Set it to jump.
    #[describe(min = 0, unit = "s")]
    pub time: f32,
    /// How long a cross-fade takes.
    #[describe(min = 0, unit = "s")]
    pub fade: f32,
    /// Clips that are mixed in step with each other by the parameter, such as idle, walk and run.
    pub blend: Vec<BlendPoint>,
    /// The place in the blend, such as the speed of walking.
    pub parameter: f32,
    /// A clip that plays on top, such as an attack. Unless it loops, this empties itself when it ends.
    pub layer_clip: String,
    /// The layer moves this joint and all beneath it; empty for the whole model.
    pub layer_joint: String,
    /// Whether the layer's clip repeats.
    pub layer_looping: bool,
    /// How fast the layer plays.
    pub layer_speed: f32,
    /// How far into its clip the layer is. Set it to jump.
    #[describe(min = 0, unit = "s")]
    pub layer_time: f32,
    /// How much of the layer shows.
    #[describe(min = 0, max = 1)]
    pub layer_weight: f32,
    /// Moments in clips at which an event is sent.
    pub events: Vec<Marker>,
    /// Whether the base, and the layer, are to start again in the next step.
    #[describe(skip)]
    pub(crate) restart: [bool; 2],
}

impl Animator {
    /// Fades to a clip and loops it. If it is playing already, it carries on.
    pub fn play(&mut self, clip: &str) {
        clip.clone_into(&mut self.clip);
        self.looping = true;
    }

    /// Plays a clip from its start, and holds its last pose.
    pub fn play_once(&mut self, clip: &str) {
        (self.time, self.restart[0]) = (0.0, true);
        clip.clone_into(&mut self.clip);
        self.looping = false;
    }

    /// Plays a clip on the layer from its start, once.
    pub fn play_layer(&mut self, clip: &str) {
        (self.layer_time, self.restart[1]) = (0.0, true);
        clip.clone_into(&mut self.layer_clip);
        self.layer_looping = false;
    }
}

/// Loops the model's first clip.
impl Default for Animator {
    fn default() -> Self {
        Self {
            clip: String::new(),
            looping: true,
            speed: 1.0,
            time: 0.0,
            fade: 0.2,
            blend: Vec::new(),
            parameter: 0.0,
            layer_clip: String::new(),
            layer_joint: String::new(),
            layer_looping: false,
            layer_speed: 1.0,
            layer_time: 0.0,
            layer_weight: 1.0,
            events: Vec::new(),
            restart: [false; 2],
        }
    }
}

/// One clip of a blend.
#[derive(Clone, Debug, Default, PartialEq, Describe)]
#[non_exhaustive]
pub struct BlendPoint {
    /// The name of the clip.
    pub clip: String,
    /// The value of the parameter at which it plays alone.
    pub at: f32,
}

/// A named moment in a clip.
#[derive(Clone, Debug, Default, PartialEq, Describe)]
#[non_exhaustive]
pub struct Marker {
    /// The name of the clip.
    pub clip: String,
    /// The moment.
    #[describe(min = 0, unit = "s")]
    pub time: f32,
    /// What the event is called.
    pub name: String,
}

/// Makes this entity follow a joint of its parent's model, as a sword follows a hand. It keeps its own scale.
#[derive(Clone, Debug, Default, PartialEq, Describe)]
#[non_exhaustive]
pub struct Attachment {
    /// The name of the joint, or of any other node.
    pub joint: String,
    /// The offset from the joint, along the joint's axes.
    #[describe(unit = "m")]
    pub position: Vec3,
    /// The orientation relative to the joint.
    pub rotation: Quat,
}
