//! The tree of the level's entities.

use std::collections::HashSet;

use ashlar_engine::describe::AssetKind;
use egui::{Key, Rect, Response, ScrollArea, Sense, Stroke, StrokeKind, Ui, vec2};

use super::DraggedAsset;
use crate::action::Action;
use crate::bars;
use crate::document::{Document, Id};
use crate::look::{self, Icon, Row, theme};
use crate::workspace::Workspace;

const INDENT: f32 = 14.0;
/// Deeper entities are indented no further, so that their names stay in view.
const MOST_INDENTS: usize = 10;

/// The selection is being dragged to a new parent.
struct DraggedSelection;

#[derive(Default)]
pub struct Hierarchy {
    search: String,
    folded: HashSet<Id>,
    /// The visible entities with their depths. Listed again only when the tree changes, so a frame costs what is on screen.
    rows: Vec<(Id, usize)>,
    listed: Option<u64>,
    /// The last selected entity that was scrolled into view.
    revealed: Option<Id>,
    renaming: Option<(Id, String)>,
}

impl Hierarchy {
    pub fn start_renaming(&mut self, workspace: &Workspace) {
        let record = workspace.selection.last().and_then(|id| workspace.document.level().get(id));
        self.renaming = record.map(|record| (record.id().clone(), record.name().unwrap_or_default().to_owned()));
        self.revealed = None;
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace, actions: &mut Vec<Action>) {
        ui.horizontal(|ui| {
            let add = look::icon_button(ui, Icon::Add, "Add an entity");
            egui::Popup::menu(&add).show(|ui| bars::add_menu(ui, workspace, actions));
            if look::search_box(ui, &mut self.search).changed() {
                self.listed = None;
            }
        });
        let reveal = workspace.selection.last().filter(|id| self.revealed.as_ref() != Some(*id)).cloned();
        self.revealed = workspace.selection.last().cloned();
        for ancestor in reveal.iter().flat_map(|id| workspace.document.lineage(id).skip(1)) {
            if self.folded.remove(ancestor.id()) {
                self.listed = None;
            }
        }
        self.list(&workspace.document);

        // Made first, so that the rows lie over it.
        let background = ui.interact(ui.available_rect_before_wrap(), ui.scope_id().with("background"), Sense::CLICK);
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut over_row = false;
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, theme::ROW, self.rows.len(), |ui, range| {
            if let Some(index) = reveal.and_then(|id| self.rows.iter().position(|row| row.0 == id)) {
                let top = ui.cursor().min + vec2(0.0, (index as f32 - range.start as f32) * theme::ROW);
                ui.scroll_to_rect(Rect::from_min_size(top, vec2(1.0, theme::ROW)), None);
            }
            for index in range {
                over_row |= self.row(ui, index, workspace, actions).is_some_and(|row| row.contains_pointer());
            }
            if self.rows.is_empty() {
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

    fn list(&mut self, document: &Document) {
        let outline = document.outline();
        if self.listed.replace(outline.revision()) == Some(outline.revision()) {
            return;
        }
        self.rows.clear();
        if !self.search.is_empty() {
            let search = self.search.to_lowercase();
            let records = document.level().records();
            let found = records.filter(|record| record.name().unwrap_or(record.id()).to_lowercase().contains(&search));
            return self.rows.extend(found.map(|record| (record.id().clone(), 0)));
        }
        let mut pending: Vec<_> = outline.children(None).rev().map(|id| (id, 0)).collect();
        while let Some((id, depth)) = pending.pop() {
            self.rows.push((id.clone(), depth));
            if !self.folded.contains(id) {
                pending.extend(outline.children(Some(id)).rev().map(|child| (child, depth + 1)));
            }
        }
    }

    fn row(
        &mut self,
        ui: &mut Ui,
        index: usize,
        workspace: &mut Workspace,
        actions: &mut Vec<Action>,
    ) -> Option<Response> {
        let (id, depth) = self.rows[index].clone();
        let record = workspace.document.level().get(&id)?.clone();
        let (indent, selected) = (INDENT * (depth.min(MOST_INDENTS) + 1) as f32, workspace.selection.contains(&id));
        let row = Row { indent, selected, ..Row::new(Icon::of_entity(&record), record.name().unwrap_or(&id)) };
        let response = ui.push_id(&id, |ui| row.show(ui, Sense::click_and_drag())).inner;
        let rect = response.rect;
        if record.data().get("Script").is_some() && Icon::of_entity(&record) != Icon::Script {
            Icon::Script.paint(ui.painter(), rect.right_center() - vec2(16.0, 0.0), 13.0, Icon::Script.tint());
        }
        if self.search.is_empty() && workspace.document.outline().children(Some(&id)).next().is_some() {
            self.fold_arrow(
                ui,
                &id,
                Rect::from_center_size(rect.left_center() + vec2(indent - 4.0, 0.0), vec2(16.0, 20.0)),
            );
        }
        self.rename_field(ui, &id, rect.with_min_x(rect.left() + indent + 23.0), workspace);

        let modifiers = ui.input(|input| input.modifiers);
        let anchor = || self.rows.iter().position(|row| Some(&row.0) == workspace.selection.first());
        if let Some(anchor) = (response.clicked() && modifiers.shift).then(anchor).flatten() {
            workspace.selection =
                self.rows[anchor.min(index)..=anchor.max(index)].iter().map(|row| row.0.clone()).collect();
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

    fn fold_arrow(&mut self, ui: &Ui, id: &Id, rect: Rect) {
        let folded = self.folded.contains(id);
        let arrow = ui.interact(rect, ui.scope_id().with(("fold", id)), Sense::CLICK);
        let color = if arrow.hovered() { theme::TEXT } else { theme::MUTED };
        (if folded { Icon::Collapsed } else { Icon::Expanded }).paint(ui.painter(), rect.center(), 13.0, color);
        if arrow.clicked() {
            _ = if folded { self.folded.remove(id) } else { self.folded.insert(id.clone()) };
            self.listed = None;
            ui.ctx().request_repaint();
        }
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

/// Takes what is dropped on an entity, or on the empty space below them all.
fn receive(ui: &Ui, target: &Response, id: Option<&Id>, workspace: &mut Workspace, actions: &mut Vec<Action>) {
    let asset = target.dnd_hover_payload::<DraggedAsset>().and_then(|asset| match (AssetKind::of(&asset.0)?, id) {
        (AssetKind::Model, _) => Some(Action::AddModel { path: asset.0.clone(), at: None }),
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
