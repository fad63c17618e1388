//! Turning a project into a game that can be shipped: a copy of the player, one pack, and a notice of licences.

mod bake;
mod contents;
mod output;

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Compressor, Error, Progress, Result, Vfs, baked, path, vfs::pack::Writer};
use bake::Baker;
pub use output::pack_of;
use output::{Output, Part};

/// Gives the baked form of the file at a path.
type Bake = fn(&Vfs, &str) -> Result<Vec<u8>>;

/// What to export, and where to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export<'a> {
    /// The project, of which all that is [shipped](Vfs::shipped) is packed.
    pub files: &'a Vfs,
    /// The name of the game's files.
    pub name: &'a str,
    /// The player's executable.
    pub player: &'a Path,
    /// The folder to write to.
    pub out: &'a Path,
    /// Files and folders to leave out: project paths, or endings such as `*.blend`.
    pub exclude: &'a [String],
    /// Those, named in the same way, that are packed as they are, and whose images are not compressed.
    pub exact: &'a [String],
    /// The licences of what the player is made of, if they are to be written beside it.
    pub notice: Option<&'a str>,
    /// Without one, textures are not block-compressed.
    pub compressor: Option<Compressor>,
    /// `scene::Level::bake`. Without it, the player parses levels.
    pub level: Option<Bake>,
    /// A folder for the results of slow steps, as in [`Options::cache`](super::Options::cache).
    pub cache: Option<PathBuf>,
}

impl<'a> Export<'a> {
    /// An export that has nothing but these set.
    pub fn new(files: &'a Vfs, name: &'a str, player: &'a Path, out: &'a Path) -> Self {
        let (exclude, exact, notice, compressor, level, cache) = Default::default();
        Self { files, name, player, out, exclude, exact, notice, compressor, level, cache }
    }
}

/// What an export wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exported {
    /// The executable.
    pub game: PathBuf,
    /// The pack beside it.
    pub pack: PathBuf,
    /// The number of the project's files in the pack.
    pub files: usize,
    /// What the importers could not carry over. The game will not say so again.
    pub warnings: Vec<String>,
}

/// Writes `out/name`, `out/name.pack` and `out/name.licenses.txt`. The same input gives the same bytes.
///
/// However it fails or is killed, `out` holds either the last export or this one, whole. `report` is called before
/// each step, with the name of the file that it works on.
pub fn export(export: &Export, mut report: impl FnMut(Progress, &str)) -> Result<Exported> {
    let Export { name, player, out, .. } = *export;
    if name.is_empty() || path::file_name(name) != name || path::normalize(name).as_deref() != Ok(name) {
        return Err(Error::invalid(name, "the game's name cannot be the name of a file"));
    }
    let mut source = File::open(player).map_err(|error| Error::io(player.display(), &error))?;
    let is_exe = player.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("exe"));
    let output = Output::open(out, name, if is_exe { ".exe" } else { "" })?;
    let (files, Output { game, pack, notice, .. }) = (export.files.shipped(export.exclude), &output);
    let (paths, pack_name) = (files.list(""), format!("{name}.pack"));
    let mut progress = Progress { done: 0, total: paths.len() + 4 };
    let mut step = |file: &str| {
        report(progress, file);
        progress.done += 1;
    };

    let mut warnings = Vec::new();
    step(name);
    write(game, |file| io::copy(&mut source, file).and_then(|_| make_executable(file)).map_err(game.failed()))?;
    output.sync();
    write(pack, |file| {
        let mut writer = Writer::new(file).map_err(pack.failed())?;
        let (baker, mut stored) = (Baker::new(export, &files), FxHashSet::default());
        for batch in paths.chunks(rayon::current_num_threads()) {
            let all: Vec<_> = batch.par_iter().map(|path| baker.file(path)).collect();
            for (path, baked) in batch.iter().zip(all) {
                step(path);
                let baked = baked?;
                warnings.extend(baked.warnings);
                let new = baked.texels.iter().filter(|texels| stored.insert(texels.name));
                let texels = new.map(|texels| (baked::texture::texels_path(texels.name), baker.texels(texels)));
                for (path, packed) in baked.entries.into_iter().chain(texels) {
                    writer.add(&path, &packed).map_err(pack.failed())?;
                }
            }
        }
        step(&pack_name);
        writer.finish().map_err(pack.failed())
    })?;
    if let Some(text) = export.notice {
        write(notice, |file| file.write_all(text.as_bytes()).map_err(notice.failed()))?;
    }
    output.sync();
    step(name);
    output.commit()?;
    step(&pack_name);
    output.settle()?;
    Ok(Exported { game: game.path.clone(), pack: pack.path.clone(), files: paths.len(), warnings })
}

/// A full disk may show only as a file is synced, and must show before the commit.
fn write(part: &Part, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    let mut file = part.create()?;
    fill(&mut file)?;
    file.sync_all().map_err(part.failed())
}

fn make_executable(file: &File) -> io::Result<()> {
    #[cfg(unix)]
    let permissions = <fs::Permissions as std::os::unix::fs::PermissionsExt>::from_mode(0o755);
    #[cfg(not(unix))]
    let permissions: fs::Permissions = file.metadata()?.permissions();
    file.set_permissions(permissions)
}
