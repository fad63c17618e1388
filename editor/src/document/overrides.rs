//! Edits to the parts of a prefab, which are kept as overrides on the instance.

use ashlar_engine::describe::{Table, Value};

use super::{Document, Id};

impl Document {
    /// All overrides of an instance, or those of one part, by the parts' ids within the prefab.
    pub fn overrides(&self, id: &str) -> Table {
        let (instance, only) =
            self.instance_of(id).map_or((id.into(), None), |(instance, part)| (instance, Some(part)));
        let all = self.override_at(&instance, &[]).and_then(Value::as_table).into_iter().flat_map(Table::iter);
        all.filter(|(part, _)| only.is_none_or(|only| only == *part))
            .map(|(part, value)| (part, value.clone()))
            .collect()
    }

    /// Takes out what [`Document::overrides`] gives.
    pub fn revert(&mut self, label: &str, id: &Id) {
        let instance = self.instance_of(id).map_or(id.clone(), |(instance, _)| instance);
        for (part, _) in self.overrides(id).iter() {
            self.set_override(label, &instance, &[part], Value::None);
        }
    }

    /// As [`Document::set`], where no keys and [`Value::None`] leave the part out, and a reset gives the prefab's value.
    pub(super) fn set_in_part(&mut self, label: &str, id: &Id, keys: &[&str], value: Value) {
        let Some((instance, part)) = self.instance_of(id) else { return };
        let (path, removes) = ([&[part], keys].concat(), value == Value::None);
        let has =
            |document: &Self, name: &str| document.shown().get(id).is_some_and(|part| part.data().get(name).is_some());
        self.set_override(label, &instance, &path, value);
        match keys {
            _ if !removes => {}
            [] => self.set_override(label, &instance, &path, Value::Bool(false)),
            [name] if *name != "name" && has(self, name) => {
                self.set_override(label, &instance, &path, Value::Bool(false))
            }
            // Its last field was reset, but the component itself is this copy's own.
            [name, _, ..] if !has(self, name) => {
                self.set_override(label, &instance, &path[..2], Value::Table(Table::new()))
            }
            _ => {}
        }
    }

    /// A removal takes along the tables that it empties.
    fn set_override(&mut self, label: &str, instance: &Id, path: &[&str], value: Value) {
        let removes = value == Value::None;
        self.set(label, instance, &[&["Prefab", "overrides"], path].concat(), value);
        if let [above @ .., _] = path
            && removes
            && self.override_at(instance, above).and_then(Value::as_table).is_some_and(Table::is_empty)
        {
            self.set_override(label, instance, above, Value::None);
        }
    }

    fn override_at(&self, instance: &str, path: &[&str]) -> Option<&Value> {
        let overrides = self.level.get(instance)?.data().get("Prefab")?.as_table()?.get("overrides")?;
        path.iter().try_fold(overrides, |value, key| value.as_table()?.get(key))
    }
}
