//! Pipelines: a linked program, its fixed-function state, and the binding point of each descriptor.
//!
//! The translator names each resource `KIND_SET_BINDING_STAGE`. Once a program is linked, those that its variant
//! still uses are numbered from 0, so that it needs no more binding points than it has resources.

use std::ffi::CStr;
use std::sync::Arc;

use glow::HasContext;
use parking_lot::RwLock;
use slotmap::{DefaultKey, Key, SlotMap};

use super::api::Gl;
use super::list::PUSH_BINDING;
use super::resources::key;
use super::thread::Thread;
use crate::gpu::{Error, Pipeline, PipelineDesc, Raster, Result, Shader, Stages};

/// Stands in where a pipeline writes depth alone, since not every driver takes a program without this stage.
const NO_FRAGMENT: &str = "#version 450\nvoid main() {}\n";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Texture,
    Uniform,
    Storage,
}

/// The binding point that one descriptor goes to.
pub(super) struct Slot {
    pub set: usize,
    pub binding: usize,
    pub kind: Kind,
    pub index: u32,
}

pub(super) struct Program {
    pub raw: glow::Program,
    /// `None` for a compute shader.
    pub raster: Option<Raster>,
    pub depth: bool,
    pub slots: Vec<Slot>,
    pub has_constants: bool,
}

#[derive(Default)]
pub(super) struct Programs(RwLock<SlotMap<DefaultKey, Arc<Program>>>);

impl Programs {
    pub fn get(&self, pipeline: Pipeline) -> Arc<Program> {
        self.0.read()[key(pipeline.0)].clone()
    }

    /// Destroys a pipeline that no frame in flight uses.
    pub fn destroy(&self, thread: &Thread, pipeline: Pipeline) {
        let Some(program) = self.0.write().remove(key(pipeline.0)) else { return };
        // SAFETY: its handle is now dead.
        thread.later(move |gl, _| unsafe { gl.delete_program(program.raw) });
    }

    pub fn create(&self, thread: &Thread, desc: &PipelineDesc) -> Result<Pipeline> {
        let source = |shader: &Shader| {
            let (version, rest) = shader.glsl.split_once('\n').unwrap_or_default();
            format!("{version}\n#define SPIRV_CROSS_CONSTANT_ID_0 {}u\n{rest}", desc.variant)
        };
        let (sources, raster) = match desc.stages {
            Stages::Graphics { vertex, tessellation, fragment } => {
                let fragment = fragment.map_or_else(|| NO_FRAGMENT.to_owned(), source);
                let mut sources = vec![(glow::VERTEX_SHADER, source(vertex)), (glow::FRAGMENT_SHADER, fragment)];
                let stages = [glow::TESS_CONTROL_SHADER, glow::TESS_EVALUATION_SHADER];
                sources.extend(stages.into_iter().zip(tessellation.into_iter().flatten().map(source)));
                (sources, Some(desc.raster))
            }
            Stages::Compute(shader) => (vec![(glow::COMPUTE_SHADER, source(shader))], None),
        };
        let (name, depth) = (desc.name.to_owned(), desc.depth);
        // In two calls, so that a driver with compiler threads works on the programs of several jobs at once.
        let linking = thread.call(move |gl| Linking::start(gl, name, &sources))?;
        let program = thread.call(move |gl| {
            let mut program =
                Program { raw: linking.finish(gl)?, raster, depth, slots: Vec::new(), has_constants: false };
            program.assign_slots(gl);
            Ok(program)
        })?;
        Ok(Pipeline(self.0.write().insert(Arc::new(program)).data().as_ffi()))
    }
}

struct Linking {
    name: String,
    program: glow::Program,
    shaders: Vec<glow::Shader>,
}

