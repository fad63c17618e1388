//! The Wavefront OBJ importer.

mod materials;

use std::{cell::RefCell, sync::Arc};

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::{
    Attributes, Checked, Error, Import, Material, Mesh, Model, Node, Result, Scene, Shape, Surface, decode_text,
    mesh::unorm, path, refine, texture::srgb_to_linear,
};
use materials::Library;

pub(super) fn import(bytes: &[u8], import: &Import) -> Checked<Model> {
    let text = decode(bytes);
    let library = Library::read(&text, import);
    let options = tobj::LoadOptions { single_index: true, triangulate: true, ignore_points: true, ignore_lines: true };
    // Our own line names the libraries, since theirs may hold several names, or spaces.
    let (geometry, names) = (format!("mtllib all\n{text}"), RefCell::new(Some(library.names())));
    let parsed = tobj::load_obj_buf(&mut geometry.as_bytes(), &options, |_| Ok(names.take().unwrap_or_default()));
    let mut objects = parsed.map_err(|error| format!("this is not valid OBJ: {error}"))?.0;
    objects.retain(|object| !object.mesh.indices.is_empty());
    if objects.is_empty() {
        return Err("the file has no faces".into());
    }
    let materials = library.load(import);
    let fallback = Arc::new(materials::plain());
    let surface = |object: &tobj::Model| {
        let material = object.mesh.material_id.and_then(|index| materials.get(index)).unwrap_or(&fallback).clone();
        let mesh = mesh(&object.mesh, &material, import).map_err(|cause| format!("{}: {cause}", object.name))?;
        Ok(Surface { mesh: mesh.into(), material })
    };
    let surfaces: Vec<_> = objects.par_iter().map(surface).collect();
    let mut surfaces = surfaces.into_iter().collect::<Checked<Vec<_>>>()?.into_iter();

    let mut model = Model::default();
    for parts in objects.chunk_by(|a, b| a.name == b.name) {
        let shape = Some(model.shapes.len() as u32);
        model.nodes.push(Node { name: parts[0].name.as_str().into(), shape, ..Node::default() });
        model.shapes.push(Shape { parts: surfaces.by_ref().take(parts.len()).collect(), ..Shape::default() });
    }
    let trees = (0..model.nodes.len() as u32).map(|node| node..node + 1).collect();
    model.scenes.push(Scene { name: String::new(), trees });
    Ok(model)
}

pub(super) fn side_files(import: &Import) -> Result<Vec<String>> {
    Ok(Library::read(&decode(&import.read(import.path())?), import).files())
}

/// Old tools write names and comments in a legacy code page, which is no reason to refuse the geometry.
fn decode(bytes: &[u8]) -> String {
    let text = decode_text("", bytes.to_vec()).unwrap_or_else(|_| bytes.iter().copied().map(char::from).collect());
    if text.contains("\\\n") { text.replace("\\\n", " ") } else { text }
}

/// The file that `reference` means in the file `from`. Tools often write the artist's own absolute path, so a file
/// of that name beside `from` will do.
fn locate(from: &str, reference: &str, import: &Import) -> Result<String, Error> {
    let reference = reference.trim_matches('"');
    let (written, beside) = (path::sibling(from, reference), path::sibling(from, path::file_name(reference)));
    let exists = |path: &Result<String>| path.as_ref().is_ok_and(|path| import.files().exists(path));
    if !exists(&written) && (written.is_err() || exists(&beside)) { beside } else { written }
}

fn mesh(from: &tobj::Mesh, material: &Material, import: &Import) -> Checked<Mesh> {
    if [&from.positions, &from.normals, &from.texcoords].into_iter().flatten().any(|value| !value.is_finite()) {
        return Err("a number is NaN or infinite".into());
    }
    let positions = from.positions.as_chunks::<3>().0.to_vec();
    import.reserve(positions.len(), size_of::<Attributes>())?;
    // Where only some faces have an attribute, its values no longer line up with the vertices.
    fn complete<const N: usize>(values: &[f32], count: usize) -> Option<&[[f32; N]]> {
        Some(values.as_chunks().0).filter(|values| values.len() == count)
    }
    let count = positions.len();
    let (normals, uvs, colors) =
        (complete(&from.normals, count), complete(&from.texcoords, count), complete(&from.vertex_color, count));
    if uvs.is_none() && !from.texcoords.is_empty() {
        import.warn("only some faces of an object have texture coordinates, so it gets none");
    }
    let vertex = |at: usize| {
        let uv = uvs.map_or(Vec2::ZERO, |uvs: &[[f32; 2]]| Vec2::new(uvs[at][0], 1.0 - uvs[at][1]));
        let color = colors.map_or(Vec3::ONE, |colors: &[[f32; 3]]| colors[at].map(srgb_to_linear).into());
        let normal = normals.map_or(Vec3::Y, |normals: &[[f32; 3]]| normals[at].into());
        Attributes { color: unorm(color.extend(1.0)), ..Attributes::new(normal, uv) }
    };
    let (attributes, indices) = ((0..count).map(vertex).collect(), from.indices.clone());
    let mut needs = refine::Needs::default();
    needs.add(material);
    refine::refine(
        Mesh { positions, attributes, indices, has_normals: normals.is_some(), ..Mesh::default() },
        needs,
        import,
    )
}
