//! What is wrong with a level or a project file, and where.

use std::fmt;

use toml::de::DeTable;

use crate::describe::{Error, Value, nearest};

/// How many unknown keys at the top of a file are reported. Finding each one's line means reading the file again.
pub(super) const MOST_UNKNOWN_KEYS: usize = 100;

/// A fault in a file. It displays as `file:line: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The file's path.
    pub file: String,
    /// The line, counted from 1, where one is known.
    pub line: Option<usize>,
    /// The cause.
    pub message: String,
    /// Whether the file can be used all the same, as it can when it has a key that this build does not know.
    pub is_warning: bool,
}

impl Problem {
    /// A fault that stops the file from being used.
    pub fn new(file: &str, line: Option<usize>, message: impl fmt::Display) -> Self {
        Self { file: file.to_owned(), line, message: message.to_string(), is_warning: false }
    }

    /// A TOML error in `text`, which starts on line `first_line` of the file.
    pub(super) fn syntax(file: &str, text: &str, first_line: usize, error: &toml::de::Error) -> Self {
        let offset = error.span().map_or(0, |span| span.start);
        let line = line_at(text, offset);
        let source = text.lines().nth(line).unwrap_or_default().trim();
        let message = if ["<<<<<<<", "=======", ">>>>>>>"].iter().any(|marker| source.starts_with(marker)) {
            "a merge conflict is not resolved".to_owned()
        } else {
            format!("{} in `{}`", error.message(), source.chars().take(100).collect::<String>())
        };
        Self::new(file, Some(first_line + line), message)
    }

    /// Refuses a file whose `format` is missing or is not `known`.
    pub(super) fn check_format(file: &str, text: &str, table: &DeTable<'_>, known: i64) -> Result<(), Self> {
        let Some(format) = table.get("format") else {
            return Err(match table.keys().next().filter(|key| nearest(key.get_ref(), ["format"]).is_some()) {
                Some(key) => {
                    let line = 1 + line_at(text, key.span().start);
                    Self::new(file, Some(line), Error::unknown("key", key.get_ref(), ["format"]))
                }
                None => Self::new(file, Some(1), format!("the file must start with `format = {known}`")),
            });
        };
        let message = match Value::from_toml(format.get_ref()) {
            found if found == Value::Integer(known) => return Ok(()),
            Value::Integer(found) if found > known => {
                format!("format {found} is from a newer Ashlar; this one reads format {known}")
            }
            found => format!("expected `format = {known}`, found {found}"),
        };
        Err(Self::new(file, Some(1 + line_at(text, format.span().start)), message))
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A message may quote the file, which must not get to steer a terminal.
        let message = self.message.replace(|letter: char| letter.is_control() && !letter.is_whitespace(), "\u{fffd}");
        match self.line {
            Some(line) => write!(f, "{}:{line}: {message}", self.file),
            None => write!(f, "{}: {message}", self.file),
        }
    }
}

impl std::error::Error for Problem {}

/// How many lines of `text` end before the byte at `offset`.
pub(super) fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|byte| *byte == b'\n').count()
}
