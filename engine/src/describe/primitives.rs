//! Descriptions of the types from which fields are made.

use std::io::Write;
use std::sync::Arc;

use glam::{DQuat, EulerRot, Quat, Vec2, Vec3, Vec4};

use super::{Describe, Error, Kind, Table, Value};

/// Implements [`Describe`] for a type that is always replaced whole.
macro_rules! describe {
    ($type:ty, $kind:expr, |$this:ident| $write:expr, |$value:ident| $read:expr) => {
        impl Describe for $type {
            fn kind() -> Kind {
                $kind
            }

            fn to_value(&self) -> Value {
                let $this = self;
                $write
            }

            fn assign(&mut self, $value: &Value) -> Result<(), Error> {
                *self = $read;
                Ok(())
            }
        }
    };
}

describe!(bool, Kind::Bool, |this| Value::Bool(*this), |value| {
    value.as_bool().ok_or_else(|| Error::expected("true or false", value))?
});
describe!(u8, Kind::Integer, |this| Value::Integer((*this).into()), |value| whole(value, u8::MIN, u8::MAX)?);
describe!(u32, Kind::Integer, |this| Value::Integer((*this).into()), |value| whole(value, u32::MIN, u32::MAX)?);
describe!(i32, Kind::Integer, |this| Value::Integer((*this).into()), |value| whole(value, i32::MIN, i32::MAX)?);
describe!(i64, Kind::Integer, |this| Value::Integer(*this), |value| whole(value, i64::MIN, i64::MAX)?);
describe!(f32, Kind::Float, |this| shortest(*this), |value| single(value)?);
describe!(f64, Kind::Float, |this| tidy(*this), |value| finite(value)?);
describe!(String, Kind::Text, |this| this.as_str().into(), |value| text(value)?.into());
describe!(Arc<str>, Kind::Text, |this| (**this).into(), |value| text(value)?.into());
describe!(Vec2, Kind::Vector(2), |this| this.to_array().to_value(), |value| numbers(value)?.into());
describe!(Vec3, Kind::Vector(3), |this| this.to_array().to_value(), |value| numbers(value)?.into());
describe!(Vec4, Kind::Vector(4), |this| this.to_array().to_value(), |value| numbers(value)?.into());
describe!(Quat, Kind::Rotation, |this| degrees(*this), |value| rotation(value)?);
describe!(Table, Kind::Map, |this| Value::Table(this.clone()), |value| {
    if let Some(number) = value.find_number(&|number| !number.is_finite()) {
        return Err(Error::expected("finite numbers", &Value::Float(number)));
    }
    value.as_table().ok_or_else(|| Error::expected("a table", value))?.clone()
});

impl<const N: usize> Describe for [f32; N] {
    fn kind() -> Kind {
        Kind::Vector(N)
    }

    fn to_value(&self) -> Value {
        Value::List(self.iter().copied().map(shortest).collect())
    }

    fn assign(&mut self, value: &Value) -> Result<(), Error> {
        *self = numbers(value)?;
        Ok(())
    }
}

impl<T: Describe + Default> Describe for Option<T> {
    fn kind() -> Kind {
        Kind::Optional(Box::new(T::kind()))
    }

    fn to_value(&self) -> Value {
        self.as_ref().map_or(Value::None, T::to_value)
    }

    fn assign(&mut self, value: &Value) -> Result<(), Error> {
        match (&mut *self, value) {
            (_, Value::None) => *self = None,
            (Some(inner), _) => inner.assign(value)?,
            (None, _) => *self = Some(T::from_value(value)?),
        }
        Ok(())
    }
}

impl<T: Describe + Default> Describe for Vec<T> {
    fn kind() -> Kind {
        Kind::List(Box::new(T::kind()))
    }

    fn to_value(&self) -> Value {
        Value::List(self.iter().map(T::to_value).collect())
    }

