//! The components of the selected entity, drawn from their descriptions.

use ashlar_engine::describe::{Table, Value};
use ashlar_engine::scene::{ComponentType, Record};
use egui::{Align, Layout, RichText, ScrollArea, Ui, vec2};

use super::fields::{Fields, Spec};
use crate::action::{Action, FileAction};
use crate::dialogs::Naming;
use crate::look::{self, Icon, Row, theme};
use crate::workspace::Workspace;

/// A path of keys in an entity, and its new value.
pub(super) type Edit = (Vec<String>, Value);

pub(super) fn edit(keys: &[&str], value: Value) -> Edit {
    (keys.iter().map(|key| (*key).to_owned()).collect(), value)
}

pub fn show(ui: &mut Ui, workspace: &mut Workspace, actions: &mut Vec<Action>) {
    let Some(record) = workspace.selection.last().and_then(|id| workspace.inspect(id)) else {
        return look::hint(ui, "Select an entity in the viewport or the hierarchy to edit it.");
    };
    let mut edits = Vec::new();
    let mut fields = Fields { workspace, actions };
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        if fields.workspace.play.is_some() {
            ui.colored_label(theme::PLAYING, "Live values. Stop the game to edit.");
            ui.visuals_mut().disabled_alpha = 0.8;
            ui.disable();
        } else if fields.workspace.selection.len() > 1 {
            ui.weak(format!("The last of {} selected entities", fields.workspace.selection.len()));
        }
        ui.push_id(record.id(), |ui| entity(ui, &record, &mut fields, &mut edits));
    });
    for (keys, value) in edits {
        let keys: Vec<_> = keys.iter().map(String::as_str).collect();
        let verb = match (keys.as_slice(), &value) {
            ([_], Value::None) => "Remove",
            ([_], Value::Table(_)) => "Add",
            _ => "Change",
        };
        let label = format!("{verb} {}", look::title(keys[keys.len() - 1]).to_lowercase());
        workspace.document.set(&label, record.id(), &keys, value);
    }
}

fn entity(ui: &mut Ui, record: &Record, fields: &mut Fields<'_>, edits: &mut Vec<Edit>) {
    ui.horizontal(|ui| {
        Icon::of_entity(record).show(ui, 18.0);
        let mut name = record.name().unwrap_or_default().to_owned();
        let field = egui::TextEdit::singleline(&mut name).hint_text(&**record.id()).margin(vec2(6.0, 4.0));
        if ui.add(field.desired_width(f32::INFINITY)).accessible_name("Name").changed() {
            edits.push(edit(&["name"], if name.is_empty() { Value::None } else { Value::Text(name) }));
        }
    });
    let registry = &fields.workspace.registry;
    let is_present =
        |component: &&ComponentType| component.name() == "Transform" || record.data().get(component.name()).is_some();
    for component in registry.iter().filter(is_present) {
        let value = record.data().get(component.name());
        ui.push_id(component.name(), |ui| known(ui, component, value, fields, edits));
    }
    for (name, value) in record.components().filter(|(name, _)| registry.get(name).is_none()) {
        header(ui, name, "This editor does not know this component. It is saved as it is.", edits);
        ui.colored_label(theme::WARNING, registry.find(name).err().map(|error| error.to_string()).unwrap_or_default());
        ui.label(RichText::new(value.to_string()).monospace().weak());
    }
    ui.add_space(8.0);
    let button = ui.add_sized([ui.available_width(), 26.0], egui::Button::new("Add component"));
    egui::Popup::menu(&button).width(button.rect.width()).show(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut absent: Vec<_> = registry.iter().filter(|component| !is_present(component)).collect();
        absent.sort_by_key(|component| (component.name() != "Script", component.name()));
        ScrollArea::vertical().max_height(280.0).min_scrolled_height(280.0).show(ui, |ui| {
            for component in absent {
                let title = look::title(component.name());
                let row = Row::new(Icon::of_component(component.name()), &title).show(ui, egui::Sense::click());
                if row.on_hover_text(component.shape().doc).clicked() {
                    edits.push(edit(&[component.name()], Value::Table(Table::new())));
                }
            }
        });
    });
}

fn header(ui: &mut Ui, name: &str, doc: &str, edits: &mut Vec<Edit>) {
    ui.add_space(4.0);
    egui::Frame::new().fill(theme::RAISED).corner_radius(theme::RADIUS).show(ui, |ui| {
        ui.horizontal(|ui| {
            Icon::of_component(name).show(ui, 15.0);
            ui.strong(look::title(name)).on_hover_text(doc);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if name != "Transform" && look::icon_button(ui, Icon::Close, &format!("Remove {name}")).clicked() {
                    edits.push(edit(&[name], Value::None));
                }
            });
        });
    });
}

fn known(
    ui: &mut Ui,
    component: &ComponentType,
    value: Option<&Value>,
    fields: &mut Fields<'_>,
    edits: &mut Vec<Edit>,
) {
    let (name, shape, empty) = (component.name(), component.shape(), Table::new());
    header(ui, name, shape.doc, edits);
    let given = value.and_then(Value::as_table).unwrap_or(&empty);
    let described = shape
        .fields
        .iter()
        .filter(|field| !matches!((name, field.name), ("Script", "fields") | ("Material", "parameters")));
    edits.extend(fields.table(ui, described, given).map(|(key, value)| edit(&[name, key], value)));
    for (key, value) in given.iter().filter(|(key, _)| shape.field(key).is_none()) {
        edits.extend(
            fields.row(ui, &Spec::inferred(key, value), Some(value), &Value::None).map(|new| edit(&[name, key], new)),
        );
    }
    if let Some(Err(error)) = value.map(|value| component.check(value)) {
        ui.colored_label(if error.is_unknown_key() { theme::WARNING } else { theme::ERROR }, error.to_string());
    }
    let path = given.get("path").and_then(Value::as_str).filter(|path| !path.is_empty());
    match (name, path) {
        ("Script", Some(path)) => {
            script(ui, path, given.get("fields").and_then(Value::as_table).unwrap_or(&empty), fields, edits)
        }
        ("Script", None) if look::labelled_button(ui, Icon::Add, "New script…").clicked() => {
            fields.actions.push(Action::Name(Naming::Script { attach: true }));
        }
        ("Material", _) => super::material::show(ui, given, fields, edits),
        ("Model", Some(path)) if let Some(error) = fields.workspace.model_error(path) => {
            ui.colored_label(theme::ERROR, error);
        }
        _ => {}
    }
}

/// The fields that the script declares, and any others that the level gives, which are kept whatever the script says.
fn script(ui: &mut Ui, path: &str, given: &Table, fields: &mut Fields<'_>, edits: &mut Vec<Edit>) {
    let declared = fields.workspace.script_fields(path).unwrap_or_else(|error| {
        ui.colored_label(theme::ERROR, error);
        Vec::new()
    });
    let undeclared = given.iter().filter(|(key, _)| declared.iter().all(|field| field.name != *key));
    let rows = (declared.iter().map(|field| (field.name.as_str(), Spec::of_script(field), &field.default)))
        .chain(undeclared.map(|(key, value)| (key, Spec::inferred(key, value), &Value::None)));
    for (key, spec, default) in rows {
        edits.extend(fields.row(ui, &spec, given.get(key), default).map(|new| edit(&["Script", "fields", key], new)));
    }
    if look::labelled_button(ui, Icon::Script, "Edit script").clicked() {
        fields.actions.push(FileAction::Open(path.to_owned()).into());
    }
}
