//! An open project: its files, the level that is being edited, and the game while it plays.

mod copies;
mod edits;
mod files;
mod land;
mod missing;
mod placing;
mod play;
mod prefabs;
mod recovery;
mod selection;
mod stage;

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail};
use ashlar_engine::asset::{self, Assets, Load, Vfs, write_atomic};
use ashlar_engine::describe::AssetKind;
use ashlar_engine::fill;
use ashlar_engine::jobs::Pool;
use ashlar_engine::profile::Recorder;
use ashlar_engine::render::Preset;
use ashlar_engine::scene::{Prefabs, Project, Registry};
use ashlar_game::{Extension, script};

pub use edits::model_name;
pub use land::{Stroke, Touch};
use missing::Missing;
pub use play::{HandChange, Play};
use recovery::Safekeeping;
use stage::Stage;

use crate::commands;
use crate::document::{Document, Id, LevelFile};
use crate::files::{Texts, Tree, Watcher, journal, locate};
use crate::log::Log;

/// A level that is wrong throughout would otherwise push everything else out of the console.
const MOST_REPORTED: usize = 100;

pub struct Workspace {
    pub root: PathBuf,
    pub project: Project,
    pub registry: Arc<Registry>,
    extension: Extension,
    pub assets: Assets,
    /// Every file of the project.
    pub files: Vec<String>,
    pub tree: Tree,
    /// Changes whenever the files have been looked at again.
    pub revision: u64,
    pub missing: Missing,
    pub texts: Texts,
    pub document: Document,
    /// The last is the one that the inspector shows.
    pub selection: Vec<Id>,
    pub stage: Stage,
    pub play: Option<Play>,
    /// What was changed by hand during the last play, and whether it is to be kept, until the user has answered.
    pub offered: Vec<(HandChange, bool)>,
    /// What was last copied. The system's clipboard can be read only when the user presses its shortcut.
    pub copied: String,
    /// The quality that the window's device draws at, for scripts to read.
    pub preset: Option<Preset>,
    /// The frames of the game that is playing, or that played last.
    pub recording: Option<Recorder>,
    file: LevelFile,
    safekeeping: Safekeeping,
    watcher: Option<Watcher>,
    /// Whether the level's file has been written since [`Workspace::take_level_touched`].
    level_touched: bool,
    /// The declared fields of the scripts that the inspector has shown.
    scripts: RefCell<HashMap<String, Result<Vec<script::Field>, String>>>,
}

impl Workspace {
    /// Opens the project that `path` is or lies in, at that level if it is one, and otherwise at the start level.
    pub fn open(path: &Path, extension: Extension, pool: Arc<Pool>) -> Result<Self> {
        let registry = Arc::new(extension.registry());
        let root = commands::project_root(path)?;
        let vfs = Vfs::folder(&root)?;
        journal::finish_moves(&root, &vfs);
        let project = Project::parse(&vfs.read_text(Project::FILE)?)?;
        let tree = Tree::scan(&root);
        let files = listing(&tree);
        let is_level = |path: &String| AssetKind::of(path) == Some(AssetKind::Level);
        let named = path.canonicalize()?.strip_prefix(&root)?.to_string_lossy().replace('\\', "/");
        let level = match (vfs.resolve(&project.start_level), files.iter().find(|path| is_level(path))) {
            _ if is_level(&named) => named,
            (Ok(start), _) => start,
            (Err(error), Some(other)) => {
                tracing::warn!("{}: start_level: {error}", Project::FILE);
                other.clone()
            }
            (Err(error), None) => bail!("{}: start_level: {error}", Project::FILE),
        };
        let assets = Assets::new(vfs, fill!(asset::Options { cache: crate::preferences::asset_cache(), watch: true }));
        let (file, document, stage) = load(&root, &level, &registry, pool, &assets)?;
        let (selection, scripts, missing, texts, safekeeping) = Default::default();
        let mut workspace = Self {
            tree,
            revision: 1,
            missing,
            texts,
            safekeeping,
            watcher: None,
            level_touched: false,
            root,
            project,
            registry,
            extension,
            assets,
            files,
            document,
            selection,
            stage,
            play: None,
            offered: Vec::new(),
            copied: String::new(),
            preset: None,
            recording: None,
            file,
            scripts,
        };
        workspace.look_for_missing();
        Ok(workspace)
    }

    /// Has `wake` called, from another thread, when a file changes or an asset has loaded.
    pub fn on_change(&mut self, wake: impl Fn() + Clone + Send + Sync + 'static) {
        self.assets.on_change(wake.clone());
        self.watcher = Some(Watcher::start(self.root.clone(), self.tree.clone(), wake));
    }

    /// Once a frame: catches up with the files.
    pub fn follow_files(&mut self) {
        if self.watcher.as_ref().is_some_and(Watcher::take_change) && Tree::scan(&self.root) != self.tree {
            self.refresh();
        }
        self.review_missing();
    }

