//! Levels inside levels.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bulk::{MOST_NESTED, Scales};
use super::{Level, Record};
use crate::asset::Vfs;
use crate::describe::{Describe, Table, Value};
use crate::ecs::World;
use crate::scene::{Problem, Registry};

/// Puts a copy of another level under this entity, when its own level is loaded.
#[derive(Clone, Debug, Default, PartialEq, Describe)]
#[non_exhaustive]
pub struct Prefab {
    /// The level that is copied.
    #[describe(asset = Level)]
    pub path: String,
    /// By the ids of its entities, the components and fields that differ in this copy. `false` leaves one out.
    pub overrides: Table,
}

impl Prefab {
    /// Writes overrides over an entity's keys. Tables are merged, and a component that is `false` is taken out.
    pub fn patch(data: &mut Table, overrides: &Table) {
        for (key, value) in overrides.iter().filter(|(key, _)| !matches!(*key, "id" | "parent" | "Prefab")) {
            match value {
                Value::Bool(false) => _ = data.remove(key),
                _ => data.insert(key, merged(data.get(key), value)),
            }
        }
    }
}

fn merged(old: Option<&Value>, new: &Value) -> Value {
    let (Some(Value::Table(old)), Value::Table(new)) = (old, new) else { return new.clone() };
    let mut table = old.clone();
    new.iter().for_each(|(key, value)| table.insert(key, merged(old.get(key), value)));
    Value::Table(table)
}

/// A prefab's file with the prefabs in it expanded, and what is wrong with it.
struct Template {
    level: Level,
    problems: Vec<Problem>,
}

/// Expands [`Prefab`] instances, reading each file once.
///
/// The entity `flame` of the instance `torch` becomes a *part* with the id `torch/flame`.
pub struct Prefabs {
    files: Vfs,
    registry: Arc<Registry>,
    templates: FxHashMap<String, Arc<Template>>,
    scales: Scales,
    /// The levels that are being expanded, outermost first.
    open: Vec<String>,
}

impl Prefabs {
    /// Reads prefabs from `files`.
    pub fn new(files: Vfs, registry: Arc<Registry>) -> Self {
        Self { files, registry, templates: FxHashMap::default(), scales: Scales::default(), open: Vec::new() }
    }

    /// Has the files read again when they are next needed.
    pub fn forget(&mut self) {
        self.templates.clear();
        self.scales = Scales::default();
    }

    /// `level` with the parts of each instance after it. What is wrong with them is reported when it is spawned.
    pub fn expand(&mut self, mut level: Level) -> Level {
        let instances: Vec<_> = level.records().filter(|record| record.is_instance()).cloned().collect();
        if let Some((instance, cause)) = self.scales.excess(&self.files, &instances) {
            level.warnings.push(level.problem(instance, &["Prefab"], cause));
            return level;
        }
        let mut reported = FxHashSet::default();
        for instance in instances {
            let (parts, problems) = self.parts(&level, &instance);
            level.warnings.extend(problems.into_iter().filter(|problem| reported.insert(problem.to_string())));
            level.put_parts(instance.id(), parts);
        }
        level
    }

    /// The parts of one instance in `level`, and what is wrong with them.
    pub fn parts(&mut self, level: &Level, instance: &Record) -> (Vec<Record>, Vec<Problem>) {
        let mut prefab = Prefab::default();
        // A wrong value is reported as that of any component is.
        _ = instance.data().get("Prefab").map(|value| prefab.assign(value));
        if prefab.path.is_empty() {
            return Default::default();
        }
        let problem =
            |key: &str, cause: String| level.problem(instance, &["Prefab", key], format!("Prefab.{key}: {cause}"));
        self.open.push(self.files.resolve(level.path()).unwrap_or_else(|_| level.path().to_owned()));
        let template = self.template(&prefab.path);
        self.open.pop();
        let template = match template {
            Ok(template) => template,
            Err(cause) => return (Vec::new(), vec![problem("path", cause)]),
        };
        let mut problems = template.problems.clone();
        for (cause, is_warning) in self.override_faults(&prefab, &template.level) {
            problems.push(Problem { is_warning, ..problem("overrides", cause) });
        }

        let scoped = |id: &str| template.level.get(id).map(|_| format!("{}/{id}", instance.id()));
        let (mut parts, left_out) = (Vec::new(), left_out(&template.level, &prefab));
        for record in template.level.records().filter(|record| !left_out.contains(&**record.id())) {
            let id = format!("{}/{}", instance.id(), record.id());
            let mut data = self.registry.with_references(record.data(), &scoped);
            let parent = record.parent().and_then(scoped).unwrap_or_else(|| instance.id().to_string());
            data.insert("parent", Value::Text(parent));
            if let Some(overrides) = prefab.overrides.get(record.id()).and_then(Value::as_table) {
                Prefab::patch(&mut data, overrides);
            }
            if level.get(&id).is_some_and(|other| !other.is_part()) {
                problems.push(problem("path", format!("another entity has the id `{id}`, which a part of it needs")));
            } else {
                parts.push(Record::part(&id, data));
            }
        }
        (parts, problems)
    }

