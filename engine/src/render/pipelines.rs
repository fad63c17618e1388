//! Makes each pipeline once, and finds it again by what it is made of.

use ashlar_shaders::Shader;
use parking_lot::RwLock;
use rustc_hash::FxHashMap;

use super::memory::Gpu;
use crate::gpu::{Format, Pipeline, PipelineDesc, Raster, Resource, Result, Stages};

/// Shaders with their state: a pipeline, less the formats of its targets.
#[derive(Clone, Copy)]
pub(crate) struct Program<'a> {
    /// A vertex shader, or a compute shader.
    pub first: &'a Shader,
    pub tessellation: Option<[&'a Shader; 2]>,
    pub fragment: Option<&'a Shader>,
    /// The shaders' specialisation constant.
    pub variant: u32,
    pub raster: Raster,
}

impl<'a> Program<'a> {
    pub fn new(vertex: &'a Shader, fragment: &'a Shader, raster: Raster) -> Self {
        Self { first: vertex, tessellation: None, fragment: Some(fragment), variant: 0, raster }
    }

    pub fn compute(shader: &'a Shader) -> Self {
        Self { first: shader, tessellation: None, fragment: None, variant: 0, raster: Raster::default() }
    }

    pub fn variant(self, variant: u32) -> Self {
        Self { variant, ..self }
    }
}

/// The formats that a pass draws to. With none at all, the pass is a compute pass.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Formats {
    pub colors: [Option<Format>; 4],
    pub depth: bool,
}

#[derive(PartialEq, Eq, Hash)]
struct Key {
    shaders: (u64, Option<[u64; 2]>, Option<u64>),
    variant: u32,
    raster: Raster,
    formats: Formats,
}

pub(crate) struct Pipelines {
    made: RwLock<FxHashMap<Key, Pipeline>>,
    device: Gpu,
}

impl Pipelines {
    pub fn new(device: &Gpu) -> Self {
        Self { made: RwLock::default(), device: device.clone() }
    }

    /// Finds or makes a pipeline. No lock is held while it compiles, so that jobs can compile side by side.
    pub fn get(&self, program: Program, formats: Formats) -> Result<Pipeline> {
        let Program { first, tessellation, fragment, variant, raster } = program;
        let key = Key {
            shaders: (
                first.id,
                tessellation.map(|pair| pair.map(|shader| shader.id)),
                fragment.map(|shader| shader.id),
            ),
            variant,
            raster,
            formats,
        };
        if let Some(&pipeline) = self.made.read().get(&key) {
            return Ok(pipeline);
        }
        let stages = match formats == Formats::default() {
            true => Stages::Compute(first),
            false => Stages::Graphics { vertex: first, tessellation, fragment },
        };
        let (name, colors) = (&fragment.unwrap_or(first).name, Vec::from_iter(formats.colors.into_iter().flatten()));
        let desc = PipelineDesc { name, stages, variant, raster, colors: &colors, depth: formats.depth };
        let made = self.device.create_pipeline(&desc)?;
        let kept = *self.made.write().entry(key).or_insert(made);
        if kept != made {
            self.device.destroy(Resource::Pipeline(made));
        }
        Ok(kept)
    }

    /// Destroys the pipelines that use any of these fragment shaders.
    pub fn forget(&mut self, shaders: [&Shader; 3]) {
        let uses = |key: &Key| shaders.iter().any(|shader| key.shaders.2 == Some(shader.id));
        self.made
            .get_mut()
            .extract_if(|key, _| uses(key))
            .for_each(|(_, pipeline)| self.device.destroy(Resource::Pipeline(pipeline)));
    }
}

impl Drop for Pipelines {
    fn drop(&mut self) {
        self.made.get_mut().values().for_each(|&pipeline| self.device.destroy(Resource::Pipeline(pipeline)));
    }
}
