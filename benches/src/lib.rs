//! Benchmarks of Ashlar.
