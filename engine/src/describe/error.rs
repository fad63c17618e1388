use std::fmt;

use super::Value;

/// Why a value was refused, and for which field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    path: String,
    cause: String,
    unknown_key: bool,
}

impl Error {
    /// A value is refused for `cause`.
    pub fn new(cause: impl Into<String>) -> Self {
        Self { path: String::new(), cause: cause.into(), unknown_key: false }
    }

    /// A value is of the wrong sort; `wanted` reads like "a number".
    pub fn expected(wanted: &str, found: &Value) -> Self {
        let mut shown = if *found == Value::None { "nothing".to_owned() } else { found.to_string() };
        if let Some((cut, _)) = shown.char_indices().nth(60) {
            shown.replace_range(cut.., "…");
        }
        Self::new(format!("expected {wanted}, found {shown}"))
    }

    /// `key` is not among the `valid` names of a `noun`, such as "field" or "component".
    pub fn unknown<'a>(noun: &str, key: &str, valid: impl IntoIterator<Item = &'a str>) -> Self {
        let valid: Vec<_> = valid.into_iter().filter(|name| !name.is_empty()).collect();
        let hint = match nearest(key, valid.iter().copied()) {
            Some(name) => format!("; did you mean `{name}`?"),
            None if valid.is_empty() => String::new(),
            None => format!("; the known ones are {}", valid.join(", ")),
        };
        Self { unknown_key: true, ..Self::new(format!("unknown {noun} `{}`{hint}", Shown(key))) }
    }

    #[doc(hidden)]
    pub fn not_a_choice(found: &Value, choices: &[&str]) -> Self {
        Self::expected(&format!("one of \"{}\"", choices.join("\", \"")), found)
    }

    /// Says that the error arose inside the field or component `key`.
    #[must_use]
    pub fn within(mut self, key: &str) -> Self {
        self.path = if self.path.is_empty() { key.to_owned() } else { format!("{key}.{}", self.path) };
        self
    }

    /// Whether a name was unknown, as it is in a file from a newer or extended engine, rather than a value wrong.
    pub fn is_unknown_key(&self) -> bool {
        self.unknown_key
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.path.is_empty() { f.write_str(&self.cause) } else { write!(f, "{}: {}", self.path, self.cause) }
    }
}

impl std::error::Error for Error {}

/// Displays a name from a file within a message: cut short, on one line, and with nothing that a terminal would obey.
pub(crate) struct Shown<'a>(pub &'a str);

impl fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut letters = self.0.chars();
        for letter in letters.by_ref().take(200) {
            if letter.is_control() { write!(f, "{}", letter.escape_default()) } else { write!(f, "{letter}") }?;
        }
        letters.next().map_or(Ok(()), |_| f.write_str("…"))
    }
}

/// The name among `valid` of which `key` is most likely a misspelling.
pub fn nearest<'a>(key: &str, valid: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (length, key) = (key.chars().count(), key.to_lowercase());
    valid
        .into_iter()
        .filter(|name| (length / 2..=length * 2).contains(&name.chars().count()))
        .map(|name| (strsim::normalized_damerau_levenshtein(&key, &name.to_lowercase()), name))
        .filter(|(likeness, _)| *likeness >= 0.5)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, name)| name)
}
