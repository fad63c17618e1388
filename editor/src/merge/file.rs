//! A merge as git wants it from a driver: three files in, and one out with its conflicts marked.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use ashlar_engine::asset::{decode_text, write_atomic};
use ashlar_engine::scene::{Level, Record};

use super::Merge;
use crate::files::encode_like;

/// Merges into `ours`, and returns the conflicts. If a file cannot be read, nothing is written.
pub fn merge_files(base: &Path, ours: &Path, theirs: &Path) -> Result<Vec<String>> {
    let read = |file: &Path, side: &str| -> Result<_> {
        let name = format!("{} ({side})", file.display());
        let bytes = fs::read(file).with_context(|| name.clone())?;
        let text = decode_text(&name, bytes.clone())?;
        // Git gives an empty base when both sides added the file.
        Ok((if text.is_empty() && side == "base" { Level::new(&name) } else { Level::parse(&name, &text)? }, bytes))
    };
    let ((base, _), (our_level, old), (theirs, _)) =
        (read(base, "base")?, read(ours, "ours")?, read(theirs, "theirs")?);
    let (text, conflicts) = merged_text(&base, &our_level, &theirs);
    write_atomic(ours, encode_like(&old, &text))?;
    Ok(conflicts)
}

pub(super) fn merged_text(base: &Level, ours: &Level, theirs: &Level) -> (String, Vec<String>) {
    let merge = Merge::of(base, ours, theirs);
    let mut conflicts = merge.conflicts();
    let mut text = match [base, ours, theirs].map(Level::text_outside_entities) {
        [base, ours, theirs] if ours == base => theirs,
        [base, ours, theirs] if theirs == base || theirs == ours => ours,
        [_, ours, theirs] => {
            conflicts.push("the lines outside the entities were changed on both sides".to_owned());
            marked(&ours, &theirs)
        }
    };
    for merged in merge.order.iter().map(|id| &merge.entities[id]) {
        let [ours, theirs] = [&merged.ours, &merged.theirs].map(|side| side.as_ref().map_or("", Record::text));
        if !text.is_empty() && !text.ends_with('\n') && merged.kept().is_some() {
            text.push('\n');
        }
        text += &if merged.conflicts.is_empty() { ours.to_owned() } else { marked(ours, theirs) };
    }
    (text, conflicts)
}

/// Both versions, with git's markers around the lines in which they differ.
fn marked(ours: &str, theirs: &str) -> String {
    let [ours, theirs] = [ours, theirs].map(|text| text.lines().map(|line| format!("{line}\n")).collect::<Vec<_>>());
    let start = ours.iter().zip(&theirs).take_while(|(a, b)| a == b).count();
    let end = ours[start..].iter().rev().zip(theirs[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    let [our_own, their_own] = [&ours, &theirs].map(|lines| lines[start..lines.len() - end].concat());
    let (above, below) = (ours[..start].concat(), ours[ours.len() - end..].concat());
    format!("{above}<<<<<<< ours\n{our_own}=======\n{their_own}>>>>>>> theirs\n{below}")
}
