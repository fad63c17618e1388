//! The level editor and project commands of Ashlar.
