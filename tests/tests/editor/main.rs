//! The editor's binary, as a person and a build script use it.

mod commands;
mod demo;
#[cfg(target_os = "linux")]
mod device_faults;
mod encodings;
#[cfg(target_os = "linux")]
mod first_game;
mod materials;
#[cfg(target_os = "linux")]
mod opengl;
mod shipping;
#[cfg(unix)]
mod teamwork;
mod text;
