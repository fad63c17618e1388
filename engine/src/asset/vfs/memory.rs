//! Files held in memory.

use std::collections::BTreeMap;

use super::{Cause, Error, Result, Source, child};

pub(super) struct Memory(pub BTreeMap<String, Vec<u8>>);

impl Source for Memory {
    fn is_file(&self, path: &str) -> bool {
        self.0.contains_key(path)
    }

    fn entries(&self, folder: &str) -> Vec<(String, bool)> {
        entries_of(&self.0, folder)
    }

    fn read(&self, path: &str) -> Result<Vec<u8>> {
        self.0.get(path).cloned().ok_or_else(|| Error::new(path, Cause::NotFound))
    }
}

/// The names in one folder of a flat table of paths.
pub(super) fn entries_of<T>(files: &BTreeMap<String, T>, folder: &str) -> Vec<(String, bool)> {
    let prefix = child(folder, "");
    let inside = files.range(prefix.clone()..).map_while(|(path, _)| path.strip_prefix(&prefix));
    let mut names: Vec<_> =
        inside.map(|rest| rest.split_once('/').map_or((rest, false), |(name, _)| (name, true))).collect();
    names.dedup();
    names.into_iter().map(|(name, is_folder)| (name.to_owned(), is_folder)).collect()
}
