//! Choosing the importer for a model file.

use std::sync::Arc;

use super::{Error, Import, Model, Result, Vfs, baked, builtin, gltf, obj, path};

impl Model {
    /// Imports a glTF, GLB or OBJ file, or one of [`Model::BUILTIN`], now and without a cache. A running game goes
    /// through [`Assets`](super::Assets) instead.
    pub fn load(files: &Vfs, path: &str) -> Result<Self> {
        Import::new(files, path, Arc::default()).run(Self::import)
    }

    /// The other files that a model file refers to, as project paths, whether or not they exist. They must come
    /// along when it is copied.
    pub fn side_files(files: &Vfs, path: &str) -> Result<Vec<String>> {
        let mut found = if path::extension(path) == "obj" {
            obj::side_files(&Import::new(files, path, Arc::default()))?
        } else {
            let references = gltf::references(&files.read(path)?).map_err(|cause| Error::invalid(path, cause))?;
            let located = references.iter().map(|reference| path::sibling(path, reference));
            located.collect::<Result<_>>().map_err(|error| Error::invalid(path, error))?
        };
        for side in &mut found {
            *side = files.resolve(side).unwrap_or_else(|_| side.clone());
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    pub(super) fn import(import: &Import) -> Result<Self> {
        let path = import.path();
        if let Some(bytes) = import.files().baked(path)? {
            return baked::model::read(&bytes, import);
        }
        let model = if path.starts_with(builtin::PREFIX) {
            builtin::import(import)
        } else {
            let (bytes, extension) = (import.read(path)?, path::extension(path));
            match foreign_format(&extension, &bytes) {
                Some(format) => Err(format!("{format} files are not supported; export the model as glTF 2.0 (.glb)")),
                None if bytes.is_empty() => Err("the file is empty".to_owned()),
                None if extension == "obj" => obj::import(&bytes, import),
                None => gltf::import(&bytes, import),
            }
        };
        Ok(Self { warnings: import.warnings(), ..model.map_err(|cause| Error::invalid(path, cause))? })
    }
}

fn foreign_format(extension: &str, bytes: &[u8]) -> Option<&'static str> {
    Some(match extension {
        _ if bytes.starts_with(b"Kaydara FBX") || bytes.starts_with(b"; FBX") => "FBX",
        _ if bytes.starts_with(b"BLENDER") => "Blender",
        "fbx" => "FBX",
        "blend" => "Blender",
        "dae" => "COLLADA",
        "usd" | "usda" | "usdc" | "usdz" => "USD",
        "3ds" | "max" => "3ds Max",
        "ma" | "mb" => "Maya",
        "stl" => "STL",
        "ply" => "PLY",
        _ => return None,
    })
}
