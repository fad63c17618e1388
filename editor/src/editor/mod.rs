//! The whole editor, apart from its window: what is shown, and what each action does.

mod files;
mod tasks;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use ashlar_engine::asset::path::file_name;
use ashlar_engine::jobs::Pool;
use ashlar_engine::overlay::Timeline;
use ashlar_game::Extension;
use egui::{CentralPanel, Frame, Margin, Panel, Ui};

use crate::action::Action;
use crate::dialogs::{Answer, Browse, Browser, Dialog, Naming, Palette};
use crate::layout::{Dock, Panels, Tab};
use crate::log::Log;
use crate::look::{self, theme};
use crate::panels::{DraggedAsset, missing};
use crate::preferences::Preferences;
use crate::progress;
use crate::workspace::Workspace;
use crate::{bars, commands, start};
use tasks::Task;

pub struct Editor {
    pub workspace: Option<Workspace>,
    /// A trace's name and frames, which take the place of the start page.
    pub trace: Option<(String, Timeline)>,
    pub panels: Panels,
    pub log: Log,
    /// Asked for, and done at the end of the frame.
    pub actions: Vec<Action>,
    pub has_quit: bool,
    pub context: egui::Context,
    extension: Extension,
    pub pool: Arc<Pool>,
    preferences: Preferences,
    dock: Dock,
    dialog: Option<Dialog>,
    tasks: Vec<Task>,
    focused: Option<egui::Id>,
}

impl Editor {
    pub fn new(
        context: egui::Context,
        extension: Extension,
        pool: Arc<Pool>,
        log: Log,
        preferences: Preferences,
    ) -> Self {
        theme::apply(&context);
        context.options_mut(|options| options.zoom_with_keyboard = false);
        context.set_zoom_factor(within_zoom(preferences.zoom.unwrap_or(1.0)));
        let dock = Dock::arranged(preferences.layout.as_ref());
        let (panels, actions, tasks) = Default::default();
        Self {
            context,
            workspace: None,
            trace: None,
            has_quit: false,
            dialog: None,
            focused: None,
            panels,
            log,
            actions,
            extension,
            pool,
            preferences,
            dock,
            tasks,
        }
    }

    pub fn title(&self) -> String {
        let Some(workspace) = &self.workspace else {
            return self.trace.as_ref().map_or_else(|| "Ashlar".to_owned(), |(name, _)| format!("{name} - Ashlar"));
        };
        let unsaved = if workspace.is_unsaved() { "*" } else { "" };
        let playing = if workspace.play.is_some() { " (playing)" } else { "" };
        format!("{}{unsaved} - {}{playing} - Ashlar", workspace.document.level().path(), workspace.project.name)
    }

    /// Whether an import or an export is running.
    pub fn is_busy(&self) -> bool {
        !self.tasks.is_empty()
    }

    /// Whether keys and clicks are for the game that is playing.
    pub fn game_has_focus(&self) -> bool {
        let is_running =
            self.workspace.as_ref().and_then(|open| open.play.as_ref()).is_some_and(|play| !play.is_paused());
        is_running && self.panels.viewport.has_game_focus && self.dialog.is_none()
    }

