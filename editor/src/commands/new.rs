//! New projects, levels and scripts.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use ashlar_engine::asset::{self, write_atomic};
use ashlar_engine::describe::{Error, Value};
use ashlar_engine::scene::{Level, Project, Registry};

use crate::document::Document;

pub const DEFAULT_TEMPLATE: &str = "starter";

const GIT_FILES: [(&str, &str); 2] = [
    (".gitattributes", include_str!("new.gitattributes")),
    (
        ".gitignore",
        "# The editor's trash and its journals of unsaved work.\n/.ashlar/trash/\n/.ashlar/journal/\n.ashlar-*.tmp\n",
    ),
];

/// Template, path within it, and content; sorted.
const FILES: &[(&str, &str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/templates.rs"));

pub fn templates() -> Vec<&'static str> {
    let mut names: Vec<_> = FILES.iter().map(|file| file.0).collect();
    names.dedup();
    names
}

/// Whether a project can be made there without touching anyone's files.
pub fn is_vacant(folder: &Path) -> bool {
    !folder.exists()
        || folder.read_dir().is_ok_and(|entries| entries.flatten().all(|entry| entry.file_name() == ".git"))
}

pub fn new_project(folder: &Path, template: &str, registry: &Registry) -> Result<()> {
    if !templates().contains(&template) {
        bail!(Error::unknown("template", template, templates()));
    }
    ensure!(is_vacant(folder), "{} already exists and is not an empty folder", folder.display());
    std::fs::create_dir_all(folder).with_context(|| format!("{} cannot be made", folder.display()))?;
    let folder = folder.canonicalize()?;
    let name =
        folder.file_name().unwrap_or_default().to_string_lossy().replace(|c: char| c == '\\' || c.is_control(), "-");
    write_completion_files(&folder, registry)?;
    GIT_FILES.iter().try_for_each(|(path, text)| write_atomic(folder.join(path), text))?;
    let mut files: Vec<_> = FILES.iter().filter(|file| file.0 == template).collect();
    // The project file goes last, so that a folder which was left half written is not taken for a project.
    files.sort_by_key(|file| file.1 == Project::FILE);
    for &(_, path, content) in files {
        if path == Project::FILE {
            let rename = |line: &str| match line.starts_with("name =") {
                true => format!("name = {}\n", Value::from(name.as_str())),
                false => format!("{line}\n"),
            };
            write_atomic(folder.join(path), String::from_utf8_lossy(content).lines().map(rename).collect::<String>())?;
        } else {
            write_atomic(folder.join(path), content)?;
        }
    }
    Ok(())
}

/// Lets the Lua language server complete the engine's names and the project's components.
fn write_completion_files(root: &Path, registry: &Registry) -> Result<()> {
    let files = ashlar_game::script::completion_files(registry);
    Ok(files.iter().try_for_each(|(path, text)| write_atomic(root.join(path), text))?)
}

/// Writes a level with a camera, a sun and a sky, and returns its path.
pub fn new_level(root: &Path, path: &str) -> Result<String> {
    let mut document = Document::new(Level::new(path));
    for (name, component, transform) in [
        ("Camera", "Camera", "{ position = [0, 2, 8], rotation = [-10, 0, 0] }"),
        ("Sun", "DirectionalLight", "{ position = [0, 4, 0], rotation = [-50, 30, 0] }"),
    ] {
        document.add(name, [("Transform", Value::parse(transform)), (component, Value::parse("{}"))]);
    }
    document.add("Sky", [("Sky", Value::parse("{}"))]);
    create(root, path, &document.level().to_text())
}

/// Writes a script that does something to see, and returns its path.
pub fn new_script(root: &Path, path: &str) -> Result<String> {
    let stem = asset::path::file_name(path).trim_end_matches(".lua");
    let words = stem.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let class: String = words.map(|word| word[..1].to_uppercase() + &word[1..]).collect();
    let class = if class.starts_with(|c: char| c.is_ascii_alphabetic()) { class } else { format!("Script{class}") };
    create(root, path, &include_str!("new_script.lua").replace("Behaviour", &class))
}

pub fn new_material(root: &Path, path: &str) -> Result<String> {
    create(root, path, "format = 1\ncolor = [0.8, 0.8, 0.8]\n")
}

pub fn new_shader(root: &Path, path: &str) -> Result<String> {
    create(root, path, include_str!("new_shader.glsl"))
}

fn create(root: &Path, path: &str, text: &str) -> Result<String> {
    let path = asset::path::normalize(path)?;
    crate::files::check_name(&path).with_context(|| path.clone())?;
    ensure!(!asset::Vfs::folder(root)?.exists(&path), "{path} already exists; choose another name");
    write_atomic(crate::files::locate(root, &path)?, text)?;
    Ok(path)
}
