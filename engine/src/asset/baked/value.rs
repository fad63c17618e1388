//! The data of levels.

use super::bytes::{Bake, Reader, Writer};
use crate::describe::{Table, Value};

/// More than TOML's parser allows.
const MOST_NESTED: usize = 256;

impl Bake for Value {
    fn put(&self, to: &mut Writer) {
        fn tagged(tag: u8, value: &impl Bake, to: &mut Writer) {
            tag.put(to);
            value.put(to);
        }
        match self {
            Self::None => 0u8.put(to),
            Self::Bool(value) => tagged(1, value, to),
            Self::Integer(value) => tagged(2, value, to),
            Self::Float(value) => tagged(3, value, to),
            Self::Text(value) => tagged(4, value, to),
            Self::List(value) => tagged(5, value, to),
            Self::Table(value) => tagged(6, value, to),
        }
    }

    fn take(from: &mut Reader) -> Option<Self> {
        from.depth += 1;
        let value = match u8::take(from).filter(|_| from.depth <= MOST_NESTED)? {
            0 => Self::None,
            1 => Self::Bool(Bake::take(from)?),
            2 => Self::Integer(Bake::take(from)?),
            3 => Self::Float(Bake::take(from)?),
            4 => Self::Text(Bake::take(from)?),
            5 => Self::List(Bake::take(from)?),
            6 => Self::Table(Bake::take(from)?),
            _ => return None,
        };
        from.depth -= 1;
        Some(value)
    }
}

impl Bake for Table {
    fn put(&self, to: &mut Writer) {
        (self.iter().len() as u32).put(to);
        for (key, value) in self.iter() {
            key.to_owned().put(to);
            value.put(to);
        }
    }

    fn take(from: &mut Reader) -> Option<Self> {
        Vec::<(String, Value)>::take(from).map(Self::from_iter)
    }
}
