//! As much of GLSL's syntax as it takes to find names.

use std::collections::{BTreeMap, BTreeSet};

/// Splits text into words, numbers, comments, runs of white space and single signs. Together they are the text.
pub(super) fn tokens(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let length = if rest.starts_with("//") {
            rest.find('\n')
        } else if let Some(comment) = rest.strip_prefix("/*") {
            comment.find("*/").map(|end| end + 4)
        } else if is_letter(first) {
            rest.find(|next| !is_letter(next))
        } else if first.is_whitespace() {
            rest.find(|next: char| !next.is_whitespace())
        } else {
            Some(first.len_utf8())
        };
        let token;
        (token, rest) = rest.split_at(length.unwrap_or(rest.len()));
        Some(token)
    })
}

fn is_letter(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

pub(super) fn is_name(token: &str) -> bool {
    token.starts_with(|first: char| is_letter(first) && !first.is_ascii_digit())
}

pub(super) fn is_comment(token: &str) -> bool {
    token.starts_with("//") || token.starts_with("/*")
}

/// Whether a token means anything to the compiler.
pub(super) fn is_code(token: &str) -> bool {
    !is_comment(token) && !token.starts_with(char::is_whitespace)
}

/// `text` with `rename` applied to every name but those of members.
pub(super) fn renamed(text: &str, rename: impl Fn(&str) -> Option<String>) -> String {
    let (mut result, mut before) = (String::new(), "");
    for token in tokens(text) {
        let new = if is_name(token) && before != "." { rename(token) } else { None };
        result.push_str(new.as_deref().unwrap_or(token));
        before = if is_code(token) { token } else { before };
    }
    result
}

/// The macros, functions, types, variables and blocks that text without comments declares for the whole shader.
pub(super) fn declared(text: &str) -> BTreeSet<String> {
    let (mut code, mut continued) = (Vec::new(), false);
    // A macro may open a block that its user closes.
    let (mut opened, mut in_macro) = (BTreeMap::new(), None);
    for line in text.lines() {
        let words: Vec<_> = tokens(line).filter(|token| is_code(token)).collect();
        let is_directive = continued || words.first() == Some(&"#");
        in_macro = if let ["#", "define", name, ..] = words[..] { Some(name) } else { in_macro.filter(|_| continued) };
        match in_macro {
            Some(name) => *opened.entry(name).or_default() += words.iter().map(|word| nesting(word)).sum::<i32>(),
            None if !is_directive => code.extend(words),
            None => {}
        }
        continued = is_directive && line.ends_with('\\');
    }
    let (mut names, mut depth) = (BTreeSet::from_iter(opened.keys().map(|name| (*name).to_owned())), 0);
    for (at, window) in code.windows(3).enumerate() {
        let [before, token, after] = *window else { continue };
        depth += opened.get(before).copied().unwrap_or_else(|| nesting(before));
        // A buffer block has no name of its own here, so its one array is known everywhere.
        let is_buffer = at >= 3 && code[at - 3] == "buffer";
        let follows_type = is_name(before) || matches!(before, "," | "}" | "]");
        let is_declared = follows_type && matches!(after, "(" | "=" | ";" | "[" | "," | "{") && token != "layout";
        if (depth == 0 || is_buffer) && is_declared && is_name(token) {
            names.insert(token.to_owned());
        }
    }
    names
}

fn nesting(token: &str) -> i32 {
    i32::from(matches!(token, "(" | "{" | "[")) - i32::from(matches!(token, ")" | "}" | "]"))
}

/// `text` with blanks for its comments, and the same lines.
pub(super) fn without_comments(text: &str) -> String {
    let blank = |comment: &str| format!(" {}", "\n".repeat(comment.matches('\n').count()));
    tokens(text).map(|token| if is_comment(token) { blank(token) } else { token.to_owned() }).collect()
}
