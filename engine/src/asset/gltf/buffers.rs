//! Buffers, and the views into them.

use std::borrow::Cow;

use base64::{Engine, engine::general_purpose::STANDARD_NO_PAD};

use super::{each, item, meshopt, schema::Document};
use crate::asset::{Checked, Import};

/// The content of each buffer. One that only stands in for compressed data is empty.
pub(super) fn load<'a>(
    document: &Document,
    mut binary: Option<&'a [u8]>,
    import: &Import,
) -> Checked<Vec<Cow<'a, [u8]>>> {
    each("buffer", &document.buffers, |buffer| match &buffer.uri {
        Some(uri) => fetch(uri, import).map(Cow::Owned),
        None => Ok(binary.take().unwrap_or_default().into()),
    })
}

/// The bytes that a URI holds or names.
pub(super) fn fetch(uri: &str, import: &Import) -> Checked<Vec<u8>> {
    if let Some(data) = uri.strip_prefix("data:") {
        let (_, text) = data.split_once(";base64,").ok_or("the embedded data is not base64")?;
        let bytes = STANDARD_NO_PAD.decode(text.trim_end_matches('='));
        bytes.map_err(|error| format!("the embedded data is not base64: {error}"))
    } else if uri.contains("://") {
        Err(format!("{uri} is not a file of the project; put it beside the model and use a relative path"))
    } else {
        import.read_sibling(uri).map_err(|error| error.to_string())
    }
}

/// The bytes of each buffer view, decompressed.
pub(super) struct Views<'a>(Vec<Cow<'a, [u8]>>);

impl<'a> Views<'a> {
    pub fn new(document: &Document, buffers: &'a [Cow<[u8]>], import: &Import) -> Checked<Self> {
        let slice = |buffer, offset: usize, length: usize| {
            let bytes = item("buffer", buffers, buffer)?;
            bytes.get(offset..).and_then(|rest| rest.get(..length)).ok_or_else(|| {
                let end = offset.saturating_add(length);
                format!(
                    "it ends at byte {end}, but buffer {buffer} has only {}; the file may be cut short",
                    bytes.len()
                )
            })
        };
        let views = each("buffer view", &document.buffer_views, |view| match &view.extensions.meshopt {
            Some(packed) => {
                let bytes = slice(packed.buffer, packed.byte_offset, packed.byte_length)?;
                meshopt::decode(packed, bytes, import).map(Cow::Owned)
            }
            None => slice(view.buffer, view.byte_offset, view.byte_length).map(Cow::Borrowed),
        });
        views.map(Self)
    }

    pub fn get(&self, index: usize) -> Checked<&[u8]> {
        item("buffer view", &self.0, index).map(|bytes| &**bytes)
    }
}
