//! The level editor and project commands of Ashlar.

mod action;
mod bars;
mod cli;
mod commands;
mod dialogs;
mod document;
mod editor;
mod files;
#[doc(hidden)]
pub mod headless;
mod layout;
mod log;
mod look;
mod merge;
mod panels;
mod preferences;
mod progress;
mod start;
#[cfg(test)]
mod tests;
mod thumbnails;
mod viewport;
mod window;
mod workspace;

pub use cli::run;
