//! Writes commands into a Vulkan command buffer.
//!
//! Each `unsafe` block here records a command. That is sound because the buffer is in the recording
//! state and locked to this job, and because the handles come from tables whose entries outlive the frame.
//! Ranges, states and shaders are taken on trust: keeping them valid is the caller's side of [`Encoder`]'s contract.

use ash::vk;
use smallvec::SmallVec;

use super::Vulkan;
use super::convert;
use super::descriptors::Descriptors;
use super::pipelines::{PUSH_RANGE, PipelineEntry};
use super::reflect::{BINDINGS, SETS};
use crate::gpu::*;

/// The least `maxDrawIndirectCount` of a device with multi-draw indirect.
const MAX_INDIRECT: u64 = 65535;

pub(super) struct Recording<'a> {
    vulkan: &'a Vulkan,
    device: &'a ash::Device,
    buffer: vk::CommandBuffer,
    descriptors: &'a mut Descriptors,
    pipeline: Option<(Pipeline, PipelineEntry)>,
    bindings: [SmallVec<[Binding; BINDINGS]>; SETS],
    stale: [bool; SETS],
    /// Saves a trip to the shared table for the many draws that read one buffer.
    last_buffer: Option<(Buffer, vk::Buffer)>,
    uses_window: bool,
    /// The first failure. Drawing stops there, and the list is never submitted.
    error: Option<Error>,
}

fn layers(desc: &ImageDesc, view: View) -> vk::ImageSubresourceLayers {
    let aspect_mask = convert::aspect(desc.format);
    vk::ImageSubresourceLayers { aspect_mask, mip_level: view.mip, base_array_layer: view.layer, layer_count: 1 }
}

fn rect(area: Rect) -> vk::Rect2D {
    vk::Rect2D {
        offset: vk::Offset2D { x: area.origin[0] as i32, y: area.origin[1] as i32 },
        extent: convert::extent(area.size),
    }
}

fn transition(raw: vk::Image, desc: &ImageDesc, from: Access, to: Access) -> vk::ImageMemoryBarrier2<'static> {
    let (before, after) = (convert::scope(from, Some(desc.format)), convert::scope(to, Some(desc.format)));
    let range = vk::ImageSubresourceRange::default().aspect_mask(convert::aspect(desc.format));
    vk::ImageMemoryBarrier2::default()
        .image(raw)
        .src_stage_mask(before.0)
        .src_access_mask(before.1)
        .dst_stage_mask(after.0)
        .dst_access_mask(after.1)
        .old_layout(convert::layout(from, desc.format))
        .new_layout(convert::layout(to, desc.format))
        .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
        .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
        .subresource_range(range.level_count(desc.mips).layer_count(desc.shape.layers()))
}

impl<'a> Recording<'a> {
    pub fn new(vulkan: &'a Vulkan, buffer: vk::CommandBuffer, descriptors: &'a mut Descriptors) -> Self {
        let (device, bindings) = (&vulkan.context.device, Default::default());
        Self {
            vulkan,
            device,
            buffer,
            descriptors,
            pipeline: None,
            bindings,
            stale: [true; SETS],
            last_buffer: None,
            uses_window: false,
            error: None,
        }
    }

    /// Returns whether the list uses the window's image, which always begins with a barrier.
    pub fn finish(self) -> Result<bool> {
        self.error.map_or(Ok(self.uses_window), Err)
    }

    fn raw(&mut self, buffer: Buffer) -> vk::Buffer {
        match self.last_buffer {
            Some((last, raw)) if last == buffer => raw,
            _ => self.last_buffer.insert((buffer, self.vulkan.resources.buffer(buffer))).1,
        }
    }

