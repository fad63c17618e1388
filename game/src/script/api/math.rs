//! Vectors and rotations.

use ashlar_engine::scene::Transform;
use glam::{DQuat, DVec3, EulerRot};
use mlua::{Result, Value};

use super::{Api, refuse};
use crate::script::vm::Either::{self, Left, Right};
use crate::script::vm::{Accessor, Boxed, Direct, Object};

const TEXT: &str = r#"Units are metres and degrees, +Y is up, and an entity faces -Z. Colours are vectors of linear red, green and blue.

Vectors and rotations are values that never change: `v.y = 1` is an error, and `v:with_y(1)` is a new vector.
Vectors take `+`, `-`, `==`, and `*` and `/` by a number or a vector. `rotation * vector` turns the vector, and
`a * b` is the rotation `b` followed by `a`.

```lua
local ahead = quat.euler(0, 90, 0) * vec3(0, 0, -1)
assert(ahead:distance(vec3(-1, 0, 0)) < 1e-6)
assert(2 * vec3(1, 2, 3):with_y(0) == vec3(2, 0, 6))
```"#;

type Scalable = Either<DVec3, f64>;

fn spread(value: Scalable) -> DVec3 {
    match value {
        Left(vector) => vector,
        Right(number) => DVec3::splat(number),
    }
}

/// Degrees about X, Y and Z, in the order that level files use.
pub(super) fn euler(degrees: DVec3) -> DQuat {
    DQuat::from_euler(EulerRot::YXZ, degrees.y.to_radians(), degrees.x.to_radians(), degrees.z.to_radians())
}

pub(super) fn looking(direction: DVec3, up: Option<DVec3>) -> DQuat {
    Transform::IDENTITY.looking_at(direction.as_vec3(), up.unwrap_or(DVec3::Y).as_vec3()).rotation.as_dquat()
}

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Vectors and rotations", TEXT);
    class::<DVec3>(api, "vec3", |v| format!("vec3({}, {}, {})", v.x as f32, v.y as f32, v.z as f32))?;
    class::<DQuat>(api, "quat", |q| format!("quat({}, {}, {}, {})", q.x as f32, q.y as f32, q.z as f32, q.w as f32))?;
    vectors(api)?;
    rotations(api)
}

fn class<T: Boxed + Send + 'static>(api: &mut Api<'_>, name: &'static str, text: fn(T) -> String) -> Result<()> {
    let read =
        api.vm.native(name, move |_, _, (_, key): (Value, String)| refuse::<()>(format!("a {name} has no `{key}`")))?;
    let write = api.vm.native(name, move |_, _, ()| {
        refuse::<()>(format!(
            "a {name} cannot be changed; assign a new one, as in `entity.position = entity.position:with_y(1)`"
        ))
    })?;
    let class = api.vm.boxed_class::<T>(read, write)?;
    class.method("__tostring", api.vm.native(name, move |_, _, Object(value)| Ok(text(value)))?)?;
    let join = api.vm.native(name, move |lua, _, (a, b): (Value, Value)| {
        let side =
            |value: Value| Object::of(lua, &value).map_or_else(|| lua.unpack::<String>(value), |it| Ok(text(it)));
        Ok(side(a)? + &side(b)?)
    })?;
    class.method("__concat", join)?;
    api.classes.insert(name, class);
    Ok(())
}

fn vectors(api: &mut Api<'_>) -> Result<()> {
    type Two = (DVec3, DVec3);
    let new = Direct::pure(|(x, y, z): (Option<f64>, Option<f64>, Option<f64>)| match (x.unwrap_or_default(), y, z) {
        (all, None, None) => DVec3::splat(all),
        (x, y, z) => DVec3::new(x, y.unwrap_or_default(), z.unwrap_or_default()),
    });
    api.direct("vec3(x?: number, y?: number, z?: number): vec3", "A vector. One number gives all three.", new)?;
    for (signature, doc, read) in [
        ("vec3.x: number", "To the right, or red.", Direct::pure(|v: DVec3| v.x)),
        ("vec3.y: number", "Up, or green.", Direct::pure(|v: DVec3| v.y)),
        ("vec3.z: number", "Backwards, or blue.", Direct::pure(|v: DVec3| v.z)),
    ] {
        api.property(signature, doc, Accessor::Direct(read), None)?;
    }
    let methods = [
        ("vec3:__add(other: vec3): vec3", "", Direct::pure(|(a, b): Two| a + b)),
        ("vec3:__sub(other: vec3): vec3", "", Direct::pure(|(a, b): Two| a - b)),
        ("vec3:__mul(other: vec3|number): vec3", "", Direct::pure(|(a, b)| spread(a) * spread(b))),
        ("vec3:__div(other: vec3|number): vec3", "", Direct::pure(|(a, b)| spread(a) / spread(b))),
        ("vec3:__unm(): vec3", "", Direct::pure(|v: DVec3| -v)),
        (
            "vec3:__eq(other: vec3): boolean",
            "",
            Direct::pure(|(a, b): (DVec3, Either<DVec3, bool>)| matches!(b, Left(b) if a == b)),
        ),
        ("vec3:length(): number", "Its length.", Direct::pure(DVec3::length)),
        (
            "vec3:distance(other: vec3): number",
            "The distance between two points.",
            Direct::pure(|(a, b): Two| a.distance(b)),
        ),
        (
            "vec3:normalized(): vec3",
            "The same direction with length 1; zero stays zero.",
            Direct::pure(DVec3::normalize_or_zero),
        ),
        (
            "vec3:limited(length: number): vec3",
            "The same direction, no longer than `length`.",
            Direct::pure(|(v, length): (DVec3, f64)| v.clamp_length_max(length.max(0.0))),
        ),
        ("vec3:dot(other: vec3): number", "The dot product.", Direct::pure(|(a, b): Two| a.dot(b))),
        ("vec3:cross(other: vec3): vec3", "The cross product.", Direct::pure(|(a, b): Two| a.cross(b))),
        (
            "vec3:angle(other: vec3): number",
            "The angle between two directions.",
            Direct::pure(|(a, b): Two| a.cross(b).length().atan2(a.dot(b)).to_degrees()),
        ),
        (
            "vec3:lerp(other: vec3, t: number): vec3",
            "The point that is `t` of the way to `other`.",
            Direct::pure(|(a, b, t): (DVec3, DVec3, f64)| a.lerp(b, t)),
        ),
        (
            "vec3:towards(target: vec3, distance: number): vec3",
            "Moved by `distance` towards `target`, but not past it.",
            Direct::pure(|(a, b, distance): (DVec3, DVec3, f64)| a.move_towards(b, distance)),
        ),
        ("vec3:with_x(x: number): vec3", "A copy with another x.", Direct::pure(|(v, x): (DVec3, f64)| v.with_x(x))),
        ("vec3:with_y(y: number): vec3", "A copy with another y.", Direct::pure(|(v, y): (DVec3, f64)| v.with_y(y))),
        ("vec3:with_z(z: number): vec3", "A copy with another z.", Direct::pure(|(v, z): (DVec3, f64)| v.with_z(z))),
        ("vec3:unpack(): number, number, number", "Its x, y and z.", Direct::pure(|v: DVec3| (v.x, v.y, v.z))),
    ];
    methods.into_iter().try_for_each(|(signature, doc, function)| api.direct(signature, doc, function))
}

