//! The spatial hierarchy: a tree of boxes, 32 wide.
//!
//! Objects keep their place while they move, and only the boxes above them are fitted again. New ones go
//! at the end. When either has made the tree too loose, it is sorted anew.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use glam::Vec3;
use smallvec::SmallVec;

use super::boxes::{Boxes, WIDTH, bits};
use super::leaf::{Item, Leaf};
use crate::asset::Bounds;
use crate::jobs::{self, Refill};
use crate::render::lens::Frustum;
use crate::render::snapshot::Move;

/// How many objects a branch holds.
const BRANCH: usize = WIDTH * WIDTH;
/// A branch in which more leaves than this change reports one box around them all.
const FEW_LEAVES: usize = 4;

/// Up to 32 leaves, which one job fits.
#[derive(Default)]
struct Branch {
    leaves: Vec<Leaf>,
    /// The box of each leaf.
    boxes: Boxes,
    changed: [AtomicBool; WIDTH],
    bounds: Bounds,
    /// The summed girth of its leaves.
    girth: f32,
    disturbed: SmallVec<[Bounds; FEW_LEAVES]>,
}

impl Branch {
    fn fit(&mut self, moves: &[Move]) {
        let changed =
            self.changed.iter_mut().rev().fold(0, |mask, it| mask << 1 | u32::from(std::mem::take(it.get_mut())));
        self.disturbed.clear();
        for leaf in bits(changed) {
            let (bounds, disturbed) = self.leaves[leaf].fit(moves, self.boxes.union(1 << leaf));
            self.boxes.set_bounds(leaf, bounds);
            match self.disturbed.first_mut() {
                Some(all) if changed.count_ones() as usize > FEW_LEAVES => *all = all.union(disturbed),
                _ => self.disturbed.push(disturbed),
            }
        }
        self.measure();
    }

    fn measure(&mut self) {
        (self.bounds, self.girth) = (self.boxes.union(!0), self.boxes.girth());
    }
}

#[derive(Default)]
pub(crate) struct Tree {
    branches: Vec<Branch>,
    changed: Vec<AtomicBool>,
    /// `levels[0]` holds the box of each branch, and each later level those of the nodes before. The last has one node.
    levels: Vec<Vec<Boxes>>,
    /// Places given out, including those vacated since.
    len: usize,
    /// Objects added or removed since the last sort.
    churn: usize,
    /// Whether any object was removed since the last fitting.
    has_lost: bool,
    /// The summed girth of the leaves, now and after the last sort.
    girth: (f32, f32),
    /// What a sort works in: the centre and place of each object, and the branches that it fills.
    order: Refill<(Vec3, u32)>,
    spare: Vec<Branch>,
    /// Where something appeared, moved or vanished in the last fitting.
    pub disturbed: Vec<Bounds>,
}

/// Reading first keeps a flag's cache line shared between the threads that raise it.
#[inline]
fn raise(flag: &AtomicBool) {
    if !flag.load(Relaxed) {
        flag.store(true, Relaxed);
    }
}

impl Tree {
    #[inline]
    pub fn leaf(&self, number: usize) -> &Leaf {
        &self.branches[number / WIDTH].leaves[number % WIDTH]
    }

    fn at(&mut self, place: u32) -> (&mut Leaf, usize) {
        let place = place as usize;
        (&mut self.branches[place / BRANCH].leaves[place / WIDTH % WIDTH], place % WIDTH)
    }

    /// Adds an object whose box before its matrix is `shape`, and gives its place. It is seen once it has been moved.
    pub fn insert(&mut self, item: Item, slot: u32, shape: Bounds) -> u32 {
        let place = self.len;
        if place.is_multiple_of(BRANCH) {
            self.branches.push(Branch::default());
            self.changed.push(true.into());
        }
        if place.is_multiple_of(WIDTH) {
            self.branches[place / BRANCH].leaves.push(Leaf::default());
        }
        let (leaf, index) = self.at(place as u32);
        leaf.put(index, item, slot);
        leaf.shapes.set_bounds(index, shape);
        (self.len, self.churn) = (self.len + 1, self.churn + 1);
        place as u32
    }

    pub fn remove(&mut self, place: u32) {
        let (leaf, index) = self.at(place);
        leaf.occupied &= !(1 << index);
        leaf.vacated |= 1 << index;
        (self.churn, self.has_lost) = (self.churn + 1, true);
        self.stir(place as usize);
    }

    /// Gives an object another box, which counts from its next move on.
    pub fn reshape(&mut self, place: u32, shape: Bounds) {
        let (leaf, index) = self.at(place);
        leaf.shapes.set_bounds(index, shape);
    }

