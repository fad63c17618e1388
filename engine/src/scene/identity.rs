//! What an entity is called, by people and by files.

use std::sync::Arc;

/// The name that the editor shows and scripts search for. It need not be unique.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name(pub Arc<str>);

/// The entity's `id` in a level file. Only entities that have one are written to a level.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LevelId(pub Arc<str>);

impl LevelId {
    /// What `find` gives for the entity that `id` means in a field of `owner`. Within a prefab, whose entities have
    /// ids such as `instance/id`, that is the one of the same instance.
    pub fn resolve<T>(owner: Option<&Self>, id: &str, mut find: impl FnMut(&str) -> Option<T>) -> Option<T> {
        let owner = owner.map_or("", |owner| &owner.0);
        owner.rmatch_indices('/').find_map(|(end, _)| find(&format!("{}/{id}", &owner[..end]))).or_else(|| find(id))
    }
}
