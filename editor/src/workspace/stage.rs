//! The world that the viewport shows while editing. It follows the document, and adds only what is never saved.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use ashlar_engine::app::App;
use ashlar_engine::asset::{Assets, Bounds, Vfs};
use ashlar_engine::describe::Table;
use ashlar_engine::ecs::{Entity, World};
use ashlar_engine::jobs::Pool;
use ashlar_engine::scene::{
    self, DebugLine, DebugLines, GlobalTransform, Ground, Level, LevelId, Problem, Record, Registry, Terrain,
    TerrainDraft, Transform,
};
use glam::Vec3;

use crate::document::{Document, Id};

pub struct Stage {
    pub app: App,
    /// Entities that are not drawn, nor is anything under them.
    pub hidden: HashSet<Id>,
    /// Entities that the viewport neither selects nor moves, nor anything under them.
    pub locked: HashSet<Id>,
    /// The border of the navigation mesh, from a bake until the next edit.
    pub navigation: Vec<DebugLine>,
    /// Each entity of the level, and the record that it was last made to match.
    entities: HashMap<Id, (Entity, Record)>,
    /// Holds the grid and the other lines that things can stand in front of.
    lines: Entity,
    files: Vfs,
    /// The terrains that have been sculpted or painted, and whether their files must be read again.
    drafts: HashMap<Id, bool>,
    is_redrawn: bool,
}

/// Whether the entity or one above it is among `marked`.
pub fn is_marked(marked: &HashSet<Id>, document: &Document, id: &str) -> bool {
    !marked.is_empty() && document.lineage(id).any(|record| marked.contains(record.id()))
}

/// Like [`is_marked`], for many entities in a row: `known` saves climbing a deep tree again and again.
fn is_under(marked: &HashSet<Id>, document: &Document, id: &str, known: &mut HashMap<Id, bool>) -> bool {
    let mut climbed = Vec::new();
    let answer = document.lineage(id).map(Record::id).find_map(|id| {
        climbed.push(id.clone());
        known.get(id).copied().or(marked.contains(id).then_some(true))
    });
    known.extend(climbed.into_iter().map(|id| (id, answer == Some(true))));
    answer == Some(true)
}

impl Stage {
    /// Also returns what is wrong with the level.
    pub fn new(document: &Document, registry: &Registry, pool: Arc<Pool>, assets: &Assets) -> (Self, Vec<Problem>) {
        let (mut world, level) = (World::new(), document.shown());
        let (entities, problems) = level.spawn_despite_faults(&mut world, registry);
        let entities =
            level.records().zip(entities).map(|(record, entity)| (record.id().clone(), (entity, record.clone())));
        let (hidden, locked, navigation, drafts) = Default::default();
        let mut stage = Self {
            lines: world.spawn((DebugLines::default(),)),
            app: App::with_assets(pool, world, assets),
            entities: entities.collect(),
            files: assets.files().clone(),
            is_redrawn: false,
            hidden,
            locked,
            navigation,
            drafts,
        };
        if !problems.is_empty() {
            // A cycle must be broken where the hierarchy shows it broken.
            stage.link(document, &level.records().map(|record| record.id().clone()).collect::<Vec<_>>());
        }
        (stage, problems)
    }

    pub fn world(&self) -> &World {
        self.app.world()
    }

    pub fn entity(&self, id: &str) -> Option<Entity> {
        self.entities.get(id).map(|(entity, _)| *entity)
    }

    /// Catches up with the document's edits. Returns whether the picture changes.
    pub fn follow(&mut self, document: &mut Document, registry: &Registry) -> bool {
        let mut changed = document.take_changed();
        if !self.hidden.is_empty() {
            // A new parent may hide or show all that is under an entity.
            let is_moved = |id: &&Id| {
                self.entities.get(*id).map(|(_, old)| old.parent()) != document.shown().get(id).map(Record::parent)
            };
            let moved = document.topmost(&Vec::from_iter(changed.iter().filter(is_moved).cloned()));
            changed.extend(moved.iter().flat_map(|id| document.outline().subtree(id)));
        }
        let world = self.app.world_mut();
        let mut known = HashMap::new();
        for record in changed.iter().filter_map(|id| document.shown().get(id)) {
            let is_hidden = !self.hidden.is_empty() && is_under(&self.hidden, document, record.id(), &mut known);
            let record = if is_hidden { bare(record) } else { record.clone() };
            let (entity, old) = self.entities.remove(record.id()).unzip();
            let spawn =
                || world.spawn((LevelId(record.id().clone()), Transform::default(), GlobalTransform::default()));
            let entity = entity.unwrap_or_else(spawn);
            Level::respawn(old.as_ref(), &record, world, entity, registry);
            if old.is_none_or(|old| old.data().get("Terrain") != record.data().get("Terrain")) {
                self.drafts.entry(record.id().clone()).and_modify(|is_stale| *is_stale = true);
            }
            self.entities.insert(record.id().clone(), (entity, record));
        }
        self.link(document, &changed);
        // Last, since despawning takes along the children that were not moved elsewhere.
        for id in changed.iter().filter(|id| document.shown().get(id).is_none()) {
            if let Some((entity, _)) = self.entities.remove(id) {
                self.app.world_mut().despawn(entity);
            }
        }
        self.follow_drafts();
        if !changed.is_empty() {
            self.navigation.clear();
        }
        std::mem::take(&mut self.is_redrawn) || !changed.is_empty()
    }

