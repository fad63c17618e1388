//! The OpenGL 4.5 device.
//!
//! A context belongs to one thread, and jobs run on any. So the device has a thread of its own, the only one that
//! calls OpenGL. Jobs record lists in OpenGL's terms, side by side, and that thread replays them.
//!
//! Nothing is flipped: row 0 of an image is its top, as on Vulkan, which OpenGL takes for the bottom. That reverses
//! the winding of triangles, and the picture is turned over once, on its way to the window.
#![allow(unsafe_code)]

mod api;
mod context;
mod convert;
mod copies;
mod driver;
mod encoder;
mod fences;
mod frames;
mod list;
mod programs;
mod replay;
mod resources;
mod thread;

use std::sync::Arc;

use parking_lot::Mutex;

use self::api::Findings;
use self::frames::Frames;
use self::programs::Programs;
use self::resources::Resources;
use self::thread::{Submitted, Thread};
use super::*;
use crate::profile;

pub(super) struct OpenGl {
    info: Info,
    frames: Arc<Frames>,
    resources: Resources,
    programs: Programs,
    /// `None` off screen.
    screen: Option<Mutex<Screen>>,
    /// `None` without validation.
    findings: Option<Arc<Findings>>,
    /// Ending it destroys the context, and with that every object.
    thread: Thread,
}

/// The image that stands in for the window.
#[derive(Default)]
struct Screen {
    backbuffer: Option<Backbuffer>,
    is_acquired: bool,
}

impl OpenGl {
    pub(super) fn new(options: &Options) -> Result<Self> {
        let (frames, findings) = (Arc::new(Frames::new()), options.validate.then(Arc::default));
        let (thread, info) = Thread::start(options.clone(), frames.clone(), findings.clone())?;
        let screen = options.window.is_some().then(Mutex::default);
        Ok(Self {
            info,
            frames,
            resources: Resources::default(),
            programs: Programs::default(),
            screen,
            findings,
            thread,
        })
    }

    fn destroy_now(&self, resource: Resource) {
        match resource {
            Resource::Buffer(buffer) => self.resources.destroy_buffer(&self.thread, buffer),
            Resource::Image(image) => self.resources.destroy_image(&self.thread, image),
            Resource::Pipeline(pipeline) => self.programs.destroy(&self.thread, pipeline),
        }
    }
}

impl Device for OpenGl {
    fn info(&self) -> &Info {
        &self.info
    }

    fn usage(&self) -> Usage {
        self.resources.usage()
    }

    fn create_buffer(&self, desc: &BufferDesc) -> Result<Buffer> {
        self.resources.create_buffer(&self.thread, desc)
    }

    fn create_image(&self, name: &str, desc: &ImageDesc) -> Result<Image> {
        self.info.limits.admit(name, desc)?;
        self.resources.create_image(&self.thread, name, desc)
    }

    fn create_pipeline(&self, desc: &PipelineDesc) -> Result<Pipeline> {
        self.programs.create(&self.thread, desc)
    }

    fn destroy(&self, resource: Resource) {
        self.frames.retire(resource);
    }

    fn write(&self, buffer: Buffer, offset: u64, data: &[u8]) {
        self.resources.write(buffer, offset, data);
    }

    fn read(&self, source: Slice) -> Vec<u8> {
        self.resources.read(source)
    }

    fn begin_frame(&self, times: &mut Vec<[u64; 2]>) -> Result<()> {
        self.frames.begin(times, |resource| self.destroy_now(resource))
    }

    fn acquire(&self, size: [u32; 2]) -> Result<Option<Backbuffer>> {
        let Some(mut screen) = self.screen.as_ref().filter(|_| !size.contains(&0)).map(Mutex::lock) else {
            return Ok(None);
        };
        // Without sRGB conversion, because egui blends in gamma space.
        let (size, format) = (size.map(|side| side.min(self.info.limits.image_size)), Format::Rgba8);
        if screen.backbuffer.is_none_or(|old| old.size != size && !screen.is_acquired) {
            let image = self.create_image("window", &ImageDesc::target(size, format))?;
            let old = screen.backbuffer.replace(Backbuffer { image, size, format });
            old.into_iter().for_each(|old| self.destroy(Resource::Image(old.image)));
        }
        screen.is_acquired = true;
        Ok(screen.backbuffer)
    }

    fn record(&self, list: usize, name: &str, commands: &mut dyn FnMut(&mut dyn Encoder)) -> Result<()> {
        self.frames.record(list, name, |list| {
            let mut encoder = encoder::Recording::new(self, list);
            commands(&mut encoder);
            encoder.finish()
        })
    }

    fn submit(&self, lists: usize) -> Result<()> {
        let frame = self.frames.end(lists)?;
        let acquired = |screen: &Mutex<Screen>| {
            let mut screen = screen.lock();
            std::mem::take(&mut screen.is_acquired).then_some(screen.backbuffer?)
        };
        let shown = self.screen.as_ref().and_then(acquired).map(|it| self.resources.level(it.image.into()));
        self.thread.submit(Submitted { frame, lists, shown, time: profile::now() });
        let Some(findings) = &self.findings else { return Ok(()) };
        // So that a finding fails the frame that caused it.
        let _wait = profile::wait(profile::name!("wait for validation"));
        self.frames.wait_until_replayed(frame)?;
        findings.take()
    }

    fn wait_idle(&self) -> Result<()> {
        let last = self.frames.current() - 1;
        self.thread.finish();
        self.frames.wait_until_finished(last)?;
        self.findings.as_ref().map_or(Ok(()), |findings| findings.take())
    }
}
