//! The timeline's colours, and how it writes numbers.

use egui::{Color32, FontId, Visuals};
use xxhash_rust::xxh3::xxh3_64;

use crate::profile::{Kind, Span};

pub(super) const FONT: FontId = FontId::proportional(12.0);
pub(super) const SMALL_FONT: FontId = FontId::proportional(11.0);
/// The width of the column of captions, left of both the graph and the lanes.
pub(super) const GUTTER: f32 = 108.0;

pub(super) const WORK: Color32 = Color32::from_rgb(92, 142, 204);
pub(super) const WAIT: Color32 = Color32::from_rgb(66, 72, 84);
pub(super) const SPIKE: Color32 = Color32::from_rgb(226, 104, 96);
pub(super) const ACCENT: Color32 = Color32::from_rgb(240, 178, 92);
/// Every fill is dark enough for this.
pub(super) const LABEL: Color32 = Color32::from_rgb(250, 251, 253);

const JOBS: [Color32; 7] = [
    Color32::from_rgb(58, 108, 172),
    Color32::from_rgb(168, 102, 48),
    Color32::from_rgb(36, 124, 136),
    Color32::from_rgb(166, 78, 98),
    Color32::from_rgb(90, 96, 178),
    Color32::from_rgb(138, 116, 44),
    Color32::from_rgb(70, 112, 140),
];
const LUA: Color32 = Color32::from_rgb(132, 82, 172);
const GPU: Color32 = Color32::from_rgb(52, 128, 88);

/// For captions. A theme's own weak colour is too faint to read at this size.
pub(super) fn muted(visuals: &Visuals) -> Color32 {
    visuals.strong_text_color().lerp_to_gamma(visuals.panel_fill, 0.4)
}

/// The first word picks the hue, so that all `record` jobs look related, and the whole name picks the shade.
pub(super) fn fill(span: &Span) -> Color32 {
    let name = span.name.as_str();
    let hue = match span.kind {
        Kind::Wait => return WAIT,
        Kind::Lua => LUA,
        Kind::Gpu => GPU,
        _ => JOBS[(xxh3_64(name.split(' ').next().unwrap_or(name).as_bytes()) % JOBS.len() as u64) as usize],
    };
    let shade = (xxh3_64(name.as_bytes()) >> 62) as f32 * 0.06;
    hue.lerp_to_gamma(Color32::BLACK, if span.kind == Kind::Batch { shade + 0.2 } else { shade })
}

/// Nanoseconds to three figures, in the unit that suits them.
pub(super) fn duration(nanoseconds: f64) -> String {
    let (value, unit) = in_unit(nanoseconds, nanoseconds);
    let decimals = if unit == "ns" { 0 } else { usize::from(value < 99.95) + usize::from(value < 9.995) };
    format!("{value:.decimals$} {unit}")
}

/// A mark on a scale, with as many decimals as marks `step` apart need.
pub(super) fn tick(nanoseconds: f64, step: f64, largest: f64) -> String {
    let ((value, unit), (step, _)) = (in_unit(nanoseconds, largest), in_unit(step, largest));
    let decimals = (-step.log10() - 1e-6).ceil().max(0.0) as usize;
    format!("{value:.decimals$} {unit}")
}

fn in_unit(nanoseconds: f64, typical: f64) -> (f64, &'static str) {
    let units = [(1e9, "s"), (1e6, "ms"), (1e3, "µs")];
    let (size, unit) = units.into_iter().find(|&(size, _)| typical >= size * 0.9995).unwrap_or((1.0, "ns"));
    (nanoseconds / size, unit)
}

/// The smallest of 1, 2, 5, 10, 20 and so on that is at least `value`.
pub(super) fn round_up(value: f64) -> f64 {
    let power = 10f64.powf(value.max(1.0).log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&round| round >= value).unwrap_or(power * 10.0)
}

/// A counter's value, shortened where it is large.
pub(super) fn count(value: f64) -> String {
    match value.abs() {
        1e9.. => format!("{:.2} G", value / 1e9),
        1e6.. => format!("{:.2} M", value / 1e6),
        1e4.. => format!("{:.1} k", value / 1e3),
        _ if value.fract() == 0.0 => format!("{value}"),
        _ => format!("{value:.2}"),
    }
}
