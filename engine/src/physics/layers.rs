//! Gives each name of a layer one of rapier's 32 bits.

use rapier3d::geometry::{Group, InteractionGroups, InteractionTestMode};

const MOST_LAYERS: usize = 32;

/// In the order of first use.
#[derive(Default)]
pub(super) struct Layers {
    names: Vec<String>,
    has_warned: bool,
}

impl Layers {
    /// The bits of those of `names` that any collider has used.
    pub fn known(&self, names: &[String]) -> Group {
        let bits = self.names.iter().enumerate().filter(|(_, name)| names.contains(name)).map(|(bit, _)| 1 << bit);
        Group::from_bits_retain(bits.sum())
    }

    pub fn groups(&mut self, layer: &str, ignores: &[String]) -> InteractionGroups {
        let own = self.bit(layer);
        let ignored = ignores.iter().fold(Group::NONE, |all, name| all | self.bit(name));
        InteractionGroups::new(own, !ignored, InteractionTestMode::And)
    }

    fn bit(&mut self, name: &str) -> Group {
        let index = self.names.iter().position(|known| known == name).unwrap_or(self.names.len());
        if index == MOST_LAYERS && !std::mem::replace(&mut self.has_warned, true) {
            let last = &self.names[MOST_LAYERS - 1];
            tracing::warn!("a level has at most {MOST_LAYERS} layers, so `{name}` and later ones count as `{last}`");
        } else if index == self.names.len() && index < MOST_LAYERS {
            self.names.push(name.to_owned());
        }
        Group::from_bits_retain(1 << index.min(MOST_LAYERS - 1))
    }
}
