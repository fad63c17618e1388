//! What can be asked of the project's files.

use std::path::PathBuf;

use crate::look::Icon;

#[derive(Clone, Debug, PartialEq)]
pub enum FileAction {
    /// Opens a file in whatever suits its kind.
    Open(String),
    OpenText {
        path: String,
        line: Option<usize>,
    },
    SaveText(String),
    OverwriteText(String),
    ReloadText(String),
    /// Asks first if it has unsaved edits.
    CloseText(String),
    DiscardText(String),
    /// Shows a file in the content browser.
    Reveal(String),
    AskToCreate(NewFile),
    Create(NewFile, String),
    Duplicate(String),
    AskToRename(String),
    /// Pairs of an old path and a new one.
    Move(Vec<(String, String)>),
    /// Asks first if anything refers to them.
    AskToTrash(Vec<String>),
    Trash(Vec<String>),
    ShowTrash,
    Relink {
        from: String,
        to: String,
    },
    /// Joins the unsaved edits with what another program wrote to the level.
    Merge,
    Recover(PathBuf),
    DiscardJournal(PathBuf),
}

impl FileAction {
    /// Whether it may change the open level.
    pub fn edits(&self) -> bool {
        matches!(self, Self::AskToRename(_) | Self::Move(_) | Self::Relink { .. })
    }

    pub fn failure(&self) -> &'static str {
        match self {
            Self::Open(_) | Self::OpenText { .. } | Self::ShowTrash => "It could not be opened",
            Self::SaveText(_) | Self::OverwriteText(_) => "The file was not saved",
            Self::Create(..) | Self::Duplicate(_) => "It could not be created",
            Self::Move(_) => "It could not be moved",
            Self::AskToTrash(_) | Self::Trash(_) => "It could not be deleted",
            Self::Merge => "The level could not be merged",
            Self::Recover(_) => "The work could not be recovered",
            _ => "That did not work",
        }
    }
}

impl From<FileAction> for super::Action {
    fn from(action: FileAction) -> Self {
        Self::File(action)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NewFile {
    Folder,
    Level,
    Script,
    Material,
    Shader,
}

impl NewFile {
    pub const ALL: [Self; 5] = [Self::Folder, Self::Level, Self::Script, Self::Material, Self::Shader];

    pub fn noun(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn ending(self) -> &'static str {
        match self {
            Self::Folder => "",
            Self::Level => ".level.toml",
            Self::Script => ".lua",
            Self::Material => ".material.toml",
            Self::Shader => ".glsl",
        }
    }

    pub fn icon(self) -> Icon {
        if self == Self::Folder { Icon::Folder } else { Icon::of_file(self.ending()) }
    }
}
