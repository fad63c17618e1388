//! The graphics device. It runs a frame's lists when they are submitted, so no frame is ever in flight.

mod list;
mod memory;

use std::collections::HashMap;
use std::sync::Arc;

use ashlar_engine::gpu::*;
use parking_lot::Mutex;

use crate::{Sdk, ShaderLibrary};
use list::List;
use memory::Heap;

/// The screen's image has no memory, and this handle.
const SCREEN: Image = Image(0);

#[derive(Default)]
struct Frame {
    lists: HashMap<usize, List>,
    has_screen: bool,
}

pub(crate) struct Gpu {
    sdk: Arc<dyn Sdk>,
    shaders: Arc<ShaderLibrary>,
    info: Info,
    heap: Mutex<Heap>,
    frame: Mutex<Frame>,
    /// What is destroyed at the end of this frame.
    retired: Mutex<Vec<Resource>>,
}

impl Gpu {
    pub fn new(sdk: Arc<dyn Sdk>, shaders: Arc<ShaderLibrary>) -> Self {
        let mut limits = Limits::default();
        limits.block_compression = true;
        let info = Info { backend: "example", name: "made-up console".into(), software: false, limits };
        Self { sdk, shaders, info, heap: Mutex::default(), frame: Mutex::default(), retired: Mutex::default() }
    }
}

impl Device for Gpu {
    fn info(&self) -> &Info {
        &self.info
    }

    fn usage(&self) -> Usage {
        self.heap.lock().usage
    }

    fn create_buffer(&self, desc: &BufferDesc) -> Result<Buffer> {
        self.heap.lock().add_buffer(desc)
    }

    fn create_image(&self, name: &str, desc: &ImageDesc) -> Result<Image> {
        self.info.limits.admit(name, desc)?;
        self.heap.lock().add_image(name, desc)
    }

    fn create_pipeline(&self, desc: &PipelineDesc) -> Result<Pipeline> {
        let stages = match desc.stages {
            Stages::Graphics { vertex, tessellation: None, fragment } => [Some(vertex), fragment],
            Stages::Compute(shader) => [Some(shader), None],
            _ => return Err(Error::Limit(format!("{} has a stage that the console lacks", desc.name))),
        };
        match stages.into_iter().flatten().find(|shader| self.shaders.code(shader).is_none()) {
            Some(shader) => Err(Error::Failed(format!("{}: {} is not in the shader library", desc.name, shader.name))),
            None => Ok(Pipeline(self.heap.lock().handle())),
        }
    }

    fn destroy(&self, resource: Resource) {
        self.retired.lock().push(resource);
    }

    fn write(&self, buffer: Buffer, offset: u64, data: &[u8]) {
        self.heap.lock().bytes(Slice { buffer, offset, size: data.len() as u64 }).copy_from_slice(data);
    }

    fn read(&self, source: Slice) -> Vec<u8> {
        self.heap.lock().bytes(source).to_vec()
    }

    fn begin_frame(&self, times: &mut Vec<[u64; 2]>) -> Result<()> {
        times.clear();
        *self.frame.lock() = Frame::default();
        Ok(())
    }

    fn acquire(&self, _: [u32; 2]) -> Result<Option<Backbuffer>> {
        self.frame.lock().has_screen = true;
        Ok(Some(Backbuffer { image: SCREEN, size: self.sdk.screen(), format: Format::Bgra8Srgb }))
    }

    fn record(&self, number: usize, _: &str, commands: &mut dyn FnMut(&mut dyn Encoder)) -> Result<()> {
        if number >= MAX_LISTS {
            return Err(Error::Limit(format!("a frame has more than {MAX_LISTS} passes")));
        }
        // No lock is held meanwhile, so lists are recorded side by side.
        let mut list = List::default();
        commands(&mut list);
        self.frame.lock().lists.insert(number, list);
        Ok(())
    }

    fn submit(&self, count: usize) -> Result<()> {
        let (frame, mut heap) = (std::mem::take(&mut *self.frame.lock()), self.heap.lock());
        let lists = (0..count).map(|number| frame.lists.get(&number)).collect::<Option<Vec<_>>>();
        let lists = lists.ok_or_else(|| Error::Failed("a list was submitted, but not recorded".into()))?;
        let draws = lists.into_iter().map(|list| list.run(&mut heap)).sum();
        self.retired.lock().drain(..).for_each(|resource| heap.free(resource));
        if frame.has_screen {
            self.sdk.flip(draws);
        }
        Ok(())
    }

    fn wait_idle(&self) -> Result<()> {
        Ok(())
    }
}
