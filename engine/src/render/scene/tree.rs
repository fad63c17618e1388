//! The spatial hierarchy: a tree of boxes, 32 wide, whose leaves hold what culling needs of each object.
//!
//! Objects keep their place while they move, and only the boxes above them are fitted again. New ones go
//! at the end. When either has made the tree too loose, it is sorted anew.

use glam::{Affine3A, Vec3, Vec3A};

use super::boxes::{Boxes, WIDTH, bits};
use super::catalog::BatchRef;
use crate::asset::Bounds;
use crate::jobs;
use crate::render::lens::Frustum;

#[derive(Clone, Copy)]
pub(crate) struct Item {
    /// What an instance stream holds: the object's slot, then its material with its decal layers.
    pub instance: [u32; 2],
    /// For cameras, and for shadows.
    pub batches: [BatchRef; 2],
}

#[derive(Clone)]
pub(crate) struct Leaf {
    pub boxes: Boxes,
    pub items: [Item; WIDTH],
    /// Which objects have a matrix that turns them inside out.
    pub mirrored: u32,
    occupied: u32,
    bounds: Bounds,
    /// Where its objects that changed in the last fitting were, and are.
    disturbed: Bounds,
}

impl Default for Leaf {
    fn default() -> Self {
        let items = [Item { instance: [0; 2], batches: [BatchRef::NONE; 2] }; WIDTH];
        Self {
            boxes: Boxes::default(),
            items,
            mirrored: 0,
            occupied: 0,
            bounds: Bounds::EMPTY,
            disturbed: Bounds::EMPTY,
        }
    }
}

/// An object's matrix, and its box before that: centre and half size.
pub(crate) type Placement = (Affine3A, Vec3A, Vec3A);

#[derive(Default)]
pub(crate) struct Tree {
    pub leaves: Vec<Leaf>,
    /// `levels[0]` holds the box of each leaf, and each later level those of the nodes before. The last has one node.
    levels: Vec<Vec<Boxes>>,
    /// For each leaf, the objects that have changed.
    changed: Vec<u32>,
    changed_leaves: Vec<u32>,
    /// Places given out, including those vacated since.
    len: usize,
    /// Objects added or removed since the last sort.
    churn: usize,
    /// The summed girth of the leaves, now and after the last sort.
    girth: (f64, f64),
    /// Where something appeared, moved or vanished in the last fitting.
    pub disturbed: Vec<Bounds>,
}

fn girth(bounds: Bounds) -> f64 {
    if bounds.is_empty() { 0.0 } else { (bounds.max - bounds.min).element_sum().into() }
}

impl Tree {
    /// Adds an object, and gives its place.
    pub fn insert(&mut self, item: Item) -> u32 {
        let place = self.len;
        if place.is_multiple_of(WIDTH) {
            self.leaves.push(Leaf::default());
            self.changed.push(0);
        }
        let leaf = &mut self.leaves[place / WIDTH];
        leaf.items[place % WIDTH] = item;
        leaf.occupied |= 1 << (place % WIDTH);
        (self.len, self.churn) = (self.len + 1, self.churn + 1);
        self.touch(place as u32);
        place as u32
    }

    pub fn remove(&mut self, place: u32) {
        self.leaves[place as usize / WIDTH].occupied &= !(1 << (place as usize % WIDTH));
        self.churn += 1;
        self.touch(place);
    }

    /// Notes that an object has moved or changed shape.
    #[inline]
    pub fn touch(&mut self, place: u32) {
        let mask = &mut self.changed[place as usize / WIDTH];
        if *mask == 0 {
            self.changed_leaves.push(place / WIDTH as u32);
        }
        *mask |= 1 << (place as usize % WIDTH);
    }

    /// Brings the boxes up to date. `placement` is asked about the slots of objects that changed.
    pub fn fit(&mut self, placement: impl Fn(u32) -> Placement + Sync) {
        self.disturbed.clear();
        let (Some(&first), Some(&last)) = (self.changed_leaves.iter().min(), self.changed_leaves.iter().max()) else {
            return;
        };
        let span = first as usize..last as usize + 1;
        self.girth.0 -= self.changed_leaves.iter().map(|&leaf| girth(self.leaves[leaf as usize].bounds)).sum::<f64>();
        let (changed, batch) = (&self.changed[span.clone()], 64 * span.len() / self.changed_leaves.len());
        jobs::for_each_chunk(&mut self.leaves[span], batch, |start, leaves| {
            for (leaf, &mask) in leaves.iter_mut().zip(&changed[start..]).filter(|(_, mask)| **mask != 0) {
                leaf.fit(mask, &placement);
            }
        });
        for &index in &self.changed_leaves {
            let leaf = &self.leaves[index as usize];
            self.changed[index as usize] = 0;
            self.girth.0 += girth(leaf.bounds);
            self.disturbed.extend(Some(leaf.disturbed).filter(|bounds| !bounds.is_empty()));
        }
        self.fit_levels();
    }

    /// Carries the boxes of `changed_leaves` up to the root, and empties that list.
    fn fit_levels(&mut self) {
        let changed = &mut self.changed_leaves;
        changed.sort_unstable();
        let mut below = self.leaves.len();
        for level in 0.. {
            if level == self.levels.len() {
                self.levels.push(Vec::new());
                changed.splice(.., 0..below as u32);
            }
            let (lower, upper) = self.levels.split_at_mut(level);
            upper[0].resize(below.div_ceil(WIDTH), Boxes::default());
            for index in changed.iter_mut() {
                let at = *index as usize;
                let bounds = lower.last().map_or_else(|| self.leaves[at].bounds, |nodes| nodes[at].union(!0));
                upper[0][at / WIDTH].set_bounds(at % WIDTH, bounds);
                *index /= WIDTH as u32;
            }
            changed.dedup();
            below = upper[0].len();
            if below <= 1 {
                break;
            }
        }
        changed.clear();
    }

