//! Tests across the crates and of the real binaries.
