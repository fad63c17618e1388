//! Any edits, undone, give the bytes that there were.

use ashlar_engine::asset::write_atomic;
use ashlar_engine::scene::{Level, LevelId, Prefabs};
use proptest::prelude::*;

use super::*;
use crate::document::{Document, Id};

const YARD: &str = "format = 1\r
[[entity]]\r
id = 'cart'  # red\r
Transform = { position = [1.0, 0, 0], rotation = [0, 90, 0], scale = [2, 2, 2] }\r
Future = { x = 1 }\r
\r
[[entity]]\r
id = 'wheel'\r
parent = 'cart'\r
[entity.Transform]\r
position = [0, 0, 1]\r
\r
[[entity]]\r
id = 'torch'\r
Prefab = { path = 'torch.level.toml' }";

const TORCH: &str =
    "format = 1\n[[entity]]\nid = 'stick'\n[[entity]]\nid = 'flame'\nparent = 'stick'\nPointLight = {} # warm";

fn rows(document: &Document, parent: Option<&str>, depth: usize) -> Vec<(Id, usize)> {
    let with_children = |id: &Id| {
        let under = if document.outline().is_folded(id) { Vec::new() } else { rows(document, Some(id), depth + 1) };
        [(id.clone(), depth)].into_iter().chain(under)
    };
    document.outline().children(parent).flat_map(with_children).collect()
}

/// The hierarchy's rows, the prefabs' parts and the viewport's entities are what reading the level afresh would give.
fn assert_in_step(workspace: &mut Workspace) {
    workspace.follow_edits();
    let outline = workspace.document.rows();
    let counted: Vec<_> =
        (0..outline.rows()).map(|row| outline.at_row(row).map(|(id, depth)| (id.clone(), depth)).unwrap()).collect();
    assert_eq!(counted, rows(&workspace.document, None, 0));
    let Workspace { document, stage, assets, registry, .. } = workspace;
    let level = Level::parse("yard.level.toml", &document.level().to_text()).unwrap();
    let level = Prefabs::new(assets.files().clone(), registry.clone()).expand(level);
    assert!(level.records().map(|record| record.data()).eq(document.shown().records().map(|record| record.data())));
    assert_eq!(stage.world().query::<&LevelId>().count(), level.records().count());
    for record in level.records() {
        let parent = record.parent().map(|parent| stage.entity(parent).unwrap());
        assert_eq!(stage.world().parent(stage.entity(record.id()).unwrap()), parent);
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(128))]

    #[test]
    fn undoing_any_edits_saves_the_original_bytes(edits in prop::collection::vec(any::<(u8, usize, usize)>(), 0..24)) {
        let folder = tempfile::tempdir().unwrap();
        let files = [("ashlar.toml", "format = 1\nname = 'yard'\nstart_level = 'yard.level.toml'"), ("yard.level.toml", YARD), ("torch.level.toml", TORCH)];
        files.iter().for_each(|(path, text)| write_atomic(folder.path().join(path), text).unwrap());
        let workspace = &mut Workspace::open(folder.path(), Extension::NONE, Pool::new(1).unwrap().into()).unwrap();
        for (kind, a, b) in edits {
            let ids: Vec<Id> = workspace.document.shown().records().map(|record| record.id().clone()).collect();
            let [a, b] = [a, b].map(|index| ids[..].get(index % ids.len().max(1)).cloned().unwrap_or_default());
            workspace.selection = vec![a.clone(), b.clone()];
            workspace.selection.dedup();
            let document = &mut workspace.document;
            match kind % 20 {
                0 | 1 => _ = document.reparent(&[a], Some(&b)),
                2 | 3 => document.set("Edit", &a, &["PointLight", "range"], Value::Integer(kind.into())),
                4 => document.set("Remove", &a, &["PointLight"], Value::None),
                5 => document.fold(&a, kind > 127),
                6 => document.set("Remove", &a, &["Prefab"], Value::None),
                kind => {
                    let action = match kind {
                        7 => Action::AddEntity(Some("PointLight")),
                        8 => Action::AddPrefab { path: "torch.level.toml".into(), at: None },
                        9 => Action::Delete,
                        10 => Action::Duplicate,
                        11 => Action::Paste(Some(workspace.copy())),
                        12 => Action::MakePrefab,
                        13 => Action::UnpackPrefab(a),
                        14 => Action::ApplyOverrides(a),
                        15 => Action::RevertOverrides(a),
                        16 => Action::DropToSurface,
                        17 | 18 => Action::Undo,
                        _ => Action::Redo,
                    };
                    _ = workspace.edit(action, Vec3::ONE);
                }
            }
            workspace.document.finish_step();
            assert_in_step(workspace);
        }
        let (edited, mut steps) = (workspace.document.level().to_text(), 0);
        while workspace.document.undo_label().is_some() {
            workspace.edit(Action::Undo, Vec3::ZERO).unwrap();
            steps += 1;
        }
        assert_in_step(workspace);
        workspace.save().unwrap();
        prop_assert_eq!(workspace.files.len(), files.len());
        for (path, text) in files {
            prop_assert_eq!(fs::read_to_string(folder.path().join(path)).unwrap(), text);
        }
        (0..steps).for_each(|_| workspace.edit(Action::Redo, Vec3::ZERO).unwrap());
        prop_assert_eq!(workspace.document.level().to_text(), edited);
    }
}
