//! Which entities of a level lie under which.

use std::collections::{BTreeMap, HashMap, HashSet};

use ashlar_engine::scene::{Level, Place, Record};

use super::Id;

/// The children of each entity, in the order of the file.
#[derive(Default)]
pub struct Outline {
    roots: BTreeMap<Place, Id>,
    children: HashMap<Id, BTreeMap<Place, Id>>,
    /// Entities and the parents that the file wrongly gave them. They are shown as roots, so that they can be mended.
    strays: HashMap<Id, Id>,
    revision: u64,
}

impl Outline {
    pub(super) fn of(level: &Level) -> Self {
        let mut outline = Self::default();
        let entry = |record: &Record| level.place(record.id()).map(|place| (place, record.clone()));
        level.records().for_each(|record| outline.replace(None, entry(record).as_ref()));
        let mut reached: HashSet<Id> = outline.roots.values().flat_map(|root| outline.subtree(root)).collect();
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
        outline
    }

    /// A number that changes whenever the shape of the tree does.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The parent under which `record` is shown.
    pub fn parent<'a>(&self, record: &'a Record) -> Option<&'a str> {
        record.parent().filter(|parent| self.strays.get(record.id()).is_none_or(|wrong| **wrong != **parent))
    }

    /// The children of an entity, or the roots.
    pub fn children(&self, parent: Option<&str>) -> impl DoubleEndedIterator<Item = &Id> {
        parent.map_or(Some(&self.roots), |parent| self.children.get(parent)).into_iter().flat_map(BTreeMap::values)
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

    pub(super) fn replace(&mut self, old: Option<&(Place, Record)>, new: Option<&(Place, Record)>) {
        if old.map(|(place, record)| (place, record.parent())) == new.map(|(place, record)| (place, record.parent())) {
            return;
        }
        self.revision += 1;
        if let Some((place, record)) = old {
            self.siblings(record).remove(place);
        }
        if let Some((place, record)) = new {
            self.siblings(record).insert(*place, record.id().clone());
        }
    }

    fn siblings(&mut self, record: &Record) -> &mut BTreeMap<Place, Id> {
        match self.parent(record) {
            Some(parent) => self.children.entry(parent.into()).or_default(),
            None => &mut self.roots,
        }
    }
}
