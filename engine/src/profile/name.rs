//! Interned names, so that an event holds a number instead of text.

use std::fmt;
use std::sync::LazyLock;

use parking_lot::RwLock;
use rustc_hash::FxHashMap;

/// Names are never freed, so a script that invents one for each frame must hit a ceiling.
const MAX_NAMES: usize = 1 << 16;

struct Table {
    texts: Vec<&'static str>,
    ids: FxHashMap<&'static str, u32>,
}

static TABLE: LazyLock<RwLock<Table>> =
    LazyLock::new(|| RwLock::new(Table { texts: vec!["(unnamed)"], ids: FxHashMap::default() }));

/// The name of a job, scope or counter.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Name(pub(super) u32);

impl Name {
    /// Looks `text` up, under a lock. Keep the result, or use [`name!`](super::name) for a literal.
    ///
    /// After 65,536 different names, new ones become `(unnamed)`.
    pub fn new(text: &str) -> Self {
        if let Some(&id) = TABLE.read().ids.get(text) {
            return Self(id);
        }
        let Table { texts, ids } = &mut *TABLE.write();
        if !ids.contains_key(text) && texts.len() < MAX_NAMES {
            let text: &'static str = Box::leak(text.into());
            ids.insert(text, texts.len() as u32);
            texts.push(text);
        }
        Self(ids.get(text).copied().unwrap_or_default())
    }

    /// The text that the name was made from.
    pub fn as_str(self) -> &'static str {
        TABLE.read().texts[self.0 as usize]
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

/// The [`Name`] of a string literal, looked up only the first time.
#[doc(hidden)]
#[macro_export]
macro_rules! __profile_name {
    ($text:literal) => {{
        static NAME: ::std::sync::OnceLock<$crate::profile::Name> = ::std::sync::OnceLock::new();
        *NAME.get_or_init(|| $crate::profile::Name::new($text))
    }};
}
