//! The timeline widget: frame times, what each thread and the GPU did in one frame, and what that means.

mod bars;
mod counters;
mod files;
mod graph;
mod lanes;
mod line;
mod look;
mod passes;
mod sheet;
mod side;
mod table;
#[cfg(test)]
mod tests;
mod toolbar;
mod verdict;

use egui::{Ui, UiBuilder};

use self::files::Files;
use self::lanes::Lanes;
use self::sheet::Sheet;
use self::side::Side;
use crate::profile::{self, Capture, Frame, Kind, Lane, Name, Recorder};

/// A frame that was replaced more often than this could not be read.
const LIVE_REFRESH_SECONDS: f64 = 0.3;
/// GPU times arrive at most this many frames late.
const GPU_LATENCY: usize = 5;

/// Shows a [`Recorder`]'s frames, or a [`Capture`]'s.
///
/// It follows a recorder's newest frame until the user picks one, and then keeps a copy of them all.
#[derive(Default)]
pub struct Timeline {
    paused: Option<Capture>,
    /// The frames as they were when the pointer came onto the graph, since a moving bar is hard to hit.
    pointed_at: Option<Capture>,
    /// Which recording it follows.
    recording: Option<u64>,
    sheet: Option<Sheet>,
    refreshed_at: f64,
    /// While it waits for a spike: the number of the first frame that it has yet to look at.
    watched_from: Option<u64>,
    controls: toolbar::Controls,
    lanes: Lanes,
    side: Side,
    files: Files,
}

/// What the user asked for in this pass.
enum Request {
    /// Keep this frame.
    Hold,
    Open(u64),
    /// Select the longest span of this name, in the slowest frame that has one if this one has none.
    Find(Name, Kind),
    Resume,
    Save,
}

impl Timeline {
    /// A timeline of saved frames, open at the slowest. [`Timeline::show_saved`] draws it.
    pub fn of(capture: Capture) -> Self {
        let sheet = capture.slowest_of_all().map(|frame| Sheet::new(frame, &capture));
        Self { sheet, paused: Some(capture), ..Self::default() }
    }

    /// Has the table say how each row differs from `baseline`, which the user knows as `name`.
    pub fn compare_with(&mut self, name: &str, baseline: &Capture) {
        self.side.compare_with(name, baseline);
    }

    /// Fills the rest of `ui` with the frames given to [`Timeline::of`].
    pub fn show_saved(&mut self, ui: &mut Ui) {
        self.draw(ui, None);
    }

    /// Fills the rest of `ui` with the recorder's frames.
    pub fn show(&mut self, ui: &mut Ui, recorder: &Recorder) {
        let live = recorder.capture();
        if self.recording.replace(live.began) != Some(live.began) {
            self.resume();
        }
        if let Some(held) = &mut self.paused {
            if held.catch_up(live, GPU_LATENCY) {
                let shown = self.sheet.as_ref().and_then(|sheet| held.all().find(|it| it.number == sheet.frame.number));
                self.sheet = shown.map(|frame| Sheet::new(frame, held));
                self.side.forget();
            }
        } else if let Some(spike) = self.next_spike(live) {
            self.pointed_at = None;
            self.obey(Request::Open(spike), Some(live));
        } else {
            profile::watch_passes();
            self.follow(live, ui.input(|input| input.time), ui.ui_contains_pointer());
        }
        self.draw(ui, Some(live));
    }

