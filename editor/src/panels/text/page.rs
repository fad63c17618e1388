//! The lines of one file: coloured, numbered, and indented as they are typed.

use std::ops::Range;
use std::sync::Arc;

use egui::text::{CCursor, LayoutJob};
use egui::{Align, Align2, Color32, Event, FontId, Galley, Key, Rect, ScrollArea, TextEdit, TextFormat, Ui, pos2};

use crate::files::Text;
use crate::files::syntax::{Language, Token};
use crate::look::{self, theme};

const GUTTER: f32 = 44.0;
const FONT_SIZE: f32 = 13.0;

/// Where the cursor goes in the next frame.
pub enum Target {
    /// It stays, and takes the keyboard.
    Cursor,
    /// It selects the last match, and takes the keyboard.
    Found,
    Line(usize),
    /// To the first match from the cursor on, or to the one after that.
    Match {
        next: bool,
    },
}

#[derive(Default)]
pub struct Page {
    pub target: Option<Target>,
    search: String,
    /// The characters that are selected or found.
    selected: Range<usize>,
    /// The text as it was last coloured.
    coloured: Option<(Language, LayoutJob)>,
}

pub fn id(path: &str) -> egui::Id {
    egui::Id::unique(("text", path))
}

impl Page {
    pub fn find(&mut self, search: &str, next: bool) {
        (self.search, self.target) = (search.to_ascii_lowercase(), Some(Target::Match { next }));
    }

    /// With `select`, the keyboard goes back to the text with the match selected.
    pub fn end_search(&mut self, select: bool) {
        self.target = select.then_some(Target::Found);
        self.search.clear();
    }

    /// Returns the line and column of the cursor, while it has the keyboard.
    pub fn show(&mut self, ui: &mut Ui, text: &mut Text, faulty_line: Option<usize>) -> Option<(usize, usize)> {
        let (id, language) = (id(&text.path), Language::of(&text.path).unwrap_or(Language::Plain));
        if std::mem::take(&mut text.is_new) {
            TextEdit::store_state(ui.ctx(), id, Default::default());
        }
        let selection = TextEdit::load_state(ui.ctx(), id).and_then(|state| state.cursor.char_range());
        let [start, end] = selection.map_or([0; 2], |range| range.sorted_cursors().map(|cursor| cursor.index.into()));
        if self.search.is_empty() && !matches!(self.target, Some(Target::Found)) {
            self.selected = start..end;
        }
        let has_focus = ui.memory(|memory| memory.has_focus(id));
        if has_focus {
            indent_typing(ui, language, &text.text[..byte_at(&text.text, start)], start == end);
        }
        let view = ui.available_rect_before_wrap();
        ui.painter().rect_filled(view, theme::RADIUS, theme::SUNKEN);
        ScrollArea::both()
            .id_salt(id)
            .auto_shrink(false)
            .show(ui, |ui| {
                let backdrop = ui.painter().add(egui::Shape::Noop);
                let mut layouter =
                    |ui: &Ui, text: &dyn egui::TextBuffer, _: f32| self.layout(ui, language, text.as_str());
                let margin = egui::Margin { left: GUTTER as i8 + 8, right: 8, top: 6, bottom: 6 };
                let field = TextEdit::multiline(&mut text.text)
                    .id(id)
                    .code_editor()
                    .frame(egui::Frame::NONE.inner_margin(margin));
                let output = field.desired_width(f32::INFINITY).min_size(view.size()).layouter(&mut layouter).show(ui);
                let response = egui::Response::clone(&output.response).accessible_name("Source");
                let at = |index: usize| {
                    output.galley.pos_from_cursor(CCursor::new(index)).translate(output.galley_pos.to_vec2())
                };
                if let Some(target) = self.target.take() {
                    self.aim(&target, &text.text);
                    if !matches!(target, Target::Match { .. }) {
                        look::focus_text(&response, self.selected.clone());
                    }
                    let place = at(self.selected.start);
                    let place = place.with_min_x(place.left() - GUTTER - 8.0);
                    ui.scroll_to_rect(place.expand2(egui::vec2(0.0, 60.0)), None::<Align>);
                    ui.ctx().request_repaint();
                }
                let before = &text.text[..byte_at(&text.text, self.selected.start)];
                let line = 1 + before.matches('\n').count();
                let band = |line: usize, color: Color32| {
                    let row =
                        output.galley.rows.get(line.checked_sub(1)?)?.rect().translate(output.galley_pos.to_vec2());
                    Some(egui::Shape::rect_filled(Rect::from_x_y_ranges(view.x_range(), row.y_range()), 0, color))
                };
                let found = at(self.selected.start).union(at(self.selected.end));
                let shapes = [
                    band(line, theme::PANEL),
                    faulty_line.and_then(|line| band(line, theme::ERROR.gamma_multiply(0.18))),
                    (!self.search.is_empty()).then(|| egui::Shape::rect_filled(found, 2, theme::SELECTED)),
                ];
                ui.painter().set(backdrop, egui::Shape::Vec(shapes.into_iter().flatten().collect()));
                gutter(ui, view, &output.galley, output.galley_pos.y, line);
                has_focus.then(|| (line, 1 + before.rsplit('\n').next().unwrap_or_default().chars().count()))
            })
            .inner
    }

