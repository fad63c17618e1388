use super::{Describe, Error, Value};

/// What a type or a field holds, which decides its widget in the inspector and its type in Lua.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    /// `true` or `false`.
    Bool,
    /// A whole number.
    Integer,
    /// A finite number.
    Float,
    /// Free text.
    Text,
    /// A list of this many numbers.
    Vector(usize),
    /// Degrees about X, Y and Z, applied as roll (Z), then pitch (X), then yaw (Y).
    /// A list of four numbers is also taken, as a quaternion.
    Rotation,
    /// Linear red, green and blue, and alpha where there are four channels.
    Color(usize),
    /// The name of one of these variants.
    Choice(&'static [Variant]),
    /// A path within the project.
    Asset(AssetKind),
    /// The id of an entity in the same level.
    Entity,
    /// [`Value::None`], or the inner kind.
    Optional(Box<Kind>),
    /// Any number of the inner kind.
    List(Box<Kind>),
    /// A table with these fields.
    Struct(&'static Shape),
    /// A table with any keys and values.
    Map,
}

impl Kind {
    /// The fields of a struct; none for any other kind.
    pub fn fields(&self) -> &'static [Field] {
        if let Self::Struct(shape) = self { &shape.fields } else { &[] }
    }

    fn innermost(&mut self) -> &mut Self {
        match self {
            Self::Optional(inner) | Self::List(inner) => inner.innermost(),
            _ => self,
        }
    }
}

/// What sort of file a path names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AssetKind {
    /// A glTF, GLB or OBJ file.
    Model,
    /// A Lua file.
    Script,
    /// An image.
    Texture,
    /// A WAV, Ogg Vorbis or MP3 file.
    Sound,
    /// A level file.
    Level,
    /// A material file.
    Material,
    /// A GLSL file.
    Shader,
    /// A TTF or OTF file, or the JSON of a font's atlas.
    Font,
}

impl AssetKind {
    /// The sort of file that `path` names, judged by how it ends.
    pub fn of(path: &str) -> Option<Self> {
        let path = path.to_ascii_lowercase();
        match path.rsplit_once('.')?.1 {
            "glb" | "gltf" | "obj" => Some(Self::Model),
            "wav" | "ogg" | "mp3" => Some(Self::Sound),
            "lua" => Some(Self::Script),
            "png" | "jpg" | "jpeg" | "webp" | "tga" | "hdr" | "exr" | "dds" | "ktx2" => Some(Self::Texture),
            "toml" if path.ends_with(".level.toml") => Some(Self::Level),
            "toml" if path.ends_with(".material.toml") => Some(Self::Material),
            "glsl" => Some(Self::Shader),
            "ttf" | "otf" | "ttc" => Some(Self::Font),
            "json" if path.contains("font") || path.contains("sdf") => Some(Self::Font),
            _ => None,
        }
    }
}

/// One value of a described enum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variant {
    /// Its name in files and in Lua.
    pub name: &'static str,
    /// The first paragraph of its doc comment.
    pub doc: &'static str,
}

/// The description of a struct.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    /// The struct's name.
    pub name: &'static str,
    /// The first paragraph of its doc comment.
    pub doc: &'static str,
    /// Its fields, in the order of their declaration.
    pub fields: Vec<Field>,
}

impl Shape {
    #[doc(hidden)]
    pub fn new(name: &'static str, doc: &'static str, fields: Vec<Field>) -> Self {
        Self { name, doc, fields }
    }

    /// The field called `name`.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }
}

/// The description of one field of a struct.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Field {
    /// Its key in files and in Lua.
    pub name: &'static str,
    /// The first paragraph of its doc comment.
    pub doc: &'static str,
    /// What it holds.
    pub kind: Kind,
    /// What it holds when a file leaves it out.
    pub default: Value,
    /// The least that a number in it may be; minus infinity where there is no limit.
    pub min: f64,
    /// The most that a number in it may be; infinity where there is no limit.
    pub max: f64,
    /// The unit of its numbers, or "".
    pub unit: &'static str,
}

// What the derive macro calls.
#[doc(hidden)]
impl Field {
    pub fn new<T: Describe>(name: &'static str, doc: &'static str, default: &T) -> Self {
        let (min, max) = (f64::NEG_INFINITY, f64::INFINITY);
        Self { name, doc, kind: T::kind(), default: default.to_value(), min, max, unit: "" }
    }

    pub fn min(self, min: f64) -> Self {
        Self { min, ..self }
    }

    pub fn max(self, max: f64) -> Self {
        Self { max, ..self }
    }

    pub fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    pub fn color(mut self) -> Self {
        let kind = self.kind.innermost();
        let Kind::Vector(channels @ 3..=4) = *kind else { panic!("`{}` needs 3 or 4 numbers for a colour", self.name) };
        *kind = Kind::Color(channels);
        self.min(0.0)
    }

    pub fn asset(mut self, kind: AssetKind) -> Self {
        *self.kind.innermost() = Kind::Asset(kind);
        self
    }

    pub fn entity(mut self) -> Self {
        *self.kind.innermost() = Kind::Entity;
        self
    }

    pub fn assign(&self, target: &mut impl Describe, value: &Value) -> Result<(), Error> {
        let outside = |number: f64| number < self.min || number > self.max;
        let result = match value.find_number(&outside) {
            Some(number) if number < self.min => Err(Error::new(format!("{number} is below the least, {}", self.min))),
            Some(number) => Err(Error::new(format!("{number} is above the most, {}", self.max))),
            None => target.assign(value),
        };
        result.map_err(|error| error.within(self.name))
    }
}
