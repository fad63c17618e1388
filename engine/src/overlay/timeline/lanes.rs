//! A lane for each thread and one for the GPU, under a ruler, with zoom, pan and hover.

use std::ops::Range;

use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align2, Color32, CursorIcon, Grid, Painter, Pos2, Rangef, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui,
    Visuals, WidgetInfo, pos2, vec2,
};

use super::look::{self, duration};
use super::sheet::{Bar, Sheet, Track};
use crate::profile::{Kind, Lane, Span};

const RULER: f32 = 16.0;
const LANE_PADDING: f32 = 3.0;
/// Rows shrink to the lower bound before the lanes start to scroll.
const ROW_HEIGHT: Rangef = Rangef { min: 15.0, max: 22.0 };
const MIN_TICK_SPACING: f32 = 72.0;
const MIN_LABEL_WIDTH: f32 = 30.0;
const MIN_VISIBLE_NANOSECONDS: f64 = 200.0;
const SCROLL_POINTS_PER_DOUBLING: f32 = 100.0;

/// The visible stretch of a frame, in nanoseconds from its start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Window {
    pub start: f64,
    pub length: f64,
}

/// Maps a frame's times across a rectangle.
struct Axis<'a> {
    sheet: &'a Sheet,
    window: Window,
    plot: Rect,
}

impl Axis<'_> {
    fn x(&self, offset: f64) -> f32 {
        let x = self.plot.left() + ((offset - self.window.start) / self.window.length) as f32 * self.plot.width();
        x.clamp(self.plot.left() - 8.0, self.plot.right() + 8.0)
    }

    /// At least a point wide, so that the shortest span can be seen.
    fn x_range(&self, span: &Span) -> Rangef {
        let left = self.x(self.sheet.offset(span.start));
        Rangef::new(left, self.x(self.sheet.offset(span.end)).max(left + 1.0))
    }
}

#[derive(Default)]
pub(super) struct Lanes {
    /// `None` shows the whole frame.
    pub zoom: Option<Window>,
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
    pub fn show(&mut self, ui: &mut Ui, sheet: &Sheet) -> bool {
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

        let axis = Axis { sheet, window: self.window(sheet.extent), plot };
        paint_ruler(&ui.painter_at(plot), ui.visuals(), &axis);
        let (captions, painter) = (ui.painter_at(body), ui.painter_at(body.intersect(plot)));
        let pointer = response.hover_pos().filter(|&at| painter.clip_rect().contains(at) && !response.dragged());
        let mut placed = Vec::new();
        let mut top = body.top() - self.scroll.round();
        for track in &sheet.tracks {
            let lane =
                Rect::from_x_y_ranges(area.x_range(), top..=top + track.rows as f32 * row_height + 2.0 * LANE_PADDING);
            paint_caption(&captions, ui.visuals(), track, sheet, lane, row_height);
            place_bars(track, &axis, top + LANE_PADDING, row_height, &mut placed);
            top = lane.bottom();
        }
        placed.iter().for_each(|&(rect, bar)| paint_bar(&painter, rect, &bar.span));
        if content > body.height() {
            let thumb = |y: f32| body.top() + y / content * body.height();
            let y = thumb(self.scroll)..=thumb(self.scroll + body.height());
            captions.rect_filled(Rect::from_x_y_ranges(plot.left() - 4.0..=plot.left() - 1.0, y), 1.5, look::WAIT);
        }

        let pointed = pointer.and_then(|pointer| nearest(&placed, pointer));
        if response.double_clicked() {
            match pointed {
                Some(bar) => self.zoom_to(bar.span.start..bar.span.end, sheet),
                None => self.fit(),
            }
        }
        if let Some(pointed) = pointed {
            outline(&painter, &placed, &pointed.span, sheet);
            response.on_hover_ui_at_pointer(|ui| describe(ui, pointed, sheet));
        }
        touched
    }

    fn window(&self, extent: f64) -> Window {
        self.zoom.unwrap_or(Window { start: 0.0, length: extent })
    }

