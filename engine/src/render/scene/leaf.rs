//! The bottom of the spatial hierarchy: up to 32 objects, with what culling needs of each.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use glam::{Mat4, Vec4};

use super::boxes::{Boxes, WIDTH, bits};
use super::catalog::BatchRef;
use crate::asset::Bounds;
use crate::render::lens::Frustum;
use crate::render::snapshot::Move;

const AT_REST: u32 = !0;

#[derive(Clone, Copy)]
pub(crate) struct Item {
    /// What an instance stream holds: the entity's index, then the material with the decal layers.
    pub instance: [u32; 2],
    /// For cameras, and for shadows.
    pub batches: [BatchRef; 2],
}

/// In C's layout, so that what culling reads lies together.
#[repr(C, align(64))]
pub(crate) struct Leaf {
    /// The batches that all its objects have, or `NONE` where they differ.
    pub common: [BatchRef; 2],
    /// Which objects have a matrix that turns them inside out.
    pub mirrored: u32,
    /// Which objects have a box.
    placed: u32,
    pub instances: [[u32; 2]; WIDTH],
    pub batches: [[BatchRef; 2]; WIDTH],
    pub boxes: Boxes,
    pub(super) occupied: u32,
    /// Which objects have left since the last fitting.
    pub(super) vacated: u32,
    /// Each object's box before its matrix.
    pub(super) shapes: Boxes,
    /// The number of each object's move in this frame. Jobs write these in parallel.
    moves: [AtomicU32; WIDTH],
    pub(super) slots: [u32; WIDTH],
}

impl Default for Leaf {
    fn default() -> Self {
        Self {
            boxes: Boxes::default(),
            common: [BatchRef::NONE; 2],
            placed: 0,
            instances: [[0; 2]; WIDTH],
            batches: [[BatchRef::NONE; 2]; WIDTH],
            mirrored: 0,
            occupied: 0,
            vacated: 0,
            shapes: Boxes::default(),
            moves: [AT_REST; WIDTH].map(AtomicU32::new),
            slots: [0; WIDTH],
        }
    }
}

impl Leaf {
    #[inline]
    pub(super) fn touch(&self, index: usize, move_number: u32) {
        self.moves[index].store(move_number, Relaxed);
    }

    pub(super) fn put(&mut self, index: usize, Item { instance, batches }: Item, slot: u32) {
        (self.instances[index], self.batches[index], self.slots[index]) = (instance, batches, slot);
        for (common, batch) in self.common.iter_mut().zip(batches) {
            *common = if self.occupied == 0 || *common == batch { batch } else { BatchRef::NONE };
        }
        self.occupied |= 1 << index;
    }

    /// Copies an object from a leaf that has been fitted.
    pub(super) fn adopt(&mut self, index: usize, from: &Self, at: usize) {
        self.boxes.copy(index, &from.boxes, at);
        self.shapes.copy(index, &from.shapes, at);
        self.put(index, Item { instance: from.instances[at], batches: from.batches[at] }, from.slots[at]);
        self.mirrored |= (from.mirrored >> at & 1) << index;
        self.placed |= (from.placed >> at & 1) << index;
    }

    /// Brings the boxes up to date. Gives the box around them, and one around where those that changed were and are.
    pub(super) fn fit(&mut self, moves: &[Move], bounds_before: Bounds) -> (Bounds, Bounds) {
        let numbers = self.moves.each_mut().map(|number| std::mem::replace(number.get_mut(), AT_REST));
        let moved = numbers.iter().rev().fold(0, |mask, &number| mask << 1 | u32::from(number != AT_REST));
        let vacated = std::mem::take(&mut self.vacated);
        // With most of a leaf changed, its whole box is nearly as tight and far cheaper.
        let few = Some(moved | vacated).filter(|changed| changed.count_ones() <= 8);
        let before = few.map_or(bounds_before, |changed| self.boxes.union(changed));

        bits(vacated).for_each(|bit| self.boxes.set_bounds(bit, Bounds::EMPTY));
        // Fetching every matrix before using any lets the cache misses overlap.
        let rows = numbers.map(|number| moves.get(number as usize).map_or([[0.0; 4]; 3], |moved| moved.rows));
        for (first, rows) in (0..).step_by(4).zip(rows.as_chunks::<4>().0) {
            if moved >> first & 15 != 0 {
                self.place_four(first, rows, moved >> first & 15);
            }
        }
        self.placed = self.boxes.filled();
        let bounds = self.boxes.union(!0);
        (bounds, before.union(few.map_or(bounds, |changed| self.boxes.union(changed))))
    }

    /// Places those of the four objects from `first` on that have a bit in `lanes`.
    #[inline]
    fn place_four(&mut self, first: usize, rows: &[[[f32; 4]; 3]; 4], lanes: u32) {
        // Each row's four numbers, each for the four objects.
        let [x, y, z] = [0, 1, 2].map(|row| {
            let across =
                Mat4::from_cols_array_2d(&[rows[0][row], rows[1][row], rows[2][row], rows[3][row]]).transpose();
            [across.x_axis, across.y_axis, across.z_axis, across.w_axis]
        });
        let (center, half) = self.shapes.four(first);
        let placed = |row: &[Vec4; 4]| row[0] * center[0] + row[1] * center[1] + row[2] * center[2] + row[3];
        let grown = |row: &[Vec4; 4]| row[0].abs() * half[0] + row[1].abs() * half[1] + row[2].abs() * half[2];
        self.boxes.set_four(first, lanes, [placed(&x), placed(&y), placed(&z)], [grown(&x), grown(&y), grown(&z)]);

        let minor = |a: usize, b: usize| y[a] * z[b] - y[b] * z[a];
        let determinant = x[0] * minor(1, 2) + x[1] * minor(2, 0) + x[2] * minor(0, 1);
        self.mirrored = self.mirrored & !(lanes << first) | (determinant.cmplt(Vec4::ZERO).bitmask() & lanes) << first;
    }

    /// The objects that a frustum sees. `inside` tells that it holds the whole leaf.
    #[inline]
    pub fn visible(&self, frustum: &Frustum, inside: bool) -> u32 {
        if inside { self.placed } else { self.boxes.test(frustum).0 }
    }
}
