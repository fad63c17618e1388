//! A capture in words.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::verdict::CORES;
use super::{Analysis, Bound, Row, Table, Verdict};
use crate::profile::capture::percentile;
use crate::profile::units::{change, count, counted, duration, percent};
use crate::profile::{Capture, Frame, Kind};

const MOST_ROWS: usize = 15;
const MOST_SCRIPTS: usize = 10;

/// Paragraphs and tables, with an empty line before each.
#[derive(Default)]
struct Text(String);

impl Text {
    fn paragraph(&mut self, lines: impl IntoIterator<Item = String>) {
        self.0.extend((!self.0.is_empty()).then_some('\n'));
        // Names come from scripts and files, and must not steer the terminal.
        let tame = |letter: char| if letter.is_control() { ' ' } else { letter };
        lines.into_iter().for_each(|line| self.0.extend(line.trim_end().chars().map(tame).chain(['\n'])));
    }

    /// Figures are set right, before the name in the last column, which may be of any length.
    fn table<const N: usize>(&mut self, title: &str, head: [&str; N], rows: impl IntoIterator<Item = [String; N]>) {
        let line = |cells: [String; N]| {
            cells[..N - 1].iter().map(|cell| format!("{cell:>11}")).collect::<String>() + "  " + &cells[N - 1]
        };
        let rows: Vec<_> = rows.into_iter().map(line).collect();
        if !rows.is_empty() {
            self.paragraph([title.to_owned(), line(head.map(str::to_owned))].into_iter().chain(rows));
        }
    }
}

impl Capture {
    /// A summary as text: frame times, the verdict and critical path of the median frame and of the slowest,
    /// predictions, the costliest spans and scripts, and counters. With a `baseline`, it ends with what has changed.
    pub fn report(&self, baseline: Option<&Self>) -> String {
        let (Some(median), Some(slowest)) = (self.percentile(50), self.slowest_of_all()) else {
            return "No frames were recorded.\n".to_owned();
        };
        let (mut text, table) = (Text::default(), Table::new(self.frames()));
        let times = self.times().map(|(caption, time)| format!("{caption} {}", duration(time))).join(", ");
        let dropped = self.all().map(|frame| frame.dropped).fold(0, u64::saturating_add);
        let dropped = (dropped > 0).then(|| format!("{dropped} events were dropped, so some time is unaccounted for."));
        text.paragraph([format!("Frames: {} ({times})", self.frames().len())].into_iter().chain(dropped));

        self.describe(&mut text, "The median frame", median);
        if slowest.number != median.number {
            self.describe(&mut text, "The slowest frame", slowest);
        }
        let predictions = self.predictions().map(|(cores, time)| [duration(time), cores.to_string()]);
        text.table("Predicted CPU time, the median of all frames", ["time", "cores"], predictions);

        let cells =
            |row: &Row| [count(row.count), duration(row.total), duration(row.own_time), duration(row.p99), row.label()];
        for (title, on_gpu) in [("Spans in an average frame", false), ("GPU passes in an average frame", true)] {
            let rows = table.rows.iter().filter(|row| (row.kind == Kind::Gpu) == on_gpu).take(MOST_ROWS);
            text.table(title, ["count", "total", "self", "99%", "name"], rows.map(cells));
        }
        text.table("Costliest scripts in an average frame", ["total", "longest", "file"], scripts(&table));
        let counters = median.counters.iter().map(|&(name, value)| [counted(name, value), name.to_string()]);
        text.table("Counters of the median frame", ["value", "name"], counters);
        if let Some(baseline) = baseline {
            self.compare(&mut text, &table, baseline);
        }
        // Names come from projects and from files, and must not get to steer a terminal.
        text.0.replace(|letter: char| letter.is_control() && letter != '\n', " ")
    }

