//! The store of loaded assets.

mod watch;

use std::{
    any::Any,
    collections::BTreeMap,
    num::NonZeroUsize,
    path::PathBuf,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicBool, AtomicU64, Ordering},
    },
};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::{
    ColorSpace, Error, Import, Model, Result, Texture, Vfs,
    cache::Cache,
    import::{Shared, Sources},
};

/// An asset that nothing holds is kept for this many frames, so that one that comes and goes is not loaded each time.
const GRACE_FRAMES: u64 = 600;
const FRAMES_PER_SWEEP: u64 = 60;

/// How a store loads.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Load at once on the calling thread and its pool, so that nothing is ever pending. For runs that must repeat.
    pub blocking: bool,
    /// A folder for the results of slow import steps. It is safe to delete, and projects can share it.
    pub cache: Option<PathBuf>,
    /// Load an asset again when one of its files changes.
    pub watch: bool,
    /// How many threads load, unless the store blocks; one for each core if left out.
    pub loaders: Option<NonZeroUsize>,
}

/// The state of an asset.
#[derive(Debug)]
pub enum Load<T> {
    /// It is being loaded; ask again once [`Assets::generation`] has changed.
    Pending,
    /// It is here, and stays in memory for as long as this is held.
    Ready(Arc<T>),
    /// It could not be loaded. The error has been logged, once.
    Failed(Error),
}

impl<T> Load<T> {
    /// The asset, if it is here.
    pub fn ready(self) -> Option<Arc<T>> {
        if let Self::Ready(asset) = self { Some(asset) } else { None }
    }
}

/// How far the loads that are under way have come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    /// The assets that are finished.
    pub done: usize,
    /// The assets that were asked for since the store was last idle.
    pub total: usize,
}

/// Loads each asset once, off the frame, and frees it when nothing uses it. Clones share the assets.
///
/// ```
/// # use ashlar_engine::asset::{Assets, Load, Options, Vfs};
/// let assets = Assets::new(Vfs::default(), ashlar_engine::fill!(Options { blocking: true }));
/// assert!(matches!(assets.model("builtin:cube"), Load::Ready(_)));
/// assert!(matches!(assets.model("models/lost.glb"), Load::Failed(_)));
/// ```
#[derive(Clone)]
pub struct Assets(Arc<Store>, Blocking);

type Blocking = bool;

struct Store {
    files: Vfs,
    shared: Arc<Shared>,
    state: Mutex<State>,
    generation: AtomicU64,
    frame: AtomicU64,
    is_held: AtomicBool,
    /// Apart from the frame's pool, whose workers must not pick up a long import while they wait.
    loaders: OnceLock<Option<rayon::ThreadPool>>,
    loader_count: Option<NonZeroUsize>,
    waker: Mutex<Option<Arc<dyn Fn() + Send + Sync>>>,
}

#[derive(Default)]
struct State {
    /// By kind, then by path.
    slots: BTreeMap<&'static str, FxHashMap<String, Slot>>,
    progress: Progress,
    /// How many slots hold each asset, by its address. It is kept only for its memory.
    holders: FxHashMap<usize, usize>,
}

type Erased = Arc<dyn Any + Send + Sync>;
type Importer = Arc<dyn Fn(&Import) -> Result<Erased> + Send + Sync>;

struct Slot {
    importer: Importer,
    /// The last outcome, which stands while the next is being loaded.
    outcome: Option<Result<Erased>>,
    is_loading: bool,
    sources: Sources,
    last_used: u64,
}

impl Assets {
    /// An empty store over a project's files.
    pub fn new(files: Vfs, options: Options) -> Self {
        let store = Store {
            files,
            shared: Arc::new(Shared { cache: options.cache.map(Cache::new), ..Shared::default() }),
            state: Mutex::default(),
            generation: AtomicU64::new(0),
            frame: AtomicU64::new(0),
            is_held: AtomicBool::new(false),
            loaders: OnceLock::new(),
            loader_count: options.loaders,
            waker: Mutex::default(),
        };
        let assets = Self(Arc::new(store), options.blocking);
        if options.watch && assets.files().root().is_some() {
            watch::start(Arc::downgrade(&assets.0));
        }
        assets
    }

    /// The files that it loads from.
    pub fn files(&self) -> &Vfs {
        &self.0.files
    }

