//! What there is to play, and finding it from a path.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use ashlar_engine::app::App;
use ashlar_engine::asset::{self, Vfs};
use ashlar_engine::describe::AssetKind;
use ashlar_engine::scene::{Level, Project, Registry};

/// What a run begins with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Start {
    /// The level file at this path.
    File(String),
    /// A level in memory, such as the editor's unsaved one.
    Level(Arc<Level>),
    /// The model file at this path, staged as a level.
    Model(String),
}

impl Start {
    /// The path of the file in the project.
    pub fn path(&self) -> &str {
        match self {
            Self::File(path) | Self::Model(path) => path,
            Self::Level(level) => level.path(),
        }
    }
}

/// A game that is ready to be played, any number of times.
#[derive(Clone)]
#[non_exhaustive]
pub struct Game {
    /// Its files.
    pub files: Vfs,
    /// Its settings.
    pub project: Project,
    /// Where it begins.
    pub start: Start,
    /// The components that its levels and scripts can name.
    pub registry: Arc<Registry>,
    /// Adds the game's own systems, written in Rust, to each run.
    pub add_systems: fn(&mut App),
}

impl Game {
    /// A game that begins with the project's start level, and has the engine's own components and systems.
    pub fn new(files: Vfs, project: Project) -> Self {
        let start = Start::File(project.start_level.clone());
        Self { files, project, start, registry: Registry::standard().into(), add_systems: |_| {} }
    }

    /// Like [`Game::new`], with the settings in the project file among `files`.
    pub fn from_files(files: Vfs) -> Result<Self> {
        let project = Project::parse(&files.read_text(Project::FILE)?)?;
        Ok(Self::new(files, project))
    }

    /// The game at `path`: a project's folder or file, a level file inside a project, a pack, or a model file.
    pub fn open(path: &Path) -> Result<Self> {
        let whole = path.canonicalize().map_err(|error| asset::Error::io(path.display(), &error))?;
        let name = whole.file_name().unwrap_or_default().to_string_lossy();
        if whole.is_dir() {
            if !whole.join(Project::FILE).is_file() {
                bail!("{}: this folder is not a project, since it has no {}", path.display(), Project::FILE);
            }
            return Self::from_files(Vfs::folder(whole)?);
        }
        let (extension, project) = (asset::path::extension(&name), Project::root_of(&whole));
        if extension == "pack" {
            return Self::from_files(Vfs::pack(path)?);
        }
        let kind = AssetKind::of(&name);
        if kind != Some(AssetKind::Model) && (extension != "toml" || kind == Some(AssetKind::Material)) {
            bail!(
                "{}: this cannot be played; name a project folder, a level (.level.toml), \
                 a model (.glb, .gltf or .obj) or a pack (.pack)",
                path.display()
            );
        }
        let Some(root) = project else {
            if extension == "toml" {
                bail!(
                    "{}: a level must be inside a project, but no folder above it has an {}",
                    path.display(),
                    Project::FILE
                );
            }
            let root = folder_of_model(&whole);
            let mut game = Self::new(Vfs::folder(root)?, Project::default());
            (game.project.name, game.start) = (name.to_string(), Start::Model(relative(&whole, root)));
            return Ok(game);
        };
        let mut game = Self::from_files(Vfs::folder(&root)?)?;
        if name != Project::FILE {
            game.start = if extension == "toml" { Start::File } else { Start::Model }(relative(&whole, &root));
        }
        Ok(game)
    }

    /// The game in the pack beside this program, wherever it was started from and through whatever link.
    pub fn beside_executable() -> Result<Self> {
        let program = std::env::current_exe()
            .and_then(|path| path.canonicalize())
            .context("cannot find this program's folder")?;
        let pack = asset::pack_of(&program);
        if !pack.exists() {
            bail!(
                "{}: no such file; put the game's pack there, or name a project, a level or a model to play",
                pack.display()
            );
        }
        Self::from_files(Vfs::pack(pack)?)
    }
}

/// The path of `file` within `root`, as a project writes it.
fn relative(file: &Path, root: &Path) -> String {
    let parts: Vec<_> = file.iter().skip(root.iter().count()).map(|part| part.to_string_lossy()).collect();
    parts.join("/")
}

/// The nearest folder that holds a model file and all that it refers to, such as `../textures/wall.png`.
fn folder_of_model(file: &Path) -> &Path {
    let (parent, top) = (file.parent().unwrap_or(file), file.ancestors().last().unwrap_or(file));
    let path = relative(file, top);
    // Parsing a large file twice would delay the first frame.
    let may_climb = match asset::path::extension(&path).as_str() {
        "gltf" => std::fs::read_to_string(file).is_ok_and(|text| text.contains("..")),
        extension => extension == "obj",
    };
    let sides = may_climb.then(|| asset::Model::side_files(&Vfs::folder(top).ok()?, &path).ok()).flatten();
    let holds_all = |folder: &&Path| sides.iter().flatten().all(|side| top.join(side).starts_with(folder));
    parent.ancestors().find(holds_all).unwrap_or(parent)
}