    fn times(&self) -> [(&'static str, u64); 3] {
        let frames =
            [("median", self.percentile(50)), ("99%", self.percentile(99)), ("slowest", self.slowest_of_all())];
        frames.map(|(caption, frame)| (caption, frame.map_or(0, Frame::duration)))
    }

    fn predictions(&self) -> [(usize, u64); 4] {
        let predict = |analysis: Analysis| CORES.map(|cores| analysis.predict(cores));
        let mut times: Vec<_> = self.frames().iter().map(Analysis::new).map(predict).collect();
        std::array::from_fn(|at| (CORES[at], percentile(&mut times, 50, |it| it[at]).map_or(0, |it| it[at])))
    }

    fn describe(&self, text: &mut Text, title: &str, frame: &Frame) {
        let analysis = Analysis::new(frame);
        let (verdict, length) = (Verdict::new(frame, &analysis), analysis.critical_time());
        text.paragraph([
            format!("{title}: number {}, {}", frame.number, duration(frame.duration())),
            format!("{}. {}", verdict.bound.headline(), verdict.reason()),
            format!("Workers used: {}", verdict.usage(self)),
        ]);
        if verdict.bound == Bound::Gpu {
            let passes = verdict.passes.iter().map(|pass| [duration(pass.time), pass.name.to_string()]);
            text.table("Costliest passes", ["time", "pass"], passes);
        }

        // A job comes back onto the path after each of its forks, mostly for an instant, so it is listed once.
        let mut path: Vec<(&str, u64)> = Vec::new();
        let mut places = BTreeMap::new();
        for slice in &analysis.critical_path {
            let job = analysis.nesting.spans[slice.span].job.unwrap_or(slice.span);
            let name = analysis.nesting.span(job).name.as_str();
            let at = *places.entry(name).or_insert(path.len());
            path.extend((at == path.len()).then_some((name, 0)));
            path[at].1 += slice.duration();
        }
        let path = path.into_iter().filter(|&(_, time)| time >= length / 100);
        text.table(
            &format!("Critical path: {} (its jobs of 1% or more, in order)", duration(length)),
            ["time", "share", "job"],
            path.map(|(name, time)| [duration(time), percent(time, length), name.to_owned()]),
        );
        let culprits = verdict.culprits.iter().map(|it| [duration(it.time), duration(it.saving), it.name.to_string()]);
        text.table("Worth shortening", ["on path", "can save", "span"], culprits);
    }

    fn compare(&self, text: &mut Text, table: &Table, baseline: &Self) {
        let head = ["baseline", "this", "change", "name"];
        let cells = |before, after, name| [duration(before), duration(after), change(before, after), name];
        let times = baseline.times().into_iter().zip(self.times());
        let times = times.map(|((caption, before), (_, after))| cells(before, after, caption.to_owned()));
        text.table("Frame times beside the baseline", head, times);

        let earlier = Table::new(baseline.frames());
        let mut rows = table.rows_beside(&earlier);
        rows.retain(|row| row.own_time != earlier.own_time_of(row));
        rows.sort_by_key(|row| Reverse(row.own_time.abs_diff(earlier.own_time_of(row))));
        let rows = rows.iter().take(MOST_ROWS).map(|row| cells(earlier.own_time_of(row), row.own_time, row.label()));
        text.table("Greatest changes of self time in an average frame", head, rows);

        let (Some(before), Some(after)) = (baseline.percentile(50), self.percentile(50)) else { return };
        let counters = after.counters.iter().filter_map(|&(name, value)| {
            let earlier = before.counter(name).filter(|earlier| *earlier != value)?;
            Some([counted(name, earlier), counted(name, value), name.to_string()])
        });
        text.table("Counters that changed", ["baseline", "this", "name"], counters);
    }
}

/// A callback's span is named by its file and then its function.
fn scripts(table: &Table) -> impl Iterator<Item = [String; 3]> {
    let mut files = BTreeMap::<&str, Vec<(&str, &Row)>>::new();
    for row in table.callbacks.iter().map(|&at| &table.rows[at]) {
        if let Some(at) = row.name.as_str().find(".lua ") {
            let (file, callback) = row.name.as_str().split_at(at + ".lua".len());
            files.entry(file).or_default().push((callback.trim_start(), row));
        }
    }
    let total = |callbacks: &[(&str, &Row)]| callbacks.iter().map(|(_, row)| row.total).sum::<u64>();
    let mut files: Vec<_> = files.into_iter().collect();
    files.sort_by_key(|(_, callbacks)| Reverse(total(callbacks)));
    files.into_iter().take(MOST_SCRIPTS).map(move |(file, mut callbacks)| {
        callbacks.sort_by_key(|(_, row)| Reverse(row.total));
        let worst = callbacks.iter().map(|(_, row)| row.longest).max().unwrap_or(0);
        let parts: Vec<_> = callbacks.iter().map(|(name, row)| format!("{name} {}", duration(row.total))).collect();
        [duration(total(&callbacks)), duration(worst), format!("{file} ({})", parts.join(", "))]
    })
}
