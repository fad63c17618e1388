//! Short ways for a check to make resources, run commands and read the result.

use std::collections::HashMap;

use ashlar_engine::gpu::*;
use bytemuck::Pod;
use parking_lot::Mutex;

use crate::report::Checked;

/// A device, with what one check has made on it.
pub(super) struct Rig<'a> {
    pub device: &'a dyn Device,
    made: Mutex<Vec<Resource>>,
    /// With the use that was recorded last.
    images: Mutex<HashMap<Image, (ImageDesc, Access)>>,
}

pub(super) fn shader(name: &str) -> &'static Shader {
    crate::shaders().iter().find(|shader| shader.name == name).expect("the suite has this shader")
}

/// Orders uses of buffers.
pub(super) fn order(list: &mut dyn Encoder, from: Access, to: Access) {
    list.barriers(&[Barrier { image: None, from, to, discard: false }]);
}

pub(super) fn copy(list: &mut dyn Encoder, source: Slice, target: Slice) {
    list.copy_buffer(target.buffer, &[BufferCopy { source, offset: target.offset }]);
}

pub(super) fn part(whole: Slice, offset: u64, size: u64) -> Slice {
    Slice { offset: whole.offset + offset, size, ..whole }
}

/// A flat image without mips that is only sampled and copied.
pub(super) fn texture(size: [u32; 2], format: Format) -> ImageDesc {
    ImageDesc { target: false, ..ImageDesc::target(size, format) }
}

/// Every level of every layer.
pub(super) fn views(image: Image, desc: ImageDesc) -> impl Iterator<Item = View> {
    (0..desc.shape.layers()).flat_map(move |layer| (0..desc.mips).map(move |mip| View { image, mip, layer }))
}

/// A pipeline that draws with these shaders, and otherwise has the defaults.
pub(super) fn graphics<'a>(vertex: &str, fragment: Option<&'a str>, colors: &'a [Format]) -> PipelineDesc<'a> {
    let (vertex, name) = (shader(vertex), fragment.unwrap_or("depth alone"));
    let stages = Stages::Graphics { vertex, tessellation: None, fragment: fragment.map(shader) };
    PipelineDesc { name, stages, variant: 0, raster: Raster::default(), colors, depth: false }
}

pub(super) fn computing(name: &str) -> PipelineDesc<'_> {
    let stages = Stages::Compute(shader(name));
    PipelineDesc { name, stages, variant: 0, raster: Raster::default(), colors: &[], depth: false }
}

impl<'a> Rig<'a> {
    pub fn new(device: &'a dyn Device) -> Self {
        Self { device, made: Mutex::default(), images: Mutex::default() }
    }

    pub fn limits(&self) -> Limits {
        self.device.info().limits
    }

    pub fn buffer(&self, size: u64, memory: Memory) -> Checked<Slice> {
        let buffer = self.device.create_buffer(&BufferDesc { name: "conformance", size, memory })?;
        self.made.lock().push(Resource::Buffer(buffer));
        Ok(Slice { buffer, offset: 0, size })
    }

    /// The data, behind other bytes in an upload buffer, so that an offset that is ignored shows.
    pub fn upload<T: Pod>(&self, data: &[T]) -> Checked<Slice> {
        let (bytes, offset) = (bytemuck::cast_slice(data), self.limits().binding_alignment.max(16));
        let whole = self.buffer(2 * offset + bytes.len() as u64, Memory::Upload)?;
        self.device.write(whole.buffer, 0, &vec![0x3c; whole.size as usize]);
        self.device.write(whole.buffer, offset, bytes);
        Ok(part(whole, offset, bytes.len() as u64))
    }

    pub fn image(&self, desc: ImageDesc) -> Checked<Image> {
        let image = self.device.create_image("conformance", &desc)?;
        self.made.lock().push(Resource::Image(image));
        self.images.lock().insert(image, (desc, Access::None));
        Ok(image)
    }

