//! The end of entities, and of a whole level.

use ashlar_engine::ecs::Entity;
use rustc_hash::FxHashSet;

use super::{Host, ROUNDS};
use crate::script::api;

impl Host {
    pub(super) fn destroy_doomed(&mut self) -> mlua::Result<()> {
        for _ in 0..ROUNDS {
            let doomed = std::mem::take(&mut self.state().doomed);
            if doomed.is_empty() {
                break;
            }
            self.destroy(&doomed, true)?;
            self.settle()?;
        }
        Ok(())
    }

    /// Every `on_destroy` runs before any entity or script goes, so each can still reach the others. With
    /// `may_escape`, a child that one of them moves elsewhere lives on.
    fn destroy(&mut self, roots: &[Entity], may_escape: bool) -> mlua::Result<()> {
        let state = self.state();
        let (doomed, mut seen) = (FxHashSet::from_iter(roots), FxHashSet::default());
        let families = roots.iter().flat_map(|&root| std::iter::once(root).chain(state.world.descendants(root)));
        let scripted: Vec<_> = families.filter(|it| self.seats.contains_key(it) && seen.insert(*it)).collect();
        drop(state);
        let mut ended = Vec::new();
        for entity in scripted {
            let is_doomed = |it| doomed.contains(&it);
            if !may_escape || is_doomed(entity) || self.state().world.ancestors(entity).any(is_doomed) {
                self.take_leave(entity)?;
                ended.push(entity);
            }
        }
        ended.into_iter().try_for_each(|entity| self.unseat(entity))?;
        roots.iter().rev().for_each(|root| _ = self.state().world.despawn(*root));
        Ok(())
    }

    fn roots(&self) -> Vec<Entity> {
        let world = &self.state().world;
        let mut roots: Vec<_> = world.query::<Entity>().filter(|it| world.parent(*it).is_none()).collect();
        roots.sort();
        roots
    }

    pub(super) fn switch_level(&mut self) -> mlua::Result<()> {
        let is_quitting = self.state().requests.quit.is_some();
        let Some(path) = self.state().next_level.take().filter(|_| !is_quitting) else { return Ok(()) };
        self.destroy(&self.roots(), false)?;
        // What `on_destroy` spawned, sent or asked for belongs to the old level too.
        self.roots().into_iter().for_each(|entity| _ = self.state().world.despawn(entity));
        let mut state = self.state();
        state.mail.clear();
        (state.next_level, state.pause.since_task, state.requests.level_is_new) = (None, None, true);
        // Its scripts start in the next step, when its models are there.
        let loaded = api::level::enter(&mut state, path);
        drop(state);
        loaded.unwrap_or_else(|error| self.tell(error));
        Ok(())
    }
}
