//! The images that a project uses in a way that compression would spoil.

use ashlar_engine::asset::Vfs;
use ashlar_engine::describe::{AssetKind, Table, Value};
use ashlar_engine::scene::Level;

use crate::files::references::each_path;

/// The heightmaps and splat maps of levels, and the maps of materials that are drawn texel by texel.
pub fn images(files: &Vfs) -> Vec<String> {
    let (mut found, mut blocky) = (Vec::new(), Vec::new());
    let of_kind = |kind| files.list("").into_iter().filter(move |path| AssetKind::of(path) == Some(kind));
    for path in of_kind(AssetKind::Material) {
        let material = files.read_text(&path).ok().and_then(|text| text.parse::<toml::Table>().ok());
        let is_blocky = |it: &toml::Table| Some(it.get("sampler")?.get("filter")?.as_str()? == "nearest");
        if let Some(material) = material.filter(|it| is_blocky(it) == Some(true)) {
            texts(&material, &mut found);
            blocky.push(path);
        }
    }
    let is_blocky = |path: &str| files.resolve(path).is_ok_and(|path| blocky.contains(&path));
    for level in of_kind(AssetKind::Level).filter_map(|path| Level::load(files, &path).ok()) {
        level.records().for_each(|record| of_entity(record.data(), &is_blocky, &mut found));
    }
    found.retain(|path| AssetKind::of(path) == Some(AssetKind::Texture));
    found.iter().filter_map(|path| files.resolve(path).ok()).collect()
}

/// At any depth, since the overrides of a prefab can name them too.
fn of_entity(table: &Table, is_blocky: &dyn Fn(&str) -> bool, found: &mut Vec<String>) {
    for (key, value) in table.iter() {
        match value {
            Value::Text(path) if matches!(key, "heightmap" | "splat_map") => found.push(path.clone()),
            // The maps that an entity adds are sampled as those of its material file are.
            Value::Table(inner)
                if key == "Material" && inner.get("path").and_then(Value::as_str).is_some_and(is_blocky) =>
            {
                each_path(inner, &mut |path| found.push(path.to_owned()));
            }
            Value::Table(inner) => of_entity(inner, is_blocky, found),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entitys_map_is_exact_if_its_material_is_blocky() {
        let entity = |name| {
            format!(
                "[[entity]]\nid = '{name}'\nMaterial = {{ path = '{name}.material.toml', color_map = '{name}.png' }}\n"
            )
        };
        let files = Vfs::memory([
            ("main.level.toml", &*format!("format = 1\n{}{}", entity("a"), entity("b"))),
            ("a.material.toml", "format = 1\nsampler = { filter = 'nearest' }"),
            ("b.material.toml", "format = 1"),
            ("a.png", ""),
            ("b.png", ""),
        ]);
        assert_eq!(images(&files), ["a.png"]);
    }
}