    /// An image that is ready to be sampled, with `bytes` in each level of each layer.
    pub fn filled(&self, desc: ImageDesc, bytes: impl Fn(View) -> Vec<u8>) -> Checked<Image> {
        let image = self.image(desc)?;
        let sources = views(image, desc).map(|view| Ok((view, self.upload(&bytes(view))?)));
        let sources = sources.collect::<Checked<Vec<_>>>()?;
        self.frame(|list| {
            self.enter(list, image, Access::CopyTarget);
            for &(view, source) in &sources {
                list.copy_to_image(source, view, Rect { origin: [0; 2], size: desc.mip_size(view.mip) });
            }
            self.enter(list, image, Access::Read);
        })?;
        Ok(image)
    }

    pub fn desc(&self, image: Image) -> ImageDesc {
        self.images.lock()[&image].0
    }

    pub fn pipeline(&self, desc: PipelineDesc) -> Checked<Pipeline> {
        let pipeline = self.device.create_pipeline(&desc)?;
        self.made.lock().push(Resource::Pipeline(pipeline));
        Ok(pipeline)
    }

    pub fn destroy(&self, resource: Resource) {
        self.made.lock().retain(|made| *made != resource);
        self.device.destroy(resource);
    }

    /// Records the barrier between the last use of `image` and this one.
    pub fn enter(&self, list: &mut dyn Encoder, image: Image, to: Access) {
        let from = self.images.lock().get_mut(&image).map_or(Access::None, |(_, last)| std::mem::replace(last, to));
        list.barriers(&[Barrier { image: Some(image), from, to, discard: from == Access::None }]);
    }

    pub fn begin(&self) -> Checked {
        Ok(self.device.begin_frame(&mut Vec::new())?)
    }

    pub fn record(&self, list: usize, mut commands: impl FnMut(&mut dyn Encoder)) -> Checked {
        Ok(self.device.record(list, "conformance", &mut commands)?)
    }

    /// Submits, and waits for the device.
    pub fn end(&self, lists: usize) -> Checked {
        self.device.submit(lists)?;
        Ok(self.device.wait_idle()?)
    }

    /// Runs a frame of one list to its end.
    pub fn frame(&self, commands: impl FnMut(&mut dyn Encoder)) -> Checked {
        self.begin()?;
        self.record(0, commands)?;
        self.end(1)
    }

    /// What a buffer holds that was last used as `from` says.
    pub fn read<T: Pod>(&self, source: Slice, from: Access) -> Checked<Vec<T>> {
        let bytes = self.read_back(source.size, |list, target| {
            order(list, from, Access::CopySource);
            copy(list, source, target);
        })?;
        Ok(bytemuck::pod_collect_to_vec(&bytes))
    }

    pub fn read_image(&self, view: View) -> Checked<Vec<u8>> {
        let desc = self.desc(view.image);
        self.read_back(desc.format.bytes(desc.mip_size(view.mip)), |list, target| {
            self.enter(list, view.image, Access::CopySource);
            list.copy_from_image(view, target);
        })
    }

    fn read_back(&self, size: u64, fill: impl Fn(&mut dyn Encoder, Slice)) -> Checked<Vec<u8>> {
        let target = part(self.buffer(16 + size, Memory::Readback)?, 16, size);
        self.frame(|list| {
            fill(list, target);
            order(list, Access::CopyTarget, Access::Host);
        })?;
        Ok(self.device.read(target))
    }

    /// Runs empty frames until all that was destroyed is gone.
    pub fn settle(&self) -> Checked {
        (0..=FRAMES_IN_FLIGHT).try_for_each(|_| self.begin().and_then(|()| self.end(0)))
    }

    /// Destroys what the check made. Whatever validation finds meanwhile is still this check's.
    pub fn finish(self) -> Checked {
        self.made.lock().drain(..).for_each(|resource| self.device.destroy(resource));
        self.settle()
    }
}
