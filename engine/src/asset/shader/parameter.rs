//! The `uniform` lines of a surface shader.

use super::link::HIDDEN;
use super::tokens::is_name;
use crate::asset::ColorSpace;
use crate::describe::{self, AssetKind, Describe, Kind, Value};

const VECTORS: usize = 8;
const TEXTURES: usize = 2;
const EXAMPLE: &str = "write a parameter on one line, as in `uniform float speed : range(0, 4) = 1.5;`";

/// A value of a [`Shader`](super::Shader) that materials can set.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// Its name in the shader, and its key in materials.
    pub name: String,
    /// The comment above or behind it.
    pub doc: String,
    /// A float, a vector, a colour or the path of a texture.
    pub kind: Kind,
    /// What it holds when no material sets it.
    pub default: Value,
    /// The least that a number in it may be; minus infinity where there is no limit.
    pub min: f64,
    /// The most that a number in it may be; infinity where there is no limit.
    pub max: f64,
    pub(crate) slot: Slot,
}

/// Where a parameter lies in a [`Custom`](crate::asset::Custom).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Slot {
    /// Counted in floats. They lie within one vector.
    Numbers {
        first: usize,
        count: usize,
    },
    Texture {
        index: usize,
        space: ColorSpace,
    },
}

impl Parameter {
    /// Reads `uniform TYPE NAME [: HINT] [= VALUE];`, and finds it a place beside the `earlier` ones.
    pub(super) fn parse(words: &[&str], doc: String, earlier: &[Self]) -> Result<Self, String> {
        let [_, glsl_type, name, ref rest @ .., ";"] = *words else { return Err(EXAMPLE.to_owned()) };
        let rest = rest.concat();
        let (hint, value) = rest.split_once('=').map_or((&*rest, None), |(hint, value)| (hint, Some(value)));
        if !is_name(name) || name.starts_with(HIDDEN) || name.starts_with("gl_") || rest.contains(';') {
            return Err(EXAMPLE.to_owned());
        }
        if earlier.iter().any(|other| other.name == name) {
            return Err(format!("two parameters are called `{name}`"));
        }
        let count = match glsl_type {
            "sampler2D" => 0,
            "float" => 1,
            "vec2" => 2,
            "vec3" => 3,
            "vec4" => 4,
            _ => return Err(format!("a parameter is a float, vec2, vec3, vec4 or sampler2D, not `{glsl_type}`")),
        };
        let (min, max) = match (hint, arguments(hint, ":range").as_deref()) {
            ("", _) => (f64::NEG_INFINITY, f64::INFINITY),
            (":color", _) if !matches!(count, 1 | 2) => (0.0, f64::INFINITY),
            (_, Some(&[min, max])) if count > 0 && min <= max => (min, max),
            _ if hint.starts_with(':') => {
                return Err(
                    "after the colon comes `range(least, most)` for numbers, or `color` for a vec3, a vec4 or \
                            a sampler2D"
                        .to_owned(),
                );
            }
            _ => return Err(EXAMPLE.to_owned()),
        };
        let is_color = hint == ":color";
        let (kind, slot, default) = if count == 0 {
            if value.is_some() {
                return Err("a texture has no default; it is white until a material sets it".to_owned());
            }
            let space = if is_color { ColorSpace::Srgb } else { ColorSpace::Linear };
            (Kind::Asset(AssetKind::Texture), texture_slot(earlier, space)?, "".into())
        } else {
            let numbers = match value {
                Some(value) => {
                    arguments(value, glsl_type).or_else(|| Some(vec![number(value).filter(|_| count == 1)?]))
                }
                None => Some(vec![f64::from(u8::from(is_color)).clamp(min, max)]),
            };
            let numbers = numbers.filter(|numbers| numbers.len() == 1 || numbers.len() == count);
            let numbers = numbers.ok_or_else(|| format!("the default must be a {glsl_type} of plain numbers"))?;
            let list = Value::List(numbers.iter().cycle().take(count).map(f64::to_value).collect());
            let (kind, default) = match count {
                1 => (Kind::Float, numbers[0].to_value()),
                _ => (if is_color { Kind::Color(count) } else { Kind::Vector(count) }, list),
            };
            (kind, number_slot(earlier, count)?, default)
        };
        let parameter = Self { name: name.to_owned(), doc, kind, default, min, max, slot };
        parameter.check(&parameter.default).map_err(|error| error.to_string())?;
        Ok(parameter)
    }

    /// Says whether it can hold `value`.
    pub fn check(&self, value: &Value) -> Result<(), describe::Error> {
        let result = match self.slot {
            Slot::Numbers { count, .. } => self.numbers(value, &mut [0.0; 4][..count]),
            Slot::Texture { .. } => value.as_str().map(drop).ok_or_else(|| describe::Error::expected("a path", value)),
        };
        result.map_err(|error| error.within(&self.name))
    }

    /// Writes `value` to `numbers`, which has the parameter's length.
    pub(crate) fn numbers(&self, value: &Value, numbers: &mut [f32]) -> Result<(), describe::Error> {
        let items = if numbers.len() == 1 { Some(std::slice::from_ref(value)) } else { value.as_list() };
        let Some(items) = items.filter(|items| items.len() == numbers.len()) else {
            return Err(describe::Error::expected(&format!("a list of {} numbers", numbers.len()), value));
        };
        for (number, item) in numbers.iter_mut().zip(items) {
            number.assign(item)?;
            if !(self.min as f32..=self.max as f32).contains(number) {
                return Err(describe::Error::expected(&format!("a number from {} to {}", self.min, self.max), item));
            }
        }
        Ok(())
    }
}

fn number(text: &str) -> Option<f64> {
    text.strip_suffix(['f', 'F']).unwrap_or(text).parse().ok().filter(|number: &f64| number.is_finite())
}

/// The numbers of `function(1, 2)`.
fn arguments(text: &str, function: &str) -> Option<Vec<f64>> {
    text.strip_prefix(function)?.strip_prefix('(')?.strip_suffix(')')?.split(',').map(number).collect()
}

fn number_slot(earlier: &[Parameter], count: usize) -> Result<Slot, String> {
    let mut filled = [0; VECTORS];
    for parameter in earlier {
        if let Slot::Numbers { first, count } = parameter.slot {
            filled[first / 4] += count;
        }
    }
    let vector = filled.iter().position(|filled| filled + count <= 4);
    let vector = vector.ok_or(format!("a shader's parameters must fit in {VECTORS} vectors of four numbers"))?;
    Ok(Slot::Numbers { first: 4 * vector + filled[vector], count })
}

fn texture_slot(earlier: &[Parameter], space: ColorSpace) -> Result<Slot, String> {
    match earlier.iter().filter(|parameter| matches!(parameter.slot, Slot::Texture { .. })).count() {
        TEXTURES => Err(format!("a shader can have {TEXTURES} textures")),
        index => Ok(Slot::Texture { index, space }),
    }
}
