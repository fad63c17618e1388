//! Typed arrays out of buffer views: interleaved, sparse, quantized or absent.

use super::{
    File, finite, item,
    schema::{Accessor, Element},
};
use crate::asset::{Checked, limits};

const BYTE: u32 = 5120;
const UNSIGNED_BYTE: u32 = 5121;
const SHORT: u32 = 5122;
const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;

/// The elements to read, sorted and in range, or else all.
pub(super) type Selection<'a> = Option<&'a [u32]>;

impl Accessor {
    /// The numbers in each element.
    pub(super) fn width(&self) -> usize {
        match self.element {
            Element::Scalar => 1,
            Element::Vec2 => 2,
            Element::Vec3 => 3,
            Element::Vec4 | Element::Mat2 => 4,
            Element::Mat3 => 9,
            Element::Mat4 => 16,
        }
    }

    /// Scales whole numbers to the range that they stand for, if they are normalized.
    pub(super) fn normalize(&self, values: &mut [f32]) {
        let one = match self.component_type {
            _ if !self.normalized => return,
            BYTE => 127.0,
            UNSIGNED_BYTE => 255.0,
            SHORT => 32_767.0,
            UNSIGNED_SHORT => 65_535.0,
            _ => return,
        };
        values.iter_mut().for_each(|value| *value = (*value / one).max(-1.0));
    }
}

impl File<'_> {
    pub(super) fn accessor(&self, index: usize) -> Checked<&Accessor> {
        item("accessor", &self.document.accessors, index)
    }

    /// All numbers of an accessor whose elements have `width` each.
    pub(super) fn floats(&self, index: usize, width: usize) -> Checked<Vec<f32>> {
        self.some_floats(index, width, None)
    }

    pub(super) fn vectors<const N: usize>(&self, index: usize) -> Checked<Vec<[f32; N]>> {
        self.some_vectors(index, None)
    }

    pub(super) fn some_vectors<const N: usize>(&self, index: usize, only: Selection) -> Checked<Vec<[f32; N]>> {
        self.some_floats(index, N, only).map(|values| bytemuck::cast_vec(values.into_boxed_slice().into_vec()))
    }

    pub(super) fn indices(&self, index: usize) -> Checked<Vec<u32>> {
        self.numbers(self.accessor(index)?, 1, None).map_err(|cause| format!("accessor {index}: {cause}"))
    }

    fn some_floats(&self, index: usize, width: usize, only: Selection) -> Checked<Vec<f32>> {
        let accessor = self.accessor(index)?;
        let read = || {
            let mut values = self.numbers::<f32>(accessor, width, only)?;
            accessor.normalize(&mut values);
            finite(&values).map(|()| values)
        };
        read().map_err(|cause| format!("accessor {index}: {cause}"))
    }

    fn numbers<T: Number>(&self, accessor: &Accessor, width: usize, only: Selection) -> Checked<Vec<T>> {
        let count = accessor.count;
        if accessor.width() != width {
            return Err(format!("its elements have {} numbers where {width} are needed", accessor.width()));
        }
        if count > if width == 1 { limits::INDICES } else { limits::VERTICES } {
            return Err(format!("{count} elements are more than the limit"));
        }
        let read = |view: usize, offset, stride, component, count, width| {
            let bytes = self.views.get(view)?;
            Array::new(bytes, offset, stride, component, count, width)
        };
        let stride = |view: usize| self.document.buffer_views.get(view).and_then(|view| view.byte_stride);
        let dense = accessor
            .buffer_view
            .map(|view| read(view, accessor.byte_offset, stride(view), accessor.component_type, count, width))
            .transpose()?;
        let wanted = only.map_or(count, <[u32]>::len);
        self.import.reserve(wanted, width * size_of::<T>())?;
        let mut values = dense.map_or_else(|| Ok(vec![T::default(); wanted * width]), |dense| dense.read(only))?;
        if let Some(sparse) = &accessor.sparse {
            let (at, with) = (&sparse.indices, &sparse.values);
            let places = read(at.buffer_view, at.byte_offset, None, at.component_type, sparse.count, 1)?;
            let changes = read(with.buffer_view, with.byte_offset, None, accessor.component_type, sparse.count, width)?;
            for (place, change) in places.read::<u32>(None)?.into_iter().zip(changes.read(None)?.chunks_exact(width)) {
                if place as usize >= count {
                    return Err(format!("sparse index {place} is past its {count} elements"));
                }
                if let Ok(at) = only.map_or(Ok(place as usize), |only| only.binary_search(&place)) {
                    values[at * width..][..width].copy_from_slice(change);
                }
            }
        }
        Ok(values)
    }
}

