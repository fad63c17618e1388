//! The tabs beside the lanes.

use egui::{Align, Layout, ScrollArea, Ui};

use super::sheet::Sheet;
use super::table::TableView;
use super::{Request, counters, passes, verdict};
use crate::profile::{Capture, Table};

/// A narrower timeline has only its lanes.
const LEAST_WIDTH: f32 = 560.0;
/// With this much height, the table also shows under the verdict.
const TALL: f32 = 520.0;
const VERDICT_HEIGHT: f32 = 340.0;
const TABS: [(Tab, &str); 4] =
    [(Tab::Verdict, "Verdict"), (Tab::Table, "Table"), (Tab::Counters, "Counters"), (Tab::Passes, "Frame graph")];

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Verdict,
    Table,
    Counters,
    Passes,
}

#[derive(Default)]
pub(super) struct Side {
    tab: Tab,
    table: TableView,
    /// The image that is pointed at in the frame graph.
    image: Option<u32>,
    hovered: bool,
}

impl Side {
    /// Its part of a timeline that is `whole` points wide.
    pub fn width(&self, whole: f32) -> f32 {
        match self.tab {
            _ if whole < LEAST_WIDTH => 0.0,
            Tab::Passes => (whole * 0.68).min(1000.0),
            Tab::Table => (whole * 0.45).clamp(340.0, 600.0),
            Tab::Verdict | Tab::Counters => (whole * 0.38).clamp(320.0, 520.0),
        }
    }

    pub fn is_hovered(&self) -> bool {
        self.hovered
    }

    pub fn compare_with(&mut self, name: &str, baseline: &Capture) {
        let median = baseline.percentile(50).map_or(0, |frame| frame.duration());
        self.table.set_baseline(Some((name.to_owned(), median, Table::new(baseline.frames()))));
        self.tab = Tab::Table;
    }

    pub fn is_comparing(&self) -> bool {
        self.table.has_baseline()
    }

    pub fn stop_comparing(&mut self) {
        self.table.set_baseline(None);
    }

    /// The frames have changed.
    pub fn forget(&mut self) {
        self.table.forget();
    }

    pub fn resume(&mut self) {
        self.table.resume();
    }

    pub fn show(&mut self, ui: &mut Ui, capture: &Capture, sheet: &Sheet, search: &str) -> Option<Request> {
        self.hovered = ui.rect_contains_pointer(ui.max_rect());
        // From the right, where they stay in place when a tab changes the width.
        let tabs = |ui: &mut Ui| {
            TABS.into_iter().rev().for_each(|(tab, label)| _ = ui.selectable_value(&mut self.tab, tab, label))
        };
        ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), tabs));
        ui.spacing_mut().item_spacing.y = 1.0;
        let scroll_of =
            |tab: Tab| ScrollArea::vertical().id_salt(tab as u8).auto_shrink(false).min_scrolled_height(0.0);
        let (scroll, height) = (scroll_of(self.tab), ui.available_height());
        let verdict = |ui: &mut Ui| verdict::show(ui, capture, sheet, height);
        match self.tab {
            Tab::Verdict if height >= TALL => {
                let request = scroll.max_height(VERDICT_HEIGHT).show(ui, verdict).inner;
                request.or(self.table.show(ui, scroll_of(Tab::Table), capture, sheet, search))
            }
            Tab::Verdict => scroll.show(ui, verdict).inner,
            Tab::Table => self.table.show(ui, scroll, capture, sheet, search),
            Tab::Counters => scroll.show(ui, |ui| counters::show(ui, capture, &sheet.frame)).inner,
            Tab::Passes => passes::show(ui, scroll, sheet, search, &mut self.image),
        }
    }
}