impl Linking {
    fn start(gl: &Gl, name: String, sources: &[(u32, String)]) -> Result<Self> {
        // Without the extension, `gl_InstanceIndex` would silently leave out the first instance.
        const DRAW_PARAMETERS: &str = "GL_ARB_shader_draw_parameters";
        if sources.iter().any(|(_, text)| text.contains(DRAW_PARAMETERS))
            && !gl.supported_extensions().contains(DRAW_PARAMETERS)
        {
            return Err(Error::Limit(format!("shader {name} needs {DRAW_PARAMETERS}")));
        }
        // glow panics where a lost context refuses a program.
        gl.check(&name)?;
        // SAFETY: the objects are new, and each text is passed with its length.
        unsafe {
            let (program, mut shaders) = (gl.create_program().map_err(|cause| gl.refusal(&name, cause))?, Vec::new());
            for (stage, text) in sources {
                let shader = gl.create_shader(*stage).map_err(|cause| gl.refusal(&name, cause))?;
                gl.shader_source(shader, text);
                gl.compile_shader(shader);
                gl.attach_shader(program, shader);
                shaders.push(shader);
            }
            gl.link_program(program);
            gl.label(glow::PROGRAM, program.0, &name);
            Ok(Self { name, program, shaders })
        }
    }

    fn finish(self, gl: &Gl) -> Result<glow::Program> {
        let Self { name, program, shaders } = self;
        // SAFETY: the objects are alive, and are not used once they are deleted.
        unsafe {
            let log = (!gl.get_program_link_status(program)).then(|| {
                let broken = shaders.iter().find(|&&shader| !gl.get_shader_compile_status(shader));
                broken.map_or_else(|| gl.get_program_info_log(program), |&shader| gl.get_shader_info_log(shader))
            });
            for shader in shaders {
                gl.detach_shader(program, shader);
                gl.delete_shader(shader);
            }
            let Some(log) = log else { return Ok(program) };
            gl.delete_program(program);
            Err(gl.refusal(&format!("shader {name}"), log.trim().to_owned()))
        }
    }
}

/// The set and binding in a name such as `texture_1_12_f`. A member of a block has none.
fn place(name: &str) -> Option<(usize, usize)> {
    let mut parts = name.split('_').skip(1).map(str::parse);
    let (set, binding) = (parts.next()?.ok()?, parts.next()?.ok()?);
    (set < 4 && !name.contains('.')).then_some((set, binding))
}

impl Program {
    fn assign_slots(&mut self, gl: &Gl) {
        let raw = self.raw;
        for (kind, interface, first) in [
            (Kind::Texture, glow::UNIFORM, 0),
            (Kind::Uniform, glow::UNIFORM_BLOCK, PUSH_BINDING + 1),
            (Kind::Storage, glow::SHADER_STORAGE_BLOCK, 0),
        ] {
            let names = active_names(gl, raw, interface);
            // In order, so that programs with the same resources agree, and a change of program rebinds little.
            let mut places: Vec<_> = names.iter().filter_map(|name| place(name)).collect();
            places.sort_unstable();
            places.dedup();
            for (resource, name) in (0..).zip(&names) {
                let index = match place(name).and_then(|place| places.binary_search(&place).ok()) {
                    Some(rank) => first + rank as u32,
                    None if kind == Kind::Uniform && name.starts_with("constants_") => {
                        self.has_constants = true;
                        PUSH_BINDING
                    }
                    None => continue,
                };
                // SAFETY: the program is linked, and has this resource.
                unsafe {
                    match kind {
                        Kind::Texture => {
                            gl.program_uniform_1_i32(raw, gl.get_uniform_location(raw, name).as_ref(), index as i32);
                        }
                        Kind::Uniform => gl.uniform_block_binding(raw, resource, index),
                        Kind::Storage => gl.shader_storage_block_binding(raw, resource, index),
                    }
                }
            }
            self.slots.extend((first..).zip(places).map(|(index, (set, binding))| Slot { set, binding, kind, index }));
        }
    }
}

/// The names of a linked program's resources of one kind, by index.
fn active_names(gl: &Gl, program: glow::Program, interface: u32) -> Vec<String> {
    let (program, mut count) = (program.0.get(), 0);
    // SAFETY: the query gives one number.
    unsafe { (gl.more.get_program_interface)(program, interface, glow::ACTIVE_RESOURCES, &mut count) };
    let name = |index| {
        let mut text = [0_u8; 64];
        let (room, start) = (text.len() as i32, text.as_mut_ptr().cast());
        // SAFETY: the driver is told how much room there is.
        unsafe { (gl.more.get_program_resource_name)(program, interface, index, room, std::ptr::null_mut(), start) };
        CStr::from_bytes_until_nul(&text).unwrap_or_default().to_string_lossy().into_owned()
    };
    (0..count as u32).map(name).collect()
}
