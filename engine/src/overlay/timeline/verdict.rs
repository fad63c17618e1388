//! The verdict on the open frame, and what to shorten.

use egui::{Label, RichText, Ui};

use super::Request;
use super::line::Line;
use super::look;
use super::sheet::Sheet;
use crate::profile::units::duration;
use crate::profile::{Bound, Capture};

/// The height of all but the lines of the first list.
const OTHER_HEIGHT: f32 = 135.0;

/// The first list is cut to leave room for the rest within `height`.
pub(super) fn show(ui: &mut Ui, capture: &Capture, sheet: &Sheet, height: f32) -> Option<Request> {
    let (verdict, muted) = (&sheet.verdict, look::muted(ui.visuals()));
    let note = |ui: &mut Ui, text: String| ui.add(Label::new(RichText::new(text).font(look::FONT).color(muted)).wrap());
    let color = match verdict.bound {
        Bound::Cpu => look::ACCENT,
        Bound::Gpu => look::GPU_TEXT,
        Bound::Vsync => look::WORK_TEXT,
    };
    ui.label(RichText::new(verdict.bound.headline()).size(15.0).color(color));
    note(ui, verdict.reason());
    let (gpu_first, lines) = (verdict.bound == Bound::Gpu, ((height - OTHER_HEIGHT) / look::LINE).max(3.0) as usize);
    let request = culprits(ui, sheet, gpu_first, lines);

    ui.add_space(3.0);
    Line::heading(ui, "Cores", &verdict.predictions.map(|(cores, _)| cores.to_string()).each_ref().map(String::as_str));
    let mut line = Line::new(ui, false);
    verdict.predictions.iter().rev().for_each(|&(_, time)| _ = line.figure(duration(time), look::LABEL));
    line.name("Predicted CPU", look::LABEL);
    line.response.on_hover_text("This frame's jobs, scheduled again without the waits for the GPU and the display");
    note(ui, format!("Workers used: {}.", verdict.usage(capture)));
    note(ui, format!("The critical path, underlined, takes {}.", duration(sheet.analysis.critical_time())));
    request.or(culprits(ui, sheet, !gpu_first, usize::MAX))
}

fn culprits(ui: &mut Ui, sheet: &Sheet, on_gpu: bool, most: usize) -> Option<Request> {
    let (verdict, muted, mut request) = (&sheet.verdict, look::muted(ui.visuals()), None);
    let (title, columns, culprits, whole) = match on_gpu {
        true => ("Costliest passes", &["time"][..], &verdict.passes, verdict.gpu_time),
        false => ("Worth shortening", &["on path", "can save"][..], &verdict.culprits, sheet.analysis.critical_time()),
    };
    if !culprits.is_empty() {
        ui.add_space(3.0);
        Line::heading(ui, title, columns);
    }
    for culprit in culprits.iter().take(most) {
        let nested = &sheet.analysis.nesting.spans[culprit.span];
        let mut line = Line::new(ui, true);
        line.share(culprit.time, whole, look::fill(&nested.span));
        if !on_gpu {
            line.figure(duration(culprit.saving), muted);
        }
        line.figure(duration(culprit.time), look::LABEL);
        line.name(culprit.name.as_str(), look::LABEL);
        let response = line.response.on_hover_ui(|ui| {
            ui.strong(culprit.name.as_str());
            if let Some(outer) = nested.outer.filter(|&outer| sheet.is_drawn(outer)) {
                ui.label(format!("In {}", sheet.span(outer).name));
            }
            if !on_gpu {
                ui.label(format!("If it took no time, the threads would be done {} sooner.", duration(culprit.saving)));
            }
        });
        if response.clicked() {
            request = Some(Request::Find(culprit.name, nested.span.kind));
        }
    }
    request
}
