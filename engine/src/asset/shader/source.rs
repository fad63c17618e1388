//! A shader's own code: its files joined, its parameters taken out, and anything that it may not do refused.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::link::HIDDEN;
use super::parameter::{Parameter, Slot};
use super::tokens::{self, is_code, is_comment, is_name};
use crate::asset::{Cause, Error, Import, Result, path};

const MAX_BYTES: usize = 256 << 10;
const MAX_INCLUDE_DEPTH: usize = 32;
const DIRECTIVES: [&str; 9] = ["define", "undef", "if", "ifdef", "ifndef", "elif", "else", "endif", "error"];

pub(super) struct Source {
    pub path: String,
    /// The code, without comments.
    pub text: String,
    /// The file and line that each line of `text` came from.
    pub origins: Vec<(Arc<str>, usize)>,
    pub parameters: Vec<Parameter>,
    /// The names that it declares outside functions.
    pub declared: BTreeSet<String>,
    files: BTreeSet<String>,
}

impl Source {
    pub fn read(import: &Import) -> Result<Self> {
        let path = import.path().to_owned();
        let (text, origins, parameters, declared, files) = Default::default();
        let mut source = Self { path, text, origins, parameters, declared, files };
        source.add(import, import.path(), &import.read_text(import.path())?, 0)?;
        source.declared = tokens::declared(&source.text);
        source.declared.extend(source.parameters.iter().map(|parameter| parameter.name.clone()));
        Ok(source)
    }

    pub fn mentions(&self, name: &str) -> bool {
        tokens::tokens(&self.text).any(|token| token == name)
    }

    fn add(&mut self, import: &Import, file: &str, text: &str, depth: usize) -> Result<()> {
        if !self.files.insert(import.files().resolve(file)?) {
            return Ok(());
        }
        if self.text.len() + text.len() > MAX_BYTES || depth > MAX_INCLUDE_DEPTH {
            let limits = format!("{} KiB, with includes {MAX_INCLUDE_DEPTH} deep", MAX_BYTES >> 10);
            return Err(Error::invalid(file, format!("a shader's files may together hold {limits}")));
        }
        let (name, code, written) =
            (Arc::<str>::from(file), tokens::without_comments(text), Vec::from_iter(text.lines()));
        if let Some(open) = tokens::tokens(text).last().filter(|last| last.starts_with("/*") && !last.ends_with("*/")) {
            return Err(Error::at(file, 1 + written.len() - open.lines().count(), "this comment is never closed"));
        }
        for (index, line) in code.lines().enumerate() {
            let fault = |cause: String| Error::at(file, index + 1, cause);
            let words: Vec<_> = tokens::tokens(line).filter(|token| is_code(token)).collect();
            let line = match words[..] {
                ["#", "include", ..] => {
                    let (included, text) = include(import, file, line).map_err(fault)?;
                    self.add(import, &included, &text, depth + 1)?;
                    continue;
                }
                ["uniform", ..] => {
                    let parameter = Parameter::parse(&words, doc(&written, index), &self.parameters).map_err(fault)?;
                    let declaration = declaration(&parameter, words[1]);
                    self.parameters.push(parameter);
                    declaration
                }
                _ => match (refusal(&words), line.trim_end().strip_suffix('\\')) {
                    (Some(cause), _) => return Err(fault(cause)),
                    // The space keeps two halves of a word from meeting.
                    (None, Some(continued)) => format!("{continued} \\"),
                    (None, None) => line.to_owned(),
                },
            };
            self.text.extend([&line, "\n"]);
            self.origins.push((name.clone(), index + 1));
        }
        Ok(())
    }
}

/// The path and text of the file that an `#include` names: beside `from`, or else from the project's root.
fn include(import: &Import, from: &str, line: &str) -> Result<(String, String), String> {
    let [_, name, ""] = line.trim_end().split('"').collect::<Vec<_>>()[..] else {
        return Err("write #include \"file.glsl\"".to_owned());
    };
    let read = |path: String| import.read_text(&path).map(|text| (path, text));
    let found = match path::sibling(from, name).and_then(read) {
        Err(error) if error.cause == Cause::NotFound => path::normalize(name).and_then(read).map_err(|_| error),
        found => found,
    };
    found.map_err(|error| format!("cannot include {error}"))
}

/// The comment at the end of a line, or else those just above it.
fn doc(lines: &[&str], index: usize) -> String {
    let trailing = tokens::tokens(lines[index]).find(|token| is_comment(token));
    let above = lines[..index].iter().rev().take_while(|line| line.trim_start().starts_with("//")).count();
    let comments = trailing.map_or_else(|| lines[index - above..index].to_vec(), |comment| vec![comment]);
    comments.iter().map(|comment| comment.trim_matches(['/', '*', ' ', '\t'])).collect::<Vec<_>>().join(" ")
}

/// The GLSL that takes the place of a parameter's line.
fn declaration(parameter: &Parameter, glsl_type: &str) -> String {
    match parameter.slot {
        Slot::Numbers { first, count } => {
            let lanes = &"xyzw"[first % 4..][..count];
            format!("{glsl_type} {} = {HIDDEN}PARAMETERS[{}].{lanes};", parameter.name, first / 4)
        }
        Slot::Texture { .. } => String::new(),
    }
}

/// Why a line cannot be allowed: it could reach past its own surface, or needs what a device may lack.
fn refusal(words: &[&str]) -> Option<String> {
    match words {
        ["#", directive, ..] if !DIRECTIVES.contains(directive) => {
            return Some(format!("a surface shader cannot have #{directive}; the engine sets the shader up"));
        }
        ["#"] => return Some("a directive must follow the #".to_owned()),
        _ if words.iter().skip(1).any(|word| *word == "#") => return Some("a # can only start a line".to_owned()),
        _ => {}
    }
    words.iter().find_map(|&word| {
        let reason = match word {
            "layout" | "buffer" | "shared" => "a surface shader has no resources but its parameters",
            "uniform" => "each parameter needs a line of its own, which starts with `uniform`",
            "texelFetch" | "texelFetchOffset" => "it can read outside a texture; use `textureLod`",
            "gl_FragCoord" | "gl_FrontFacing" => return None,
            _ if word.starts_with("gl_") => "only gl_FragCoord and gl_FrontFacing are there",
            _ if is_name(word) && word.starts_with(HIDDEN) => "such names are the engine's own",
            _ if !word.chars().all(|letter| letter.is_ascii_graphic()) => "only comments can hold this character",
            _ => return None,
        };
        Some(format!("`{}` cannot be used here: {reason}", word.escape_debug()))
    })
}
