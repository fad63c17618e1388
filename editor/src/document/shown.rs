//! The level as it is shown, with the parts of its prefabs.

use std::collections::{HashMap, HashSet};

use ashlar_engine::scene::{Level, Place, Prefabs, Problem, Record};

use super::{Document, Id, Outline};

pub(super) struct Shown {
    pub level: Level,
    pub outline: Outline,
    /// The entities that changed since [`Document::take_changed`].
    pub changed: Vec<Id>,
    prefabs: Option<Prefabs>,
    /// Each instance's parts, and what is wrong with them.
    instances: HashMap<Id, (Vec<Id>, Vec<Problem>)>,
}

impl Shown {
    pub fn new(level: &Level, mut prefabs: Option<Prefabs>) -> Self {
        let level = prefabs.as_mut().map_or_else(|| level.clone(), |prefabs| prefabs.expand(level.clone()));
        let mut instances: HashMap<Id, (Vec<Id>, Vec<Problem>)> = HashMap::new();
        let mut last = None;
        for record in level.records() {
            if record.is_instance() {
                last = Some(record.id());
                instances.insert(record.id().clone(), Default::default());
            } else if let Some((parts, _)) = last.filter(|_| record.is_part()).and_then(|id| instances.get_mut(id)) {
                parts.push(record.id().clone());
            }
        }
        Self { outline: Outline::of(&level), level, changed: Vec::new(), prefabs, instances }
    }

    /// Follows one change to the level.
    pub fn store(&mut self, id: &Id, entry: Option<(Place, Record)>) {
        let old = self.entry(id);
        let prefab = |entry: &Option<(Place, Record)>| {
            entry.as_ref().and_then(|(place, record)| Some((*place, record.data().get("Prefab")?.clone())))
        };
        let expands = prefab(&old) != prefab(&entry);
        self.outline.replace(old.as_ref(), entry.as_ref());
        match entry {
            Some((place, record)) => self.level.put(place, record),
            None => self.level.remove(id),
        }
        self.changed.push(id.clone());
        if expands {
            self.expand(id);
        }
    }

    fn entry(&self, id: &str) -> Option<(Place, Record)> {
        self.level.place(id).zip(self.level.get(id).cloned())
    }

    fn expand(&mut self, id: &Id) {
        let instance = self.level.get(id).filter(|record| record.is_instance()).cloned();
        let (parts, problems) = match (&mut self.prefabs, &instance) {
            (Some(prefabs), Some(instance)) => prefabs.parts(&self.level, instance),
            _ => Default::default(),
        };
        let old = self.instances.remove(id).unwrap_or_default().0;
        let old: Vec<_> = old.iter().filter_map(|id| self.entry(id)).filter(|(_, record)| record.is_part()).collect();
        let ids: Vec<Id> = parts.iter().map(|part| part.id().clone()).collect();
        if !old.iter().map(|(_, part)| part.data()).eq(parts.iter().map(Record::data)) {
            for entry in &old {
                self.outline.replace(Some(entry), None);
                self.level.remove(entry.1.id());
                self.changed.push(entry.1.id().clone());
            }
            self.level.put_parts(id, parts);
            for id in &ids {
                let entry = self.entry(id);
                self.outline.replace(None, entry.as_ref());
                self.changed.push(id.clone());
            }
        }
        if instance.is_some() {
            self.instances.insert(id.clone(), (ids, problems));
        }
    }
}

impl Document {
    /// Has the level's prefabs expanded from now on.
    pub fn with_prefabs(self, prefabs: Prefabs) -> Self {
        Self { shown: Shown::new(&self.level, Some(prefabs)), ..self }
    }

    /// The level with the parts of its prefabs.
    pub fn shown(&self) -> &Level {
        &self.shown.level
    }

    pub fn outline(&self) -> &Outline {
        &self.shown.outline
    }

    /// The outline, with its rows up to date.
    pub fn rows(&mut self) -> &Outline {
        self.shown.outline.count();
        &self.shown.outline
    }

    pub fn fold(&mut self, id: &Id, folded: bool) {
        self.shown.outline.fold(id, folded);
    }

    pub fn take_changed(&mut self) -> Vec<Id> {
        let mut seen = HashSet::new();
        self.shown.changed.drain(..).filter(|id| seen.insert(id.clone())).collect()
    }

    /// Has the viewport look again at these entities and all under them, although they have not changed.
    pub fn touch(&mut self, ids: &[Id]) {
        ids.iter().for_each(|id| self.shown.changed.extend(self.shown.outline.subtree(id)));
    }

    pub fn reload_prefabs(&mut self) {
        self.shown.prefabs.iter_mut().for_each(Prefabs::forget);
        self.shown.instances.keys().cloned().collect::<Vec<_>>().iter().for_each(|id| self.shown.expand(id));
    }

    pub fn prefab_problems(&self, instance: &str) -> &[Problem] {
        self.shown.instances.get(instance).map_or(&[], |(_, problems)| problems)
    }

    /// The instance that a part belongs to, and the part's id within the prefab.
    pub fn instance_of<'a>(&self, part: &'a str) -> Option<(Id, &'a str)> {
        self.shown().get(part).filter(|record| record.is_part())?;
        let instance = self.lineage(part).find(|record| !record.is_part())?.id();
        Some((instance.clone(), part.strip_prefix(&**instance)?.strip_prefix('/')?))
    }
}
