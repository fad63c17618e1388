//! A project's surface shaders, from a GLSL file to the fragment shaders that call it.

mod compiler;
mod confine;
mod link;
mod parameter;
mod source;
#[cfg(test)]
mod tests;
mod tokens;

use std::sync::Arc;

use rayon::prelude::*;

use super::cache::Key;
use super::{Assets, Error, Import, Load, Result, SurfaceShader};
pub use compiler::set_shader_compiler;
use link::Stage;
pub use parameter::Parameter;
pub(crate) use parameter::Slot;
use source::Source;

/// Raise this whenever the same GLSL would be stored as other bytes.
const FORMAT: u8 = 2;

/// A GLSL file of the project.
#[derive(Debug)]
pub struct Shader {
    parameters: Vec<Parameter>,
    /// A file that is only there to be included has none.
    pub(crate) code: Option<Arc<SurfaceShader>>,
    pub(crate) needs_tangents: bool,
}

impl Shader {
    /// What materials can set, in the order of the file.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// What a device is given for it, for a port that translates shaders ahead of time.
    pub fn stages(&self) -> impl Iterator<Item = &ashlar_shaders::Shader> {
        self.code.iter().flat_map(|code| [&code.gbuffer, &code.forward, &code.cutout])
    }
}

impl Assets {
    /// A GLSL file, which is compiled unless the pack or the cache has the result.
    pub fn shader(&self, path: &str) -> Load<Shader> {
        self.load("shader", path, |import| {
            let shader = Arc::new(load(import)?);
            import.shared().shaders.lock().insert(import.path().to_owned(), Arc::downgrade(&shader));
            Ok(shader)
        })
    }

    /// The last version of a shader that compiled, for as long as anything uses it.
    pub fn last_good_shader(&self, path: &str) -> Option<Arc<Shader>> {
        self.shared().shaders.lock().get(path)?.upgrade()
    }
}

fn load(import: &Import) -> Result<Shader> {
    let source = Source::read(import)?;
    let code = |stored: Vec<u8>| {
        let mut rest = &stored[size_of::<Key>()..];
        let mut part = || {
            let length = u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?);
            Some(rest.split_off(..length as usize)?.to_vec())
        };
        let mut next =
            || Some(ashlar_shaders::Shader::new(import.path().to_owned(), part()?, String::from_utf8(part()?).ok()?));
        let mut all = || Some(Arc::new(SurfaceShader { gbuffer: next()?, forward: next()?, cutout: next()? }));
        all().ok_or_else(|| Error::invalid(import.path(), "its compiled form is cut short"))
    };
    let code = compiled(import, &source)?.map(code).transpose()?;
    Ok(Shader { code, needs_tangents: source.mentions("from_tangent_space"), parameters: source.parameters })
}

/// What a pack keeps for a GLSL file.
pub(super) fn bake(import: &Import) -> Result<Option<Vec<u8>>> {
    compiled(import, &Source::read(import)?)
}

/// A key for all the GLSL that went in, the engine's too, and then each stage's SPIR-V and its translation for
/// OpenGL, each after its length.
fn compiled(import: &Import, source: &Source) -> Result<Option<Vec<u8>>> {
    if !source.declared.contains("surface") {
        return Ok(None);
    }
    let stages = link::link(source);
    let key = Key::new("shader", &[FORMAT], stages.iter().map(|stage| &*stage.text).collect::<String>().as_bytes());
    let stored = import.files().baked(import.path())?.or_else(|| import.cache()?.read(key));
    if let Some(stored) = stored.filter(|stored| stored.starts_with(&key.to_bytes())) {
        return Ok(Some(stored));
    }
    let compile = |stage: &Stage| {
        let spirv = compiler::compile(&stage.text).map_err(|failure| stage.explain(source, failure))?;
        let spirv = confine::confine(&spirv).map_err(|cause| Error::invalid(import.path(), cause))?;
        // Translated only now, so that OpenGL's code is confined too.
        let glsl = compiler::translate(&spirv).map_err(|failure| stage.explain(source, failure))?;
        Ok::<_, Error>([spirv, glsl])
    };
    let mut stored = key.to_bytes().to_vec();
    for parts in stages.par_iter().map(compile).collect::<Vec<_>>() {
        for part in parts? {
            stored.extend((part.len() as u32).to_le_bytes().into_iter().chain(part));
        }
    }
    import.cache().inspect(|cache| cache.write(key, &stored));
    Ok(Some(stored))
}
