//! Creating, moving and deleting the project's files, each as a step of the history.

use std::fs;

use anyhow::{Context, Result, ensure};
use ashlar_engine::scene::Project;

use super::Workspace;
use crate::action::NewFile;
use crate::commands;
use crate::files::references::Renaming;
use crate::files::{self, FileEdit, relocate};

impl Workspace {
    pub fn create(&mut self, kind: NewFile, path: &str) -> Result<()> {
        files::check_name(path)?;
        ensure!(!self.tree.has(path), "{path} already exists; choose another name");
        let file = files::locate(&self.root, path)?;
        match kind {
            NewFile::Folder => fs::create_dir_all(file).with_context(|| format!("{path} cannot be made"))?,
            NewFile::Level => _ = commands::new_level(&self.root, path)?,
            NewFile::Script => _ = commands::new_script(&self.root, path)?,
            NewFile::Material => _ = commands::new_material(&self.root, path)?,
            NewFile::Shader => _ = commands::new_shader(&self.root, path)?,
        }
        self.record_creation(path);
        Ok(())
    }

    /// Copies a file beside itself, and returns the copy's path.
    pub fn duplicate_file(&mut self, path: &str) -> Result<String> {
        let (folder, (stem, ending)) = (files::folder_of(path), files::stem_and_ending(path));
        let copy = files::join(folder, &(self.tree.free_stem(folder, stem, ending) + ending));
        let after = Some(self.assets.files().read(path)?);
        files::apply(&self.root, &[FileEdit::Write { path: copy.clone(), before: None, after }])?;
        self.record_creation(&copy);
        Ok(copy)
    }

    /// Undoing it puts the file in the trash, since it may have been worked on by then.
    fn record_creation(&mut self, path: &str) {
        let edit = FileEdit::Move { from: files::place_in_trash(path), to: path.to_owned() };
        self.document.record_file(&format!("Create {path}"), edit);
        self.refresh();
    }

    /// Replaces or makes a file as part of the step that is open.
    pub fn write_file(&mut self, label: &str, path: &str, bytes: Vec<u8>) -> Result<()> {
        let before = fs::read(files::locate(&self.root, path)?).ok();
        self.change_file(label, FileEdit::Write { path: path.to_owned(), before, after: Some(bytes) })
    }

    pub fn move_file(&mut self, from: &str, to: &str) -> Result<()> {
        let verb = if files::folder_of(from) == files::folder_of(to) { "Rename" } else { "Move" };
        self.change_file(&format!("{verb} {from}"), FileEdit::Relocate { from: from.to_owned(), to: to.to_owned() })
    }

    pub fn trash(&mut self, path: &str) -> Result<()> {
        let level = self.document.level().path();
        ensure!(path != Project::FILE, "{path} marks the project, and cannot be deleted");
        ensure!(!files::is_within(level, path), "{level} is open; open another level first");
        let edit = FileEdit::Move { from: path.to_owned(), to: files::place_in_trash(path) };
        self.change_file(&format!("Delete {path}"), edit)?;
        tracing::info!("moved {path} to the trash");
        Ok(())
    }

    /// The files that would miss this file or folder.
    pub fn users_of(&self, path: &str) -> Vec<String> {
        let (level, renaming) = (self.document.level(), Renaming { from: path, to: path, files: self.assets.files() });
        let mut users = relocate::users(self.assets.files(), &self.files, path);
        users.retain(|user| user != level.path());
        let refers = level.records().any(|record| renaming.in_text(level.path(), record.text()).is_some());
        users.extend(refers.then(|| level.path().to_owned()));
        users
    }

    /// Points everything that refers to a missing file at another.
    pub fn relink(&mut self, from: &str, to: &str) -> Result<()> {
        let (renaming, label) = (Renaming { from, to, files: self.assets.files() }, format!("Relink {from}"));
        let others: Vec<_> = self.files.iter().filter(|path| *path != self.document.level().path()).cloned().collect();
        let writes = relocate::rewrites(&others, renaming);
        files::apply(&self.root, &writes)?;
        writes.into_iter().for_each(|write| self.document.record_file(&label, write));
        self.document.relink(&label, renaming);
        self.refresh();
        Ok(())
    }

    fn change_file(&mut self, label: &str, edit: FileEdit) -> Result<()> {
        self.apply(&edit)?;
        self.document.record_file(label, edit);
        self.refresh();
        Ok(())
    }

    /// Undoes or redoes a step. It is passed even if its files refuse, or nothing before it could be undone.
    pub(super) fn travel(&mut self, back: bool) -> Result<()> {
        let edits = self.document.file_edits(back);
        let result = edits.iter().try_for_each(|edit| self.apply(edit));
        let touched = if back { self.document.undo() } else { self.document.redo() };
        if !touched.is_empty() {
            self.selection = self.document.topmost(&touched);
        }
        if !edits.is_empty() {
            self.refresh();
        }
        self.look_for_missing_in(&touched);
        result
    }

    fn apply(&mut self, edit: &FileEdit) -> Result<()> {
        let FileEdit::Relocate { from, to } = edit else {
            // An unused asset that stayed in the store would be reported as missing.
            if matches!(edit, FileEdit::Move { .. }) {
                self.assets.free_unused();
            } else if let FileEdit::Write { path: removed, after: None, .. } = edit {
                self.assets.forget(|path| path == removed);
            }
            return files::apply(&self.root, std::slice::from_ref(edit));
        };
        let renaming = Renaming { from, to, files: self.assets.files() };
        let edits = relocate::plan(renaming)?;
        self.safekeeping.moving(&self.root, from, to, || files::apply(&self.root, &edits))?;
        self.document.follow_renaming(renaming);
        self.file.follow_renaming(&self.root, self.document.level().path(), renaming);
        self.texts.follow_renaming(&renaming);
        self.assets.forget(|path| files::is_within(path, from) || files::is_within(path, to));
        match edits
            .iter()
            .filter(|edit| matches!(edit, FileEdit::Write { before: Some(_), after: Some(_), .. }))
            .count()
        {
            0 => tracing::info!("moved {from} to {to}"),
            1 => tracing::info!("moved {from} to {to}, and rewrote the file that refers to it"),
            count => tracing::info!("moved {from} to {to}, and rewrote the {count} files that refer to it"),
        }
        Ok(())
    }
}
