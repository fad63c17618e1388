//! What the inspector shows below the fields of a `Material`: its shader's parameters, and what is broken.

use std::sync::Arc;

use ashlar_engine::asset::{self, Load};
use ashlar_engine::describe::{Describe, Table, Value};
use ashlar_engine::scene::{LoadedMaterial, Surfaces};
use egui::Ui;

use super::fields::{Fields, Spec};
use super::inspector::{Edit, edit};
use crate::action::FileAction;
use crate::look::{self, Icon, theme};
use crate::workspace::Workspace;

pub fn show(ui: &mut Ui, given: &Table, fields: &mut Fields<'_>, edits: &mut Vec<Edit>) {
    let workspace = fields.workspace;
    edits.iter_mut().for_each(|edit| start_as_shown(edit, given, workspace));

    let path = given.get("path").and_then(Value::as_str).filter(|path| !path.is_empty());
    let file = path.and_then(|path| loaded(ui, LoadedMaterial::load(&workspace.assets, path)));
    let shader_path = file.as_deref().and_then(LoadedMaterial::shader);
    let shader = shader_path
        .and_then(|path| loaded(ui, workspace.assets.shader(path)).or_else(|| workspace.assets.last_good_shader(path)));

    let empty = Table::new();
    let own = given.get("parameters").and_then(Value::as_table).unwrap_or(&empty);
    let shared = file.as_ref().and_then(|file| file.file().get_field("parameters").ok()).unwrap_or_default();
    let declared = shader.as_deref().map(asset::Shader::parameters).unwrap_or_default();
    let rows = declared.iter().map(|parameter| {
        let default = shared.as_table().and_then(|shared| shared.get(&parameter.name)).unwrap_or(&parameter.default);
        (parameter.name.as_str(), Spec::of_shader(parameter), default)
    });
    let undeclared = own.iter().filter(|(key, _)| declared.iter().all(|parameter| parameter.name != *key));
    let rows = rows.chain(undeclared.map(|(key, value)| (key, Spec::inferred(key, value), &Value::None)));
    if !declared.is_empty() || !own.is_empty() {
        ui.weak("Shader parameters");
    }
    ui.push_id("parameters", |ui| {
        for (key, spec, default) in rows {
            edits.extend(
                fields.row(ui, &spec, own.get(key), default).map(|new| edit(&["Material", "parameters", key], new)),
            );
        }
    });
    ui.horizontal(|ui| {
        for (icon, label, path) in [(Icon::Material, "Edit material", path), (Icon::Shader, "Edit shader", shader_path)]
        {
            let Some(path) = path else { continue };
            if look::labelled_button(ui, icon, label).clicked() {
                fields.actions.push(FileAction::Open(path.to_owned()).into());
            }
        }
    });
}

fn loaded<T>(ui: &mut Ui, load: Load<T>) -> Option<Arc<T>> {
    if let Load::Failed(error) = &load {
        ui.colored_label(theme::ERROR, error.to_string());
    }
    load.ready()
}

/// An override that has just been switched on starts at what the model shows, so that nothing jumps.
fn start_as_shown((keys, value): &mut Edit, given: &Table, workspace: &Workspace) {
    let [component, key] = &keys[..] else { return };
    let Some(owner) = workspace.selection.last().and_then(|id| workspace.stage.entity(id)) else { return };
    if component != "Material" || given.get(key).is_some() {
        return;
    }
    let (world, only) = (workspace.stage.world(), given.get("only").and_then(Value::as_str).unwrap_or_default());
    let entities = [owner].into_iter().chain(world.descendants(owner));
    let mut parts =
        entities.filter_map(|entity| world.get::<Surfaces>(entity)).flat_map(|surfaces| surfaces.parts.iter());
    let Some(shown) = parts.find(|part| only.is_empty() || part.material.name == only).map(|part| &part.material)
    else {
        return;
    };
    *value = match key.as_str() {
        "color" => shown.base_color.truncate().to_value(),
        "opacity" => shown.base_color.w.to_value(),
        "metallic" => shown.metallic.to_value(),
        "roughness" => shown.roughness.to_value(),
        "transmission" => shown.transmission.to_value(),
        "clearcoat" => shown.clearcoat.to_value(),
        "unlit" => (!shown.unlit).to_value(),
        "double_sided" => (!shown.double_sided).to_value(),
        _ => return,
    };
}
