//! Thumbnails on disk, in a folder that is safe to delete.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Cursor;
use std::path::Path;

use anyhow::Result;
use ashlar_engine::asset::{Model, Vfs, write_atomic};
use ashlar_engine::describe::AssetKind;
use image::{ImageFormat, RgbaImage};

use crate::files::{Stamp, toml_text};

/// Raised whenever the pictures would look different.
const VERSION: u32 = 1;

/// A number that changes when the file does, or any file that it is drawn with.
pub fn key(files: &Vfs, path: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    (VERSION, files.root(), path).hash(&mut hasher);
    let (mut seen, mut pending) = (BTreeSet::new(), vec![path.to_owned()]);
    while let Some(path) = pending.pop() {
        if !seen.insert(path.clone()) {
            continue;
        }
        let facts = files.resolve(&path).ok().and_then(|path| files.root()?.join(path).metadata().ok());
        let stamp: Option<Stamp> = facts.map(|facts| (facts.len(), facts.modified().ok()));
        stamp.hash(&mut hasher);
        match AssetKind::of(&path) {
            Some(AssetKind::Model) => pending.extend(Model::side_files(files, &path).unwrap_or_default()),
            Some(AssetKind::Level | AssetKind::Material) => {
                let values = toml_text::quoted(&files.read_text(&path).unwrap_or_default()).unwrap_or_default();
                pending.extend(values.into_iter().map(|value| value.text).filter(|text| AssetKind::of(text).is_some()));
            }
            _ => {}
        }
    }
    hasher.finish()
}

pub fn get_or_make(folder: Option<&Path>, key: u64, make: impl FnOnce() -> Result<RgbaImage>) -> Result<RgbaImage> {
    let Some(file) = folder.map(|folder| folder.join(format!("{key:016x}.png"))) else { return make() };
    if let Ok(image) = image::open(&file) {
        return Ok(image.into_rgba8());
    }
    let (image, mut png) = (make()?, Cursor::new(Vec::new()));
    if image.write_to(&mut png, ImageFormat::Png).is_ok() {
        _ = write_atomic(file, png.into_inner());
    }
    Ok(image)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_picture_is_made_again_only_when_something_that_it_shows_has_changed() {
        let folder = tempfile::tempdir().unwrap();
        let write = |path: &str, text: &str| write_atomic(folder.path().join(path), text).unwrap();
        write("a.level.toml", "[[entity]]\nMaterial = { path = 'b.material.toml' }\nAgain = 'a.level.toml'");
        write("b.material.toml", "color_map = 'c.png'");
        let (files, mut made) = (Vfs::folder(folder.path()).unwrap(), 0);
        for (path, count) in [("other.png", 1), ("another.png", 1), ("c.png", 2)] {
            write(path, "");
            let make = || {
                made += 1;
                Ok(RgbaImage::new(2, 2))
            };
            get_or_make(Some(&folder.path().join("cache")), key(&files, "a.level.toml"), make).unwrap();
            assert_eq!(made, count, "{path}");
        }
    }
}
