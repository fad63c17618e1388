//! The virtual file system and the importers.
