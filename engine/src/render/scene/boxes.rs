//! Thirty-two boxes, laid out to be tested four at a time.

use glam::{BVec4A, Vec3, Vec3A, Vec4};

use crate::asset::Bounds;
use crate::render::lens::Frustum;

pub(crate) const WIDTH: usize = 32;
/// The half size of an empty place, which vanishes in a union.
const NOTHING: f32 = -1e30;
/// A box that reaches further than this is taken for a fault.
const FURTHEST: f32 = 1e18;

/// The set bits of a mask, lowest first.
#[inline]
pub(crate) fn bits(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        bit
    })
}

#[derive(Clone)]
pub(crate) struct Boxes {
    /// By axis, then box.
    center: [[f32; WIDTH]; 3],
    half: [[f32; WIDTH]; 3],
}

impl Default for Boxes {
    fn default() -> Self {
        Self { center: [[0.0; WIDTH]; 3], half: [[NOTHING; WIDTH]; 3] }
    }
}

#[inline]
fn four(axes: &[[f32; WIDTH]; 3], first: usize) -> [Vec4; 3] {
    [0, 1, 2].map(|axis| Vec4::from_slice(&axes[axis][first..first + 4]))
}

impl Boxes {
    /// A box that is empty or not finite is never seen.
    #[inline]
    fn set(&mut self, index: usize, center: Vec3A, half: Vec3A) {
        let real = (center.abs() + half).cmplt(Vec3A::splat(FURTHEST)).all() && half.cmpge(Vec3A::ZERO).all();
        let (center, half) = if real { (center, half) } else { (Vec3A::ZERO, Vec3A::splat(NOTHING)) };
        for axis in 0..3 {
            (self.center[axis][index], self.half[axis][index]) = (center[axis], half[axis]);
        }
    }

    /// Like `set`, for those of the four boxes from `first` on that have a bit in `lanes`.
    #[inline]
    pub fn set_four(&mut self, first: usize, lanes: u32, center: [Vec4; 3], half: [Vec4; 3]) {
        let chosen = BVec4A::new(lanes & 1 != 0, lanes & 2 != 0, lanes & 4 != 0, lanes & 8 != 0);
        let real = (0..3).fold(BVec4A::TRUE, |real, axis| {
            real & (center[axis].abs() + half[axis]).cmplt(Vec4::splat(FURTHEST)) & half[axis].cmpge(Vec4::ZERO)
        });
        let store = |place: &mut [f32], value: Vec4, otherwise: f32| {
            let value = Vec4::select(real, value, Vec4::splat(otherwise));
            Vec4::select(chosen, value, Vec4::from_slice(place)).write_to_slice(place);
        };
        for axis in 0..3 {
            store(&mut self.center[axis][first..first + 4], center[axis], 0.0);
            store(&mut self.half[axis][first..first + 4], half[axis], NOTHING);
        }
    }

    /// The centres and half sizes of the four boxes from `first` on, by axis.
    #[inline]
    pub fn four(&self, first: usize) -> ([Vec4; 3], [Vec4; 3]) {
        (four(&self.center, first), four(&self.half, first))
    }

    pub fn copy(&mut self, index: usize, from: &Self, at: usize) {
        for axis in 0..3 {
            (self.center[axis][index], self.half[axis][index]) = (from.center[axis][at], from.half[axis][at]);
        }
    }

    /// A mask of the places that hold a box.
    #[inline]
    pub fn filled(&self) -> u32 {
        let fours = self.half[0].as_chunks().0.iter().rev();
        fours.fold(0, |mask, &four| mask << 4 | Vec4::from_array(four).cmpge(Vec4::ZERO).bitmask())
    }

    /// The summed half sizes of all boxes along all axes.
    pub fn girth(&self) -> f32 {
        let fours = self.half.as_flattened().as_chunks().0;
        fours.iter().map(|&four| Vec4::from_array(four).max(Vec4::ZERO)).sum::<Vec4>().element_sum()
    }

    /// Rounds outward: with one end far away, a centre and a half size would lose the other.
    pub fn set_bounds(&mut self, index: usize, bounds: Bounds) {
        let (center, half) = (Vec3A::from(bounds.center()), Vec3A::from(bounds.half_size()));
        self.set(index, center, half + (center.abs() + half) * 1e-6);
    }

    #[inline]
    pub fn get(&self, index: usize) -> (Vec3, Vec3) {
        (
            Vec3::from(self.center.each_ref().map(|axis| axis[index])),
            Vec3::from(self.half.each_ref().map(|axis| axis[index])),
        )
    }

    /// The box around those in `mask`.
    pub fn union(&self, mask: u32) -> Bounds {
        if mask != !0 {
            let each = bits(mask).map(|index| self.get(index));
            return each.fold(Bounds::EMPTY, |all, (center, half)| {
                all.union(Bounds { min: center - half, max: center + half })
            });
        }
        let (mut least, mut most) = ([Vec4::INFINITY; 3], [Vec4::NEG_INFINITY; 3]);
        for first in (0..WIDTH).step_by(4) {
            let (center, half) = self.four(first);
            for axis in 0..3 {
                least[axis] = least[axis].min(center[axis] - half[axis]);
                most[axis] = most[axis].max(center[axis] + half[axis]);
            }
        }
        Bounds { min: least.map(Vec4::min_element).into(), max: most.map(Vec4::max_element).into() }
    }

    /// A mask of the boxes that touch the frustum, and one of those that are wholly inside it.
    #[inline]
    pub fn test(&self, frustum: &Frustum) -> (u32, u32) {
        let (mut touching, mut inside) = (0, 0);
        for first in (0..WIDTH).step_by(4) {
            let ([x, y, z], [half_x, half_y, half_z]) = self.four(first);
            let (mut furthest, mut nearest) = (Vec4::INFINITY, Vec4::INFINITY);
            for plane in &frustum.planes {
                let (distance, slope) = (x * plane.x + y * plane.y + z * plane.z + plane.w, plane.abs());
                let reach = half_x * slope.x + half_y * slope.y + half_z * slope.z;
                (furthest, nearest) = (furthest.min(distance + reach), nearest.min(distance - reach));
            }
            // The planes of an absurd camera can let anything through, so empty places are ruled out by name.
            touching |= (furthest.cmpge(Vec4::ZERO) & half_x.cmpge(Vec4::ZERO)).bitmask() << first;
            inside |= nearest.cmpge(Vec4::ZERO).bitmask() << first;
        }
        (touching, touching & inside)
    }
}
