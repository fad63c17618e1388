//! Window, input, clock, storage and device creation.