    fn attachment(&mut self, target: &Target, written: Access) -> vk::RenderingAttachmentInfo<'static> {
        use vk::{AttachmentLoadOp as In, AttachmentStoreOp as Out};
        let View { image, mip, layer } = target.view;
        let (view, format) = self.vulkan.resources.view(image, Some((mip, layer))).unwrap_or_else(|error| {
            self.error.get_or_insert(error);
            (vk::ImageView::null(), Format::Rgba8)
        });
        let (access, load, store, float32) = match target.load {
            Load::Keep => (written, In::LOAD, Out::STORE, [0.0; 4]),
            // Depth is cleared to the first float of the union.
            Load::Clear(value) => (written, In::CLEAR, Out::STORE, value),
            Load::Discard => (written, In::DONT_CARE, Out::STORE, [0.0; 4]),
            Load::ReadOnly => (Access::Read, In::LOAD, Out::NONE, [0.0; 4]),
        };
        vk::RenderingAttachmentInfo::default()
            .image_view(view)
            .image_layout(convert::layout(access, format))
            .load_op(load)
            .store_op(store)
            .clear_value(vk::ClearValue { color: vk::ClearColorValue { float32 } })
    }

    /// Binds the descriptor sets that changed. Gives `false` if nothing can be drawn.
    fn ready(&mut self) -> bool {
        let (Some((_, pipeline)), None) = (&self.pipeline, &self.error) else { return false };
        for (index, layout) in pipeline.layout.sets.iter().enumerate() {
            if !std::mem::take(&mut self.stale[index]) || layout.is_empty {
                continue;
            }
            match self.descriptors.get(layout, &self.bindings[index], &self.vulkan.resources) {
                // SAFETY: see the module; the set was made for this layout.
                Ok(set) => unsafe {
                    self.device.cmd_bind_descriptor_sets(
                        self.buffer,
                        pipeline.point,
                        pipeline.layout.raw,
                        index as u32,
                        &[set],
                        &[],
                    );
                },
                Err(error) => self.error = Some(error),
            }
        }
        self.error.is_none()
    }

    fn image_barriers(&self, barriers: &[vk::ImageMemoryBarrier2]) {
        // SAFETY: see the module.
        unsafe {
            self.device
                .cmd_pipeline_barrier2(self.buffer, &vk::DependencyInfo::default().image_memory_barriers(barriers))
        };
    }
}

