//! Keyframe animation, as imported.

/// One named animation of a model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Clip {
    /// The name in the model file, or else its number there.
    pub name: String,
    /// The time of the last key, in seconds.
    pub duration: f32,
    /// The keys. Several channels may share a curve.
    pub curves: Vec<Curve>,
    /// What the curves move, sorted by node.
    pub channels: Vec<Channel>,
}

/// Ties a curve to a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Channel {
    /// An index into the model's nodes.
    pub node: u32,
    /// An index into the clip's curves.
    pub curve: u32,
}

/// What a curve changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Property {
    /// Three values for each key.
    Position,
    /// A quaternion for each key.
    Rotation,
    /// Three values for each key.
    Scale,
    /// One value for each morph target and key.
    Weights,
}

/// Values over time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Curve {
    /// What changes.
    pub property: Property,
    /// The time of each key in seconds: at least one, and never falling.
    pub times: Vec<f32>,
    /// The value of each key. A cubic key holds its in-tangent, its value and its out-tangent.
    pub values: Vec<f32>,
    /// What happens between keys.
    pub interpolation: Interpolation,
}

/// What happens between keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interpolation {
    /// The earlier key holds.
    Step,
    /// A straight line, or the shortest arc for a rotation.
    Linear,
    /// A cubic Hermite spline.
    Cubic,
}