    pub fn is_loose(&self) -> bool {
        self.churn > WIDTH.max(self.len / 4) || self.leaves.len() > 1 && self.girth.0 > 3.0 * self.girth.1 + 1.0
    }

    /// Sorts a fitted tree so that neighbours share leaves. `moved` is told each object's slot and new place.
    pub fn sort(&mut self, mut moved: impl FnMut(u32, u32)) {
        let old = std::mem::take(&mut self.leaves);
        let places = old
            .iter()
            .enumerate()
            .flat_map(|(at, leaf)| bits(leaf.occupied).map(move |bit| (leaf.boxes.get(bit).0, at * WIDTH + bit)));
        let mut order: Vec<_> = places.map(|(center, place)| (center, place as u32)).collect();
        split(&mut order);
        self.leaves.extend(order.chunks(WIDTH).enumerate().map(|(at, places)| {
            let mut leaf = Leaf::default();
            for (bit, &(_, place)) in places.iter().enumerate() {
                let (from, index) = (&old[place as usize / WIDTH], place as usize % WIDTH);
                let (center, half) = from.boxes.get(index);
                leaf.boxes.set(bit, center.into(), half.into());
                leaf.items[bit] = from.items[index];
                leaf.mirrored |= (from.mirrored >> index & 1) << bit;
                leaf.occupied |= 1 << bit;
                moved(leaf.items[bit].instance[0], (at * WIDTH + bit) as u32);
            }
            Leaf { bounds: leaf.boxes.union(!0), ..leaf }
        }));
        let total = self.leaves.iter().map(|leaf| girth(leaf.bounds)).sum();
        (self.len, self.churn, self.girth) = (order.len(), 0, (total, total));
        self.changed.truncate(self.leaves.len());
        self.levels.clear();
        self.fit_levels();
    }

    /// Calls `visit` with each leaf that touches the frustum, its centre, and whether it is wholly inside.
    pub fn cull(&self, frustum: &Frustum, visit: &mut impl FnMut(usize, Vec3, bool)) {
        if !self.leaves.is_empty() {
            self.descend(self.levels.len() - 1, 0, frustum, visit);
        }
    }

    fn descend(&self, level: usize, node: usize, frustum: &Frustum, visit: &mut impl FnMut(usize, Vec3, bool)) {
        let boxes = &self.levels[level][node];
        let (touching, inside) = boxes.test(frustum);
        for bit in bits(touching) {
            match level {
                0 => visit(node * WIDTH + bit, boxes.get(bit).0, inside >> bit & 1 != 0),
                _ => self.descend(level - 1, node * WIDTH + bit, frustum, visit),
            }
        }
    }
}

impl Leaf {
    fn fit(&mut self, changed: u32, placement: &impl Fn(u32) -> Placement) {
        // With most of a leaf changed, its whole box is nearly as tight and far cheaper.
        let few = changed.count_ones() <= 8;
        let before = if few { self.boxes.union(changed) } else { self.bounds };
        bits(changed & !self.occupied).for_each(|bit| self.boxes.set_bounds(bit, Bounds::EMPTY));
        for bit in bits(changed & self.occupied) {
            let (matrix, center, half) = placement(self.items[bit].instance[0]);
            self.boxes.set(bit, matrix.transform_point3a(center), matrix.matrix3.abs() * half);
            self.mirrored = self.mirrored & !(1 << bit) | u32::from(matrix.matrix3.determinant() < 0.0) << bit;
        }
        self.bounds = self.boxes.union(!0);
        self.disturbed = before.union(if few { self.boxes.union(changed) } else { self.bounds });
    }

    /// The objects that a frustum sees. `inside` tells that it holds the whole leaf.
    #[inline]
    pub fn visible(&self, frustum: &Frustum, inside: bool) -> u32 {
        if inside { self.occupied } else { self.boxes.test(frustum).0 }
    }
}

/// Halves a set along its longest axis, again and again, where a node of the tree ends.
fn split(items: &mut [(Vec3, u32)]) {
    if items.len() <= WIDTH {
        return;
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
                for (kind, pick, at) in edits {
                    let slot = pick % objects.len().max(1);
                    match (kind, objects.get_mut(slot)) {
                        (0, Some(object @ Some(_))) => tree.remove(object.take().unwrap().1),
                        (1, Some(Some((center, place)))) => { *center = at; tree.touch(*place) }
                        _ => {
                            let place = tree.insert(Item { instance: [objects.len() as u32, 0], batches: [BatchRef::NONE; 2] });
                            objects.push(Some((at, place)));
                        }
                    }
                }
                tree.fit(|slot| (Affine3A::from_translation(objects[slot as usize].unwrap().0), Vec3A::ZERO, Vec3A::ONE));
                if tree.is_loose() {
                    tree.sort(|slot, place| objects[slot as usize].as_mut().unwrap().1 = place);
                }
                let frustum = Lens::perspective(eye, CUBE_FACES[0], 1.0, 0.1, 60.0).frustum();
                let mut seen = Vec::new();
                tree.cull(&frustum, &mut |leaf, _, inside| {
                    let leaf = &tree.leaves[leaf];
                    seen.extend(bits(leaf.visible(&frustum, inside)).map(|bit| leaf.items[bit].instance[0] as usize));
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