    fn template(&mut self, path: &str) -> Result<Arc<Template>, String> {
        let path = self.files.resolve(path).map_err(|error| error.to_string())?;
        if let Some(first) = self.open.iter().position(|open| *open == path) {
            return Err(format!("the prefabs make a cycle: {} > {path}", self.open[first..].join(" > ")));
        }
        if self.open.len() > MOST_NESTED {
            return Err(format!("prefabs are nested more than {MOST_NESTED} deep"));
        }
        if let Some(known) = self.templates.get(&path) {
            return Ok(known.clone());
        }
        let template = Arc::new(match Level::load(&self.files, &path) {
            Ok(level) => {
                let level = self.expand(level);
                let problems = level.spawn_despite_faults(&mut World::new(), &self.registry).1;
                // With a fault, whatever it nests is dropped: a cycle or too many entities must not multiply.
                let is_whole = level.warnings.iter().all(|problem| problem.is_warning);
                Template { level: if is_whole { level } else { level.without_parts() }, problems }
            }
            Err(problem) => Template { level: Level::new(&path), problems: vec![problem] },
        });
        self.templates.insert(path, template.clone());
        Ok(template)
    }

    /// Each with whether it is only a warning.
    fn override_faults(&self, prefab: &Prefab, template: &Level) -> Vec<(String, bool)> {
        let mut faults = Vec::new();
        for (id, overrides) in prefab.overrides.iter() {
            match overrides {
                _ if template.get(id).is_none() => faults.push((format!("{} has no entity `{id}`", prefab.path), true)),
                Value::Bool(false) => {}
                Value::Table(table) => faults.extend(table.iter().filter_map(|(key, value)| match (key, value) {
                    ("id" | "parent" | "Prefab", _) => Some((format!("{id}: `{key}` cannot be overridden"), false)),
                    ("name", Value::Text(_)) | (_, Value::Bool(false)) => None,
                    ("name", _) => Some((format!("{id}: a name is text in quotes"), false)),
                    _ => {
                        let error = self.registry.find(key).and_then(|component| component.check(value)).err()?;
                        Some((format!("{id}: {error}"), error.is_unknown_key()))
                    }
                })),
                other => faults.push((format!("{id}: expected a table or false, found {other}"), false)),
            }
        }
        faults
    }
}

/// The ids of the entities that the overrides take out, and of all under them.
fn left_out<'a>(template: &'a Level, prefab: &'a Prefab) -> FxHashSet<&'a str> {
    let named =
        prefab.overrides.iter().filter(|(id, value)| **value == Value::Bool(false) && template.get(id).is_some());
    let mut pending: Vec<_> = named.map(|(id, _)| id).collect();
    let (mut children, mut all) = (FxHashMap::<_, Vec<&str>>::default(), FxHashSet::default());
    if !pending.is_empty() {
        template.records().for_each(|record| children.entry(record.parent()).or_default().push(record.id()));
    }
    while let Some(id) = pending.pop() {
        all.insert(id);
        pending.extend(children.remove(&Some(id)).unwrap_or_default());
    }
    all
}

impl Level {
    /// Puts the parts of an instance after it. They are spawned like any entity, but have no lines in the file.
    pub fn put_parts(&mut self, instance: &str, parts: impl IntoIterator<Item = Record>) {
        let Some(place) = self.place(instance) else { return };
        parts.into_iter().zip(1..).for_each(|(part, index)| self.put(super::Place(place.0 + index), part));
    }

