//! Takes in scripts and prefabs that were saved during play.

use std::time::SystemTime;

use ashlar_engine::ecs::World;
use rustc_hash::FxHashMap;

use super::Host;
use super::instances::Status;
use crate::script::api::level::Levels;
use crate::script::api::module::Sources;

/// The time and size that each file had when it was last looked at, which saves reading those that rest.
#[derive(Default)]
pub(super) struct Watch(FxHashMap<String, Option<(SystemTime, u64)>>);

impl Host {
    /// Looks at every file that scripts have asked for, and reloads those that changed.
    pub fn reload_changed(&mut self, world: &mut World) {
        let changed = self.changed_files();
        if !changed.is_empty() {
            self.with_world(world, |host| host.reload(&changed));
        }
    }

    fn changed_files(&mut self) -> Vec<String> {
        let state = &mut *self.vm.state();
        let vfs = state.vfs.clone();
        let Some(root) = vfs.root() else { return Vec::new() };
        let mut was_touched = |path: &String| {
            let metadata = root.join(path).metadata().ok();
            let stamp = metadata.and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())));
            // An editor may take the file away for a moment while it saves.
            self.watch.0.insert(path.clone(), stamp) != Some(stamp) && stamp.is_some()
        };
        state.local::<Levels>().0.retain(|path, _| !was_touched(path));
        let sources = state.local::<Sources>().0.iter();
        let differs = |path, hash: &Option<u64>| vfs.read_text(path).ok().map(|text| Sources::hash(&text)) != *hash;
        sources.filter(|(path, hash)| was_touched(path) && differs(path, hash)).map(|(path, _)| path.clone()).collect()
    }

    fn reload(&mut self, paths: &[String]) -> mlua::Result<()> {
        let mut any = false;
        for path in paths {
            self.state().running = None;
            match self.ask::<()>("reload", &**path) {
                Ok(()) => {
                    tracing::info!("reloaded {path}");
                    any = true;
                }
                Err(error) => self.blame(None, *error, path),
            }
        }
        for class in (0..self.classes.len()).filter(|_| any) {
            let members = &mut self.classes[class].members;
            members.iter_mut().filter(|it| it.status == Status::Stopped).for_each(|it| it.status = Status::Running);
            let waiting: Vec<_> =
                members.iter().filter(|it| it.status == Status::NotStarted).map(|it| it.entity).collect();
            self.load(class, waiting.first().copied())?;
            waiting.into_iter().try_for_each(|entity| self.start(entity))?;
        }
        Ok(())
    }
}