    fn assign(&mut self, value: &Value) -> Result<(), Error> {
        let items = value.as_list().ok_or_else(|| Error::expected("a list", value))?;
        let read = |(item, place): (_, usize)| T::from_value(item).map_err(|error| error.within(&place.to_string()));
        *self = items.iter().zip(1..).map(read).collect::<Result<_, _>>()?;
        Ok(())
    }
}

fn text(value: &Value) -> Result<&str, Error> {
    value.as_str().ok_or_else(|| Error::expected("text in quotes", value))
}

fn finite(value: &Value) -> Result<f64, Error> {
    value.as_f64().filter(|number| number.is_finite()).ok_or_else(|| Error::expected("a finite number", value))
}

fn single(value: &Value) -> Result<f32, Error> {
    Some(finite(value)? as f32)
        .filter(|number| number.is_finite())
        .ok_or_else(|| Error::expected("a smaller number", value))
}

fn whole<T: TryFrom<i64> + std::fmt::Display>(value: &Value, min: T, max: T) -> Result<T, Error> {
    let Value::Integer(number) =
        value.as_f64().filter(|_| matches!(value, Value::Float(_))).map_or(value.clone(), tidy)
    else {
        return Err(Error::expected("a whole number", value));
    };
    T::try_from(number).map_err(|_| Error::expected(&format!("a whole number from {min} to {max}"), value))
}

fn numbers<const N: usize>(value: &Value) -> Result<[f32; N], Error> {
    let items = value.as_list().filter(|items| items.len() == N);
    let items = items.ok_or_else(|| Error::expected(&format!("a list of {N} numbers"), value))?;
    let mut numbers = [0.0; N];
    for (number, item) in numbers.iter_mut().zip(items) {
        *number = single(item)?;
    }
    Ok(numbers)
}

/// Files read better with `1` than with `1.0`.
fn tidy(number: f64) -> Value {
    if number.fract() == 0.0 && number.abs() < 1e15 { Value::Integer(number as i64) } else { Value::Float(number) }
}

/// The shortest decimal that reads back as `number`: 0.1, where a plain cast would give 0.10000000149011612.
fn shortest(number: f32) -> Value {
    if number.fract() == 0.0 && number.abs() < 1e7 {
        return Value::Integer(number as i64);
    }
    let mut digits = [b' '; 24];
    let written = write!(&mut digits[..], "{number:e}").ok();
    let decimal = written.and_then(|()| std::str::from_utf8(&digits).ok()?.trim_end().parse().ok());
    tidy(decimal.unwrap_or(number.into()))
}

fn degrees(rotation: Quat) -> Value {
    let rotation = rotation.as_dquat().normalize();
    let (forward, right) = (rotation * glam::DVec3::Z, rotation * glam::DVec3::X);
    // Looking straight up or down, yaw and roll share an axis, and rounding would split the turn between them at random.
    let (yaw, pitch, roll) = if forward.x.hypot(forward.z) < 1e-6 {
        ((-right.z).atan2(right.x), std::f64::consts::FRAC_PI_2.copysign(-forward.y), 0.0)
    } else {
        rotation.to_euler(EulerRot::YXZ)
    };
    // Four decimals are about what a single-precision quaternion holds.
    Value::List([pitch, yaw, roll].map(|angle| tidy((angle.to_degrees() * 1e4).round() / 1e4)).into())
}

fn rotation(value: &Value) -> Result<Quat, Error> {
    if value.as_list().is_some_and(|items| items.len() == 4) {
        let unit = Vec4::from(numbers(value)?).try_normalize();
        return unit.map(Quat::from_vec4).ok_or_else(|| Error::expected("a quaternion that is not zero", value));
    }
    let [pitch, yaw, roll] = numbers(value)?.map(|angle| f64::from(angle).to_radians());
    Ok(DQuat::from_euler(EulerRot::YXZ, yaw, pitch, roll).as_quat())
}
