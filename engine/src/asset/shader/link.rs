//! Joins a project's code to the engine's fragment shaders.
//!
//! The project's code comes last and the engine's names are changed, so neither can disturb the other, and a new
//! name in the engine breaks no project.

use super::compiler::Failure;
use super::parameter::Slot;
use super::source::Source;
use super::tokens::{self, renamed};
use crate::asset::Error;

/// What the engine's names start with once they are hidden.
pub(super) const HIDDEN: &str = "ashlar_";
/// The names that a project's code can use, unless it declares the same itself.
const PUBLIC: [&str; 8] =
    ["Surface", "TIME", "PI", "EYE_POSITION", "TO_EYE", "MESH_NORMAL", "UV2", "from_tangent_space"];
const STAGES: [&str; 3] = ["surface/gbuffer.frag", "surface/forward.frag", "surface/cutout.frag"];
const MOST_ERRORS: usize = 8;

/// One whole fragment shader.
pub(super) struct Stage {
    pub text: String,
    engine_lines: usize,
}

pub(super) fn link(source: &Source) -> [Stage; 3] {
    let own =
        renamed(&source.text, |name| match source.parameters.iter().find(|parameter| parameter.name == name)?.slot {
            Slot::Texture { index, .. } => Some(format!("{HIDDEN}custom_map_{index}")),
            Slot::Numbers { .. } => None,
        });
    STAGES.map(|file| {
        let mut engine = String::new();
        add_engine_file(file, &mut engine, &mut Vec::new());
        let declared = tokens::declared(&engine);
        let is_public = |name: &str| name == "main" || PUBLIC.contains(&name) && !source.declared.contains(name);
        // Members are renamed with the rest, but for those of `Surface`, which no engine name may share.
        let rename = |token: &str| match token {
            "project_surface" => "surface".to_owned(),
            _ if declared.contains(token) && !is_public(token) => format!("{HIDDEN}{token}"),
            _ => token.to_owned(),
        };
        let engine: String = tokens::tokens(&engine).map(rename).collect();
        Stage { engine_lines: engine.lines().count(), text: engine + &own }
    })
}

fn add_engine_file(file: &str, text: &mut String, added: &mut Vec<&'static str>) {
    let file = if file == "surface/custom.glsl" { "surface/author.glsl" } else { file };
    let Some(&(name, code)) = ashlar_shaders::SOURCES.iter().find(|(name, _)| *name == file && !added.contains(name))
    else {
        return;
    };
    added.push(name);
    for line in tokens::without_comments(code).lines() {
        match line.strip_prefix("#include ") {
            Some(included) => add_engine_file(included.trim().trim_matches('"'), text, added),
            None => text.extend([line, "\n"]),
        }
    }
}

impl Stage {
    /// Puts a failure in terms of the project's files.
    pub fn explain(&self, source: &Source, failure: Failure) -> Error {
        let log = match failure {
            Failure::Refused(log) => log,
            Failure::Other(cause) => return Error::invalid(&source.path, cause),
        };
        let explain = |entry: &str| {
            let (place, message) = entry.split_once(": error: ").or_else(|| entry.split_once(": warning: "))?;
            let message = message.trim().trim_start_matches("'' :").trim_start();
            let line = place.rsplit(':').next().and_then(|line| line.parse::<usize>().ok());
            let own = line.and_then(|line| line.checked_sub(self.engine_lines + 1));
            Some(match own.and_then(|own| source.origins.get(own).or(source.origins.last())) {
                _ if message.starts_with("compilation terminated") => return None,
                Some((file, line)) => Error::at(file, *line, message),
                None if message.contains("No function definition") => {
                    Error::invalid(&source.path, format!("{message} It must define `void surface(inout Surface s)`."))
                }
                None => Error::invalid(&source.path, message),
            })
        };
        let mut errors = log.lines().filter_map(explain).take(MOST_ERRORS);
        let first = errors.next().unwrap_or_else(|| Error::invalid(&source.path, log.trim()));
        let cause = errors.fold(first.cause.to_string(), |cause, next| format!("{cause}\n{next}"));
        Error { line: first.line, ..Error::invalid(first.path, cause) }
    }
}
