//! Compiles Ashlar GLSL to SPIR-V with shaderc.
