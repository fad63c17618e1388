//! A material file.

use ashlar_engine::asset::{Load, Shader};
use ashlar_engine::describe::{Describe, Field, Kind, Table, Value};
use ashlar_engine::scene::{LoadedMaterial, MaterialFile};
use egui::{ScrollArea, Ui};

use super::{Edit, Sheet, edit, inner, section};
use crate::action::{Action, FileAction};
use crate::look::{self, Icon, theme};
use crate::panels::fields::{Fields, Spec};
use crate::workspace::Workspace;

/// The title of each group of fields, and the field with which it starts.
const GROUPS: [(&str, &str); 4] =
    [("Surface", "color"), ("Relief", "normal_map"), ("Glow", "emission"), ("Maps", "uv_scale")];

#[derive(Default)]
pub struct MaterialPanel {
    pub path: String,
    sheet: Sheet,
}

impl MaterialPanel {
    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace, actions: &mut Vec<Action>) {
        if !workspace.tree.files.contains_key(&self.path) {
            return look::hint(ui, "Double-click a material under Assets to edit it, or make one there with New.");
        }
        self.sheet.follow(workspace, &self.path);
        self.sheet.head(ui, Icon::Material, actions);
        let Some(given) = &self.sheet.table else { return };
        match LoadedMaterial::load(&workspace.assets, &self.path) {
            Load::Failed(error) => _ = ui.colored_label(theme::ERROR, error.to_string()),
            Load::Ready(file) => {
                let shader = file.shader().and_then(|path| workspace.assets.shader(path).ready());
                file.problems(shader.as_deref())
                    .iter()
                    .for_each(|it| _ = ui.colored_label(theme::WARNING, &it.message));
            }
            Load::Pending => {}
        }
        let (mut edits, mut fields) = (Vec::new(), Fields { workspace, actions });
        ScrollArea::vertical().id_salt(&self.path).auto_shrink(false).show(ui, |ui| {
            MaterialFile::kind().fields().iter().for_each(|field| described(ui, field, given, &mut fields, &mut edits));
        });
        self.sheet.apply(ui, workspace, edits, |_| Ok(()));
    }
}

fn described(ui: &mut Ui, field: &Field, given: &Table, fields: &mut Fields<'_>, edits: &mut Vec<Edit>) {
    let (name, value) = (field.name, given.get(field.name));
    let (kind, is_optional) =
        if let Kind::Optional(kind) = &field.kind { (&**kind, true) } else { (&field.kind, false) };
    if name == "parameters" {
        ui.push_id(name, |ui| parameters(ui, given, fields, edits));
    } else if let Kind::Struct(shape) = kind {
        section(ui, name, field.doc, |ui| {
            let mut on = value.is_some();
            if is_optional && ui.checkbox(&mut on, "").accessible_name(name).changed() {
                edits.push(edit(&[name], if on { Value::Table(Table::new()) } else { Value::None }));
            }
        });
        if value.is_some() || !is_optional {
            let changed = ui.push_id(name, |ui| fields.table(ui, shape.fields.iter(), &inner(given, name))).inner;
            edits.extend(changed.map(|(key, value)| edit(&[name, key], value)));
        }
    } else {
        let group = GROUPS.into_iter().chain([("Custom shader", "shader")]).find(|(_, first)| *first == name);
        group.into_iter().for_each(|(title, _)| section(ui, title, title, |_| {}));
        // What these are while they are not set depends on their maps.
        let has = |map: &str| given.get(map).and_then(Value::as_str).is_some_and(|path| !path.is_empty());
        let unset = match name {
            "metallic" => Some(if has("metallic_roughness_map") { "1" } else { "0" }),
            "roughness" => Some(if has("metallic_roughness_map") { "1" } else { "0.5" }),
            "emission" => Some(if has("emission_map") { "[1, 1, 1]" } else { "[0, 0, 0]" }),
            _ => None,
        };
        let mut field = field.clone();
        if let Some(unset) = unset {
            (field.kind, field.default) = (kind.clone(), Value::parse(unset));
        }
        edits.extend(fields.row(ui, &Spec::of(&field), value, &field.default).map(|new| edit(&[name], new)));
    }
}

fn parameters(ui: &mut Ui, given: &Table, fields: &mut Fields<'_>, edits: &mut Vec<Edit>) {
    let Some(path) = given.get("shader").and_then(Value::as_str).filter(|path| !path.is_empty()) else { return };
    let (assets, values) = (&fields.workspace.assets, inner(given, "parameters"));
    let load = assets.shader(path);
    if let Load::Failed(error) = &load {
        ui.colored_label(theme::ERROR, error.to_string());
    }
    let shader = load.ready().or_else(|| assets.last_good_shader(path));
    for parameter in shader.as_deref().map(Shader::parameters).unwrap_or_default() {
        let new = fields.row(ui, &Spec::of_shader(parameter), values.get(&parameter.name), &parameter.default);
        edits.extend(new.map(|new| edit(&["parameters", &parameter.name], new)));
    }
    if look::labelled_button(ui, Icon::Shader, "Edit shader").clicked() {
        fields.actions.push(FileAction::Open(path.to_owned()).into());
    }
}
