//! Which of a project's files are shipped.

use std::{fs::File, io::Read, path::Path};

use super::output::NOTICE_SUFFIX;
use crate::asset::{Vfs, path, vfs::pack::MAGIC};

/// Files and folders by their project paths, and endings such as `*.blend`, whatever their letter case.
pub(super) struct Rules(Vec<String>);

impl Rules {
    pub fn new<'a>(rules: impl IntoIterator<Item = &'a String>) -> Self {
        let rules = rules.into_iter().filter_map(|rule| path::normalize(rule).ok());
        Self(rules.filter(|rule| !rule.is_empty()).map(|rule| rule.to_lowercase()).collect())
    }

    pub fn cover(&self, path: &str) -> bool {
        let path = path.to_lowercase();
        self.0.iter().any(|rule| match rule.strip_prefix('*') {
            Some(ending) => path.ends_with(ending),
            None => path.strip_prefix(rule.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('/')),
        })
    }
}

impl Vfs {
    /// The files that an export packs: all but those that are hidden, left from an export, or covered by `exclude`.
    #[must_use]
    pub fn shipped(&self, exclude: &[String]) -> Self {
        let (mut paths, exclude, mut exports) = (self.list(""), Rules::new(exclude), Vec::new());
        for name in paths.iter().filter_map(|path| path.strip_suffix(".pack")) {
            if self.root().is_some_and(|root| is_pack(&root.join(format!("{name}.pack")))) {
                exports.extend(["", ".exe", ".pack", NOTICE_SUFFIX].map(|suffix| format!("{name}{suffix}")));
            }
        }
        paths.retain(|path| !exclude.cover(path) && !exports.contains(path));
        self.only(paths)
    }
}

fn is_pack(path: &Path) -> bool {
    let mut magic = [0; 8];
    File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok() && &magic == MAGIC
}
