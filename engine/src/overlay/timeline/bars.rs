//! Draws spans, the critical path and the arrows between jobs, and tells about the span under the pointer.

use egui::epaint::CubicBezierShape;
use egui::{Align2, Color32, Grid, Painter, Pos2, Rangef, Rect, Shape, Stroke, StrokeKind, Ui, pos2, vec2};

use super::lanes::Window;
use super::look;
use super::sheet::Sheet;
use crate::profile::units::duration;
use crate::profile::{Kind, Lane};

const MIN_LABEL_WIDTH: f32 = 30.0;
const PATH_THICKNESS: f32 = 2.0;

/// Where a frame's spans lie on the screen.
pub(super) struct Bars<'a> {
    pub sheet: &'a Sheet,
    pub window: Window,
    pub plot: Rect,
    pub row_height: f32,
    /// The top of each lane's first row.
    pub tops: Vec<(Lane, f32)>,
}

impl Bars<'_> {
    pub fn x(&self, time: u64) -> f32 {
        let share = (self.sheet.offset(time) - self.window.start) / self.window.length;
        (self.plot.left() + share as f32 * self.plot.width()).clamp(self.plot.left() - 8.0, self.plot.right() + 8.0)
    }

    /// At least a point wide, so that the shortest span can be seen.
    pub fn rect(&self, at: usize) -> Rect {
        let span = self.sheet.span(at);
        let top = self.tops.iter().find(|(lane, _)| *lane == span.lane).map_or(0.0, |&(_, top)| top);
        let (left, y) = (self.x(span.start), top + self.sheet.rows[at] as f32 * self.row_height);
        Rect::from_x_y_ranges(left..=self.x(span.end).max(left + 1.0), y..=y + self.row_height - 1.0)
    }

    /// Paints the visible spans and returns them. Of those that fall within one point only the first is kept, which
    /// bounds the drawing; but one that is searched for is never hidden by one that is not.
    pub fn paint(&self, painter: &Painter, search: &str) -> Vec<(Rect, usize)> {
        let mut placed = Vec::new();
        for track in &self.sheet.tracks {
            let mut filled_until = vec![[f32::MIN; 2]; track.rows];
            for &at in &track.spans {
                let (rect, filled) = (self.rect(at), &mut filled_until[self.sheet.rows[at]]);
                let is_match = search.is_empty() || look::matches(self.sheet.span(at).name.as_str(), search);
                if rect.intersects(painter.clip_rect()) && rect.right() >= filled[usize::from(is_match)] + 1.0 {
                    filled[..=usize::from(is_match)].fill(rect.right());
                    self.paint_bar(painter, rect, at, if is_match { 1.0 } else { 0.22 });
                    placed.push((rect, at));
                }
            }
        }
        self.paint_critical_path(painter, if search.is_empty() { 1.0 } else { 0.3 });
        placed
    }

    fn paint_bar(&self, painter: &Painter, rect: Rect, at: usize, opacity: f32) {
        let (span, wide) = (self.sheet.span(at), rect.width() > 3.0);
        let rect = if wide { rect.with_max_x(rect.right() - 1.0) } else { rect };
        painter.rect_filled(rect, if wide { 2.0 } else { 0.0 }, look::fill(span).gamma_multiply(opacity));
        let visible = Rect::from_x_y_ranges(rect.x_range().intersection(self.plot.x_range()), rect.y_range());
        if visible.width() < MIN_LABEL_WIDTH {
            return;
        }
        let room = visible.shrink2(vec2(4.0, 0.0)).translate(vec2(0.0, -1.0));
        let color = look::LABEL.gamma_multiply(opacity * if span.kind == Kind::Wait { 0.75 } else { 1.0 });
        let name = look::fitted(painter, room, span.name.as_str(), color);
        let time = painter.layout_no_wrap(duration(span.duration()), look::SMALL_FONT, color.gamma_multiply(0.7));
        let place = Align2::LEFT_CENTER.anchor_size(pos2(name.right() + 6.0, room.center().y), time.size());
        if place.right() <= room.right() {
            painter.galley(place.min, time, color);
        }
    }

    /// A line under whatever the frame's length hangs on at each moment.
    fn paint_critical_path(&self, painter: &Painter, opacity: f32) {
        let (mut runs, color) = (Vec::<(Rangef, f32)>::new(), look::ACCENT.gamma_multiply(opacity));
        for slice in self.sheet.analysis.critical_path.iter().filter(|slice| self.sheet.is_drawn(slice.span)) {
            let (x, y) = (Rangef::new(self.x(slice.start), self.x(slice.end)), self.rect(slice.span).bottom());
            match runs.last_mut() {
                Some((last, last_y)) if (x.min - last.max).abs() < 1.0 && (*last_y == y || x.max - last.max < 1.0) => {
                    last.max = if *last_y == y { x.max } else { last.max };
                }
                _ => runs.push((x, y)),
            }
        }
        for (x, y) in runs {
            painter.rect_filled(Rect::from_x_y_ranges(x, y - PATH_THICKNESS..=y), 0.0, color);
        }
    }

    /// Outlines a span, with arrows from the jobs that it followed and to those that followed it.
    pub fn mark(&self, painter: &Painter, at: usize) {
        let ([before, after], rect) = (self.sheet.neighbours(at), self.rect(at));
        let outline = |rect, color| painter.rect_stroke(rect, 2.0, Stroke::new(1.5, color), StrokeKind::Inside);
        if let Some((job, time)) = self.sheet.origin(at).filter(|_| before.is_empty()) {
            arrow(painter, pos2(self.x(time), self.rect(job).center().y), rect.left_center());
        }
        let others = before.iter().chain(&after);
        others.for_each(|&other| _ = outline(self.rect(other), look::LABEL.gamma_multiply(0.5)));
        outline(rect, look::LABEL);
        // Jobs in a chain touch, so an arrow starts and ends a little inside them.
        let link = |from: Rect, to: Rect| {
            let inset = |rect: Rect| vec2((rect.width() / 2.0).min(14.0), 0.0);
            arrow(painter, from.right_center() - inset(from), to.left_center() + inset(to));
        };
        before.iter().for_each(|&other| link(self.rect(other), rect));
        after.iter().for_each(|&other| link(rect, self.rect(other)));
    }
}

