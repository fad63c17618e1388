//! The panels, and how they are docked.

use ashlar_engine::overlay::Timeline;
use egui::{Ui, WidgetText};
use egui_dock::{DockArea, DockState, NodeIndex, TabStyle, TabViewer};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::action::Action;
use crate::log::Log;
use crate::look::{self, theme};
use crate::panels::{FilePanels, Hierarchy, console, inspector};
use crate::viewport::Viewport;
use crate::workspace::Workspace;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Tab {
    Viewport,
    Hierarchy,
    Inspector,
    Assets,
    Console,
    Timeline,
    Text,
    Material,
    Project,
}

impl Tab {
    pub const ALL: [Self; 9] = {
        use Tab::*;
        [Viewport, Hierarchy, Inspector, Assets, Console, Timeline, Text, Material, Project]
    };
}

/// What each panel remembers between frames.
#[derive(Default)]
pub struct Panels {
    pub viewport: Viewport,
    pub hierarchy: Hierarchy,
    pub files: FilePanels,
    timeline: Timeline,
}

impl Panels {
    pub fn for_level(workspace: &Workspace) -> Self {
        Self { viewport: Viewport::for_level(workspace), ..Self::default() }
    }

    /// Starts afresh for another level of the same project.
    pub fn enter_level(&mut self, workspace: &Workspace) {
        *self = Self { files: std::mem::take(&mut self.files), ..Self::for_level(workspace) };
    }
}

/// Starts empty, and is laid out for the window's size when it is first shown.
#[derive(Default)]
pub struct Dock {
    state: Option<DockState<Tab>>,
    /// The arrangement when it was last looked at.
    known: Value,
}

impl Dock {
    /// Takes an arrangement that was remembered, unless it lacks a panel or is damaged.
    pub fn arranged(arrangement: Option<&Value>) -> Self {
        let is_whole = |state: &DockState<Tab>| {
            state.iter_all_tabs().count() == Tab::ALL.len() && Tab::ALL.iter().all(|tab| state.find_tab(tab).is_some())
        };
        let state = arrangement.and_then(|value| DockState::deserialize(value).ok()).filter(is_whole);
        Self { state, known: Value::Null }
    }

    #[cfg(test)]
    pub fn is_arranged(&self) -> bool {
        self.state.is_some()
    }

    /// The arrangement, if the user has changed it since the last call.
    pub fn rearranged(&mut self) -> Option<Value> {
        let mut now = serde_json::to_value(self.state.as_ref()?).ok()?;
        forget_what_passes(&mut now);
        let before = std::mem::replace(&mut self.known, now.clone());
        (!before.is_null() && before != now).then_some(now)
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        panels: &mut Panels,
        workspace: &mut Workspace,
        log: &Log,
        actions: &mut Vec<Action>,
    ) {
        let state = self.state.get_or_insert_with(|| standard(ui.available_size()));
        DockArea::new(state)
            .style(theme::dock(ui.style()))
            .show_close_buttons(false)
            .show_leaf_close_all_buttons(false)
            .show_leaf_collapse_buttons(false)
            .show_inside(ui, &mut Viewer { panels, workspace, log, actions });
        if self.known.is_null() {
            self.rearranged();
        }
    }

    /// Brings a panel forward if one of `covers` is in front of it.
    pub fn uncover(&mut self, tab: Tab, covers: &[Tab]) {
        let leaf = self.state.as_ref().and_then(|state| state.iter_leaves().find(|(_, leaf)| leaf.tabs.contains(&tab)));
        if leaf.and_then(|(_, leaf)| leaf.tabs.get(leaf.active.0)).is_some_and(|front| covers.contains(front)) {
            self.bring_forward(tab);
        }
    }

    pub fn bring_forward(&mut self, tab: Tab) {
        if let Some(state) = &mut self.state
            && let Some(path) = state.find_tab(&tab)
        {
            _ = state.set_active_tab(path);
        }
    }
}

/// Rectangles follow from the window, and JSON cannot hold those of hidden panels, which are infinite.
fn forget_what_passes(value: &mut Value) {
    match value {
        Value::Object(fields) => {
            const PASSING: [&str; 6] = ["rect", "viewport", "active", "scroll", "focused_node", "focused_surface"];
            fields.retain(|key, _| !PASSING.contains(&key.as_str()));
            fields.values_mut().for_each(forget_what_passes);
        }
        Value::Array(items) => items.iter_mut().for_each(forget_what_passes),
        _ => {}
    }
}

/// The side panels grow more slowly than the window, so that a large one goes mostly to the viewport.
fn standard(size: egui::Vec2) -> DockState<Tab> {
    let size = size.max(egui::vec2(800.0, 500.0));
    let (inspector, hierarchy, bottom) = (200.0 + size.x * 0.085, 140.0 + size.x * 0.07, 160.0 + size.y * 0.14);
    let mut state = DockState::new(vec![Tab::Viewport, Tab::Text]);
    let tree = state.main_surface_mut();
    let [rest, _] = tree.split_right(
        NodeIndex::root(),
        1.0 - inspector / size.x,
        vec![Tab::Inspector, Tab::Material, Tab::Project],
    );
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
            Tab::Assets => panels.files.browser.show(ui, workspace, actions),
            Tab::Text => panels.files.text.show(ui, workspace, actions),
            Tab::Material => panels.files.material.show(ui, workspace, actions),
            Tab::Project => panels.files.project.show(ui, workspace, actions),
            Tab::Console => console::show(ui, log, &workspace.tree, actions),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_arrangement_is_remembered_unless_it_lacks_a_panel() {
        let mut dock = Dock { state: Some(standard(egui::vec2(1280.0, 720.0))), known: Value::Null };
        dock.rearranged();
        dock.bring_forward(Tab::Console);
        assert_eq!(dock.rearranged(), None);
        let state = dock.state.as_mut().unwrap();
        state.remove_tab(state.find_tab(&Tab::Text).unwrap());
        assert!(Dock::arranged(dock.rearranged().as_ref()).state.is_none());
        dock.state.as_mut().unwrap().main_surface_mut().split_left(NodeIndex::root(), 0.3, vec![Tab::Text]);
        let mut again = Dock::arranged(dock.rearranged().as_ref());
        again.rearranged();
        assert_eq!(again.known, dock.known);
    }
}
