//! The glTF 2.0 importer. Every index, range and number of a file is checked where it is first used.

mod accessor;
mod buffers;
mod clips;
mod container;
mod draco;
mod fixtures;
mod materials;
mod meshopt;
mod nodes;
mod primitive;
mod schema;
mod schema_materials;
mod shapes;
mod skins;

use super::{Checked, Import, Model};
use buffers::Views;
use schema::Document;

/// An open file, from which each part of the model is read.
struct File<'a> {
    document: &'a Document,
    views: Views<'a>,
    import: &'a Import,
}

pub(super) fn import(bytes: &[u8], import: &Import) -> Checked<Model> {
    let (document, binary) = container::open(bytes)?;
    container::check_extensions(&document, import)?;
    let buffers = buffers::load(&document, binary, import)?;
    let file = File { document: &document, views: Views::new(&document, &buffers, import)?, import };
    let mut model = Model {
        shapes: shapes::read(&file)?,
        lenses: each("camera", &document.cameras, fixtures::lens)?,
        lights: each("light", &document.extensions.lights.lights, fixtures::light)?,
        variants: document.extensions.variants.variants.iter().map(|variant| variant.name.clone()).collect(),
        ..Model::default()
    };
    let places = nodes::read(&file, &mut model)?;
    model.skins = skins::read(&file, &model, &places)?;
    model.scenes = nodes::scenes(&document, &model, &places)?;
    model.clips = clips::read(&file, &model, &places)?;
    Ok(model)
}

/// The files that a glTF file refers to, as written.
pub(super) fn references(bytes: &[u8]) -> Checked<Vec<String>> {
    let (document, _) = container::open(bytes)?;
    let uris = document.buffers.into_iter().map(|buffer| buffer.uri);
    let uris = uris.chain(document.images.into_iter().map(|image| image.uri));
    Ok(uris.flatten().filter(|uri| !uri.starts_with("data:")).collect())
}

/// One entry of a table of the file.
fn item<'a, T>(noun: &str, table: &'a [T], index: usize) -> Checked<&'a T> {
    table.get(index).ok_or_else(|| format!("{noun} {index} does not exist; the file has {}", table.len()))
}

/// Converts a table, naming the entry at fault.
fn each<'a, T, U>(noun: &str, table: &'a [T], mut convert: impl FnMut(&'a T) -> Checked<U>) -> Checked<Vec<U>> {
    let named = |(index, entry)| convert(entry).map_err(|cause| format!("{noun} {index}: {cause}"));
    table.iter().enumerate().map(named).collect()
}

/// Gives each of a table's entries a name of its own, which glTF does not ask for: its index, or that after a dot.
fn tell_apart<'a>(names: impl Iterator<Item = &'a mut String>) {
    let mut taken = rustc_hash::FxHashSet::default();
    for (index, name) in names.enumerate() {
        if name.is_empty() {
            *name = index.to_string();
        }
        while !taken.insert(name.clone()) {
            *name += &format!(".{index}");
        }
    }
}

#[test]
fn entries_with_one_name_or_none_can_each_be_chosen() {
    let mut names = ["run", "run", "", "2"].map(String::from);
    tell_apart(names.iter_mut());
    assert_eq!(names, ["run", "run.1", "2", "2.3"]);
}

fn finite(values: &[f32]) -> Checked<()> {
    let all = values.iter().fold(true, |all, value| all & value.is_finite());
    if all { Ok(()) } else { Err("a number is NaN or infinite".into()) }
}
