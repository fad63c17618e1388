//! How times and counts are written.

use super::Name;

/// Nanoseconds to three figures, in the unit that suits them.
pub(crate) fn duration(nanoseconds: u64) -> String {
    let (value, unit) = in_unit(nanoseconds as f64, nanoseconds as f64);
    let decimals = if unit == "ns" { 0 } else { usize::from(value < 99.95) + usize::from(value < 9.995) };
    format!("{value:.decimals$} {unit}")
}

/// The step from `before` to `after`, with its sign.
pub(crate) fn change(before: u64, after: u64) -> String {
    format!("{}{}", if after < before { '-' } else { '+' }, duration(after.abs_diff(before)))
}

/// `nanoseconds` in the unit that suits `typical`.
pub(crate) fn in_unit(nanoseconds: f64, typical: f64) -> (f64, &'static str) {
    let units = [(1e9, "s"), (1e6, "ms"), (1e3, "µs")];
    let (size, unit) = units.into_iter().find(|&(size, _)| typical >= size * 0.9995).unwrap_or((1.0, "ns"));
    (nanoseconds / size, unit)
}

/// A number, shortened where it is large.
pub(crate) fn count(value: f64) -> String {
    match value.abs() {
        1e9.. => format!("{:.2} G", value / 1e9),
        1e6.. => format!("{:.2} M", value / 1e6),
        1e4.. => format!("{:.1} k", value / 1e3),
        _ if value.fract() == 0.0 => format!("{value}"),
        ..0.01 => format!("{value:.3}"),
        _ => format!("{value:.2}"),
    }
}

/// A counter's value. Its name tells whether it is a size.
pub(crate) fn counted(name: Name, value: f64) -> String {
    match value.abs() {
        _ if !name.as_str().split(' ').any(|word| matches!(word, "bytes" | "memory")) => count(value),
        1e9.. => format!("{:.2} GB", value / 1e9),
        1e6.. => format!("{:.1} MB", value / 1e6),
        1e3.. => format!("{:.1} kB", value / 1e3),
        _ => format!("{value:.0} B"),
    }
}

pub(crate) fn percent(part: u64, whole: u64) -> String {
    format!("{:.0}%", 100.0 * part as f64 / whole.max(1) as f64)
}
