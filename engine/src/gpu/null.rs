//! A device that accepts every command and draws nothing.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::*;

pub(super) struct Null {
    pub(super) info: Info,
    handles: AtomicU64,
    recorded: [AtomicBool; MAX_LISTS],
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
            recorded: [const { AtomicBool::new(false) }; MAX_LISTS],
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
    fn create_image(&self, name: &str, desc: &ImageDesc) -> Result<Image> {
        self.info.limits.admit(name, desc)?;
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
        self.recorded.iter().for_each(|list| list.store(false, Ordering::Relaxed));
        Ok(())
    }
    fn acquire(&self, _: [u32; 2]) -> Result<Option<Backbuffer>> {
        Ok(None)
    }
    fn record(&self, list: usize, _: &str, commands: &mut dyn FnMut(&mut dyn Encoder)) -> Result<()> {
        let too_many = || Error::Limit(format!("a frame has more than {MAX_LISTS} passes"));
        self.recorded.get(list).ok_or_else(too_many)?.store(true, Ordering::Relaxed);
        commands(&mut Ignore);
        Ok(())
    }
    fn submit(&self, lists: usize) -> Result<()> {
        let missing = (0..lists).find(|&list| !self.recorded.get(list).is_some_and(|it| it.load(Ordering::Relaxed)));
        missing.map_or(Ok(()), |list| Err(Error::Failed(format!("list {list} was submitted, but not recorded"))))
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
