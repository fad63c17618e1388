//! One description of a type, from which level files, the inspector, undo and Lua all work.

mod error;
mod kind;
mod primitives;
#[cfg(test)]
mod tests;
mod value;

pub use ashlar_derive::Describe;
pub(crate) use error::Shown;
pub use error::{Error, nearest};
pub use kind::{AssetKind, Field, Kind, Shape, Variant};
pub(crate) use value::Key;
pub use value::{Table, Value};

/// A type that can say what it holds, and be read and written as a [`Value`].
///
/// Derive it on a struct that implements `Default`, or on an enum without data, whose variants are then
/// written in snake case. Doc comments become tooltips. A field takes these `#[describe(...)]` attributes:
///
/// | attribute | meaning |
/// | --- | --- |
/// | `min = 0`, `max = 1` | every number in the field must lie within these |
/// | `unit = "m"` | shown after the number |
/// | `color` | three or four numbers are a linear colour |
/// | `asset = Model` | the text is the path of an asset of that [`AssetKind`] |
/// | `entity` | the text is the id of an entity |
/// | `skip` | the field exists only at run time |
///
/// ```
/// use ashlar_engine::describe::{Describe, Value};
///
/// /// Turns about the vertical axis.
/// #[derive(Default, Describe)]
/// struct Spin {
///     /// How fast it turns.
///     #[describe(min = 0, unit = "°/s")]
///     speed: f32,
/// }
///
/// let mut spin = Spin::default();
/// spin.set_field("speed", &Value::Integer(90)).unwrap();
/// assert_eq!(spin.speed, 90.0);
/// assert_eq!(spin.get_field("sped").unwrap_err().to_string(), "unknown field `sped`; did you mean `speed`?");
/// ```
pub trait Describe {
    /// What the type holds.
    fn kind() -> Kind;

    /// The whole value. A struct gives a table of all its fields.
    fn to_value(&self) -> Value;

    /// Overwrites the value. A struct takes a table and changes only the fields that it names.
    ///
    /// A field that is refused keeps its old value, and the others are still written.
    fn assign(&mut self, value: &Value) -> Result<(), Error>;

    /// Reads one field of a struct.
    fn get_field(&self, key: &str) -> Result<Value, Error> {
        Err(Error::unknown("field", key, []))
    }

    /// Writes one field of a struct.
    fn set_field(&mut self, key: &str, _value: &Value) -> Result<(), Error> {
        Err(Error::unknown("field", key, []))
    }

    /// The default, overwritten by `value`.
    fn from_value(value: &Value) -> Result<Self, Error>
    where
        Self: Default,
    {
        let mut result = Self::default();
        result.assign(value)?;
        Ok(result)
    }
}

/// The body of a derived [`Describe::assign`].
#[doc(hidden)]
pub fn assign_fields(target: &mut impl Describe, value: &Value) -> Result<(), Error> {
    let table = value.as_table().ok_or_else(|| Error::expected("a table", value))?;
    let errors = table.iter().filter_map(|(key, value)| target.set_field(key, value).err());
    // Callers may let an unknown key pass, so it must not hide a wrong value.
    errors.min_by_key(Error::is_unknown_key).map_or(Ok(()), Err)
}
