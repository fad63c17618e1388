//! A whole project in one file, laid out as docs/export.md says.

use std::{
    collections::BTreeMap,
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    path::Path,
    sync::Arc,
};

use parking_lot::Mutex;
use xxhash_rust::xxh3::xxh3_64;

use super::{Cause, Error, Result, Source, memory::entries_of};
use crate::asset::{cache::Key, limits, path};
use crate::platform::console::Content;

pub(in crate::asset) const MAGIC: &[u8; 8] = b"ASHLPACK";
const VERSION: u32 = 1;
const HEADER_BYTES: u64 = 36;
const COMPRESSION_LEVEL: i32 = 9;
/// A pack up to this size is checked whole as it opens. In a larger one, damage is found when its file is read.
const CHECK_WHOLE_BYTES: u64 = 256 << 20;

pub(super) struct Pack {
    name: String,
    content: Arc<dyn Content>,
    entries: BTreeMap<String, Entry>,
}

struct Entry {
    offset: u64,
    stored: u64,
    size: u64,
    checksum: u64,
}

struct OnDisk {
    file: Mutex<File>,
    size: u64,
}

impl Content for OnDisk {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_at(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        let mut file = self.file.lock();
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(bytes))
    }
}

impl Pack {
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let opened = File::open(path).and_then(|file| Ok(OnDisk { size: file.metadata()?.len(), file: file.into() }));
        Self::new(&name, Arc::new(opened.map_err(|error| Error::io(&name, &error))?))
    }

    pub fn new(name: &str, content: Arc<dyn Content>) -> Result<Self> {
        let length = content.size();
        let mut pack = Self { name: name.to_owned(), content, entries: BTreeMap::new() };
        let header = pack.bytes(0, HEADER_BYTES.min(length))?;
        let Some(mut rest) = header.strip_prefix(MAGIC) else {
            return Err(Error::invalid(pack.name, "this is not an Ashlar pack, or it is damaged"));
        };
        let cut = || pack.damaged("it is cut short or has grown");
        let version = take(&mut rest).map(u32::from_le_bytes).ok_or_else(cut)?;
        if version != VERSION {
            let cause =
                format!("the pack has format {version}, and this player reads format {VERSION}; export the game again");
            return Err(Error::invalid(pack.name, cause));
        }
        let [offset, size, checksum] = numbers(&mut rest).ok_or_else(cut)?;
        if offset.checked_add(size) != Some(length) || size > limits::FILE_BYTES {
            return Err(cut());
        }
        let index = Some(pack.bytes(offset, size)?).filter(|index| xxh3_64(index) == checksum);
        pack.entries =
            index.and_then(|index| parse_index(&index, offset)).ok_or_else(|| pack.damaged("its index is wrong"))?;
        if length <= CHECK_WHOLE_BYTES {
            pack.entries.iter().try_for_each(|(path, entry)| pack.stored(path, entry).map(drop))?;
        }
        Ok(pack)
    }

    fn bytes(&self, offset: u64, size: u64) -> Result<Vec<u8>> {
        let mut bytes = vec![0; size as usize];
        self.content.read_at(offset, &mut bytes).map(|()| bytes).map_err(|error| Error::io(&self.name, &error))
    }

    fn stored(&self, path: &str, entry: &Entry) -> Result<Vec<u8>> {
        let bytes = Some(self.bytes(entry.offset, entry.stored)?).filter(|bytes| xxh3_64(bytes) == entry.checksum);
        bytes.ok_or_else(|| self.damaged(&format!("{path} fails its checksum")))
    }

    fn damaged(&self, how: &str) -> Error {
        Error::invalid(&self.name, format!("the pack is damaged: {how}; install the game again"))
    }
}

fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
    rest.split_off(..N)?.try_into().ok()
}

fn numbers<const N: usize>(rest: &mut &[u8]) -> Option<[u64; N]> {
    let mut numbers = [0; N];
    for number in &mut numbers {
        *number = u64::from_le_bytes(take(rest)?);
    }
    Some(numbers)
}

