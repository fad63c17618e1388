//! The components of the selected entities, drawn from their descriptions.

use ashlar_engine::describe::{Kind, Table, Value};
use ashlar_engine::scene::{ComponentType, Record};
use egui::{Align, Layout, RichText, ScrollArea, Ui, vec2};

use super::fields::{Fields, Spec};
use crate::action::{Action, FileAction};
use crate::dialogs::Naming;
use crate::look::{self, Icon, Row, theme};
use crate::workspace::Workspace;

/// A path of keys in an entity or a file, and its new value.
pub(super) type Edit = (Vec<String>, Value);

pub(super) fn edit(keys: &[&str], value: Value) -> Edit {
    (keys.iter().map(|key| (*key).to_owned()).collect(), value)
}

/// More than these are edited too, but not compared, so that a frame stays quick.
const MOST_COMPARED: usize = 64;

pub fn show(ui: &mut Ui, workspace: &mut Workspace, actions: &mut Vec<Action>) {
    ScrollArea::vertical().id_salt(workspace.selection.is_empty()).auto_shrink(false).show(ui, |ui| {
        if workspace.play.is_some() {
            ui.colored_label(theme::PLAYING, "Live values. Stop offers to keep your changes.");
        }
        let records: Vec<_> =
            workspace.selection.iter().rev().take(MOST_COMPARED).filter_map(|id| workspace.inspect(id)).collect();
        let Some(shown) = records.first() else {
            return match workspace.selection.is_empty() || workspace.play.is_none() {
                true => super::level::show(ui, workspace, actions),
                false => look::hint(ui, "The game has destroyed this entity."),
            };
        };
        let mut edits = Vec::new();
        ui.push_id(shown.id(), |ui| entities(ui, &records, &mut Fields { workspace, actions }, &mut edits));
        for (keys, value) in edits {
            for record in workspace.selection.iter().filter_map(|id| workspace.inspect(id)).collect::<Vec<_>>() {
                if let Some(value) = for_other(workspace, &keys, &value, shown, &record) {
                    workspace.set(record.id(), keys.clone(), value);
                }
            }
        }
    });
}

/// What an edit of `shown` means for `other`: a vector keeps the axes that were not touched, and a component its fields.
fn for_other(workspace: &Workspace, keys: &[String], value: &Value, shown: &Record, other: &Record) -> Option<Value> {
    let names_same_file = |component: &str| given(shown, component, "path") == given(other, component, "path");
    let (component, key) = match (keys, value) {
        ([component, _, ..], _) if component != "Transform" && other.data().get(component).is_none() => return None,
        // The fields of another script, or the parameters of another shader, mean something else.
        ([component, key, _], _) if matches!(&**key, "fields" | "parameters") && !names_same_file(component) => {
            return None;
        }
        ([component], Value::Table(_)) if other.data().get(component).is_some() => return None,
        ([component, key], Value::List(_)) if other.id() != shown.id() => (component, key),
        _ => return Some(value.clone()),
    };
    let axes = || {
        let field = workspace
            .registry
            .get(component)?
            .shape()
            .field(key)
            .filter(|field| matches!(field.kind, Kind::Vector(_) | Kind::Rotation))?;
        let list = |record: &Record| Some(given(record, component, key).unwrap_or(&field.default).as_list()?.to_vec());
        let (new, old, own) = (value.as_list()?, list(shown)?, list(other)?);
        let axes = new.iter().zip(&old).zip(&own).map(|((new, old), own)| if new == old { own } else { new }.clone());
        (old.len() == new.len() && own.len() == new.len()).then(|| Value::List(axes.collect()))
    };
    axes().or_else(|| Some(value.clone()))
}

fn given<'a>(record: &'a Record, component: &str, key: &str) -> Option<&'a Value> {
    record.data().get(component)?.as_table()?.get(key)
}

