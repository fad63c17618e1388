//! The row of buttons above the timeline.

use egui::{Align, Button, Key, Layout, TextEdit, Ui, vec2};

use super::Request;
use super::lanes::Lanes;
use super::sheet::Sheet;
use crate::profile::Capture;
use crate::profile::units::{count, duration};

/// Below this width the search and the files get a row of their own.
const ONE_ROW: f32 = 930.0;

#[derive(Default)]
pub(super) struct Controls {
    pub pauses_on_spike: bool,
    pub search: String,
}

impl Controls {
    /// `paused` is `None` for saved frames. `files` adds its buttons from the right.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        capture: &Capture,
        sheet: &Sheet,
        paused: Option<bool>,
        lanes: &mut Lanes,
        mut files: impl FnMut(&mut Ui) -> Option<Request>,
    ) -> Option<Request> {
        let (one_row, mut request) = (ui.available_width() >= ONE_ROW, None);
        let Self { pauses_on_spike, search } = self;
        let mut tail = |ui: &mut Ui, lanes: &mut Lanes| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| files(ui).or(find(ui, search, sheet, lanes)))
                .inner
        };
        ui.horizontal(|ui| {
            if let Some(paused) = paused {
                let pause = Button::new(if paused { "Resume" } else { "Pause" }).selected(paused);
                if ui.add(pause.min_size(vec2(68.0, 0.0))).clicked() {
                    request = Some(if paused { Request::Resume } else { Request::Hold });
                }
                ui.checkbox(pauses_on_spike, "On spike")
                    .on_hover_text("Pause at the next frame that takes more than twice the median");
                ui.separator();
            }
            request = request.take().or(navigate(ui, capture, sheet, lanes));
            ui.separator();
            ui.label(format!("Frame {}", sheet.frame.number));
            ui.strong(duration(sheet.frame.duration()));
            if one_row {
                request = request.take().or(tail(ui, lanes));
            }
        });
        if !one_row {
            request = request.or(ui.horizontal(|ui| tail(ui, lanes)).inner);
        }
        if sheet.frame.dropped > 0 {
            let text = format!(
                "{} events of this frame were dropped, because a thread recorded more than its buffer holds.",
                count(sheet.frame.dropped as f64)
            );
            ui.colored_label(ui.visuals().warn_fg_color, text);
        }
        request
    }
}

fn navigate(ui: &mut Ui, capture: &Capture, sheet: &Sheet, lanes: &mut Lanes) -> Option<Request> {
    let (shown, mut request) = (sheet.frame.number, None);
    for (label, tip, target) in [
        ("Previous", "Open the frame before this one", capture.all().rfind(|frame| frame.number < shown)),
        ("Next", "Open the frame after this one", capture.all().find(|frame| frame.number > shown)),
        ("Slowest", "Open the slowest frame that is kept", capture.slowest_of_all()),
    ] {
        if ui.add_enabled(target.is_some(), Button::new(label)).on_hover_text(tip).clicked() {
            request = target.map(|frame| Request::Open(frame.number));
        }
    }
    if ui.button("Work").on_hover_text("Zoom to the threads' work, without the waiting around it").clicked() {
        lanes.zoom_to(sheet.work(), sheet);
        request = Some(Request::Hold);
    }
    if ui.add_enabled(lanes.is_zoomed(), Button::new("Fit")).on_hover_text("Show the whole frame").clicked() {
        lanes.fit();
    }
    request
}

fn find(ui: &mut Ui, search: &mut String, sheet: &Sheet, lanes: &mut Lanes) -> Option<Request> {
    let width = (ui.available_width() - 12.0).clamp(40.0, 200.0);
    let field = ui.add(TextEdit::singleline(search).hint_text("Search").desired_width(width));
    let pressed = |key| field.lost_focus() && ui.input(|input| input.key_pressed(key));
    if pressed(Key::Escape) {
        search.clear();
    }
    if !pressed(Key::Enter) || search.is_empty() {
        return None;
    }
    let wanted = search.to_lowercase();
    lanes.reveal(sheet.longest(|span| super::look::matches(span.name.as_str(), &wanted))?, sheet);
    Some(Request::Hold)
}