    /// One frame of the interface.
    pub fn show(&mut self, ui: &mut Ui) {
        let context = ui.ctx().clone();
        if self.dialog.is_none() && self.workspace.as_ref().is_none_or(|open| open.offered.is_empty()) {
            let is_for_editor =
                |action: &Action| matches!(action, Action::PlayOrStop | Action::Pause | Action::Step | Action::Show(_));
            let in_game = self.game_has_focus();
            let mut pressed = Action::from_keys(&context);
            self.panels.files.browser.take_shortcuts(&mut pressed);
            self.actions.extend(pressed.into_iter().filter(|action| !in_game || is_for_editor(action)));
        }
        self.receive_files(&context);
        self.panels.viewport.rect = None;
        let bar = |x, y| Frame::new().fill(theme::BACKDROP).inner_margin(Margin::symmetric(x, y));
        if let Some(workspace) = &mut self.workspace {
            let loading =
                workspace.assets.progress().map(|it| ("Loading…", progress::share(it.done, it.total), String::new()));
            let busy = self
                .tasks
                .first()
                .map(|task| (task.status, task.progress.get(), task.progress.description()))
                .or(loading);
            let (top, bottom) = (Panel::top("menus").frame(bar(6, 6)), Panel::bottom("status").frame(bar(8, 1)));
            top.show_separator_line(false).show(ui, |ui| bars::top(ui, workspace, &mut self.actions));
            let status = |ui: &mut Ui| bars::status(ui, workspace, &self.log, busy, &mut self.actions);
            bottom.exact_size(24.0).resizable(false).show_separator_line(false).show(ui, status);
            missing::show(ui, workspace, &mut self.actions);
            let dock = |ui: &mut Ui| self.dock.show(ui, &mut self.panels, workspace, &self.log, &mut self.actions);
            CentralPanel::no_frame().frame(bar(0, 0)).show(ui, dock);
            self.panels.viewport.has_game_focus &= self.panels.viewport.rect.is_some();
            if context.input(|input| input.pointer.any_released())
                && let Some(layout) = self.dock.rearranged()
            {
                self.preferences.layout = Some(layout);
                self.preferences.store();
            }
            crate::panels::keep::show(&context, workspace);
            let focused = context.memory(|memory| memory.focused());
            let is_mid_edit = context.input(|input| input.pointer.any_down()) || context.text_edit_focused();
            if !is_mid_edit || focused != self.focused {
                workspace.document.finish_step();
            }
        } else if let Some((_, timeline)) = &mut self.trace {
            CentralPanel::no_frame().frame(bar(8, 8).fill(theme::PANEL)).show(ui, |ui| timeline.show_saved(ui));
        } else {
            CentralPanel::default_margins().show(ui, |ui| start::show(ui, &self.preferences.recent, &mut self.actions));
        }
        self.focused = context.memory(|memory| memory.focused());
        if let Some(answer) = self.dialog.as_mut().and_then(|dialog| dialog.show(&context)) {
            self.dialog = None;
            context.request_repaint();
            self.actions.extend(if let Answer::Do(action) = answer { Some(action) } else { None });
        }
        if let Some(asset) = egui::DragAndDrop::payload::<DraggedAsset>(&context) {
            look::pointer_tag(&context, file_name(&asset.0));
        }
        self.finish_tasks();
        for action in std::mem::take(&mut self.actions) {
            if action != Action::Refresh && !self.panels.files.text.has_focus(&context) {
                context.memory_mut(|memory| memory.stop_text_input());
            }
            self.attempt(action);
            context.request_repaint();
        }
        self.mind_files();
    }

    fn receive_files(&mut self, context: &egui::Context) {
        let files: Vec<_> =
            context.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        match files.first() {
            Some(first) if self.workspace.is_none() || first.is_dir() => {
                self.actions.push(Action::OpenProject(first.clone()))
            }
            Some(_) => self.actions.push(Action::Import { files, add: true }),
            None if context.input(|input| !input.raw.hovered_files.is_empty()) => {
                look::veil(
                    context,
                    if self.workspace.is_some() { "Drop to import" } else { "Drop a project to open it" },
                );
            }
            None => {}
        }
    }

    fn fail(&mut self, title: &'static str, error: &anyhow::Error) {
        tracing::error!("{error:#}");
        self.dialog = Some(Dialog::Failure { title, text: format!("{error:#}") });
    }

