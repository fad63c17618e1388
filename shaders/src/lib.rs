//! Ashlar's GLSL, compiled to SPIR-V at build time. The constants are the engine's own, and change with it.
//!
//! `glsl/post/grain.frag` becomes `GRAIN`; other stages keep their ending, as in `MESH_VERT`.

use std::borrow::Cow;

use xxhash_rust::{const_xxh3, xxh3};

/// A compiled shader.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shader {
    /// The file that it came from.
    pub name: Cow<'static, str>,
    /// Tells it from every other shader.
    pub id: u64,
    /// The code.
    pub spirv: Cow<'static, [u8]>,
    /// The same code as GLSL for OpenGL 4.5, as `ashlar_shader_compiler::translate` gives it.
    pub glsl: Cow<'static, str>,
}

impl Shader {
    const fn built_in(name: &'static str, spirv: &'static [u8], glsl: &'static str) -> Self {
        let id = const_xxh3::xxh3_64(name.as_bytes());
        Self { name: Cow::Borrowed(name), id, spirv: Cow::Borrowed(spirv), glsl: Cow::Borrowed(glsl) }
    }

    /// Wraps code that was compiled after the engine was built.
    pub fn new(name: String, spirv: Vec<u8>, glsl: String) -> Self {
        Self { name: name.into(), id: xxh3::xxh3_64(&spirv), spirv: spirv.into(), glsl: glsl.into() }
    }
}

include!(concat!(env!("OUT_DIR"), "/shaders.rs"));
