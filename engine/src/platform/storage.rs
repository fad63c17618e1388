//! Where a player's saves are kept.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::path::PathBuf;

use parking_lot::Mutex;

/// Named blobs that outlive a run. Any thread may use it, and a call returns once its work is done.
///
/// A name is 1 to 64 of `a-z`, `0-9`, `-` and `_`. Scripts choose names, so each method must refuse any other, as
/// [`check_save_name`] does.
pub trait Storage: Send + Sync {
    /// The blob, or `None` if there is none of that name.
    fn read(&self, name: &str) -> io::Result<Option<Vec<u8>>>;

    /// Replaces the blob. After a failure or a crash, the old one is still whole.
    fn write(&self, name: &str, bytes: &[u8]) -> io::Result<()>;

    /// Deletes the blob if it is there.
    fn remove(&self, name: &str) -> io::Result<()>;

    /// The names of all blobs, sorted.
    fn list(&self) -> io::Result<Vec<String>>;
}

/// Gives `name` back if a [`Storage`] may take it, and otherwise the error to return.
pub fn check_save_name(name: &str) -> io::Result<&str> {
    // Capitals are left out because some file systems would take two names for one.
    let plain = name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_'));
    if plain && (1..=64).contains(&name.len()) {
        return Ok(name);
    }
    Err(io::Error::new(ErrorKind::InvalidInput, "a name must be 1 to 64 of a-z, 0-9, - and _"))
}

/// Storage that is forgotten when the run ends.
#[derive(Debug, Default)]
pub struct MemoryStorage(Mutex<BTreeMap<String, Vec<u8>>>);

impl Storage for MemoryStorage {
    fn read(&self, name: &str) -> io::Result<Option<Vec<u8>>> {
        Ok(self.0.lock().get(check_save_name(name)?).cloned())
    }

    fn write(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        self.0.lock().insert(check_save_name(name)?.to_owned(), bytes.to_owned());
        Ok(())
    }

    fn remove(&self, name: &str) -> io::Result<()> {
        self.0.lock().remove(check_save_name(name)?);
        Ok(())
    }

    fn list(&self) -> io::Result<Vec<String>> {
        Ok(self.0.lock().keys().cloned().collect())
    }
}

/// Storage as one file for each blob, in a folder that is made at the first write.
#[derive(Debug)]
pub struct FolderStorage(Option<PathBuf>);

const SUFFIX: &str = ".save";

impl FolderStorage {
    /// Storage in `folder`.
    pub fn new(folder: PathBuf) -> Self {
        Self(Some(folder))
    }

    /// Storage for the game of this name, in the user's data folder.
    pub fn for_game(name: &str) -> Self {
        Self(Self::game_folder(name).map(|folder| folder.join("saves")))
    }

    /// The part of the user's data folder that belongs to the game of this name.
    pub fn game_folder(name: &str) -> Option<PathBuf> {
        let safe: String = name.chars().map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect();
        super::folders::data().map(|data| data.join("games").join(safe))
    }

    fn folder(&self) -> io::Result<&PathBuf> {
        self.0.as_ref().ok_or_else(|| io::Error::other("this user has no data folder"))
    }

    fn file(&self, name: &str) -> io::Result<PathBuf> {
        Ok(self.folder()?.join(format!("{}{SUFFIX}", check_save_name(name)?)))
    }
}

fn unless_missing<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

impl Storage for FolderStorage {
    fn read(&self, name: &str) -> io::Result<Option<Vec<u8>>> {
        unless_missing(std::fs::read(self.file(name)?))
    }

    fn write(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        super::replace_file(&self.file(name)?, bytes)
    }

    fn remove(&self, name: &str) -> io::Result<()> {
        unless_missing(std::fs::remove_file(self.file(name)?)).map(drop)
    }

    fn list(&self) -> io::Result<Vec<String>> {
        let mut names = Vec::new();
        for entry in unless_missing(std::fs::read_dir(self.folder()?))?.into_iter().flatten() {
            let file = entry?.file_name();
            let name = file.to_str().and_then(|file| check_save_name(file.strip_suffix(SUFFIX)?).ok());
            names.extend(name.map(str::to_owned));
        }
        names.sort();
        Ok(names)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_kinds_keep_blobs_and_refuse_paths() {
        let folder = tempfile::tempdir().unwrap();
        let kinds: [&dyn Storage; 2] = [&MemoryStorage::default(), &FolderStorage::new(folder.path().join("saves"))];
        for storage in kinds {
            assert!(storage.list().unwrap().is_empty());
            storage.write("b", b"old").unwrap();
            storage.write("b", b"new").unwrap();
            storage.write("a-1", b"").unwrap();
            assert_eq!(storage.read("b").unwrap().unwrap(), b"new");
            assert_eq!(storage.list().unwrap(), ["a-1", "b"]);
            storage.remove("b").unwrap();
            storage.remove("b").unwrap();
            assert_eq!(storage.read("b").unwrap(), None);
            for name in ["", "../b", "a/b", "B"] {
                assert_eq!(storage.write(name, b"").unwrap_err().kind(), ErrorKind::InvalidInput);
            }
        }
    }
}
