//! Records a list. Descriptor sets become OpenGL's binding points here, in the job, and only what changes is kept.

use std::sync::Arc;

use smallvec::SmallVec;

use super::list::{Attachments, Command, Drawing, List, PUSH_BYTES, Range};
use super::programs::{Kind, Program, Slot};
use super::{OpenGl, convert};
use crate::gpu::*;

const SETS: usize = 4;

pub(super) struct Recording<'a> {
    device: &'a OpenGl,
    list: &'a mut List,
    program: Option<(Pipeline, Arc<Program>)>,
    sets: [SmallVec<[Binding; 20]>; SETS],
    constants: [u8; PUSH_BYTES],
    streams: SmallVec<[Option<Range>; 8]>,
    /// Where the bound indices start in their buffer. OpenGL takes that with each draw.
    first_index: Option<u32>,
    stale: Stale,
    /// What each binding point of each [`Kind`] holds.
    bound: [SmallVec<[Option<Binding>; 32]>; 3],
    /// The first failure. Drawing stops there, and the list is never submitted.
    error: Option<Error>,
}

/// What must be set before the next draw.
struct Stale {
    program: bool,
    sets: [bool; SETS],
    constants: bool,
    streams: bool,
}

impl<'a> Recording<'a> {
    pub fn new(device: &'a OpenGl, list: &'a mut List) -> Self {
        Self {
            device,
            list,
            program: None,
            sets: Default::default(),
            constants: [0; PUSH_BYTES],
            streams: SmallVec::new(),
            first_index: None,
            stale: Stale { program: true, sets: [true; SETS], constants: true, streams: true },
            bound: Default::default(),
            error: None,
        }
    }

    pub fn finish(self) -> Result<()> {
        self.error.map_or(Ok(()), Err)
    }

    fn add(&mut self, command: Command) {
        self.list.commands.push(command);
    }

    fn fail(&mut self, cause: &str) {
        self.error.get_or_insert(Error::Failed(cause.into()));
    }

    /// Sets what is stale. Gives `false` if nothing can be drawn.
    fn ready(&mut self) -> bool {
        let Some((pipeline, program)) = self.program.take() else { return false };
        if self.error.is_none() {
            self.error = self.refresh(&program).err();
        }
        self.program = Some((pipeline, program));
        self.error.is_none()
    }

    fn refresh(&mut self, program: &Program) -> Result<()> {
        if std::mem::take(&mut self.stale.program) {
            self.add(Command::Program(program.raw));
            self.list.commands.extend(program.raster.map(|raster| Command::Raster { raster, depth: program.depth }));
        }
        let stale = std::mem::take(&mut self.stale.sets);
        program.slots.iter().filter(|slot| stale[slot.set]).try_for_each(|slot| self.fill(slot))?;
        if program.has_constants && std::mem::take(&mut self.stale.constants) {
            let at = self.list.constants.len();
            let room = PUSH_BYTES.next_multiple_of(self.device.info.limits.binding_alignment as usize);
            self.list.constants.extend_from_slice(&self.constants);
            self.list.constants.resize(at + room, 0);
            self.add(Command::Constants(at));
        }
        if let Some(raster) = program.raster.filter(|_| std::mem::take(&mut self.stale.streams)) {
            for (stream, layout) in (0..).zip(raster.streams) {
                let range = self.streams.get(stream as usize).copied().flatten();
                let range = range.ok_or_else(|| Error::Failed(format!("vertex stream {stream} has no buffer")))?;
                self.add(Command::Vertices { stream, range, stride: layout.stride });
            }
        }
        Ok(())
    }

    fn fill(&mut self, &Slot { set, binding, kind, index }: &Slot) -> Result<()> {
        let (given, resources) = (self.sets[set].get(binding).copied(), &self.device.resources);
        if std::mem::replace(entry(&mut self.bound[kind as usize], index), given) == given && given.is_some() {
            return Ok(());
        }
        self.add(match (kind, given) {
            (Kind::Texture, Some(Binding::Texture(image, sampler))) => {
                Command::Texture { unit: index, texture: resources.level(image.into()).texture, sampler }
            }
            (Kind::Uniform, Some(Binding::Buffer(slice))) => {
                Command::Block { kind: glow::UNIFORM_BUFFER, index, range: resources.uniform_range(slice) }
            }
            (Kind::Storage, Some(Binding::Buffer(slice))) => {
                Command::Block { kind: glow::SHADER_STORAGE_BUFFER, index, range: resources.range(slice) }
            }
            _ => return Err(Error::Failed(format!("binding {binding} must be a {kind:?}, but is {given:?}"))),
        });
        Ok(())
    }
}

/// An entry of a table that grows as needed.
fn entry<T: Copy, const N: usize>(table: &mut SmallVec<[Option<T>; N]>, index: u32) -> &mut Option<T> {
    table.resize(table.len().max(index as usize + 1), None);
    &mut table[index as usize]
}

