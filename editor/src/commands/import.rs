//! Bringing files from elsewhere into a project.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use ashlar_engine::asset::{self, Model, Vfs, write_atomic};
use ashlar_engine::describe::AssetKind;

use crate::progress::{Progress, share};

/// A model with more side files than this gets a folder of its own.
const MOST_LOOSE_SIDE_FILES: usize = 2;

/// A file to copy, and its path below the folder that it goes to.
struct Copy {
    from: PathBuf,
    to: String,
}

/// Copies files into the project, and returns their paths there. No file of the project is ever replaced.
///
/// Nothing is copied unless all of them can be.
pub fn import(root: &Path, files: &[PathBuf], progress: &Progress) -> Result<Vec<String>> {
    let resolve = |file: &PathBuf| file.canonicalize().with_context(|| file.display().to_string());
    let files = files.iter().map(resolve).collect::<Result<Vec<_>>>()?;
    let groups: Vec<_> = files.iter().map(|file| group(file)).collect();
    // A buffer or an image that was dropped together with its model goes along with it, not by itself.
    let side_files: Vec<_> =
        groups.iter().flatten().flat_map(|(_, copies)| &copies[1..]).map(|copy| copy.from.clone()).collect();
    let wanted = files.iter().zip(groups).filter(|(file, _)| !side_files.contains(file)).map(|(_, group)| group);
    let wanted = wanted.collect::<Result<Vec<_>>>()?;
    let (mut done, total) = (0, wanted.iter().map(|(_, copies)| copies.len()).sum());
    let mut count = || {
        done += 1;
        progress.set(share(done, total));
    };
    wanted.iter().map(|(folder, copies)| bring(root, folder, copies, &mut count)).collect()
}

/// The folder for a file, and the file followed by its side files.
fn group(file: &Path) -> Result<(&'static str, Vec<Copy>)> {
    let name = file.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let folder = match AssetKind::of(&name) {
        Some(AssetKind::Model) => return Ok(("models", model_files(file, &name)?)),
        Some(AssetKind::Script) => "scripts",
        Some(AssetKind::Texture) => "textures",
        Some(AssetKind::Sound) => "sounds",
        Some(AssetKind::Level) => "levels",
        Some(AssetKind::Material) => "materials",
        Some(AssetKind::Shader) => "shaders",
        Some(AssetKind::Font) if asset::path::extension(&name) != "json" => "fonts",
        _ => bail!("{name} cannot be imported. Save a model as glTF 2.0 (.glb or .gltf), and an image as PNG or JPEG."),
    };
    Ok((folder, vec![Copy { from: file.to_owned(), to: name }]))
}

fn model_files(file: &Path, name: &str) -> Result<Vec<Copy>> {
    let seen_from = |base: &Path| -> Result<_> {
        let (source, model) = (Vfs::folder(base)?, file.strip_prefix(base)?.to_string_lossy().replace('\\', "/"));
        Ok((Model::side_files(&source, &model)?, source, model, base.to_owned()))
    };
    // The copy starts as many folders up as the model's references climb, so that they still hold.
    let mut attempts = file.ancestors().skip(1).map(seen_from);
    let nearest = attempts.next().context("a folder is not a model")?;
    let (side_files, source, model, base) = nearest.or_else(|error| attempts.flatten().next().ok_or(error))?;
    let mut copies = vec![Copy { from: file.to_owned(), to: model }];
    for path in side_files {
        source.resolve(&path).with_context(|| format!("{name} needs a file that is not with it"))?;
        // Whatever is copied is later shipped, and a downloaded model must not smuggle private files along.
        let is_private = path.split('/').any(|part| part.starts_with('.')) || asset::path::extension(&path).is_empty();
        ensure!(!is_private, "{name} refers to {path}, which is neither a buffer nor an image");
        if copies.iter().all(|copy| copy.to != path) {
            copies.push(Copy { from: base.join(&path), to: path });
        }
    }
    Ok(copies)
}

