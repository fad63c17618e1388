//! Gives recorded lists to the driver.
//!
//! Each `unsafe` block here calls OpenGL. That is sound because a [`Gl`] has a current context, because a list's
//! objects outlive its frame, and because every pointer is an offset into a buffer that is bound first.

use glow::HasContext;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::api::{Gl, short};
use super::convert;
use super::copies::{copy_buffer, copy_from_image, copy_to_image};
use super::list::{Attachments, Command, Drawing, Level, List, PUSH_BINDING, PUSH_BYTES, Range};
use crate::gpu::{Blend, Cull, Error, IndexedDraw, Load, Raster, Result, Sampler, VertexStream};

/// The objects that the interface has no handles for, and the state that draws need.
pub(super) struct Replayer {
    framebuffers: FxHashMap<Attachments, glow::Framebuffer>,
    samplers: FxHashMap<Sampler, glow::Sampler>,
    anisotropy: f32,
    /// The push constants of this frame's lists, one after another, and where those of the next list start.
    constants: (glow::Buffer, usize),
    /// The layout that the one vertex array has. With one for each pipeline, they would keep deleted buffers alive.
    streams: &'static [VertexStream],
    topology: u32,
}

fn switch(gl: &Gl, capability: u32, on: bool) {
    // SAFETY: see the module.
    unsafe { if on { gl.enable(capability) } else { gl.disable(capability) } }
}

impl Replayer {
    /// Sets the state that makes OpenGL keep Vulkan's rules.
    pub fn new(gl: &Gl, anisotropy: f32) -> Result<Self> {
        let refused = |cause| gl.refusal("starting OpenGL", cause);
        for capability in
            [glow::FRAMEBUFFER_SRGB, glow::PROGRAM_POINT_SIZE, glow::SCISSOR_TEST, glow::TEXTURE_CUBE_MAP_SEAMLESS]
        {
            switch(gl, capability, true);
        }
        switch(gl, glow::DITHER, false);
        // SAFETY: see the module.
        unsafe {
            (gl.more.clip_control)(glow::LOWER_LEFT, glow::ZERO_TO_ONE);
            (gl.more.provoking_vertex)(glow::FIRST_VERTEX_CONVENTION);
            (gl.more.point_parameter)(glow::POINT_SPRITE_COORD_ORIGIN, glow::LOWER_LEFT as i32);
            gl.pixel_store_i32(glow::PACK_ALIGNMENT, 1);
            gl.pixel_store_i32(glow::UNPACK_ALIGNMENT, 1);
            gl.patch_parameter_i32(glow::PATCH_VERTICES, 1);
            gl.bind_vertex_array(Some(gl.create_vertex_array().map_err(refused)?));
            Ok(Self {
                framebuffers: FxHashMap::default(),
                samplers: FxHashMap::default(),
                anisotropy,
                constants: (gl.create_named_buffer().map_err(refused)?, 0),
                streams: &[],
                topology: glow::TRIANGLES,
            })
        }
    }

    pub fn delete_texture(&mut self, gl: &Gl, texture: glow::Texture) {
        let uses = |it: &Attachments| it.colors.iter().chain([&it.depth]).flatten().any(|it| it.texture == texture);
        // SAFETY: see the module.
        unsafe {
            self.framebuffers.extract_if(|it, _| uses(it)).for_each(|(_, raw)| gl.delete_framebuffer(raw));
            gl.delete_texture(texture);
        }
    }

    /// Starts a frame. All its constants go before its first draw, into new storage, so that the driver need not wait.
    pub fn send_constants(&mut self, gl: &Gl, lists: &[Mutex<List>]) {
        let (buffer, mut at) = (self.constants.0, 0);
        let total: usize = lists.iter().map(|list| list.lock().constants.len()).sum();
        // SAFETY: see the module; the bytes are passed with their length.
        unsafe {
            gl.named_buffer_data_size(buffer, total.next_power_of_two() as i32, glow::STREAM_DRAW);
            for list in lists.iter().map(Mutex::lock).filter(|list| !list.constants.is_empty()) {
                gl.named_buffer_sub_data_u8_slice(buffer, at, &list.constants);
                at += list.constants.len() as i32;
            }
        }
        self.constants.1 = 0;
    }

    pub fn replay(&mut self, gl: &Gl, list: &List) -> Result<()> {
        // SAFETY: see the module.
        unsafe { gl.push_debug_group(glow::DEBUG_SOURCE_APPLICATION, 0, short(&list.name)) };
        list.commands.iter().try_for_each(|command| self.run(gl, list, command))?;
        // SAFETY: see the module.
        unsafe { gl.pop_debug_group() };
        self.constants.1 += list.constants.len();
        Ok(())
    }

