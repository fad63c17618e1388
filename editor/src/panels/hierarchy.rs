//! The tree of the level's entities.

use ashlar_engine::describe::AssetKind;
use egui::{Key, Rect, Response, ScrollArea, Sense, Stroke, StrokeKind, Ui, vec2};

use super::DraggedAsset;
use crate::action::Action;
use crate::bars;
use crate::document::{Document, Id};
use crate::look::{self, Icon, Row, theme};
use crate::workspace::Workspace;

const INDENT: f32 = 14.0;
/// Deep entities are indented no further than this share of the panel, so that their names stay in view.
const MOST_INDENTED: f32 = 0.5;

/// The selection is being dragged to a new parent.
struct DraggedSelection;

#[derive(Default)]
pub struct Hierarchy {
    search: String,
    /// The entities that the search has found, and the outline's revision then.
    found: Vec<Id>,
    searched: Option<u64>,
    /// The last selected entity that was scrolled into view.
    revealed: Option<Id>,
    renaming: Option<(Id, String)>,
}

impl Hierarchy {
    pub fn start_renaming(&mut self, workspace: &Workspace) {
        let record = workspace.selection.last().and_then(|id| workspace.document.shown().get(id));
        self.renaming = record.map(|record| (record.id().clone(), record.name().unwrap_or_default().to_owned()));
        self.revealed = None;
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace, actions: &mut Vec<Action>) {
        ui.horizontal(|ui| {
            let add = look::icon_button(ui, Icon::Add, "Add an entity");
            egui::Popup::menu(&add).show(|ui| bars::add_menu(ui, workspace, actions));
            if look::search_box(ui, &mut self.search).changed() {
                self.searched = None;
            }
        });
        let reveal = workspace.selection.last().filter(|id| self.revealed.as_ref() != Some(*id)).cloned();
        self.revealed = workspace.selection.last().cloned();
        let document = &mut workspace.document;
        let above = reveal.iter().flat_map(|id| document.lineage(id).skip(1)).map(|record| record.id().clone());
        for ancestor in above.filter(|id| document.outline().is_folded(id)).collect::<Vec<_>>() {
            document.fold(&ancestor, false);
        }
        let rows = self.count_rows(document);

        // Made first, so that the rows lie over it.
        let background = ui.interact(ui.available_rect_before_wrap(), ui.scope_id().with("background"), Sense::CLICK);
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut over_row = false;
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, theme::ROW, rows, |ui, range| {
            if let Some(index) = reveal.and_then(|id| self.row_of(&workspace.document, &id)) {
                let top = ui.cursor().min + vec2(0.0, (index as f32 - range.start as f32) * theme::ROW);
                ui.scroll_to_rect(Rect::from_min_size(top, vec2(1.0, theme::ROW)), None);
            }
            let shown: Vec<_> =
                range.filter_map(|index| Some((index, self.at_row(&workspace.document, index)?))).collect();
            for (index, (id, depth)) in shown {
                over_row |=
                    self.row(ui, (index, id, depth), workspace, actions).is_some_and(|row| row.contains_pointer());
            }
            if rows == 0 {
                look::hint(ui, if self.search.is_empty() { "The level is empty." } else { "No entity has that name." });
            }
        });
        if !over_row {
            receive(ui, &background, None, workspace, actions);
        }
        if background.clicked() {
            workspace.selection.clear();
        }
        background.context_menu(|ui| bars::add_menu(ui, workspace, actions));
    }

    fn count_rows(&mut self, document: &mut Document) -> usize {
        let (rows, revision) = (document.rows().rows(), document.outline().revision());
        if self.search.is_empty() {
            return rows;
        }
        if self.searched.replace(revision) != Some(revision) {
            let search = self.search.to_lowercase();
            let records = document.shown().records();
            let found = records.filter(|record| record.name().unwrap_or(record.id()).to_lowercase().contains(&search));
            self.found = found.map(|record| record.id().clone()).collect();
        }
        self.found.len()
    }

    fn at_row(&self, document: &Document, index: usize) -> Option<(Id, usize)> {
        let row =
            if self.search.is_empty() { document.outline().at_row(index) } else { self.found.get(index).zip(Some(0)) };
        row.map(|(id, depth)| (id.clone(), depth))
    }

    fn row_of(&self, document: &Document, id: &Id) -> Option<usize> {
        if self.search.is_empty() {
            document.outline().row_of(id)
        } else {
            self.found.iter().position(|found| found == id)
        }
    }

    fn row(
        &mut self,
        ui: &mut Ui,
        (index, id, depth): (usize, Id, usize),
        workspace: &mut Workspace,
        actions: &mut Vec<Action>,
    ) -> Option<Response> {
        let record = workspace.document.shown().get(&id)?.clone();
        let steps = depth.min((ui.available_width() * MOST_INDENTED / INDENT) as usize);
        let (indent, selected) = (INDENT * (steps + 1) as f32, workspace.selection.contains(&id));
        let detail = if record.is_part() && !workspace.document.overrides(&id).is_empty() { "changed" } else { "" };
        let row = Row { indent, selected, detail, ..Row::new(Icon::of_entity(&record), record.name().unwrap_or(&id)) };
        let draw = |ui: &mut Ui| {
            if workspace.is_hidden(&id) {
                ui.set_opacity(0.45);
            }
            row.show(ui, Sense::click_and_drag())
        };
        let response = ui.push_id(&id, draw).inner;
        let rect = response.rect;
        if record.is_part() {
            let stripe = Rect::from_min_size(rect.min, vec2(2.0, theme::ROW));
            ui.painter().rect_filled(stripe, 0, theme::ACCENT.gamma_multiply(0.6));
        }
        let has_switches = switches(ui, &response, &id, selected, workspace);
        if !has_switches && record.data().get("Script").is_some() && Icon::of_entity(&record) != Icon::Script {
            Icon::Script.paint(ui.painter(), rect.right_center() - vec2(16.0, 0.0), 13.0, Icon::Script.tint());
        }
        if self.search.is_empty() && workspace.document.outline().children(Some(&id)).next().is_some() {
            let place = Rect::from_center_size(rect.left_center() + vec2(indent - 4.0, 0.0), vec2(16.0, 20.0));
            fold_arrow(ui, &id, place, &mut workspace.document);
        }
        self.rename_field(ui, &id, rect.with_min_x(rect.left() + indent + 23.0), workspace);

        let modifiers = ui.input(|input| input.modifiers);
        let anchor = || self.row_of(&workspace.document, workspace.selection.first()?);
        if let Some(anchor) = (response.clicked() && modifiers.shift).then(anchor).flatten() {
            let rows = (anchor.min(index)..=anchor.max(index)).filter_map(|row| self.at_row(&workspace.document, row));
            workspace.selection = rows.map(|(id, _)| id).collect();
            if index < anchor {
                workspace.selection.reverse();
            }
        } else if response.clicked() || (!selected && (response.drag_started() || response.secondary_clicked())) {
            workspace.select(Some(id.clone()), modifiers.command);
        }
        if response.double_clicked() {
            actions.push(Action::FrameSelection);
        }
        response.dnd_set_drag_payload(DraggedSelection);
        receive(ui, &response, Some(&id), workspace, actions);
        response.context_menu(|ui| bars::selection_menu(ui, workspace, actions));
        Some(response)
    }

    fn rename_field(&mut self, ui: &mut Ui, id: &Id, rect: Rect, workspace: &mut Workspace) {
        let Some((_, name)) = self.renaming.as_mut().filter(|(renamed, _)| renamed == id) else { return };
        let field = ui.place(rect, egui::TextEdit::singleline(name).id_salt("rename")).accessible_name("New name");
        if field.lost_focus() {
            if !ui.input(|input| input.key_pressed(Key::Escape)) && !name.trim().is_empty() {
                workspace.document.set("Rename", id, &["name"], name.trim().into());
            }
            self.renaming = None;
        } else if !field.has_focus() {
            look::focus_text(&field, 0..name.chars().count());
        }
    }
}

