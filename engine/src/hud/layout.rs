//! Gives each visible widget its rectangle: sizes go up the tree, and then places come down it.

use glam::{BVec2, UVec2, Vec2, Vec4, Vec4Swizzles};

use super::content::SpriteImage;
use super::control::{Control, Covered};
use crate::ecs::{Entity, World};
use crate::scene::{Anchor, Bar, Canvas, Flow, Menu, Sprite, Stretch, Widget};
use crate::text::{Area, Typeset};

/// The screen has at least this many units, whatever its pixels.
const REFERENCE: Vec2 = Vec2::new(1280.0, 720.0);
const SCREEN_MARGIN: f32 = 24.0;
const BAR: Vec2 = Vec2::new(240.0, 18.0);
/// Keeps a menu of short labels from being narrow.
const MENU: Vec2 = Vec2::new(380.0, 0.0);

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    /// `None` for the screen.
    pub entity: Option<Entity>,
    /// Its opacity and whether it is enabled take in those of its ancestors.
    pub widget: Widget,
    pub control: Option<Control>,
    /// The menu that it is, or is in.
    pub menu: Option<Entity>,
    pub area: Area,
    /// Where it is anchored, in a box of size 1.
    pub anchor: Vec2,
    parent: usize,
    stretches: BVec2,
    size: Vec2,
    /// What its children need, with a gap after each in a row or a column.
    content: Vec2,
    /// How many of them share the spare room.
    sharers: f32,
    /// How far along the row or column the next one goes.
    pen: f32,
}

impl Node {
    fn axis(&self) -> Option<usize> {
        match self.widget.flow {
            Flow::Free => None,
            Flow::Row => Some(0),
            Flow::Column => Some(1),
        }
    }

    fn needed(&self) -> Vec2 {
        let last_gap = self.axis().map_or(Vec2::ZERO, |axis| Vec2::AXES[axis] * self.widget.gap);
        (self.content - last_gap).max(Vec2::ZERO)
    }

    pub fn inner(&self) -> Area {
        self.area.shrunk(Vec2::splat(self.widget.padding))
    }
}

/// The widgets of the screen or of one canvas.
#[derive(Default)]
pub(crate) struct Layout {
    /// In the order in which they are drawn, parents first. The first is the screen or the canvas.
    pub(super) nodes: Vec<Node>,
    /// Pixels to the unit.
    pub(super) scale: f32,
    /// Entities yet to be visited, each with its parent's node.
    stack: Vec<(Entity, usize)>,
}

impl Layout {
    /// Lays out the screen for a picture of that size.
    pub fn screen(&mut self, world: &World, pixels: [u32; 2]) {
        let pixels = if pixels.contains(&0) { REFERENCE } else { UVec2::from(pixels).as_vec2() };
        self.scale = (pixels / REFERENCE).min_element();
        let is_held =
            |entity| world.parent(entity).is_some_and(|it| world.has::<Widget>(it) || world.has::<Canvas>(it));
        let roots = world.query::<Entity>().with::<Widget>().filter(|&entity| !is_held(entity));
        self.stack.extend(roots.map(|entity| (entity, 0)));
        self.stack.sort_unstable_by_key(|&(entity, _)| {
            let order = world.get::<Widget>(entity).map(|widget| widget.order);
            std::cmp::Reverse((order, world.has::<Menu>(entity), entity.index()))
        });
        self.arrange(world, None, pixels / self.scale);
    }

    pub fn canvas(&mut self, world: &World, entity: Entity, canvas: &Canvas) {
        self.scale = 1.0;
        self.push_children(world, entity, 0);
        self.arrange(world, Some(entity), UVec2::from(canvas.size()).as_vec2());
    }

    fn push_children(&mut self, world: &World, parent: Entity, node: usize) {
        let first = self.stack.len();
        self.stack.extend(world.children(parent).map(|child| (child, node)));
        self.stack[first..].reverse();
    }

    fn arrange(&mut self, world: &World, root: Option<Entity>, size: Vec2) {
        let widget: Widget = root.and_then(|root| world.get(root)).copied().unwrap_or_default();
        let (area, anchor) = (Area::new(Vec2::ZERO, size), widget.anchor.unwrap_or_default().share());
        self.nodes.clear();
        self.nodes.push(Node { entity: root, widget, area, anchor, ..Node::default() });
        while let Some((entity, parent)) = self.stack.pop() {
            let shows = |it: &&Widget| it.visible && !world.has::<Canvas>(entity) && !world.has::<Covered>(entity);
            if let Some(&widget) = world.get::<Widget>(entity).filter(shows) {
                self.push_children(world, entity, self.nodes.len());
                self.nodes.push(self.node(world, entity, widget, parent));
            }
        }
        (1..self.nodes.len()).rev().for_each(|index| self.measure(world, index));
        (1..self.nodes.len()).for_each(|index| self.place(index));
    }

