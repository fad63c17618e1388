//! What scripts print, and what went wrong.

use egui::{RichText, ScrollArea, Sense, Ui, vec2};
use tracing::Level;

use crate::action::{Action, FileAction};
use crate::files::Tree;
use crate::files::syntax::Language;
use crate::log::{Line, Log};
use crate::look::{self, Icon, theme};

const LINE_HEIGHT: f32 = 18.0;

pub fn show(ui: &mut Ui, log: &Log, tree: &Tree, actions: &mut Vec<Action>) {
    ui.horizontal(|ui| {
        if ui.button("Clear").clicked() {
            log.lines().clear();
        }
        if ui.button("Copy").on_hover_text("Copy every line").clicked() {
            let text = log.lines().iter().map(|line| line.text.as_str()).collect::<Vec<_>>().join("\n");
            ui.ctx().copy_text(text);
        }
    });
    let count = log.lines().len();
    if count == 0 {
        return look::hint(ui, "What scripts print, and any warnings and errors, appear here.");
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.spacing_mut().interact_size.y = LINE_HEIGHT;
    ScrollArea::both().auto_shrink(false).stick_to_bottom(true).show_rows(ui, LINE_HEIGHT, count, |ui, rows| {
        // Copied out, since egui may itself log while it draws.
        let lines: Vec<_> = log.lines().iter().skip(rows.start).take(rows.len()).cloned().collect();
        for line in lines {
            ui.horizontal(|ui| {
                mark(ui, &line);
                let text = RichText::new(&line.text).monospace().color(color(line.level));
                match place(&line.text, tree) {
                    Some((path, line)) => {
                        let link = ui.link(text).on_hover_text(format!("Open {path} at line {line}"));
                        let open = FileAction::OpenText { path: path.to_owned(), line: Some(line) };
                        actions.extend(link.clicked().then(|| open.into()));
                    }
                    None => _ = ui.add(egui::Label::new(text).selectable(true)),
                }
                if line.count > 1 {
                    ui.weak(format!("×{}", line.count));
                }
            });
        }
    });
}

/// The first `file:line` in a message that names a text file of the project. Its path may have spaces.
fn place<'a>(message: &'a str, tree: &Tree) -> Option<(&'a str, usize)> {
    message.match_indices(':').find_map(|(colon, _)| {
        let line = message[colon + 1..].split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()?;
        let starts = [0].into_iter().chain(message[..colon].match_indices([' ', '<', '(']).map(|(at, _)| at + 1));
        let path = starts.map(|start| &message[start..colon]).find(|path| tree.files.contains_key(*path))?;
        Language::of(path).map(|_| (path, line))
    })
}

/// The icon in front of a line.
pub fn mark(ui: &mut Ui, line: &Line) {
    let (rect, _) = ui.allocate_exact_size(vec2(16.0, LINE_HEIGHT), Sense::hover());
    let icon = match line.level {
        Level::ERROR => Icon::Error,
        Level::WARN => Icon::Warning,
        _ => Icon::Info,
    };
    if !line.continues {
        icon.paint(ui.painter(), rect.center(), 14.0, icon.tint());
    }
}

pub fn color(level: Level) -> egui::Color32 {
    match level {
        Level::ERROR => theme::ERROR,
        Level::WARN => theme::WARNING,
        _ => theme::TEXT,
    }
}
