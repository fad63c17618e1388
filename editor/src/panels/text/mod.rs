//! The text editor.

mod page;

use ashlar_engine::asset::Load;
use ashlar_engine::asset::path::file_name;
use egui::{Align, Key, Layout, Modifiers, RichText, ScrollArea, Sense, Ui};

use crate::action::{Action, FileAction};
use crate::files::syntax::Language;
use crate::files::{Text, toml_text};
use crate::look::{self, Icon, theme};
use crate::workspace::Workspace;
use page::{Page, Target};

/// What is wrong with a file, and on which line.
type Fault = (Option<usize>, String);

#[derive(Default)]
pub struct TextEditor {
    /// The file that is shown.
    pub path: String,
    page: Page,
    /// What is being looked for, while the box for it is open.
    search: Option<String>,
    /// The path and text that were last compiled, and their fault.
    checked: (String, String, Option<Fault>),
}

impl TextEditor {
    pub fn go_to(&mut self, path: &str, line: Option<usize>) {
        path.clone_into(&mut self.path);
        self.page.target = Some(line.map_or(Target::Cursor, Target::Line));
    }

    pub fn has_focus(&self, context: &egui::Context) -> bool {
        context.memory(|memory| memory.has_focus(page::id(&self.path)))
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace, actions: &mut Vec<Action>) {
        let texts = &workspace.texts.0;
        let Some(index) = texts.iter().position(|text| text.path == self.path).or(texts.len().checked_sub(1)) else {
            return look::hint(ui, "Double-click a script or a shader under Assets, or click an error in the console.");
        };
        self.path.clone_from(&texts[index].path);
        let fault = self.fault(&texts[index], workspace);
        ui.horizontal(|ui| self.bar(ui, texts, actions));
        let text = &mut workspace.texts.0[index];
        if text.is_stale {
            ui.horizontal(|ui| {
                ui.colored_label(theme::WARNING, "Another program has written this file.");
                actions.extend(ui.button("Reload").clicked().then(|| FileAction::ReloadText(text.path.clone()).into()));
                actions.extend(
                    ui.button("Overwrite").clicked().then(|| FileAction::OverwriteText(text.path.clone()).into()),
                );
            });
        }
        let room = ui.available_size() - egui::vec2(0.0, theme::ROW + 4.0);
        let place = ui.allocate_ui(room, |ui| self.page.show(ui, text, fault.as_ref().and_then(|fault| fault.0))).inner;
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                place.iter().for_each(|(line, column)| _ = ui.weak(format!("Line {line}, column {column}")));
                let Some((line, message)) = fault else { return };
                let label = egui::Label::new(RichText::new(message).color(theme::ERROR)).truncate().sense(Sense::CLICK);
                if ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(label)).inner.clicked() {
                    self.page.target = line.map(Target::Line);
                }
            });
        });
    }

    fn bar(&mut self, ui: &mut Ui, texts: &[Text], actions: &mut Vec<Action>) {
        let pressed = |ui: &Ui, modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
        if self.has_focus(ui.ctx()) && pressed(ui, Modifiers::COMMAND, Key::W) {
            actions.push(FileAction::CloseText(self.path.clone()).into());
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let mut wants_search = pressed(ui, Modifiers::COMMAND, Key::F);
            if self.search.is_none() {
                wants_search |= ui.button("Find").on_hover_text("Ctrl+F").clicked();
            }
            if wants_search {
                self.search.get_or_insert_default();
            }
            if let Some(search) = &mut self.search {
                let field = egui::TextEdit::singleline(search).hint_text("Find").desired_width(150.0).return_key(None);
                let field = ui.add(field.id(egui::Id::unique("find"))).accessible_name("Find");
                if wants_search {
                    look::focus_text(&field, 0..search.chars().count());
                }
                if field.changed() || (field.has_focus() && pressed(ui, Modifiers::NONE, Key::Enter)) {
                    self.page.find(search, !field.changed());
                }
                if field.lost_focus() {
                    self.search = None;
                    self.page.end_search(ui.input(|input| input.key_pressed(Key::Escape)));
                }
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ScrollArea::horizontal().show(ui, |ui| texts.iter().for_each(|text| self.tab(ui, text, actions)));
            });
        });
    }

    fn tab(&mut self, ui: &mut Ui, text: &Text, actions: &mut Vec<Action>) {
        let (name, is_shown) = (file_name(&text.path), text.path == self.path);
        ui.spacing_mut().item_spacing.x = 0.0;
        let tab = ui.selectable_label(is_shown, format!("{name}{}", if text.is_unsaved() { " *" } else { "" }));
        let tab = tab.accessible_name(&text.path).on_hover_text(&text.path);
        if tab.clicked() {
            self.go_to(&text.path, None);
        }
        if look::icon_button(ui, Icon::Close, &format!("Close {name}")).clicked() || tab.middle_clicked() {
            actions.push(FileAction::CloseText(text.path.clone()).into());
        }
        ui.add_space(6.0);
    }

    /// Lua and TOML are checked as they are typed, without running anything, and a shader when it is saved.
    fn fault(&mut self, text: &Text, workspace: &Workspace) -> Option<Fault> {
        let language = Language::of(&text.path);
        if language == Some(Language::Glsl) {
            let Load::Failed(error) = workspace.assets.shader(&text.path) else { return None };
            return Some((error.line.filter(|_| error.path == text.path), error.to_string()));
        }
        if (&self.checked.0, &self.checked.1) != (&text.path, &text.text) {
            let fault = match language {
                Some(Language::Lua) => {
                    ashlar_game::script::check_syntax(&text.path, &text.text).err().map(|it| (it.line, it.to_string()))
                }
                Some(Language::Toml) => toml_text::read(&text.text).err().map(|error| (None, error.to_string())),
                _ => None,
            };
            self.checked = (text.path.clone(), text.text.clone(), fault);
        }
        self.checked.2.clone()
    }
}