    fn ask(&mut self, title: &str, text: String, answers: Vec<(&'static str, Action)>) {
        self.dialog = Some(Dialog::Question { title: title.to_owned(), text, answers });
    }

    /// Does an action, unless unsaved work stands in its way.
    fn attempt(&mut self, action: Action) {
        let has_hand_changes = |open: &&mut Workspace| {
            !open.offered.is_empty() || open.play.as_ref().is_some_and(|play| !play.hand_changes().is_empty())
        };
        if let Some(workspace) = self.workspace.as_mut().filter(|_| action.leaves_level()).filter(has_hand_changes) {
            return workspace.stop_playing();
        }
        let text = self.work_at_stake(&action);
        let (save, discard) = (Action::SaveThen(action.clone().into()), Action::Discard(action.clone().into()));
        match (text, &action) {
            (Some(text), _) if action.leaves_level() => {
                self.ask("Save your changes?", text, vec![("Save", save), ("Don't save", discard)])
            }
            (Some(text), Action::Export(_)) => {
                self.ask("Save before exporting?", text, vec![("Save", save), ("Export without", discard)])
            }
            _ => self.force(action),
        }
    }

    fn force(&mut self, action: Action) {
        let failure = action.failure();
        if let Err(error) = self.perform(action) {
            self.fail(failure, &error);
        }
    }

    /// Opens a project, or a level in one.
    pub fn open(&mut self, path: &Path) -> Result<()> {
        let mut workspace = Workspace::open(path, self.extension, self.pool.clone())?;
        let context = self.context.clone();
        workspace.on_change(move || context.request_repaint());
        self.close_project();
        self.preferences.remember_project(&workspace.root);
        self.panels = Panels::for_level(&workspace);
        self.workspace = Some(workspace);
        self.offer_recovery();
        Ok(())
    }

    /// Whatever is unsaved by now was given up on purpose.
    fn close_project(&mut self) {
        self.workspace.take().iter_mut().for_each(Workspace::drop_journal);
        self.panels = Panels::default();
    }

    fn perform(&mut self, action: Action) -> Result<()> {
        ensure!(!self.is_busy() || !action.leaves_level(), "an import or an export is still running");
        match action {
            Action::Browse(purpose) => self.dialog = self.browser(purpose).map(Dialog::Browser),
            Action::NewProject { folder, template } => {
                commands::new_project(&folder, template, &self.extension.registry())?;
                self.open(&folder)?;
            }
            Action::OpenProject(path) => self.open(&path)?,
            Action::CloseProject => self.close_project(),
            Action::Quit => {
                self.close_project();
                self.has_quit = true;
            }
            Action::Discard(action) => self.force(*action),
            Action::Show(tab) => self.dock.bring_forward(tab),
            Action::ResetLayout => {
                (self.dock, self.preferences.layout) = Default::default();
                self.preferences.store();
            }
            Action::Palette => self.dialog = Some(Dialog::Palette(Palette::new(self.workspace.as_ref()))),
            Action::Zoom(zoom) => {
                let factor = within_zoom(zoom.applied_to(self.context.zoom_factor()));
                self.context.set_zoom_factor(factor);
                self.preferences.zoom = Some(factor);
                self.preferences.store();
            }
            Action::BrowseForTemplate(template) => {
                self.dialog = self.browser(Browse::NewProject).map(|it| Dialog::Browser(it.with_template(template)));
            }
            action => return self.perform_in_project(action),
        }
        Ok(())
    }

    fn perform_in_project(&mut self, action: Action) -> Result<()> {
        let Some(workspace) = &mut self.workspace else { return Ok(()) };
        match action {
            _ if action.edits() && workspace.play.is_some() => tracing::warn!("stop the game (F5) to edit the level"),
            Action::File(action) => self.perform_on_files(action)?,
            Action::Name(naming) => self.dialog = Some(Dialog::Name { naming, name: proposed_name(naming, workspace) }),
            Action::NewLevel(path) => self.perform(Action::OpenLevel(commands::new_level(&self.root(), &path)?))?,
            Action::OpenLevel(path) => {
                workspace.open_level(&path)?;
                self.panels.enter_level(workspace);
            }
            Action::Save => self.save(None)?,
            Action::SaveThen(next) => self.save(Some(*next))?,
            Action::Overwrite => workspace.save()?,
            Action::SaveCopy => {
                let copy = workspace.save_copy()?;
                self.perform(Action::OpenLevel(copy))?;
            }
            Action::Refresh => workspace.refresh(),
            Action::Import { files, add } => self.start_import(files, add),
            Action::Export(folder) => self.start_export(folder),
            Action::OpenExternally(path) => files::open_externally(&crate::files::locate(&workspace.root, &path)?)?,
            Action::Rename => self.panels.hierarchy.start_renaming(workspace),
            Action::FrameSelection => self.panels.viewport.frame_selection(workspace),
            Action::PlayOrStop if workspace.play.is_some() => workspace.stop_playing(),
            Action::PlayOrStop => {
                workspace.save_texts()?;
                workspace.start_playing(&self.log)?;
                self.panels.viewport.has_game_focus = true;
                self.dock.bring_forward(Tab::Viewport);
            }
            Action::Pause => workspace.play.iter_mut().for_each(|play| play.toggle_pause()),
            Action::Step => workspace.play.iter_mut().for_each(|play| play.seek(play.steps().0 + 1)),
            Action::Deselect => workspace.selection.clear(),
            Action::Copy | Action::Cut if workspace.selection.is_empty() => {}
            Action::Copy | Action::Cut => {
                workspace.copied = workspace.copy();
                self.context.copy_text(workspace.copied.clone());
                self.actions.extend((action == Action::Cut).then_some(Action::Delete));
            }
            action => {
                let place = action.needs_place().then(|| self.panels.viewport.free_place(workspace));
                workspace.edit(action, place.unwrap_or_default())?;
            }
        }
        Ok(())
    }

    /// Saves as much as can be saved, and does `next` if that was everything.
    fn save(&mut self, next: Option<Action>) -> Result<()> {
        let Some(workspace) = &mut self.workspace else { return Ok(()) };
        let texts = workspace.save_texts();
        if workspace.changed_on_disk() {
            return texts.map(|()| self.ask_about_disk());
        }
        workspace.save().and(texts)?;
        next.into_iter().for_each(|next| self.force(next));
        Ok(())
    }

    fn root(&self) -> PathBuf {
        self.workspace.as_ref().map(|open| open.root.clone()).unwrap_or_default()
    }

    fn browser(&self, purpose: Browse) -> Option<Browser> {
        let home = std::env::home_dir().unwrap_or_default();
        let projects = self
            .preferences
            .recent
            .first()
            .and_then(|root| root.parent())
            .filter(|folder| folder.is_dir())
            .unwrap_or(&home);
        Some(match (purpose, &self.workspace) {
            (Browse::NewProject, _) => {
                let names =
                    (1..).map(|number| if number == 1 { "my-game".to_owned() } else { format!("my-game-{number}") });
                Browser::new(purpose, projects, &names.into_iter().find(|name| !projects.join(name).exists())?)
            }
            (Browse::OpenProject, _) => Browser::new(purpose, projects, ""),
            (Browse::Import, Some(_)) => {
                Browser::new(purpose, self.preferences.import_folder.as_ref().unwrap_or(&home), "")
            }
            (Browse::Export, Some(open)) => {
                Browser::new(purpose, open.root.parent()?, &format!("{}-export", open.project.name))
            }
            (_, None) => return None,
        })
    }
}

fn proposed_name(naming: Naming, workspace: &Workspace) -> String {
    let entity = workspace.selection.last().and_then(|id| workspace.document.level().get(id)?.name());
    match (naming, entity) {
        (Naming::Script { attach: true }, Some(name)) => crate::files::stem_for(name),
        _ => "untitled".to_owned(),
    }
}

fn within_zoom(factor: f32) -> f32 {
    factor.clamp(0.6, 3.0)
}
