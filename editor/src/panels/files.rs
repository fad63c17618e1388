//! The panels that show files, and so stay as they are when another level is opened.

use super::browser::ContentBrowser;
use super::settings::{MaterialPanel, ProjectPanel};
use super::text::TextEditor;
use crate::document::Id;
use crate::files::references::Renaming;

#[derive(Default)]
pub struct FilePanels {
    pub browser: ContentBrowser,
    pub text: TextEditor,
    pub material: MaterialPanel,
    pub project: ProjectPanel,
    /// When another entity is selected, those that cover the inspector step back.
    pub selected: Option<Id>,
}

impl FilePanels {
    /// Goes on showing the same files under their new names.
    pub fn follow(&mut self, renaming: Renaming<'_>) {
        for path in self.browser.paths().chain([&mut self.text.path, &mut self.material.path]) {
            if let Some(new) = renaming.path(path) {
                *path = new;
            }
        }
    }
}
