//! The project's settings and its input bindings.

use ashlar_engine::describe::{Describe, Kind, Table, Value};
use ashlar_engine::platform::Binding;
use ashlar_engine::scene::Project;
use egui::{Align, Key, Layout, Popup, PopupCloseBehavior, ScrollArea, TextEdit, Ui};

use super::{Edit, Sheet, edit, inner, section};
use crate::action::Action;
use crate::look::{self, Icon};
use crate::panels::fields::{Fields, Spec};
use crate::workspace::Workspace;

#[derive(Default)]
pub struct ProjectPanel {
    sheet: Sheet,
    new_action: String,
    search: String,
}

impl ProjectPanel {
    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace, actions: &mut Vec<Action>) {
        self.sheet.follow(workspace, Project::FILE);
        self.sheet.head(ui, Icon::Logo, actions);
        let Some(given) = self.sheet.table.clone() else { return };
        let (mut edits, mut fields) = (Vec::new(), Fields { workspace, actions });
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for field in Project::kind().fields() {
                let name = field.name;
                if name == "input" {
                    section(ui, name, field.doc, |_| {});
                    self.input(ui, &inner(&given, name), &mut edits);
                } else if let Kind::Struct(shape) = &field.kind {
                    section(ui, name, field.doc, |_| {});
                    let changed = ui.push_id(name, |ui| fields.table(ui, shape.fields.iter(), &inner(&given, name)));
                    edits.extend(changed.inner.map(|(key, value)| edit(&[name, key], value)));
                } else {
                    let new = fields.row(ui, &Spec::of(field), given.get(name), &field.default);
                    edits.extend(new.map(|new| edit(&[name], new)));
                }
            }
        });
        self.sheet.apply(ui, workspace, edits, |text| Ok(Project::parse_with_warnings(text).map(drop)?));
    }

    fn input(&mut self, ui: &mut Ui, input: &Table, edits: &mut Vec<Edit>) {
        for (action, value) in input.iter() {
            let bindings = value.as_list().unwrap_or(std::slice::from_ref(value));
            let new = ui.push_id(action, |ui| self.action(ui, action, bindings)).inner;
            edits.extend(new.map(|new| edit(&["input", action], new)));
        }
        let field = TextEdit::singleline(&mut self.new_action).hint_text("Name a new action, and press Enter");
        let field =
            ui.add(field.desired_width(f32::INFINITY).margin(egui::vec2(6.0, 4.0))).accessible_name("New action");
        let name = self.new_action.trim();
        if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) && !name.is_empty() {
            edits.extend(input.get(name).is_none().then(|| edit(&["input", name], Value::List(Vec::new()))));
            self.new_action.clear();
        }
    }

    fn action(&mut self, ui: &mut Ui, action: &str, old: &[Value]) -> Option<Value> {
        let (mut bindings, mut added, mut removed) = (Vec::new(), None, false);
        ui.horizontal(|ui| {
            ui.label(action);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.spacing_mut().item_spacing.x = 0.0;
                removed = look::icon_button(ui, Icon::Close, &format!("Remove {action}")).clicked();
                let add = look::icon_button(ui, Icon::Add, &format!("Bind {action}"));
                if add.clicked() {
                    self.search.clear();
                }
                let menu = Popup::menu(&add).close_behavior(PopupCloseBehavior::CloseOnClickOutside).width(190.0);
                menu.show(|ui| added = self.choose(ui));
            });
        });
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            for binding in old {
                let (name, mut new) = (binding.as_str().unwrap_or_default(), Some(binding.clone()));
                ui.menu_button(egui::RichText::new(name).monospace(), |ui| {
                    if ui.button("Reverse").on_hover_text("Count it the other way along the axis").clicked() {
                        new = Some(Value::Text(name.strip_prefix('-').map_or(format!("-{name}"), str::to_owned)));
                    }
                    if ui.button("Remove").clicked() {
                        new = None;
                    }
                });
                bindings.extend(new);
            }
            if old.is_empty() {
                ui.weak("Nothing is bound yet.");
            }
        });
        ui.separator();
        bindings.extend(added.map(Value::from).filter(|new| !old.contains(new)));
        if removed { Some(Value::None) } else { (bindings != old).then_some(Value::List(bindings)) }
    }

    fn choose(&mut self, ui: &mut Ui) -> Option<&'static str> {
        let field = TextEdit::singleline(&mut self.search).hint_text("Key, mouse or pad").return_key(None);
        let field = ui.add(field.desired_width(180.0)).accessible_name("Binding");
        if !field.has_focus() {
            field.request_focus();
        }
        let search = self.search.trim().to_lowercase().replace(' ', "_");
        let mut names: Vec<_> = Binding::names().filter(|name| name.contains(&search)).collect();
        names.sort_by_key(|name| (*name != search, !name.starts_with(&search)));
        let mut chosen = names.first().copied().filter(|_| ui.input(|input| input.key_pressed(Key::Enter)));
        ScrollArea::vertical().max_height(240.0).min_scrolled_height(240.0).auto_shrink([true, false]).show(ui, |ui| {
            names.iter().filter(|name| ui.button(**name).clicked()).for_each(|name| chosen = Some(name));
        });
        chosen.inspect(|_| ui.close())
    }
}
