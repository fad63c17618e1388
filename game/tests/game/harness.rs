//! Small games made of a few strings.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ashlar_engine::asset::{self, Assets, Vfs};
use ashlar_engine::fill;
use ashlar_engine::jobs::Pool;
use ashlar_game::script::{Error, Output};
use ashlar_game::{Game, Session, SessionOptions};

pub const LEVEL: &str = "levels/main.level.toml";
const PROJECT: &str = "format = 1\nname = \"trial\"\n[scripts]\ninstructions = 20\nmemory = 32\n\
    [input]\njump = [\"space\", \"pad_south\"]\nmove_x = [\"d\", \"-a\", \"pad_left_x\"]\nmove_y = [\"w\", \"-s\"]\n";

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// A script with these lines at its top level, in which `S` is its table. They keep their line numbers.
pub fn script(lines: &str) -> String {
    format!("local S = {{}} {lines}\nreturn S")
}

/// `files`, and unless they have their own, a project file and a level with an entity for each `scripts/NAME.lua`.
pub fn project(files: &[(&str, &str)]) -> Vec<(String, String)> {
    let mut level = "format = 1\n".to_owned();
    for name in files.iter().filter_map(|(path, _)| path.strip_prefix("scripts/")?.strip_suffix(".lua")) {
        level +=
            &format!("[[entity]]\nid = \"{name}\"\nname = \"{name}\"\nScript = {{ path = \"scripts/{name}.lua\" }}\n");
    }
    let defaults = [("ashlar.toml", PROJECT), (LEVEL, &level)];
    let missing = defaults.iter().filter(|(path, _)| files.iter().all(|file| file.0 != *path));
    files.iter().chain(missing).map(|(path, text)| (path.to_string(), text.to_string())).collect()
}

pub fn project_folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    project(files).iter().for_each(|(path, text)| asset::write_atomic(folder.path().join(path), text).unwrap());
    folder
}

pub fn game(files: &[(&str, &str)]) -> Game {
    Game::from_files(Vfs::memory(project(files))).unwrap()
}

pub struct Play {
    pub session: Session,
    pub printed: Vec<String>,
    pub errors: Vec<Error>,
}

impl Play {
    pub fn new(files: &[(&str, &str)]) -> Self {
        Self::with(&game(files), |_| {})
    }

    pub fn with(game: &Game, choose: impl FnOnce(&mut SessionOptions)) -> Self {
        let assets = Assets::new(game.files.clone(), fill!(asset::Options { blocking: true }));
        let mut options = SessionOptions::default();
        choose(&mut options);
        let session = Session::new(game, &assets, Arc::new(Pool::new(1).unwrap()), options).unwrap();
        Self { session, printed: Vec::new(), errors: Vec::new() }
    }

    pub fn steps(&mut self, count: u32) -> &mut Self {
        for _ in 0..count {
            self.session.app_mut().simulate(1).unwrap();
        }
        for output in self.session.take_output() {
            match output {
                Output::Print(line) => self.printed.push(line),
                Output::Error(error) => self.errors.push(error),
                other => panic!("{other:?}"),
            }
        }
        self
    }

    /// What was printed since the last call. There must have been no error.
    #[track_caller]
    pub fn lines(&mut self) -> Vec<String> {
        assert!(self.errors.is_empty(), "{}", self.errors[0]);
        std::mem::take(&mut self.printed)
    }

    /// The one error since the last call, as `file:line: message`.
    #[track_caller]
    pub fn error(&mut self) -> String {
        assert_eq!(self.errors.len(), 1, "{:#?}", self.errors);
        let Error { file, line, message, .. } = self.errors.remove(0);
        format!("{file}:{}: {message}", line.unwrap_or(0))
    }
}

/// A game in which `body` is the `start` of `scripts/a.lua`, after two seconds.
pub fn started(body: &str) -> Play {
    let mut play = Play::new(&[("scripts/a.lua", &script(&format!("function S:start() {body}\nend")))]);
    play.steps(120);
    play
}

/// Runs `body`, whose assertions must hold, to its end.
#[track_caller]
pub fn holds(body: &str) {
    assert_eq!(started(&format!("{body}\nprint('done')")).lines(), ["done"]);
}
