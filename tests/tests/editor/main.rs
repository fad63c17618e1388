//! The editor's binary, as a person and a build script use it.

mod commands;
mod demo;
#[cfg(target_os = "linux")]
mod device_faults;
mod encodings;
mod extension;
#[cfg(target_os = "linux")]
mod first_game;
#[cfg(target_os = "linux")]
mod install;
mod materials;
#[cfg(target_os = "linux")]
mod opengl;
mod port;
mod shipped;
mod shipping;
#[cfg(unix)]
mod teamwork;
mod text;
mod tutorial;
