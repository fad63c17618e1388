//! Compiles and translates each shader under `glsl/`, and writes a constant for it.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Every file under `root`, as a sorted list of paths relative to it.
fn list(root: &Path, prefix: &str, names: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(root.join(prefix))? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() { list(root, &format!("{name}/"), names)? } else { names.push(name) }
    }
    names.sort();
    Ok(())
}

/// A shader's SPIR-V, and its GLSL for OpenGL.
fn build(name: &str, read: &dyn Fn(&str) -> Result<String, String>) -> Result<(Vec<u8>, String), String> {
    let spirv = ashlar_shader_compiler::compile(name, read).map_err(|error| error.to_string())?;
    let glsl = ashlar_shader_compiler::translate(&spirv).map_err(|error| format!("{name}: {error}"))?;
    Ok((spirv, glsl))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo:rerun-if-changed=glsl");
    let (root, out) = (Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("glsl"), PathBuf::from(env::var("OUT_DIR")?));
    let mut names = Vec::new();
    list(&root, "", &mut names)?;
    let read = |name: &str| fs::read_to_string(root.join(name)).map_err(|error| error.to_string());

    let (mut constants, mut sources, mut all) = (String::new(), String::new(), String::new());
    for name in &names {
        writeln!(sources, "({name:?}, include_str!({:?})),", root.join(name))?;
        if name.ends_with(".glsl") {
            continue;
        }
        let file = name.rsplit('/').next().unwrap_or(name);
        let constant = file.trim_end_matches(".frag").replace('.', "_").to_uppercase();
        let (spirv_file, glsl_file) = (out.join(file), out.join(format!("{file}.glsl")));
        match build(name, &read) {
            Ok((spirv, glsl)) => fs::write(&spirv_file, spirv).and_then(|()| fs::write(&glsl_file, glsl))?,
            Err(log) => log.lines().for_each(|line| println!("cargo::error=shaders/glsl/{line}")),
        }
        let code = format!("include_bytes!({spirv_file:?}), include_str!({glsl_file:?})");
        writeln!(constants, "/// `{name}`.")?;
        writeln!(constants, "pub const {constant}: &Shader = &Shader::built_in({name:?}, {code});")?;
        write!(all, "{constant}, ")?;
    }
    writeln!(constants, "/// Every built-in shader, for a port that translates them ahead of time.")?;
    writeln!(constants, "pub static ALL: &[&Shader] = &[{all}];")?;
    writeln!(constants, "/// The name and text of every GLSL file, for compiling shaders that include them.")?;
    writeln!(constants, "pub static SOURCES: &[(&str, &str)] = &[\n{sources}];")?;
    Ok(fs::write(out.join("shaders.rs"), constants)?)
}
