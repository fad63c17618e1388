//! Some of the files of another source.

use std::{collections::BTreeMap, path::Path, sync::Arc};

use super::{Result, Source, memory::entries_of};

pub(super) struct Selection {
    pub whole: Arc<dyn Source>,
    pub paths: BTreeMap<String, ()>,
}

impl Source for Selection {
    fn is_file(&self, path: &str) -> bool {
        self.paths.contains_key(path)
    }

    fn entries(&self, folder: &str) -> Vec<(String, bool)> {
        entries_of(&self.paths, folder)
    }

    fn read(&self, path: &str) -> Result<Vec<u8>> {
        self.whole.read(path)
    }

    fn root(&self) -> Option<&Path> {
        self.whole.root()
    }
}
