//! Compiles each shader under `glsl/`, and writes a constant for it.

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

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo:rerun-if-changed=glsl");
    let (root, out) = (Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("glsl"), PathBuf::from(env::var("OUT_DIR")?));
    let mut names = Vec::new();
    list(&root, "", &mut names)?;
    let read = |name: &str| fs::read_to_string(root.join(name)).map_err(|error| error.to_string());

    let (mut constants, mut sources) = (String::new(), String::new());
    for name in &names {
        writeln!(sources, "({name:?}, include_str!({:?})),", root.join(name))?;
        if name.ends_with(".glsl") {
            continue;
        }
        let file = name.rsplit('/').next().unwrap_or(name);
        let constant = file.trim_end_matches(".frag").replace('.', "_").to_uppercase();
        match ashlar_shader_compiler::compile(name, &read) {
            Ok(spirv) => fs::write(out.join(file), spirv)?,
            Err(error) => error.to_string().lines().for_each(|line| println!("cargo::error=shaders/glsl/{line}")),
        }
        writeln!(constants, "/// `{name}`.")?;
        writeln!(
            constants,
            "pub const {constant}: &Shader = &Shader::built_in({name:?}, include_bytes!({:?}));",
            out.join(file)
        )?;
    }
    writeln!(constants, "/// The name and text of every GLSL file, for compiling shaders that include them.")?;
    writeln!(constants, "pub static SOURCES: &[(&str, &str)] = &[\n{sources}];")?;
    Ok(fs::write(out.join("shaders.rs"), constants)?)
}
