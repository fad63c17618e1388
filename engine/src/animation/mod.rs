//! Plays animation clips on entities.