fn arrow(painter: &Painter, from: Pos2, to: Pos2) {
    let is_level = (to.y - from.y).abs() < 1.0;
    let reach = ((to.x - from.x) / 2.0).max(18.0);
    let [out, back] =
        if is_level { [vec2(4.0, -20.0), vec2(-8.0, -20.0)] } else { [vec2(reach, 0.0), vec2(-reach, 0.0)] };
    let (points, along) = ([from, from + out, to + back, to], -back.normalized());
    for stroke in [Stroke::new(3.5, Color32::from_black_alpha(150)), Stroke::new(1.5, look::LABEL)] {
        painter.add(CubicBezierShape::from_points_stroke(points, false, Color32::TRANSPARENT, stroke));
    }
    let (base, across) = (to - along * 6.0, along.rot90() * 4.0);
    painter.add(Shape::convex_polygon(vec![to + along * 2.0, base - across, base + across], look::LABEL, Stroke::NONE));
    painter.circle_filled(from, 2.5, look::LABEL);
}

/// The span under the pointer, or a thin one just beside it.
pub(super) fn nearest(placed: &[(Rect, usize)], pointer: Pos2) -> Option<usize> {
    let near = placed.iter().filter(|(rect, _)| rect.expand2(vec2(2.0, 0.5)).contains(pointer));
    near.min_by(|a, b| a.0.distance_sq_to_pos(pointer).total_cmp(&b.0.distance_sq_to_pos(pointer))).map(|&(_, at)| at)
}

pub(super) fn describe(ui: &mut Ui, at: usize, sheet: &Sheet) {
    let (span, own_time) = (sheet.span(at), sheet.analysis.nesting.spans[at].own_time);
    ui.strong(span.name.as_str());
    ui.label(match span.kind {
        Kind::Job | Kind::Fork => "Job",
        Kind::Batch => "Part of a parallel loop",
        Kind::Scope => "Scope",
        Kind::Wait => "Waiting, not working",
        Kind::Lua => "Lua",
        Kind::Gpu => "GPU pass",
    });
    let share = 100.0 * span.duration() as f64 / sheet.frame.duration().max(1) as f64;
    let names = |jobs: Vec<usize>| jobs.iter().map(|&job| sheet.span(job).name.as_str()).collect::<Vec<_>>().join(", ");
    let [before, after] = sheet.neighbours(at).map(|jobs| (!jobs.is_empty()).then(|| names(jobs)));
    let on_path = sheet.analysis.critical_path.iter().filter(|slice| slice.span == at);
    let on_path: u64 = on_path.map(|slice| slice.duration()).sum();
    let start = span.start.checked_sub(sheet.frame.start).map_or_else(|| "before this frame".to_owned(), duration);
    let facts = [
        ("Time", Some(format!("{}, {share:.1}% of the frame", duration(span.duration())))),
        ("Self", (own_time != span.duration()).then(|| duration(own_time))),
        ("On the critical path", (on_path > 0).then(|| duration(on_path))),
        ("Start", Some(start)),
        ("Started by", sheet.origin(at).map(|(job, _)| names(vec![job]))),
        ("After", before),
        ("Before", after),
    ];
    Grid::new("span").num_columns(2).show(ui, |ui| {
        for (caption, value) in facts.into_iter().filter_map(|(caption, value)| Some((caption, value?))) {
            ui.colored_label(look::muted(ui.visuals()), caption);
            ui.label(value);
            ui.end_row();
        }
    });
}