    fn without_parts(mut self) -> Self {
        let parts: Vec<_> = self.records().filter(|record| record.is_part()).map(|part| part.id().clone()).collect();
        parts.iter().for_each(|id| self.remove(id));
        self
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;
    use crate::ecs::Entity;
    use crate::scene::{Joint, LevelId, PointLight, world_matrix};

    const TORCH: &str = "format = 1
[[entity]]
id = 'stick'
[[entity]]
id = 'flame'
parent = 'stick'
Transform = { position = [0, 1, 0] }
PointLight = { intensity = 5, range = 3 }
Joint = { target = 'stick' }";

    fn instance(id: &str, path: &str, overrides: &str) -> String {
        let transform = "Transform = { position = [2, 0, 0] }";
        format!("[[entity]]\nid = '{id}'\nPrefab = {{ path = '{path}', overrides = {{ {overrides} }} }}\n{transform}\n")
    }

    fn load(main: &str, others: &[(&str, String)]) -> (World, Vec<String>) {
        let others = others.iter().map(|(path, text)| ((*path).to_owned(), format!("format = 1\n{text}").into_bytes()));
        let files = Vfs::memory(others.chain([("torch".to_owned(), TORCH.as_bytes().to_vec())]));
        let (text, registry, mut world) = (format!("format = 1\n{main}"), Arc::new(Registry::standard()), World::new());
        let level = Prefabs::new(files, registry.clone()).expand(Level::parse("main", &text).unwrap());
        assert_eq!(level.to_text(), text);
        let problems = level.spawn_despite_faults(&mut world, &registry).1;
        (world, problems.iter().map(ToString::to_string).collect())
    }

    fn find(world: &World, id: &str) -> Option<Entity> {
        world.query::<(Entity, &LevelId)>().find(|(_, other)| &*other.0 == id).map(|(entity, _)| entity)
    }

    #[test]
    fn outer_overrides_win_and_references_stay_within_each_copy() {
        let room = instance("t", "torch", "flame = { PointLight = { intensity = 7, range = 4 } }");
        let main = instance("a", "room", "'t/flame' = { PointLight = { intensity = 9 } }")
            + &instance("b", "room", "'t/flame' = { PointLight = false }")
            + &instance("c", "room", "'t/stick' = false");
        let (world, problems) = load(&main, &[("room", room)]);
        assert_eq!(problems, [""; 0]);
        let flame = find(&world, "a/t/flame").unwrap();
        let light = world.get::<PointLight>(flame).unwrap();
        assert_eq!((light.intensity, light.range), (9.0, 4.0));
        assert_eq!(Vec3::from(world_matrix(&world, flame).translation), Vec3::new(4.0, 1.0, 0.0));
        assert_eq!(world.get::<Joint>(flame).unwrap().get_field("target").unwrap(), "a/t/stick".into());
        assert!(!world.has::<PointLight>(find(&world, "b/t/flame").unwrap()));
        assert!(find(&world, "c/t").is_some() && find(&world, "c/t/flame").is_none());
    }

    #[test]
    fn each_fault_is_reported_once_with_its_file_and_line() {
        let others = [
            ("a", instance("x", "b", "")),
            ("b", instance("x", "a", "")),
            ("dim", "[[entity]]\nid = 'x'\nPointLight = { range = -1 }".to_owned()),
        ];
        for (path, overrides, start, end) in [
            ("a", "", "b:4: ", "cycle: a > b > a"),
            ("gone", "", "main:4: ", ""),
            ("dim", "", "dim:4: ", "below the least, 0"),
            ("torch", "smoke = {}", "main:4: ", "torch has no entity `smoke`"),
            ("torch", "flame = { PointLight = { range = -1 } }", "main:4: ", "below the least, 0"),
            ("torch", "flame = { name = 3 }", "main:4: ", "text in quotes"),
        ] {
            let problems = load(&instance("one", path, overrides), &others).1;
            assert!(
                problems.len() == 1 && problems[0].starts_with(start) && problems[0].ends_with(end),
                "{problems:?}"
            );
        }
    }
}
