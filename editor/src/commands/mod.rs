//! What can be done to a project without a window.

mod blocks;
mod check;
mod exact;
mod export;
mod import;
mod looks;
mod new;

use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use ashlar_engine::asset::{decode_text, write_atomic};
use ashlar_engine::scene::{Level, Project};

pub use check::check;
pub use export::export;
pub use import::import;
pub use new::{DEFAULT_TEMPLATE, is_vacant, new_level, new_material, new_project, new_script, new_shader, templates};

/// The folder of the project that `path` is or lies in.
pub fn project_root(path: &Path) -> Result<PathBuf> {
    path.metadata().with_context(|| path.display().to_string())?;
    Project::root_of(path).ok_or_else(|| {
        anyhow!("{} is not a project: it has no {}. `ashlar-editor new DIR` makes one.", path.display(), Project::FILE)
    })
}

/// Turns the GLSL on standard input into SPIR-V on standard output.
pub fn compile_shader() -> Result<()> {
    let glsl = std::io::read_to_string(std::io::stdin())?;
    let read = |name: &str| if name == "input.frag" { Ok(glsl.clone()) } else { Err("no such file".to_owned()) };
    let mut out = std::io::stdout();
    out.write_all(&ashlar_shader_compiler::compile("input.frag", &read)?)?;
    Ok(out.flush()?)
}

/// Turns the SPIR-V on standard input into OpenGL's GLSL on standard output.
pub fn translate_shader() -> Result<()> {
    let (mut spirv, mut out) = (Vec::new(), std::io::stdout());
    std::io::stdin().read_to_end(&mut spirv)?;
    out.write_all(ashlar_shader_compiler::translate(&spirv)?.as_bytes())?;
    Ok(out.flush()?)
}

/// Lays out every entity of a level as the editor writes one. Returns whether the file changed.
pub fn format(file: &Path) -> Result<bool> {
    let name = file.display().to_string();
    let old = std::fs::read(file).with_context(|| name.clone())?;
    let new = Level::parse(&name, &decode_text(&name, old.clone())?)?.to_formatted_text();
    let changed = new.as_bytes() != old;
    if changed {
        write_atomic(file, new)?;
    }
    Ok(changed)
}
