//! The platform.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

use ashlar_engine::gpu;
use ashlar_engine::platform::console::{Console, Content, Pads};
use ashlar_engine::platform::{Event, Platform, Speakers, Storage};

use crate::device::Gpu;
use crate::services::Services;
use crate::{Message, Sdk, ShaderLibrary, pads};

/// The made-up console, as the engine sees it.
pub struct Port {
    sdk: Arc<dyn Sdk>,
    shaders: Arc<ShaderLibrary>,
    pads: Pads,
    is_asleep: bool,
    last_frame: Option<Duration>,
}

impl Port {
    /// A port whose device has these shaders and no others.
    pub fn new(sdk: Arc<dyn Sdk>, shaders: Arc<ShaderLibrary>) -> Self {
        Self { sdk, shaders, pads: Pads::default(), is_asleep: false, last_frame: None }
    }

    fn services(&self) -> Arc<Services> {
        Arc::new(Services(self.sdk.clone()))
    }
}

impl Platform for Port {
    fn open_device(&mut self, _: gpu::Options) -> gpu::Result<Arc<dyn gpu::Device>> {
        Ok(Arc::new(Gpu::new(self.sdk.clone(), self.shaders.clone())))
    }

    fn poll(&mut self, events: &mut Vec<Event>) {
        while let Some(message) = self.sdk.message(self.is_asleep) {
            self.is_asleep = false;
            events.push(match message {
                Message::Sleep => Event::Suspended,
                Message::Wake => Event::Resumed,
                Message::Close => Event::Quit,
            });
        }
        self.pads.update(std::array::from_fn(|socket| self.sdk.pad(socket).map(pads::translate)), events);
    }

    fn ready_to_suspend(&mut self) {
        self.is_asleep = true;
        self.sdk.allow_sleep();
    }

    fn size(&self) -> [u32; 2] {
        self.sdk.screen()
    }

    fn has_display(&self) -> bool {
        true
    }

    fn frame_time(&mut self) -> Option<Duration> {
        let now = self.sdk.uptime();
        self.last_frame.replace(now).map(|last| now - last)
    }

    fn storage(&self) -> Arc<dyn Storage> {
        self.services()
    }

    fn speakers(&self) -> Option<Arc<dyn Speakers>> {
        Some(self.services())
    }

    fn workers(&self) -> NonZeroUsize {
        self.sdk.cores()
    }

    fn seed(&mut self) -> u64 {
        self.sdk.random()
    }

    fn print(&mut self, line: &str) {
        self.sdk.log(line);
    }
}

impl Console for Port {
    fn content(&self) -> Arc<dyn Content> {
        self.services()
    }
}
