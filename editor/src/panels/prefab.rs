//! What the inspector shows of a prefab's instance or part: its overrides, and what can be done with them.

use ashlar_engine::describe::Value;
use egui::{Button, Ui};

use super::fields::Fields;
use crate::action::Action;
use crate::document::Id;
use crate::look::{self, theme};

const MOST_LISTED: usize = 12;

pub fn show(ui: &mut Ui, id: &Id, fields: &mut Fields<'_>) {
    let document = &fields.workspace.document;
    let instance = document.instance_of(id).map_or(id.clone(), |(instance, _)| instance);
    let prefab = document.level().get(&instance).and_then(|record| record.data().get("Prefab")?.as_table());
    let Some(path) = prefab.and_then(|prefab| prefab.get("path")?.as_str()).filter(|path| !path.is_empty()) else {
        return;
    };
    if instance != *id {
        ui.weak(format!("Part of {path}. Changes here are overrides of this copy."));
    }
    for problem in document.prefab_problems(id).iter().take(MOST_LISTED) {
        ui.colored_label(if problem.is_warning { theme::WARNING } else { theme::ERROR }, problem.to_string());
    }
    let overrides = document.overrides(id);
    for (part, value) in overrides.iter().take(MOST_LISTED) {
        let name = document.shown().get(&format!("{instance}/{part}")).and_then(|record| record.name()).unwrap_or(part);
        let changed = |(key, value): (&str, &Value)| match value.as_table().filter(|table| !table.is_empty()) {
            Some(table) => table.iter().map(|(key, _)| look::title(key).to_lowercase()).collect::<Vec<_>>().join(", "),
            None => look::title(key).to_lowercase(),
        };
        let what = value
            .as_table()
            .map_or("left out".to_owned(), |table| table.iter().map(changed).collect::<Vec<_>>().join(", "));
        ui.colored_label(theme::ACCENT, format!("{name}: {what}"));
    }
    ui.horizontal_wrapped(|ui| {
        let (any, editing) = (!overrides.is_empty(), fields.workspace.play.is_none());
        for (label, hint, enabled, action) in [
            (
                "Apply",
                "Write these overrides into the prefab, for all its copies",
                any,
                Action::ApplyOverrides(id.clone()),
            ),
            ("Revert", "Go back to what the prefab says", any, Action::RevertOverrides(id.clone())),
            ("Open", "Edit the prefab as a level", true, Action::OpenLevel(path.to_owned())),
            ("Unpack", "Make its parts this level's own entities", true, Action::UnpackPrefab(instance.clone())),
        ] {
            if ui.add_enabled(enabled && editing, Button::new(label)).on_hover_text(hint).clicked() {
                fields.actions.push(action);
            }
        }
    });
}
