//! Entities and their components, stored by archetype.
