//! Random edits, applied both to a world and to plain maps.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::Index;

use crate::ecs::*;

#[repr(align(64))]
struct Number(u32);
/// Holds a reference count, so that a leak or a double drop shows.
struct Counted(Arc<()>);
struct Marker;

#[derive(Clone, Debug)]
enum Edit {
    Spawn(usize, u32),
    Despawn(Index),
    InsertNumber(Index, u32),
    WriteNumber(Index, u32),
    RemoveNumber(Index),
    SetCounted(Index, bool),
    SetMarker(Index, bool),
    IncrementEven,
    Adopt(Index, usize, Index),
    Orphan(Index),
    Read(usize),
}

fn edit() -> impl Strategy<Value = Edit> {
    let (pick, number) = (any::<Index>, 0..1000u32);
    prop_oneof![
        1 => (1..90usize, number.clone()).prop_map(|(count, n)| Edit::Spawn(count, n)),
        2 => pick().prop_map(Edit::Despawn),
        2 => (pick(), number.clone()).prop_map(|(e, n)| Edit::InsertNumber(e, n)),
        2 => (pick(), number).prop_map(|(e, n)| Edit::WriteNumber(e, n)),
        2 => pick().prop_map(Edit::RemoveNumber),
        2 => (pick(), any::<bool>()).prop_map(|(e, on)| Edit::SetCounted(e, on)),
        2 => (pick(), any::<bool>()).prop_map(|(e, on)| Edit::SetMarker(e, on)),
        1 => Just(Edit::IncrementEven),
        8 => (pick(), 0..4usize, pick()).prop_map(|(parent, at, child)| Edit::Adopt(parent, at, child)),
        1 => pick().prop_map(Edit::Orphan),
        3 => (0..2usize).prop_map(Edit::Read),
    ]
}

#[derive(Default)]
struct Row {
    number: Option<u32>,
    counted: bool,
    marker: bool,
    parent: Option<Entity>,
    children: Vec<Entity>,
}

#[derive(Default)]
struct Reader {
    cursor: Cursor,
    changed: BTreeSet<Entity>,
    removed: Vec<Entity>,
}

#[derive(Default)]
struct Pair {
    world: World,
    rows: BTreeMap<Entity, Row>,
    /// The first few entities of each spawn, dead ones too. Few, so that edits meet.
    handles: Vec<Entity>,
    readers: [Reader; 2],
    token: Arc<()>,
}

impl Pair {
    fn set_number(&mut self, entity: Entity, number: Option<u32>) {
        let Some(row) = self.rows.get_mut(&entity) else { return };
        let had = std::mem::replace(&mut row.number, number).is_some();
        for reader in &mut self.readers {
            if number.is_some() {
                reader.changed.insert(entity);
            } else if had {
                reader.changed.remove(&entity);
                reader.removed.push(entity);
            }
        }
    }

    fn subtree(&self, entity: Entity) -> Vec<Entity> {
        [entity].into_iter().chain(self.rows[&entity].children.iter().flat_map(|&child| self.subtree(child))).collect()
    }

    fn orphan(&mut self, entity: Entity) {
        if let Some(parent) = self.rows.get_mut(&entity).and_then(|row| row.parent.take()) {
            self.rows.get_mut(&parent).unwrap().children.retain(|&child| child != entity);
        }
    }

