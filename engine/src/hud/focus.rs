//! Which menu is open, and which control the focus goes to.

use glam::Vec2;

use super::control::{Control, Covered};
use super::layout::{Layout, Node};
use crate::ecs::{Entity, World};
use crate::scene::{Canvas, Menu, Widget};

/// Whether `entity` is a widget of the screen, and `test` holds for it and for each widget that it is in.
fn all_the_way_up(world: &World, entity: Entity, test: impl Fn(Entity, &Widget) -> bool) -> bool {
    let family = std::iter::once(entity).chain(world.ancestors(entity));
    let mut holders = family.take_while(|&it| world.has::<Widget>(it) || world.has::<Canvas>(it));
    world.has::<Widget>(entity)
        && holders.all(|it| !world.has::<Canvas>(it) && world.get(it).is_some_and(|widget| test(it, widget)))
}

/// The menus that are open, and the focus in each.
#[derive(Default)]
pub(super) struct Focus {
    /// In the order in which they opened.
    menus: Vec<(Entity, Option<Entity>)>,
    /// The focus while no menu is open.
    loose: Option<Entity>,
}

impl Focus {
    pub fn menu(&self) -> Option<Entity> {
        self.menus.last().map(|(menu, _)| *menu)
    }

    pub fn get(&self) -> Option<Entity> {
        self.menus.last().map_or(self.loose, |(_, focus)| *focus)
    }

    pub fn set(&mut self, control: Option<Entity>) {
        *self.menus.last_mut().map_or(&mut self.loose, |(_, focus)| focus) = control;
    }

    /// Whether the player can work `entity` now.
    pub fn reaches(&self, world: &World, entity: Entity) -> bool {
        Control::of(world, entity).is_some()
            && all_the_way_up(world, entity, |it, widget| widget.visible && widget.enabled && !world.has::<Covered>(it))
            && self.menu().is_none_or(|menu| menu == entity || world.ancestors(entity).any(|it| it == menu))
    }

    /// Follows menus that have opened and closed, and controls that have gone.
    pub fn settle(&mut self, world: &mut World) {
        let is_open = |world: &World, menu| world.has::<Menu>(menu) && all_the_way_up(world, menu, |_, it| it.visible);
        for (menu, _) in self.menus.extract_if(.., |(menu, _)| !is_open(world, *menu)).collect::<Vec<_>>() {
            world.remove::<Covered>(menu);
        }
        let known = self.menus.len();
        for menu in world.query::<Entity>().with::<Menu>().filter(|&menu| is_open(world, menu)) {
            if self.menus.iter().all(|(open, _)| *open != menu) {
                self.menus.push((menu, None));
                self.loose = None;
            }
        }
        self.menus[known..].sort_unstable_by_key(|(menu, _)| menu.index());
        if let Some(top) = self.menu() {
            for &(menu, _) in &self.menus {
                let covered = menu != top && world.ancestors(top).all(|it| it != menu);
                match (covered, world.has::<Covered>(menu)) {
                    (true, false) => _ = world.insert(menu, Covered),
                    (false, true) => _ = world.remove::<Covered>(menu),
                    _ => {}
                }
            }
        }
        if !self.get().is_some_and(|focus| self.reaches(world, focus)) {
            self.set(self.menu().and_then(|menu| world.descendants(menu).find(|&it| self.reaches(world, it))));
        }
    }

    fn candidates<'a>(&self, layout: &'a Layout) -> impl Iterator<Item = &'a Node> + Clone + use<'a> {
        let menu = self.menu();
        layout.nodes.iter().filter(move |node| node.control.is_some() && node.widget.enabled && node.menu == menu)
    }

    /// The control after the focus, in the order of the layout. Outside a menu, none follows the last.
    pub fn next(&self, layout: &Layout) -> Option<Entity> {
        let mut all = self.candidates(layout).map(|node| node.entity);
        let after = all.clone().skip_while(|it| *it != self.get()).nth(1);
        after.or_else(|| all.next().filter(|_| self.menu().is_some() || self.get().is_none())).flatten()
    }

    /// The nearest control in that direction, or failing that the furthest in the other.
    pub fn toward(&self, layout: &Layout, direction: Vec2) -> Option<Entity> {
        let from = self.candidates(layout).find(|node| node.entity == self.get())?.area;
        let cost = |node: &Node| {
            let offset = node.area.center() - from.center();
            let apart = offset.abs() - (node.area.size() + from.size()) / 2.0;
            let (ahead, aside) = (offset.dot(direction), apart.dot(direction.perp().abs()).max(0.0));
            let cost = ahead + 4.0 * aside + 0.01 * offset.dot(direction.perp()).abs();
            (apart.dot(direction.abs()) > -1.0).then_some(((ahead < 0.0, cost), node.entity?))
        };
        let costs = self.candidates(layout).filter_map(cost);
        costs.min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(_, entity)| entity)
    }
}