    /// Notes which of the moves that the next fitting gets is this object's.
    #[inline]
    pub fn touch(&self, place: u32, move_number: u32) {
        self.leaf(place as usize / WIDTH).touch(place as usize % WIDTH, move_number);
        self.stir(place as usize);
    }

    #[inline]
    fn stir(&self, place: usize) {
        raise(&self.branches[place / BRANCH].changed[place / WIDTH % WIDTH]);
        raise(&self.changed[place / BRANCH]);
    }

    /// Brings the boxes up to date.
    pub fn fit(&mut self, moves: &[Move]) {
        self.disturbed.clear();
        if !std::mem::take(&mut self.has_lost) && moves.is_empty() {
            return;
        }
        let (changed, batch) = (&self.changed, (self.branches.len() * BRANCH).div_ceil(moves.len().max(1)));
        jobs::for_each_chunk(&mut self.branches, batch, |start, branches| {
            let stirred = branches.iter_mut().zip(&changed[start..]).filter(|(_, changed)| changed.load(Relaxed));
            stirred.for_each(|(branch, _)| branch.fit(moves));
        });
        self.fit_levels();
    }

    /// Carries the boxes of the branches that changed up to the root.
    fn fit_levels(&mut self) {
        let mut below = self.branches.len();
        for level in 0.. {
            self.levels.resize_with(self.levels.len().max(level + 1), Vec::new);
            let (lower, upper) = self.levels.split_at_mut(level);
            let nodes = &mut upper[0];
            nodes.resize(below.div_ceil(WIDTH), Boxes::default());
            for at in 0..below {
                let bounds = match lower.last() {
                    Some(lower) => lower[at].union(!0),
                    None if std::mem::take(self.changed[at].get_mut()) => {
                        self.disturbed.extend(self.branches[at].disturbed.drain(..).filter(|it| !it.is_empty()));
                        self.branches[at].bounds
                    }
                    None => continue,
                };
                nodes[at / WIDTH].set_bounds(at % WIDTH, bounds);
            }
            below = nodes.len();
            if below <= 1 {
                self.levels.truncate(level + 1);
                break;
            }
        }
        self.girth.0 = self.branches.iter().map(|branch| branch.girth).sum();
    }

    /// Sorts a fitted tree so that neighbours share leaves. `moved` is told each object's slot and new place.
    pub fn sort_if_loose(&mut self, moved: impl Fn(u32, u32) + Sync) {
        let has_churned = self.churn > WIDTH.max(self.len / 4);
        if !(has_churned || self.len > WIDTH && self.girth.0 > 3.0 * self.girth.1 + 1.0) {
            return;
        }
        self.order.clear();
        for (at, leaf) in self.branches.iter().flat_map(|branch| &branch.leaves).enumerate() {
            bits(leaf.occupied).for_each(|bit| self.order.push((leaf.boxes.get(bit).0, (at * WIDTH + bit) as u32)));
        }
        let (len, mut sorted) = (self.order.len(), std::mem::take(&mut self.spare));
        split(self.order.resize(len));
        sorted.resize_with(len.div_ceil(BRANCH), Branch::default);
        jobs::for_each_chunk(&mut sorted, 1, |start, branches| {
            (start..).zip(branches).for_each(|(number, branch)| self.fill(branch, number, &moved));
        });
        self.spare = std::mem::replace(&mut self.branches, sorted);
        // Objects that drift apart will need another sort, while a level that has just loaded may rest for good.
        if has_churned && self.churn >= len {
            (self.spare, self.order) = Default::default();
        }
        self.changed.clear();
        self.changed.resize_with(self.branches.len(), || true.into());
        self.levels.iter_mut().for_each(Vec::clear);
        self.fit_levels();
        (self.len, self.churn, self.girth.1) = (len, 0, self.girth.0);
    }

    /// Fills a branch with its share of the sorted order.
    fn fill(&self, branch: &mut Branch, number: usize, moved: &impl Fn(u32, u32)) {
        branch.leaves.clear();
        branch.boxes = Boxes::default();
        for (at, places) in self.order[number * BRANCH..].chunks(WIDTH).take(WIDTH).enumerate() {
            let leaf = branch.leaves.push_mut(Leaf::default());
            for (index, &(_, place)) in places.iter().enumerate() {
                leaf.adopt(index, self.leaf(place as usize / WIDTH), place as usize % WIDTH);
                moved(leaf.slots[index], (number * BRANCH + at * WIDTH + index) as u32);
            }
            branch.boxes.set_bounds(at, leaf.boxes.union(!0));
        }
        branch.measure();
    }

