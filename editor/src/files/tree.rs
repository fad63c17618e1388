//! What is in a project's folder, and noticing when that changes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant, SystemTime};

use super::{folder_of, join};

const INTERVAL: Duration = Duration::from_millis(500);

/// A file's size and when it was written. Renaming it changes neither.
pub type Stamp = (u64, Option<SystemTime>);

/// The files and folders that are not hidden.
#[derive(Clone, Default, PartialEq)]
pub struct Tree {
    pub files: BTreeMap<String, Stamp>,
    pub folders: BTreeSet<String>,
}

impl Tree {
    pub fn scan(root: &Path) -> Self {
        let (mut tree, mut pending) = (Self::default(), vec![(String::new(), root.to_owned())]);
        while let Some((folder, real)) = pending.pop() {
            for entry in fs::read_dir(&real).into_iter().flatten().flatten() {
                let Some(name) = entry.file_name().into_string().ok().filter(|name| !name.starts_with('.')) else {
                    continue;
                };
                let (path, Ok(facts)) = (join(&folder, &name), fs::metadata(entry.path())) else { continue };
                let leads_out = || !entry.path().canonicalize().is_ok_and(|real| real.starts_with(root));
                if entry.file_type().is_ok_and(|kind| kind.is_symlink()) && leads_out() {
                    continue;
                }
                if facts.is_file() {
                    tree.files.insert(path, (facts.len(), facts.modified().ok()));
                } else if let (true, Ok(inner)) = (facts.is_dir(), entry.path().canonicalize()) {
                    // A link to a folder on the way here would make the tree endless.
                    let is_above = |above: &Path| root.join(above).canonicalize().is_ok_and(|above| above == inner);
                    if !Path::new(&folder).ancestors().any(is_above) {
                        tree.folders.insert(path.clone());
                        pending.push((path, inner));
                    }
                }
            }
        }
        tree
    }

    /// Whether the path is taken, on any system: some do not tell capitals from small letters.
    pub fn has(&self, path: &str) -> bool {
        self.files.keys().chain(&self.folders).any(|other| other.eq_ignore_ascii_case(path))
    }

    pub fn folders_in<'a>(&'a self, folder: &'a str) -> impl Iterator<Item = &'a String> {
        self.folders.iter().filter(move |path| folder_of(path) == folder)
    }

    /// `stem`, or `stem-2` and so on where that is taken.
    pub fn free_stem(&self, folder: &str, stem: &str, ending: &str) -> String {
        let mut stems = [stem.to_owned()].into_iter().chain((2..).map(|number| format!("{stem}-{number}")));
        stems.find(|stem| !self.has(&join(folder, &format!("{stem}{ending}")))).unwrap_or_default()
    }
}

/// Looks at a project on a thread of its own, until it is dropped.
pub struct Watcher(Arc<AtomicBool>);

impl Watcher {
    pub fn start(root: PathBuf, mut known: Tree, wake: impl Fn() + Send + 'static) -> Self {
        let changed = Arc::new(AtomicBool::new(false));
        let weak = Arc::downgrade(&changed);
        std::thread::spawn(move || {
            let mut pause = INTERVAL;
            loop {
                std::thread::sleep(pause);
                let Some(changed) = weak.upgrade() else { return };
                let start = Instant::now();
                let now = Tree::scan(&root);
                // However many files there are, looking takes at most a fiftieth of a core.
                pause = INTERVAL.max(start.elapsed() * 50);
                if now != known {
                    known = now;
                    changed.store(true, Ordering::Release);
                    wake();
                }
            }
        });
        Self(changed)
    }

    /// Whether anything has changed since the last call.
    pub fn take_change(&self) -> bool {
        self.0.swap(false, Ordering::Acquire)
    }
}
