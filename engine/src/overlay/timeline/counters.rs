//! Each counter's value in the open frame, and its course over the recent ones.

use egui::{Sense, Stroke, Ui, pos2, remap};

use super::Request;
use super::line::Line;
use super::look;
use crate::profile::units::counted;
use crate::profile::{Capture, Frame};

const PLOT_WIDTH: f32 = 110.0;

/// A click on a plot opens the frame in which the counter was highest.
pub(super) fn show(ui: &mut Ui, capture: &Capture, frame: &Frame) -> Option<Request> {
    let (mut counters, mut request) = (frame.counters.clone(), None);
    counters.sort_by_cached_key(|(name, _)| name.as_str().to_lowercase());
    Line::heading(ui, if counters.is_empty() { "This frame set no counters." } else { "Counter" }, &[]);
    for (name, value) in counters {
        let mut line = Line::new(ui, false);
        let plot = line.take(PLOT_WIDTH).shrink2(egui::vec2(6.0, 3.0));
        line.figure(counted(name, value), look::LABEL);
        line.name(name.as_str(), look::LABEL);

        let history: Vec<_> = capture.frames().iter().filter_map(|it| Some((it.number, it.counter(name)?))).collect();
        let Some(&(peak_frame, peak)) = history.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else { continue };
        let columns = history.chunks(history.len().div_ceil(PLOT_WIDTH as usize));
        let last = (columns.len() - 1).max(1) as f32;
        let point = |(at, column): (usize, &[(u64, f64)])| {
            let share = column.iter().map(|(_, value)| value / peak).fold(0.0, f64::max).min(1.0);
            pos2(remap(at as f32, 0.0..=last, plot.x_range()), plot.bottom() - share as f32 * plot.height())
        };
        ui.painter().rect_filled(plot.expand(2.0), 2.0, ui.visuals().extreme_bg_color);
        ui.painter().line(columns.enumerate().map(point).collect(), Stroke::new(1.0, look::WORK_TEXT));
        let tip = format!("At most {}, in frame {peak_frame}. Click to open it.", counted(name, peak));
        if ui.interact(plot, line.response.id.with("plot"), Sense::CLICK).on_hover_text(tip).clicked() {
            request = Some(Request::Open(peak_frame));
        }
    }
    request
}
