//! Buffer views that are compressed with meshoptimizer.

use bytemuck::{cast_slice, cast_slice_mut};
use meshopt::ffi;

use super::schema::Meshopt;
use crate::asset::{Checked, Import};

pub(super) fn decode(view: &Meshopt, packed: &[u8], import: &Import) -> Checked<Vec<u8>> {
    let (count, stride) = (view.count, view.byte_stride);
    let decoder = match (view.mode.as_str(), stride) {
        ("ATTRIBUTES", 4..=256) if stride.is_multiple_of(4) => ffi::meshopt_decodeVertexBuffer,
        ("TRIANGLES", 2 | 4) if count.is_multiple_of(3) => ffi::meshopt_decodeIndexBuffer,
        ("INDICES", 2 | 4) => ffi::meshopt_decodeIndexSequence,
        (mode, _) => return Err(format!("meshopt mode {mode} cannot hold {count} elements of {stride} bytes")),
    };
    import.reserve(count, stride)?;
    let mut words = vec![0_u32; (count * stride).div_ceil(4)];
    // The crate's safe functions need the stride at compile time.
    #[allow(unsafe_code)]
    // SAFETY: `words` is aligned and has room for `count` elements, the stride and the count are ones that the decoder
    // takes, and it reads no further than `packed.len()` whatever the bytes are.
    let status = unsafe { decoder(words.as_mut_ptr().cast(), count, stride, packed.as_ptr(), packed.len()) };
    if status != 0 {
        return Err("the meshopt data is damaged".into());
    }
    match (view.filter.as_deref().unwrap_or("NONE"), stride) {
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4) => meshopt::decode_filter_oct::<i8>(cast_slice_mut(&mut words)),
        ("OCTAHEDRAL", 8) => meshopt::decode_filter_oct::<i16>(cast_slice_mut(&mut words)),
        ("QUATERNION", 8) => meshopt::decode_filter_quat(cast_slice_mut(&mut words)),
        ("EXPONENTIAL", _) => meshopt::decode_filter_exp::<1>(cast_slice_mut(&mut words)),
        ("COLOR", 4) => meshopt::decode_filter_color::<i8>(cast_slice_mut(&mut words)),
        ("COLOR", 8) => meshopt::decode_filter_color::<i16>(cast_slice_mut(&mut words)),
        (filter, _) => return Err(format!("meshopt filter {filter} cannot apply to elements of {stride} bytes")),
    }
    Ok(cast_slice(&words)[..count * stride].to_vec())
}