    /// Calls `visit` with each leaf that touches the frustum, its centre, and whether it is wholly inside.
    pub fn cull(&self, frustum: &Frustum, visit: &mut impl FnMut(usize, Vec3, bool)) {
        if self.levels.last().is_some_and(|root| !root.is_empty()) {
            self.descend(self.levels.len(), 0, frustum, visit);
        }
    }

    /// Height 0 is a branch, and each above it one of the levels.
    fn descend(&self, height: usize, node: usize, frustum: &Frustum, visit: &mut impl FnMut(usize, Vec3, bool)) {
        let boxes = height.checked_sub(1).map_or_else(|| &self.branches[node].boxes, |level| &self.levels[level][node]);
        let (touching, inside) = boxes.test(frustum);
        for bit in bits(touching) {
            match height {
                0 => visit(node * WIDTH + bit, boxes.get(bit).0, inside >> bit & 1 != 0),
                _ => self.descend(height - 1, node * WIDTH + bit, frustum, visit),
            }
        }
    }
}

/// Halves a set along its longest axis, again and again, where a node of the tree ends.
fn split(items: &mut [(Vec3, u32)]) {
    if items.len() <= WIDTH {
        // Objects that were added together stay together, as their moves do.
        return items.sort_unstable_by_key(|item| item.1);
    }
    let middle = items.len().next_power_of_two() / 2;
    let axis = Bounds::around(items.iter().map(|item| item.0)).half_size().max_position();
    items.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (low, high) = items.split_at_mut(middle);
    jobs::for_each_chunk(&mut [low, high], if middle > 4096 { 1 } else { 2 }, |_, halves| {
        halves.iter_mut().for_each(|half| split(half))
    });
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::render::lens::{CUBE_FACES, Lens};
    use crate::render::scene::catalog::BatchRef;

    fn spot() -> impl Strategy<Value = Vec3> {
        prop::array::uniform3(-50.0..50.0_f32).prop_map(Vec3::from)
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(24))]

        /// Each round adds, moves and removes objects. The tree must then see just what a test of each one sees.
        #[test]
        fn culling_matches_a_test_of_every_object(
            rounds in prop::collection::vec((prop::collection::vec((0..4_u8, any::<usize>(), spot()), 0..900), spot()), 1..6),
        ) {
            let (mut tree, mut objects) = (Tree::default(), Vec::<Option<(Vec3, u32)>>::new());
            for (edits, eye) in rounds {
                let mut stirred = std::collections::BTreeSet::new();
                for (kind, pick, at) in edits {
                    let slot = pick % objects.len().max(1);
                    match (kind, objects.get_mut(slot)) {
                        (0, Some(object @ Some(_))) => tree.remove(object.take().unwrap().1),
                        (1, Some(Some((center, _)))) => { *center = at; stirred.insert(slot); }
                        _ => {
                            let (slot, shape) = (objects.len() as u32, Bounds { min: -Vec3::ONE, max: Vec3::ONE });
                            let place = tree.insert(Item { instance: [slot, 0], batches: [BatchRef::NONE; 2] }, slot, shape);
                            stirred.insert(objects.len());
                            objects.push(Some((at, place)));
                        }
                    }
                }
                let mut moves = Vec::new();
                for (at, place) in stirred.into_iter().filter_map(|slot| objects[slot]) {
                    tree.touch(place, moves.len() as u32);
                    moves.push(Move { rows: [[1.0, 0.0, 0.0, at.x], [0.0, 1.0, 0.0, at.y], [0.0, 0.0, 1.0, at.z]], entity: 0 });
                }
                tree.fit(&moves);
                let sorted = parking_lot::Mutex::new(&mut objects);
                tree.sort_if_loose(|slot, place| sorted.lock()[slot as usize].as_mut().unwrap().1 = place);
                let frustum = Lens::perspective(eye, CUBE_FACES[0], 1.0, 0.1, 60.0).frustum();
                let mut seen = Vec::new();
                tree.cull(&frustum, &mut |leaf, _, inside| {
                    let leaf = tree.leaf(leaf);
                    seen.extend(bits(leaf.visible(&frustum, inside)).map(|bit| leaf.instances[bit][0] as usize));
                });
                for (slot, object) in objects.iter().enumerate() {
                    let touches = |half: f32| object.is_some_and(|(at, _)| frustum.touches(&Bounds { min: at - half, max: at + half }));
                    let count = seen.iter().filter(|&&it| it == slot).count();
                    prop_assert!((usize::from(touches(0.999))..=usize::from(touches(1.001))).contains(&count));
                }
            }
        }
    }
}
