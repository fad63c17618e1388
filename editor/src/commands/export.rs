//! Writing a game for its players.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use ashlar_engine::asset::{self, Export, Vfs};
use ashlar_engine::scene::{Project, Registry};

use crate::progress::{Progress, share};

/// Checks the project, writes the program and its pack into `out`, and returns the program's path.
pub fn export(
    root: &Path,
    out: &Path,
    player: Option<&Path>,
    registry: &Registry,
    progress: &Progress,
) -> Result<PathBuf> {
    let (warnings, faults): (Vec<_>, Vec<_>) =
        super::check(root, registry)?.into_iter().partition(|problem| problem.is_warning);
    warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    let faults: Vec<_> = faults.iter().map(ToString::to_string).collect();
    ensure!(faults.is_empty(), "nothing was exported, since the project has faults:\n{}", faults.join("\n"));

    let beside = std::env::current_exe()?.with_file_name(format!("ashlar-game{}", std::env::consts::EXE_SUFFIX));
    let player = player.unwrap_or(&beside);
    ensure!(
        player.is_file(),
        "the player {} is missing; build or install ashlar-game beside the editor",
        player.display()
    );
    let report = |packed: asset::Progress| progress.set(share(packed.done, packed.total));
    let files = Vfs::folder(root)?;
    let (project, _) = Project::parse_with_warnings(&files.read_text(Project::FILE)?)?;
    Ok(asset::export(&Export { files: &files, name: &project.name, player, out, exclude: &project.exclude }, report)?
        .game)
}
