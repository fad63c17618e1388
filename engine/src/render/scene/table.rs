//! Values that are shared by key, and counted.

use std::hash::Hash;
use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

const IN_USE: &str = "a number is used only while it has users";

struct Entry<K> {
    key: K,
    users: u32,
}

/// Gives each value a small number. One that loses its last user stays until the next sweep, so that
/// replacing an entity's surfaces does not upload them again.
pub(crate) struct Table<K, V> {
    ids: FxHashMap<K, u32>,
    entries: Vec<Option<Entry<K>>>,
    /// Apart from the entries, so that drawing reads nothing else.
    values: Vec<Option<V>>,
    free: Vec<u32>,
    unused: Vec<u32>,
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Self {
            ids: FxHashMap::default(),
            entries: Vec::new(),
            values: Vec::new(),
            free: Vec::new(),
            unused: Vec::new(),
        }
    }
}

impl<K: Copy + Eq + Hash, V> Table<K, V> {
    /// Adds a user to the value with this key, if there is one.
    pub fn share(&mut self, key: &K) -> Option<u32> {
        let id = *self.ids.get(key)?;
        self.entry(id).users += 1;
        Some(id)
    }

    /// The number that the next inserted value will get.
    pub fn next_id(&self) -> u32 {
        self.free.last().copied().unwrap_or(self.entries.len() as u32)
    }

    /// Adds a value with one user.
    pub fn insert(&mut self, key: K, value: V) -> u32 {
        let id = self.next_id();
        if self.free.pop().is_none() {
            self.entries.push(None);
            self.values.push(None);
        }
        self.entries[id as usize] = Some(Entry { key, users: 1 });
        self.values[id as usize] = Some(value);
        self.ids.insert(key, id);
        id
    }

    pub fn share_or_insert(&mut self, key: K, make: impl FnOnce() -> V) -> u32 {
        self.share(&key).unwrap_or_else(|| self.insert(key, make()))
    }

    pub fn release(&mut self, id: u32) {
        let entry = self.entry(id);
        entry.users -= 1;
        if entry.users == 0 {
            self.unused.push(id);
        }
    }

    /// Takes out a value that has no users, until there are none.
    pub fn sweep(&mut self) -> Option<V> {
        while let Some(id) = self.unused.pop() {
            if let Some(entry) = self.entries[id as usize].take_if(|entry| entry.users == 0) {
                self.ids.remove(&entry.key);
                self.free.push(id);
                return self.values[id as usize].take();
            }
        }
        None
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.ids.keys()
    }

    /// More than any number in use.
    pub fn capacity(&self) -> usize {
        self.entries.len()
    }

    fn entry(&mut self, id: u32) -> &mut Entry<K> {
        self.entries[id as usize].as_mut().expect(IN_USE)
    }
}

impl<K, V> Index<u32> for Table<K, V> {
    type Output = V;

    #[inline]
    fn index(&self, id: u32) -> &V {
        self.values[id as usize].as_ref().expect(IN_USE)
    }
}

impl<K: Copy + Eq + Hash, V> IndexMut<u32> for Table<K, V> {
    fn index_mut(&mut self, id: u32) -> &mut V {
        self.values[id as usize].as_mut().expect(IN_USE)
    }
}
