//! The offer, after play, to keep what was changed by hand during it.

use ashlar_engine::describe::Value;
use egui::{Align, Key, Layout, Modifiers, ScrollArea};

use crate::look;
use crate::workspace::{HandChange, Workspace};

pub fn show(context: &egui::Context, workspace: &mut Workspace) {
    if workspace.offered.is_empty() {
        return;
    }
    let Workspace { offered, document, .. } = workspace;
    let modal = egui::Modal::new(egui::Id::unique("keep")).frame(egui::Frame::window(&context.global_style()));
    let answer = modal.show(context, |ui| {
        ui.spacing_mut().item_spacing.y = 8.0;
        ui.set_width(440.0);
        ui.heading("Keep what you changed during play?");
        ui.weak("The chosen changes become one edit of the level. What the game itself changed is gone.");
        ScrollArea::vertical().max_height(280.0).show(ui, |ui| {
            for (HandChange { id, keys, value, .. }, chosen) in offered.iter_mut() {
                let name = document.shown().get(id).and_then(|record| record.name()).unwrap_or(id);
                let field: Vec<_> = keys.iter().filter(|key| *key != "fields").map(|key| look::title(key)).collect();
                let value = match value {
                    Value::None => if keys.len() == 1 { "removed" } else { "reset" }.to_owned(),
                    Value::Table(_) if keys.len() == 1 => "added".to_owned(),
                    _ => value.to_string().chars().take(40).collect(),
                };
                ui.checkbox(chosen, format!("{name}: {} = {value}", field.join(" > ")));
            }
        });
        let buttons = |ui: &mut egui::Ui| {
            let keep = ui.add(look::primary_button("Keep")).clicked()
                || ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
            let discard = ui.add(egui::Button::new("Discard all").min_size(egui::vec2(84.0, 26.0))).clicked();
            (keep || discard).then_some(keep)
        };
        ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), buttons).inner).inner
    });
    let Some(keep) = answer.inner else { return };
    document.finish_step();
    for (HandChange { id, keys, value, .. }, _) in offered.drain(..).filter(|(_, chosen)| keep && *chosen) {
        document.set("Keep changes from play", &id, &keys.iter().map(String::as_str).collect::<Vec<_>>(), value);
    }
    document.finish_step();
    context.request_repaint();
}