impl Encoder for Recording<'_> {
    fn barriers(&mut self, barriers: &[Barrier]) {
        let mut images = SmallVec::<[_; 16]>::new();
        let mut memory = SmallVec::<[_; 2]>::new();
        for &Barrier { image, from, to, discard } in barriers {
            if let Some(image) = image {
                let (raw, desc) = self.vulkan.resources.image(image);
                self.uses_window |= self.vulkan.resources.is_of_window(image);
                let barrier = transition(raw, &desc, from, to);
                images.push(if discard { barrier.old_layout(vk::ImageLayout::UNDEFINED) } else { barrier });
            } else {
                let (before, after) = (convert::scope(from, None), convert::scope(to, None));
                let barrier = vk::MemoryBarrier2::default().src_stage_mask(before.0).src_access_mask(before.1);
                memory.push(barrier.dst_stage_mask(after.0).dst_access_mask(after.1));
            }
        }
        if !barriers.is_empty() {
            let info = vk::DependencyInfo::default().image_memory_barriers(&images).memory_barriers(&memory);
            // SAFETY: see the module.
            unsafe { self.device.cmd_pipeline_barrier2(self.buffer, &info) };
        }
    }

    fn copy_buffer(&mut self, target: Buffer, copies: &[BufferCopy]) {
        let target = self.vulkan.resources.buffer(target);
        for run in copies.chunk_by(|a, b| a.source.buffer == b.source.buffer).flat_map(|run| run.chunks(64)) {
            let region = |it: &BufferCopy| vk::BufferCopy {
                src_offset: it.source.offset,
                dst_offset: it.offset,
                size: it.source.size,
            };
            let regions: SmallVec<[_; 64]> = run.iter().map(region).collect();
            // SAFETY: see the module.
            unsafe { self.device.cmd_copy_buffer(self.buffer, self.raw(run[0].source.buffer), target, &regions) };
        }
    }

    fn copy_to_image(&mut self, source: Slice, target: View, area: Rect) {
        let ((raw, desc), vk::Rect2D { offset, extent }) = (self.vulkan.resources.image(target.image), rect(area));
        let region = vk::BufferImageCopy::default()
            .buffer_offset(source.offset)
            .image_subresource(layers(&desc, target))
            .image_offset(vk::Offset3D { x: offset.x, y: offset.y, z: 0 })
            .image_extent(extent.into());
        let (source, layout) = (self.raw(source.buffer), vk::ImageLayout::TRANSFER_DST_OPTIMAL);
        // SAFETY: see the module.
        unsafe { self.device.cmd_copy_buffer_to_image(self.buffer, source, raw, layout, &[region]) };
    }

    fn copy_from_image(&mut self, source: View, target: Slice) {
        let (raw, desc) = self.vulkan.resources.image(source.image);
        let region = vk::BufferImageCopy::default()
            .buffer_offset(target.offset)
            .image_subresource(layers(&desc, source))
            .image_extent(convert::extent(desc.mip_size(source.mip)).into());
        let (target, layout) = (self.raw(target.buffer), vk::ImageLayout::TRANSFER_SRC_OPTIMAL);
        // SAFETY: see the module.
        unsafe { self.device.cmd_copy_image_to_buffer(self.buffer, raw, layout, target, &[region]) };
    }

    fn copy_image(&mut self, source: View, target: View) {
        let ((from, desc), (to, _)) =
            (self.vulkan.resources.image(source.image), self.vulkan.resources.image(target.image));
        let region = vk::ImageCopy::default()
            .src_subresource(layers(&desc, source))
            .dst_subresource(layers(&desc, target))
            .extent(convert::extent(desc.mip_size(source.mip)).into());
        let (read, written) = (vk::ImageLayout::TRANSFER_SRC_OPTIMAL, vk::ImageLayout::TRANSFER_DST_OPTIMAL);
        // SAFETY: see the module.
        unsafe { self.device.cmd_copy_image(self.buffer, from, read, to, written, &[region]) };
    }

    fn generate_mips(&mut self, image: Image) {
        let (raw, desc) = self.vulkan.resources.image(image);
        let (read, written) = (vk::ImageLayout::TRANSFER_SRC_OPTIMAL, vk::ImageLayout::TRANSFER_DST_OPTIMAL);
        let of_level = |mip, from, to| {
            let barrier = transition(raw, &desc, from, to);
            barrier.subresource_range(barrier.subresource_range.base_mip_level(mip).level_count(1))
        };
        let corners = |mip| {
            let [x, y] = desc.mip_size(mip).map(|side| side as i32);
            [vk::Offset3D::default(), vk::Offset3D { x, y, z: 1 }]
        };
        for mip in 1..desc.mips {
            self.image_barriers(&[of_level(mip - 1, Access::CopyTarget, Access::CopySource)]);
            for layer in 0..desc.shape.layers() {
                let blit = vk::ImageBlit::default()
                    .src_subresource(layers(&desc, View { image, mip: mip - 1, layer }))
                    .src_offsets(corners(mip - 1))
                    .dst_subresource(layers(&desc, View { image, mip, layer }))
                    .dst_offsets(corners(mip));
                // SAFETY: see the module.
                unsafe {
                    self.device.cmd_blit_image(self.buffer, raw, read, raw, written, &[blit], vk::Filter::LINEAR)
                };
            }
            self.image_barriers(&[of_level(mip - 1, Access::CopySource, Access::CopyTarget)]);
        }
    }

    fn begin_drawing(&mut self, targets: &Targets) {
        let colors: SmallVec<[_; 4]> =
            targets.colors.iter().map(|it| self.attachment(it, Access::ColorTarget)).collect();
        let depth = targets.depth.map(|it| self.attachment(&it, Access::DepthTarget));
        let area = Rect { origin: [0; 2], size: targets.size };
        let info = vk::RenderingInfo::default().render_area(rect(area)).layer_count(1).color_attachments(&colors);
        let viewport = vk::Viewport::default().width(area.size[0] as f32).height(area.size[1] as f32).max_depth(1.0);
        // SAFETY: see the module.
        unsafe {
            self.device
                .cmd_begin_rendering(self.buffer, &depth.as_ref().map_or(info, |depth| info.depth_attachment(depth)));
            self.device.cmd_set_viewport(self.buffer, 0, &[viewport]);
        }
        self.set_scissor(area);
        self.set_facing(Cull::None, false);
    }

    fn end_drawing(&mut self) {
        // SAFETY: see the module.
        unsafe { self.device.cmd_end_rendering(self.buffer) };
    }

    fn set_pipeline(&mut self, pipeline: Pipeline) {
        if self.pipeline.as_ref().is_some_and(|(bound, _)| *bound == pipeline) {
            return;
        }
        let entry = self.vulkan.pipelines.get(pipeline);
        if !self
            .pipeline
            .as_ref()
            .is_some_and(|(_, old)| old.layout.raw == entry.layout.raw && old.point == entry.point)
        {
            self.stale = [true; SETS];
        }
        // SAFETY: see the module.
        unsafe { self.device.cmd_bind_pipeline(self.buffer, entry.point, entry.raw) };
        self.pipeline = Some((pipeline, entry));
    }

    fn set_facing(&mut self, cull: Cull, clockwise: bool) {
        let front = if clockwise { vk::FrontFace::CLOCKWISE } else { vk::FrontFace::COUNTER_CLOCKWISE };
        // SAFETY: see the module.
        unsafe {
            self.device.cmd_set_cull_mode(self.buffer, convert::cull(cull));
            self.device.cmd_set_front_face(self.buffer, front);
        }
    }

    fn set_scissor(&mut self, area: Rect) {
        // SAFETY: see the module.
        unsafe { self.device.cmd_set_scissor(self.buffer, 0, &[rect(area)]) };
    }

    fn bind(&mut self, set: usize, bindings: &[Binding]) {
        if self.bindings[set].as_slice() != bindings {
            self.bindings[set].clear();
            self.bindings[set].extend_from_slice(bindings);
            self.stale[set] = true;
        }
    }

    fn push(&mut self, constants: &[u8]) {
        assert!(constants.len() <= PUSH_RANGE.size as usize, "push constants hold 128 bytes");
        if let Some((_, pipeline)) = self.pipeline.as_ref().filter(|_| !constants.is_empty()) {
            // SAFETY: see the module; every layout has this range.
            unsafe {
                self.device.cmd_push_constants(self.buffer, pipeline.layout.raw, PUSH_RANGE.stage_flags, 0, constants)
            };
        }
    }

    fn set_vertices(&mut self, stream: u32, data: Slice) {
        // SAFETY: see the module.
        unsafe { self.device.cmd_bind_vertex_buffers(self.buffer, stream, &[self.raw(data.buffer)], &[data.offset]) };
    }

    fn set_indices(&mut self, data: Slice) {
        // SAFETY: see the module.
        unsafe {
            self.device.cmd_bind_index_buffer(self.buffer, self.raw(data.buffer), data.offset, vk::IndexType::UINT32)
        };
    }

    fn draw(&mut self, vertices: u32, instances: u32) {
        if self.ready() {
            // SAFETY: see the module.
            unsafe { self.device.cmd_draw(self.buffer, vertices, instances, 0, 0) };
        }
    }

    fn draw_indexed(&mut self, draw: IndexedDraw) {
        let IndexedDraw { indices, instances, first_index, base_vertex, first_instance } = draw;
        if self.ready() {
            // SAFETY: see the module.
            unsafe {
                self.device.cmd_draw_indexed(self.buffer, indices, instances, first_index, base_vertex, first_instance)
            };
        }
    }

    fn draw_indirect(&mut self, draws: Slice) {
        if !self.ready() {
            return;
        }
        let (raw, stride) = (self.raw(draws.buffer), size_of::<IndexedDraw>() as u64);
        let total = draws.size / stride;
        for first in (0..total).step_by(MAX_INDIRECT as usize) {
            let count = (total - first).min(MAX_INDIRECT) as u32;
            // SAFETY: see the module.
            unsafe {
                self.device.cmd_draw_indexed_indirect(
                    self.buffer,
                    raw,
                    draws.offset + first * stride,
                    count,
                    stride as u32,
                )
            };
        }
    }

    fn dispatch(&mut self, [x, y, z]: [u32; 3]) {
        if self.ready() {
            // SAFETY: see the module.
            unsafe { self.device.cmd_dispatch(self.buffer, x, y, z) };
        }
    }
}