fn rotations(api: &mut Api<'_>) -> Result<()> {
    let angles = |q: DQuat| {
        let (yaw, pitch, roll) = q.to_euler(EulerRot::YXZ);
        DVec3::new(pitch, yaw, roll).map(|angle| angle.to_degrees() + 0.0)
    };
    let times = |(a, b): (DQuat, Either<DQuat, DVec3>)| match b {
        Left(rotation) => Left((a * rotation).normalize()),
        Right(vector) => Right(a * vector),
    };
    let functions = [
        (
            "quat.euler(pitch: number, yaw: number, roll: number): quat",
            "Turns about Z, then X, then Y, as a level file's `rotation` does.",
            Direct::pure(|(x, y, z)| euler(DVec3::new(x, y, z))),
        ),
        (
            "quat.around(axis: vec3, angle: number): quat",
            "Turns anticlockwise, seen from where `axis` points.",
            Direct::pure(|(axis, angle): (DVec3, f64)| {
                DQuat::from_scaled_axis(axis.normalize_or_zero() * angle.to_radians())
            }),
        ),
        (
            "quat.looking(direction: vec3, up?: vec3): quat",
            "Turns -Z to `direction`, with +Y as near to `up` as it can be.",
            Direct::pure(|(direction, up)| looking(direction, up)),
        ),
        ("quat:__mul(other: quat|vec3): quat|vec3", "", Direct::pure(times)),
        (
            "quat:__eq(other: quat): boolean",
            "",
            Direct::pure(|(a, b): (DQuat, Either<DQuat, bool>)| matches!(b, Left(b) if a == b)),
        ),
        ("quat:inverse(): quat", "The rotation that undoes it.", Direct::pure(DQuat::conjugate)),
        ("quat:angles(): vec3", "Its pitch, yaw and roll.", Direct::pure(angles)),
        (
            "quat:angle(other: quat): number",
            "The angle between two rotations.",
            Direct::pure(|(a, b): (DQuat, DQuat)| 2.0 * a.dot(b).abs().min(1.0).acos().to_degrees()),
        ),
        (
            "quat:lerp(other: quat, t: number): quat",
            "The rotation that is `t` of the shortest way to `other`, at an even speed.",
            Direct::pure(|(a, b, t): (DQuat, DQuat, f64)| a.slerp(b, t).normalize()),
        ),
        (
            "quat:towards(target: quat, angle: number): quat",
            "Turned by `angle` towards `target`, but not past it.",
            Direct::pure(|(a, b, angle): (DQuat, DQuat, f64)| a.rotate_towards(b, angle.to_radians()).normalize()),
        ),
        (
            "quat:unpack(): number, number, number, number",
            "Its x, y, z and w.",
            Direct::pure(|q: DQuat| (q.x, q.y, q.z, q.w)),
        ),
    ];
    api.document(
        "quat(x?: number, y?: number, z?: number, w?: number): quat",
        "A rotation from a quaternion; none without arguments.",
    );
    functions.into_iter().try_for_each(|(signature, doc, function)| api.direct(signature, doc, function))?;

    type Part = Option<f64>;
    // `quat` is a table, which Lua passes as the first argument.
    let new = Direct::new(|_, (_, x, y, z, w): (bool, Part, Part, Part, Part)| match (x, y, z, w) {
        (None, None, None, None) => Ok(DQuat::IDENTITY),
        (Some(x), Some(y), Some(z), Some(w)) => {
            glam::DVec4::new(x, y, z, w).try_normalize().map(DQuat::from_vec4).ok_or("a quaternion cannot be zero")
        }
        _ => Err("`quat` takes four numbers or none; for angles, use `quat.euler`"),
    });
    let lua = api.vm.lua();
    lua.globals()
        .raw_get::<mlua::Table>("quat")?
        .set_metatable(Some(lua.create_table_from([("__call", api.vm.direct(new)?)])?))
}
