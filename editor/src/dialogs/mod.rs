//! Questions that the editor asks, one at a time.

mod browser;
mod file_name;
mod palette;

use egui::{Align, Key, Layout, Ui};

pub use browser::{Browse, Browser};
pub use file_name::FileName;
pub use palette::Palette;

use crate::action::Action;
use crate::look::{self, theme};

/// What a name is being asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    Script { attach: bool },
    Level,
}

pub enum Dialog {
    Browser(Browser),
    FileName(FileName),
    Palette(Palette),
    Name {
        naming: Naming,
        name: String,
    },
    /// The first answer is the one that Enter gives.
    Question {
        title: String,
        text: String,
        answers: Vec<(&'static str, Action)>,
    },
    Failure {
        title: &'static str,
        text: String,
    },
}

/// How a dialog ended.
pub enum Answer {
    Cancel,
    Do(Action),
}

impl Dialog {
    pub fn show(&mut self, context: &egui::Context) -> Option<Answer> {
        let frame = egui::Frame::window(&context.global_style());
        // An id for each kind, since an area starts from the size that it last had.
        let id = egui::Id::unique(("dialog", std::mem::discriminant(self)));
        let modal = egui::Modal::new(id).frame(frame).show(context, |ui| {
            ui.spacing_mut().item_spacing.y = 8.0;
            ui.set_width(match self {
                Self::Browser(_) => 620.0,
                Self::Palette(_) => 520.0,
                Self::Question { answers, .. } if answers.len() > 3 => 520.0,
                _ => 440.0,
            });
            self.contents(ui)
        });
        let escaped =
            !modal.any_popup_open && context.input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::Escape));
        let dismissed = matches!(self, Self::Palette(_)) && modal.backdrop_response.clicked();
        modal.inner.or((escaped || dismissed).then_some(Answer::Cancel))
    }

    fn contents(&mut self, ui: &mut Ui) -> Option<Answer> {
        match self {
            Self::Browser(browser) => browser.show(ui),
            Self::FileName(name) => name.show(ui),
            Self::Palette(palette) => palette.show(ui),
            Self::Name { naming, name } => {
                let (title, folder, suffix) = match naming {
                    Naming::Script { .. } => ("New script", "scripts", ".lua"),
                    Naming::Level => ("New level", "levels", ".level.toml"),
                };
                ui.heading(title);
                text_field(ui, name, "Name", 0);
                let stem = name.trim().trim_end_matches(suffix);
                let path = format!("{folder}/{stem}{suffix}");
                ui.weak(format!("It will be {path}"));
                let action = match *naming {
                    Naming::Script { attach } => Action::NewScript { path, attach },
                    Naming::Level => Action::NewLevel(path),
                };
                buttons(ui, vec![("Create", (!stem.is_empty()).then_some(action))])
            }
            Self::Question { title, text, answers } => {
                ui.heading(&*title);
                ui.label(&*text);
                buttons(ui, answers.iter().map(|(label, action)| (*label, Some(action.clone()))).collect())
            }
            Self::Failure { title, text } => {
                ui.heading(*title);
                egui::ScrollArea::vertical().max_height(320.0).show(ui, |ui| ui.colored_label(theme::ERROR, &*text));
                buttons(ui, Vec::new())
            }
        }
    }
}

/// A field that takes the keyboard whenever nothing else has it, selected from the character `select_from` on.
fn text_field(ui: &mut Ui, text: &mut String, name: &str, select_from: usize) -> egui::Response {
    let field =
        egui::TextEdit::singleline(text).desired_width(f32::INFINITY).margin(egui::vec2(6.0, 5.0)).return_key(None);
    let response = ui.add(field).accessible_name(name);
    if ui.memory(|memory| memory.focused().is_none()) {
        look::focus_text(&response, select_from..text.chars().count());
    }
    response
}

/// The dialog's last row. An answer without an action is shown disabled.
fn buttons(ui: &mut Ui, answers: Vec<(&str, Option<Action>)>) -> Option<Answer> {
    ui.add_space(4.0);
    let plain = |label: &str| egui::Button::new(label).min_size(egui::vec2(84.0, 26.0));
    let row = |ui: &mut Ui| {
        let is_notice = answers.is_empty();
        let mut by_enter = is_notice.then_some(Answer::Cancel);
        let mut answer = None;
        for (index, (label, action)) in answers.into_iter().enumerate() {
            let button = if index == 0 { look::primary_button(label) } else { plain(label) };
            if ui.add_enabled(action.is_some(), button).clicked() {
                answer = action.map(Answer::Do);
            } else if index == 0 {
                by_enter = action.map(Answer::Do);
            }
        }
        let cancel = ui.add(plain(if is_notice { "Close" } else { "Cancel" })).clicked().then_some(Answer::Cancel);
        answer.or(cancel).or(by_enter.filter(|_| ui.input(|input| input.key_pressed(Key::Enter))))
    };
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), row).inner).inner
}
