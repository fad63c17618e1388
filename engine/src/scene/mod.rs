//! Components, the transform hierarchy and level files.
