//! The spans of one frame or of all, added up by name.

use egui::{RichText, ScrollArea, Ui};

use super::Request;
use super::line::Line;
use super::look;
use super::sheet::Sheet;
use crate::profile::units::{change, count, duration};
use crate::profile::{Capture, Row, Table};

#[derive(Clone, Copy, Default, PartialEq)]
enum Column {
    Name,
    Count,
    Total,
    #[default]
    Own,
    P99,
    Change,
}

#[derive(Default)]
pub(super) struct TableView {
    sorted_by: Column,
    reversed: bool,
    all_frames: bool,
    /// The table of all frames, and their median, made when it is first wanted.
    all: Option<(u64, Table)>,
    /// What it is called, its median frame's time, and its table.
    baseline: Option<(String, u64, Table)>,
    /// Whether it needs the timeline to pause.
    holds: bool,
}

impl TableView {
    pub fn set_baseline(&mut self, baseline: Option<(String, u64, Table)>) {
        self.sorted_by = if baseline.is_some() { Column::Change } else { Column::Own };
        (self.all_frames, self.holds) = (baseline.is_some(), baseline.is_some());
        (self.baseline, self.reversed) = (baseline, false);
    }

    pub fn has_baseline(&self) -> bool {
        self.baseline.is_some()
    }

    pub fn forget(&mut self) {
        self.all = None;
    }

    /// Adding up every frame is too slow to do while the game runs on.
    pub fn resume(&mut self) {
        (self.all, self.all_frames) = (None, false);
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        scroll: ScrollArea,
        capture: &Capture,
        sheet: &Sheet,
        search: &str,
    ) -> Option<Request> {
        ui.horizontal(|ui| {
            let label = |text: &str| RichText::new(text).font(look::FONT);
            ui.radio_value(&mut self.all_frames, false, label("This frame"));
            let all = label(&format!("Average of {} frames", capture.frames().len()));
            self.holds |= ui.radio_value(&mut self.all_frames, true, all).changed();
        });
        let mut request = std::mem::take(&mut self.holds).then_some(Request::Hold);
        self.header(ui, capture, sheet);

        let table = self.all.as_ref().filter(|_| self.all_frames).map_or_else(|| sheet.table(), |(_, table)| table);
        let baseline = self.baseline.as_ref().map(|(.., table)| table);
        let before = |row: &Row| baseline.map_or(0, |baseline| baseline.own_time_of(row));
        let mut rows = baseline.map_or_else(|| table.rows.clone(), |baseline| table.rows_beside(baseline));
        rows.retain(|row| search.is_empty() || look::matches(&row.label(), search));
        match self.sorted_by {
            Column::Name => rows.sort_by_cached_key(|row| row.name.as_str().to_lowercase()),
            Column::Count => rows.sort_by(|a, b| b.count.total_cmp(&a.count)),
            Column::Total => rows.sort_by_key(|row| !row.total),
            Column::Own => rows.sort_by_key(|row| !row.own_time),
            Column::P99 => rows.sort_by_key(|row| !row.p99),
            Column::Change => rows.sort_by_cached_key(|row| !row.own_time.abs_diff(before(row))),
        }
        if self.reversed {
            rows.reverse();
        }

        let (most, muted) = (table.rows.first().map_or(0, |row| row.own_time), look::muted(ui.visuals()));
        scroll.show_rows(ui, look::LINE, rows.len(), |ui, visible| {
            for row in &rows[visible.start.min(visible.end)..visible.end] {
                let mut line = Line::new(ui, true);
                line.share(row.own_time, most, look::color(row.name, row.kind));
                if baseline.is_some() {
                    let color = match row.own_time.abs_diff(before(row)) {
                        step if step <= before(row) / 10 => muted,
                        _ if row.own_time > before(row) => look::WORSE,
                        _ => look::GPU_TEXT,
                    };
                    line.figure(change(before(row), row.own_time), color);
                }
                line.figure(duration(row.p99), muted);
                line.figure(duration(row.own_time), look::LABEL);
                line.figure(duration(row.total), muted);
                line.narrow_figure(count(row.count), muted);
                line.name(&row.label(), look::LABEL);
                if line.response.on_hover_text(row.label()).clicked() {
                    request = Some(Request::Find(row.name, row.kind));
                }
            }
        });
        request
    }

    fn header(&mut self, ui: &mut Ui, capture: &Capture, sheet: &Sheet) {
        let muted = look::muted(ui.visuals());
        let add_up = || (capture.percentile(50).map_or(0, |frame| frame.duration()), Table::new(capture.frames()));
        let time = if self.all_frames { self.all.get_or_insert_with(add_up).0 } else { sheet.frame.duration() };
        if let Some((name, before, _)) = &self.baseline {
            let text = format!("{} against {} in {name}: {}", duration(time), duration(*before), change(*before, time));
            Line::new(ui, false).name(&text, look::ACCENT);
        }

        let mut line = Line::new(ui, true);
        line.underline();
        let columns = [
            (Column::Change, "change"),
            (Column::P99, "99%"),
            (Column::Own, "self"),
            (Column::Total, "total"),
            (Column::Count, "count"),
            (Column::Name, "Name"),
        ];
        for (column, title) in columns.into_iter().skip(usize::from(self.baseline.is_none())) {
            let color = if column == self.sorted_by { look::ACCENT } else { muted };
            let cell = match column {
                Column::Name => line.name(title, color),
                Column::Count => line.narrow_figure(title.to_owned(), color),
                _ => line.figure(title.to_owned(), color),
            };
            if line.response.clicked() && line.response.interact_pointer_pos().is_some_and(|at| cell.contains(at)) {
                (self.reversed, self.sorted_by) = (column == self.sorted_by && !self.reversed, column);
            }
        }
    }
}
