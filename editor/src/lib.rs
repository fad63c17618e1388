//! The level editor and project commands of Ashlar.

mod action;
mod bars;
mod cli;
mod commands;
mod dialogs;
mod document;
mod editor;
mod layout;
mod log;
mod look;
mod panels;
mod preferences;
mod start;
#[cfg(test)]
mod tests;
mod viewport;
mod window;
mod workspace;

pub use cli::run;