    pub(super) fn shared(&self) -> &Shared {
        &self.0.shared
    }

    pub(crate) fn is_blocking(&self) -> bool {
        self.1
    }

    /// The same store, through a handle that is [blocking](Options::blocking): for a run that must repeat exactly.
    #[must_use]
    pub fn blocking(&self) -> Self {
        Self(self.0.clone(), true)
    }

    /// A model file, or one of [`Model::BUILTIN`].
    pub fn model(&self, path: &str) -> Load<Model> {
        self.load("model", path, |import| Model::import(import).map(Arc::new))
    }

    /// Like [`Assets::model`], but loads it now if it is not here yet.
    pub fn model_now(&self, path: &str) -> Result<Arc<Model>> {
        loop {
            match self.request("model", path, |import| Model::import(import).map(Arc::new), true) {
                Load::Ready(model) => return Ok(model),
                Load::Failed(error) => return Err(error),
                Load::Pending => {}
            }
        }
    }

    /// An image file.
    pub fn texture(&self, path: &str, space: ColorSpace) -> Load<Texture> {
        match space {
            ColorSpace::Srgb => self.load("color", path, |import| import.texture(import.path(), ColorSpace::Srgb)),
            ColorSpace::Linear => self.load("data", path, |import| import.texture(import.path(), ColorSpace::Linear)),
        }
    }

    /// An image file as heights.
    pub fn heightmap(&self, path: &str) -> Load<super::Heightmap> {
        self.load("heightmap", path, |import| import.heightmap(import.path()).map(Arc::new))
    }

    /// An asset of any type. Each `kind` must always come with the same `importer`.
    pub fn load<T: Any + Send + Sync>(
        &self,
        kind: &'static str,
        path: &str,
        importer: fn(&Import) -> Result<Arc<T>>,
    ) -> Load<T> {
        let is_held = self.0.is_held.load(Ordering::Acquire);
        let load = self.request(kind, path, importer, self.is_blocking() && !is_held);
        if is_held { Load::Pending } else { load }
    }

    /// Makes every asset pending until [`Assets::release`], while those that are asked for load in the background. What
    /// a run sees then does not depend on which of them arrives first.
    pub fn hold(&self) {
        self.0.is_held.store(true, Ordering::Release);
    }

    /// Ends a [hold](Assets::hold).
    pub fn release(&self) {
        if self.0.is_held.swap(false, Ordering::AcqRel) {
            self.0.generation.fetch_add(1, Ordering::Release);
        }
    }

    /// A number that changes whenever a load or a reload ends.
    pub fn generation(&self) -> u64 {
        self.0.generation.load(Ordering::Acquire)
    }

    /// Has `wake` called, on any thread, whenever the generation changes: for a program that sleeps while idle.
    pub fn on_change(&self, wake: impl Fn() + Send + Sync + 'static) {
        *self.0.waker.lock() = Some(Arc::new(wake));
    }

    /// How far loading has come, unless the store is idle.
    pub fn progress(&self) -> Option<Progress> {
        Some(self.0.state.lock().progress).filter(|progress| progress.total > 0)
    }

    /// The assets that could not be loaded, sorted by path.
    pub fn errors(&self) -> Vec<Error> {
        let state = self.0.state.lock();
        let slots = state.slots.values().flat_map(|slots| slots.values());
        let mut errors: Vec<_> = slots.filter_map(|slot| slot.outcome.as_ref()?.as_ref().err().cloned()).collect();
        errors.sort_unstable_by(|a, b| a.path.cmp(&b.path));
        errors
    }

    /// Counts a frame, and now and then frees what has been unused for some hundreds of them.
    pub fn end_frame(&self) {
        if self.0.frame.fetch_add(1, Ordering::Relaxed).is_multiple_of(FRAMES_PER_SWEEP) {
            self.sweep(GRACE_FRAMES);
        }
    }

    /// Frees at once whatever nothing holds, as after a change of level.
    pub fn free_unused(&self) {
        self.sweep(0);
    }

    /// Stops keeping and watching the assets whose paths `is_gone` picks, as after their files were moved on purpose.
    pub fn forget(&self, is_gone: impl Fn(&str) -> bool) {
        for slots in self.0.state.lock().slots.values_mut() {
            slots.retain(|path, slot| slot.is_loading || !is_gone(path));
        }
    }

