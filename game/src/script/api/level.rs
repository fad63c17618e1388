//! Levels as prefabs, and switching from one to the next.

use std::sync::Arc;

use ashlar_engine::asset::path;
use ashlar_engine::describe::Table;
use ashlar_engine::ecs::Entity;
use ashlar_engine::scene::{Level, LevelId, Prefabs, Problem};
use mlua::{ExternalResult, Result};
use rustc_hash::FxHashMap;

use super::{Api, world};
use crate::script::Error;
use crate::script::state::State;

const TEXT: &str = r#"Any level can be a prefab. If it has one root entity, `world.instantiate` returns that; otherwise it returns a new
entity above the roots. References between the prefab's entities stay within each copy.

```lua
for x = 1, 3 do
  world.instantiate("prefabs/crate.level.toml", { Transform = { position = vec3(x * 2, 0, 0) } })
end
if input.pressed("r") then game.load_level(game.level()) end
```"#;

/// The levels that have been read, by their exact paths.
#[derive(Default)]
pub(in crate::script) struct Levels(pub FxHashMap<String, Arc<Level>>);

/// A level that stands in for the file of its path: the editor's, with the edits that are not saved.
#[derive(Default)]
struct Unsaved(Option<Arc<Level>>);

impl State {
    /// Makes `level` what scripts get when they load its path.
    pub fn prefer_level(&mut self, level: Arc<Level>) {
        self.local::<Unsaved>().0 = Some(level);
    }
}

/// The level at `path`, and whether it was read just now.
fn read(state: &mut State, path: &str) -> std::result::Result<(Arc<Level>, bool), Problem> {
    if let Some(level) = state.local::<Levels>().0.get(path) {
        return Ok((level.clone(), false));
    }
    let level = match state.local::<Unsaved>().0.as_deref().filter(|level| level.path() == path).cloned() {
        Some(unsaved) => unsaved,
        None => Level::load(&state.vfs, path)?,
    };
    let level = Arc::new(Prefabs::new(state.vfs.clone(), state.registry.clone()).expand(level));
    state.local::<Levels>().0.insert(path.to_owned(), level.clone());
    Ok((level, true))
}

fn spawn(state: &mut State, path: &str) -> std::result::Result<(Arc<Level>, Vec<Entity>), Problem> {
    let (level, is_new) = read(state, path)?;
    let (entities, problems) = level.spawn_despite_faults(&mut state.world, &state.registry);
    let (warnings, faults): (Vec<_>, Vec<_>) = problems.into_iter().partition(|problem| problem.is_warning);
    warnings.iter().filter(|_| is_new).take(20).for_each(|warning| tracing::warn!("{warning}"));
    let Some(fault) = faults.into_iter().next() else { return Ok((level, entities)) };
    entities.into_iter().for_each(|entity| _ = state.world.despawn(entity));
    Err(fault)
}

/// Fills the emptied world with the level at `path`.
pub(in crate::script) fn enter(state: &mut State, path: String) -> std::result::Result<(), Error> {
    let spawned = spawn(state, &path);
    // Its text is of no further use, and neither are the old level's prefabs.
    state.local::<Levels>().0.clear();
    state.level = path;
    spawned.map(drop).map_err(|problem| Error::new(&problem.file, problem.line, &problem.message))
}

fn instantiate(state: &mut State, path: &str) -> Result<Entity> {
    let (prefab, entities) = spawn(state, path).into_lua_err()?;
    let State { world, registry, .. } = state;
    let roots: Vec<_> = entities.iter().copied().filter(|entity| world.parent(*entity).is_none()).collect();
    let root = match roots[..] {
        [only] => only,
        _ => {
            let name = path::file_name(path).trim_end_matches(".level.toml");
            let root = registry.spawn(world, &Table::from_iter([("name", name.into())])).into_lua_err()?;
            roots.into_iter().try_for_each(|child| world.set_parent(child, Some(root))).into_lua_err()?;
            root
        }
    };
    let prefix = format!("spawned-{}-{}", root.index(), root.generation());
    for (record, entity) in prefab.records().zip(entities) {
        world.insert(entity, LevelId(format!("{prefix}/{}", record.id()).into()));
        let scoped = registry.with_references(record.data(), &|id| prefab.get(id).map(|_| format!("{prefix}/{id}")));
        for (name, value) in scoped.iter().filter(|(name, value)| record.data().get(name) != Some(*value)) {
            // Only an unknown key can be refused, and that was reported when the prefab was read.
            _ = registry.get(name).map(|component| component.set(world, entity, value));
        }
    }
    Ok(root)
}

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Prefabs and levels", TEXT);
    api.function(
        "world.instantiate(path: string, data?: table): Entity",
        "Adds a copy of a level. `data` is written over its root, as `world.spawn` would take it.",
        |lua, state, (path, data): (String, _)| {
            let root = instantiate(state, &path)?;
            world::fill_new(lua, state, root, data)
        },
    )?;
    api.function(
        "game.load_level(path: string)",
        "At the end of the step, destroys every entity and plays that level.",
        |_, state, path: String| {
            read(state, &path).into_lua_err()?;
            state.next_level = Some(path);
            Ok(())
        },
    )?;
    api.function("game.level(): string", "The path of the level that is being played.", |_, state, ()| {
        Ok(state.level.clone())
    })
}
