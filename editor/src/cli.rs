//! The command line.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use ashlar_engine::describe::{self, nearest};
use ashlar_engine::jobs::Pool;
use ashlar_engine::overlay::Timeline;
use ashlar_engine::profile::Capture;
use ashlar_game::testing::Runner;
use ashlar_game::{Extension, Game};
use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::editor::Editor;
use crate::log::Log;
use crate::preferences::Preferences;
use crate::progress::Progress;
use crate::{commands, merge, window};

/// Edits, checks and exports Ashlar projects.
#[derive(Parser)]
#[command(name = "ashlar-editor", version, args_conflicts_with_subcommands = true)]
pub(crate) struct Arguments {
    /// The project folder, or a level in it, to open. Leave it out to choose or create one.
    project: Option<PathBuf>,
    #[command(flatten)]
    window: window::Options,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Create a project.
    New {
        /// A new or empty folder. The game takes its name.
        dir: PathBuf,
        /// What to start from.
        #[arg(long, default_value = commands::DEFAULT_TEMPLATE, value_parser = PossibleValuesParser::new(commands::templates()))]
        template: String,
    },
    /// Look for faults in a project's files, and in the paths and ids that link them.
    Check {
        /// The project folder.
        project: PathBuf,
    },
    /// Run the game's own Lua tests and replays, without a window.
    Test {
        /// The project folder.
        project: PathBuf,
        /// Also write each test's input to this folder, as a recording that the player can replay.
        #[arg(long, value_name = "DIR")]
        record: Option<PathBuf>,
    },
    /// Give hand-written levels the editor's layout.
    Fmt {
        /// The level files.
        #[arg(required = true)]
        levels: Vec<PathBuf>,
    },
    /// Merge two versions of a level by entity and field, as a git merge driver. Conflicts are marked in OURS.
    Merge {
        /// The version that both started from.
        base: PathBuf,
        /// Our version, which receives the result.
        ours: PathBuf,
        /// Their version.
        theirs: PathBuf,
    },
    /// Make a game to ship: a program with the project's name, and a pack of its files.
    Export {
        /// The project folder.
        project: PathBuf,
        /// The folder to write to.
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        /// The player to ship, in place of the ashlar-game beside this program.
        #[arg(long, value_name = "FILE")]
        player: Option<PathBuf>,
    },
    /// Study a saved profile, in a window or as text.
    Profile {
        /// A capture that was saved from the timeline, or written by `ashlar-game --trace`.
        trace: PathBuf,
        /// Print the summary, and open no window.
        #[arg(long)]
        report: bool,
        /// An earlier trace to show the changes from.
        #[arg(long, value_name = "BASELINE")]
        compare: Option<PathBuf>,
        #[command(flatten)]
        window: window::Options,
    },
    /// Compile the fragment shader on standard input to SPIR-V on standard output, for the editor and the player.
    #[command(hide = true)]
    CompileShader,
    /// Translate the SPIR-V on standard input to OpenGL's GLSL on standard output, likewise.
    #[command(hide = true)]
    TranslateShader,
}

