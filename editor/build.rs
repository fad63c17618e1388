//! Embeds the project templates and the demo, so that an installed editor needs no other files.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let variable = |name| env::var_os(name).map(PathBuf::from).ok_or_else(|| io::Error::other(name));
    let root = variable("CARGO_MANIFEST_DIR")?.join("../assets");
    let mut table = String::from("&[\n");
    for folder in ["demo", "templates"] {
        println!("cargo::rerun-if-changed=../assets/{folder}");
        for file in files(&root.join(folder))? {
            let relative = file.strip_prefix(&root).map_err(io::Error::other)?.to_string_lossy().replace('\\', "/");
            let Some((template, path)) = relative.trim_start_matches("templates/").split_once('/') else { continue };
            let source = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/../assets/\", {relative:?})");
            _ = writeln!(table, "({template:?}, {path:?}, include_bytes!({source})),");
        }
    }
    fs::write(variable("OUT_DIR")?.join("templates.rs"), table + "]")
}

fn files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        // A template that was played in place has a cache beside it.
        let is_hidden = path.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.'));
        match (path.is_dir(), is_hidden) {
            (true, true) => {}
            (true, false) => found.extend(files(&path)?),
            (false, _) => found.push(path),
        }
    }
    found.sort();
    Ok(found)
}
