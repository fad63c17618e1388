//! Turning a project into a game that can be shipped: a copy of the player, and one pack.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use rayon::prelude::*;

use super::{
    Error, Progress, Result, Vfs,
    atomic::Staged,
    path, shader,
    vfs::pack::{Packed, Writer},
};

/// What to export, and where to.
#[derive(Clone, Copy, Debug)]
pub struct Export<'a> {
    /// The project. Everything in it is packed, except what is hidden, excluded or left from an export.
    pub files: &'a Vfs,
    /// The name of the two files.
    pub name: &'a str,
    /// The player's executable.
    pub player: &'a Path,
    /// The folder to write to.
    pub out: &'a Path,
    /// Files and folders to leave out: project paths, or endings such as `*.blend`.
    pub exclude: &'a [String],
}

/// What an export wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exported {
    /// The executable.
    pub game: PathBuf,
    /// The pack beside it.
    pub pack: PathBuf,
    /// The number of files in the pack.
    pub files: usize,
}

/// Writes `out/name` and `out/name.pack`. The same input gives the same bytes.
///
/// Both files are written in full before either replaces an earlier one, so a failure leaves the last export whole.
pub fn export(export: &Export, mut report: impl FnMut(Progress)) -> Result<Exported> {
    let Export { files, name, player, out, .. } = *export;
    if name.is_empty() || path::file_name(name) != name || path::normalize(name).as_deref() != Ok(name) {
        return Err(Error::invalid(name, "the game's name cannot be the name of a file"));
    }
    let suffix = if player.extension().is_some_and(|extension| extension == "exe") { ".exe" } else { "" };
    let (game, pack) = (out.join(format!("{name}{suffix}")), out.join(format!("{name}.pack")));
    let failed = |path: &Path| {
        let path = path.display().to_string();
        move |error: io::Error| Error::io(&path, &error)
    };
    let mut source = File::open(player).map_err(failed(player))?;
    let paths = contents(export);
    let shaders = paths.par_iter().filter(|path| path::extension(path) == "glsl");
    let bake =
        |path: &String| Some(shader::bake(files, path).transpose()?.map(|code| (shader::baked_path(path), code)));
    let baked = Vec::from_par_iter(shaders.filter_map(bake)).into_iter().collect::<Result<Vec<_>>>()?;

    let mut new_game = Staged::beside(&game).map_err(failed(&game))?;
    io::copy(&mut source, new_game.file()).and_then(|_| make_executable(new_game.file())).map_err(failed(&game))?;
    let mut new_pack = Staged::beside(&pack).map_err(failed(&pack))?;
    let mut writer = Writer::new(new_pack.file()).map_err(failed(&pack))?;
    let mut progress = Progress { done: 0, total: paths.len() };
    for batch in paths.chunks(2 * rayon::current_num_threads()) {
        let packed: Vec<_> = batch.par_iter().map(|path| files.read(path).map(Packed::new)).collect();
        for (path, packed) in batch.iter().zip(packed) {
            writer.add(path, &packed?).map_err(failed(&pack))?;
            progress.done += 1;
            report(progress);
        }
    }
    for (path, code) in baked {
        writer.add(&path, &Packed::new(code)).map_err(failed(&pack))?;
    }
    writer.finish().map_err(failed(&pack))?;

    // A full disk may show only now, and must show before the first rename.
    new_game.file().sync_all().map_err(failed(&game))?;
    new_pack.file().sync_all().map_err(failed(&pack))?;
    // The game goes first, since a system may refuse to replace one that is running.
    new_game.commit().map_err(failed(&game))?;
    new_pack.commit().map_err(failed(&pack))?;
    Ok(Exported { game, pack, files: paths.len() })
}

fn contents(export: &Export) -> Vec<String> {
    let mut paths = export.files.list("");
    let mut excluded: Vec<String> =
        export.exclude.iter().map(|rule| path::normalize(rule).unwrap_or_default()).collect();
    if let Some(root) = export.files.root() {
        let is_export = |path: &&String| path.ends_with(".pack") && is_pack(&root.join(path));
        for pack in paths.iter().filter(is_export) {
            let game = &pack[..pack.len() - ".pack".len()];
            let games = [game.to_owned(), format!("{game}.exe")].into_iter().filter(|game| root.join(game).is_file());
            excluded.extend(games.chain([pack.clone()]));
        }
    }
    let excluded: Vec<_> = excluded.iter().filter(|rule| !rule.is_empty()).map(|rule| rule.to_lowercase()).collect();
    let matches = |path: &str, rule: &String| match rule.strip_prefix('*') {
        Some(ending) => path.ends_with(ending),
        None => path.strip_prefix(rule.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('/')),
    };
    paths.retain(|path| !path.to_lowercase().ends_with(&shader::baked_path(".glsl")));
    paths.retain(|path| !excluded.iter().any(|rule| matches(&path.to_lowercase(), rule)));
    paths
}

fn is_pack(path: &Path) -> bool {
    let mut magic = [0; 8];
    File::open(path).and_then(|mut file| io::Read::read_exact(&mut file, &mut magic)).is_ok()
        && &magic == super::vfs::pack::MAGIC
}

fn make_executable(file: &File) -> io::Result<()> {
    #[cfg(unix)]
    let permissions = <fs::Permissions as std::os::unix::fs::PermissionsExt>::from_mode(0o755);
    #[cfg(not(unix))]
    let permissions: fs::Permissions = file.metadata()?.permissions();
    file.set_permissions(permissions)
}
