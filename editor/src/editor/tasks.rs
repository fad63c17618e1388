//! Imports and exports, which run beside the interface.

use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use anyhow::{Result, anyhow};
use ashlar_engine::describe::AssetKind;

use super::Editor;
use crate::action::{Action, FileAction};
use crate::commands;
use crate::progress::Progress;

/// Long work on a thread of its own, which ends in what to do next.
pub(super) struct Task {
    pub status: &'static str,
    failure: &'static str,
    pub progress: Progress,
    thread: JoinHandle<Result<Vec<Action>>>,
}

impl Editor {
    /// With `add`, the models among `files` are then placed in the level.
    pub(super) fn start_import(&mut self, files: Vec<PathBuf>, add: bool) {
        let Some(workspace) = &self.workspace else { return };
        let (root, add) = (workspace.root.clone(), add && workspace.play.is_none());
        let assets = workspace.assets.clone();
        self.preferences.import_folder = files.first().and_then(|file| file.parent()).map(Path::to_owned);
        self.preferences.store();
        self.start_task("Importing…", "The import failed", move |progress| {
            let paths = commands::import(&root, &files, progress)?;
            let reveal = paths.last().map(|path| FileAction::Reveal(path.clone()).into());
            let models = paths
                .into_iter()
                .filter(|path| add && AssetKind::of(path) == Some(AssetKind::Model))
                // Here, since placing a model waits for its size.
                .inspect(|path| _ = assets.model_now(path));
            let additions = models.map(|path| Action::AddModel { path, at: None });
            Ok([Action::Refresh].into_iter().chain(reveal).chain(additions).collect())
        });
    }

    pub(super) fn start_export(&mut self, folder: PathBuf) {
        let (root, extension) = (self.root(), self.extension);
        self.start_task("Exporting…", "The export failed", move |progress| {
            tracing::info!("exported {}", commands::export(&root, &folder, None, extension, progress)?.display());
            Ok(Vec::new())
        });
    }

    pub(super) fn finish_tasks(&mut self) {
        for task in self.tasks.extract_if(.., |task| task.thread.is_finished()).collect::<Vec<_>>() {
            match task.thread.join().unwrap_or_else(|_| Err(anyhow!("the work ended in a crash"))) {
                Ok(actions) => self.actions.extend(actions),
                Err(error) => self.fail(task.failure, &error),
            }
        }
    }

    fn start_task(
        &mut self,
        status: &'static str,
        failure: &'static str,
        work: impl FnOnce(&Progress) -> Result<Vec<Action>> + Send + 'static,
    ) {
        let progress = Progress::default();
        let reported = progress.clone();
        self.tasks.push(Task { status, failure, progress, thread: std::thread::spawn(move || work(&reported)) });
    }
}
