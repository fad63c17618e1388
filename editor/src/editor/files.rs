//! What the editor does with the project's files, and what it asks about them.

use std::path::Path;

use anyhow::{Context, Result};
use ashlar_engine::asset::path::file_name;
use ashlar_engine::describe::AssetKind;
use ashlar_engine::scene::Project;

use super::Editor;
use crate::action::{Action, FileAction, NewFile};
use crate::dialogs::{Dialog, FileName};
use crate::files::syntax::Language;
use crate::files::{self, Text, journal};
use crate::layout::Tab;
use crate::workspace::Workspace;

/// How many files a question names before it counts the rest.
const MOST_NAMED: usize = 5;

impl Editor {
    pub(super) fn perform_on_files(&mut self, action: FileAction) -> Result<()> {
        use FileAction::*;
        let Some(workspace) = &mut self.workspace else { return Ok(()) };
        let (panels, root) = (&mut self.panels.files, workspace.root.clone());
        workspace.document.finish_step();
        match action {
            Open(path) => return self.open_file(path),
            OpenText { path, line } => {
                workspace.texts.open(&root, &path)?;
                panels.text.go_to(&path, line);
                self.dock.bring_forward(Tab::Text);
            }
            SaveText(path) => {
                text(workspace, &path)?.save(&root)?;
                return self.perform_on_files(CloseText(path));
            }
            OverwriteText(path) => text(workspace, &path)?.overwrite(&root)?,
            ReloadText(path) => text(workspace, &path)?.reload(&root)?,
            CloseText(path) if text(workspace, &path)?.is_unsaved() => {
                let answers =
                    vec![("Save", SaveText(path.clone()).into()), ("Don't save", DiscardText(path.clone()).into())];
                self.ask("Save the file?", format!("{path} has changes that are not saved."), answers);
            }
            CloseText(path) | DiscardText(path) => workspace.texts.0.retain(|text| text.path != path),
            Reveal(path) => {
                panels.browser.reveal(&path);
                self.dock.bring_forward(Tab::Assets);
            }
            AskToCreate(kind) => {
                let folder = match panels.browser.folder() {
                    "" if kind != NewFile::Folder => format!("{}s", kind.noun()),
                    folder => folder.to_owned(),
                };
                self.dialog = Some(Dialog::FileName(FileName::to_create(kind, &folder, &workspace.tree)));
            }
            Create(kind, path) => {
                workspace.create(kind, &path)?;
                panels.browser.reveal(&path);
                if !matches!(kind, NewFile::Folder | NewFile::Level) {
                    self.actions.push(Open(path).into());
                }
            }
            Duplicate(path) => panels.browser.reveal(&workspace.duplicate_file(&path)?),
            AskToRename(path) => self.dialog = Some(Dialog::FileName(FileName::to_rename(&path, &workspace.tree))),
            Move(moves) => {
                for (from, to) in &moves {
                    // It may have gone along with a model that was moved before it.
                    if workspace.tree.has(from) || !workspace.tree.has(to) {
                        workspace.move_file(from, to)?;
                        panels.follow(files::references::Renaming { from, to, files: workspace.assets.files() });
                    }
                }
            }
            AskToTrash(paths) => {
                let mut users: Vec<_> = paths.iter().flat_map(|path| workspace.users_of(path)).collect();
                users.retain(|user| !paths.iter().any(|path| files::is_within(user, path)));
                users.sort();
                users.dedup();
                if users.is_empty() {
                    return self.perform_on_files(Trash(paths));
                }
                let names: Vec<_> = paths.iter().map(|path| file_name(path)).collect();
                let question = format!("{} will be missed by {}.", listed(&names), listed(&users));
                self.ask("Delete what is in use?", question, vec![("Delete", Trash(paths).into())]);
            }
            Trash(paths) => paths.iter().try_for_each(|path| workspace.trash(path))?,
            ShowTrash => {
                let trash = files::locate(&root, files::TRASH)?;
                std::fs::create_dir_all(&trash)?;
                open_externally(&trash)?;
            }
            Relink { from, to } => workspace.relink(&from, &to)?,
            Merge => {
                let conflicts = workspace.merge_with_disk()?;
                self.report_conflicts(&conflicts);
            }
            Recover(journal) => {
                let conflicts = workspace.recover(&journal)?;
                self.panels.enter_level(workspace);
                if let Some(text) = workspace.texts.unsaved().next() {
                    self.actions.push(OpenText { path: text.path.clone(), line: None }.into());
                }
                tracing::info!("recovered the unsaved work");
                self.report_conflicts(&conflicts);
            }
            DiscardJournal(journal) => {
                std::fs::remove_file(journal)?;
                self.offer_recovery();
            }
        }
        self.workspace.iter_mut().for_each(|workspace| workspace.document.finish_step());
        Ok(())
    }

