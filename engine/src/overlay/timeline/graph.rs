//! A bar for each recent frame, split into work and waiting.

use std::collections::VecDeque;

use egui::{Align2, Color32, CursorIcon, Mesh, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::look::{self, duration};
use crate::profile::{Frame, Kind};

/// A frame that takes this many times the median is a spike.
const SPIKE: f64 = 2.0;
/// Keeps the bars slim while the history is still filling.
const MIN_SLOTS: usize = 150;

/// Returns the number of the frame that was clicked or dragged over.
pub(super) fn show(ui: &mut Ui, frames: &VecDeque<Frame>, shown: u64) -> Option<u64> {
    let height = (ui.available_height() * 0.2).clamp(34.0, 72.0);
    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let plot = area.with_min_x(area.left() + look::GUTTER);
    let response = ui.interact(plot, ui.scope_id().with("frame times"), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Frame times"));
    if frames.is_empty() || !plot.is_positive() {
        return None;
    }

    let mut sorted: Vec<_> = frames.iter().map(Frame::duration).collect();
    sorted.sort_unstable();
    let percentile = |percent: usize| sorted[(sorted.len() - 1) * percent / 100] as f64;
    let (median, top) = (percentile(50), look::round_up(percentile(95) * 1.25));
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

    let slot = plot.width() / frames.len().max(MIN_SLOTS) as f32;
    let first_x = plot.right() - slot * frames.len() as f32;
    let pointer = response.interact_pointer_pos().or(response.hover_pos());
    let pointed = pointer.map(|pointer| &frames[(((pointer.x - first_x) / slot) as usize).min(frames.len() - 1)]);

    // Bars are snapped to pixels and not feathered; otherwise hundreds of thin ones shimmer.
    let snap = |x: f32| (x * ui.pixels_per_point()).round() / ui.pixels_per_point();
    let y_of = |time: u64| snap(plot.bottom() - (plot.height() * (time as f64 / top).min(1.0) as f32).max(1.0));
    let mut mesh = Mesh::default();
    for (at, frame) in frames.iter().enumerate() {
        let gap = if slot >= 5.0 { 1.0 } else { 0.0 };
        let x = snap(first_x + slot * at as f32)..=snap(first_x + slot * (at + 1) as f32) - gap;
        let mut fill = |top, color| mesh.add_colored_rect(Rect::from_x_y_ranges(x.clone(), top..=plot.bottom()), color);
        let (work, wait) = if frame.number == shown {
            fill(plot.top(), look::ACCENT.gamma_multiply(0.2));
            (look::ACCENT, look::ACCENT.gamma_multiply(0.6))
        } else if frame.duration() as f64 > median * SPIKE {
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
    let scale_at = plot.min + vec2(4.0, 1.0);
    painter.rect_filled(
        Rect::from_min_size(scale_at, scale.size()).expand2(vec2(3.0, 0.0)),
        3.0,
        visuals.extreme_bg_color,
    );
    painter.galley(scale_at, scale, look::muted(visuals));

    let pointed = pointed?;
    let response = response.on_hover_cursor(CursorIcon::PointingHand).on_hover_ui_at_pointer(|ui| {
        ui.strong(format!("Frame {}: {}", pointed.number, duration(pointed.duration() as f64)));
        if waited(pointed) > 0 {
            ui.label(format!("{} of it waiting", duration(waited(pointed) as f64)));
        }
    });
    (response.clicked() || response.dragged()).then_some(pointed.number)
}

fn waited(frame: &Frame) -> u64 {
    let waits = frame.spans.iter().filter(|span| span.kind == Kind::Wait);
    waits.map(|span| span.duration()).sum::<u64>().min(frame.duration())
}
