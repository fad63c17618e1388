//! Parents and children. The world keeps the links itself, so they can neither dangle nor form a cycle.

use std::iter::successors;

use super::change::Log;
use super::{Entity, Since, World};

/// Why an entity could not be given a parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParentError {
    /// One of the entities is not alive.
    #[error("the entity has been destroyed")]
    Dead,
    /// The parent is the child itself or one of its descendants.
    #[error("an entity cannot be a child of itself or of one of its descendants")]
    Cycle,
}

pub(super) const NONE: u32 = u32::MAX;

pub(super) fn link(index: u32) -> Option<u32> {
    (index != NONE).then_some(index)
}

/// Entity indices, or `NONE`.
#[derive(Clone, Copy)]
pub(super) struct Links {
    pub parent: u32,
    pub first_child: u32,
    pub next: u32,
    /// For a first child this is the last one, which makes appending quick.
    previous: u32,
}

const UNLINKED: Links = Links { parent: NONE, first_child: NONE, next: NONE, previous: NONE };

#[derive(Default)]
pub(super) struct Tree {
    /// By entity index, as far as the last one that was ever linked.
    links: Vec<Links>,
    moves: Log,
}

impl Tree {
    #[inline]
    pub fn of(&self, index: u32) -> Links {
        self.links.get(index as usize).copied().unwrap_or(UNLINKED)
    }

    fn at(&mut self, index: u32) -> &mut Links {
        &mut self.links[index as usize]
    }

    pub fn children(&self, index: u32) -> impl Iterator<Item = u32> {
        successors(link(self.of(index).first_child), |&child| link(self.of(child).next))
    }

    pub fn ancestors(&self, index: u32) -> impl Iterator<Item = u32> {
        successors(link(self.of(index).parent), |&ancestor| link(self.of(ancestor).parent))
    }

    fn descendants(&self, root: u32) -> impl Iterator<Item = u32> {
        successors(link(self.of(root).first_child), move |&index| {
            link(self.of(index).first_child).or_else(|| {
                let climb = std::iter::once(index).chain(self.ancestors(index));
                climb.take_while(|&above| above != root).find_map(|above| link(self.of(above).next))
            })
        })
    }

    #[inline]
    pub fn first_leaf(&self, mut index: u32) -> u32 {
        while let Some(child) = link(self.of(index).first_child) {
            index = child;
        }
        index
    }

    /// Takes `index` from its parent, and returns that parent.
    #[inline]
    pub fn detach(&mut self, index: u32) -> Option<u32> {
        let Links { parent, first_child, next, previous } = self.of(index);
        let first = self.of(link(parent)?).first_child;
        if first == index {
            self.at(parent).first_child = next;
        } else {
            self.at(previous).next = next;
        }
        self.at(link(next).unwrap_or(first)).previous = previous;
        *self.at(index) = Links { first_child, ..UNLINKED };
        Some(parent)
    }

    /// Links the detached `index` under `parent`, in front of its child `next`, or last if that is `NONE`.
    fn attach(&mut self, index: u32, parent: u32, next: u32) {
        self.links.resize(self.links.len().max(index.max(parent) as usize + 1), UNLINKED);
        let first = self.of(parent).first_child;
        let previous = match link(next).or(link(first)) {
            Some(follower) => std::mem::replace(&mut self.at(follower).previous, index),
            None => index,
        };
        if first == next {
            self.at(parent).first_child = index;
        } else {
            self.at(previous).next = index;
        }
        *self.at(index) = Links { parent, next, previous, ..self.of(index) };
    }

    /// An ancestor has at least as many descendants as it is levels up, so the shorter walk decides. That keeps
    /// building a very deep tree quick in any order.
    fn is_within(&self, index: u32, root: u32) -> bool {
        index == root || self.ancestors(index).zip(self.descendants(root)).any(|(ancestor, _)| ancestor == root)
    }
}

impl World {
    /// Makes `child` the last child of `parent`, or a root. Its components stay as they are.
    pub fn set_parent(&mut self, child: Entity, parent: Option<Entity>) -> Result<(), ParentError> {
        self.move_in_tree(child, parent, None)
    }

    /// Makes `child` the child of `parent` at `position`, or the last if there are fewer.
    pub fn insert_child(&mut self, parent: Entity, position: usize, child: Entity) -> Result<(), ParentError> {
        let next = self.children(parent).filter(|&sibling| sibling != child).nth(position);
        self.move_in_tree(child, Some(parent), next)
    }

    /// The entity's parent, if it has one.
    #[inline]
    pub fn parent(&self, entity: Entity) -> Option<Entity> {
        self.ancestors(entity).next()
    }

    /// The entity's children, in order.
    pub fn children(&self, entity: Entity) -> impl Iterator<Item = Entity> {
        self.tree.children(self.index_if_alive(entity)).map(|index| self.entities.at(index))
    }

    /// The entity's parent, then that one's parent, and so on.
    pub fn ancestors(&self, entity: Entity) -> impl Iterator<Item = Entity> {
        self.tree.ancestors(self.index_if_alive(entity)).map(|index| self.entities.at(index))
    }

    /// Everything below the entity, depth first, each parent before its children.
    pub fn descendants(&self, entity: Entity) -> impl Iterator<Item = Entity> {
        self.tree.descendants(self.index_if_alive(entity)).map(|index| self.entities.at(index))
    }

    /// The entities that were moved in the tree in that span. Some may have died since.
    pub fn reparented(&self, since: Since) -> impl Iterator<Item = Entity> {
        self.tree.moves.since(since)
    }

    #[inline]
    fn index_if_alive(&self, entity: Entity) -> u32 {
        if self.contains(entity) { entity.index() } else { NONE }
    }

    fn move_in_tree(&mut self, child: Entity, parent: Option<Entity>, next: Option<Entity>) -> Result<(), ParentError> {
        if !self.contains(child) || parent.is_some_and(|parent| !self.contains(parent)) {
            return Err(ParentError::Dead);
        }
        if parent.is_some_and(|parent| self.tree.is_within(parent.index(), child.index())) {
            return Err(ParentError::Cycle);
        }
        self.tree.detach(child.index());
        if let Some(parent) = parent {
            self.tree.attach(child.index(), parent.index(), next.map_or(NONE, Entity::index));
        }
        if self.clock.has_readers() {
            self.tree.moves.push(child, &mut self.clock);
        }
        Ok(())
    }
}
