//! Small widgets that several panels share.

use egui::accesskit::Role;
use egui::{Color32, Response, RichText, Sense, TextStyle, TextWrapMode, Ui, WidgetInfo, WidgetText, vec2};

use super::{Icon, theme};

/// A button that shows only an icon; `name` is its tooltip and what a screen reader says.
pub fn icon_button(ui: &mut Ui, icon: Icon, name: &str) -> Response {
    toggle(ui, icon, name, false)
}

/// An icon button that is lit while `on`.
pub fn toggle(ui: &mut Ui, icon: Icon, name: &str, on: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(26.0, theme::ROW + 2.0), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), on, name));
    if on || response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect, theme::RADIUS, if on { theme::SELECTED } else { theme::HOVERED });
    }
    icon.paint(ui.painter(), rect.center(), 16.0, if on { theme::ACCENT } else { theme::TEXT });
    response.on_hover_text(name)
}

/// A button whose look the caller paints.
pub fn hotspot(ui: &Ui, rect: egui::Rect, id: egui::Id, name: &str) -> Response {
    let response = ui.interact(rect, id, Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, ui.is_enabled(), name));
    response
}

pub fn labelled_button(ui: &mut Ui, icon: Icon, label: &str) -> Response {
    let text = ui.painter().layout_no_wrap(label.to_owned(), TextStyle::Button.resolve(ui.style()), theme::TEXT);
    let (rect, response) = ui.allocate_exact_size(vec2(text.size().x + 40.0, theme::ROW + 2.0), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, ui.is_enabled(), label));
    ui.painter().rect_filled(rect, theme::RADIUS, ui.style().interact(&response).weak_bg_fill);
    let tint = if icon.tint() == theme::MUTED { theme::TEXT } else { icon.tint() };
    icon.paint(ui.painter(), rect.left_center() + vec2(16.0, 0.0), 16.0, tint);
    ui.painter().galley(rect.left_center() + vec2(30.0, -text.size().y / 2.0), text, theme::TEXT);
    response
}

/// The button that a dialog is for.
pub fn primary_button(label: &str) -> egui::Button<'static> {
    egui::Button::new(RichText::new(label).color(Color32::BLACK)).fill(theme::ACCENT).min_size(vec2(84.0, 26.0))
}

pub fn search_box(ui: &mut Ui, text: &mut String) -> Response {
    let field = egui::TextEdit::singleline(text).hint_text("Search").margin(vec2(6.0, 4.0));
    ui.add(field.desired_width(ui.available_width().min(260.0))).accessible_name("Search")
}

/// What an empty panel says in place of its content.
pub fn hint(ui: &mut Ui, text: &str) {
    ui.add_space((ui.available_height() * 0.3).clamp(0.0, 80.0));
    ui.vertical_centered(|ui| ui.weak(text));
}

/// One line of a list: an icon, a name, and a fainter detail after it.
pub struct Row<'a> {
    pub icon: Icon,
    pub name: &'a str,
    pub detail: &'a str,
    pub indent: f32,
    pub selected: bool,
}

impl<'a> Row<'a> {
    pub fn new(icon: Icon, name: &'a str) -> Self {
        Self { icon, name, detail: "", indent: 0.0, selected: false }
    }

    pub fn show(self, ui: &mut Ui, sense: Sense) -> Response {
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), theme::ROW), sense);
        response.widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), self.selected, self.name));
        if self.selected || response.hovered() || response.has_focus() {
            ui.painter().rect_filled(rect, theme::RADIUS, if self.selected { theme::SELECTED } else { theme::RAISED });
        }
        let mut pen = rect.left_center() + vec2(self.indent + 13.0, 0.0);
        self.icon.paint(ui.painter(), pen, 15.0, self.icon.tint());
        pen.x += 14.0;
        for (text, color) in [(self.name, theme::TEXT), (self.detail, theme::MUTED)] {
            let room = rect.right() - pen.x - 4.0;
            if room > 16.0 && !text.is_empty() {
                let text = WidgetText::from(text).into_galley(ui, Some(TextWrapMode::Truncate), room, TextStyle::Body);
                let size = text.size();
                ui.painter().galley(pen - vec2(0.0, size.y / 2.0), text, color);
                pen.x += size.x + 10.0;
            }
        }
        response
    }
}

/// Gives a text field the keyboard, with these characters selected.
pub fn focus_text(field: &Response, characters: std::ops::Range<usize>) {
    use egui::text::{CCursor, CCursorRange};
    let mut state = egui::TextEdit::load_state(&field.ctx, field.id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(characters.start), CCursor::new(characters.end))));
    state.store(&field.ctx, field.id);
    field.request_focus();
}

/// `inner_angle` and `PointLight` as people write them: "Inner angle" and "Point light".
pub fn title(name: &str) -> String {
    let mut title = String::new();
    let mut after_lowercase = false;
    for letter in name.chars() {
        match letter {
            '_' => title.push(' '),
            _ if title.is_empty() => title.extend(letter.to_uppercase()),
            _ if letter.is_uppercase() && after_lowercase => {
                title.extend([' '].into_iter().chain(letter.to_lowercase()))
            }
            _ => title.push(letter),
        }
        after_lowercase = letter.is_lowercase();
    }
    title
}

/// Dims the whole window behind one line of text.
pub fn veil(context: &egui::Context, text: &str) {
    let painter = context.layer_painter(egui::LayerId::new(egui::Order::Foreground, egui::Id::unique("veil")));
    let window = context.content_rect();
    painter.rect_filled(window, 0, Color32::from_black_alpha(170));
    painter.text(window.center(), egui::Align2::CENTER_CENTER, text, egui::FontId::proportional(28.0), theme::ACCENT);
}

/// Names what is being dragged, beside the pointer.
pub fn pointer_tag(context: &egui::Context, text: &str) {
    let Some(pointer) = context.pointer_latest_pos() else { return };
    let painter = context.layer_painter(egui::LayerId::new(egui::Order::Tooltip, egui::Id::unique("pointer tag")));
    let text = painter.layout_no_wrap(text.to_owned(), egui::FontId::proportional(14.0), theme::TEXT);
    let place = egui::Rect::from_min_size(pointer + vec2(20.0, 14.0), text.size());
    painter.rect_filled(place.expand2(vec2(6.0, 3.0)), theme::RADIUS, theme::SELECTED);
    painter.galley(place.min, text, theme::TEXT);
}
