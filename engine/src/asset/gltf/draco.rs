//! Primitives that are compressed with Draco.

use draco_core::{DecodeLimits, DecoderBuffer, MeshDecoder};

use super::{File, finite, schema};
use crate::asset::{Checked, limits};

/// A decompressed primitive.
pub(super) struct Draco<'a> {
    mesh: draco_core::Mesh,
    layout: &'a schema::Draco,
}

impl<'a> Draco<'a> {
    pub fn decode(file: &File, layout: &'a schema::Draco) -> Checked<Self> {
        let mut bounds = DecodeLimits::default();
        (bounds.max_points, bounds.max_faces) = (limits::VERTICES as u64, limits::INDICES as u64 / 3);
        let mut packed = DecoderBuffer::new(file.views.get(layout.buffer_view)?).with_limits(bounds);
        let mut mesh = draco_core::Mesh::new();
        MeshDecoder::new()
            .decode(&mut packed, &mut mesh)
            .map_err(|error| format!("the Draco data is damaged: {error}"))?;
        file.import.reserve(mesh.num_faces(), 12)?;
        Ok(Self { mesh, layout })
    }

    pub fn vertices(&self) -> usize {
        self.mesh.num_points()
    }

    pub fn indices(&self) -> Vec<u32> {
        self.mesh.faces().iter().flatten().map(|point| point.0).collect()
    }

    /// An attribute's numbers, if it is among the compressed ones.
    pub fn floats(
        &self,
        file: &File,
        name: &str,
        accessor: &schema::Accessor,
        width: usize,
    ) -> Option<Checked<Vec<f32>>> {
        let attribute = self.mesh.attribute_by_unique_id(*self.layout.attributes.get(name)?);
        Some(attribute.ok_or_else(|| "the Draco data lacks it".to_owned()).and_then(|attribute| {
            file.import.reserve(self.vertices(), width * size_of::<f32>())?;
            let mut values = attribute.read_f32s(self.mesh.num_points(), width);
            if attribute.data_type() != draco_core::DataType::Float32 {
                accessor.normalize(&mut values);
            }
            finite(&values).map(|()| values)
        }))
    }
}
