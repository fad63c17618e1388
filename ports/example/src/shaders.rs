//! The shaders that a game can ask for, gathered before it ships, since the console compiles none.

use std::collections::HashMap;

use anyhow::Result;
use ashlar_engine::asset::{self, Assets, Load, Vfs};
use ashlar_engine::gpu::Shader;

/// The console's code for each shader, by the shader's id. A real port builds it on the developer's machine.
#[derive(Debug, Default)]
pub struct ShaderLibrary(HashMap<u64, Vec<u8>>);

impl ShaderLibrary {
    /// The engine's shaders, and those of the game in `pack`.
    pub fn of_game(pack: Vfs) -> Result<Self> {
        let mut library = Self::default();
        library.add(ashlar_shaders::ALL.iter().copied());
        let assets = Assets::new(pack, asset::Options::default()).blocking();
        for path in assets.files().list("").iter().filter(|path| asset::path::extension(path) == "glsl") {
            match assets.shader(path) {
                Load::Failed(error) => return Err(error.into()),
                load => load.ready().iter().for_each(|shader| library.add(shader.stages())),
            }
        }
        Ok(library)
    }

    /// Translates more shaders, such as the conformance suite's.
    pub fn add<'a>(&mut self, shaders: impl IntoIterator<Item = &'a Shader>) {
        // This console's language happens to be SPIR-V. A real port runs its vendor's compiler here.
        self.0.extend(shaders.into_iter().map(|shader| (shader.id, shader.spirv.to_vec())));
    }

    pub(crate) fn code(&self, shader: &Shader) -> Option<&[u8]> {
        self.0.get(&shader.id).map(Vec::as_slice)
    }
}
