//! Everything that a menu, a shortcut or a panel can ask the editor to do.

mod file;

use std::path::PathBuf;

use egui::{Key, KeyboardShortcut, Modifiers};
use glam::Vec3;

pub use file::{FileAction, NewFile};

use crate::dialogs::{Browse, Naming};
use crate::document::Id;
use crate::layout::Tab;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Browse(Browse),
    Name(Naming),
    File(FileAction),
    /// Asks where to create a project from this template.
    BrowseForTemplate(&'static str),
    NewProject {
        folder: PathBuf,
        template: &'static str,
    },
    OpenProject(PathBuf),
    CloseProject,
    Quit,
    NewLevel(String),
    OpenLevel(String),
    Save,
    /// Saves even over what another program wrote.
    Overwrite,
    /// Saves under a new name, and goes on with that file.
    SaveCopy,
    /// Saves, and goes on only if that worked.
    SaveThen(Box<Action>),
    /// Goes on although there is unsaved work.
    Discard(Box<Action>),
    Import {
        files: Vec<PathBuf>,
        add: bool,
    },
    Export(PathBuf),
    /// Opens a file of the project in the program that the system has for it.
    OpenExternally(String),
    Refresh,
    Undo,
    Redo,
    Duplicate,
    Delete,
    Rename,
    /// Adds an entity with this component, or an empty one.
    AddEntity(Option<&'static str>),
    AddModel {
        path: String,
        at: Option<Vec3>,
    },
    AttachScript {
        path: String,
        to: Vec<Id>,
    },
    ApplyMaterial {
        path: String,
        to: Vec<Id>,
    },
    NewScript {
        path: String,
        attach: bool,
    },
    FrameSelection,
    PlayOrStop,
    Pause,
    Show(Tab),
    ResetLayout,
    Palette,
    Zoom(Zoom),
}

/// A change of the interface's size, on top of the screen's own scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zoom {
    In,
    Out,
    Reset,
}

impl Zoom {
    pub const ALL: [(&str, Self); 3] = [
        ("Larger interface", Self::In),
        ("Smaller interface", Self::Out),
        ("Interface at its usual size", Self::Reset),
    ];

    pub fn applied_to(self, factor: f32) -> f32 {
        match self {
            Self::In => (factor * 10.0 + 1.0).round() / 10.0,
            Self::Out => (factor * 10.0 - 1.0).round() / 10.0,
            Self::Reset => 1.0,
        }
    }
}

impl Action {
    /// Whether it would throw away unsaved work.
    pub fn leaves_level(&self) -> bool {
        use Action::*;
        matches!(self, NewProject { .. } | OpenProject(_) | CloseProject | Quit | NewLevel(_) | OpenLevel(_))
    }

    /// Whether it changes the level.
    pub fn edits(&self) -> bool {
        use Action::*;
        matches!(
            self,
            Undo | Redo
                | Duplicate
                | Delete
                | Rename
                | AddEntity(_)
                | AddModel { .. }
                | AttachScript { .. }
                | ApplyMaterial { .. }
        ) || matches!(self, File(action) if action.edits())
    }

    /// The title of the message that says why it went wrong.
    pub fn failure(&self) -> &'static str {
        use Action::*;
        match self {
            File(action) => action.failure(),
            Save | Overwrite | SaveCopy | SaveThen(_) => "It was not saved",
            OpenProject(_) | OpenLevel(_) | OpenExternally(_) => "It could not be opened",
            NewProject { .. } | NewLevel(_) | NewScript { .. } => "It could not be created",
            PlayOrStop => "The level cannot be played",
            _ => "That did not work",
        }
    }

    pub fn shortcut(&self) -> Option<KeyboardShortcut> {
        shortcuts().find(|(_, action)| action == self).map(|(shortcut, _)| shortcut)
    }

    /// Takes the shortcuts that were pressed out of this frame's input.
    pub fn from_keys(context: &egui::Context) -> Vec<Self> {
        let typing = context.text_edit_focused();
        let is_for_text = |action: &Self| typing && (action.edits() || *action == Self::FrameSelection);
        shortcuts()
            .filter(|(_, action)| !is_for_text(action))
            .filter(|(shortcut, _)| context.input_mut(|input| input.consume_shortcut(shortcut)))
            .map(|(_, action)| action)
            .collect()
    }
}

/// Those with Shift come first, since a shortcut without it also matches when it is held.
pub fn shortcuts() -> impl Iterator<Item = (KeyboardShortcut, Action)> {
    let (none, command) = (Modifiers::NONE, Modifiers::COMMAND);
    [
        (command | Modifiers::SHIFT, Key::Z, Action::Redo),
        (command | Modifiers::SHIFT, Key::N, Action::Name(Naming::Script { attach: true })),
        (command, Key::P, Action::Palette),
        (command, Key::Comma, Action::Show(Tab::Project)),
        (command, Key::Plus, Action::Zoom(Zoom::In)),
        (command, Key::Equals, Action::Zoom(Zoom::In)),
        (command, Key::Minus, Action::Zoom(Zoom::Out)),
        (command, Key::Num0, Action::Zoom(Zoom::Reset)),
        (command, Key::Y, Action::Redo),
        (command, Key::Z, Action::Undo),
        (command, Key::N, Action::Browse(Browse::NewProject)),
        (command, Key::O, Action::Browse(Browse::OpenProject)),
        (command, Key::I, Action::Browse(Browse::Import)),
        (command, Key::E, Action::Browse(Browse::Export)),
        (command, Key::S, Action::Save),
        (command, Key::Q, Action::Quit),
        (command, Key::D, Action::Duplicate),
        (none, Key::Delete, Action::Delete),
        (none, Key::F2, Action::Rename),
        (none, Key::F, Action::FrameSelection),
        (none, Key::F3, Action::Show(Tab::Timeline)),
        (none, Key::F5, Action::PlayOrStop),
        (none, Key::F6, Action::Pause),
    ]
    .into_iter()
    .map(|(modifiers, key, action)| (KeyboardShortcut::new(modifiers, key), action))
}
