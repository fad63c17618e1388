//! Lua's patterns, matched with a count of the work. Stock Lua's matcher can backtrack for years where no hook runs.

const MOST_CAPTURES: usize = 32;
const DEEPEST: usize = 200;
/// How many bytes can be compared or skipped in the time of one instruction.
const BYTES_PER_STEP: usize = 16;

/// Why a search ended without an answer.
#[derive(Clone, Copy)]
pub(super) enum Halt {
    OutOfSteps,
    Malformed(&'static str),
    NoSuchCapture(usize),
}

#[derive(Clone, Copy)]
pub(super) enum Capture {
    Open(usize),
    Text(usize, usize),
    Position(usize),
}

/// Where a match ends, if there is one.
type Found = Result<Option<usize>, Halt>;

/// It owns nothing, so Lua may raise an error past it.
pub(super) struct Matcher<'a> {
    pub text: &'a [u8],
    /// How many more steps may be taken.
    pub steps: u64,
    captures: [Capture; MOST_CAPTURES],
    count: usize,
}

impl<'a> Matcher<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, steps: 0, captures: [Capture::Open(0); MOST_CAPTURES], count: 0 }
    }

    /// Those of the last match.
    pub fn captures(&self) -> &[Capture] {
        &self.captures[..self.count]
    }

    /// The first match from `from` on that does not end at `not_until`, as its start and end.
    pub fn search(
        &mut self,
        pattern: &[u8],
        from: usize,
        is_anchored: bool,
        not_until: Option<usize>,
    ) -> Result<Option<(usize, usize)>, Halt> {
        for start in (from..=self.text.len()).take(if is_anchored { 1 } else { usize::MAX }) {
            self.count = 0;
            if let Some(end) = self.rest(pattern, start, 1)?.filter(|end| Some(*end) != not_until) {
                return Ok(Some((start, end)));
            }
        }
        Ok(None)
    }

    /// Like [`Matcher::search`], for text in which no character is special.
    pub fn search_plainly(&mut self, wanted: &[u8], from: usize) -> Result<Option<(usize, usize)>, Halt> {
        let Some(first) = wanted.first() else { return Ok(Some((from, from))) };
        let mut start = from;
        while let Some(skipped) = self.text[start..].iter().position(|byte| byte == first) {
            start += skipped;
            self.spend(skipped / BYTES_PER_STEP)?;
            if self.continues_with(wanted, start)? {
                return Ok(Some((start, start + wanted.len())));
            }
            start += 1;
        }
        self.spend((self.text.len() - start) / BYTES_PER_STEP).map(|()| None)
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> Result<(), Halt> {
        self.steps = self.steps.checked_sub(steps as u64).ok_or(Halt::OutOfSteps)?;
        Ok(())
    }

    fn continues_with(&mut self, wanted: &[u8], at: usize) -> Result<bool, Halt> {
        let same = self.text[at..].iter().zip(wanted).take_while(|(a, b)| a == b).count();
        self.spend(1 + same / BYTES_PER_STEP).map(|()| same == wanted.len())
    }

    /// Whether the byte at `at` is there, and of `class`.
    #[inline]
    fn accepts(&mut self, class: &[u8], at: usize) -> Result<bool, Halt> {
        self.spend(1 + class.len() / 4)?;
        Ok(self.text.get(at).is_some_and(|byte| is_of(class, *byte)))
    }

    /// Matches what is left of the pattern at `at`.
    fn rest(&mut self, mut pattern: &[u8], mut at: usize, depth: usize) -> Found {
        if depth > DEEPEST {
            return Err(Halt::Malformed("pattern too complex"));
        }
        loop {
            self.spend(1)?;
            let next = match pattern {
                [] => return Ok(Some(at)),
                [b'$'] => return Ok((at == self.text.len()).then_some(at)),
                [b'(', b')', rest @ ..] => return self.open(Capture::Position(at), rest, at, depth),
                [b'(', rest @ ..] => return self.open(Capture::Open(at), rest, at, depth),
                [b')', rest @ ..] => return self.close(rest, at, depth),
                [b'%', b'b', open, close, rest @ ..] => self.balanced(*open, *close, at)?.map(|end| (rest, end)),
                [b'%', b'b', ..] => return Err(Halt::Malformed("malformed pattern (missing arguments to '%b')")),
                [b'%', b'f', b'[', ..] => {
                    let (set, rest) = split_class(&pattern[2..])?;
                    self.spend(set.len() / 2)?;
                    let has = |place: Option<usize>| is_of(set, *place.and_then(|at| self.text.get(at)).unwrap_or(&0));
                    (!has(at.checked_sub(1)) && has(Some(at))).then_some((rest, at))
                }
                [b'%', b'f', ..] => return Err(Halt::Malformed("missing '[' after '%f' in pattern")),
                [b'%', digit @ b'0'..=b'9', rest @ ..] => self.again((digit - b'0').into(), at)?.map(|end| (rest, end)),
                _ => {
                    let (class, rest) = split_class(pattern)?;
                    match (self.accepts(class, at)?, rest) {
                        (false, [b'*' | b'-' | b'?', rest @ ..]) => Some((rest, at)),
                        (false, _) => None,
                        (true, [b'*', rest @ ..]) => return self.longest(class, rest, at, depth),
                        (true, [b'+', rest @ ..]) => return self.longest(class, rest, at + 1, depth),
                        (true, [b'-', rest @ ..]) => return self.shortest(class, rest, at, depth),
                        (true, [b'?', rest @ ..]) => match self.rest(rest, at + 1, depth + 1)? {
                            None => Some((rest, at)),
                            end => return Ok(end),
                        },
                        (true, _) => Some((rest, at + 1)),
                    }
                }
            };
            let Some(next) = next else { return Ok(None) };
            (pattern, at) = next;
        }
    }

    fn longest(&mut self, class: &[u8], rest: &[u8], from: usize, depth: usize) -> Found {
        let mut end = from;
        while self.accepts(class, end)? {
            end += 1;
        }
        (from..=end).rev().find_map(|at| self.rest(rest, at, depth + 1).transpose()).transpose()
    }

    fn shortest(&mut self, class: &[u8], rest: &[u8], mut at: usize, depth: usize) -> Found {
        loop {
            match self.rest(rest, at, depth + 1)? {
                None if self.accepts(class, at)? => at += 1,
                end => return Ok(end),
            }
        }
    }

    fn open(&mut self, capture: Capture, rest: &[u8], at: usize, depth: usize) -> Found {
        *self.captures.get_mut(self.count).ok_or(Halt::Malformed("too many captures"))? = capture;
        self.count += 1;
        let end = self.rest(rest, at, depth + 1)?;
        self.count -= usize::from(end.is_none());
        Ok(end)
    }

    fn close(&mut self, rest: &[u8], at: usize, depth: usize) -> Found {
        let open = |index| if let Capture::Open(start) = self.captures[index] { Some((index, start)) } else { None };
        let (index, start) = (0..self.count).rev().find_map(open).ok_or(Halt::Malformed("invalid pattern capture"))?;
        self.captures[index] = Capture::Text(start, at);
        let end = self.rest(rest, at, depth + 1)?;
        if end.is_none() {
            self.captures[index] = Capture::Open(start);
        }
        Ok(end)
    }

    fn balanced(&mut self, open: u8, close: u8, at: usize) -> Found {
        if self.text.get(at) != Some(&open) {
            return Ok(None);
        }
        let mut unclosed = 1_usize;
        for (place, &byte) in self.text.iter().enumerate().skip(at + 1) {
            self.spend(1)?;
            unclosed = if byte == close { unclosed - 1 } else { unclosed + usize::from(byte == open) };
            if unclosed == 0 {
                return Ok(Some(place + 1));
            }
        }
        Ok(None)
    }

    /// Matches the text of an earlier capture, counted from 1.
    fn again(&mut self, number: usize, at: usize) -> Found {
        match number.checked_sub(1).and_then(|index| self.captures().get(index)).copied() {
            Some(Capture::Text(start, end)) => {
                let text = self.text;
                Ok(self.continues_with(&text[start..end], at)?.then_some(at + end - start))
            }
            Some(Capture::Position(_)) => Ok(None),
            Some(Capture::Open(_)) | None => Err(Halt::NoSuchCapture(number)),
        }
    }
}