fn fold_arrow(ui: &Ui, id: &Id, rect: Rect, document: &mut Document) {
    let folded = document.outline().is_folded(id);
    let arrow = look::hotspot(ui, rect, ui.scope_id().with(("fold", id)), if folded { "Unfold" } else { "Fold" });
    let color = if arrow.hovered() { theme::TEXT } else { theme::MUTED };
    (if folded { Icon::Collapsed } else { Icon::Expanded }).paint(ui.painter(), rect.center(), 13.0, color);
    if arrow.clicked() {
        document.fold(id, !folded);
        ui.ctx().request_repaint();
    }
}

/// The eye and the lock at the end of a row, which show under the pointer or while they are on. Returns whether any does.
fn switches(ui: &Ui, row: &Response, id: &Id, selected: bool, workspace: &mut Workspace) -> bool {
    let is_pointed_at = row.contains_pointer() && !egui::DragAndDrop::has_any_payload(ui.ctx());
    let (hidden, locked) = (workspace.stage.hidden.contains(id), workspace.stage.locked.contains(id));
    let mut any = false;
    for (offset, is_on, icon, name) in [
        (20.0, hidden, if hidden { Icon::Hidden } else { Icon::Eye }, "Hide (H)"),
        (40.0, locked, Icon::Lock, "Lock (L)"),
    ] {
        if !is_on && !is_pointed_at {
            continue;
        }
        let rect = Rect::from_center_size(row.rect.right_center() - vec2(offset, 0.0), vec2(20.0, theme::ROW));
        let switch = look::hotspot(ui, rect, row.id.with(name), name).on_hover_text(name);
        let fill = if selected {
            theme::SELECTED
        } else if is_pointed_at {
            theme::RAISED
        } else {
            theme::PANEL
        };
        ui.painter().rect_filled(rect, 0, fill);
        icon.paint(ui.painter(), rect.center(), 14.0, if is_on { theme::ACCENT } else { theme::MUTED });
        match (switch.clicked(), icon) {
            (false, _) => {}
            (true, Icon::Lock) => workspace.toggle_locked(std::slice::from_ref(id)),
            (true, _) => workspace.toggle_hidden(std::slice::from_ref(id)),
        }
        any = true;
    }
    any
}