    fn open_file(&mut self, path: String) -> Result<()> {
        match AssetKind::of(&path) {
            Some(AssetKind::Level) => self.actions.push(Action::OpenLevel(path)),
            Some(AssetKind::Material) => {
                self.panels.files.material.path = path;
                self.dock.bring_forward(Tab::Material);
            }
            _ if path == Project::FILE => self.dock.bring_forward(Tab::Project),
            _ if Language::of(&path).is_some() => self.perform_on_files(FileAction::OpenText { path, line: None })?,
            _ => open_externally(&files::locate(&self.root(), &path)?)?,
        }
        Ok(())
    }

    fn report_conflicts(&mut self, conflicts: &[String]) {
        conflicts.iter().for_each(|conflict| tracing::warn!("{conflict}"));
        if !conflicts.is_empty() {
            let advice =
                "Yours (ours) was kept, and no edited entity was deleted. Undo shows the level that is on disk.";
            let text = format!("{}\n\n{advice}", conflicts.join("\n"));
            self.dialog = Some(Dialog::Failure { title: "Merged, with conflicts", text });
        }
    }

    pub(super) fn offer_recovery(&mut self) {
        let left = self.workspace.as_ref().and_then(|open| journal::left_behind(open.assets.files()));
        let Some((journal, unsaved)) = left else { return };
        let text = format!("The editor ended without saving your changes to {}.", listed(&unsaved.paths()));
        let (recover, discard) = (FileAction::Recover(journal.clone()), FileAction::DiscardJournal(journal));
        self.ask("Recover unsaved work?", text, vec![("Recover", recover.into()), ("Discard", discard.into())]);
    }

    pub(super) fn ask_about_disk(&mut self) {
        let Some(document) = self.workspace.as_ref().map(|open| &open.document) else { return };
        let (path, unsaved) = (document.level().path().to_owned(), document.is_unsaved());
        self.workspace.iter_mut().for_each(|open| _ = open.take_level_touched());
        let choice = " Merge joins its changes with yours, and Keep both saves yours as a copy beside it.";
        let reload = Action::Discard(Action::OpenLevel(path.clone()).into());
        let mut answers = vec![("Reload", reload), ("Overwrite", Action::Overwrite)];
        if unsaved {
            // The first answer is the one that Enter gives, and must lose nothing.
            answers.splice(..0, [("Merge", FileAction::Merge.into()), ("Keep both", Action::SaveCopy)]);
        }
        let text = format!("Another program has written {path}.{}", if unsaved { choice } else { "" });
        self.ask("The level changed on disk", text, answers);
    }

    /// Says what is not saved, if `action` would lose it or leave it out.
    pub(super) fn work_at_stake(&self, action: &Action) -> Option<String> {
        let workspace = self.workspace.as_ref()?;
        let level = workspace.document.is_unsaved().then(|| workspace.document.level().path());
        let texts = workspace.texts.unsaved().filter(|_| !matches!(action, Action::NewLevel(_) | Action::OpenLevel(_)));
        let paths: Vec<_> = level.into_iter().chain(texts.map(|text| text.path.as_str())).collect();
        let verb = if paths.len() == 1 { "has" } else { "have" };
        (!paths.is_empty()).then(|| format!("{} {verb} changes that are not saved.", listed(&paths)))
    }

    /// Once a frame: follows other programs and the selection, and keeps the journal.
    pub(super) fn mind_files(&mut self) {
        let Some(workspace) = &mut self.workspace else { return };
        workspace.follow_files();
        let selected = workspace.selection.last().cloned();
        if std::mem::replace(&mut self.panels.files.selected, selected.clone()) != selected && selected.is_some() {
            self.panels.files.browser.lose_focus();
            self.dock.uncover(Tab::Inspector, &[Tab::Material, Tab::Project]);
            self.context.request_repaint();
        }
        workspace.keep_journal().into_iter().for_each(|wait| self.context.request_repaint_after(wait));
        // Not in the middle of a game, a drag or typing, where a key meant for something else would answer.
        let is_busy =
            workspace.play.is_some() || self.context.text_edit_focused() || self.context.egui_is_using_pointer();
        if !is_busy && self.dialog.is_none() && workspace.take_level_touched() && workspace.changed_on_disk() {
            self.ask_about_disk();
            self.context.request_repaint();
        }
    }
}

fn text<'a>(workspace: &'a mut Workspace, path: &str) -> Result<&'a mut Text> {
    workspace.texts.0.iter_mut().find(|text| text.path == path).with_context(|| format!("{path} is not open"))
}

/// "a", "a and b", "a, b and c".
fn listed(names: &[impl AsRef<str>]) -> String {
    let mut names: Vec<_> = names.iter().map(|name| name.as_ref().to_owned()).collect();
    if names.len() > MOST_NAMED + 1 {
        let more = names.drain(MOST_NAMED..).count();
        names.push(format!("{more} more"));
    }
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
}

pub(super) fn open_externally(file: &Path) -> Result<()> {
    let opener = if cfg!(windows) {
        "explorer"
    } else if cfg!(target_os = "macos") {
        "open"
    } else {
        "xdg-open"
    };
    let child = std::process::Command::new(opener).arg(file).spawn();
    let mut child = child.with_context(|| format!("open {} yourself, since {opener} cannot be run", file.display()))?;
    std::thread::spawn(move || child.wait());
    Ok(())
}
