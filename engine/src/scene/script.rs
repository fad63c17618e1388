//! The component that ties an entity to a script.

use crate::describe::{Describe, Table};

/// Runs a Lua script for this entity while the game plays.
#[derive(Clone, Debug, Default, PartialEq, Describe)]
#[non_exhaustive]
pub struct Script {
    /// The Lua file.
    #[describe(asset = Script)]
    pub path: String,
    /// Values that replace the script's own defaults for this entity.
    pub fields: Table,
}
