//! Hot reload. It looks at the files of loaded assets in turn, which works alike on every system and network drive.

use std::{
    collections::BTreeMap,
    sync::Weak,
    time::{Duration, Instant},
};

use super::{Sources, Store};

const INTERVAL: Duration = Duration::from_millis(200);

/// The assets whose files differed at the last look, and how they were then.
type Changes = BTreeMap<(&'static str, String), Sources>;

pub(super) fn start(store: Weak<Store>) {
    let watch = move || {
        let mut changes = Changes::new();
        loop {
            let Some(store) = store.upgrade() else { return };
            let start = Instant::now();
            let settled = look(&store, &mut changes);
            // However many files there are, looking takes at most a twentieth of a core.
            let pause = INTERVAL.max(start.elapsed() * 20);
            settled.into_iter().for_each(|(kind, path)| reload(&store, kind, &path));
            drop(store);
            std::thread::sleep(pause);
        }
    };
    if let Err(error) = std::thread::Builder::new().name("asset watcher".into()).spawn(watch) {
        tracing::warn!("changed files will not be reloaded: {error}");
    }
}

/// The assets whose files have changed, and have been the same for two looks: an exporter may still be writing.
fn look(store: &Store, changes: &mut Changes) -> Vec<(&'static str, String)> {
    let mut loaded = Vec::new();
    for (&kind, slots) in &store.state.lock().slots {
        let resting = slots.iter().filter(|(_, slot)| !slot.is_loading);
        loaded.extend(resting.map(|(path, slot)| ((kind, path.clone()), slot.sources.clone())));
    }
    let (before, mut settled) = (std::mem::take(changes), Vec::new());
    for (asset, sources) in loaded {
        let now: Sources = sources.keys().map(|path| (path.clone(), store.files.stamp(path))).collect();
        if before.get(&asset) == Some(&now) {
            settled.push(asset);
        } else if now != sources {
            changes.insert(asset, now);
        }
    }
    settled
}

fn reload(store: &Store, kind: &'static str, path: &str) {
    let mut state = store.state.lock();
    let Some(slot) = state.slots.get_mut(kind).and_then(|slots| slots.get_mut(path)) else { return };
    slot.is_loading = true;
    let importer = slot.importer.clone();
    state.progress.total += 1;
    drop(state);
    tracing::info!("{path}: reloading");
    match store.loaders() {
        Some(loaders) => loaders.install(|| store.import(kind, path, &importer)),
        None => store.import(kind, path, &importer),
    }
}
