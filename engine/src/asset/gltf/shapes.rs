//! glTF meshes, which are lists of primitives with their materials.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{File, each, finite, item, materials, primitive, schema::Primitive};
use crate::asset::{Checked, Material, Mesh, Shape, Surface, refine};

/// Geometry that one or more primitives share.
struct Geometry<'a> {
    primitive: &'a Primitive,
    /// The first glTF mesh that has it.
    mesh: usize,
    needs: refine::Needs,
}

pub(super) fn read(file: &File) -> Checked<Vec<Shape>> {
    let materials = materials::read(file)?;
    let fallback = Arc::new(Material::default());
    let material = |index: Option<usize>| index.map_or(Ok(&fallback), |index| item("material", &materials, index));

    let (mut geometries, mut known, mut next_mesh) = (Vec::new(), FxHashMap::default(), 0..);
    let layouts = each("mesh", &file.document.meshes, |mesh| {
        let mesh_index = next_mesh.next().unwrap_or_default();
        let mut parts = Vec::new();
        for primitive in &mesh.primitives {
            let Primitive { attributes, indices, mode, targets, extensions, .. } = primitive;
            if !attributes.contains_key("POSITION") {
                file.import.warn("a primitive without positions is left out");
                continue;
            }
            let index = *known.entry((attributes, indices, mode, targets, &extensions.draco)).or_insert_with(|| {
                geometries.push(Geometry { primitive, mesh: mesh_index, needs: refine::Needs::default() });
                geometries.len() - 1
            });
            geometries[index].needs.add(material(primitive.material)?);
            for mapping in &extensions.variants.mappings {
                geometries[index].needs.add(material(Some(mapping.material))?);
            }
            parts.push((index, primitive));
        }
        Ok((parts, &mesh.weights))
    })?;

    let build = |geometry: &Geometry| {
        let mesh = primitive::read(file, geometry.primitive)
            .and_then(|mesh| refine::refine(mesh, geometry.needs, file.import));
        mesh.map(Arc::new).map_err(|cause| format!("mesh {}: {cause}", geometry.mesh))
    };
    // Gathered first, so that the fault reported does not depend on the threads.
    let meshes: Vec<_> = geometries.par_iter().map(build).collect();
    let meshes: Vec<Arc<Mesh>> = meshes.into_iter().collect::<Checked<_>>()?;

    each("mesh", &layouts, |(layout, weights)| {
        let (mut parts, mut variants) = (Vec::new(), Vec::new());
        for &(index, primitive) in layout.iter().filter(|(index, _)| !meshes[*index].indices.is_empty()) {
            for mapping in &primitive.extensions.variants.mappings {
                for &variant in &mapping.variants {
                    item("variant", &file.document.extensions.variants.variants, variant as usize)?;
                    variants.push((variant, parts.len() as u32, material(Some(mapping.material))?.clone()));
                }
            }
            parts.push(Surface { mesh: meshes[index].clone(), material: material(primitive.material)?.clone() });
        }
        let mut counts = parts.iter().map(|part| part.mesh.morph_targets.len()).filter(|&count| count > 0);
        let targets = counts.next().unwrap_or(0);
        if counts.any(|count| count != targets) {
            return Err("its primitives have different numbers of morph targets".into());
        }
        Ok(Shape { parts: parts.into(), weights: resting_weights(weights, targets)?, variants })
    })
}

pub(super) fn resting_weights(written: &[f32], targets: usize) -> Checked<Vec<f32>> {
    finite(written)?;
    Ok(written.iter().copied().chain(std::iter::repeat(0.0)).take(targets).collect())
}
