//! The files of a project, and changes to them that can be taken back.

mod edit;
mod includes;
pub mod journal;
pub mod references;
pub mod relocate;
pub mod syntax;
mod texts;
pub mod toml_text;
mod tree;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use ashlar_engine::asset::path::{file_name, normalize};
use ashlar_engine::describe::AssetKind;

pub use edit::{FileEdit, apply, place_in_trash};
pub use texts::{Text, Texts, encode_like};
pub use tree::{Stamp, Tree, Watcher};

/// Where deleted files go. Like all hidden files, it is neither listed nor exported.
pub const TRASH: &str = ".ashlar/trash";

/// Where a path of the project is on disk. It is refused if it, or a link on the way, leads out of the project.
pub fn locate(root: &Path, path: &str) -> Result<PathBuf> {
    let file = root.join(normalize(path)?);
    let root = root.canonicalize().with_context(|| root.display().to_string())?;
    let real = file.ancestors().find_map(|above| above.canonicalize().ok());
    ensure!(real.is_some_and(|real| real.starts_with(root)), "{path} leads out of the project");
    Ok(file)
}

/// Whether a path names something that is not listed, such as git's own files.
pub fn is_hidden(path: &str) -> bool {
    path.split(['/', '\\']).any(|part| part.starts_with('.'))
}

/// What a file that is named after an entity is called, without its ending.
pub fn stem_for(name: &str) -> String {
    name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "_")
}

/// The folder that a path lies in; "" at the top.
pub fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

pub fn join(folder: &str, name: &str) -> String {
    if folder.is_empty() { name.to_owned() } else { format!("{folder}/{name}") }
}

/// Whether `path` is `other` or lies under it.
pub fn is_within(path: &str, other: &str) -> bool {
    path.strip_prefix(other).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

/// A file's name, and the ending that says what it is.
pub fn stem_and_ending(path: &str) -> (&str, &str) {
    let name = file_name(path);
    let dots = if matches!(AssetKind::of(name), Some(AssetKind::Level | AssetKind::Material)) { 2 } else { 1 };
    name.split_at(name.rmatch_indices('.').nth(dots - 1).map_or(name.len(), |(index, _)| index))
}

/// Refuses a path that would be hidden, or that a team mate on another system could not check out.
pub fn check_name(path: &str) -> Result<()> {
    for part in path.split('/') {
        ensure!(!part.starts_with('.'), "a name cannot start with a dot");
        ensure!(!part.is_empty() && !part.ends_with(['.', ' ']), "a name cannot be empty, or end in a dot or a space");
        let is_forbidden = |letter: char| letter.is_control() || "\\:*?\"<>|".contains(letter);
        ensure!(!part.contains(is_forbidden), "a name cannot have any of \\ : * ? \" < > |");
    }
    Ok(())
}
