//! Turns a snapshot of the world into a picture.
