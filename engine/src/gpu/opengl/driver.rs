//! What a driver can do, and whether that is enough. The verdict is a pure function of what it reports.

use glow::HasContext;

use super::api::Gl;
use crate::gpu::{Info, Limits};

/// What the engine needs beyond the least that OpenGL 4.5 promises.
const NEEDS: [(u32, i64, &str); 4] = [
    (glow::MAX_TEXTURE_IMAGE_UNITS, 32, "room for 32 samplers in a shader"),
    (glow::MAX_VERTEX_SHADER_STORAGE_BLOCKS, 4, "room for 4 storage blocks in a vertex shader"),
    (glow::MAX_FRAGMENT_SHADER_STORAGE_BLOCKS, 8, "room for 8 storage blocks in a fragment shader"),
    (glow::MAX_COMPUTE_SHADER_STORAGE_BLOCKS, 8, "room for 8 storage blocks in a compute shader"),
];
const SOFTWARE: [&str; 5] = ["llvmpipe", "softpipe", "swiftshader", "lavapipe", "basic render"];

#[derive(Debug)]
pub(super) struct Driver {
    pub info: Info,
    /// The largest anisotropy; 1 where there is none.
    pub anisotropy: f32,
}

impl Driver {
    /// Describes the context's driver, or says why it will not do. Its name must hold `wanted`.
    pub fn query(gl: &Gl, wanted: &str) -> Result<Self, String> {
        let offers = |name| gl.supported_extensions().contains(name);
        let filters = offers("GL_ARB_texture_filter_anisotropic") || offers("GL_EXT_texture_filter_anisotropic");
        // SAFETY: each of these queries gives one value.
        unsafe {
            let anisotropy = if filters { gl.get_parameter_f32(glow::MAX_TEXTURE_MAX_ANISOTROPY) } else { 1.0 };
            let (name, version) = (gl.get_parameter_string(glow::RENDERER), gl.get_parameter_string(glow::VERSION));
            Self::judge(name, &version, anisotropy, wanted, |limit| gl.get_parameter_i64(limit))
        }
    }

    fn judge(
        name: String,
        version: &str,
        anisotropy: f32,
        wanted: &str,
        ask: impl Fn(u32) -> i64,
    ) -> Result<Self, String> {
        let lower = name.to_lowercase();
        if !lower.contains(&wanted.to_lowercase()) {
            return Err(format!("{name} does not match ASHLAR_GPU={wanted}"));
        }
        if let Some((.., missing)) = NEEDS.into_iter().find(|&(limit, least, _)| ask(limit) < least) {
            return Err(format!("{name} lacks {missing}"));
        }
        let ask = |limit| ask(limit).clamp(0, i32::MAX.into()) as u32;
        let alignments = [glow::UNIFORM_BUFFER_OFFSET_ALIGNMENT, glow::SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT].map(ask);
        let limits = Limits {
            image_size: ask(glow::MAX_TEXTURE_SIZE).min(ask(glow::MAX_FRAMEBUFFER_WIDTH)),
            image_layers: ask(glow::MAX_ARRAY_TEXTURE_LAYERS),
            storage_size: ask(glow::MAX_SHADER_STORAGE_BLOCK_SIZE).into(),
            binding_alignment: alignments[0].max(alignments[1]).max(1).into(),
            wireframe: true,
            tessellation: true,
            block_compression: true,
        };
        // Before Mesa 25, llvmpipe filters with a loop over the whole footprint, which has no bound.
        let mesa = version.split_once("Mesa ").and_then(|(_, rest)| rest.split('.').next()?.parse::<u32>().ok());
        let is_old_llvmpipe = lower.contains("llvmpipe") && mesa.is_some_and(|major| major < 25);
        let software = SOFTWARE.iter().any(|word| lower.contains(word));
        Ok(Self {
            info: Info { backend: "opengl", name, software, limits },
            anisotropy: if is_old_llvmpipe { 1.0 } else { anisotropy },
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn judge(name: &str, version: &str, wanted: &str, limits: &[(u32, i64)]) -> Result<Driver, String> {
        let ask = |asked| limits.iter().find(|(limit, _)| *limit == asked).map_or(64, |(_, value)| *value);
        Driver::judge(name.into(), version, 16.0, wanted, ask)
    }

    #[test]
    fn a_driver_that_falls_short_is_named_with_what_it_lacks() {
        let few = [(glow::MAX_TEXTURE_IMAGE_UNITS, 16)];
        assert_eq!(judge("Small", "4.5", "", &few).unwrap_err(), "Small lacks room for 32 samplers in a shader");
        assert!(judge("Small", "4.5", "large", &[]).unwrap_err().contains("ASHLAR_GPU=large"));
    }

    #[test]
    fn limits_are_the_strictest_that_apply() {
        let reported = [(glow::UNIFORM_BUFFER_OFFSET_ALIGNMENT, 256), (glow::MAX_SHADER_STORAGE_BLOCK_SIZE, 1 << 32)];
        let Driver { info, anisotropy } = judge("Large", "4.6 Mesa 22.3.6", "LARGE", &reported).unwrap();
        assert_eq!((info.limits.binding_alignment, info.limits.storage_size), (256, (1 << 31) - 1));
        assert_eq!((info.software, anisotropy), (false, 16.0));
    }

    #[test]
    fn only_an_old_llvmpipe_goes_without_anisotropy() {
        let of = |version| judge("llvmpipe (LLVM 15)", version, "", &[]).map(|it| (it.info.software, it.anisotropy));
        assert_eq!([of("4.5 Mesa 22.3.6"), of("4.5 Mesa 25.0.7")], [Ok((true, 1.0)), Ok((true, 16.0))]);
    }
}
