//! Replacing the files of an export all at once.
//!
//! Each is written under a hidden name, the program first. Renaming the program is what commits them: whoever finds
//! the others without it, be that the player or the next export, takes them for the real ones.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use crate::asset::{Error, Result};

pub(super) const NOTICE_SUFFIX: &str = ".licenses.txt";

pub(super) struct Part {
    pub path: PathBuf,
    staged: PathBuf,
}

impl Part {
    fn new(folder: &Path, name: &str) -> Self {
        Self { path: folder.join(name), staged: folder.join(format!(".{name}.new")) }
    }

    pub fn failed(&self) -> impl Fn(io::Error) -> Error + '_ {
        |error| Error::io(self.path.display(), &error)
    }

    pub fn create(&self) -> Result<File> {
        if self.path.is_dir() {
            return Err(Error::invalid(self.path.display(), "this is a folder; export to another place"));
        }
        File::create_new(&self.staged).map_err(self.failed())
    }

    fn put_in_place(&self) -> Result<()> {
        fs::rename(&self.staged, &self.path).map_err(self.failed())
    }
}

/// The files of one export. Dropping it leaves the old export or the new, and nothing else.
pub(super) struct Output {
    pub game: Part,
    pub pack: Part,
    pub notice: Part,
    /// Not every system can open a folder, to lock and to sync it.
    folder: Option<File>,
}

impl Output {
    /// Waits for any other export to `out`, and clears up after one that was killed.
    pub fn open(out: &Path, name: &str, program_suffix: &str) -> Result<Self> {
        fs::create_dir_all(out).map_err(|error| Error::io(out.display(), &error))?;
        let folder = File::open(out).ok().inspect(|folder| _ = folder.lock());
        let [game, pack, notice] =
            [program_suffix, ".pack", NOTICE_SUFFIX].map(|suffix| Part::new(out, &format!("{name}{suffix}")));
        let output = Self { game, pack, notice, folder };
        output.settle().map(|()| output)
    }

    pub fn sync(&self) {
        self.folder.iter().for_each(|folder| _ = folder.sync_all());
    }

    pub fn commit(&self) -> Result<()> {
        self.game.put_in_place().inspect(|()| self.sync())
    }

    /// Finishes an export that was committed, and takes back one that was not.
    pub fn settle(&self) -> Result<()> {
        let is_committed = !self.game.staged.exists();
        for part in [&self.pack, &self.notice, &self.game].into_iter().filter(|part| part.staged.exists()) {
            if is_committed { part.put_in_place() } else { fs::remove_file(&part.staged).map_err(part.failed()) }?;
            self.sync();
        }
        Ok(())
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        _ = self.settle();
    }
}

/// The pack of the exported game at `program`.
pub fn pack_of(program: &Path) -> PathBuf {
    let (folder, file) = (program.parent().unwrap_or(program), program.file_name().unwrap_or_default());
    let file = file.to_string_lossy();
    let pack = Part::new(folder, &format!("{}.pack", file.strip_suffix(std::env::consts::EXE_SUFFIX).unwrap_or(&file)));
    if pack.staged.exists() && !Part::new(folder, &file).staged.exists() { pack.staged } else { pack.path }
}
