//! The shortest way across the mesh: A* over its polygons, then a string pulled tight through them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{Vec3, Vec3Swizzles};
use rustc_hash::FxHashMap;

use super::mesh::{NavMesh, Spot, leftness, nearest_on_edge};

/// A way across a [`NavMesh`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Path {
    /// Its start, each corner, and its end.
    pub points: Vec<Vec3>,
    /// Whether it gets there. If not, it ends as near as it can.
    pub is_complete: bool,
}

#[derive(Clone, Copy)]
struct Visit {
    /// Where the best way so far enters the polygon.
    entry: Vec3,
    cost: f32,
    from: u32,
    is_done: bool,
}

/// The memory of a search, kept for the next one.
#[derive(Default)]
pub(super) struct Search {
    visits: FxHashMap<u32, Visit>,
    /// The bits of a positive float sort as it does.
    open: BinaryHeap<Reverse<(u32, u32)>>,
}

/// The point of an edge through which the way from `from` to `to` is shortest, seen from above.
fn crossing(start: Vec3, end: Vec3, from: Vec3, to: Vec3) -> Vec3 {
    let (before, after) = (leftness(start, end, from).abs(), leftness(start, end, to).abs());
    nearest_on_edge(start, end, from.lerp(to, before / (before + after).max(1e-9)).xz())
}

impl NavMesh {
    /// The way between the points of the mesh that are nearest to `from` and to `to`, unless the mesh is empty.
    pub fn path(&self, from: Vec3, to: Vec3) -> Option<Path> {
        let start = self.locate(from, None)?;
        let (goal, is_complete) = self.goal(start, to)?;
        let mut corridor = Vec::new();
        self.search(start, goal, &mut Search::default(), &mut corridor);
        let points = std::iter::once(start.point).chain(self.corners(&corridor, start.point, goal.point)).collect();
        Some(Path { points, is_complete })
    }

    /// The spot nearest to `to` that can be reached from `start`, and whether that counts as getting there.
    pub(super) fn goal(&self, start: Spot, to: Vec3) -> Option<(Spot, bool)> {
        let island = self.polygons[start.polygon as usize].island;
        let nearest = self.locate(to, None)?;
        let is_connected = self.polygons[nearest.polygon as usize].island == island;
        let goal = if is_connected { nearest } else { self.locate(to, Some(island))? };
        // Whoever stands against a wall is off the mesh, by its margin.
        let is_beside = goal.point.xz().distance(to.xz()) <= 1.0 + self.cell * 2.0;
        Some((goal, is_connected && is_beside))
    }

    /// Fills `corridor` with the polygons from `goal` back to `start`, which must be on the same island.
    pub(super) fn search(&self, start: Spot, goal: Spot, search: &mut Search, corridor: &mut Vec<u32>) {
        let Search { visits, open } = search;
        visits.clear();
        open.clear();
        visits.insert(start.polygon, Visit { entry: start.point, cost: 0.0, from: start.polygon, is_done: false });
        open.push(Reverse((0, start.polygon)));
        while let Some(Reverse((_, index))) = open.pop().filter(|next| next.0.1 != goal.polygon) {
            let Some(visit) = visits.get_mut(&index).filter(|visit| !visit.is_done) else { continue };
            visit.is_done = true;
            let here = *visit;
            for (first, last, neighbour) in self.polygons[index as usize].edges() {
                let Some(neighbour) = neighbour else { continue };
                let entry = crossing(first, last, here.entry, goal.point);
                let cost = here.cost + here.entry.distance(entry);
                let estimate = |cost: f32, entry: Vec3| cost + entry.distance(goal.point);
                if visits
                    .get(&neighbour)
                    .is_none_or(|old| !old.is_done && estimate(cost, entry) < estimate(old.cost, old.entry))
                {
                    visits.insert(neighbour, Visit { entry, cost, from: index, is_done: false });
                    open.push(Reverse((estimate(cost, entry).to_bits(), neighbour)));
                }
            }
        }
        let back = |index: &u32| visits.get(index).map(|visit| visit.from).filter(|from| from != index);
        corridor.clear();
        corridor.extend(std::iter::successors(Some(goal.polygon), back));
    }

    /// The corners of the tight way through a corridor, and last of all `goal`.
    pub(super) fn corners(&self, corridor: &[u32], start: Vec3, goal: Vec3) -> impl Iterator<Item = Vec3> {
        // Gate `n` leads out of `corridor[n]`, and the last one is the goal itself.
        let gate = move |at: usize| {
            let mut edges = self.polygons[corridor[at] as usize].edges();
            let edge = at.checked_sub(1).and_then(|next| edges.find(|edge| edge.2 == Some(corridor[next])));
            edge.map_or([goal; 2], |(right, left, _)| [left, right])
        };
        let (mut apex, mut gates) = (start, Some(corridor.len()));
        std::iter::from_fn(move || {
            // The left and the right side of the funnel, each with the gate that it came from.
            let mut funnel = None::<[(Vec3, usize); 2]>;
            for at in (0..gates.take()?).rev() {
                let ends = gate(at);
                let Some(sides) = &mut funnel else {
                    // A gate that the apex stands in narrows nothing.
                    let is_passed = nearest_on_edge(ends[0], ends[1], apex.xz()).xz().distance(apex.xz()) < 5e-3;
                    funnel = (!is_passed).then(|| ends.map(|end| (end, at)));
                    continue;
                };
                for (side, inward) in [(0, -1.0), (1, 1.0)] {
                    if leftness(apex, sides[side].0, ends[side]) * inward >= 0.0 {
                        let (other, its_gate) = sides[1 - side];
                        if leftness(apex, other, ends[side]) * inward > 0.0 {
                            (apex, gates) = (other, Some(its_gate).filter(|gate| *gate > 0));
                            return Some(apex);
                        }
                        sides[side] = (ends[side], at);
                    }
                }
            }
            Some(goal)
        })
    }
}
