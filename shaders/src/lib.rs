//! The GLSL of Ashlar, compiled to SPIR-V at build time.
