//! The panels, and how they are docked.

use ashlar_engine::overlay::Timeline;
use egui::{Ui, WidgetText};
use egui_dock::{DockArea, DockState, NodeIndex, TabStyle, TabViewer};

use crate::action::Action;
use crate::log::Log;
use crate::look::{self, theme};
use crate::panels::{AssetList, Hierarchy, console, inspector};
use crate::viewport::Viewport;
use crate::workspace::Workspace;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tab {
    Viewport,
    Hierarchy,
    Inspector,
    Assets,
    Console,
    Timeline,
}

impl Tab {
    pub const ALL: [Self; 6] =
        [Self::Viewport, Self::Hierarchy, Self::Inspector, Self::Assets, Self::Console, Self::Timeline];
}

/// What each panel remembers between frames.
#[derive(Default)]
pub struct Panels {
    pub viewport: Viewport,
    pub hierarchy: Hierarchy,
    assets: AssetList,
    timeline: Timeline,
}

impl Panels {
    pub fn for_level(workspace: &Workspace) -> Self {
        Self { viewport: Viewport::for_level(workspace), ..Self::default() }
    }
}

/// Starts empty, and is laid out for the window's size when it is first shown.
#[derive(Default)]
pub struct Dock(Option<DockState<Tab>>);

impl Dock {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        panels: &mut Panels,
        workspace: &mut Workspace,
        log: &Log,
        actions: &mut Vec<Action>,
    ) {
        let state = self.0.get_or_insert_with(|| standard(ui.available_size()));
        DockArea::new(state)
            .style(theme::dock(ui.style()))
            .show_close_buttons(false)
            .show_leaf_close_all_buttons(false)
            .show_leaf_collapse_buttons(false)
            .show_inside(ui, &mut Viewer { panels, workspace, log, actions });
    }

    pub fn bring_forward(&mut self, tab: Tab) {
        if let Some(state) = &mut self.0
            && let Some(path) = state.find_tab(&tab)
        {
            _ = state.set_active_tab(path);
        }
    }
}

/// The side panels grow more slowly than the window, so that a large one goes mostly to the viewport.
fn standard(size: egui::Vec2) -> DockState<Tab> {
    let size = size.max(egui::vec2(800.0, 500.0));
    let (inspector, hierarchy, bottom) = (200.0 + size.x * 0.085, 140.0 + size.x * 0.07, 160.0 + size.y * 0.14);
    let mut state = DockState::new(vec![Tab::Viewport]);
    let tree = state.main_surface_mut();
    let [rest, _] = tree.split_right(NodeIndex::root(), 1.0 - inspector / size.x, vec![Tab::Inspector]);
    let [top, _] = tree.split_below(rest, 1.0 - bottom / size.y, vec![Tab::Assets, Tab::Console, Tab::Timeline]);
    tree.split_left(top, hierarchy / (size.x - inspector), vec![Tab::Hierarchy]);
    state
}

struct Viewer<'a> {
    panels: &'a mut Panels,
    workspace: &'a mut Workspace,
    log: &'a Log,
    actions: &'a mut Vec<Action>,
}

impl TabViewer for Viewer<'_> {
    type Tab = Tab;

    fn id(&mut self, tab: &mut Tab) -> egui::Id {
        egui::Id::unique(*tab)
    }

    fn title(&mut self, tab: &mut Tab) -> WidgetText {
        format!("{tab:?}").into()
    }

    fn ui(&mut self, ui: &mut Ui, tab: &mut Tab) {
        let Self { panels, workspace, log, actions } = self;
        match tab {
            Tab::Viewport => panels.viewport.show(ui, workspace, actions),
            Tab::Hierarchy => panels.hierarchy.show(ui, workspace, actions),
            Tab::Inspector => inspector::show(ui, workspace, actions),
            Tab::Assets => panels.assets.show(ui, workspace, actions),
            Tab::Console => console::show(ui, log),
            Tab::Timeline => match &workspace.recording {
                Some(recording) => panels.timeline.show(ui, recording),
                None => look::hint(ui, "Play the level (F5) to record its frames."),
            },
        }
    }

    fn is_closeable(&self, _: &Tab) -> bool {
        false
    }

    fn scroll_bars(&self, _: &Tab) -> [bool; 2] {
        [false; 2]
    }

    fn tab_style_override(&self, tab: &Tab, style: &TabStyle) -> Option<TabStyle> {
        let mut style = (*tab == Tab::Viewport).then(|| style.clone())?;
        style.tab_body.inner_margin = egui::Margin::ZERO;
        Some(style)
    }
}
