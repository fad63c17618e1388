//! Writing a game for its players.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use ashlar_engine::asset::{self, Export, Vfs};
use ashlar_engine::scene::{Level, Project};
use ashlar_game::Extension;

use super::{blocks, check, exact};
use crate::progress::{Progress, share};

/// Written by `scripts/notices.py`.
const NOTICE: &str = include_str!("../../player-licenses.txt");
/// The part of the progress bar that the check fills.
const CHECKING: f32 = 0.2;

/// Checks what is to be shipped, writes the game into `out`, and returns the program's path.
pub fn export(
    root: &Path,
    out: &Path,
    player: Option<&Path>,
    extension: Extension,
    progress: &Progress,
) -> Result<PathBuf> {
    let whole = Vfs::folder(root)?;
    // The check reports a broken project file along with the rest.
    let project = whole.read_text(Project::FILE).ok().and_then(|text| Project::parse_with_warnings(&text).ok());
    let project = project.map(|(project, _)| project).unwrap_or_default();
    let files = whole.shipped(&project.exclude);
    let checking = |done: asset::Progress, file: &str| {
        progress.set(CHECKING * share(done.done, done.total));
        progress.describe(format!("checking {file}"));
    };
    let (warnings, faults): (Vec<_>, Vec<_>) = check::some(&files, &whole, &extension.registry(), checking)
        .into_iter()
        .partition(|problem| problem.is_warning);
    progress.aside(|| warnings.iter().for_each(|warning| tracing::warn!("{warning}")));
    let faults: Vec<_> = faults.iter().map(ToString::to_string).collect();
    ensure!(faults.is_empty(), "nothing was exported, since the project has faults:\n{}", faults.join("\n"));

    let beside = extension.player()?;
    let advice = match player {
        Some(_) => "",
        None => {
            ". It belongs beside the editor: copy it from the same archive, or build or `cargo install` it as you \
            did the editor. `export --player FILE` takes one from elsewhere"
        }
    };
    let player = player.unwrap_or(&beside);
    ensure!(player.is_file(), "the player {} is missing{advice}", player.display());
    let exact = [project.exact, exact::images(&files), Vec::from_iter(files.resolve(&project.icon))].concat();
    let mut export = Export::new(&files, &project.name, player, out);
    export.exact = &exact;
    export.notice = Some(NOTICE);
    export.compressor = Some(blocks::COMPRESSOR);
    export.level = Some(Level::bake);
    export.cache = crate::preferences::asset_cache();
    let exported = asset::export(&export, |done, file| {
        progress.set(CHECKING + (1.0 - CHECKING) * share(done.done, done.total));
        progress.describe(format!("packing {file}"));
    })?;
    progress.aside(|| exported.warnings.iter().for_each(|warning| tracing::warn!("{warning}")));
    Ok(exported.game)
}
