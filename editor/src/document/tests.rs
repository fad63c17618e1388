use std::fs;

use ashlar_engine::describe::Describe;
use glam::Vec3;

use super::*;

const YARD: &str = "format = 1
[[entity]]
id = 'cart'  # red
Transform = { position = [1.0, 0, 0], rotation = [0, 90, 0], scale = [2, 2, 2] }
Future = { x = 1 }

[[entity]]
id = 'wheel'
parent = 'cart'
[entity.Transform]
position = [0, 0, 1]

[[entity]]
id = 'well'";

fn yard() -> Document {
    Document::new(Level::parse("yard", YARD).unwrap())
}

#[test]
fn one_drag_is_one_step() {
    let mut document = yard();
    for x in 1..=10 {
        document.set("Move", &"well".into(), &["Transform", "position"], Vec3::splat(x as f32).to_value());
    }
    document.finish_step();
    document.undo();
    assert!(!document.is_unsaved() && document.undo_label().is_none());
    document.redo();
    assert_eq!(document.transform("well").position, Vec3::splat(10.0));
}

#[test]
fn reparenting_keeps_the_place_in_the_world_and_refuses_a_cycle() {
    let mut document = yard();
    assert!(document.reparent(&["cart".into()], Some(&"wheel".into())).is_err());
    assert!(!document.is_unsaved());
    document.reparent(&["wheel".into()], None).unwrap();
    let wheel = document.transform("wheel");
    assert_eq!((wheel.position, wheel.scale), (Vec3::new(3.0, 0.0, 0.0), Vec3::splat(2.0)));
}

#[test]
fn a_small_thing_keeps_its_size_under_a_large_parent() {
    let mut document = yard();
    for (id, scale) in [("cart", 300.0), ("well", 0.01)] {
        document.set("Scale", &id.into(), &["Transform", "scale"], Vec3::splat(scale).to_value());
    }
    document.reparent(&["well".into()], Some(&"cart".into())).unwrap();
    assert!((document.transform("well").scale * 300.0).abs_diff_eq(Vec3::splat(0.01), 1e-6));
}

#[test]
fn entities_with_a_missing_or_circular_parent_are_shown_as_roots() {
    let entity = |(id, parent)| format!("[[entity]]\nid = '{id}'\nparent = '{parent}'\n");
    let entities = [("leaf", "a"), ("a", "b"), ("b", "a"), ("lost", "gone")].map(entity).concat();
    let document = Document::new(Level::parse("broken", &format!("format = 1\n{entities}")).unwrap());
    let roots: Vec<_> = document.outline().children(None).map(|id| &**id).collect();
    assert_eq!(roots, ["a", "lost"]);
    assert_eq!(document.lineage("leaf").count(), 2);
}

#[test]
fn saving_keeps_the_encoding_and_notices_other_writers() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("yard.level.toml");
    let windows = format!("\u{feff}{}", YARD.replace('\n', "\r\n"));
    for bytes in [windows.encode_utf16().flat_map(u16::to_le_bytes).collect(), windows.clone().into_bytes()] {
        fs::write(&path, &bytes).unwrap();
        let (mut file, mut document) = LevelFile::open(&path, "yard").unwrap();
        file.save(&mut document).unwrap();
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
    let (mut file, mut document) = LevelFile::open(&path, "yard").unwrap();
    document.set("Rename", &"well".into(), &["name"], "Well".into());
    file.save(&mut document).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), windows.replace("'well'", "\"well\"\r\nname = \"Well\"\r\n"));
    assert!(!file.changed_on_disk() && !document.is_unsaved());
    fs::write(&path, "format = 1").unwrap();
    assert!(file.changed_on_disk());
}

#[test]
fn a_failed_save_leaves_the_level_unsaved() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("yard.level.toml");
    fs::write(&path, YARD).unwrap();
    let (mut file, mut document) = LevelFile::open(&path, "yard").unwrap();
    document.delete(&["well".into()]);
    fs::remove_file(&path).unwrap();
    fs::create_dir(&path).unwrap();
    assert!(file.save(&mut document).unwrap_err().to_string().contains("yard.level.toml"));
    assert!(document.is_unsaved());
}

#[test]
fn deleting_and_undoing_gives_the_same_bytes_and_the_diff_is_the_entity_alone() {
    let entity = |id: char| format!("\n# about {id}\n[[entity]]\nid = '{id}'\nparent = 'top'\n");
    let level =
        |ids: &str| format!("format = 1\n[[entity]]\nid = 'top'\n{}", ids.chars().map(entity).collect::<String>());
    for (deleted, left) in [("a", "bcde"), ("eca", "bd"), ("abcde", "")] {
        let mut document = Document::new(Level::parse("five", &level("abcde")).unwrap());
        document.delete(&deleted.chars().map(|id| id.to_string().into()).collect::<Vec<_>>());
        assert_eq!(document.level().to_text(), level(left));
        document.undo();
        assert_eq!(document.level().to_text(), level("abcde"));
    }
}

#[test]
fn rows_are_found_in_a_long_list() {
    let entity = |n: usize| {
        format!(
            "[[entity]]\nid = '{n}'\n{}",
            if n % 3 == 1 { format!("parent = '{}'\n", n - 1) } else { String::new() }
        )
    };
    let mut document = Document::new(
        Level::parse("long", &format!("format = 1\n{}", (0..2000).map(entity).collect::<String>())).unwrap(),
    );
    document.delete(&(300..900).map(|n| n.to_string().into()).collect::<Vec<_>>());
    document.fold(&"999".into(), true);
    let (outline, left) = (document.rows(), (0..300).chain(900..2000).filter(|n| *n != 1000));
    assert_eq!(outline.rows(), 1399);
    for (row, n) in left.enumerate() {
        assert_eq!(outline.at_row(row), Some((&n.to_string().into(), usize::from(n % 3 == 1))));
        assert_eq!(outline.row_of(&n.to_string()), Some(row));
    }
}
