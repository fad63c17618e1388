//! Compiles and translates the shaders under `glsl/`, and writes a list of them.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo:rerun-if-changed=glsl");
    let (root, out) = (Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("glsl"), PathBuf::from(env::var("OUT_DIR")?));
    let read = |name: &str| fs::read_to_string(root.join(name)).map_err(|error| error.to_string());
    let names = fs::read_dir(&root)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names = names.collect::<std::io::Result<Vec<_>>>()?;
    names.sort();
    let mut list = String::new();
    for name in names.iter().filter(|name| !name.ends_with(".glsl")) {
        let (spirv_file, glsl_file) = (out.join(name), out.join(format!("{name}.glsl")));
        let spirv = ashlar_shader_compiler::compile(name, &read)?;
        fs::write(&glsl_file, ashlar_shader_compiler::translate(&spirv).map_err(|error| format!("{name}: {error}"))?)?;
        fs::write(&spirv_file, spirv)?;
        let code = format!("include_bytes!({spirv_file:?}).into(), include_str!({glsl_file:?}).into()");
        writeln!(list, "Shader::new({name:?}.into(), {code}),")?;
    }
    Ok(fs::write(out.join("shaders.rs"), format!("vec![\n{list}]"))?)
}