    fn link(&mut self, document: &Document, ids: &[Id]) {
        let wanted = |id: &Id| {
            let parent = document.outline().parent(document.shown().get(id)?).and_then(|parent| self.entity(parent));
            self.entity(id).filter(|entity| self.world().parent(*entity) != parent).map(|entity| (entity, parent))
        };
        let moves: Vec<_> = ids.iter().filter_map(wanted).collect();
        // All are taken out first, so that swapping a parent with its child never passes through a cycle.
        for (entity, parent) in moves.iter().map(|(entity, _)| (*entity, None)).chain(moves.iter().copied()) {
            _ = self.app.world_mut().set_parent(entity, parent);
        }
    }

    pub fn set_lines(&mut self, lines: Vec<DebugLine>) {
        if self.world().get::<DebugLines>(self.lines).is_some_and(|old| old.0 != lines) {
            self.app.world_mut().insert(self.lines, DebugLines(lines));
            self.is_redrawn = true;
        }
    }

    /// Changes what a terrain shows in place of its files.
    pub(super) fn draft(&mut self, id: &Id, change: impl FnOnce(&mut TerrainDraft)) {
        let Some(entity) = self.entity(id) else { return };
        let mut draft = self.world().get::<TerrainDraft>(entity).cloned().unwrap_or_default();
        change(&mut draft);
        self.app.world_mut().insert(entity, draft);
        self.drafts.insert(id.clone(), false);
        self.is_redrawn = true;
    }

    pub(super) fn reread_drafts(&mut self) {
        self.drafts.values_mut().for_each(|is_stale| *is_stale = true);
    }

    fn follow_drafts(&mut self) {
        for id in self.drafts.iter().filter(|(_, is_stale)| **is_stale).map(|(id, _)| id.clone()).collect::<Vec<_>>() {
            if let Some(terrain) = self.entity(&id).and_then(|entity| self.world().get::<Terrain>(entity)) {
                let read = super::land::draft_from_files(&self.files, terrain);
                self.draft(&id, |draft| *draft = read);
            }
        }
    }

    /// The box around an entity's model and those of its children, in the world.
    pub fn bounds(&self, id: &str) -> Bounds {
        self.entity(id).map_or(Bounds::EMPTY, |entity| scene::bounds(self.world(), entity))
    }

    /// The entity of the level that a ray meets first, and how far away. `direction` is a unit vector.
    pub fn pick(&self, origin: Vec3, direction: Vec3) -> Option<(Id, f32)> {
        self.pick_among(origin, direction, |_| true)
    }

    pub fn pick_among(&self, origin: Vec3, direction: Vec3, accept: impl Fn(&Id) -> bool) -> Option<(Id, f32)> {
        let world = self.world();
        let model =
            scene::pick(world, origin, direction, |owner| world.get::<LevelId>(owner).is_some_and(|id| accept(&id.0)));
        let model = model.and_then(|hit| Some((world.get::<LevelId>(hit.owner)?, hit.distance)));
        let terrains = world.query::<(&LevelId, &Ground, &GlobalTransform)>().filter(|(id, ..)| accept(&id.0));
        let terrains =
            terrains.filter_map(|(id, ground, at)| Some((id, ground.intersect(origin - at.position(), direction)?)));
        terrains.chain(model).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(id, distance)| (id.0.clone(), distance))
    }
}

/// The entity without anything that shows.
fn bare(record: &Record) -> Record {
    let kept = record.data().iter().filter(|(key, _)| matches!(*key, "id" | "parent" | "Transform"));
    Record::new(kept.map(|(key, value)| (key, value.clone())).collect::<Table>()).unwrap_or_else(|_| record.clone())
}
