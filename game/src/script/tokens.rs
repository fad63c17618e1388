//! Splits Lua source into just enough tokens to find a script's fields.

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
    pub line: usize,
    /// How many brackets and blocks are open around it.
    pub depth: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn is_name(&self) -> bool {
        self.text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
    }
}

/// The length of the `[==[ ... ]==]` that `text` starts with.
fn long_bracket(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('[')?;
    let level = inner.bytes().take_while(|byte| *byte == b'=').count();
    inner[level..].strip_prefix('[')?;
    let close = format!("]{}]", "=".repeat(level));
    Some(text.find(&close).map_or(text.len(), |at| at + close.len()))
}

fn quoted(text: &str, quote: char) -> usize {
    let mut escaped = false;
    let closes = |(_, letter): &(usize, char)| {
        let was_escaped = std::mem::replace(&mut escaped, false);
        escaped = *letter == '\\' && !was_escaped;
        *letter == quote && !was_escaped
    };
    text.char_indices().skip(1).find(closes).map_or(text.len(), |(at, _)| at + 1)
}

fn length(text: &str, first: char) -> usize {
    let run = |belongs: fn(char) -> bool| text.find(|letter| !belongs(letter)).unwrap_or(text.len());
    match first {
        '-' if text.starts_with("--") => long_bracket(&text[2..]).map_or_else(|| run(|it| it != '\n'), |long| long + 2),
        '"' | '\'' => quoted(text, first),
        '[' => long_bracket(text).unwrap_or(1),
        '0'..='9' => run(|it| it.is_ascii_alphanumeric() || it == '.'),
        'a'..='z' | 'A'..='Z' | '_' => run(|it| it.is_ascii_alphanumeric() || it == '_'),
        '=' => run(|it| it == '='),
        '.' => run(|it| it == '.'),
        _ => first.len_utf8(),
    }
}

/// The code and the comments of `source`.
pub(super) fn split(source: &str) -> (Vec<Token<'_>>, Vec<Token<'_>>) {
    let (mut code, mut comments) = (Vec::new(), Vec::new());
    let (mut start, mut line, mut depth) = (0, 1, 0_usize);
    while let Some(first) = source[start..].chars().next() {
        let text = &source[start..][..length(&source[start..], first)];
        if matches!(text, ")" | "]" | "}" | "end" | "until") {
            depth = depth.saturating_sub(1);
        }
        if !first.is_whitespace() {
            if text.starts_with("--") { &mut comments } else { &mut code }.push(Token { text, start, line, depth });
        }
        if matches!(text, "(" | "[" | "{" | "function" | "do" | "if" | "repeat") {
            depth += 1;
        }
        line += text.matches('\n').count();
        start += text.len();
    }
    (code, comments)
}
