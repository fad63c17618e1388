//! The device interface and its back ends.
