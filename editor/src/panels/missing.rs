//! The strip that offers to relink a missing file.

use ashlar_engine::describe::AssetKind;
use egui::{Align, Frame, Layout, Margin, Panel, ScrollArea, Ui};

use crate::action::{Action, FileAction};
use crate::look::{Icon, theme};
use crate::workspace::Workspace;

pub fn show(ui: &mut Ui, workspace: &Workspace, actions: &mut Vec<Action>) {
    let Some((path, guess)) = workspace.missing.first().filter(|_| workspace.play.is_none()) else { return };
    let mut relink = |to: &str| actions.push(FileAction::Relink { from: path.to_owned(), to: to.to_owned() }.into());
    let frame = Frame::new().fill(theme::SELECTED).inner_margin(Margin::symmetric(6, 3));
    Panel::top("missing").frame(frame).exact_size(30.0).resizable(false).show_separator_line(false).show(ui, |ui| {
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            Icon::Warning.show(ui, 16.0);
            ui.label(format!("{path} is missing."));
            if let Some(guess) = guess
                && ui.button(format!("Relink to {guess}")).clicked()
            {
                relink(guess);
            }
            ui.menu_button(if guess.is_some() { "Choose another…" } else { "Relink…" }, |ui| {
                ScrollArea::vertical().max_height(400.0).show(ui, |ui| {
                    let mut alike =
                        workspace.files.iter().filter(|it| AssetKind::of(it) == AssetKind::of(path)).peekable();
                    if alike.peek().is_none() {
                        ui.weak("The project has no other file of this kind.");
                    }
                    alike.filter(|other| ui.button(*other).clicked()).for_each(|other| relink(other));
                });
            });
            if workspace.missing.count() > 1 {
                ui.label(format!("{} more to go", workspace.missing.count() - 1));
            }
        });
    });
}