/// Runs the editor or one of its commands, as the process's arguments say.
///
/// A team with components and systems of its own calls this from its `main`.
pub fn run(extension: Extension) -> ExitCode {
    let arguments = parse();
    std::env::current_exe().into_iter().for_each(ashlar_engine::asset::set_shader_compiler);
    let log = Log::default();
    let terminal = tracing_subscriber::fmt::layer().without_time().with_target(false).with_writer(std::io::stderr);
    let ours = Targets::new().with_target("ashlar", Level::INFO).with_default(Level::ERROR);
    _ = tracing_subscriber::registry().with(terminal).with(log.clone()).with(ours).try_init();
    match execute(arguments, extension, log) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// Reads the command line. A first word that is no command would otherwise be taken for a project.
fn parse() -> Arguments {
    let (parsed, mut program) = (Arguments::try_parse(), Arguments::command());
    let word = std::env::args_os().nth(1).and_then(|word| word.into_string().ok()).unwrap_or_default();
    let is_bare = word.starts_with(char::is_alphabetic) && !word.contains(['/', '\\', '.']);
    if is_bare && word != "help" && program.find_subcommand(&word).is_none() && !Path::new(&word).exists() {
        let names = || program.get_subcommands().filter(|it| !it.is_hide_set()).map(clap::Command::get_name);
        if parsed.is_err() || nearest(&word, names()).is_some() {
            let message = describe::Error::unknown("command", &word, names());
            program.error(ErrorKind::InvalidSubcommand, message).exit();
        }
    }
    parsed.unwrap_or_else(|error| error.exit())
}

fn execute(arguments: Arguments, extension: Extension, log: Log) -> Result<()> {
    let pool = Arc::new(Pool::including_this_thread(0)?);
    // Unlike `println`, this does not panic when the reader of a pipe has gone.
    let say = |result: String| _ = writeln!(std::io::stdout(), "{result}");
    match arguments.command {
        None => {
            let mut editor = Editor::new(egui::Context::default(), extension, pool, log, Preferences::load());
            arguments.project.map(|project| editor.open(&project)).transpose()?;
            window::run(editor, &arguments.window)?;
        }
        Some(Command::Profile { trace, report, compare, window }) => {
            let open = |path: &PathBuf| Capture::open(path).with_context(|| path.display().to_string());
            let (capture, baseline) = (open(&trace)?, compare.as_ref().map(open).transpose()?);
            if report {
                say(capture.report(baseline.as_ref()).trim_end().to_owned());
                return Ok(());
            }
            let name = |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let mut timeline = Timeline::of(capture);
            compare.iter().zip(&baseline).for_each(|(path, baseline)| timeline.compare_with(&name(path), baseline));
            let mut editor = Editor::new(egui::Context::default(), extension, pool, log, Preferences::load());
            editor.trace = Some((name(&trace), timeline));
            window::run(editor, &window)?;
        }
        Some(Command::New { dir, template }) => {
            commands::new_project(&dir, &template, &extension.registry())?;
            say(format!("created {}", dir.display()));
        }
        Some(Command::Check { project }) => {
            let problems = commands::check(&commands::project_root(&project)?, &extension.registry())?;
            problems.iter().for_each(|problem| eprintln!("{problem}"));
            ensure!(problems.is_empty(), "{} in {}", counted(problems.len(), "problem"), project.display());
            say(format!("{} has no problems", project.display()));
        }
        Some(Command::Test { project, record }) => {
            let mut game = Game::open(&commands::project_root(&project)?)?;
            extension.apply(&mut game);
            let runner = Runner::new(game)?;
            let (tests, mut failures) = (runner.tests(), 0);
            for test in &tests {
                let report = match &record {
                    Some(folder) => {
                        let path = folder.join(test.recording_name());
                        let file = std::fs::create_dir_all(folder).and_then(|()| std::fs::File::create(&path));
                        runner.record(test, file.with_context(|| format!("{} cannot be written", path.display()))?)
                    }
                    None => runner.run(test),
                };
                say(format!("{} {test}", if report.failure.is_some() { "FAILED" } else { "ok    " }));
                if let Some(failure) = report.failure {
                    report.printed.iter().chain([&failure]).for_each(|line| eprintln!("{line}"));
                    failures += 1;
                }
            }
            ensure!(failures == 0, "{failures} of {} failed", counted(tests.len(), "test"));
            say(format!("{} passed", counted(tests.len(), "test")));
        }
        Some(Command::CompileShader) => commands::compile_shader()?,
        Some(Command::TranslateShader) => commands::translate_shader()?,
        Some(Command::Fmt { levels }) => {
            let mut failures = 0;
            for level in levels {
                match commands::format(&level) {
                    Ok(true) => say(format!("formatted {}", level.display())),
                    Ok(false) => {}
                    Err(error) => {
                        eprintln!("{error:#}");
                        failures += 1;
                    }
                }
            }
            ensure!(failures == 0, "{} could not be formatted", counted(failures, "level"));
        }
        Some(Command::Merge { base, ours, theirs }) => {
            let conflicts = merge::merge_files(&base, &ours, &theirs)?;
            conflicts.iter().for_each(|conflict| eprintln!("conflict: {conflict}"));
            let count = counted(conflicts.len(), "conflict");
            ensure!(conflicts.is_empty(), "{count}; both sides are in the level, between <<<<<<< and >>>>>>>");
        }
        Some(Command::Export { project, out, player }) => {
            let game = commands::export(
                &commands::project_root(&project)?,
                &out,
                player.as_deref(),
                extension,
                &Progress::on_terminal(),
            )?;
            say(format!("exported {}", game.display()));
        }
    }
    Ok(())
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
