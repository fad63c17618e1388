//! The user's own folders. Only a desktop has any.

use std::path::PathBuf;

/// Where Ashlar keeps what must not be lost.
pub(crate) fn data() -> Option<PathBuf> {
    cfg_select! {
        feature = "desktop" => directories::BaseDirs::new().map(|base| base.data_dir().join("ashlar")),
        _ => None,
    }
}

/// Where Ashlar keeps what it can make again.
pub(super) fn cache() -> Option<PathBuf> {
    cfg_select! {
        feature = "desktop" => directories::ProjectDirs::from("", "", "ashlar").map(|it| it.cache_dir().to_owned()),
        _ => None,
    }
}
