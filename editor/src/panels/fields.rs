//! The widget for each kind of field.

use ashlar_engine::asset::{Font, Model, Texture, path::file_name};
use ashlar_engine::describe::{AssetKind, Describe, Field, Kind, Table, Value};
use ashlar_engine::scene::Canvas;
use egui::{Align, ComboBox, Direction, DragValue, Layout, Rect, Response, RichText, Sense, Ui, UiBuilder, vec2};
use glam::Quat;

use super::DraggedAsset;
use crate::action::Action;
use crate::dialogs::{Browse, Naming};
use crate::look::{self, Icon, theme};
use crate::workspace::Workspace;

/// The menu of an entity reference stays short however large the level is.
const MOST_CHOICES: usize = 500;

/// What is known of a field, whether from a component's description or from a script's default.
#[derive(Clone)]
pub struct Spec<'a> {
    name: &'a str,
    doc: &'a str,
    kind: Kind,
    limits: (f64, f64),
    unit: &'a str,
}

impl<'a> Spec<'a> {
    pub fn of(field: &'a Field) -> Self {
        let Field { name, doc, unit, .. } = *field;
        Self { name, doc, kind: field.kind.clone(), limits: (field.min, field.max), unit }
    }

    pub fn of_script(field: &'a ashlar_game::script::Field) -> Self {
        Self { name: &field.name, doc: &field.doc, kind: field.kind.clone(), limits: (field.min, field.max), unit: "" }
    }

    pub fn of_shader(parameter: &'a ashlar_engine::asset::Parameter) -> Self {
        let limits = (parameter.min, parameter.max);
        Self { name: &parameter.name, doc: &parameter.doc, kind: parameter.kind.clone(), limits, unit: "" }
    }

    /// The widget that suits a value of which nothing else is known.
    pub fn inferred(name: &'a str, value: &Value) -> Self {
        let kind = match value {
            Value::Bool(_) => Kind::Bool,
            Value::Integer(_) | Value::Float(_) => Kind::Float,
            Value::Text(_) => Kind::Text,
            Value::List(items)
                if (2..=4).contains(&items.len()) && items.iter().all(|item| item.as_f64().is_some()) =>
            {
                Kind::Vector(items.len())
            }
            _ => Kind::Map,
        };
        Self { name, doc: "", kind, limits: (f64::NEG_INFINITY, f64::INFINITY), unit: "" }
    }
}

/// Draws fields. Each method returns the new value where there is one, and [`Value::None`] for a reset.
pub struct Fields<'a> {
    pub workspace: &'a Workspace,
    pub actions: &'a mut Vec<Action>,
}

