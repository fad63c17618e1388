use std::fmt::{self, Write};

use rustc_hash::FxHashMap;

/// Data as it stands in a level file. Vectors, rotations and colours are lists of numbers.
///
/// It displays as inline TOML, and a whole number equals the same float.
#[derive(Clone, Debug, Default)]
pub enum Value {
    /// An optional field that is not set. Files leave it out.
    #[default]
    None,
    /// `true` or `false`.
    Bool(bool),
    /// A whole number.
    Integer(i64),
    /// Any other number.
    Float(f64),
    /// Text, a path, an entity's id or the name of a choice.
    Text(String),
    /// Values in a row.
    List(Vec<Value>),
    /// Values by name.
    Table(Table),
}

impl Value {
    /// The boolean, if this is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(value) = self { Some(*value) } else { None }
    }

    /// The number, whole or not, if this is one.
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Integer(value) => Some(value as f64),
            Self::Float(value) => Some(value),
            _ => None,
        }
    }

    /// The text, if this is one.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The list, if this is one.
    pub fn as_list(&self) -> Option<&[Value]> {
        if let Self::List(items) = self { Some(items) } else { None }
    }

    /// The table, if this is one.
    pub fn as_table(&self) -> Option<&Table> {
        if let Self::Table(table) = self { Some(table) } else { None }
    }

    /// Reads the right side of `KEY=VALUE`: inline TOML where it is that, and otherwise plain text.
    pub fn parse(text: &str) -> Self {
        toml::de::DeValue::parse(text).map_or_else(|_| text.into(), |value| Self::from_toml(value.get_ref()))
    }

    pub(crate) fn from_toml(value: &toml::de::DeValue<'_>) -> Self {
        use toml::de::DeValue;
        match value {
            DeValue::Boolean(value) => Self::Bool(*value),
            DeValue::Integer(number) => match i64::from_str_radix(number.as_str(), number.radix()) {
                Ok(whole) => Self::Integer(whole),
                Err(_) => Self::Float(number.as_str().parse().unwrap_or(f64::INFINITY)),
            },
            DeValue::Float(number) => Self::Float(number.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::String(text) => Self::Text(text.to_string()),
            DeValue::Datetime(time) => Self::Text(time.to_string()),
            DeValue::Array(items) => Self::List(items.iter().map(|item| Self::from_toml(item.get_ref())).collect()),
            DeValue::Table(table) => Self::Table(Table::from_toml(table)),
        }
    }

    /// The first number, at any depth, that `test` picks.
    pub(super) fn find_number(&self, test: &impl Fn(f64) -> bool) -> Option<f64> {
        match self {
            Self::List(items) => items.iter().find_map(|item| item.find_number(test)),
            Self::Table(table) => table.iter().find_map(|(_, item)| item.find_number(test)),
            _ => self.as_f64().filter(|number| test(*number)),
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::None, Self::None) => true,
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Integer(a), Self::Integer(b)) => a == b,
            (Self::Text(a), Self::Text(b)) => a == b,
            (Self::List(a), Self::List(b)) => a == b,
            (Self::Table(a), Self::Table(b)) => a == b,
            _ => self.as_f64().zip(other.as_f64()).is_some_and(|(a, b)| a == b || (a.is_nan() && b.is_nan())),
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("\"\""),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Integer(value) => write!(f, "{value}"),
            Self::Float(value) if value.is_nan() => f.write_str("nan"),
            Self::Float(value) => write!(f, "{value:?}"),
            Self::Text(text) => write_quoted(f, text),
            Self::List(items) => {
                f.write_char('[')?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", if index == 0 { "" } else { ", " })?;
                }
                f.write_char(']')
            }
            Self::Table(table) => {
                let mut separator = "{ ";
                for (key, item) in table.iter().filter(|(_, item)| !matches!(item, Self::None)) {
                    write!(f, "{separator}{} = {item}", Key(key))?;
                    separator = ", ";
                }
                f.write_str(if separator == ", " { " }" } else { "{}" })
            }
        }
    }
}

/// Displays a TOML key, in quotes only where it needs them.
pub(crate) struct Key<'a>(pub &'a str);

impl fmt::Display for Key<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bare = !self.0.is_empty() && self.0.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_' || b == b'-');
        if bare { f.write_str(self.0) } else { write_quoted(f, self.0) }
    }
}

fn write_quoted(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('"')?;
    for letter in text.chars() {
        match letter {
            '"' | '\\' => write!(f, "\\{letter}")?,
            '\n' => f.write_str("\\n")?,
            _ if letter.is_control() => write!(f, "\\u{:04X}", u32::from(letter))?,
            _ => f.write_char(letter)?,
        }
    }
    f.write_char('"')
}

/// Values by name, in the order in which they were added. The order plays no part in equality.
#[derive(Clone, Debug, Default)]
pub struct Table(Vec<(String, Value)>);

impl Table {
    /// An empty table.
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    pub(crate) fn from_toml(table: &toml::de::DeTable<'_>) -> Self {
        Self(table.iter().map(|(key, item)| (key.get_ref().to_string(), Value::from_toml(item.get_ref()))).collect())
    }

    /// The value under `key`.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.0.iter().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    /// Sets the value under `key`. A key that is already there keeps its place.
    pub fn insert(&mut self, key: impl Into<String>, value: Value) {
        let key = key.into();
        match self.0.iter_mut().find(|(name, _)| *name == key) {
            Some((_, slot)) => *slot = value,
            None => self.0.push((key, value)),
        }
    }

    /// Takes out the value under `key`.
    pub fn remove(&mut self, key: &str) -> Option<Value> {
        let index = self.0.iter().position(|(name, _)| name == key)?;
        Some(self.0.remove(index).1)
    }

    /// The keys and their values, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Value)> {
        self.0.iter().map(|(key, value)| (key.as_str(), value))
    }

    /// Whether it has no keys.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        let is_there = |(ours, theirs): (&(String, Value), &(String, Value))| {
            if ours.0 == theirs.0 { ours.1 == theirs.1 } else { other.get(&ours.0) == Some(&ours.1) }
        };
        self.0.len() == other.0.len() && self.0.iter().zip(&other.0).all(is_there)
    }
}

impl<K: Into<String>> FromIterator<(K, Value)> for Table {
    fn from_iter<I: IntoIterator<Item = (K, Value)>>(entries: I) -> Self {
        /// Up to this many keys, searching them is quicker than hashing.
        const FEW: usize = 64;
        let (mut table, mut entries) = (Self::new(), entries.into_iter().fuse());
        entries.by_ref().take(FEW).for_each(|(key, value)| table.insert(key, value));
        let mut places = FxHashMap::default();
        for (key, value) in entries {
            if places.is_empty() {
                places.extend(table.0.iter().map(|(key, _)| key.clone()).zip(0..));
            }
            let key: String = key.into();
            match *places.entry(key.clone()).or_insert(table.0.len()) {
                place if place < table.0.len() => table.0[place].1 = value,
                _ => table.0.push((key, value)),
            }
        }
        table
    }
}
