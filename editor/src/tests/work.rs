//! A stretch of work on a small project, which is the same each time that it is done.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use ashlar_engine::asset::Vfs;
use ashlar_engine::describe::{Table, Value};
use ashlar_engine::jobs::Pool;
use glam::Vec3;

use crate::action::Action;
use crate::files::journal;
use crate::workspace::Workspace;

const FILES: [(&str, &str); 10] = [
    ("ashlar.toml", "format = 1\nstart_level = 'levels/main.level.toml'\n"),
    ("levels/main.level.toml", "format = 1\n[[entity]]\nid = '0'\nScript.path = 'a.lua'\n[[entity]]\nid = '1'\n"),
    ("levels/other.level.toml", "format = 1\n[[entity]]\nid = '0'\nScript.path = 'a.lua'\nModel.path = 'hut.gltf'\n"),
    ("a.lua", "return {}\n"),
    ("user.lua", "return require('a')\n"),
    ("hut.gltf", r#"{"asset": {"version": "2.0"}, "buffers": [{"uri": "hut.bin", "byteLength": 1}]}"#),
    ("hut.bin", "1"),
    ("wet.material.toml", "format = 1\nshader = 'wet.glsl'\n"),
    ("wet.glsl", "#include \"noise.glsl\"\n"),
    ("noise.glsl", ""),
];

/// Each moves from the one place to the other, or back.
const MOVES: [[&str; 2]; 5] = [
    ["a.lua", "scripts/b.lua"],
    ["levels", "maps"],
    ["hut.gltf", "models/hut.gltf"],
    ["wet.glsl", "shaders/wet.glsl"],
    ["noise.glsl", "lib/hiss.glsl"],
];

#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// Adds or replaces one of a few entities.
    Put(u8),
    Delete(u8),
    Undo,
    Redo,
    Type,
    Save,
    SaveTexts,
    Move(usize),
    /// Git merges a team mate's entity into the level's file, and the editor merges the unsaved edits with that.
    Merge,
}

pub fn make_project(root: &Path) {
    fs::create_dir_all(root.join("levels")).unwrap();
    FILES.iter().for_each(|(path, text)| fs::write(root.join(path), text).unwrap());
}

pub fn open(path: &Path) -> Result<Workspace> {
    Workspace::open(path, ashlar_game::Extension::NONE, Arc::new(Pool::new(1)?))
}

/// Opens a project as a user does who accepts the work that is offered.
pub fn reopen(root: &Path) -> Workspace {
    let mut workspace = open(root).unwrap();
    if let Some((journal, _)) = journal::left_behind(workspace.assets.files()) {
        workspace.recover(&journal).unwrap();
    }
    workspace
}

impl Step {
    /// Seed 0 gives one step of each kind that writes files.
    pub fn list(seed: u64) -> Vec<Self> {
        use Step::*;
        if seed == 0 {
            return vec![Put(2), Type, Move(0), Merge, Move(1), Save, SaveTexts, Move(2), Put(0)];
        }
        let mut random = fastrand::Rng::with_seed(seed);
        let mut step = || match random.u8(..16) {
            0..6 => Put(random.u8(..5)),
            6 => Delete(random.u8(..5)),
            7 | 8 => Undo,
            9 => Redo,
            10 => Type,
            11 => Save,
            12 => SaveTexts,
            13 => Merge,
            _ => Move(random.usize(..MOVES.len())),
        };
        (0..24).map(|_| step()).collect()
    }

    /// Does it as the step with this number, and ends the frame.
    pub fn take(self, number: usize, workspace: &mut Workspace) -> Result<()> {
        let root = workspace.root.clone();
        match self {
            Self::Put(id) => {
                let path = if workspace.tree.has("a.lua") { "a.lua" } else { "scripts/b.lua" };
                let data =
                    Value::parse(&format!("{{ id = '{id}', name = '{number}', Script = {{ path = '{path}' }} }}"));
                workspace.document.put("Put", data.as_table().cloned().unwrap());
            }
            Self::Delete(id) => workspace.document.delete(&[id.to_string().into()]),
            Self::Undo => workspace.edit(Action::Undo, Vec3::ZERO)?,
            Self::Redo => workspace.edit(Action::Redo, Vec3::ZERO)?,
            Self::Type => {
                workspace.texts.open(&root, "user.lua")?;
                workspace.texts.0[0].text += &format!("-- {number}\n");
                // In place of the second for which typing waits.
                workspace.rescue()?;
            }
            Self::Save => workspace.save()?,
            Self::SaveTexts => workspace.save_texts()?,
            Self::Move(which) => match MOVES[which] {
                [from, to] if workspace.tree.has(from) => workspace.move_file(from, to)?,
                [to, from] => workspace.move_file(from, to)?,
            },
            Self::Merge => {
                let (ours, theirs) = (root.join(workspace.document.level().path()), root.join(".theirs"));
                fs::write(&theirs, format!("{}\n[[entity]]\nid = 'theirs {number}'\n", fs::read_to_string(&ours)?))?;
                crate::merge::merge_files(&ours, &ours, &theirs)?;
                workspace.merge_with_disk()?;
            }
        }
        workspace.document.finish_step();
        workspace.keep_journal();
        Ok(())
    }
}

/// All that a user has made.
#[derive(Debug, PartialEq)]
pub struct Work {
    pub files: BTreeMap<String, String>,
    /// The open level's entities, and the script that is typed in, whether or not they are saved.
    pub open: (BTreeMap<String, Table>, String),
}

impl Work {
    pub fn of(workspace: &Workspace) -> Self {
        let disk = Vfs::folder(&workspace.root).unwrap();
        let files: BTreeMap<_, _> = disk.list("").iter().map(|it| (it.clone(), disk.read_text(it).unwrap())).collect();
        let entities = workspace.document.level().records().map(|it| (it.id().to_string(), it.data().clone()));
        let text = workspace.texts.0.first().map_or(&files["user.lua"], |open| &open.text).clone();
        Self { files, open: (entities.collect(), text) }
    }

    /// What there is before each step of a seed, and after the last, when nothing goes wrong.
    pub fn undisturbed(seed: u64) -> Vec<Self> {
        let folder = tempfile::tempdir().unwrap();
        make_project(folder.path());
        let mut workspace = open(folder.path()).unwrap();
        let mut all = vec![Self::of(&workspace)];
        for (number, step) in Step::list(seed).into_iter().enumerate() {
            step.take(number, &mut workspace).unwrap();
            all.push(Self::of(&workspace));
        }
        all
    }
}