impl Fields<'_> {
    /// A label and its widget. `given` is what the level says, if it says anything.
    pub fn row(&mut self, ui: &mut Ui, spec: &Spec<'_>, given: Option<&Value>, default: &Value) -> Option<Value> {
        let value = given.unwrap_or(default);
        let row = |ui: &mut Ui| {
            let size = vec2((ui.available_width() * 0.34).clamp(64.0, 140.0), theme::ROW);
            let color = if value == default { theme::MUTED } else { theme::TEXT };
            let label =
                egui::Label::new(RichText::new(look::title(spec.name)).color(color)).truncate().sense(Sense::CLICK);
            let label = ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
                ui.set_min_size(size);
                ui.add(label)
            });
            let mut reset = false;
            label
                .inner
                .context_menu(|ui| reset = ui.add_enabled(given.is_some(), egui::Button::new("Reset")).clicked());
            if !spec.doc.is_empty() {
                label.inner.on_hover_text(spec.doc);
            }
            self.value(ui, spec, value).or(reset.then_some(Value::None))
        };
        // Rows within rows would have no room beside the label.
        let is_nested = matches!(&spec.kind, Kind::List(item) if matches!(**item, Kind::Struct(_)));
        ui.push_id(spec.name, |ui| if is_nested { ui.vertical(row) } else { ui.horizontal_top(row) }.inner).inner
    }

    fn value(&mut self, ui: &mut Ui, spec: &Spec<'_>, value: &Value) -> Option<Value> {
        match &spec.kind {
            Kind::Bool => {
                let mut on = value.as_bool().unwrap_or_default();
                ui.checkbox(&mut on, "").accessible_name(spec.name).changed().then_some(Value::Bool(on))
            }
            Kind::Integer | Kind::Float => number(ui, spec, spec.name, value, ui.available_width()).1,
            Kind::Text => {
                let mut text = value.as_str().unwrap_or_default().to_owned();
                let field = egui::TextEdit::singleline(&mut text).desired_width(f32::INFINITY);
                ui.add(field).accessible_name(spec.name).changed().then_some(Value::Text(text))
            }
            Kind::Vector(length) => vector(ui, spec, value, *length),
            Kind::Rotation if value.as_list().is_some_and(|items| items.len() == 4) => {
                vector(ui, spec, &Quat::from_value(value).unwrap_or_default().to_value(), 3)
            }
            Kind::Rotation => vector(ui, spec, value, 3),
            Kind::Color(channels) => color(ui, spec, value, *channels),
            Kind::Choice(variants) => {
                menu(ui, spec, &look::title(value.as_str().unwrap_or_default()), |ui| {
                    let mut chosen = |name: &str, doc: &str| {
                        ui.selectable_label(value.as_str() == Some(name), look::title(name))
                            .on_hover_text(doc)
                            .clicked()
                    };
                    variants.iter().find(|variant| chosen(variant.name, variant.doc)).map(|variant| variant.name.into())
                })
                .1
            }
            Kind::Asset(kind) => self.asset(ui, spec, *kind, value.as_str().unwrap_or_default()),
            Kind::Entity => self.entity(ui, spec, value.as_str().unwrap_or_default()),
            Kind::Optional(inner) => {
                let mut on = *value != Value::None;
                if ui.checkbox(&mut on, "").accessible_name(spec.name).changed() {
                    return Some(if on { blank(inner, spec) } else { Value::None });
                }
                on.then(|| self.value(ui, &Spec { kind: (**inner).clone(), ..spec.clone() }, value)).flatten()
            }
            Kind::List(inner) => {
                let spec = Spec { kind: (**inner).clone(), ..spec.clone() };
                ui.vertical(|ui| self.list(ui, &spec, value.as_list().unwrap_or_default())).inner
            }
            Kind::Struct(shape) => {
                let mut table = value.as_table().cloned().unwrap_or_default();
                let (key, new) = ui.vertical(|ui| self.table(ui, shape.fields.iter(), &table)).inner?;
                match new {
                    Value::None => _ = table.remove(key),
                    new => table.insert(key, new),
                }
                Some(Value::Table(table))
            }
            _ => {
                ui.add(egui::Label::new(RichText::new(value.to_string()).monospace().weak()).truncate());
                None
            }
        }
    }

    /// A row for each of `fields`. Returns the one that was changed.
    pub fn table<'f>(
        &mut self,
        ui: &mut Ui,
        fields: impl Iterator<Item = &'f Field>,
        given: &Table,
    ) -> Option<(&'static str, Value)> {
        let row =
            |field: &Field| Some((field.name, self.row(ui, &Spec::of(field), given.get(field.name), &field.default)?));
        fields.filter_map(row).last()
    }

    fn list(&mut self, ui: &mut Ui, spec: &Spec<'_>, old: &[Value]) -> Option<Value> {
        let mut items = Vec::new();
        for (index, item) in old.iter().enumerate() {
            let row = |ui: &mut Ui| {
                let removed = look::icon_button(ui, Icon::Close, "Remove this item").clicked();
                let new = self.value(ui, spec, item);
                items.extend((!removed).then(|| new.unwrap_or_else(|| item.clone())));
            };
            ui.push_id(index, |ui| ui.horizontal_top(row));
        }
        items.extend(look::icon_button(ui, Icon::Add, "Add an item").clicked().then(|| blank(&spec.kind, spec)));
        (items != old).then_some(Value::List(items))
    }

    fn asset(&mut self, ui: &mut Ui, spec: &Spec<'_>, kind: AssetKind, path: &str) -> Option<Value> {
        let shown = if path.is_empty() { "Choose…" } else { file_name(path) };
        let (response, chosen) = menu(ui, spec, shown, |ui| {
            let (label, action) = match kind {
                AssetKind::Script => ("New script…", Action::Name(Naming::Script { attach: true })),
                _ => ("Import…", Action::Browse(Browse::Import)),
            };
            self.actions.extend(ui.selectable_label(false, label).clicked().then_some(action));
            ui.separator();
            let files =
                self.workspace.files.iter().map(String::as_str).filter(|file| AssetKind::of(file) == Some(kind));
            let fileless: Vec<String> = match kind {
                AssetKind::Model => Model::BUILTIN.map(String::from).into(),
                AssetKind::Font => Font::BUILTIN.map(String::from).into(),
                AssetKind::Texture => {
                    let canvases = self.workspace.stage.world().query::<&Canvas>();
                    canvases.map(|canvas| format!("{}{}", Texture::CANVAS, canvas.name)).collect()
                }
                _ => Vec::new(),
            };
            let mut choices = files.chain(fileless.iter().map(String::as_str));
            choices.find(|file| ui.selectable_label(*file == path, *file).clicked()).map(Value::from)
        });
        let dropped =
            response.dnd_release_payload::<DraggedAsset>().filter(|asset| AssetKind::of(&asset.0) == Some(kind));
        chosen.or(dropped.map(|asset| asset.0.as_str().into()))
    }

    fn entity(&mut self, ui: &mut Ui, spec: &Spec<'_>, id: &str) -> Option<Value> {
        let level = self.workspace.document.shown();
        let shown = level.get(id).and_then(|record| record.name()).unwrap_or(if id.is_empty() { "None" } else { id });
        let list = |ui: &mut Ui| {
            let records = level.records().map(|record| (&**record.id(), record.name().unwrap_or(record.id())));
            let mut choices = [("", "None")].into_iter().chain(records).take(MOST_CHOICES);
            choices.find(|(other, name)| ui.selectable_label(*other == id, *name).clicked()).map(|(id, _)| id.into())
        };
        menu(ui, spec, shown, list).1
    }
}

