//! A bar for each recent frame, split into work and waiting.

use egui::{Align2, Color32, CursorIcon, Mesh, Pos2, Rangef, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::look;
use crate::profile::units::duration;
use crate::profile::{Capture, Frame, Kind};

/// Nanoseconds. A frame that is less than this over the median is no spike, however quick the others are.
const LEAST_SPIKE: u64 = 1_000_000;
/// The width of each frame that is kept for being slow, and of the gap after them.
const SLOW_SLOT: f32 = 7.0;
/// Keeps the bars slim while the history is still filling.
const MIN_SLOTS: usize = 150;

pub(super) fn is_spike(frame: &Frame, median: u64) -> bool {
    frame.duration() > median + median.max(LEAST_SPIKE)
}

/// Returns the number of the frame that was clicked or dragged over, and whether the pointer is on a frame.
pub(super) fn show(ui: &mut Ui, capture: &Capture, shown: u64) -> (Option<u64>, bool) {
    let height = (ui.available_height() * 0.2).clamp(34.0, 72.0);
    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width().max(0.0), height), Sense::hover());
    let plot = area.with_min_x(area.left() + look::GUTTER);
    let response = ui.interact(plot, ui.scope_id().with("frame times"), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Frame times"));
    let percentile = |percent| capture.percentile(percent).map_or(0, Frame::duration);
    if capture.frames().is_empty() || !plot.is_positive() {
        return (None, false);
    }

    let median = percentile(50);
    let top = look::round_up((percentile(95) as f64 * 1.25).max(median as f64 * 2.0));
    let (painter, visuals) = (ui.painter_at(area), ui.visuals());
    for (y, caption, value) in [(-8.0, "median", median), (8.0, "99%", percentile(99))] {
        let y = area.center().y + y;
        painter.text(pos2(area.left() + 4.0, y), Align2::LEFT_CENTER, caption, look::SMALL_FONT, look::muted(visuals));
        painter.text(
            pos2(plot.left() - 8.0, y),
            Align2::RIGHT_CENTER,
            duration(value),
            look::FONT,
            visuals.strong_text_color(),
        );
    }
    painter.rect_filled(plot, 3.0, visuals.extreme_bg_color);

    let bars = place(capture, plot, shown);
    let pointer = response.interact_pointer_pos().or(response.hover_pos());
    // A spike draws the pointer to it, since its bar may be only a point or two wide.
    let distance = |(x, frame): &(Rangef, &Frame), pointer: Pos2| {
        (x.center() - pointer.x).abs() - if is_spike(frame, median) && !response.dragged() { 5.0 } else { 0.0 }
    };
    let nearest = pointer.and_then(|at| bars.iter().min_by(|a, b| distance(a, at).total_cmp(&distance(b, at))));
    let pointed = nearest.map(|&(_, frame)| frame);

    // Bars are snapped to pixels and not feathered; otherwise hundreds of thin ones shimmer.
    let snap = |x: f32| (x * ui.pixels_per_point()).round() / ui.pixels_per_point();
    let y_of = |time: u64| snap(plot.bottom() - (plot.height() * (time as f64 / top).min(1.0) as f32).max(1.0));
    let mut mesh = Mesh::default();
    for &(x, frame) in &bars {
        let gap = if x.span() >= 5.0 { 1.0 } else { 0.0 };
        let x = snap(x.min)..=snap(x.max) - gap;
        let mut fill = |top, color| mesh.add_colored_rect(Rect::from_x_y_ranges(x.clone(), top..=plot.bottom()), color);
        let (work, wait) = if frame.number == shown {
            fill(plot.top(), look::ACCENT.gamma_multiply(0.2));
            (look::ACCENT, look::ACCENT.gamma_multiply(0.6))
        } else if is_spike(frame, median) {
            (look::SPIKE, look::SPIKE.gamma_multiply(0.55))
        } else {
            (look::WORK, look::WAIT)
        };
        fill(y_of(frame.duration()), wait);
        fill(y_of(frame.duration() - waited(frame)), work);
        if pointed.is_some_and(|pointed| pointed.number == frame.number) {
            fill(plot.top(), Color32::from_white_alpha(70));
        }
    }
    painter.add(mesh);
    let scale = painter.layout_no_wrap(look::tick(top, top, top), look::SMALL_FONT, look::muted(visuals));
    let scale_at = plot.min + vec2(4.0 + slow_width(capture, plot), 1.0);
    painter.rect_filled(
        Rect::from_min_size(scale_at, scale.size()).expand2(vec2(3.0, 0.0)),
        3.0,
        visuals.extreme_bg_color,
    );
    painter.galley(scale_at, scale, look::muted(visuals));

    let Some(pointed) = pointed else { return (None, false) };
    let response = response.on_hover_cursor(CursorIcon::PointingHand).on_hover_ui_at_pointer(|ui| {
        ui.strong(format!("Frame {}: {}", pointed.number, duration(pointed.duration())));
        if waited(pointed) > 0 {
            ui.label(format!("{} of it waiting", duration(waited(pointed))));
        }
    });
    ((response.clicked() || response.dragged()).then_some(pointed.number), true)
}

fn slow_width(capture: &Capture, plot: Rect) -> f32 {
    let slots = capture.slowest().len() + usize::from(!capture.slowest().is_empty());
    (slots as f32 * SLOW_SLOT).min(plot.width() / 4.0)
}

/// The slowest frames at the left, then the recent ones. Where several share a point, the slowest stands for them.
fn place(capture: &Capture, plot: Rect, shown: u64) -> Vec<(Rangef, &Frame)> {
    let (slow, recent) = (slow_width(capture, plot), Vec::from_iter(capture.frames()));
    let columns = recent.chunks(recent.len().div_ceil(((plot.width() - slow) as usize).max(1)));
    let slot = (plot.width() - slow) / columns.len().max(MIN_SLOTS) as f32;
    let (first, slow_slot) = (plot.right() - slot * columns.len() as f32, slow / (capture.slowest().len() + 1) as f32);
    let range =
        |first: f32, slot: f32, at: usize| Rangef::new(first + slot * at as f32, first + slot * (at + 1) as f32);
    let slowest = capture.slowest().iter().enumerate().map(|(at, frame)| (range(plot.left(), slow_slot, at), frame));
    let leaders = columns.filter_map(|frames| frames.iter().max_by_key(|it| (it.number == shown, it.duration())));
    slowest.chain(leaders.enumerate().map(|(at, &frame)| (range(first, slot, at), frame))).collect()
}

fn waited(frame: &Frame) -> u64 {
    let waits = frame.spans.iter().filter(|span| span.kind == Kind::Wait);
    waits.map(|span| span.duration()).sum::<u64>().min(frame.duration())
}
