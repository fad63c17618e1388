//! A lane for each thread and one for the GPU, under a ruler, with zoom, pan and hover.

use std::ops::Range;

use egui::{
    Align2, Color32, CursorIcon, Painter, Rangef, Rect, Response, Role, Sense, Stroke, Ui, Visuals, WidgetInfo, pos2,
    vec2,
};

use super::bars::{self, Bars};
use super::look;
use super::sheet::{Sheet, Track};
use crate::profile::Lane;
use crate::profile::units::{duration, percent};

const RULER: f32 = 16.0;
const LANE_PADDING: f32 = 3.0;
/// Rows shrink to the lower bound before the lanes start to scroll.
const ROW_HEIGHT: Rangef = Rangef { min: 13.0, max: 22.0 };
const MIN_TICK_SPACING: f32 = 72.0;
const MIN_VISIBLE_NANOSECONDS: f64 = 200.0;
const SCROLL_POINTS_PER_DOUBLING: f32 = 100.0;

/// The visible stretch of a frame, in nanoseconds from its start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Window {
    pub start: f64,
    pub length: f64,
}

#[derive(Default)]
pub(super) struct Lanes {
    /// `None` shows the whole frame.
    pub zoom: Option<Window>,
    selected: Option<usize>,
    /// Whether the lanes have yet to scroll to the selected span.
    reveals: bool,
    scroll: f32,
    hovered: bool,
}

impl Lanes {
    pub fn fit(&mut self) {
        self.zoom = None;
    }

    pub fn is_zoomed(&self) -> bool {
        self.zoom.is_some()
    }

    pub fn is_hovered(&self) -> bool {
        self.hovered
    }

    /// Returns whether the user took hold of the frame, by a click, a drag or the wheel.
    pub fn show(&mut self, ui: &mut Ui, sheet: &Sheet, search: &str) -> bool {
        let size = ui.available_size().max(vec2(look::GUTTER + 1.0, RULER + ROW_HEIGHT.min));
        let (area, response) = ui.allocate_exact_size(size, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Threads"));
        let plot = area.with_min_x(area.left() + look::GUTTER);
        let body = area.with_min_y(area.top() + RULER);
        let touched = self.navigate(ui, &response, plot, sheet.extent);
        self.hovered = response.hovered();

        let rows = sheet.tracks.iter().map(|track| track.rows).sum::<usize>().max(1) as f32;
        let padding = 2.0 * LANE_PADDING * sheet.tracks.len() as f32;
        let row_height = ROW_HEIGHT.clamp(((body.height() - padding) / rows).floor());
        let content = rows * row_height + padding;
        self.scroll = self.scroll.min(content - body.height()).max(0.0);

        let mut bars = Bars { sheet, window: self.window(sheet.extent), plot, row_height, tops: Vec::new() };
        paint_ruler(&ui.painter_at(plot), ui.visuals(), &bars);
        let (captions, painter) = (ui.painter_at(body), ui.painter_at(body.intersect(plot)));
        let pointer = response.hover_pos().filter(|&at| painter.clip_rect().contains(at) && !response.dragged());
        let mut top = body.top() - self.scroll.round();
        for track in &sheet.tracks {
            let lane =
                Rect::from_x_y_ranges(area.x_range(), top..=top + track.rows as f32 * row_height + 2.0 * LANE_PADDING);
            paint_caption(&captions, ui.visuals(), track, sheet, lane, row_height);
            bars.tops.push((track.lane, top + LANE_PADDING));
            top = lane.bottom();
        }
        let placed = bars.paint(&painter, search);
        if content > body.height() {
            let thumb = |y: f32| body.top() + y / content * body.height();
            let y = thumb(self.scroll)..=thumb(self.scroll + body.height());
            captions.rect_filled(Rect::from_x_y_ranges(plot.left() - 4.0..=plot.left() - 1.0, y), 1.5, look::WAIT);
        }

        let pointed = pointer.and_then(|pointer| bars::nearest(&placed, pointer));
        if response.clicked() {
            self.selected = pointed;
        }
        if response.double_clicked() {
            match pointed {
                Some(at) => self.zoom_to(sheet.span(at).start..sheet.span(at).end, sheet),
                None => self.fit(),
            }
        }
        if let Some(selected) = self.selected.filter(|&at| at < sheet.rows.len()) {
            let rect = bars.rect(selected);
            if std::mem::take(&mut self.reveals) {
                self.scroll +=
                    (rect.bottom() + LANE_PADDING - body.bottom()).max(0.0) + (rect.top() - body.top()).min(0.0);
                ui.ctx().request_repaint();
            }
            bars.mark(
                &ui.painter_at(plot.with_min_y(body.top() - if self.scroll > 0.0 { 0.0 } else { RULER })),
                selected,
            );
        }
        if let Some(pointed) = pointed {
            painter.rect_filled(bars.rect(pointed), 2.0, Color32::from_white_alpha(28));
            response.on_hover_ui_at_pointer(|ui| bars::describe(ui, pointed, sheet));
        }
        touched
    }

    fn window(&self, extent: f64) -> Window {
        self.zoom.unwrap_or(Window { start: 0.0, length: extent })
    }

    fn set_window(&mut self, start: f64, length: f64, extent: f64) {
        self.zoom = (length < extent).then(|| Window { start: start.clamp(0.0, extent - length), length });
    }

    /// Selects a span, and zooms to it if it would be too thin to see.
    pub fn reveal(&mut self, at: usize, sheet: &Sheet) {
        (self.selected, self.reveals) = (Some(at), true);
        let (span, margin) = (sheet.span(at), sheet.span(at).duration() * 2);
        match (span.duration() as f64) < sheet.extent / 20.0 {
            true => self.zoom_to(span.start.saturating_sub(margin)..span.end + margin, sheet),
            false => self.fit(),
        }
    }

    /// Shows `times` with a little room on either side.
    pub fn zoom_to(&mut self, times: Range<u64>, sheet: &Sheet) {
        let (start, end) = (sheet.offset(times.start), sheet.offset(times.end));
        let length = ((end - start) * 1.1).max(MIN_VISIBLE_NANOSECONDS);
        self.set_window((start + end - length) / 2.0, length, sheet.extent);
    }

    /// The wheel zooms about the pointer, or scrolls the lanes while over their captions. Dragging pans.
    fn navigate(&mut self, ui: &Ui, response: &Response, plot: Rect, extent: f64) -> bool {
        let (mut pan, mut factor, mut anchor) = (response.drag_delta(), 1.0, 0.0);
        if let Some(pointer) = response.hover_pos() {
            let wheel = ui.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta));
            if pointer.x < plot.left() {
                pan.y += wheel.y;
            } else {
                pan.x += wheel.x;
                factor =
                    f64::from(ui.input(|input| input.zoom_delta()) * (wheel.y / SCROLL_POINTS_PER_DOUBLING).exp2());
                anchor = f64::from((pointer.x - plot.left()) / plot.width());
            }
        }
        if response.dragged() {
            ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
        }
        self.scroll -= pan.y;
        let old = self.window(extent);
        let length = (old.length / factor).max(MIN_VISIBLE_NANOSECONDS);
        let start = old.start + (old.length - length) * anchor - f64::from(pan.x / plot.width()) * length;
        self.set_window(start, length, extent);
        response.clicked() || pan.x != 0.0 || factor != 1.0
    }
}