/// What a new item of a list, or an optional field that was just switched on, starts as.
fn blank(kind: &Kind, spec: &Spec<'_>) -> Value {
    let number = |wanted: f64| wanted.clamp(spec.limits.0, spec.limits.1).to_value();
    match kind {
        Kind::Bool => Value::Bool(false),
        Kind::Integer | Kind::Float => number(0.0),
        Kind::Vector(length) => Value::List(vec![number(0.0); *length]),
        Kind::Rotation => Quat::IDENTITY.to_value(),
        Kind::Color(channels) => Value::List(vec![number(1.0); *channels]),
        Kind::Choice(variants) => variants.first().map_or(Value::None, |variant| variant.name.into()),
        Kind::Optional(inner) => blank(inner, spec),
        Kind::List(_) => Value::List(Vec::new()),
        Kind::Struct(_) | Kind::Map => Value::Table(Table::new()),
        _ => "".into(),
    }
}

fn menu(
    ui: &mut Ui,
    spec: &Spec<'_>,
    shown: &str,
    list: impl FnOnce(&mut Ui) -> Option<Value>,
) -> (Response, Option<Value>) {
    let menu = ComboBox::from_id_salt("menu").selected_text(shown).width(ui.available_width()).height(320.0).truncate();
    let result = menu.show_ui(ui, list);
    (result.response.accessible_name(spec.name), result.inner.flatten())
}

