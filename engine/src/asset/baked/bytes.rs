//! Values as bytes and back: little-endian, field after field, with a `u32` before whatever varies in length.

use std::{
    any::{Any, TypeId},
    ops::Range,
    sync::Arc,
};

use bytemuck::Pod;
use glam::{Affine2, Affine3A, Quat, Vec3, Vec4};
use rustc_hash::FxHashMap;

use crate::asset::{Attributes, Bounds, Influences, MorphDelta, Texture};

const _: () = assert!(cfg!(target_endian = "little"), "arrays are stored as they lie in memory");

/// What can be stored. `take` gives `None` for bytes that `put` cannot have written, and never panics.
pub(crate) trait Bake: Sized {
    fn put(&self, to: &mut Writer);
    fn take(from: &mut Reader) -> Option<Self>;

    fn put_all(all: &[Self], to: &mut Writer) {
        all.iter().for_each(|item| item.put(to));
    }

    /// Takes no memory on the word of `count` alone.
    fn take_all(count: usize, from: &mut Reader) -> Option<Vec<Self>> {
        (0..count).map(|_| Self::take(from)).collect()
    }
}

#[derive(Default)]
pub(crate) struct Writer {
    pub(super) bytes: Vec<u8>,
    /// The number of each shared value that has been written, by its type and address.
    shared: FxHashMap<(TypeId, usize), u32>,
    /// The textures that were named by their place here, each with whether it must stay exact.
    pub(super) textures: Vec<(Arc<Texture>, bool)>,
}

#[derive(Default)]
pub(crate) struct Reader<'a> {
    rest: &'a [u8],
    shared: Vec<Box<dyn Any>>,
    pub(super) textures: Vec<Arc<Texture>>,
    /// How deep in nested values it is.
    pub(super) depth: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, ..Self::default() }
    }

    /// The value that ends the bytes.
    pub(super) fn last<T: Bake>(mut self) -> Option<T> {
        T::take(&mut self).filter(|_| self.rest.is_empty())
    }

    fn plain<T: Pod>(&mut self) -> Option<T> {
        self.rest.split_off(..size_of::<T>()).map(bytemuck::pod_read_unaligned)
    }

    fn array<T: Pod>(&mut self, count: usize) -> Option<Vec<T>> {
        self.rest.split_off(..count.checked_mul(size_of::<T>())?).map(bytemuck::pod_collect_to_vec)
    }
}

pub(crate) fn to_bytes(value: &impl Bake) -> Vec<u8> {
    let mut writer = Writer::default();
    value.put(&mut writer);
    writer.bytes
}

pub(crate) fn from_bytes<T: Bake>(bytes: &[u8]) -> Option<T> {
    Reader::new(bytes).last()
}

/// Stores these fields of a struct in this order. Those after `..` are left out, and read as their defaults.
macro_rules! fields {
    ($type:ident: $($field:ident),* $(, ..$skipped:ident)*) => {
        impl Bake for $type {
            fn put(&self, to: &mut Writer) {
                $(self.$field.put(to);)*
            }
            fn take(from: &mut Reader) -> Option<Self> {
                Some(Self { $($field: Bake::take(from)?,)* $($skipped: Default::default(),)* })
            }
        }
    };
}

/// Stores an enum as the given byte, and then the variant's fields.
macro_rules! variants {
    ($type:ident: $($tag:literal $variant:ident $({ $($field:ident),* })?),*) => {
        impl Bake for $type {
            fn put(&self, to: &mut Writer) {
                match self {
                    $(Self::$variant $({ $($field),* })? => {
                        u8::put(&$tag, to);
                        $($($field.put(to);)*)?
                    })*
                }
            }
            fn take(from: &mut Reader) -> Option<Self> {
                match u8::take(from)? {
                    $($tag => Some(Self::$variant $({ $($field: Bake::take(from)?),* })?),)*
                    _ => None,
                }
            }
        }
    };
}

pub(super) use {fields, variants};

/// Stores a type as it lies in memory, and whole arrays of it in one copy.
macro_rules! plain {
    ($is_sound:expr => $($type:ty),*) => {$(
        impl Bake for $type {
            fn put(&self, to: &mut Writer) {
                Self::put_all(std::slice::from_ref(self), to);
            }
            fn take(from: &mut Reader) -> Option<Self> {
                from.plain().filter(|value| $is_sound(std::slice::from_ref::<Self>(value)))
            }
            fn put_all(all: &[Self], to: &mut Writer) {
                to.bytes.extend_from_slice(bytemuck::cast_slice(all));
            }
            fn take_all(count: usize, from: &mut Reader) -> Option<Vec<Self>> {
                from.array::<Self>(count).filter(|all| $is_sound(&all[..]))
            }
        }
    )*};
}

