//! Finding everything in a project that is broken.

use std::collections::HashSet;
use std::path::Path;

use anyhow::Result;
use ashlar_engine::asset::{self, Assets, Font, Model, Progress, Texture, Vfs};
use ashlar_engine::describe::{AssetKind, Kind, Table, Value, nearest};
use ashlar_engine::ecs::World;
use ashlar_engine::fill;
use ashlar_engine::scene::{Level, Prefabs, Problem, Project, Record, Registry};
use ashlar_game::script;

use super::looks::Looks;

/// Reads every level, script, model, image, sound, material, shader and named font of a project. No script is run.
pub fn check(root: &Path, registry: &Registry) -> Result<Vec<Problem>> {
    let files = Vfs::folder(root)?;
    Ok(some(&files, &files, registry, |_, _| {}))
}

/// Checks `files` as if the rest of the `whole` project were not there, and reports each before it is read.
pub(super) fn some(files: &Vfs, whole: &Vfs, registry: &Registry, report: impl Fn(Progress, &str)) -> Vec<Problem> {
    let options = fill!(asset::Options { blocking: true, cache: crate::preferences::asset_cache() });
    let looks = Looks::new(Assets::new(files.clone(), options));
    let scripts = script::FieldCheck::new(files.clone());
    let mut checker = Checker {
        looks,
        scripts,
        listing: files.list(""),
        files: files.clone(),
        whole,
        registry,
        problems: Vec::new(),
    };
    checker.project();
    let mut images = Vec::new();
    for (done, path) in checker.listing.clone().into_iter().enumerate() {
        report(Progress { done, total: checker.listing.len() }, &path);
        let result = match AssetKind::of(&path) {
            Some(AssetKind::Level) => checker.level(&path),
            Some(AssetKind::Script) => checker.text(&path).and_then(|text| check_script(&path, &text)),
            Some(AssetKind::Model) => checker.looks.model(&path).map_err(file_problem),
            Some(AssetKind::Texture) => {
                images.extend(checker.looks.image(&path).err().map(file_problem));
                Ok(())
            }
            Some(AssetKind::Sound) => checker.looks.sound(&path).map_err(file_problem),
            Some(AssetKind::Font) => checker.files.read(&path).map(drop).map_err(file_problem),
            Some(AssetKind::Material) => {
                checker.looks.material(&path).map(|found| checker.problems.extend(found)).map_err(file_problem)
            }
            Some(AssetKind::Shader) => checker.looks.shader(&path).map_err(file_problem),
            _ => Ok(()),
        };
        // Every shader that includes a broken file has its fault.
        checker.problems.extend(result.err().filter(|problem| !checker.problems.contains(problem)));
    }
    // An image that is in use has been reported where it is used.
    images.retain(|image| !checker.problems.iter().any(|problem| problem.message.contains(&image.to_string())));
    [checker.problems, images].concat()
}

fn check_script(path: &str, text: &str) -> Result<(), Problem> {
    script::check_syntax(path, text).map_err(|error| Problem::new(path, error.line, error.message))
}

fn entry<'a>(table: Option<&'a Value>, key: &str) -> Option<&'a Value> {
    table?.as_table()?.get(key)
}

/// The changes that an instance makes to each part of its prefab.
fn overrides(record: &Record) -> impl Iterator<Item = (&str, &Value)> {
    entry(record.data().get("Prefab"), "overrides").and_then(Value::as_table).into_iter().flat_map(Table::iter)
}

fn file_problem(error: asset::Error) -> Problem {
    Problem::new(&error.path, error.line, &error.cause)
}

struct Checker<'a> {
    files: Vfs,
    whole: &'a Vfs,
    looks: Looks,
    scripts: script::FieldCheck,
    listing: Vec<String>,
    registry: &'a Registry,
    problems: Vec<Problem>,
}

