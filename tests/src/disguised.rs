//! A device that passes for another.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ashlar_engine::gpu::*;

/// Does what another device does, but says that it is hardware.
pub struct Disguised {
    device: Arc<dyn Device>,
    info: Info,
    is_lost: Arc<AtomicBool>,
}

impl Disguised {
    /// A disguise for `device`.
    pub fn new(device: Arc<dyn Device>) -> Self {
        Self { info: Info { software: false, ..device.info().clone() }, device, is_lost: Arc::default() }
    }

    /// The same device, which is lost while `is_lost` is set.
    pub fn lost_when(self, is_lost: Arc<AtomicBool>) -> Self {
        Self { is_lost, ..self }
    }
}

impl Device for Disguised {
    fn info(&self) -> &Info {
        &self.info
    }
    fn usage(&self) -> Usage {
        self.device.usage()
    }
    fn create_buffer(&self, desc: &BufferDesc) -> Result<Buffer> {
        self.device.create_buffer(desc)
    }
    fn create_image(&self, name: &str, desc: &ImageDesc) -> Result<Image> {
        self.device.create_image(name, desc)
    }
    fn create_pipeline(&self, desc: &PipelineDesc) -> Result<Pipeline> {
        self.device.create_pipeline(desc)
    }
    fn destroy(&self, resource: Resource) {
        self.device.destroy(resource);
    }
    fn write(&self, buffer: Buffer, offset: u64, data: &[u8]) {
        self.device.write(buffer, offset, data);
    }
    fn read(&self, source: Slice) -> Vec<u8> {
        self.device.read(source)
    }
    fn begin_frame(&self, times: &mut Vec<[u64; 2]>) -> Result<()> {
        self.device.begin_frame(times)
    }
    fn acquire(&self, size: [u32; 2]) -> Result<Option<Backbuffer>> {
        self.device.acquire(size)
    }
    fn record(&self, list: usize, name: &str, commands: &mut dyn FnMut(&mut dyn Encoder)) -> Result<()> {
        self.device.record(list, name, commands)
    }
    fn submit(&self, lists: usize) -> Result<()> {
        if self.is_lost.load(Ordering::Relaxed) { Err(Error::Lost) } else { self.device.submit(lists) }
    }
    fn wait_idle(&self) -> Result<()> {
        self.device.wait_idle()
    }
}
