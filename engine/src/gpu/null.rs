//! A device that accepts everything and draws nothing.

use std::sync::atomic::{AtomicU64, Ordering};

use super::*;

pub(super) struct Null {
    pub(super) info: Info,
    handles: AtomicU64,
}

impl Null {
    pub(super) fn new() -> Self {
        let limits = Limits {
            image_size: 16384,
            storage_size: u32::MAX.into(),
            wireframe: true,
            tessellation: true,
            block_compression: true,
            ..Limits::default()
        };
        Self {
            info: Info { backend: "null", name: "null".into(), software: false, limits },
            handles: AtomicU64::new(1),
        }
    }

    fn handle(&self) -> u64 {
        self.handles.fetch_add(1, Ordering::Relaxed)
    }
}

impl Device for Null {
    fn info(&self) -> &Info {
        &self.info
    }
    fn usage(&self) -> Usage {
        Usage::default()
    }
    fn create_buffer(&self, _: &BufferDesc) -> Result<Buffer> {
        Ok(Buffer(self.handle()))
    }
    fn create_image(&self, _: &str, _: &ImageDesc) -> Result<Image> {
        Ok(Image(self.handle()))
    }
    fn create_pipeline(&self, _: &PipelineDesc) -> Result<Pipeline> {
        Ok(Pipeline(self.handle()))
    }
    fn destroy(&self, _: Resource) {}
    fn write(&self, _: Buffer, _: u64, _: &[u8]) {}
    fn read(&self, source: Slice) -> Vec<u8> {
        vec![0; source.size as usize]
    }
    fn begin_frame(&self, times: &mut Vec<[u64; 2]>) -> Result<()> {
        times.clear();
        Ok(())
    }
    fn acquire(&self, _: [u32; 2]) -> Result<Option<Backbuffer>> {
        Ok(None)
    }
    fn record(&self, _: usize, _: &str, commands: &mut dyn FnMut(&mut dyn Encoder)) -> Result<()> {
        commands(&mut Ignore);
        Ok(())
    }
    fn submit(&self, _: usize) -> Result<()> {
        Ok(())
    }
    fn wait_idle(&self) -> Result<()> {
        Ok(())
    }
}

struct Ignore;

impl Encoder for Ignore {
    fn barriers(&mut self, _: &[Barrier]) {}
    fn copy_buffer(&mut self, _: Buffer, _: &[BufferCopy]) {}
    fn copy_to_image(&mut self, _: Slice, _: View, _: Rect) {}
    fn copy_from_image(&mut self, _: View, _: Slice) {}
    fn copy_image(&mut self, _: View, _: View) {}
    fn generate_mips(&mut self, _: Image) {}
    fn begin_drawing(&mut self, _: &Targets) {}
    fn end_drawing(&mut self) {}
    fn set_pipeline(&mut self, _: Pipeline) {}
    fn set_facing(&mut self, _: Cull, _: bool) {}
    fn set_scissor(&mut self, _: Rect) {}
    fn bind(&mut self, _: usize, _: &[Binding]) {}
    fn push(&mut self, _: &[u8]) {}
    fn set_vertices(&mut self, _: u32, _: Slice) {}
    fn set_indices(&mut self, _: Slice) {}
    fn draw(&mut self, _: u32, _: u32) {}
    fn draw_indexed(&mut self, _: IndexedDraw) {}
    fn draw_indirect(&mut self, _: Slice) {}
    fn dispatch(&mut self, _: [u32; 3]) {}
}