    /// Copies an image to the window, whose first row is the lowest.
    pub fn show(&mut self, gl: &Gl, image: Level) -> Result<()> {
        let source = self.framebuffer(gl, &Attachments { colors: [Some(image), None, None, None], depth: None })?;
        let ([width, height], unwanted) = (image.size, [glow::FRAMEBUFFER_SRGB, glow::SCISSOR_TEST]);
        unwanted.into_iter().for_each(|capability| switch(gl, capability, false));
        // SAFETY: see the module.
        unsafe {
            gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(source));
            gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, None);
            gl.draw_buffer(glow::BACK);
            // Some drivers look for a change of the window's size only here.
            gl.viewport(0, 0, width, height);
            gl.color_mask(true, true, true, true);
            gl.blit_framebuffer(0, 0, width, height, 0, height, width, 0, glow::COLOR_BUFFER_BIT, glow::NEAREST);
        }
        unwanted.into_iter().for_each(|capability| switch(gl, capability, true));
        Ok(())
    }

    fn run(&mut self, gl: &Gl, list: &List, command: &Command) -> Result<()> {
        // SAFETY: see the module.
        unsafe {
            match *command {
                Command::Barrier(bits) => gl.memory_barrier(bits),
                Command::CopyBuffer { source, target, offset } => copy_buffer(gl, source, target, offset),
                Command::CopyToImage { source, target, area } => copy_to_image(gl, source, target, area),
                Command::CopyFromImage { source, target } => copy_from_image(gl, source, target),
                Command::CopyImage { source: a, target: b } => gl.copy_image_sub_data(
                    a.texture, a.kind, a.mip, 0, 0, a.layer, b.texture, b.kind, b.mip, 0, 0, b.layer, a.size[0],
                    a.size[1], 1,
                ),
                Command::GenerateMips(texture) => gl.generate_texture_mipmap(texture),
                Command::Begin(index) => self.begin(gl, &list.drawings[index])?,
                Command::Program(program) => gl.use_program(Some(program)),
                Command::Raster { raster, depth } => self.set_raster(gl, raster, depth),
                Command::Facing { cull, clockwise } => {
                    switch(gl, glow::CULL_FACE, cull != Cull::None);
                    gl.cull_face(if cull == Cull::Front { glow::FRONT } else { glow::BACK });
                    // OpenGL sees the target upside down.
                    gl.front_face(if clockwise { glow::CCW } else { glow::CW });
                }
                Command::Scissor(area) => {
                    let [x, y, width, height] = convert::rect(area);
                    gl.scissor(x, y, width, height);
                }
                Command::Texture { unit, texture, sampler } => {
                    gl.bind_texture_unit(unit, Some(texture));
                    gl.bind_sampler(unit, Some(self.sampler(gl, sampler)?));
                }
                Command::Block { kind, index, range } => {
                    gl.bind_buffer_range(kind, index, Some(range.buffer), range.offset, range.size);
                }
                Command::Constants(offset) => {
                    let (buffer, offset) = (Some(self.constants.0), (self.constants.1 + offset) as i32);
                    gl.bind_buffer_range(glow::UNIFORM_BUFFER, PUSH_BINDING, buffer, offset, PUSH_BYTES as i32);
                }
                Command::Vertices { stream, range, stride } => {
                    gl.bind_vertex_buffer(stream, Some(range.buffer), range.offset, stride as i32);
                }
                Command::Indices(buffer) => gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(buffer)),
                Command::Draw { vertices, instances } => {
                    gl.draw_arrays_instanced(self.topology, 0, vertices as i32, instances as i32);
                }
                Command::DrawIndexed(draw) => gl.draw_elements_instanced_base_vertex_base_instance(
                    self.topology,
                    draw.indices as i32,
                    glow::UNSIGNED_INT,
                    (draw.first_index as usize * size_of::<u32>()) as i32,
                    draw.instances as i32,
                    draw.base_vertex,
                    draw.first_instance,
                ),
                Command::DrawIndirect(Range { buffer, offset, size }) => {
                    let count = size / size_of::<IndexedDraw>() as i32;
                    gl.bind_buffer(glow::DRAW_INDIRECT_BUFFER, Some(buffer));
                    (gl.more.multi_draw_elements_indirect)(
                        self.topology,
                        glow::UNSIGNED_INT,
                        offset as usize,
                        count,
                        0,
                    );
                }
                Command::Dispatch([x, y, z]) => gl.dispatch_compute(x, y, z),
            }
        }
        Ok(())
    }

    fn begin(&mut self, gl: &Gl, drawing: &Drawing) -> Result<()> {
        let [width, height] = drawing.size.map(|side| side as i32);
        let colors =
            (0..).zip(drawing.color_loads).map(|(at, load)| (glow::COLOR, at, glow::COLOR_ATTACHMENT0 + at, load));
        // SAFETY: see the module; a clear reads at most four floats.
        unsafe {
            gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, Some(self.framebuffer(gl, &drawing.attachments)?));
            gl.viewport(0, 0, width, height);
            gl.scissor(0, 0, width, height);
            gl.color_mask(true, true, true, true);
            gl.depth_mask(true);
            for (kind, index, point, load) in
                colors.chain([(glow::DEPTH, 0, glow::DEPTH_ATTACHMENT, drawing.depth_load)])
            {
                match load {
                    Load::Keep => {}
                    Load::Clear(value) => gl.clear_buffer_f32_slice(kind, index, &value),
                    Load::Discard => gl.invalidate_framebuffer(glow::DRAW_FRAMEBUFFER, &[point]),
                    // Shaders may sample it while it is attached, which is defined only after this.
                    Load::ReadOnly => (gl.more.texture_barrier)(),
                }
            }
        }
        Ok(())
    }

    fn set_raster(&mut self, gl: &Gl, raster: Raster, depth: bool) {
        let (behind, writes_alpha) = convert::blend(raster.blend);
        self.topology = convert::topology(raster.topology);
        switch(gl, glow::BLEND, raster.blend != Blend::Replace);
        switch(gl, glow::DEPTH_TEST, depth);
        switch(gl, glow::DEPTH_CLAMP, raster.depth_clamp);
        switch(gl, glow::POLYGON_OFFSET_FILL, raster.slope_bias != 0);
        switch(gl, glow::POLYGON_OFFSET_LINE, raster.slope_bias != 0);
        // SAFETY: see the module.
        unsafe {
            gl.blend_func(glow::ONE, behind);
            gl.color_mask(true, true, true, writes_alpha);
            gl.depth_func(convert::compare(raster.depth_test));
            gl.depth_mask(raster.depth_write);
            gl.polygon_offset(raster.slope_bias.into(), 0.0);
            gl.polygon_mode(glow::FRONT_AND_BACK, if raster.wireframe { glow::LINE } else { glow::FILL });
        }
        if self.streams != raster.streams {
            set_layout(gl, std::mem::replace(&mut self.streams, raster.streams), raster.streams);
        }
    }

    fn framebuffer(&mut self, gl: &Gl, attachments: &Attachments) -> Result<glow::Framebuffer> {
        if let Some(&raw) = self.framebuffers.get(attachments) {
            return Ok(raw);
        }
        let colors: Vec<_> = (glow::COLOR_ATTACHMENT0..).zip(attachments.colors.into_iter().flatten()).collect();
        let points: Vec<_> = colors.iter().map(|(point, _)| *point).collect();
        // SAFETY: see the module; the points are passed with their number.
        unsafe {
            let raw = gl.create_named_framebuffer().map_err(|cause| gl.refusal("a framebuffer", cause))?;
            for (point, it) in colors.into_iter().chain(attachments.depth.map(|it| (glow::DEPTH_ATTACHMENT, it))) {
                match it.kind {
                    glow::TEXTURE_2D => gl.named_framebuffer_texture(Some(raw), point, Some(it.texture), it.mip),
                    _ => gl.named_framebuffer_texture_layer(Some(raw), point, Some(it.texture), it.mip, it.layer),
                }
            }
            gl.named_framebuffer_draw_buffers(Some(raw), &points);
            self.framebuffers.insert(*attachments, raw);
            match gl.check_named_framebuffer_status(Some(raw), glow::DRAW_FRAMEBUFFER) {
                glow::FRAMEBUFFER_COMPLETE => Ok(raw),
                status => gl.check("a framebuffer").and(Err(Error::Limit(format!(
                    "the driver cannot draw to {:?} (status {status:#x})",
                    Vec::from_iter(attachments.colors.iter().chain([&attachments.depth]).flatten().map(|it| it.format))
                )))),
            }
        }
    }

    fn sampler(&mut self, gl: &Gl, sampler: Sampler) -> Result<glow::Sampler> {
        if let Some(&raw) = self.samplers.get(&sampler) {
            return Ok(raw);
        }
        let anisotropy = f32::from(sampler.anisotropy).min(self.anisotropy);
        // SAFETY: see the module.
        unsafe {
            let raw = gl.create_sampler().map_err(|cause| gl.refusal("a sampler", cause))?;
            convert::sampler(sampler).into_iter().for_each(|(name, to)| gl.sampler_parameter_i32(raw, name, to as i32));
            if !sampler.mips {
                // A quarter level keeps the first mip, while still telling shrinking from enlarging.
                gl.sampler_parameter_f32(raw, glow::TEXTURE_MAX_LOD, 0.25);
            }
            if anisotropy > 1.0 {
                gl.sampler_parameter_f32(raw, glow::TEXTURE_MAX_ANISOTROPY, anisotropy);
            }
            self.samplers.insert(sampler, raw);
            Ok(raw)
        }
    }
}

fn set_layout(gl: &Gl, old: &[VertexStream], new: &[VertexStream]) {
    // SAFETY: see the module.
    unsafe {
        old.iter().flat_map(|it| it.attributes).for_each(|&(location, ..)| gl.disable_vertex_attrib_array(location));
        for (index, stream) in (0..).zip(new) {
            gl.vertex_binding_divisor(index, stream.per_instance.into());
            for &(location, format, offset) in stream.attributes {
                match convert::vertex_format(format) {
                    (count, kind @ glow::UNSIGNED_INT) => gl.vertex_attrib_format_i32(location, count, kind, offset),
                    (count, kind) => gl.vertex_attrib_format_f32(location, count, kind, kind != glow::FLOAT, offset),
                }
                gl.vertex_attrib_binding(location, index);
                gl.enable_vertex_attrib_array(location);
            }
        }
    }
}
