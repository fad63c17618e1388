//! One run of an importer: the files that it reads, what it warns of, and the memory that it may take.

use std::{
    collections::BTreeMap,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc, Weak,
        atomic::{AtomicU64, Ordering},
    },
};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::{
    Checked, ColorSpace, Error, Heightmap, Result, Texture, Vfs, baked,
    cache::{Cache, Key},
    decode_text, limits, path,
    vfs::Stamp,
};

/// Below this many bytes of texels, decoding is quicker than reading a file.
const WORTH_CACHING: usize = 1 << 20;

/// What all imports of one store have in common.
#[derive(Default)]
pub(super) struct Shared {
    pub cache: Option<Cache>,
    /// The pieces of a kit often embed the same image, which is then held once.
    pub textures: Mutex<FxHashMap<Key, Weak<Texture>>>,
    /// The last version of each shader that compiled, by path.
    pub shaders: Mutex<FxHashMap<String, Weak<super::Shader>>>,
}

/// The files that an import read, and their state just before.
pub(super) type Sources = BTreeMap<String, Option<Stamp>>;

/// What an importer works through. When a file that it has read changes, the asset is imported again.
pub struct Import {
    files: Vfs,
    path: String,
    shared: Arc<Shared>,
    sources: Mutex<Sources>,
    warnings: Mutex<Vec<String>>,
    reserved: AtomicU64,
}

impl Import {
    pub(super) fn new(files: &Vfs, path: &str, shared: Arc<Shared>) -> Self {
        let (files, path) = (files.clone(), path.to_owned());
        Self { files, path, shared, sources: Mutex::default(), warnings: Mutex::default(), reserved: AtomicU64::new(0) }
    }

    /// The path of the asset.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The content of a file.
    pub fn read(&self, path: &str) -> Result<Vec<u8>> {
        let stamp = self.files.stamp(path);
        self.sources.lock().entry(path.to_owned()).or_insert(stamp);
        let bytes = self.files.read(path)?;
        self.reserve(bytes.len(), 1).map_err(|cause| Error::invalid(path, cause))?;
        Ok(bytes)
    }

    /// The content of a text file.
    pub fn read_text(&self, path: &str) -> Result<String> {
        decode_text(path, self.read(path)?)
    }

    /// An image file or a canvas as a texture, shared with whatever else uses the same image.
    pub fn texture(&self, path: &str, space: ColorSpace) -> Result<Arc<Texture>> {
        if let Some(name) = path.strip_prefix(Texture::CANVAS) {
            return Ok(Texture::of_canvas(name));
        }
        if let Some(bytes) = self.files.baked(path)? {
            return baked::texture::read(path, &bytes, space, self);
        }
        self.decode_texture(path, &self.read(path)?, space).map_err(|cause| Error::invalid(path, cause))
    }

    /// Reports something that could not be carried over. The same message counts once.
    pub fn warn(&self, message: impl Into<String>) {
        let (message, mut warnings) = (message.into(), self.warnings.lock());
        if let (Err(at), true) = (warnings.binary_search(&message), warnings.len() < 100) {
            warnings.insert(at, message);
        }
    }

    pub(super) fn files(&self) -> &Vfs {
        &self.files
    }

    pub(super) fn shared(&self) -> &Shared {
        &self.shared
    }

    /// The content of a file that a baked form names.
    pub(super) fn read_exactly(&self, path: &str) -> Result<Vec<u8>> {
        let bytes = self.files.read_exactly(path)?;
        self.reserve(bytes.len(), 1).map(|()| bytes).map_err(|cause| Error::invalid(&self.path, cause))
    }

    pub(super) fn read_sibling(&self, reference: &str) -> Result<Vec<u8>> {
        self.read(&path::sibling(&self.path, reference)?)
    }

    pub(super) fn decode_texture(&self, name: &str, bytes: &[u8], space: ColorSpace) -> Checked<Arc<Texture>> {
        let key = Key::new("texture", &[space as u8], bytes);
        self.shared_texture(key, || {
            if let Some(texture) = self.cache().and_then(|cache| Texture::from_stored(cache.read(key)?)) {
                return self.reserve(texture.data.len(), 1).map(|()| texture);
            }
            let texture = Texture::decode_within(name, bytes, space, &|bytes| self.reserve(bytes, 1))?;
            if let Some(cache) = self.cache().filter(|_| texture.data.len() >= WORTH_CACHING) {
                cache.write(key, &texture.to_stored());
            }
            Ok(texture)
        })
    }

    /// The texture that `key` stands for, which is made only if nothing holds it yet.
    pub(super) fn shared_texture<E>(
        &self,
        key: Key,
        make: impl FnOnce() -> Result<Texture, E>,
    ) -> Result<Arc<Texture>, E> {
        if let Some(texture) = self.shared.textures.lock().get(&key).and_then(Weak::upgrade) {
            return Ok(texture);
        }
        let texture = make()?;
        let mut textures = self.shared.textures.lock();
        let known = textures.entry(key).or_default();
        let texture = known.upgrade().unwrap_or_else(|| Arc::new(texture));
        *known = Arc::downgrade(&texture);
        Ok(texture)
    }

    /// An image file as heights.
    pub(super) fn heightmap(&self, path: &str) -> Result<Heightmap> {
        match self.read(path) {
            Err(_) if self.files.baked(path)?.is_some() => {
                self.warn("its heights are approximate, since it is in colour; make it grey, or add it to `exact`");
                Ok(Heightmap::of_texture(&*self.texture(path, ColorSpace::Linear)?))
            }
            bytes => Heightmap::decode(path, &bytes?),
        }
    }

    pub(super) fn cache(&self) -> Option<&Cache> {
        self.shared.cache.as_ref()
    }

    /// Counts memory that is about to be taken against the limit.
    pub(super) fn reserve(&self, count: usize, size: usize) -> Checked<()> {
        let bytes = (count as u64).saturating_mul(size as u64);
        let add = |taken: u64| taken.checked_add(bytes).filter(|&total| total <= limits::UNPACKED_BYTES);
        let fits = self.reserved.fetch_update(Ordering::Relaxed, Ordering::Relaxed, add);
        fits.map(drop).map_err(|_| format!("it unpacks to more than the limit of {} GiB", limits::UNPACKED_BYTES >> 30))
    }

    /// Runs an importer. A decoder that panics on damaged data fails the asset, not the program.
    pub(super) fn run<T>(&self, importer: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        catch_unwind(AssertUnwindSafe(|| importer(self))).unwrap_or_else(|_| {
            Err(Error::invalid(&self.path, "the decoder gave up on it; the file is likely damaged"))
        })
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        self.warnings.lock().clone()
    }

    /// The files that it has read so far.
    pub(super) fn sources(&self) -> Vec<String> {
        self.sources.lock().keys().cloned().collect()
    }

    pub(super) fn into_sources(self) -> Sources {
        self.sources.into_inner()
    }
}
