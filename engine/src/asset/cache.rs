//! Results of slow import steps on disk, found by what they were made of. Any of them may vanish at any time.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::PathBuf,
    sync::atomic::{AtomicU64, Ordering},
    time::SystemTime,
};

use xxhash_rust::xxh3::{Xxh3, xxh3_64};

/// Raise this whenever an import step would give another result for the same input.
const VERSION: u32 = 2;
const EXTENSION: &str = "imported";
const MAX_BYTES: u64 = 4 << 30;

/// The input and the settings of a step.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key(u128);

impl Key {
    pub fn new(step: &str, settings: &[u8], content: &[u8]) -> Self {
        let mut hash = Xxh3::new();
        [&VERSION.to_le_bytes(), step.as_bytes(), settings, content].into_iter().for_each(|part| hash.update(part));
        Self(hash.digest128())
    }

    pub fn to_bytes(self) -> [u8; 16] {
        self.0.to_le_bytes()
    }
}

pub(super) struct Cache {
    folder: PathBuf,
    max_bytes: u64,
    /// What may still be written before the folder's size is looked at again.
    allowance: AtomicU64,
}

impl Cache {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, max_bytes: MAX_BYTES, allowance: AtomicU64::new(0) }
    }

    pub fn read(&self, key: Key) -> Option<Vec<u8>> {
        let path = self.path(key);
        let mut bytes = fs::read(&path).ok()?;
        let (content, checksum) = bytes.split_last_chunk()?;
        if xxh3_64(content) != u64::from_le_bytes(*checksum) {
            return None;
        }
        bytes.truncate(content.len());
        let _ = File::options().append(true).open(path).and_then(|file| file.set_modified(SystemTime::now()));
        Some(bytes)
    }

    /// A cache that cannot be written only makes the next load slower, so this does not fail.
    pub fn write(&self, key: Key, content: &[u8]) {
        let write = || {
            fs::create_dir_all(&self.folder)?;
            let spend = |left: u64| left.checked_sub(content.len() as u64);
            if self.allowance.fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend).is_err() {
                self.allowance.store(self.max_bytes / 8, Ordering::Relaxed);
                self.trim()?;
            }
            // The checksum stands in for a sync.
            let mut file = tempfile::Builder::new().suffix(&format!(".{EXTENSION}")).tempfile_in(&self.folder)?;
            file.write_all(content)?;
            file.write_all(&xxh3_64(content).to_le_bytes())?;
            file.persist(self.path(key)).map(drop).map_err(io::Error::from)
        };
        if let Err(error) = write() {
            tracing::debug!("{}: {error}", self.folder.display());
        }
    }

    /// Deletes what was used longest ago until the rest fits.
    fn trim(&self) -> io::Result<()> {
        let describe = |entry: fs::DirEntry| {
            let (path, file) = (entry.path(), entry.metadata().ok()?);
            (path.extension()? == EXTENSION).then_some((file.modified().ok()?, file.len(), path))
        };
        let mut files: Vec<_> = fs::read_dir(&self.folder)?.flatten().filter_map(describe).collect();
        files.sort_unstable();
        let mut kept = 0;
        for (_, size, path) in files.into_iter().rev() {
            kept += size;
            if kept > self.max_bytes {
                let _ = fs::remove_file(path);
            }
        }
        Ok(())
    }

    fn path(&self, key: Key) -> PathBuf {
        self.folder.join(format!("{:032x}.{EXTENSION}", key.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_entry_is_a_miss_and_the_folder_stays_bounded() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache { max_bytes: 1000, ..Cache::new(folder.path().into()) };
        let key = |byte| Key::new("test", &[], &[byte]);
        fs::write(folder.path().join("notes.txt"), [0; 2000]).unwrap();
        (0..50).for_each(|byte| cache.write(key(byte), &[byte; 92]));
        assert!(fs::read_dir(folder.path()).unwrap().count() <= 13);
        assert!(folder.path().join("notes.txt").exists());
        assert_eq!(cache.read(key(49)).unwrap(), [49; 92]);
        fs::write(cache.path(key(49)), [49; 100]).unwrap();
        assert_eq!(cache.read(key(49)), None);
    }
}