impl Encoder for Recording<'_> {
    fn barriers(&mut self, barriers: &[Barrier]) {
        let bits = barriers.iter().map(convert::barrier).fold(0, |all, bits| all | bits);
        self.list.commands.extend((bits != 0).then_some(Command::Barrier(bits)));
    }

    fn copy_buffer(&mut self, target: Buffer, copies: &[BufferCopy]) {
        let resources = &self.device.resources;
        let target = resources.range(Slice { buffer: target, offset: 0, size: 0 }).buffer;
        for copy in copies {
            self.add(Command::CopyBuffer { source: resources.range(copy.source), target, offset: copy.offset as i32 });
        }
    }

    fn copy_to_image(&mut self, source: Slice, target: View, area: Rect) {
        let resources = &self.device.resources;
        self.add(Command::CopyToImage { source: resources.range(source), target: resources.level(target), area });
    }

    fn copy_from_image(&mut self, source: View, target: Slice) {
        let resources = &self.device.resources;
        self.add(Command::CopyFromImage { source: resources.level(source), target: resources.range(target) });
    }

    fn copy_image(&mut self, source: View, target: View) {
        let resources = &self.device.resources;
        self.add(Command::CopyImage { source: resources.level(source), target: resources.level(target) });
    }

    fn generate_mips(&mut self, image: Image) {
        self.add(Command::GenerateMips(self.device.resources.level(image.into()).texture));
    }

    fn begin_drawing(&mut self, targets: &Targets) {
        let level = |target: &Target| self.device.resources.level(target.view);
        let colors: [_; 4] = std::array::from_fn(|index| targets.colors.get(index));
        self.list.drawings.push(Drawing {
            attachments: Attachments {
                colors: colors.map(|it| it.map(level)),
                depth: targets.depth.as_ref().map(level),
            },
            color_loads: colors.map(|it| it.map_or(Load::Keep, |it| it.load)),
            depth_load: targets.depth.map_or(Load::Keep, |it| it.load),
            size: targets.size,
        });
        self.add(Command::Begin(self.list.drawings.len() - 1));
        self.set_facing(Cull::None, false);
        // Clearing changes the write masks.
        self.stale.program = true;
    }

    fn end_drawing(&mut self) {}

    fn set_pipeline(&mut self, pipeline: Pipeline) {
        if self.program.as_ref().is_some_and(|(bound, _)| *bound == pipeline) {
            return;
        }
        let program = self.device.programs.get(pipeline);
        let streams = |program: &Program| program.raster.map(|raster| raster.streams);
        self.stale.streams |= self.program.as_ref().is_none_or(|(_, old)| streams(old) != streams(&program));
        (self.stale.program, self.stale.sets) = (true, [true; SETS]);
        self.program = Some((pipeline, program));
    }

    fn set_facing(&mut self, cull: Cull, clockwise: bool) {
        self.add(Command::Facing { cull, clockwise });
    }

    fn set_scissor(&mut self, area: Rect) {
        self.add(Command::Scissor(area));
    }

    fn bind(&mut self, set: usize, bindings: &[Binding]) {
        self.sets[set].clear();
        self.sets[set].extend_from_slice(bindings);
        self.stale.sets[set] = true;
    }

    fn push(&mut self, constants: &[u8]) {
        assert!(constants.len() <= PUSH_BYTES, "push constants hold 128 bytes");
        self.constants[..constants.len()].copy_from_slice(constants);
        self.stale.constants = true;
    }

    fn set_vertices(&mut self, stream: u32, data: Slice) {
        *entry(&mut self.streams, stream) = Some(self.device.resources.range(data));
        self.stale.streams = true;
    }

    fn set_indices(&mut self, data: Slice) {
        self.first_index = Some((data.offset / size_of::<u32>() as u64) as u32);
        self.add(Command::Indices(self.device.resources.range(data).buffer));
    }

    fn draw(&mut self, vertices: u32, instances: u32) {
        if self.ready() {
            self.add(Command::Draw { vertices, instances });
        }
    }

    fn draw_indexed(&mut self, draw: IndexedDraw) {
        let Some(before) = self.first_index else { return self.fail("an indexed draw has no indices") };
        if self.ready() {
            self.add(Command::DrawIndexed(IndexedDraw { first_index: before + draw.first_index, ..draw }));
        }
    }

    fn draw_indirect(&mut self, draws: Slice) {
        if self.first_index != Some(0) {
            self.fail("indirect draws need indices that start at the first byte of their buffer");
        } else if self.ready() {
            self.add(Command::DrawIndirect(self.device.resources.range(draws)));
        }
    }

    fn dispatch(&mut self, groups: [u32; 3]) {
        if self.ready() {
            self.add(Command::Dispatch(groups));
        }
    }
}