    fn apply(&mut self, edit: Edit) {
        match edit {
            Edit::Spawn(count, n) => {
                for at in 0..count {
                    let entity = self.world.spawn((Number(n), Counted(self.token.clone())));
                    assert!(self.rows.insert(entity, Row { counted: true, ..Row::default() }).is_none());
                    self.set_number(entity, Some(n));
                    self.handles.extend((at < 4).then_some(entity));
                }
            }
            Edit::Despawn(pick) => {
                let entity = *pick.get(&self.handles);
                assert_eq!(self.world.despawn(entity), self.rows.contains_key(&entity));
                self.orphan(entity);
                for dead in if self.rows.contains_key(&entity) { self.subtree(entity) } else { Vec::new() } {
                    self.set_number(dead, None);
                    self.rows.remove(&dead);
                }
            }
            Edit::InsertNumber(pick, n) => {
                let entity = *pick.get(&self.handles);
                assert_eq!(self.world.insert(entity, Number(n)), self.rows.contains_key(&entity));
                self.set_number(entity, Some(n));
            }
            Edit::WriteNumber(pick, n) => {
                let entity = *pick.get(&self.handles);
                if let Some(number) = self.world.get_mut::<Number>(entity) {
                    number.0 = n;
                    self.set_number(entity, Some(n));
                }
            }
            Edit::RemoveNumber(pick) => {
                let entity = *pick.get(&self.handles);
                let expected = self.rows.get(&entity).and_then(|row| row.number);
                assert_eq!(self.world.remove::<Number>(entity).map(|number| number.0), expected);
                self.set_number(entity, None);
            }
            Edit::SetCounted(pick, on) => {
                let entity = *pick.get(&self.handles);
                match on {
                    true => _ = self.world.insert(entity, Counted(self.token.clone())),
                    false => _ = self.world.remove::<Counted>(entity),
                }
                self.rows.entry(entity).and_modify(|row| row.counted = on);
            }
            Edit::SetMarker(pick, on) => {
                let entity = *pick.get(&self.handles);
                match on {
                    true => _ = self.world.insert(entity, Marker),
                    false => _ = self.world.remove::<Marker>(entity),
                }
                self.rows.entry(entity).and_modify(|row| row.marker = on);
            }
            Edit::IncrementEven => {
                let numbers = self.world.query_mut::<Mut<Number>>().without::<Marker>();
                numbers.filter(|number| number.0 % 2 == 0).for_each(|mut number| number.0 += 1);
                let rows = self.rows.iter().filter(|(_, row)| !row.marker);
                let numbers: Vec<_> = rows.filter_map(|(&entity, row)| Some((entity, row.number?))).collect();
                for (entity, n) in numbers.into_iter().filter(|(_, n)| n % 2 == 0) {
                    self.set_number(entity, Some(n + 1));
                }
            }
            Edit::Adopt(parent, at, child) => self.adopt(*parent.get(&self.handles), at, *child.get(&self.handles)),
            Edit::Orphan(pick) => {
                let entity = *pick.get(&self.handles);
                assert_eq!(self.world.set_parent(entity, None).is_ok(), self.rows.contains_key(&entity));
                self.orphan(entity);
            }
            Edit::Read(reader) => self.read(reader),
        }
    }

    fn adopt(&mut self, parent: Entity, at: usize, child: Entity) {
        let result = self.world.insert_child(parent, at, child);
        if !self.rows.contains_key(&parent) || !self.rows.contains_key(&child) {
            return assert_eq!(result, Err(ParentError::Dead));
        }
        if self.subtree(child).contains(&parent) {
            return assert_eq!(result, Err(ParentError::Cycle));
        }
        assert_eq!(result, Ok(()));
        self.orphan(child);
        self.rows.get_mut(&child).unwrap().parent = Some(parent);
        let children = &mut self.rows.get_mut(&parent).unwrap().children;
        children.insert(at.min(children.len()), child);
    }

    fn read(&mut self, reader: usize) {
        let reader = &mut self.readers[reader];
        let since = reader.cursor.advance(&self.world);
        let changed = sorted(self.world.query::<Entity>().changed::<Number>(since));
        assert_eq!(changed, sorted(std::mem::take(&mut reader.changed)));
        let removed = reader.removed.drain(..).filter(|_| !since.is_first());
        assert_eq!(sorted(self.world.removed::<Number>(since)), sorted(removed));
    }

    fn compare(&self) {
        let Self { world, rows, .. } = self;
        assert_eq!(world.len(), rows.len());
        assert_eq!(Arc::strong_count(&self.token) - 1, rows.values().filter(|row| row.counted).count());
        let stored = world.query::<(Entity, Option<&Number>, Option<&Counted>)>().map(|(entity, number, counted)| {
            assert!(number.is_none_or(|number| std::ptr::from_ref(number).is_aligned()));
            (entity, number.map(|number| number.0), counted.is_some_and(|counted| Arc::ptr_eq(&counted.0, &self.token)))
        });
        assert_eq!(sorted(stored), sorted(rows.iter().map(|(&entity, row)| (entity, row.number, row.counted))));
        let expected = rows.iter().filter(|(_, row)| row.marker && !row.counted).map(|(&entity, _)| entity);
        assert_eq!(sorted(world.query::<Entity>().with::<Marker>().without::<Counted>()), sorted(expected));

        for (&entity, row) in self.handles.iter().filter_map(|entity| rows.get_key_value(entity)) {
            assert_eq!(world.get::<Number>(entity).map(|number| number.0), row.number);
            assert_eq!(world.parent(entity), row.parent);
            assert_eq!(world.children(entity).collect::<Vec<_>>(), row.children);
            assert_eq!(world.descendants(entity).collect::<Vec<_>>(), self.subtree(entity)[1..]);
        }
    }
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.into_iter().collect();
    items.sort();
    items
}

proptest! {
    #[test]
    fn a_world_behaves_like_plain_maps(edits in prop::collection::vec(edit(), 0..120)) {
        let mut pair = Pair::default();
        pair.apply(Edit::Spawn(4, 0));
        for edit in edits {
            pair.apply(edit);
            pair.compare();
        }
        drop(pair.world);
        prop_assert_eq!(Arc::strong_count(&pair.token), 1);
    }
}
