//! The timeline's colours and text.

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, FontId, Painter, Rect, Visuals};
use xxhash_rust::xxh3::xxh3_64;

use crate::profile::units::in_unit;
use crate::profile::{Kind, Name, Span};

pub(super) const FONT: FontId = FontId::proportional(12.0);
pub(super) const SMALL_FONT: FontId = FontId::proportional(11.0);
/// The width of the column of captions, left of both the graph and the lanes.
pub(super) const GUTTER: f32 = 108.0;
/// The height of a line of a list.
pub(super) const LINE: f32 = 17.0;

pub(super) const WORK: Color32 = Color32::from_rgb(92, 142, 204);
pub(super) const WAIT: Color32 = Color32::from_rgb(66, 72, 84);
pub(super) const SPIKE: Color32 = Color32::from_rgb(226, 104, 96);
pub(super) const ACCENT: Color32 = Color32::from_rgb(240, 178, 92);
pub(super) const WORK_TEXT: Color32 = Color32::from_rgb(136, 180, 236);
pub(super) const GPU_TEXT: Color32 = Color32::from_rgb(118, 208, 140);
pub(super) const WORSE: Color32 = Color32::from_rgb(248, 136, 128);
/// Every fill is dark enough for this.
pub(super) const LABEL: Color32 = Color32::from_rgb(250, 251, 253);

const JOBS: [Color32; 7] = [
    Color32::from_rgb(58, 108, 172),
    Color32::from_rgb(146, 84, 56),
    Color32::from_rgb(36, 124, 136),
    Color32::from_rgb(166, 78, 98),
    Color32::from_rgb(90, 96, 178),
    Color32::from_rgb(104, 112, 52),
    Color32::from_rgb(70, 112, 140),
];
const LUA: Color32 = Color32::from_rgb(132, 82, 172);
const GPU: Color32 = Color32::from_rgb(52, 128, 88);

/// For captions. A theme's own weak colour is too faint to read at this size.
pub(super) fn muted(visuals: &Visuals) -> Color32 {
    visuals.strong_text_color().lerp_to_gamma(visuals.panel_fill, 0.4)
}

pub(super) fn fill(span: &Span) -> Color32 {
    color(span.name, span.kind)
}

/// The first word picks the hue, so that all `record` jobs look related, and the whole name picks the shade.
pub(super) fn color(name: Name, kind: Kind) -> Color32 {
    let name = name.as_str();
    let hue = match kind {
        Kind::Wait => return WAIT,
        Kind::Lua => LUA,
        Kind::Gpu => GPU,
        _ => JOBS[(xxh3_64(name.split(' ').next().unwrap_or(name).as_bytes()) % JOBS.len() as u64) as usize],
    };
    let shade = (xxh3_64(name.as_bytes()) >> 62) as f32 * 0.06;
    hue.lerp_to_gamma(Color32::BLACK, if kind == Kind::Batch { shade + 0.2 } else { shade })
}

/// A mark on a scale, with as many decimals as marks `step` apart need.
pub(super) fn tick(nanoseconds: f64, step: f64, largest: f64) -> String {
    let ((value, unit), (step, _)) = (in_unit(nanoseconds, largest), in_unit(step, largest));
    let decimals = (-step.log10() - 1e-6).ceil().max(0.0) as usize;
    format!("{value:.decimals$} {unit}")
}

/// The smallest of 1, 2, 5, 10, 20 and so on that is at least `value`.
pub(super) fn round_up(value: f64) -> f64 {
    let power = 10f64.powf(value.max(1.0).log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&round| round >= value).unwrap_or(power * 10.0)
}

/// Paints one line of text at the left of `room`, cut to fit, and returns where it went.
pub(super) fn fitted(painter: &Painter, room: Rect, text: &str, color: Color32) -> Rect {
    let mut job = LayoutJob::simple_singleline(text.to_owned(), FONT, color);
    job.wrap = TextWrapping::truncate_at_width(room.width().max(0.0));
    let galley = painter.layout_job(job);
    let rect = Align2::LEFT_CENTER.anchor_size(room.left_center(), galley.size());
    painter.galley(rect.min, galley, color);
    rect
}

/// Whether a search, which is in lower case, finds `name`.
pub(super) fn matches(name: &str, search: &str) -> bool {
    name.to_lowercase().contains(search)
}