impl Checker<'_> {
    fn text(&self, path: &str) -> Result<String, Problem> {
        self.files.read_text(path).map_err(file_problem)
    }

    fn project(&mut self) {
        match self.text(Project::FILE).and_then(|text| Project::parse_with_warnings(&text)) {
            Ok((project, warnings)) => {
                self.problems.extend(warnings);
                let start = self.file_fault(&project.start_level, AssetKind::Level);
                let icon = self.file_fault(&project.icon, AssetKind::Texture).filter(|_| !project.icon.is_empty());
                for (key, fault) in [("start_level", start), ("icon", icon)] {
                    self.problems
                        .extend(fault.map(|cause| Problem::new(Project::FILE, None, format!("{key}: {cause}"))));
                }
            }
            Err(problem) => self.problems.push(problem),
        }
    }

    fn level(&mut self, path: &str) -> Result<(), Problem> {
        let level = Level::parse(path, &self.text(path)?)?;
        let level = Prefabs::new(self.files.clone(), self.registry.clone().into()).expand(level);
        let mut problems = level.spawn_despite_faults(&mut World::new(), self.registry).1;
        // Every level that holds a broken prefab has its faults.
        let known: HashSet<_> = self.problems.iter().map(Problem::to_string).collect();
        problems.retain(|problem| !known.contains(&problem.to_string()));
        level
            .records()
            .filter(|record| !record.is_part())
            .for_each(|record| self.references(&level, record, &mut problems));
        problems.sort_by_key(|problem| problem.line);
        self.problems.extend(problems);
        Ok(())
    }

    fn references(&self, level: &Level, record: &Record, problems: &mut Vec<Problem>) {
        problems.extend(self.script_fields(level, record));
        problems.extend(self.looks.entity(level, record));
        let mut look_at = |name: &str, value: &Value, place: &[&str]| {
            for field in self.registry.get(name).into_iter().flat_map(|component| &component.shape().fields) {
                // A part's ids are looked up in its own copy of the prefab first.
                let is_scoped = !place.is_empty() && matches!(field.kind, Kind::Entity);
                let Some(value) = entry(Some(value), field.name).filter(|_| !is_scoped) else { continue };
                let keys = [place, &[name, field.name]].concat();
                let causes = self.faults(level, &field.kind, value).into_iter();
                problems
                    .extend(causes.map(|cause| level.problem(record, &keys, format!("{}: {cause}", keys.join(".")))));
            }
        };
        // A prefab that is missing has been found by expanding it.
        record.components().filter(|(name, _)| *name != "Prefab").for_each(|(name, value)| look_at(name, value, &[]));
        for (id, changes) in overrides(record) {
            let changed = changes.as_table().into_iter().flat_map(Table::iter).filter(|(name, _)| *name != "Prefab");
            changed.for_each(|(name, value)| look_at(name, value, &["Prefab", "overrides", id]));
        }
    }

    /// The faults in the values that `record` gives to its own script, and to those of its prefab's parts.
    fn script_fields(&self, level: &Level, record: &Record) -> Vec<Problem> {
        let mut problems = Vec::new();
        let mut compare = |owner: &Record, given: Option<&Value>, place: &[&str]| {
            let path = entry(owner.data().get("Script"), "path").and_then(Value::as_str).unwrap_or_default();
            for (name, value) in entry(given, "fields").and_then(Value::as_table).into_iter().flat_map(Table::iter) {
                let keys = [place, &["fields", name]].concat();
                let causes: Vec<String> = match self.scripts.check(path, name, value) {
                    // A part's ids are looked up in its own copy of the prefab first.
                    Ok(Some(Kind::Entity)) if owner.is_part() => Vec::new(),
                    Ok(kind) => {
                        let faults = kind.into_iter().flat_map(|kind| self.faults(level, kind, value));
                        faults.map(|cause| format!("{}: {cause}", keys.join("."))).collect()
                    }
                    Err(error) => vec![error.within("fields").within(&place.join(".")).to_string()],
                };
                problems.extend(causes.iter().map(|cause| level.problem(record, &keys, cause)));
            }
        };
        compare(record, record.data().get("Script"), &["Script"]);
        for (id, changes) in overrides(record) {
            if let Some(part) = level.get(&format!("{}/{id}", record.id())) {
                compare(part, entry(Some(changes), "Script"), &["Prefab", "overrides", id, "Script"]);
            }
        }
        problems
    }

    fn faults(&self, level: &Level, kind: &Kind, value: &Value) -> Vec<String> {
        match (kind, value) {
            (_, Value::Text(text)) if text.is_empty() => Vec::new(),
            (Kind::Asset(kind), Value::Text(path)) => self.file_fault(path, *kind).into_iter().collect(),
            (Kind::Entity, Value::Text(id)) if level.get(id).is_none() => vec![format!("no entity has the id `{id}`")],
            (Kind::Optional(inner), _) => self.faults(level, inner, value),
            (Kind::List(inner), Value::List(items)) => {
                items.iter().flat_map(|item| self.faults(level, inner, item)).collect()
            }
            (Kind::Struct(shape), Value::Table(table)) => {
                let given = shape.fields.iter().filter_map(|field| Some((&field.kind, table.get(field.name)?)));
                given.flat_map(|(kind, value)| self.faults(level, kind, value)).collect()
            }
            _ => Vec::new(),
        }
    }

    fn file_fault(&self, path: &str, kind: AssetKind) -> Option<String> {
        match self.files.resolve(path) {
            _ if kind == AssetKind::Model && Model::BUILTIN.contains(&path) => None,
            _ if kind == AssetKind::Font && Font::BUILTIN.contains(&path) => None,
            // A script may make the canvas.
            _ if kind == AssetKind::Texture && path.starts_with(Texture::CANVAS) => None,
            Ok(_) if kind == AssetKind::Font => self.looks.font(path).err().map(|error| error.to_string()),
            Ok(_) if AssetKind::of(path) != Some(kind) && kind != AssetKind::Level => {
                Some(format!("{path} is not a {}", format!("{kind:?}").to_lowercase()))
            }
            Ok(_) => None,
            Err(_) if self.whole.exists(path) => {
                Some(format!("{path} is hidden or in `exclude`, so it is not shipped"))
            }
            Err(error) => {
                let alike = self.listing.iter().map(String::as_str).filter(|other| AssetKind::of(other) == Some(kind));
                let hint = nearest(path, alike).map(|other| format!("; did you mean {other}?")).unwrap_or_default();
                Some(format!("{error}{hint}"))
            }
        }
    }
}
