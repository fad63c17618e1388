//! Builds each frame's job graph and runs the loop.
