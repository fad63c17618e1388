//! Compiles Ashlar's GLSL to SPIR-V, and translates that for OpenGL. The build and the editor use it; the player does not.

mod translate;

use shaderc::{CompileOptions, EnvVersion, OptimizationLevel, ResolvedInclude, ShaderKind, TargetEnv};
pub use translate::translate;

/// Why a shader did not compile: one `file:line: error: cause` for each fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// How deep includes may nest, which also ends a cycle of them.
const MAX_INCLUDE_DEPTH: usize = 32;

/// Compiles the shader `name`, whose ending (such as `.frag`) gives its stage. `read`
/// supplies the text of that file and of each one that it includes, or the reason why it cannot.
pub fn compile(name: &str, read: &dyn Fn(&str) -> Result<String, String>) -> Result<Vec<u8>, Error> {
    let kind = match name.rsplit('.').next() {
        Some("vert") => ShaderKind::Vertex,
        Some("tesc") => ShaderKind::TessControl,
        Some("tese") => ShaderKind::TessEvaluation,
        Some("frag") => ShaderKind::Fragment,
        Some("comp") => ShaderKind::Compute,
        _ => return Err(Error(format!("{name}: a shader's name ends in .vert, .tesc, .tese, .frag or .comp"))),
    };
    let failed = |error| match error {
        shaderc::Error::CompilationError(_, log) => Error(log.trim().to_owned()),
        error => Error(format!("{name}: {error}")),
    };
    // shaderc panics on text that C cannot hold.
    let read = |file: &str| match read(file) {
        Ok(text) if text.contains('\0') || file.contains('\0') => Err(format!("{file} holds a NUL character")),
        other => other,
    };
    let mut options = CompileOptions::new().map_err(failed)?;
    // Later versions of SPIR-V turn `discard` into instructions that need device features.
    options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_1 as u32);
    options.set_optimization_level(OptimizationLevel::Performance);
    options.set_warnings_as_errors();
    options.set_include_callback(|file, _, _, depth| match depth {
        ..=MAX_INCLUDE_DEPTH => Ok(ResolvedInclude { resolved_name: file.to_owned(), content: read(file)? }),
        _ => Err(format!("{file} includes itself")),
    });
    let source = read(name).map_err(|cause| Error(format!("{name}: {cause}")))?;
    let compiler = shaderc::Compiler::new().map_err(failed)?;
    Ok(compiler
        .compile_into_spirv(&source, kind, name, "main", Some(&options))
        .map_err(failed)?
        .as_binary_u8()
        .to_vec())
}

#[cfg(test)]
mod tests {
    use super::compile;

    fn with_library(library: &'static str) -> Result<Vec<u8>, String> {
        let main =
            "#version 450\n#include \"tint.glsl\"\nlayout(location = 0) out vec4 c;\nvoid main() { c = tint(); }";
        compile("main.frag", &|name| Ok(if name == "main.frag" { main } else { library }.to_owned()))
            .map_err(|it| it.to_string())
    }

    #[test]
    fn glsl_becomes_spirv() {
        assert_eq!(with_library("vec4 tint() { return vec4(1); }").unwrap()[..4], 0x0723_0203_u32.to_ne_bytes());
    }

    #[test]
    fn an_error_names_the_included_file_and_its_line() {
        let error = with_library("vec4 tint() {\n  return missing;\n}").unwrap_err();
        assert!(error.starts_with("tint.glsl:2: error: 'missing'"), "{error}");
    }

    #[test]
    fn an_include_cycle_and_a_nul_are_errors() {
        assert!(with_library("#include \"tint.glsl\"\n").unwrap_err().contains("includes itself"));
        assert!(with_library("\0").unwrap_err().contains("NUL"));
    }
}