fn number(ui: &mut Ui, spec: &Spec<'_>, name: &str, value: &Value, width: f32) -> (Response, Option<Value>) {
    let old = value.as_f64().unwrap_or_default();
    let mut number = old;
    let (speed, decimals, unit) = match (&spec.kind, spec.unit) {
        (Kind::Integer, unit) => (0.1, 0, unit),
        (Kind::Rotation, _) | (_, "°") => (0.5, 2, "°"),
        (Kind::Vector(_), _) => (0.01, 3, ""),
        (_, unit) => ((number.abs() * 0.01).max(0.01), 3, unit),
    };
    let field = DragValue::new(&mut number)
        .speed(speed)
        .range(spec.limits.0..=spec.limits.1)
        .clamp_existing_to_range(false)
        .max_decimals(decimals)
        .custom_formatter(|number, _| brief(number))
        .suffix(if matches!(unit, "" | "°") { unit.to_owned() } else { format!(" {unit}") })
        .clip_text(true);
    // In a child of its own, so that a long number cannot widen the panel.
    let (id, rect) = ui.allocate_space(vec2(width, theme::ROW));
    let mut cell = ui.new_child(
        UiBuilder::new().id_salt(id).max_rect(rect).layout(Layout::centered_and_justified(Direction::LeftToRight)),
    );
    cell.visuals_mut().widgets.inactive.weak_bg_fill = theme::SUNKEN;
    cell.spacing_mut().button_padding.x = 3.0;
    let response = cell.add(field).accessible_name(name);
    // Clicking into the field and out again must not round the value to what is shown.
    let changed = response.changed() && (number as f32).is_finite() && brief(old).parse() != Ok(number);
    (response, changed.then(|| if decimals == 0 { number.round().to_value() } else { number.to_value() }))
}

/// About five digits, which is what fits beside two other numbers.
fn brief(number: f64) -> String {
    let decimals = match number.abs() {
        0.0 => 0,
        size if !(1e-4..1e9).contains(&size) => return format!("{number:.2e}"),
        size => (4 - size.log10().floor().max(0.0) as i32).max(0),
    };
    ((number * 10f64.powi(decimals)).round() / 10f64.powi(decimals) + 0.0).to_string()
}

fn vector(ui: &mut Ui, spec: &Spec<'_>, value: &Value, length: usize) -> Option<Value> {
    let mut items = value.as_list().unwrap_or_default().to_vec();
    items.resize(length, Value::Integer(0));
    ui.spacing_mut().item_spacing.x = 3.0;
    let width = ((ui.available_width() + 3.0) / length as f32 - 3.0).floor();
    let mut changed = false;
    for (index, item) in items.iter_mut().enumerate() {
        let name = format!("{} {}", spec.name, ["x", "y", "z", "w"].get(index).unwrap_or(&""));
        let (response, new) = number(ui, spec, &name, item, width);
        let stripe = Rect::from_min_size(response.rect.min + vec2(0.0, 4.0), vec2(2.0, theme::ROW - 8.0));
        ui.painter().rect_filled(stripe, 1, *theme::AXES.get(index).unwrap_or(&theme::MUTED));
        if let Some(new) = new {
            (*item, changed) = (new, true);
        }
    }
    changed.then_some(Value::List(items))
}

fn color(ui: &mut Ui, spec: &Spec<'_>, value: &Value, channels: usize) -> Option<Value> {
    let channel = |index: usize| value.as_list().and_then(|items| items.get(index)?.as_f64()).unwrap_or(1.0) as f32;
    let mut rgba: [f32; 4] = std::array::from_fn(channel);
    let (response, changed) = super::color::button(ui, &mut rgba[..channels]);
    let rounded = rgba[..channels].iter().map(|channel| ((channel * 1e4).round() / 1e4).to_value());
    response.accessible_name(spec.name);
    changed.then(|| Value::List(rounded.collect()))
}
