//! Cuts the text of a level into one piece for each entity, without parsing it.

use toml_parser::Source;
use toml_parser::lexer::TokenKind;

/// Whole lines of a level file. Comments directly above a header, and the blank lines above those, go with it.
pub(super) struct Section<'a> {
    pub text: &'a str,
    /// The line of the file on which `text` starts.
    pub line: usize,
    pub is_entity: bool,
}

/// The first section is the head of the file, and together they are all of `text`.
pub(super) fn split(text: &str) -> Vec<Section<'_>> {
    let mut sections = Vec::new();
    let (mut start, mut line, mut is_entity) = (0, 1, false);
    let (mut depth, mut line_is_blank, mut code_end) = (0usize, true, 0);
    for token in Source::new(text).lex() {
        let span = token.span();
        match token.kind() {
            TokenKind::Whitespace | TokenKind::Comment | TokenKind::Eof => continue,
            TokenKind::Newline => {
                if !std::mem::replace(&mut line_is_blank, true) {
                    code_end = span.end();
                }
                continue;
            }
            TokenKind::LeftSquareBracket if depth == 0 && line_is_blank => {
                if let Some(opens_entity) = opens_section(&text[span.start()..], is_entity) {
                    let end = code_end + lead_in(&text[code_end..span.start()]);
                    sections.push(Section { text: &text[start..end], line, is_entity });
                    line += super::super::problem::line_at(&text[start..], end - start);
                    (start, is_entity) = (end, opens_entity);
                }
                depth += 1;
            }
            TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => depth += 1,
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => depth = depth.saturating_sub(1),
            _ => {}
        }
        line_is_blank = false;
    }
    sections.push(Section { text: &text[start..], line, is_entity });
    sections
}

/// Whether the header at the start of `text` opens an entity or another table; `None` if it continues an entity.
fn opens_section(text: &str, in_entity: bool) -> Option<bool> {
    let path = text.trim_start_matches('[').split([']', '\n']).next().unwrap_or_default();
    let mut keys = path.split('.').map(|key| key.trim().trim_matches(['"', '\'']));
    match (keys.next(), keys.next()) {
        (Some("entity"), None) => Some(text.starts_with("[[")),
        (Some("entity"), Some(_)) if in_entity => None,
        _ => Some(false),
    }
}

/// Where the next section starts within the blank and comment lines that come before its header.
fn lead_in(gap: &str) -> usize {
    let mut lines = gap[..gap.rfind('\n').map_or(0, |end| end + 1)].split_inclusive('\n').rev().peekable();
    while lines.next_if(|line| !line.trim().is_empty()).is_some() {}
    while lines.next_if(|line| line.trim().is_empty()).is_some() {}
    lines.map(str::len).sum()
}

/// The comments at the end of an entity's text that a blank line parts from its last key.
pub(super) fn loose_comments(text: &str) -> Option<&str> {
    let mut start = text.len();
    let mut found = None;
    for line in text.split_inclusive('\n').rev() {
        start -= line.len();
        match line.trim() {
            "" => found = Some(&text[start..]),
            line if line.starts_with('#') => {}
            _ => break,
        }
    }
    found.filter(|rest| rest.contains('#'))
}
