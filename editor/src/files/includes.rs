//! The `#include` lines by which shaders name other files.

use std::ops::Range;

use ashlar_engine::asset::path::{file_name, normalize, sibling};

use super::folder_of;
use super::references::Renaming;
use super::syntax::{Language, Token};

/// For each include of the shader `path` that a renaming touches: where its name is in `text`, and what it must be.
pub fn changes(renaming: &Renaming<'_>, path: &str, text: &str) -> Vec<(Range<usize>, String)> {
    let after = |path: &str| renaming.path(path).unwrap_or_else(|| path.to_owned());
    // This holds on either side of the move.
    let is_there = |path: &String| renaming.files.exists(path) || renaming.files.exists(&after(path));
    let change = |span: Range<usize>| {
        let name = text[span.clone()].strip_prefix('"')?.strip_suffix('"')?;
        // As the compiler does, it looks beside the shader and then from the top of the project.
        let places = |from: &str| [sibling(from, name), normalize(name)].into_iter().flatten();
        let target = places(path).find(is_there)?;
        renaming.path(path).or(renaming.path(&target))?;
        let (path, target) = (after(path), after(&target));
        let stays = |place: &String| renaming.path(place).is_none() && is_there(place);
        let name = match places(&path).find(|place| *place == target || stays(place)) {
            Some(place) if place == target => name,
            _ if folder_of(&path) == folder_of(&target) => file_name(&target),
            _ => &target,
        };
        Some((span, name.to_owned()))
    };
    let is_included = |span: &Range<usize>| {
        let before = text[..span.start].rsplit('\n').next().unwrap_or_default();
        before.trim().strip_prefix('#').is_some_and(|directive| directive.trim_start() == "include")
    };
    let strings = Language::Glsl.tokens(text).filter(|(_, token)| *token == Token::Quoted);
    strings.map(|(span, _)| span).filter(is_included).filter_map(change).collect()
}
