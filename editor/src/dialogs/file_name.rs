//! Asking for the name of a new file, or for a file's new name.

use egui::Ui;

use super::{Answer, buttons, text_field};
use crate::action::{FileAction, NewFile};
use crate::files::{self, Tree};
use crate::look::theme;

enum Purpose {
    Create(NewFile),
    Rename(String),
}

pub struct FileName {
    purpose: Purpose,
    folder: String,
    stem: String,
    ending: String,
    tree: Tree,
}

impl FileName {
    pub fn to_create(kind: NewFile, folder: &str, tree: &Tree) -> Self {
        let (stem, ending) = (tree.free_stem(folder, "untitled", kind.ending()), kind.ending().to_owned());
        Self { purpose: Purpose::Create(kind), folder: folder.to_owned(), stem, ending, tree: tree.clone() }
    }

    pub fn to_rename(path: &str, tree: &Tree) -> Self {
        let (stem, ending) = files::stem_and_ending(path);
        let (stem, ending) =
            if tree.folders.contains(path) { (format!("{stem}{ending}"), "") } else { (stem.to_owned(), ending) };
        let (purpose, folder) = (Purpose::Rename(path.to_owned()), files::folder_of(path).to_owned());
        Self { purpose, folder, stem, ending: ending.to_owned(), tree: tree.clone() }
    }

    pub(super) fn show(&mut self, ui: &mut Ui) -> Option<Answer> {
        ui.heading(match &self.purpose {
            Purpose::Create(kind) => format!("New {}", kind.noun()),
            Purpose::Rename(path) => format!("Rename {}", ashlar_engine::asset::path::file_name(path)),
        });
        text_field(ui, &mut self.stem, "Name", 0);
        let stem = self.stem.trim().strip_suffix(&self.ending).unwrap_or(self.stem.trim());
        let path = files::join(&self.folder, &format!("{stem}{}", self.ending));
        let (verb, old, action) = match &self.purpose {
            Purpose::Create(kind) => ("Create", "", FileAction::Create(*kind, path.clone())),
            Purpose::Rename(old) => ("Rename", old.as_str(), FileAction::Move(vec![(old.clone(), path.clone())])),
        };
        let is_taken = self.tree.has(&path) && !old.eq_ignore_ascii_case(&path);
        let fault = files::check_name(&path).err().map(|error| format!("Sorry, {error}."));
        let fault = fault.or(is_taken.then(|| format!("{path} already exists.")));
        match &fault {
            _ if stem.is_empty() => ui.weak("Type a name."),
            Some(fault) => ui.colored_label(theme::ERROR, fault),
            None if old.is_empty() => ui.weak(format!("It will be {path}")),
            None => ui.weak(format!("It will be {path}, and whatever refers to it will follow.")),
        };
        buttons(ui, vec![(verb, (fault.is_none() && path != old).then(|| action.into()))])
    }
}
