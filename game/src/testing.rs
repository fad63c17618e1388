//! Runs a game's own Lua tests and replays, with no window and no graphics device.
//!
//! ```no_run
//! use ashlar_game::{Game, testing::Runner};
//!
//! let runner = Runner::new(Game::open("my-game".as_ref())?)?;
//! for test in runner.tests() {
//!     println!("{test}: {}", runner.run(&test).failure.as_deref().unwrap_or("ok"));
//! }
//! # anyhow::Ok(())
//! ```

use std::fmt;
use std::io::Write;
use std::sync::Arc;

use anyhow::{Result, bail};
use ashlar_engine::app::STEPS_PER_SECOND;
use ashlar_engine::asset::{self, Assets};
use ashlar_engine::fill;
use ashlar_engine::jobs::Pool;
use ashlar_engine::platform::InputEvent;
use ashlar_engine::scene::Level;

use crate::script::Output;
use crate::{Game, Recording, Session, SessionOptions, Start};

const FOLDER: &str = "tests";
const MOST_MINUTES: u64 = 10;
const SIZE: [u32; 2] = [1280, 720];

/// One function of a test file, or one replay. It displays as its name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Test {
    path: String,
    kind: Kind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Kind {
    Function(String),
    Replay,
    /// A test file that does not load, and why.
    Broken(String),
}

impl Test {
    /// A name for its recording, such as `door_test.it_opens.replay`.
    pub fn recording_name(&self) -> String {
        let name = self.to_string().replacen(".lua ", ".", 1);
        let name = name.trim_start_matches(FOLDER).trim_start_matches('/').trim_end_matches(".replay");
        name.replace(|c: char| !c.is_alphanumeric() && !"_-".contains(c), ".") + ".replay"
    }
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Kind::Function(name) = &self.kind { write!(f, "{} {name}", self.path) } else { f.write_str(&self.path) }
    }
}

/// How a test went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Why it failed, if it did.
    pub failure: Option<String>,
    /// What scripts printed meanwhile.
    pub printed: Vec<String>,
}

/// Finds and runs the tests of one game.
pub struct Runner {
    game: Game,
    pool: Arc<Pool>,
}

impl Runner {
    /// A runner that uses every core.
    pub fn new(game: Game) -> Result<Self> {
        Ok(Self { game, pool: Pool::new(0)?.into() })
    }

    /// Each function of each `tests/**/*_test.lua`, and each `tests/**/*.replay`. This runs the top of the test files.
    pub fn tests(&self) -> Vec<Test> {
        let mut tests = Vec::new();
        for path in self.game.files.list(FOLDER) {
            let kinds = match asset::path::extension(&path).as_str() {
                "replay" => vec![Kind::Replay],
                "lua" if path.ends_with("_test.lua") => match self.functions(&path) {
                    Ok(names) => names.into_iter().map(Kind::Function).collect(),
                    Err(error) => vec![Kind::Broken(format!("{error:#}"))],
                },
                _ => Vec::new(),
            };
            tests.extend(kinds.into_iter().map(|kind| Test { path: path.clone(), kind }));
        }
        tests
    }

    /// Runs one test, in a game of its own.
    pub fn run(&self, test: &Test) -> Report {
        self.report(test, None)
    }

    /// Runs a test and writes a [`Recording`] of its input. That replays if the test changed nothing in another way.
    pub fn record(&self, test: &Test, out: impl Write + Send + 'static) -> Report {
        self.report(test, Some(Box::new(out)))
    }

    fn report(&self, test: &Test, record: Option<Box<dyn Write + Send>>) -> Report {
        let options = SessionOptions { record, ..Default::default() };
        let mut printed = Vec::new();
        let result = match &test.kind {
            Kind::Function(name) => self.run_function(&test.path, name, options, &mut printed),
            Kind::Replay => self.run_replay(&test.path, options, &mut printed),
            Kind::Broken(cause) => Err(anyhow::anyhow!("{cause}")),
        };
        Report { failure: result.err().map(|error| format!("{error:#}")), printed }
    }

    fn session(&self, start: Start, options: SessionOptions) -> Result<(Session, Assets)> {
        let assets = Assets::new(self.game.files.clone(), fill!(asset::Options { blocking: true }));
        Ok((Session::new(&Game { start, ..self.game.clone() }, &assets, self.pool.clone(), options)?, assets))
    }

    fn functions(&self, path: &str) -> Result<Vec<String>> {
        Ok(self.session(Start::Level(Level::new(path).into()), SessionOptions::default())?.0.tests_in(path)?)
    }

    fn run_function(&self, path: &str, name: &str, options: SessionOptions, printed: &mut Vec<String>) -> Result<()> {
        let (mut session, assets) = self.session(self.game.start.clone(), options)?;
        session.input(InputEvent::Size(SIZE));
        session.start_test(path, name)?;
        for _ in 0..MOST_MINUTES * 60 * u64::from(STEPS_PER_SECOND) {
            step(&mut session, &assets, printed)?;
            match session.quit_code() {
                _ if session.has_passed_test() => return Ok(()),
                Some(code) => bail!("the game quit with status {code} before the test had ended"),
                None => {}
            }
        }
        bail!("the test has not ended after {MOST_MINUTES} minutes of game time")
    }

    fn run_replay(&self, path: &str, options: SessionOptions, printed: &mut Vec<String>) -> Result<()> {
        let recording = Recording::parse(path, &self.game.files.read_text(path)?)?;
        let start = Start::File(recording.start().to_owned());
        let (mut session, assets) = self.session(start, SessionOptions { replay: Some(recording), ..options })?;
        while session.is_replaying() && session.quit_code().is_none() {
            step(&mut session, &assets, printed)?;
        }
        match session.quit_code() {
            Some(code) if code != 0 || session.is_replaying() => {
                bail!("the game quit with status {code} in step {}", session.app().steps())
            }
            _ => Ok(()),
        }
    }
}

fn step(session: &mut Session, assets: &Assets, printed: &mut Vec<String>) -> Result<()> {
    let generation = assets.generation();
    session.app_mut().simulate(1)?;
    for output in session.take_output() {
        match output {
            Output::Print(line) => printed.push(line),
            Output::Error(error) => return Err(error.into()),
        }
    }
    if (session.app().steps() == 1 || generation != assets.generation())
        && let Some(error) = assets.errors().into_iter().next()
    {
        return Err(error.into());
    }
    session.failure().map_or(Ok(()), |failure| bail!(failure))
}
