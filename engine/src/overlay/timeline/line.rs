//! One line of a list: figures in columns from the right, and a name in what is left.

use egui::{Align2, Color32, CursorIcon, Painter, Rect, Response, Sense, Stroke, Ui, vec2};

use super::look;

const FIGURE_WIDTH: f32 = 58.0;
const NARROW_FIGURE_WIDTH: f32 = 42.0;
/// Keeps the figures clear of a scroll bar.
const RIGHT_MARGIN: f32 = 10.0;

pub(super) struct Line {
    pub response: Response,
    painter: Painter,
    /// What has not been given to a column.
    rest: Rect,
}

impl Line {
    pub fn new(ui: &mut Ui, clickable: bool) -> Self {
        Self::tall(ui, clickable, look::LINE)
    }

    /// Its columns are at the top.
    pub fn tall(ui: &mut Ui, clickable: bool, height: f32) -> Self {
        let sense = if clickable { Sense::CLICK } else { Sense::hover() };
        let (rect, mut response) = ui.allocate_exact_size(vec2(ui.available_width().max(0.0), height), sense);
        if clickable && response.contains_pointer() {
            ui.painter().rect_filled(rect, 2.0, Color32::from_white_alpha(14));
            response = response.on_hover_cursor(CursorIcon::PointingHand);
        }
        let rest = Rect::from_min_size(rect.min, vec2(rect.width() - RIGHT_MARGIN, look::LINE));
        Self { response, painter: ui.painter().clone(), rest }
    }

    pub fn heading(ui: &mut Ui, title: &str, columns: &[&str]) {
        let (mut line, muted) = (Self::new(ui, false), look::muted(ui.visuals()));
        line.underline();
        columns.iter().rev().for_each(|&column| _ = line.figure(column.to_owned(), muted));
        line.name(title, muted);
    }

    pub fn underline(&self) {
        let y = self.painter.round_to_pixel_center(self.rest.bottom() - 1.0);
        self.painter.hline(self.rest.x_range(), y, Stroke::new(1.0, look::WAIT));
    }

    /// A bar behind the text, as long as `part` is of `whole`.
    pub fn share(&self, part: u64, whole: u64, color: Color32) {
        let width = (self.rest.width() * (part as f32 / whole.max(1) as f32).min(1.0)).max(2.0);
        self.painter.rect_filled(self.rest.with_max_x(self.rest.left() + width), 2.0, color.gamma_multiply(0.5));
    }

    pub fn take(&mut self, width: f32) -> Rect {
        let cell = self.rest.with_min_x(self.rest.right() - width);
        self.rest.max.x = cell.left();
        cell
    }

    pub fn figure(&mut self, text: String, color: Color32) -> Rect {
        self.column(FIGURE_WIDTH, text, color)
    }

    pub fn narrow_figure(&mut self, text: String, color: Color32) -> Rect {
        self.column(NARROW_FIGURE_WIDTH, text, color)
    }

    fn column(&mut self, width: f32, text: String, color: Color32) -> Rect {
        let cell = self.take(width);
        self.painter.text(cell.right_center() - vec2(3.0, 0.0), Align2::RIGHT_CENTER, text, look::FONT, color);
        cell
    }

    pub fn name(&self, text: &str, color: Color32) -> Rect {
        look::fitted(&self.painter, self.rest.with_min_x(self.rest.left() + 4.0), text, color);
        self.rest
    }
}
