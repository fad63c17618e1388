//! Cutting Lua, GLSL and TOML into the pieces that are coloured. It takes any text, however broken.

use std::ops::Range;

use ashlar_engine::asset::path::extension;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Lua,
    Glsl,
    Toml,
    Plain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Plain,
    Comment,
    Quoted,
    Number,
    Keyword,
    /// A type, or a name that the engine provides.
    Known,
    Call,
}

const LUA_KEYWORDS: &str = "and break do else elseif end false for function goto if in local nil not or repeat return \
    then true until while";
const LUA_KNOWN: &str = "self world game input vec3 quat math string table coroutine";
const GLSL_KEYWORDS: &str = "break case const continue default discard do else false for highp if in inout lowp \
    mediump out return struct switch true uniform while";
const GLSL_KNOWN: &str = "void bool int uint float vec2 vec3 vec4 ivec2 ivec3 ivec4 uvec2 uvec3 uvec4 bvec2 bvec3 \
    bvec4 mat2 mat3 mat4 sampler2D samplerCube Surface TIME TO_EYE";

impl Language {
    /// `None` for a file that is not text.
    pub fn of(path: &str) -> Option<Self> {
        match extension(path).as_str() {
            "lua" => Some(Self::Lua),
            "glsl" => Some(Self::Glsl),
            "toml" => Some(Self::Toml),
            "txt" | "md" | "json" | "csv" | "mtl" => Some(Self::Plain),
            _ => None,
        }
    }

    /// Pieces that together are all of `text`.
    pub fn tokens(self, text: &str) -> impl Iterator<Item = (Range<usize>, Token)> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let (length, token) = self.first(&text[start..])?;
            start += length;
            Some((start - length..start, token))
        })
    }

    fn first(self, rest: &str) -> Option<(usize, Token)> {
        let letter = rest.chars().next()?;
        let line = || rest.find('\n').unwrap_or(rest.len());
        let run = |from: usize, goes_on: fn(char) -> bool| {
            rest[from..].find(|letter| !goes_on(letter)).map_or(rest.len(), |end| from + end)
        };
        Some(match (self, letter) {
            (Self::Plain, _) => (rest.len(), Token::Plain),
            (Self::Lua, '-') if rest.starts_with("--") => {
                (long_bracket(&rest[2..]).map_or_else(line, |length| length + 2), Token::Comment)
            }
            (Self::Lua, '[') if let Some(length) = long_bracket(rest) => (length, Token::Quoted),
            (Self::Glsl, '/') if rest.starts_with("//") => (line(), Token::Comment),
            (Self::Glsl, '/') if rest.starts_with("/*") => (through(rest, 2, "*/"), Token::Comment),
            (Self::Glsl, '#') => (run(1, is_in_name), Token::Keyword),
            (Self::Toml, '#') => (line(), Token::Comment),
            (_, '"' | '\'') => (quoted(&rest[..line()], letter), Token::Quoted),
            (_, '0'..='9') => (run(1, |letter| is_in_name(letter) || letter == '.'), Token::Number),
            _ if is_in_name(letter) => {
                let (word, after) = rest.split_at(run(0, is_in_name));
                (word.len(), self.word(word, after))
            }
            _ => (letter.len_utf8(), Token::Plain),
        })
    }

    fn word(self, word: &str, after: &str) -> Token {
        let (keywords, known) = match self {
            Self::Lua => (LUA_KEYWORDS, LUA_KNOWN),
            Self::Glsl => (GLSL_KEYWORDS, GLSL_KNOWN),
            _ => ("true false", ""),
        };
        let is_among = |words: &str| words.split(' ').any(|other| other == word);
        match after.trim_start_matches(' ').chars().next() {
            _ if is_among(keywords) => Token::Keyword,
            _ if is_among(known) => Token::Known,
            Some('=' | ']') if self == Self::Toml => Token::Known,
            Some('(') => Token::Call,
            _ => Token::Plain,
        }
    }
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// The length up to the end of `close`, looking from `from` on.
fn through(text: &str, from: usize, close: &str) -> usize {
    text[from..].find(close).map_or(text.len(), |at| from + at + close.len())
}

/// The length of Lua's `[==[ ... ]==]`, if `text` starts with one.
fn long_bracket(text: &str) -> Option<usize> {
    let level = text.strip_prefix('[')?.bytes().take_while(|byte| *byte == b'=').count();
    text[1 + level..].starts_with('[').then(|| through(text, level + 2, &format!("]{}]", "=".repeat(level))))
}

fn quoted(line: &str, quote: char) -> usize {
    let mut escaped = false;
    let closes = |&(_, letter): &(usize, char)| {
        let was_escaped = escaped;
        escaped = !was_escaped && letter == '\\';
        letter == quote && !was_escaped
    };
    line.char_indices().skip(1).find(closes).map_or(line.len(), |(index, _)| index + 1)
}

#[cfg(test)]
mod tests {
    use super::Token::*;
    use super::*;

    fn coloured(language: Language, text: &str) -> Vec<(&str, Token)> {
        language.tokens(text).filter(|(_, token)| *token != Plain).map(|(range, token)| (&text[range], token)).collect()
    }

    #[test]
    fn comments_and_strings_hide_what_is_in_them() {
        assert_eq!(
            coloured(Language::Lua, "if f('\\'--') --[=[ ]] end\n]=] x1 = 2.5 -- 'é"),
            [
                ("if", Keyword),
                ("f", Call),
                ("'\\'--'", Quoted),
                ("--[=[ ]] end\n]=]", Comment),
                ("2.5", Number),
                ("-- 'é", Comment)
            ]
        );
        assert_eq!(
            coloured(Language::Glsl, "#include \"a\"\nvec3 a /* if */ // b"),
            [("#include", Keyword), ("\"a\"", Quoted), ("vec3", Known), ("/* if */", Comment), ("// b", Comment)]
        );
    }

    proptest::proptest! {
        #[test]
        fn the_pieces_are_all_of_any_text(text in "[-\\[\\]=/*#'\"\\\\\n a1é.(]{0,40}") {
            for language in [Language::Lua, Language::Glsl, Language::Toml] {
                assert_eq!(language.tokens(&text).map(|(range, _)| &text[range]).collect::<String>(), text);
            }
        }
    }
}
