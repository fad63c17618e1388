//! Which entities of a level lie under which, and the row that each has in the hierarchy.

use std::collections::{HashMap, HashSet};

use ashlar_engine::scene::{Level, Place, Record};

use super::Id;
use super::siblings::Siblings;

/// The children of each entity, in the order of the file.
#[derive(Default)]
pub struct Outline {
    roots: Siblings,
    children: HashMap<Id, Siblings>,
    /// Each entity's place, and the parent that it is shown under.
    links: HashMap<Id, (Place, Option<Id>)>,
    /// Entities and the parents that the file wrongly gave them. They are shown as roots, so that they can be mended.
    strays: HashMap<Id, Id>,
    /// Whether an entity's children are folded away, where that has been decided.
    folds: HashMap<Id, bool>,
    /// Entities whose rows must be counted again. That waits, since halfway through an undo the tree may have a cycle.
    uncounted: Vec<Id>,
    revision: u64,
}

impl Outline {
    pub(super) fn of(level: &Level) -> Self {
        let mut outline = Self::default();
        let entry = |record: &Record| level.place(record.id()).map(|place| (place, record.clone()));
        level.records().for_each(|record| outline.replace(None, entry(record).as_ref()));
        let mut reached: HashSet<Id> = outline.roots.ids().flat_map(|root| outline.subtree(root)).collect();
        for record in level.records() {
            if reached.contains(record.id()) {
                continue;
            }
            // Climbs to the entity whose parent is missing, or until a cycle closes.
            let mut top = record;
            while let Some(parent) =
                top.parent().and_then(|id| level.get(id)).filter(|_| reached.insert(top.id().clone()))
            {
                top = parent;
            }
            outline.replace(entry(top).as_ref(), None);
            outline.strays.insert(top.id().clone(), top.parent().unwrap_or_default().into());
            outline.replace(None, entry(top).as_ref());
            reached.extend(outline.subtree(top.id()));
        }
        outline.count();
        outline
    }

    /// A number that changes whenever the shape of the tree or a name in it does.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The parent under which `record` is shown.
    pub fn parent<'a>(&self, record: &'a Record) -> Option<&'a str> {
        record.parent().filter(|parent| self.strays.get(record.id()).is_none_or(|wrong| **wrong != **parent))
    }

    /// The children of an entity, or the roots.
    pub fn children(&self, parent: Option<&str>) -> impl DoubleEndedIterator<Item = &Id> {
        self.under(parent).into_iter().flat_map(Siblings::ids)
    }

    /// The entity and everything under it, each parent before its children.
    pub fn subtree(&self, root: &Id) -> Vec<Id> {
        let (mut all, mut pending) = (Vec::new(), vec![root]);
        while let Some(id) = pending.pop() {
            all.push(id.clone());
            pending.extend(self.children(Some(id)).rev());
        }
        all
    }

    pub fn is_folded(&self, id: &str) -> bool {
        self.folds.get(id).is_some_and(|folded| *folded)
    }

    /// How many entities are not folded away.
    pub fn rows(&self) -> usize {
        self.roots.rows()
    }

    /// The entity in a row, and its depth.
    pub fn at_row(&self, row: usize) -> Option<(&Id, usize)> {
        let ((mut id, mut below), mut depth) = (self.roots.at_row(row)?, 0);
        while below > 0 {
            (id, below) = self.children.get(id)?.at_row(below - 1)?;
            depth += 1;
        }
        Some((id, depth))
    }

    /// The row of an entity, unless it is folded away.
    pub fn row_of(&self, id: &str) -> Option<usize> {
        let (mut link, mut row) = (self.links.get(id)?, 0);
        loop {
            row += self.under(link.1.as_deref())?.rows_before(link.0)?;
            let Some(parent) = &link.1 else { return Some(row) };
            (link, row) = (self.links.get(parent).filter(|_| !self.is_folded(parent))?, row + 1);
        }
    }

    pub(super) fn fold(&mut self, id: &Id, folded: bool) {
        self.folds.insert(id.clone(), folded);
        self.uncounted.push(id.clone());
    }

    /// Brings the rows up to date with the changes since the last call.
    pub(super) fn count(&mut self) {
        while let Some(id) = self.uncounted.pop() {
            let mut next = Some(id);
            // Bounded, so that it ends even in a cycle.
            for _ in 0..self.links.len() {
                let Some((id, (place, parent))) =
                    next.and_then(|id| self.links.get(&id).cloned().map(|link| (id, link)))
                else {
                    break;
                };
                let rows = self.rows_of(&id);
                let changed = self.under_mut(parent.as_ref()).put(place, &id, rows);
                next = parent.filter(|_| changed);
            }
        }
    }

    pub(super) fn replace(&mut self, old: Option<&(Place, Record)>, new: Option<&(Place, Record)>) {
        self.revision += u64::from(old.map(|(_, record)| record.name()) != new.map(|(_, record)| record.name()));
        if old.map(|(place, record)| (place, record.parent())) == new.map(|(place, record)| (place, record.parent())) {
            return;
        }
        self.revision += 1;
        if let Some((place, parent)) = old.and_then(|(_, record)| self.links.remove(record.id())) {
            self.under_mut(parent.as_ref()).remove(place);
            self.uncounted.extend(parent);
        }
        if let Some((place, record)) = new {
            let (id, parent) = (record.id(), self.parent(record).map(Id::from));
            if record.data().get("Prefab").is_some() {
                self.folds.entry(id.clone()).or_insert(true);
            }
            let rows = self.rows_of(id);
            self.under_mut(parent.as_ref()).put(*place, id, rows);
            self.links.insert(id.clone(), (*place, parent.clone()));
            self.uncounted.extend(parent);
        }
    }

    fn rows_of(&self, id: &str) -> usize {
        1 + self.children.get(id).filter(|_| !self.is_folded(id)).map_or(0, Siblings::rows)
    }

    fn under(&self, parent: Option<&str>) -> Option<&Siblings> {
        parent.map_or(Some(&self.roots), |parent| self.children.get(parent))
    }

    fn under_mut(&mut self, parent: Option<&Id>) -> &mut Siblings {
        match parent {
            Some(parent) => self.children.entry(parent.clone()).or_default(),
            None => &mut self.roots,
        }
    }
}