    pub fn take_level_touched(&mut self) -> bool {
        std::mem::take(&mut self.level_touched)
    }

    /// Whether the level, or a file in the text editor, has changes that are not saved.
    pub fn is_unsaved(&self) -> bool {
        self.document.is_unsaved() || self.texts.unsaved().next().is_some()
    }

    pub fn save_texts(&mut self) -> Result<()> {
        if self.texts.unsaved().next().is_none() {
            return Ok(());
        }
        let result = self.texts.save(&self.root);
        self.refresh();
        result
    }

    pub fn open_level(&mut self, path: &str) -> Result<()> {
        let pool = self.stage.app.pool().clone();
        (self.file, self.document, self.stage) = load(&self.root, path, &self.registry, pool, &self.assets)?;
        self.safekeeping.leave_level();
        self.stop_playing();
        self.selection.clear();
        self.refresh();
        Ok(())
    }

    pub fn changed_on_disk(&self) -> bool {
        self.file.changed_on_disk()
    }

    pub fn save(&mut self) -> Result<()> {
        self.file.save(&mut self.document)?;
        tracing::info!("saved {}", self.document.level().path());
        Ok(())
    }

    /// Writes the level beside its file under a new name, and returns that.
    pub fn save_copy(&self) -> Result<String> {
        let stem = self.document.level().path().trim_end_matches(".level.toml");
        let mut names = (2..).map(|number| format!("{stem}-{number}.level.toml"));
        let path = names.find(|path| !self.assets.files().exists(path)).unwrap_or_default();
        write_atomic(locate(&self.root, &path)?, self.document.level().to_text())?;
        tracing::info!("saved {path}");
        Ok(path)
    }

    /// Looks again at what other programs may have changed.
    pub fn refresh(&mut self) {
        let (tree, level) = (Tree::scan(&self.root), self.document.level().path());
        self.level_touched |= tree.files.get(level) != self.tree.files.get(level);
        self.missing.note_renamings(&self.tree, &tree);
        (self.files, self.tree, self.revision) = (listing(&tree), tree, self.revision + 1);
        let settings = self.assets.files().read_text(Project::FILE).unwrap_or_default();
        if let Ok((project, _)) = Project::parse_with_warnings(&settings) {
            self.project = project;
        }
        self.texts.follow_disk(&self.root);
        self.look_for_missing();
        self.scripts.get_mut().clear();
        self.document.reload_prefabs();
        self.stage.reread_drafts();
    }

    /// Brings the viewport's world up to date with the document. Returns whether it changed.
    pub fn follow_edits(&mut self) -> bool {
        self.stage.follow(&mut self.document, &self.registry)
    }

    pub fn script_fields(&self, path: &str) -> Result<Vec<script::Field>, String> {
        let read = || {
            let text = self.assets.files().read_text(path).map_err(|error| error.to_string())?;
            script::declared_fields(path, &text).map_err(|error| error.to_string())
        };
        self.scripts.borrow_mut().entry(path.to_owned()).or_insert_with(read).clone()
    }

    pub fn model_error(&self, path: &str) -> Option<String> {
        if let Load::Failed(error) = self.assets.model(path) { Some(error.to_string()) } else { None }
    }

    #[cfg(test)]
    pub fn is_loading(&self) -> bool {
        self.assets.progress().is_some()
    }

    pub fn start_playing(&mut self, log: &Log) -> Result<()> {
        self.play = Some(Play::start(self, log.clone())?);
        self.recording = Some(Recorder::default());
        Ok(())
    }

    pub fn stop_playing(&mut self) {
        if let Some(play) = self.play.take() {
            self.offered = play.stop().into_iter().map(|change| (self.as_authored(change), true)).collect();
        }
    }
}

fn load(
    root: &Path,
    path: &str,
    registry: &Arc<Registry>,
    pool: Arc<Pool>,
    assets: &Assets,
) -> Result<(LevelFile, Document, Stage)> {
    let (file, document) = LevelFile::open(&locate(root, &assets.files().resolve(path)?)?, path)?;
    let document = document.with_prefabs(Prefabs::new(assets.files().clone(), registry.clone()));
    let (stage, problems) = Stage::new(&document, registry, pool, assets);
    tracing::info!("opened {path}");
    for problem in problems.iter().take(MOST_REPORTED) {
        if problem.is_warning { tracing::warn!("{problem}") } else { tracing::error!("{problem}") }
    }
    Ok((file, document, stage))
}

/// Images come last, since one model may bring dozens.
fn listing(tree: &Tree) -> Vec<String> {
    let mut files: Vec<_> = tree.files.keys().cloned().collect();
    files.sort_by_cached_key(|path| (AssetKind::of(path) == Some(AssetKind::Texture), path.to_lowercase()));
    files
}
