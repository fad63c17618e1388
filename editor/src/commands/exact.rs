//! The images that a project uses in a way that compression would spoil.

use ashlar_engine::asset::Vfs;
use ashlar_engine::describe::{AssetKind, Table, Value};
use ashlar_engine::scene::Level;

/// The heightmaps and splat maps of levels, and the maps of materials that are drawn texel by texel.
pub fn images(files: &Vfs) -> Vec<String> {
    let mut found = Vec::new();
    for path in files.list("") {
        match AssetKind::of(&path) {
            Some(AssetKind::Level) => {
                let level = Level::load(files, &path);
                level.iter().flat_map(Level::records).for_each(|record| of_terrains(record.data(), &mut found));
            }
            Some(AssetKind::Material) => {
                let material = files.read_text(&path).ok().and_then(|text| text.parse::<toml::Table>().ok());
                let is_blocky = |it: &toml::Table| Some(it.get("sampler")?.get("filter")?.as_str()? == "nearest");
                material.iter().filter(|it| is_blocky(it) == Some(true)).for_each(|it| texts(it, &mut found));
            }
            _ => {}
        }
    }
    found.retain(|path| AssetKind::of(path) == Some(AssetKind::Texture));
    found.iter().filter_map(|path| files.resolve(path).ok()).collect()
}

/// At any depth, since the overrides of a prefab can name them too.
fn of_terrains(table: &Table, found: &mut Vec<String>) {
    for (key, value) in table.iter() {
        match value {
            Value::Text(path) if matches!(key, "heightmap" | "splat_map") => found.push(path.clone()),
            Value::Table(inner) => of_terrains(inner, found),
            _ => {}
        }
    }
}

fn texts(table: &toml::Table, found: &mut Vec<String>) {
    for value in table.values() {
        found.extend(value.as_str().map(str::to_owned));
        value.as_table().into_iter().for_each(|inner| texts(inner, found));
    }
}