    fn aim(&mut self, target: &Target, text: &str) {
        match *target {
            Target::Cursor | Target::Found => {}
            Target::Line(line) => {
                let mut lines = text.split_inclusive('\n');
                let above: usize = lines.by_ref().take(line.saturating_sub(1)).map(|line| line.chars().count()).sum();
                let start = above + indentation(lines.next().unwrap_or_default()).len();
                self.selected = start..start;
            }
            Target::Match { next } => {
                let (lower, from) = (text.to_ascii_lowercase(), byte_at(text, self.selected.start + usize::from(next)));
                let found = lower[from..].find(&self.search).map(|at| from + at).or_else(|| lower.find(&self.search));
                let start = found.map_or(self.selected.start, |at| text[..at].chars().count());
                self.selected = start..start + found.map_or(0, |_| self.search.chars().count());
            }
        }
    }

    fn layout(&mut self, ui: &Ui, language: Language, text: &str) -> Arc<Galley> {
        self.coloured.take_if(|(old, job)| *old != language || job.text != text);
        let (_, job) = self.coloured.get_or_insert_with(|| {
            let mut job = LayoutJob::default();
            let format = |token| TextFormat {
                line_height: Some(18.0),
                ..TextFormat::simple(FontId::monospace(FONT_SIZE), color(token))
            };
            language.tokens(text).for_each(|(range, token)| job.append(&text[range], 0.0, format(token)));
            if text.is_empty() {
                job.append("", 0.0, format(Token::Plain));
            }
            (language, job)
        });
        ui.painter().layout_job(job.clone())
    }
}

fn color(token: Token) -> Color32 {
    match token {
        Token::Plain => theme::TEXT,
        Token::Comment => Color32::from_rgb(128, 138, 152),
        Token::Quoted => Color32::from_rgb(152, 208, 140),
        Token::Number => theme::ACCENT,
        Token::Keyword => Color32::from_rgb(206, 156, 240),
        Token::Known => Color32::from_rgb(110, 204, 212),
        Token::Call => Color32::from_rgb(122, 180, 245),
    }
}

fn gutter(ui: &Ui, view: Rect, galley: &Galley, top: f32, current: usize) {
    ui.painter().rect_filled(view.with_max_x(view.left() + GUTTER), theme::RADIUS, theme::SUNKEN);
    let rows = galley.rows.iter().zip(1..).map(|(row, line)| (top + row.rect().top(), line));
    for (y, line) in rows.filter(|(y, _)| view.y_range().expand(20.0).contains(*y)) {
        let tint = if line == current { theme::TEXT } else { color(Token::Comment) };
        ui.painter().text(
            pos2(view.left() + GUTTER - 6.0, y),
            Align2::RIGHT_TOP,
            line,
            FontId::monospace(FONT_SIZE),
            tint,
        );
    }
}

fn byte_at(text: &str, character: usize) -> usize {
    text.char_indices().nth(character).map_or(text.len(), |(index, _)| index)
}

fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// Enter keeps the indentation and deepens it after a line that opens a block, `end` and `}` take that back, and Tab
/// types spaces.
fn indent_typing(ui: &Ui, language: Language, before: &str, is_caret: bool) {
    let mut line = before.rsplit('\n').next().unwrap_or_default().to_owned();
    let unit = if before.contains("\n\t") {
        "\t"
    } else if language == Language::Lua {
        "  "
    } else {
        "    "
    };
    let opens = |line: &str| {
        let (line, last) = (line.trim_end(), line.split_whitespace().next_back().unwrap_or_default());
        let is_function = line.ends_with(')') && line.contains("function");
        line.ends_with('{')
            || (language == Language::Lua && (is_function || ["then", "do", "else", "repeat"].contains(&last)))
    };
    let above = before.rsplit('\n').skip(1).find(|line| !line.trim().is_empty()).unwrap_or_default();
    let mut depth = indentation(above).len() + if opens(above) { unit.len() } else { 0 };
    let key = |key| Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers: Default::default() };
    ui.input_mut(|input| {
        for event in std::mem::take(&mut input.events) {
            match &event {
                Event::Key { key: Key::Enter, pressed: true, modifiers, .. } if modifiers.is_none() => {
                    let word = line.trim().to_owned();
                    let closes = ["end", "end)", "else", "}", "},"].contains(&word.as_str());
                    if closes && is_caret && indentation(&line).len() == depth && line.starts_with(unit) {
                        let mended = line[unit.len()..].to_owned();
                        input.events.extend(line.chars().map(|_| key(Key::Backspace)));
                        input.events.push(Event::Text(mended.clone()));
                        line = mended;
                    }
                    line = format!("{}{}", indentation(&line), if opens(&line) { unit } else { "" });
                    depth = line.len();
                    input.events.push(Event::Paste(format!("\n{line}")));
                }
                // Tab would replace the selected lines.
                Event::Key { key: Key::Tab, pressed: true, modifiers, .. } if modifiers.is_none() => {
                    input.events.extend(is_caret.then(|| Event::Text(unit.to_owned())));
                }
                Event::Text(typed) => {
                    line += typed;
                    input.events.push(event);
                }
                _ => input.events.push(event),
            }
        }
    });
}
