//! The file that marks a folder as a project.

use std::path::{Path, PathBuf};

use toml::de::DeTable;

use super::Problem;
use super::problem::{MOST_UNKNOWN_KEYS, line_at};
use crate::asset::path::normalize;
use crate::describe::{Describe, Table, Value};
use crate::platform::Actions;

const FORMAT: i64 = 1;

/// The settings of a whole game.
#[derive(Clone, Debug, PartialEq, Describe)]
#[non_exhaustive]
pub struct Project {
    /// The name of the game, and of its exported files.
    pub name: String,
    /// What the game's window is called, if not by its name.
    pub title: String,
    /// The icon of the game's window: a square image, best of 256 pixels. Without one, it has Ashlar's.
    #[describe(asset = Texture)]
    pub icon: String,
    /// The level with which the game starts.
    #[describe(asset = Level)]
    pub start_level: String,
    /// What an export leaves out: files, folders, or endings such as `*.blend`.
    pub exclude: Vec<String>,
    /// What an export packs as it is, without compressing its textures. It is named as in `exclude`.
    pub exact: Vec<String>,
    /// Named actions, each with a list of the keys, buttons and axes that work it.
    pub input: Table,
    /// What scripts may use before they are stopped.
    pub scripts: ScriptLimits,
    /// Whether the player records its frames, and shows them on F3. The editor and `--trace` always record.
    pub profiling: bool,
    /// Whether the exported game keeps a replay for when it crashes. It then waits for files that it first uses within a level.
    pub crash_replay: bool,
}

/// The budgets of a game's scripts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Describe)]
#[non_exhaustive]
pub struct ScriptLimits {
    /// How many Lua instructions one call of a script may take.
    #[describe(min = 1, unit = "million")]
    pub instructions: u32,
    /// How much memory all scripts together may hold.
    #[describe(min = 4, unit = "MB")]
    pub memory: u32,
}

impl Default for ScriptLimits {
    fn default() -> Self {
        Self { instructions: 200, memory: 512 }
    }
}

impl Default for Project {
    fn default() -> Self {
        Self {
            name: "game".to_owned(),
            title: String::new(),
            icon: String::new(),
            start_level: "levels/main.level.toml".to_owned(),
            exclude: Vec::new(),
            exact: Vec::new(),
            input: Table::new(),
            scripts: ScriptLimits::default(),
            profiling: true,
            crash_replay: true,
        }
    }
}

impl Project {
    /// The name of the project file.
    pub const FILE: &str = "ashlar.toml";

    /// The project folder that `path` is, or lies in.
    pub fn root_of(path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()?.ancestors().find(|folder| folder.join(Self::FILE).is_file()).map(Path::to_owned)
    }

    /// Reads the text of a project file, and logs a warning for each unknown key.
    pub fn parse(text: &str) -> Result<Self, Problem> {
        let (project, warnings) = Self::parse_with_warnings(text)?;
        warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        Ok(project)
    }

    /// Like [`Project::parse`], but hands the warnings to the caller.
    pub fn parse_with_warnings(text: &str) -> Result<(Self, Vec<Problem>), Problem> {
        let table = DeTable::parse(text).map_err(|error| Problem::syntax(Self::FILE, text, 1, &error))?.into_inner();
        Problem::check_format(Self::FILE, text, &table, FORMAT)?;
        let (mut project, mut warnings) = (Self::default(), Vec::new());
        for (key, value) in table.iter().filter(|(key, _)| key.get_ref() != "format") {
            let problem = |cause: String| Problem::new(Self::FILE, Some(1 + line_at(text, key.span().start)), cause);
            match project.set_field(key.get_ref(), &Value::from_toml(value.get_ref())) {
                Err(error) if error.is_unknown_key() && warnings.len() == MOST_UNKNOWN_KEYS => {}
                Err(error) if error.is_unknown_key() => {
                    warnings.push(Problem { is_warning: true, ..problem(error.to_string()) });
                }
                Err(error) => return Err(problem(error.to_string())),
                Ok(()) if !is_file_name(&project.name) => {
                    return Err(problem(format!("name: {:?} cannot be the name of a file", project.name)));
                }
                Ok(()) => {
                    _ = Actions::new(&project.input).map_err(|error| problem(error.within("input").to_string()))?
                }
            }
        }
        Ok((project, warnings))
    }
}

fn is_file_name(name: &str) -> bool {
    let is_one_part = normalize(name.trim()).is_ok_and(|path| !path.is_empty());
    is_one_part && !name.contains(|c: char| c == '/' || c == '\\' || c.is_control())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn faults_name_their_line() {
        let fault = |text| Project::parse(text).unwrap_err().to_string();
        assert_eq!(fault("format = 2"), "ashlar.toml:1: format 2 is from a newer Ashlar; this one reads format 1");
        assert_eq!(fault("format = 1\nname = \"../x\""), "ashlar.toml:2: name: \"../x\" cannot be the name of a file");
        for name in ["", " ..", "C:game", "a\\\\b", "a\\nb"] {
            let fault = Project::parse(&format!("format = 1\nname = \"{name}\"")).unwrap_err();
            assert!(fault.message.ends_with("cannot be the name of a file"), "{fault}");
        }
        let (project, warnings) = Project::parse_with_warnings("format = 1\nname = \"a\"\nstart_levl = \"b\"").unwrap();
        assert_eq!(project.name, "a");
        assert_eq!(warnings[0].to_string(), "ashlar.toml:3: unknown field `start_levl`; did you mean `start_level`?");
    }
}