/// The values of the first of `records`, in the components that they all have.
fn entities(ui: &mut Ui, records: &[Record], fields: &mut Fields<'_>, edits: &mut Vec<Edit>) {
    let (record, workspace) = (&records[0], fields.workspace);
    ui.horizontal(|ui| {
        Icon::of_entity(record).show(ui, 18.0);
        if records.len() > 1 {
            ui.strong(format!("{} entities", workspace.selection.len()));
            ui.weak("A bar marks what differs.");
            return;
        }
        let mut name = record.name().unwrap_or_default().to_owned();
        let field = egui::TextEdit::singleline(&mut name).hint_text(&**record.id()).margin(vec2(6.0, 4.0));
        if ui.add(field.desired_width(f32::INFINITY)).accessible_name("Name").changed() {
            edits.push(edit(&["name"], if name.is_empty() { Value::None } else { Value::Text(name) }));
        }
    });
    let is_part = |record: &Record| workspace.document.instance_of(record.id()).is_some();
    if records.len() == 1 && is_part(record) {
        super::prefab::show(ui, record.id(), fields);
    }
    let registry = &workspace.registry;
    let offered = || registry.iter().filter(|component| component.name() != "Prefab" || !records.iter().any(is_part));
    let is_shared = |component: &&ComponentType| {
        component.name() == "Transform" || records.iter().all(|record| record.data().get(component.name()).is_some())
    };
    for component in offered().filter(is_shared) {
        ui.push_id(component.name(), |ui| known(ui, component, records, fields, edits));
    }
    for (name, value) in record.components().filter(|(name, _)| records.len() == 1 && registry.get(name).is_none()) {
        header(ui, name, "This editor does not know this component. It is saved as it is.", edits);
        ui.colored_label(theme::WARNING, registry.find(name).err().map(|error| error.to_string()).unwrap_or_default());
        ui.label(RichText::new(value.to_string()).monospace().weak());
    }
    let mut absent: Vec<_> = offered().filter(|component| !is_shared(component)).collect();
    absent.sort_by_key(|component| (component.name() != "Script", component.name()));
    edits.extend(add_button(ui, "Add component", absent).map(|name| edit(&[name], Value::Table(Table::new()))));
}

/// A button with a list of components that typing narrows. Returns the one that was chosen.
pub(super) fn add_button(ui: &mut Ui, label: &str, choices: Vec<&ComponentType>) -> Option<&'static str> {
    ui.add_space(8.0);
    let button = ui.add_sized([ui.available_width(), 26.0], egui::Button::new(label));
    let popup = egui::Popup::menu(&button).width(button.rect.width());
    let list = |ui: &mut Ui| {
        let mut search: String =
            ui.data(|data| data.get_temp(button.id)).filter(|_| !button.clicked()).unwrap_or_default();
        let enter =
            ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, egui::Key::Enter)) && !button.clicked();
        look::search_box(ui, &mut search).request_focus();
        ui.data_mut(|data| data.insert_temp(button.id, search.clone()));
        let search = search.to_lowercase().replace(' ', "");
        let found: Vec<_> =
            choices.iter().filter(|component| component.name().to_lowercase().contains(&search)).collect();
        let mut chosen = found.first().filter(|_| enter).map(|component| component.name());
        ui.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::vertical().max_height(260.0).min_scrolled_height(260.0).show(ui, |ui| {
            for component in found {
                let title = look::title(component.name());
                let row = Row::new(Icon::of_component(component.name()), &title).show(ui, egui::Sense::click());
                chosen = chosen.or(row.on_hover_text(component.shape().doc).clicked().then(|| component.name()));
            }
        });
        chosen.inspect(|_| ui.close())
    };
    popup.close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside).show(list)?.inner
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

pub(super) fn known(
    ui: &mut Ui,
    component: &ComponentType,
    records: &[Record],
    fields: &mut Fields<'_>,
    edits: &mut Vec<Edit>,
) {
    let value = records[0].data().get(component.name());
    let (name, shape, empty) = (component.name(), component.shape(), Table::new());
    header(ui, name, shape.doc, edits);
    let given = value.and_then(Value::as_table).unwrap_or(&empty);
    let described = shape.fields.iter().filter(|field| {
        !matches!((name, field.name), ("Script", "fields") | ("Material", "parameters") | ("Prefab", "overrides"))
    });
    for field in described {
        let row = ui.scope(|ui| fields.row(ui, &Spec::of(field), given.get(field.name), &field.default));
        edits.extend(row.inner.map(|value| edit(&[name, field.name], value)));
        let mut values = records.iter().map(|record| self::given(record, name, field.name).unwrap_or(&field.default));
        if values.any(|value| value != given.get(field.name).unwrap_or(&field.default)) {
            let bar = egui::Rect::from_min_size(row.response.rect.min + vec2(0.0, theme::ROW - 3.0), vec2(24.0, 2.0));
            ui.painter().rect_filled(bar, 1, theme::ACCENT);
        }
    }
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
        ("Prefab", Some(_)) if records.len() == 1 => super::prefab::show(ui, records[0].id(), fields),
        ("Navigation", _) if look::labelled_button(ui, Icon::Terrain, "Bake and show").clicked() => {
            fields.actions.push(Action::BakeNavigation);
        }
        ("Terrain", _) => _ = ui.weak("Press B in the viewport to sculpt and paint."),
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
