//! Files that are referred to but are not there, and where they may have gone.

use std::collections::{BTreeMap, HashMap};

use ashlar_engine::asset::path::file_name;
use ashlar_engine::describe::{AssetKind, nearest};

use super::Workspace;
use crate::document::Id;
use crate::files::references::each_path;
use crate::files::{Tree, toml_text};

#[derive(Default)]
pub struct Missing {
    /// Each path, and an entity that has it, unless only a material or the project file does.
    users: BTreeMap<String, Option<Id>>,
    /// Files that went while one with the same size and time came.
    renamed: HashMap<String, String>,
    /// The first missing path, and the file that it most likely is now.
    first: Option<(String, Option<String>)>,
}

impl Missing {
    pub fn count(&self) -> usize {
        self.users.len()
    }

    pub fn first(&self) -> Option<(&str, Option<&str>)> {
        self.first.as_ref().map(|(path, guess)| (path.as_str(), guess.as_deref()))
    }

    pub(super) fn note_renamings(&mut self, old: &Tree, new: &Tree) {
        let came = new.files.iter().filter(|(path, _)| !old.files.contains_key(*path));
        let came: HashMap<_, _> = came.map(|(path, stamp)| (stamp, path)).collect();
        let went = old.files.iter().filter(|(path, _)| !new.files.contains_key(*path));
        self.renamed.extend(went.filter_map(|(path, stamp)| Some((path.clone(), (*came.get(stamp)?).clone()))));
    }

    fn guess(&mut self, files: &[String]) {
        let guess = |path: &String| {
            let alike = || files.iter().map(String::as_str).filter(|other| AssetKind::of(other) == AssetKind::of(path));
            let seen = self.renamed.get(path).filter(|new| files.contains(new)).map(String::as_str);
            let namesake = || alike().find(|other| file_name(other) == file_name(path));
            let similar = || {
                let name = nearest(file_name(path), alike().map(file_name))?;
                alike().find(|other| file_name(other) == name)
            };
            (path.clone(), seen.or_else(namesake).or_else(similar).map(str::to_owned))
        };
        self.first = self.users.keys().next().map(guess);
    }
}

impl Workspace {
    /// Goes through the open level, the materials and the project file.
    pub(super) fn look_for_missing(&mut self) {
        let files = self.assets.files();
        let mut paths = vec![self.project.start_level.clone()];
        for material in self.files.iter().filter(|path| AssetKind::of(path) == Some(AssetKind::Material)) {
            let table = files.read_text(material).ok().and_then(|text| toml_text::read(&text).ok());
            each_path(&table.unwrap_or_default(), &mut |path| paths.push(path.to_owned()));
        }
        self.missing.users = paths.into_iter().filter(|path| !files.exists(path)).map(|path| (path, None)).collect();
        self.look_for_missing_in(
            &self.document.level().records().map(|record| record.id().clone()).collect::<Vec<_>>(),
        );
        self.missing.guess(&self.files);
    }

    pub(super) fn look_for_missing_in(&mut self, ids: &[Id]) {
        let users = &mut self.missing.users;
        let (known, mut looked_up) = (users.len(), HashMap::new());
        for record in ids.iter().filter_map(|id| self.document.level().get(id)) {
            each_path(record.data(), &mut |path| {
                if !*looked_up.entry(path).or_insert_with(|| self.assets.files().exists(path)) {
                    users.entry(path.to_owned()).or_insert_with(|| Some(record.id().clone()));
                }
            });
        }
        if users.len() != known {
            self.missing.guess(&self.files);
        }
    }

    /// Looks again if an entity that missed a file has been mended or deleted.
    pub(super) fn review_missing(&mut self) {
        let is_mended = |(missing, user): (&String, &Option<Id>)| {
            let mut still = user.is_none();
            if let Some(record) = user.as_ref().and_then(|id| self.document.level().get(id)) {
                each_path(record.data(), &mut |path| still |= path == missing);
            }
            !still
        };
        if self.missing.users.iter().any(is_mended) {
            self.look_for_missing();
        }
    }
}
