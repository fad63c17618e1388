//! Files under a folder on disk.

use std::{
    fs,
    path::{Path, PathBuf},
};

use super::{Cause, Error, Result, Source};
use crate::asset::limits;

pub(super) struct Folder {
    root: PathBuf,
}

impl Folder {
    pub fn open(root: &Path) -> Result<Self> {
        let named = if root.as_os_str().is_empty() { Path::new(".") } else { root };
        let root = fs::canonicalize(named).map_err(|error| Error::io(named.display(), &error))?;
        if root.is_dir() { Ok(Self { root }) } else { Err(Error::invalid(named.display(), "this is not a folder")) }
    }

    /// Where a path leads once links are followed.
    fn locate(&self, path: &str) -> Result<PathBuf> {
        let real = fs::canonicalize(self.root.join(path)).map_err(|error| Error::io(path, &error))?;
        if real.starts_with(&self.root) { Ok(real) } else { Err(Error::new(path, Cause::Outside)) }
    }
}

impl Source for Folder {
    fn is_file(&self, path: &str) -> bool {
        self.root.join(path).is_file()
    }

    fn entries(&self, folder: &str) -> Vec<(String, bool)> {
        let Ok(real) = self.locate(folder) else { return Vec::new() };
        // A link back to a folder on the way here would make the tree endless.
        if Path::new(folder)
            .ancestors()
            .skip(1)
            .any(|above| fs::canonicalize(self.root.join(above)).is_ok_and(|above| above == real))
        {
            return Vec::new();
        }
        let describe = |entry: fs::DirEntry| {
            let mut kind = entry.file_type().ok()?;
            if kind.is_symlink() {
                kind = fs::metadata(entry.path()).ok()?.file_type();
            }
            (kind.is_dir() || kind.is_file()).then_some((entry.file_name().into_string().ok()?, kind.is_dir()))
        };
        fs::read_dir(real).into_iter().flatten().flatten().filter_map(describe).collect()
    }

    fn read(&self, path: &str) -> Result<Vec<u8>> {
        let real = self.locate(path)?;
        let size = fs::metadata(&real).map_err(|error| Error::io(path, &error))?.len();
        if size > limits::FILE_BYTES {
            let (size, limit) = (size.div_ceil(1 << 20), limits::FILE_BYTES >> 20);
            return Err(Error::invalid(path, format!("the file has {size} MiB, and the limit is {limit} MiB")));
        }
        fs::read(real).map_err(|error| Error::io(path, &error))
    }

    fn root(&self) -> Option<&Path> {
        Some(&self.root)
    }
}