/// Whether a pattern means nothing but its own text.
pub(super) fn is_plain(pattern: &[u8]) -> bool {
    !pattern.iter().any(|byte| b"^$*+?.([%-".contains(byte))
}

/// Cuts what stands for one byte off the front of a pattern that is not empty.
fn split_class(pattern: &[u8]) -> Result<(&[u8], &[u8]), Halt> {
    let length = match pattern {
        [b'%'] => return Err(Halt::Malformed("malformed pattern (ends with '%')")),
        [b'%', ..] => 2,
        [b'[', rest @ ..] => {
            // The first member may be a `]`.
            let first = if rest.starts_with(b"^") { 2 } else { 1 };
            let mut end = first;
            loop {
                end += match pattern.get(end) {
                    None => return Err(Halt::Malformed("malformed pattern (missing ']')")),
                    Some(b']') if end > first => break end + 1,
                    Some(b'%') => 2,
                    Some(_) => 1,
                };
            }
        }
        _ => 1,
    };
    Ok(pattern.split_at(length))
}

#[inline]
fn is_of(class: &[u8], byte: u8) -> bool {
    match class {
        [b'.'] => true,
        [b'%', letter] => is_of_named(*letter, byte),
        [b'[', b'^', members @ .., b']'] => !is_among(members, byte),
        [b'[', members @ .., b']'] => is_among(members, byte),
        _ => class[0] == byte,
    }
}

fn is_among(mut members: &[u8], byte: u8) -> bool {
    loop {
        let is_this;
        (is_this, members) = match members {
            [] => return false,
            [b'%', letter, rest @ ..] => (is_of_named(*letter, byte), rest),
            [low, b'-', high, rest @ ..] => ((*low..=*high).contains(&byte), rest),
            [single, rest @ ..] => (*single == byte, rest),
        };
        if is_this {
            return true;
        }
    }
}

fn is_of_named(letter: u8, byte: u8) -> bool {
    let is_member = match letter.to_ascii_lowercase() {
        b'a' => byte.is_ascii_alphabetic(),
        b'c' => byte.is_ascii_control(),
        b'd' => byte.is_ascii_digit(),
        b'g' => byte.is_ascii_graphic(),
        b'l' => byte.is_ascii_lowercase(),
        b'p' => byte.is_ascii_punctuation(),
        b's' => matches!(byte, b' ' | b'\t'..=b'\r'),
        b'u' => byte.is_ascii_uppercase(),
        b'w' => byte.is_ascii_alphanumeric(),
        b'x' => byte.is_ascii_hexdigit(),
        b'z' => byte == 0,
        _ => return letter == byte,
    };
    is_member != letter.is_ascii_uppercase()
}