/// Elements that are known to lie within their bytes.
struct Array<'a> {
    bytes: &'a [u8],
    stride: usize,
    component: u32,
    count: usize,
    width: usize,
}

impl<'a> Array<'a> {
    fn new(
        bytes: &'a [u8],
        offset: usize,
        stride: Option<usize>,
        component: u32,
        count: usize,
        width: usize,
    ) -> Checked<Self> {
        let size = width
            * match component {
                BYTE | UNSIGNED_BYTE => 1,
                SHORT | UNSIGNED_SHORT => 2,
                UNSIGNED_INT | FLOAT => 4,
                _ => return Err(format!("{component} is not a component type")),
            };
        let stride = stride.filter(|&stride| stride != 0).unwrap_or(size);
        if stride < size {
            return Err(format!("elements of {size} bytes cannot be {stride} bytes apart"));
        }
        let length = count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
        let inside = bytes.get(offset..).and_then(|rest| rest.get(..length));
        let bytes = inside.ok_or_else(|| format!("its {count} elements reach past the end of their buffer view"))?;
        Ok(Self { bytes, stride, component, count, width })
    }

    fn read<T: Number>(&self, only: Selection) -> Checked<Vec<T>> {
        Ok(match self.component {
            UNSIGNED_BYTE => self.convert(only, |[byte]| T::unsigned(byte.into())),
            UNSIGNED_SHORT => self.convert(only, |bytes| T::unsigned(u16::from_le_bytes(bytes).into())),
            UNSIGNED_INT => self.convert(only, |bytes| T::unsigned(u32::from_le_bytes(bytes))),
            _ if !T::REAL => return Err("indices must be unsigned whole numbers".into()),
            BYTE => self.convert(only, |bytes| T::real(i8::from_le_bytes(bytes).into())),
            SHORT => self.convert(only, |bytes| T::real(i16::from_le_bytes(bytes).into())),
            _ => self.convert(only, |bytes| T::real(f32::from_le_bytes(bytes))),
        })
    }

    fn convert<T, const N: usize>(&self, only: Selection, number: impl Fn([u8; N]) -> T) -> Vec<T> {
        if only.is_none() && self.stride == self.width * N {
            return self.bytes.as_chunks().0.iter().copied().map(number).collect();
        }
        let count = only.map_or(self.count, <[u32]>::len);
        let mut values = Vec::with_capacity(count * self.width);
        for element in (0..count).map(|at| only.map_or(at, |only| only[at] as usize)) {
            values.extend(self.bytes[element * self.stride..].as_chunks().0[..self.width].iter().copied().map(&number));
        }
        values
    }
}

trait Number: Copy + Default {
    const REAL: bool;
    fn unsigned(value: u32) -> Self;
    fn real(value: f32) -> Self;
}

impl Number for f32 {
    const REAL: bool = true;

    fn unsigned(value: u32) -> Self {
        value as Self
    }

    fn real(value: f32) -> Self {
        value
    }
}

impl Number for u32 {
    const REAL: bool = false;

    fn unsigned(value: u32) -> Self {
        value
    }

    fn real(value: f32) -> Self {
        value as Self
    }
}
