//! Saves captures, and picks one to compare with.

use std::fs;
use std::path::{Path, PathBuf};

use egui::{Label, RichText, Ui};

use super::Request;
use super::side::Side;
use crate::asset::write_atomic;
use crate::profile::Capture;

/// The menu lists this many of the newest captures.
const MOST_LISTED: usize = 8;

pub(super) struct Files {
    pub folder: Option<PathBuf>,
    /// The file that was last saved, or what went wrong.
    outcome: Option<Result<PathBuf, String>>,
    /// The captures in the folder, while the menu is open.
    listed: Option<Vec<PathBuf>>,
}

impl Default for Files {
    fn default() -> Self {
        let folder = crate::platform::folders::data().map(|data| data.join("captures"));
        Self { folder, outcome: None, listed: None }
    }
}

impl Files {
    pub fn buttons(&mut self, ui: &mut Ui, capture: &Capture, side: &mut Side) -> Option<Request> {
        if ui.menu_button("Compare", |ui| self.menu(ui, capture, side)).inner.is_none() {
            self.listed = None;
        }
        ui.button("Save").on_hover_text("Save these frames as a trace").clicked().then_some(Request::Save)
    }

    fn menu(&mut self, ui: &mut Ui, capture: &Capture, side: &mut Side) {
        if ui.button("Keep these frames as the baseline").clicked() {
            side.compare_with("the frames that were kept", capture);
        }
        let newest = || self.folder.iter().flat_map(|folder| saved_in(folder)).rev().take(MOST_LISTED);
        for path in self.listed.get_or_insert_with(|| newest().map(|(_, path)| path).collect()).iter() {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            if ui.button(format!("With {name}")).clicked() {
                match Capture::open(path) {
                    Ok(baseline) => side.compare_with(&name, &baseline),
                    Err(error) => self.outcome = Some(Err(format!("{}: {error}", path.display()))),
                }
            }
        }
        if side.is_comparing() && ui.button("Stop comparing").clicked() {
            side.stop_comparing();
        }
    }

    pub fn save(&mut self, capture: &Capture) {
        let write = || {
            let folder = self.folder.as_ref().ok_or("this user has no data folder")?;
            let number = saved_in(folder).last().map_or(1, |(number, _)| u64::from(*number) + 1);
            let (path, mut bytes) = (folder.join(format!("capture-{number}.json")), Vec::new());
            capture.write(&mut bytes)?;
            write_atomic(&path, bytes)?;
            Ok::<_, Box<dyn std::error::Error>>(path)
        };
        self.outcome = Some(write().map_err(|error| format!("The capture was not saved: {error}")));
    }

    pub fn notice(&mut self, ui: &mut Ui) {
        let Some(outcome) = &self.outcome else { return };
        let dismissed = ui.horizontal(|ui| {
            let dismissed = ui.small_button("Dismiss").clicked();
            let text = match outcome {
                Ok(path) => {
                    if ui.small_button("Copy path").clicked() {
                        ui.ctx().copy_text(path.display().to_string());
                    }
                    RichText::new(format!("Saved {}", path.display()))
                }
                Err(error) => RichText::new(error).color(ui.visuals().error_fg_color),
            };
            ui.add(Label::new(text).truncate());
            dismissed
        });
        self.outcome.take_if(|_| dismissed.inner);
    }
}

/// The captures in a folder with their numbers, oldest first.
fn saved_in(folder: &Path) -> Vec<(u32, PathBuf)> {
    let numbered = |entry: fs::DirEntry| {
        let number = entry.file_name().to_str()?.strip_prefix("capture-")?.strip_suffix(".json")?.parse().ok()?;
        Some((number, entry.path()))
    };
    let mut saved: Vec<_> = fs::read_dir(folder).into_iter().flatten().flatten().filter_map(numbered).collect();
    saved.sort();
    saved
}
