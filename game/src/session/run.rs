//! Each step of a session: its input goes to the scripts, and it is recorded or checked against a replay.

use ashlar_engine::app::Step;
use ashlar_engine::asset::Assets;
use ashlar_engine::ecs::{Cursor, World};
use ashlar_engine::platform::InputEvent;

use crate::recording::{Recording, Writer};
use crate::script::Host;
use crate::state_hash;

/// What the systems of a session share with its owner.
pub(super) struct Run {
    pub host: Host,
    /// The input since the last step.
    pub input: Vec<InputEvent>,
    pub writer: Option<Writer>,
    pub replay: Option<Recording>,
    pub moved: Cursor,
    pub is_light: bool,
    /// The assets, if levels are staged.
    pub staged: Option<Assets>,
    pub failure: Option<String>,
}

impl Run {
    pub fn is_over(&self) -> bool {
        self.failure.is_some() || self.host.state().requests.quit.is_some()
    }

    fn write(&mut self, write: impl FnOnce(&mut Writer, &[InputEvent]) -> std::io::Result<()>) {
        if let Some(Err(error)) = self.writer.as_mut().map(|writer| write(writer, &self.input)) {
            self.writer = None;
            self.failure = Some(format!("cannot write the recording: {error}"));
        }
    }

    pub fn begin_step(&mut self, world: &mut World, step: &Step) {
        self.input.append(&mut self.host.state().requests.input);
        if let Some(recorded) = self.replay.as_ref().and_then(|replay| replay.steps.get(step.number() as usize - 1)) {
            self.input.clone_from(&recorded.input);
        }
        self.write(Writer::begin_step);
        self.host.step(world, step.number(), &self.input);
        self.input.clear();
        self.staged.iter().filter(|_| self.host.state().requests.level_is_new).for_each(Assets::hold);
        if self.host.state().pause.holds_step {
            step.pause();
        }
    }

    pub fn end_step(&mut self, world: &World, step: &Step) {
        if self.writer.is_some() || self.replay.is_some() {
            let digest = self.host.state().digest;
            let hash = match self.is_light {
                true => state_hash::of_step_lightly(world, digest),
                false => state_hash::of_step(world, &mut self.moved, digest),
            };
            self.write(|writer, _| writer.end_step(hash));
            let recorded = self.replay.as_ref().and_then(|replay| replay.steps.get(step.number() as usize - 1)?.hash);
            if recorded.is_some_and(|recorded| recorded != hash) {
                let cause = "the game's files or the build differ from those that were recorded";
                self.failure =
                    Some(format!("the replay diverges at step {} ({:.2} s): {cause}", step.number(), step.time()));
            }
        }
        let replay_ends = self.replay.take_if(|replay| replay.steps() <= step.number()).is_some();
        if replay_ends && self.writer.is_none() {
            // The world would keep its removals for a cursor that never moves again.
            self.moved = Cursor::default();
        }
        if replay_ends || self.is_over() || self.host.state().requests.level_is_new {
            step.stop();
        }
    }
}
