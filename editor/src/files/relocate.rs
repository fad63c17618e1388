//! Working out all that must change when a file or a folder moves.

use anyhow::{Result, bail, ensure};
use ashlar_engine::asset::path::sibling;
use ashlar_engine::asset::{Model, Vfs};
use ashlar_engine::describe::AssetKind;
use ashlar_engine::scene::Project;

use super::edit::movable;
use super::references::{Renaming, can_refer};
use super::{FileEdit, check_name, folder_of, is_hidden, is_within, toml_text};

/// The moves and writes that do a renaming and leave every reference whole.
///
/// The file's own move is the last, and until then a new plan does just what is left. So a renaming that a kill cut
/// short can be finished from its two paths alone.
pub fn plan(renaming: Renaming<'_>) -> Result<Vec<FileEdit>> {
    let Renaming { from, to, files } = renaming;
    check_name(to)?;
    ensure!(!is_hidden(from), "{from} is hidden, and cannot be moved");
    ensure!(from != Project::FILE, "{from} marks the project, and must stay where it is");
    ensure!(!is_within(to, from), "{from} cannot be moved into itself");
    files.root().map_or(Ok(()), |root| movable(root, from, to).map(drop))?;
    let listing = files.list("");
    let mut edits = side_files(&listing, renaming)?;
    edits.extend(rewrites(&listing, renaming));
    edits.push(FileEdit::Move { from: from.to_owned(), to: to.to_owned() });
    let is_broken = |path: &&String| {
        let text = files.read_text(path).unwrap_or_default();
        text.contains(from) && toml_text::quoted(&text).is_err()
    };
    for path in listing.iter().filter(|path| can_refer(path) && path.ends_with(".toml")).filter(is_broken) {
        tracing::warn!("{path} cannot be read, so it still refers to {from}");
    }
    Ok(edits)
}

/// A write for each of `listing` that refers to what is renamed.
pub fn rewrites(listing: &[String], renaming: Renaming<'_>) -> Vec<FileEdit> {
    let rewrite = |path: &String| {
        let before = renaming.files.read(path).ok()?;
        let after = renaming.in_bytes(path, &before).filter(|after| *after != before)?;
        Some(FileEdit::Write { path: path.clone(), before: Some(before), after: Some(after) })
    };
    listing.iter().filter(|path| can_refer(path)).filter_map(rewrite).collect()
}

/// Those of `listing` that refer to a file, or to something in a folder, and are not in it themselves.
pub fn users(files: &Vfs, listing: &[String], path: &str) -> Vec<String> {
    let renaming = Renaming { from: path, to: path, files };
    let refers = |other: &&String| files.read(other).is_ok_and(|bytes| renaming.in_bytes(other, &bytes).is_some());
    listing.iter().filter(|other| can_refer(other) && !is_within(other, path)).filter(refers).cloned().collect()
}

/// A model names its buffers and images from where it lies. They go along, as copies if others use them too.
fn side_files(listing: &[String], renaming: Renaming<'_>) -> Result<Vec<FileEdit>> {
    let files = renaming.files;
    let is_model = |path: &&String| AssetKind::of(path) == Some(AssetKind::Model);
    let sides = |model: &str| Model::side_files(files, model).unwrap_or_default();
    let is_alone = |path: &String| can_refer(path) || (is_model(&path) && sides(path).is_empty());
    if listing.iter().filter(|path| renaming.path(path).is_some()).all(is_alone) {
        return Ok(Vec::new());
    }
    let models: Vec<_> = listing.iter().filter(is_model).map(|model| (model, sides(model))).collect();
    let mut edits = Vec::new();
    let mut placed = Vec::new();
    for (model, side) in models.iter().flat_map(|(model, sides)| sides.iter().map(move |side| (*model, side))) {
        let lands = renaming.path(side).unwrap_or_else(|| side.clone());
        let wanted = renaming.path(model).map_or(Ok(side.clone()), |moved| sibling(&moved, &relative(model, side)))?;
        if lands == wanted || !files.exists(side) || placed.contains(&wanted) {
            continue;
        }
        if lands != *side {
            bail!("{model} names {side} from inside. Move the model, or a folder that holds both.");
        }
        let stays = |(other, sides): &(&String, Vec<String>)| renaming.path(other).is_none() && sides.contains(side);
        let is_shared = models.iter().any(stays) || !users(files, listing, side).is_empty();
        let (bytes, there) = (files.read(side)?, files.read(&wanted).ok());
        ensure!(there.as_ref().is_none_or(|there| *there == bytes), "{model} needs {side}, and {wanted} is in its way");
        edits.extend(match (is_shared, there) {
            (true, Some(_)) => None,
            (true, None) => Some(FileEdit::Write { path: wanted.clone(), before: None, after: Some(bytes) }),
            (false, Some(_)) => Some(FileEdit::Write { path: side.clone(), before: Some(bytes), after: None }),
            (false, None) => Some(FileEdit::Move { from: side.clone(), to: wanted.clone() }),
        });
        placed.push(wanted);
    }
    Ok(edits)
}

/// How the file `from` would name `path`.
fn relative(from: &str, path: &str) -> String {
    let (mut folder, mut climb) = (folder_of(from), String::new());
    while !folder.is_empty() && !is_within(path, folder) {
        (folder, climb) = (folder_of(folder), climb + "../");
    }
    climb + path[folder.len()..].trim_start_matches('/')
}
