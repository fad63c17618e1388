//! What the editor remembers about its user, across projects.

use std::path::{Path, PathBuf};

use ashlar_engine::asset::{decode_text, write_atomic};
use serde::{Deserialize, Serialize};

const FORMAT: u32 = 1;
const MOST_RECENT: usize = 8;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    format: u32,
    /// Projects, the last opened first.
    pub recent: Vec<PathBuf>,
    /// Where files were last imported from.
    pub import_folder: Option<PathBuf>,
    /// The interface's size on top of the screen's own scale, once it has been changed.
    pub zoom: Option<f32>,
    /// How the panels are docked, once they have been moved.
    pub layout: Option<serde_json::Value>,
    #[serde(skip)]
    file: Option<PathBuf>,
}

impl Preferences {
    /// Reads the user's file. Nothing in it is precious, so a damaged one counts as empty.
    pub fn load() -> Self {
        Self::read(user_folders().map(|folders| folders.config_dir().join("editor.json")))
    }

    pub fn read(file: Option<PathBuf>) -> Self {
        let text = file.as_ref().and_then(|file| decode_text("", std::fs::read(file).ok()?).ok());
        let stored: Self = serde_json::from_str(&text.unwrap_or_default()).unwrap_or_default();
        // A newer editor's file is read as far as it is understood, and left as it is.
        Self { file: file.filter(|_| stored.format <= FORMAT), format: FORMAT, ..stored }
    }

    pub fn remember_project(&mut self, root: &Path) {
        self.recent.retain(|other| other != root);
        self.recent.insert(0, root.to_owned());
        self.recent.truncate(MOST_RECENT);
        self.store();
    }

    pub fn store(&self) {
        if let (Some(file), Ok(json)) = (&self.file, serde_json::to_vec_pretty(self))
            && let Err(error) = write_atomic(file, json)
        {
            tracing::warn!("preferences are not kept: {error}");
        }
    }
}

pub fn user_folders() -> Option<directories::ProjectDirs> {
    directories::ProjectDirs::from("", "", "ashlar")
}

/// Where the results of slow imports are kept, for all projects.
pub fn asset_cache() -> Option<PathBuf> {
    user_folders().map(|folders| folders.cache_dir().join("assets"))
}