    fn draw(&mut self, ui: &mut Ui, live: Option<&Capture>) {
        let (Some(capture), Some(sheet)) = (self.paused.as_ref().or(self.pointed_at.as_ref()).or(live), &self.sheet)
        else {
            ui.centered_and_justified(|ui| ui.weak("No frames have been recorded yet."));
            return;
        };
        let Self { controls, lanes, side, files, .. } = self;
        let paused = live.map(|_| self.paused.is_some());
        let mut request = controls.show(ui, capture, sheet, paused, lanes, |ui| files.buttons(ui, capture, side));
        files.notice(ui);

        let area = ui.available_rect_before_wrap();
        let (left, right) = area.split_left_right_at_x(area.right() - side.width(area.width()));
        let mut part = |name: &str, rect: egui::Rect| {
            let mut part = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect));
            part.shrink_clip_rect(rect);
            part
        };
        let search = controls.search.to_lowercase();
        let mut frames = part("frames", left.with_max_x((left.right() - 10.0).max(left.left())));
        let (picked, is_pointed_at) = graph::show(&mut frames, capture, sheet.frame.number);
        request = request.or(picked.map(Request::Open));
        request = request.or(lanes.show(&mut frames, sheet, &search).then_some(Request::Hold));
        if right.is_positive() {
            request = request.or(side.show(&mut part("side", right), capture, sheet, &search));
        }
        ui.advance_cursor_after_rect(area);
        let still = live.filter(|_| (is_pointed_at || picked.is_some()) && self.paused.is_none());
        self.pointed_at = still.map(|live| self.pointed_at.take().unwrap_or_else(|| live.clone()));
        if let Some(request) = request {
            self.obey(request, live);
            ui.ctx().request_repaint();
        }
    }

    /// Shows the newest frame whose GPU times are in. What the user points at stays still.
    fn follow(&mut self, live: &Capture, now: f64, pointer_inside: bool) {
        let is_read = pointer_inside && (self.lanes.is_hovered() || self.side.is_hovered());
        let is_kept = |sheet: &Sheet| live.frames().front().is_some_and(|oldest| oldest.number <= sheet.frame.number);
        let is_fresh = now - self.refreshed_at < LIVE_REFRESH_SECONDS;
        if self.pointed_at.is_some() || (self.sheet.as_ref().is_some_and(is_kept) && (is_fresh || is_read)) {
            return;
        }
        let has_gpu_times = |frame: &&Frame| frame.spans.iter().any(|span| span.lane == Lane::Gpu);
        let newest_complete = live.frames().iter().rev().take(GPU_LATENCY).find(has_gpu_times);
        self.sheet = newest_complete.or(live.frames().back()).map(|frame| Sheet::new(frame, live));
        self.refreshed_at = now;
    }

    fn next_spike(&mut self, live: &Capture) -> Option<u64> {
        let next = live.frames().back().filter(|_| self.controls.pauses_on_spike).map(|newest| newest.number + 1);
        let from = std::mem::replace(&mut self.watched_from, next).filter(|_| next.is_some())?;
        let median = live.percentile(50)?.duration();
        live.all().find(|frame| frame.number >= from && graph::is_spike(frame, median)).map(|frame| frame.number)
    }

    fn resume(&mut self) {
        (self.paused, self.pointed_at, self.sheet, self.watched_from, self.lanes) = Default::default();
        self.side.resume();
    }

    fn obey(&mut self, request: Request, live: Option<&Capture>) {
        if matches!(request, Request::Resume) {
            return self.resume();
        }
        self.paused = self.paused.take().or(self.pointed_at.take()).or_else(|| live.cloned());
        let (Some(held), Some(sheet)) = (&self.paused, &mut self.sheet) else { return };
        let mut open = |sheet: &mut Sheet, frame: Option<&Frame>| {
            if let Some(frame) = frame.filter(|frame| frame.number != sheet.frame.number) {
                (*sheet, self.lanes) = (Sheet::new(frame, held), Lanes::default());
            }
        };
        match request {
            Request::Open(number) => open(sheet, held.all().find(|frame| frame.number == number)),
            Request::Find(name, kind) => {
                let is_wanted = |span: &profile::Span| (span.name, span.kind) == (name, kind);
                if sheet.longest(is_wanted).is_none() {
                    let having = held.all().filter(|frame| frame.spans.iter().any(is_wanted));
                    open(sheet, having.max_by_key(|frame| frame.duration()));
                }
                sheet.longest(is_wanted).into_iter().for_each(|span| self.lanes.reveal(span, sheet));
            }
            Request::Save => self.files.save(held),
            Request::Hold | Request::Resume => {}
        }
    }
}