fn bring(root: &Path, folder: &str, copies: &[Copy], count: &mut impl FnMut()) -> Result<String> {
    let main = &copies[0];
    let inside = main.from.strip_prefix(root).map(|inside| inside.to_string_lossy().replace('\\', "/"));
    if let Some(inside) = inside.ok().filter(|inside| !crate::files::is_hidden(inside)) {
        return Ok(inside);
    }
    let stem = asset::path::file_name(&main.to).split('.').next().unwrap_or_default();
    let is_loose = copies.len() <= 1 + MOST_LOOSE_SIDE_FILES && !main.to.contains('/');
    let own =
        (1..).map(|number| if number == 1 { format!("{folder}/{stem}") } else { format!("{folder}/{stem}-{number}") });
    let fits = |folder: &String| {
        let is_free =
            |copy: &Copy, target: PathBuf| !target.exists() || fs::read(target).ok() == fs::read(&copy.from).ok();
        copies.iter().all(|copy| is_free(copy, root.join(folder).join(&copy.to)))
    };
    let folder = is_loose.then(|| folder.to_owned()).into_iter().chain(own).find(fits).unwrap_or_default();
    // The model goes last, so that it is never there without its side files.
    for copy in copies.iter().rev() {
        let target = crate::files::locate(root, &format!("{folder}/{}", copy.to))?;
        if !target.exists() {
            write_atomic(target, fs::read(&copy.from).with_context(|| copy.from.display().to_string())?)?;
        }
        count();
    }
    let path = format!("{folder}/{}", main.to);
    match copies.len() {
        1 => tracing::info!("imported {path}"),
        count => tracing::info!("imported {path} ({count} files)"),
    }
    Ok(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn model(uri: &str) -> String {
        format!(r#"{{"asset": {{"version": "2.0"}}, "buffers": [{{"uri": "{uri}", "byteLength": 1}}]}}"#)
    }

    #[test]
    fn side_files_come_along_and_nothing_is_replaced() {
        let (project, art) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        let (root, file) = (project.path(), |path: &str| art.path().join(path));
        write_atomic(file("a/hut.gltf"), model("hut%20data.bin")).unwrap();
        write_atomic(file("a/hut data.bin"), "1").unwrap();
        for _ in 0..2 {
            assert_eq!(
                import(root, &[file("a/hut data.bin"), file("a/hut.gltf")], &Progress::default()).unwrap(),
                ["models/hut.gltf"]
            );
        }
        write_atomic(file("a/hut data.bin"), "2").unwrap();
        assert_eq!(import(root, &[file("a/hut.gltf")], &Progress::default()).unwrap(), ["models/hut/hut.gltf"]);
        assert_eq!(fs::read(root.join("models/hut data.bin")).unwrap(), b"1");

        write_atomic(file("b/barn.gltf"), model("../a/hut data.bin")).unwrap();
        assert_eq!(import(root, &[file("b/barn.gltf")], &Progress::default()).unwrap(), ["models/barn/b/barn.gltf"]);
        assert_eq!(fs::read(root.join("models/barn/a/hut data.bin")).unwrap(), b"2");
    }

    #[test]
    fn a_model_that_lacks_a_side_file_is_refused_whole() {
        let (project, art) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        write_atomic(art.path().join("hut.gltf"), model("gone.bin")).unwrap();
        let error =
            format!("{:#}", import(project.path(), &[art.path().join("hut.gltf")], &Progress::default()).unwrap_err());
        assert!(error.contains("hut.gltf") && error.contains("gone.bin"), "{error}");
        assert_eq!(project.path().read_dir().unwrap().count(), 0);
    }

    #[test]
    fn a_file_from_the_trash_is_copied_back() {
        let project = tempfile::tempdir().unwrap();
        let root = project.path().canonicalize().unwrap();
        let trashed = root.join(".ashlar/trash/1/hut.obj");
        write_atomic(&trashed, "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3").unwrap();
        assert_eq!(import(&root, &[trashed], &Progress::default()).unwrap(), ["models/hut.obj"]);
        assert!(root.join("models/hut.obj").exists());
    }
}
