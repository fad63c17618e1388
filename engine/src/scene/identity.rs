//! What an entity is called, by people and by files.

use std::sync::Arc;

/// The name that the editor shows and scripts search for. It need not be unique.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name(pub Arc<str>);

/// The entity's `id` in a level file. Only entities that have one are written to a level.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LevelId(pub Arc<str>);
