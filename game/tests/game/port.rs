//! A platform written against the public interface alone, as a console port is.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

use ashlar_engine::platform::{Button, Event, InputEvent, MemoryStorage, Platform, Storage};
use ashlar_engine::{fill, gpu};
use ashlar_game::player::{PlayOptions, play};

use crate::harness::{game, script};

struct Console {
    /// One for each poll, each of which takes 1/30 s.
    events: VecDeque<Event>,
    elapsed: Duration,
    storage: Arc<MemoryStorage>,
}

impl Platform for Console {
    fn open_device(&mut self, options: gpu::Options) -> gpu::Result<Arc<dyn gpu::Device>> {
        gpu::open(&fill!(gpu::Options { backend: Some(gpu::Backend::Null), ..options }))
    }

    fn poll(&mut self, events: &mut Vec<Event>) {
        self.elapsed += Duration::from_micros(33_334);
        events.push(self.events.pop_front().unwrap_or(Event::Quit));
    }

    fn size(&self) -> [u32; 2] {
        [320, 180]
    }

    fn has_display(&self) -> bool {
        true
    }

    fn frame_time(&mut self) -> Option<Duration> {
        Some(std::mem::take(&mut self.elapsed))
    }

    fn storage(&self) -> Arc<dyn Storage> {
        self.storage.clone()
    }

    fn seed(&mut self) -> u64 {
        1
    }

    fn workers(&self) -> NonZeroUsize {
        NonZeroUsize::MIN
    }
}

#[test]
fn a_game_plays_by_gamepad_sleeps_and_saves_when_it_is_closed() {
    let body = "function S:update() if input.pressed('jump') then self.jumped = game.step() end end
        function S:on_quit() save.write('run', { self.jumped, game.step(), game.size() }) end";
    let (idle, jump) = (Event::Input(InputEvent::PadLost(3)), Event::Input(InputEvent::PadPress(0, Button::PadSouth)));
    let events = [idle, Event::Suspended, idle, idle, idle, Event::Resumed, jump].into();
    let mut console = Console { events, elapsed: Duration::ZERO, storage: Arc::default() };
    assert_eq!(
        play(&mut console, game(&[("scripts/a.lua", &script(body))]), PlayOptions::default()).unwrap().status,
        0
    );
    // Three frames of two steps each, with none for the time asleep.
    assert_eq!(console.storage.read("run").unwrap().unwrap(), b"{ format = 1, data = [3, 6, 320, 180] }\n");
}
