//! Tests of scripts, of replays and of the real player.

mod budgets;
#[cfg(feature = "desktop")]
mod conformance;
mod damage;
mod determinism;
#[cfg(all(feature = "desktop", target_os = "linux"))]
mod device_faults;
mod endings;
mod entities;
mod fields;
mod harness;
mod hud;
mod library;
#[cfg(target_os = "linux")]
mod limits;
mod long_replay;
mod manual;
mod pause;
mod player;
mod port;
mod reload;
mod sandbox;
mod saves;
mod systems;
mod tasks;
mod user_tests;
mod version_1;
#[cfg(all(feature = "desktop", target_os = "linux"))]
mod wayland;
#[cfg(all(feature = "desktop", target_os = "linux"))]
mod window;
