//! Labels by which scripts find entities.

use crate::describe::Describe;

/// Puts the entity in groups that scripts can search for.
#[derive(Clone, Debug, Default, PartialEq, Describe)]
pub struct Tags {
    /// The groups, such as "enemy".
    pub names: Vec<String>,
}