    fn node(&self, world: &World, entity: Entity, mut widget: Widget, parent: usize) -> Node {
        let (above, control) = (&self.nodes[parent], Control::of(world, entity));
        let in_column = above.widget.flow == Flow::Column;
        widget.opacity *= above.widget.opacity;
        widget.enabled &= above.widget.enabled;
        let lines_up = in_column && widget.width.is_none() && (control.is_some() || world.has::<Bar>(entity));
        Node {
            entity: Some(entity),
            widget,
            control,
            menu: world.has::<Menu>(entity).then_some(entity).or(above.menu),
            anchor: widget.anchor.map_or(Vec2::new(if in_column { above.anchor.x } else { 0.5 }, 0.5), Anchor::share),
            parent,
            stretches: BVec2::new(
                lines_up || matches!(widget.stretch, Stretch::Width | Stretch::Both),
                matches!(widget.stretch, Stretch::Height | Stretch::Both),
            ),
            ..Node::default()
        }
    }

    fn measure(&mut self, world: &World, index: usize) {
        let node = self.nodes[index];
        let own = node.entity.map_or(Vec2::ZERO, |entity| own_size(world, entity, &node));
        let fitted = own.max(node.needed() + 2.0 * node.widget.padding);
        let size = Vec2::new(node.widget.width.unwrap_or(fitted.x), node.widget.height.unwrap_or(fitted.y));
        self.nodes[index].size = size;
        let parent = &mut self.nodes[node.parent];
        let before = parent.content;
        parent.content = before.max(size);
        if let Some(axis) = parent.axis() {
            parent.content[axis] = before[axis] + size[axis] + parent.widget.gap;
            parent.sharers += f32::from(node.stretches.test(axis));
        }
    }

    fn place(&mut self, index: usize) {
        let node = self.nodes[index];
        let parent = &mut self.nodes[node.parent];
        let usual_margin = Vec2::splat(if parent.entity.is_none() { SCREEN_MARGIN } else { 0.0 });
        let margin = node.widget.margin.map_or(Vec2::select(node.stretches, Vec2::ZERO, usual_margin), Vec2::splat);
        let (inner, room) = (parent.inner(), parent.inner().shrunk(margin));
        let mut size = Vec2::select(node.stretches, room.size(), node.size);
        let mut corner = room.min + (room.size() - size) * node.anchor;
        if let Some(axis) = parent.axis() {
            let spare = (inner.size() - parent.needed())[axis].max(0.0);
            size[axis] = node.size[axis] + if node.stretches.test(axis) { spare / parent.sharers } else { 0.0 };
            corner[axis] = inner.min[axis] + parent.pen;
            parent.pen += size[axis] + parent.widget.gap;
        }
        self.nodes[index].area = Area::new(corner + Vec2::new(node.widget.x, node.widget.y), size);
    }
}

/// The size that a widget needs for what it shows itself.
fn own_size(world: &World, entity: Entity, node: &Node) -> Vec2 {
    let label = world.get::<Typeset>(entity).map_or(Vec2::ZERO, |it| it.block.size * it.size);
    let mut size = node.control.map_or(label, |control| control.size(label)) + 2.0 * node.widget.padding;
    if world.has::<Bar>(entity) {
        size = size.max(BAR);
    }
    if world.has::<Menu>(entity) {
        size = size.max(MENU);
    }
    if let Some((sprite, image)) = world.get::<Sprite>(entity).zip(world.get::<SpriteImage>(entity)) {
        let whole = sprite.region.map_or(image.size, |region| region.zw()).max(Vec2::ONE);
        let scale = node.widget.width.map(|it| it / whole.x).or(node.widget.height.map(|it| it / whole.y));
        let is_sliced = sprite.slice != Vec4::ZERO;
        size = size.max(if is_sliced { sprite.slice.xy() + sprite.slice.zw() } else { whole * scale.unwrap_or(1.0) });
    }
    size
}