fn paint_ruler(painter: &Painter, visuals: &Visuals, bars: &Bars) {
    let Bars { window, plot, sheet, .. } = *bars;
    let body = plot.with_min_y(plot.top() + RULER);
    painter.rect_filled(body, 3.0, visuals.extreme_bg_color);
    let faint = look::muted(visuals).gamma_multiply(0.16);
    let step = look::round_up(window.length * f64::from(MIN_TICK_SPACING / plot.width()));
    let end = window.start + window.length;
    for mark in (window.start / step) as u64..=(end / step) as u64 {
        let offset = mark as f64 * step;
        let x = painter
            .round_to_pixel_center(plot.left() + ((offset - window.start) / window.length) as f32 * plot.width());
        painter.vline(x, plot.top() + 3.0..=plot.bottom(), Stroke::new(1.0, faint));
        let label = painter.layout_no_wrap(look::tick(offset, step, end), look::SMALL_FONT, look::muted(visuals));
        if x >= plot.left() - 1.0 && x + 4.0 + label.size().x <= plot.right() {
            painter.galley(pos2(x + 4.0, plot.top() + 1.0), label, faint);
        }
    }
    // The GPU works on after the frame has ended.
    if sheet.offset(sheet.frame.end) < end {
        painter.rect_filled(body.with_min_x(bars.x(sheet.frame.end)), 0.0, Color32::from_black_alpha(70));
        painter.vline(bars.x(sheet.frame.end), body.y_range(), Stroke::new(1.0, look::muted(visuals)));
    }
}

fn paint_caption(painter: &Painter, visuals: &Visuals, track: &Track, sheet: &Sheet, lane: Rect, row_height: f32) {
    let y = lane.top() + LANE_PADDING + row_height / 2.0;
    let busy = sheet.verdict.loads.get(&track.lane).copied().unwrap_or(0);
    let load = match track.lane {
        Lane::Gpu => duration(busy),
        Lane::Thread(_) => percent(busy, sheet.frame.duration()),
    };
    let load_at = pos2(lane.left() + look::GUTTER - 8.0, y);
    let load = painter.text(load_at, Align2::RIGHT_CENTER, load, look::SMALL_FONT, look::muted(visuals));
    let names = painter.with_clip_rect(lane.with_max_x(load.left() - 4.0));
    names.text(pos2(lane.left() + 4.0, y), Align2::LEFT_CENTER, track.name, look::FONT, visuals.strong_text_color());
    let line = Stroke::new(1.0, look::muted(visuals).gamma_multiply(0.25));
    painter.hline(lane.x_range(), painter.round_to_pixel_center(lane.bottom()), line);
}
