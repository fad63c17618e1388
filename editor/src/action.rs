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
    Copy,
    Cut,
    /// Adds the entities in this text, or those that were last copied.
    Paste(Option<String>),
    Deselect,
    Hide,
    Lock,
    DropToSurface,
    AddPrefab {
        path: String,
        at: Option<Vec3>,
    },
    MakePrefab,
    UnpackPrefab(Id),
    /// Of an instance, or of one of its parts.
    ApplyOverrides(Id),
    RevertOverrides(Id),
    BakeNavigation,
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
    /// Plays one step, and pauses.
    Step,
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
                | Cut
                | Paste(_)
                | DropToSurface
                | AddPrefab { .. }
                | MakePrefab
                | UnpackPrefab(_)
                | ApplyOverrides(_)
                | RevertOverrides(_)
                | AddEntity(_)
                | AddModel { .. }
                | AttachScript { .. }
                | ApplyMaterial { .. }
        ) || matches!(self, File(action) if action.edits())
    }

    /// Whether the viewport must find a place for what it adds, which takes a look at the whole level.
    pub fn needs_place(&self) -> bool {
        matches!(self, Self::AddEntity(_) | Self::AddModel { at: None, .. } | Self::AddPrefab { at: None, .. })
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
        let is_plain = |action: &Self| matches!(action, Self::FrameSelection | Self::Hide | Self::Lock | Self::Copy);
        // Escape has already taken the keyboard from a field by now, so it is the editor's only if there was none.
        let (had_focus, id) = (context.memory(|memory| memory.focused().is_some()), egui::Id::unique("had focus"));
        let was_busy = context.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(id), had_focus));
        let is_busy = was_busy || egui::Popup::is_any_open(context) || egui::DragAndDrop::has_any_payload(context);
        let is_taken =
            |action: &Self| (typing && (action.edits() || is_plain(action))) || (is_busy && *action == Self::Deselect);
        let clipboard = |event: &egui::Event| match event {
            egui::Event::Copy => Some(Self::Copy),
            egui::Event::Cut => Some(Self::Cut),
            egui::Event::Paste(text) if text.contains("[[entity]]") => Some(Self::Paste(Some(text.clone()))),
            _ => None,
        };
        let from_clipboard: Vec<_> =
            context.input(|input| input.events.iter().filter_map(clipboard).filter(|_| !typing).collect());
        shortcuts()
            .filter(|(_, action)| !is_taken(action))
            .filter(|(shortcut, action)| match action {
                // Left in the input, since it also ends whatever a panel is waiting for.
                Self::Deselect => context.input(|input| input.key_pressed(shortcut.logical_key)),
                _ => context.input_mut(|input| input.consume_shortcut(shortcut)),
            })
            .map(|(_, action)| action)
            .chain(from_clipboard)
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
        (command, Key::C, Action::Copy),
        (command, Key::X, Action::Cut),
        (command, Key::V, Action::Paste(None)),
        (command, Key::G, Action::MakePrefab),
        (none, Key::Escape, Action::Deselect),
        (none, Key::End, Action::DropToSurface),
        (none, Key::H, Action::Hide),
        (none, Key::L, Action::Lock),
        (none, Key::F7, Action::Step),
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
