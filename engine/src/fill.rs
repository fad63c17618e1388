//! Struct literals for types that may gain fields.

/// A struct literal that also works for a `#[non_exhaustive]` struct, as nearly every component is.
///
/// Fields that are left out come from `..base`, or else from `Default`.
///
/// ```
/// use ashlar_engine::{fill, scene::Camera};
///
/// let wide = fill!(Camera { fov: 90.0 });
/// let spare = fill!(Camera { active: false, ..wide });
/// assert_eq!((spare.fov, spare.active, spare.near), (90.0, false, Camera::default().near));
/// ```
#[macro_export]
macro_rules! fill {
    (@value $field:ident) => { $field };
    (@value $field:ident $value:expr) => { $value };
    ($type:path { $($field:ident $(: $value:expr)?,)+ ..$base:expr }) => {{
        let mut filled: $type = $base;
        $(filled.$field = $crate::fill!(@value $field $($value)?);)+
        filled
    }};
    ($type:path { $($field:ident $(: $value:expr)?),+ $(,)? }) => {
        $crate::fill!($type { $($field $(: $value)?,)+ ..::core::default::Default::default() })
    };
}
