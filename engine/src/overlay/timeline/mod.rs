//! The timeline widget: frame times, and what each thread and the GPU did in one frame.

mod graph;
mod lanes;
mod look;
mod sheet;
#[cfg(test)]
mod tests;

use egui::{Align, Button, Grid, Label, Layout, RichText, Ui, vec2};

use self::lanes::Lanes;
use self::look::{count, duration};
use self::sheet::Sheet;
use crate::profile::{Frame, Lane, Recorder};

/// A frame that was replaced more often than this could not be read.
const LIVE_REFRESH_SECONDS: f64 = 0.3;
/// GPU times arrive at most this many frames late.
const GPU_LATENCY: usize = 5;

/// Shows a [`Recorder`]'s frames. It follows the newest until the user picks one, and then keeps a copy of them all.
#[derive(Default)]
pub struct Timeline {
    paused: Option<Recorder>,
    sheet: Option<Sheet>,
    refreshed_at: f64,
    lanes: Lanes,
}

/// What the user asked for in this pass.
enum Request {
    Open(u64),
    Resume,
}

impl Timeline {
    /// Fills the rest of `ui`.
    pub fn show(&mut self, ui: &mut Ui, recorder: &Recorder) {
        if self.paused.is_none() {
            self.follow(recorder, ui.input(|input| input.time));
        }
        let history = self.paused.as_ref().unwrap_or(recorder);
        let Some(sheet) = &self.sheet else {
            ui.centered_and_justified(|ui| ui.weak("No frames have been recorded yet."));
            return;
        };

        let from_toolbar = toolbar(ui, history, sheet, self.paused.is_some(), &mut self.lanes);
        let picked = graph::show(ui, history.frames(), sheet.frame.number);
        let touched = self.lanes.show(ui, sheet).then_some(sheet.frame.number);
        match from_toolbar.or(picked.or(touched).map(Request::Open)) {
            Some(Request::Open(number)) => self.open(recorder, number),
            Some(Request::Resume) => *self = Self::default(),
            None => return,
        }
        ui.ctx().request_repaint();
    }

    fn follow(&mut self, recorder: &Recorder, now: f64) {
        if self.sheet.is_some() && (now - self.refreshed_at < LIVE_REFRESH_SECONDS || self.lanes.is_hovered()) {
            return;
        }
        let has_gpu_times = |frame: &&Frame| frame.spans.iter().any(|span| span.lane == Lane::Gpu);
        let newest_complete = recorder.frames().iter().rev().take(GPU_LATENCY).find(has_gpu_times);
        self.sheet = newest_complete.or(recorder.frames().back()).map(|frame| Sheet::new(frame, recorder));
        self.refreshed_at = now;
    }

    fn open(&mut self, recorder: &Recorder, number: u64) {
        let history = self.paused.get_or_insert_with(|| recorder.clone());
        if self.sheet.as_ref().is_none_or(|sheet| sheet.frame.number != number)
            && let Some(frame) = kept_frames(history).find(|frame| frame.number == number)
        {
            self.sheet = Some(Sheet::new(frame, history));
            self.lanes.fit();
        }
    }
}

fn kept_frames(history: &Recorder) -> impl Iterator<Item = &Frame> {
    history.frames().iter().chain(history.slowest())
}

fn toolbar(ui: &mut Ui, history: &Recorder, sheet: &Sheet, paused: bool, lanes: &mut Lanes) -> Option<Request> {
    let (shown, mut request) = (&sheet.frame, None);
    ui.horizontal(|ui| {
        let pause = Button::new(if paused { "Resume" } else { "Pause" }).selected(paused).min_size(vec2(64.0, 0.0));
        if ui.add(pause).clicked() {
            request = Some(if paused { Request::Resume } else { Request::Open(shown.number) });
        }
        let numbers = || kept_frames(history).map(|frame| frame.number);
        let slowest = kept_frames(history).max_by_key(|frame| frame.duration()).map(|frame| frame.number);
        for (label, tip, target) in [
            ("Previous", "Open the frame before this one", numbers().filter(|&number| number < shown.number).max()),
            ("Next", "Open the frame after this one", numbers().filter(|&number| number > shown.number).min()),
            ("Slowest", "Open the slowest frame so far", slowest),
        ] {
            if ui.add_enabled(target.is_some(), Button::new(label)).on_hover_text(tip).clicked() {
                request = target.map(Request::Open);
            }
        }
        if ui.button("Work").on_hover_text("Zoom to the threads' work, without the waiting around it").clicked() {
            lanes.zoom_to(sheet.work(), sheet);
            request = Some(Request::Open(shown.number));
        }
        if ui.add_enabled(lanes.is_zoomed(), Button::new("Fit")).on_hover_text("Show the whole frame").clicked() {
            lanes.fit();
        }

        ui.separator();
        ui.label(format!("Frame {}", shown.number));
        ui.strong(duration(shown.duration() as f64));
        if shown.dropped > 0 {
            ui.colored_label(ui.visuals().warn_fg_color, format!("{} events dropped", count(shown.dropped as f64)))
                .on_hover_text("A thread recorded more in this frame than its buffer holds. The earliest are missing.");
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.add_enabled_ui(!shown.counters.is_empty(), |ui| ui.menu_button("Counters", |ui| counters(ui, shown)));
            let hint = RichText::new("Click a frame · scroll to zoom · drag to pan").color(look::muted(ui.visuals()));
            ui.add(Label::new(hint).truncate());
        });
    });
    request
}

fn counters(ui: &mut Ui, frame: &Frame) {
    Grid::new("counters").num_columns(2).show(ui, |ui| {
        for (name, value) in &frame.counters {
            ui.label(name.as_str());
            ui.strong(count(*value));
            ui.end_row();
        }
    });
}