    fn set_window(&mut self, start: f64, length: f64, extent: f64) {
        self.zoom = (length < extent).then(|| Window { start: start.clamp(0.0, extent - length), length });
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

fn paint_ruler(painter: &Painter, visuals: &Visuals, axis: &Axis) {
    let Axis { window, plot, sheet } = *axis;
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
    let frame_end = sheet.offset(sheet.frame.end);
    if frame_end < end {
        painter.rect_filled(body.with_min_x(axis.x(frame_end)), 0.0, Color32::from_black_alpha(70));
        painter.vline(axis.x(frame_end), body.y_range(), Stroke::new(1.0, look::ACCENT.gamma_multiply(0.6)));
    }
}

fn paint_caption(painter: &Painter, visuals: &Visuals, track: &Track, sheet: &Sheet, lane: Rect, row_height: f32) {
    let y = lane.top() + LANE_PADDING + row_height / 2.0;
    let load = match track.lane {
        Lane::Gpu => duration(track.busy as f64),
        Lane::Thread(_) => format!("{:.0}%", 100.0 * track.busy as f64 / sheet.frame.duration().max(1) as f64),
    };
    let load_at = pos2(lane.left() + look::GUTTER - 8.0, y);
    let load = painter.text(load_at, Align2::RIGHT_CENTER, load, look::SMALL_FONT, look::muted(visuals));
    let names = painter.with_clip_rect(lane.with_max_x(load.left() - 4.0));
    names.text(pos2(lane.left() + 4.0, y), Align2::LEFT_CENTER, track.name, look::FONT, visuals.strong_text_color());
    let line = Stroke::new(1.0, look::muted(visuals).gamma_multiply(0.25));
    painter.hline(lane.x_range(), painter.round_to_pixel_center(lane.bottom()), line);
}

/// Adds the visible bars. Of those that fall within one point only the first is kept, which bounds the drawing.
fn place_bars<'a>(track: &'a Track, axis: &Axis, top: f32, row_height: f32, placed: &mut Vec<(Rect, &'a Bar)>) {
    let mut filled_until = vec![f32::MIN; track.rows];
    for bar in &track.bars {
        let x = axis.x_range(&bar.span);
        if x.intersects(axis.plot.x_range()) && x.max >= filled_until[bar.row] + 1.0 {
            filled_until[bar.row] = x.max;
            let y = top + bar.row as f32 * row_height;
            placed.push((Rect::from_x_y_ranges(x, y..=y + row_height - 1.0), bar));
        }
    }
}

fn paint_bar(painter: &Painter, rect: Rect, span: &Span) {
    let wide = rect.width() > 3.0;
    let rect = if wide { rect.with_max_x(rect.right() - 1.0) } else { rect };
    painter.rect_filled(rect, if wide { 2.0 } else { 0.0 }, look::fill(span));
    let room = rect.intersect(painter.clip_rect().with_min_y(f32::MIN).with_max_y(f32::MAX)).shrink2(vec2(4.0, 0.0));
    if room.width() + 8.0 < MIN_LABEL_WIDTH {
        return;
    }
    let color = if span.kind == Kind::Wait { look::LABEL.gamma_multiply(0.75) } else { look::LABEL };
    let painter = painter.with_clip_rect(room);
    let mut name = LayoutJob::simple_singleline(span.name.to_string(), look::FONT, color);
    name.wrap = TextWrapping::truncate_at_width(room.width());
    let name = painter.layout_job(name);
    let name_rect = Align2::LEFT_CENTER.anchor_size(room.left_center(), name.size());
    painter.galley(name_rect.min, name, color);
    let time = painter.layout_no_wrap(duration(span.duration() as f64), look::SMALL_FONT, color.gamma_multiply(0.7));
    if name_rect.right() + 6.0 + time.size().x <= room.right() {
        painter.galley(pos2(name_rect.right() + 6.0, room.center().y - time.size().y / 2.0), time, color);
    }
}

/// The bar under the pointer, or a thin one just beside it.
fn nearest<'a>(placed: &[(Rect, &'a Bar)], pointer: Pos2) -> Option<&'a Bar> {
    let near = placed.iter().filter(|(rect, _)| rect.expand2(vec2(2.0, 0.5)).contains(pointer));
    near.min_by(|a, b| a.0.distance_sq_to_pos(pointer).total_cmp(&b.0.distance_sq_to_pos(pointer))).map(|&(_, bar)| bar)
}

/// Outlines the span in white, and the jobs that it followed in the accent colour.
fn outline(painter: &Painter, placed: &[(Rect, &Bar)], span: &Span, sheet: &Sheet) {
    for (span, color) in sheet.prerequisites(span).map(|span| (span, look::ACCENT)).chain([(span, look::LABEL)]) {
        if let Some((rect, _)) = placed.iter().find(|(_, bar)| bar.span == *span) {
            painter.rect_stroke(*rect, 2.0, Stroke::new(1.0, color), StrokeKind::Inside);
        }
    }
}

fn describe(ui: &mut Ui, Bar { span, own_time, .. }: &Bar, sheet: &Sheet) {
    ui.strong(span.name.as_str());
    ui.label(match span.kind {
        Kind::Job => "Job",
        Kind::Batch => "Part of a parallel loop",
        Kind::Scope => "Scope",
        Kind::Wait => "Waiting, not working",
        Kind::Lua => "Script",
        Kind::Gpu => "GPU pass",
    });
    let share = 100.0 * span.duration() as f64 / sheet.frame.duration().max(1) as f64;
    let after: Vec<_> = sheet.prerequisites(span).map(|job| job.name.as_str()).collect();
    let start = sheet.offset(span.start);
    let facts = [
        ("Time", Some(format!("{}, {share:.1}% of the frame", duration(span.duration() as f64)))),
        ("Self", (*own_time != span.duration()).then(|| duration(*own_time as f64))),
        ("Start", Some(if start < 0.0 { "before this frame".to_owned() } else { duration(start) })),
        ("After", (!after.is_empty()).then(|| after.join(", "))),
    ];
    Grid::new("span").num_columns(2).show(ui, |ui| {
        for (caption, value) in facts.into_iter().filter_map(|(caption, value)| Some((caption, value?))) {
            ui.colored_label(look::muted(ui.visuals()), caption);
            ui.label(value);
            ui.end_row();
        }
    });
}