fn has_no_nan<T: Pod>(all: &[T]) -> bool {
    bytemuck::cast_slice::<T, f32>(all).iter().fold(true, |so_far, value| so_far & !value.is_nan())
}

plain!(|_| true => u8, u32, u128, i64, f64, Attributes, Influences);
plain!(has_no_nan => f32, [f32; 3], [f32; 6], [f32; 12], Vec3, Vec4, Quat, Bounds, MorphDelta);

/// Stores a type as another.
macro_rules! through {
    ($type:ty, $to:expr, $from:expr) => {
        impl Bake for $type {
            fn put(&self, to: &mut Writer) {
                $to(self).put(to);
            }
            fn take(from: &mut Reader) -> Option<Self> {
                $from(Bake::take(from)?)
            }
        }
    };
}

through!(bool, |&it: &bool| u8::from(it), |byte: u8| (byte < 2).then_some(byte == 1));
through!(String, |it: &String| it.clone().into_bytes(), |bytes| String::from_utf8(bytes).ok());
through!(Arc<str>, |it: &Arc<str>| it.to_string(), |text: String| Some(text.into()));
through!(Range<u32>, |it: &Range<u32>| (it.start, it.end), |(start, end)| (start <= end).then_some(start..end));
through!(Affine2, Affine2::to_cols_array, |array| Some(Affine2::from_cols_array(&array)));
through!(Affine3A, Affine3A::to_cols_array, |array| Some(Affine3A::from_cols_array(&array)));

impl<T: Bake> Bake for Option<T> {
    fn put(&self, to: &mut Writer) {
        self.is_some().put(to);
        self.iter().for_each(|value| value.put(to));
    }
    fn take(from: &mut Reader) -> Option<Self> {
        if bool::take(from)? { T::take(from).map(Some) } else { Some(None) }
    }
}

impl<A: Bake, B: Bake> Bake for (A, B) {
    fn put(&self, to: &mut Writer) {
        self.0.put(to);
        self.1.put(to);
    }
    fn take(from: &mut Reader) -> Option<Self> {
        Some((A::take(from)?, B::take(from)?))
    }
}

impl<A: Bake, B: Bake, C: Bake> Bake for (A, B, C) {
    fn put(&self, to: &mut Writer) {
        self.0.put(to);
        self.1.put(to);
        self.2.put(to);
    }
    fn take(from: &mut Reader) -> Option<Self> {
        Some((A::take(from)?, B::take(from)?, C::take(from)?))
    }
}

fn put_slice<T: Bake>(all: &[T], to: &mut Writer) {
    (all.len() as u32).put(to);
    T::put_all(all, to);
}

impl<T: Bake> Bake for Vec<T> {
    fn put(&self, to: &mut Writer) {
        put_slice(self, to);
    }
    fn take(from: &mut Reader) -> Option<Self> {
        T::take_all(u32::take(from)? as usize, from)
    }
}

/// A shared value is written where it is first met, and after that as its number.
fn put_shared<T: ?Sized + 'static>(value: &Arc<T>, to: &mut Writer, put: impl FnOnce(&T, &mut Writer)) {
    let address = (TypeId::of::<T>(), Arc::as_ptr(value).cast::<()>().addr());
    let known = to.shared.get(&address).copied();
    known.put(to);
    if known.is_none() {
        put(value, to);
        to.shared.insert(address, to.shared.len() as u32);
    }
}

fn take_shared<T: ?Sized + 'static, Owned: Bake + Into<Arc<T>>>(from: &mut Reader) -> Option<Arc<T>> {
    if let Some(number) = <Option<u32> as Bake>::take(from)? {
        return from.shared.get(number as usize)?.downcast_ref().cloned();
    }
    let value: Arc<T> = Owned::take(from)?.into();
    from.shared.push(Box::new(value.clone()));
    Some(value)
}

impl<T: Bake + 'static> Bake for Arc<T> {
    fn put(&self, to: &mut Writer) {
        put_shared(self, to, T::put);
    }
    fn take(from: &mut Reader) -> Option<Self> {
        take_shared::<T, T>(from)
    }
}

impl<T: Bake + 'static> Bake for Arc<[T]> {
    fn put(&self, to: &mut Writer) {
        put_shared(self, to, put_slice);
    }
    fn take(from: &mut Reader) -> Option<Self> {
        take_shared::<[T], Vec<T>>(from)
    }
}