fn parse_index(mut rest: &[u8], end: u64) -> Option<BTreeMap<String, Entry>> {
    let (mut entries, mut offset) = (BTreeMap::new(), HEADER_BYTES);
    while !rest.is_empty() {
        let [path_bytes, stored, size, checksum] = numbers(&mut rest)?;
        let path = str::from_utf8(rest.split_off(..usize::try_from(path_bytes).ok()?)?).ok()?;
        if stored > size || size > limits::FILE_BYTES || path::normalize(path).ok()? != path {
            return None;
        }
        entries.insert(path.to_owned(), Entry { offset, stored, size, checksum });
        offset += stored;
    }
    (offset == end).then_some(entries)
}

impl Source for Pack {
    fn is_file(&self, path: &str) -> bool {
        self.entries.contains_key(path)
    }

    fn entries(&self, folder: &str) -> Vec<(String, bool)> {
        entries_of(&self.entries, folder)
    }

    fn read(&self, path: &str) -> Result<Vec<u8>> {
        let entry = self.entries.get(path).ok_or_else(|| Error::new(path, Cause::NotFound))?;
        let stored = self.stored(path, entry)?;
        if entry.stored == entry.size {
            return Ok(stored);
        }
        let bytes =
            zstd::bulk::decompress(&stored, entry.size as usize).ok().filter(|bytes| bytes.len() as u64 == entry.size);
        bytes.ok_or_else(|| self.damaged(&format!("{path} does not unpack")))
    }
}

/// A file in the form in which a pack holds it.
pub(in crate::asset) struct Packed {
    stored: Vec<u8>,
    size: usize,
}

impl Packed {
    pub fn new(bytes: Vec<u8>) -> Self {
        let smaller = zstd::bulk::compress(&bytes, COMPRESSION_LEVEL).ok().filter(|packed| packed.len() < bytes.len());
        Self { size: bytes.len(), stored: smaller.unwrap_or(bytes) }
    }

    /// Where the cache keeps the packed form of what `content` stands for.
    pub fn key(content: Key) -> Key {
        Key::new(
            "zstd",
            &[zstd::zstd_safe::version_number(), COMPRESSION_LEVEL as u32].map(u32::to_le_bytes).concat(),
            &content.to_bytes(),
        )
    }

    pub fn to_stored(&self) -> Vec<u8> {
        [&self.stored[..], &(self.size as u64).to_le_bytes()].concat()
    }

    pub fn from_stored(mut stored: Vec<u8>) -> Option<Self> {
        let size = u64::from_le_bytes(*stored.last_chunk()?).try_into().ok()?;
        stored.truncate(stored.len() - size_of::<u64>());
        Some(Self { stored, size })
    }
}

/// Writes a pack, file by file.
pub(in crate::asset) struct Writer<'a> {
    file: &'a mut File,
    index: Vec<u8>,
}

impl<'a> Writer<'a> {
    pub fn new(file: &'a mut File) -> io::Result<Self> {
        file.write_all(&[0; HEADER_BYTES as usize])?;
        Ok(Self { file, index: Vec::new() })
    }

    pub fn add(&mut self, path: &str, file: &Packed) -> io::Result<()> {
        let numbers = [path.len() as u64, file.stored.len() as u64, file.size as u64, xxh3_64(&file.stored)];
        self.index.extend(numbers.into_iter().flat_map(u64::to_le_bytes).chain(path.bytes()));
        self.file.write_all(&file.stored)
    }

    pub fn finish(self) -> io::Result<()> {
        let numbers =
            [self.file.stream_position()?, self.index.len() as u64, xxh3_64(&self.index)].map(u64::to_le_bytes);
        self.file.write_all(&self.index)?;
        self.file.rewind()?;
        self.file.write_all(&[MAGIC, &VERSION.to_le_bytes()[..], numbers.as_flattened()].concat())
    }
}