    fn sweep(&self, grace: u64) {
        let now = self.0.frame.load(Ordering::Relaxed);
        let mut state = self.0.state.lock();
        // Files with the same content share one texture.
        let address = |asset: &Erased| Arc::as_ptr(asset).addr();
        let mut holders = std::mem::take(&mut state.holders);
        holders.clear();
        let outcomes = state.slots.values().flat_map(|slots| slots.values()).filter_map(|slot| slot.outcome.as_ref());
        outcomes.flatten().for_each(|asset| *holders.entry(address(asset)).or_default() += 1);
        for slots in state.slots.values_mut() {
            slots.retain(|_, slot| {
                // A failure is kept, so that it is reported once and its file stays watched.
                let is_idle = |asset| Arc::strong_count(asset) <= holders[&address(asset)];
                let unused = !slot.is_loading && matches!(&slot.outcome, Some(Ok(asset)) if is_idle(asset));
                if !unused {
                    slot.last_used = now;
                }
                !unused || now.saturating_sub(slot.last_used) < grace
            });
        }
        state.holders = holders;
        drop(state);
        self.0.shared.textures.lock().retain(|_, texture| texture.strong_count() > 0);
    }

    fn request<T: Any + Send + Sync>(
        &self,
        kind: &'static str,
        path: &str,
        importer: fn(&Import) -> Result<Arc<T>>,
        now: bool,
    ) -> Load<T> {
        let last_used = self.0.frame.load(Ordering::Relaxed);
        let mut state = self.0.state.lock();
        let slots = state.slots.entry(kind).or_default();
        if let Some(slot) = slots.get_mut(path) {
            slot.last_used = last_used;
            match slot.outcome.clone() {
                Some(Ok(asset)) => {
                    let mismatch =
                        |_| Load::Failed(Error::invalid(path, format!("two types of asset are called {kind}")));
                    return asset.downcast().map_or_else(mismatch, Load::Ready);
                }
                Some(Err(error)) => return Load::Failed(error),
                // Waiting for the other load could deadlock: it may lie beneath this job on the same thread.
                None if now => {}
                None => return Load::Pending,
            }
        }
        let erased: Importer = Arc::new(move |import| importer(import).map(|asset| asset as Erased));
        let slot =
            Slot { importer: erased.clone(), outcome: None, is_loading: true, sources: Sources::new(), last_used };
        slots.insert(path.to_owned(), slot);
        state.progress.total += 1;
        drop(state);
        if now {
            self.0.import(kind, path, &erased);
            return self.request(kind, path, importer, now);
        }
        let (store, path) = (self.0.clone(), path.to_owned());
        let work = move || store.import(kind, &path, &erased);
        match self.0.loaders() {
            Some(loaders) => loaders.spawn_fifo(work),
            None => work(),
        }
        Load::Pending
    }
}

impl Store {
    fn loaders(&self) -> Option<&rayon::ThreadPool> {
        let start = || {
            rayon::ThreadPoolBuilder::new()
                .num_threads(self.loader_count.map_or(0, NonZeroUsize::get))
                .thread_name(|index| format!("loader {index}"))
                .stack_size(8 << 20)
                .build()
                .ok()
        };
        self.loaders.get_or_init(start).as_ref()
    }

    /// Runs an import that the progress counts already, and publishes its outcome.
    fn import(&self, kind: &'static str, path: &str, importer: &Importer) {
        let import = Import::new(&self.files, path, self.shared.clone());
        let outcome = import.run(|import| importer(import));
        let (warnings, error) = (import.warnings(), outcome.as_ref().err().cloned());
        let mut state = self.state.lock();
        let slot = state.slots.get_mut(kind).and_then(|slots| slots.get_mut(path)).filter(|slot| slot.is_loading);
        let is_first = slot
            .map(|slot| (slot.outcome, slot.is_loading, slot.sources) = (Some(outcome), false, import.into_sources()))
            .is_some();
        state.progress.done += 1;
        if state.progress.done == state.progress.total {
            state.progress = Progress::default();
        }
        self.generation.fetch_add(1, Ordering::Release);
        drop(state);
        if is_first {
            warnings.iter().for_each(|warning| tracing::warn!("{path}: {warning}"));
            error.inspect(|error| tracing::error!("{error}"));
        }
        let waker = self.waker.lock().clone();
        waker.inspect(|wake| wake());
    }
}
