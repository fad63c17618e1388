//! A piece of simulation, and what it may touch.

use super::Step;
use crate::ecs::{Access, View, World};
use crate::profile::Name;

/// A system's place in a step. Systems that conflict run by stage, then in the order in which they were added;
/// the others run side by side.
///
/// `Assets`, `Constraints` and `Transforms` also run once in a frame without steps, to keep up with edits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Stage {
    /// Reads the player's controls.
    Input,
    /// Game logic.
    Scripts,
    /// Turns references to files into what they hold.
    Assets,
    /// Moves bodies.
    Physics,
    /// Poses models.
    Animation,
    /// Places entities that follow others, such as a sword in a hand.
    Constraints,
    /// Begins by updating every `GlobalTransform`.
    Transforms,
}

impl Stage {
    pub(super) fn runs_while_still(self) -> bool {
        matches!(self, Self::Assets | Self::Constraints | Self::Transforms)
    }
}

pub(super) type ViewWork = Box<dyn FnMut(&mut View, &Step) + Send>;
pub(super) type WorldWork = Box<dyn FnMut(&mut World, &Step) + Send>;

pub(super) enum Work {
    Declared(Access, ViewWork),
    Exclusive(WorldWork),
}

/// A named job that runs in every step.
pub struct System {
    pub(super) name: Name,
    pub(super) work: Work,
}

impl System {
    /// A system that touches only what `access` declares, and so can run beside others.
    ///
    /// Its commands are applied before the next exclusive system, or at the end of the step.
    pub fn new(name: &str, access: Access, work: impl FnMut(&mut View, &Step) + Send + 'static) -> Self {
        Self { name: Name::new(name), work: Work::Declared(access, Box::new(work)) }
    }

    /// A system that has the whole world to itself. It can still use every thread, through parallel loops.
    pub fn exclusive(name: &str, work: impl FnMut(&mut World, &Step) + Send + 'static) -> Self {
        Self { name: Name::new(name), work: Work::Exclusive(Box::new(work)) }
    }
}