/// Takes what is dropped on an entity, or on the empty space below them all.
fn receive(ui: &Ui, target: &Response, id: Option<&Id>, workspace: &mut Workspace, actions: &mut Vec<Action>) {
    let asset = target.dnd_hover_payload::<DraggedAsset>().and_then(|asset| match (AssetKind::of(&asset.0)?, id) {
        (AssetKind::Model, _) => Some(Action::AddModel { path: asset.0.clone(), at: None }),
        (AssetKind::Level, _) => Some(Action::AddPrefab { path: asset.0.clone(), at: None }),
        (AssetKind::Material, Some(id)) => Some(Action::ApplyMaterial { path: asset.0.clone(), to: vec![id.clone()] }),
        (AssetKind::Script, Some(id)) => Some(Action::AttachScript { path: asset.0.clone(), to: vec![id.clone()] }),
        _ => None,
    });
    let reparents = target.dnd_hover_payload::<DraggedSelection>().is_some()
        && workspace.play.is_none()
        && id.is_none_or(|id| !workspace.selection.contains(id));
    if asset.is_none() && !reparents {
        return;
    }
    ui.painter().rect_stroke(target.rect, theme::RADIUS, Stroke::new(1.0, theme::ACCENT), StrokeKind::Inside);
    if ui.input(|input| input.pointer.any_released()) {
        actions.extend(asset);
        if reparents && let Err(error) = workspace.document.reparent(&workspace.selection, id) {
            tracing::warn!("{error}");
        }
    }
}
