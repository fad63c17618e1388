//! The Wavefront OBJ importer.

mod materials;
mod parse;
mod polygon;

use std::sync::Arc;

use glam::{Vec2, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    Attributes, Checked, Import, Mesh, Model, Node, Result, Scene, Shape, Surface, decode_text, mesh::unorm, path,
    refine,
};
use materials::Library;
use parse::{Corner, Obj, Part};

pub(super) fn import(bytes: &[u8], import: &Import) -> Checked<Model> {
    let text = decode(bytes);
    let obj = parse::parse(&text)?;
    if obj.parts.is_empty() {
        return Err("the file has no faces".into());
    }
    let library = Library::read(&text, import);
    let (materials, fallback, smooth) = (library.load(import), Arc::new(materials::plain()), smooth_normals(&obj));
    let surface = |part: &Part| {
        let material = materials.get(part.material).unwrap_or_else(|| {
            if !part.material.is_empty() && !materials.is_empty() {
                import.warn(format!("material {} is in no library, and is plain grey", part.material));
            }
            &fallback
        });
        import.reserve(part.corners.len(), size_of::<Attributes>())?;
        let mut needs = refine::Needs::default();
        needs.add(material);
        let mesh = refine::refine(mesh(&obj, part, &smooth), needs, import)?;
        Ok(Surface { mesh: mesh.into(), material: material.clone() })
    };
    let surfaces: Vec<_> = obj.parts.par_iter().map(surface).collect();
    let mut surfaces = surfaces.into_iter().collect::<Checked<Vec<_>>>()?.into_iter();

    let mut model = Model::default();
    for parts in obj.parts.chunk_by(|a, b| a.object == b.object) {
        let shape = Some(model.shapes.len() as u32);
        model.nodes.push(Node { name: parts[0].object.into(), shape, ..Node::default() });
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
    decode_text("", bytes.to_vec()).unwrap_or_else(|_| {
        let latin: String = bytes.iter().copied().map(char::from).collect();
        decode_text("", latin.into_bytes()).unwrap_or_default()
    })
}

/// The file that `reference` means in the file `from`. Tools often write the artist's own absolute path, so a file
/// of that name beside `from` will do.
fn locate(from: &str, reference: &str, import: &Import) -> Result<String> {
    let reference = reference.trim_matches('"');
    let (written, beside) = (path::sibling(from, reference), path::sibling(from, path::file_name(reference)));
    let exists = |path: &Result<String>| path.as_ref().is_ok_and(|path| import.files().exists(path));
    if !exists(&written) && (written.is_err() || exists(&beside)) { beside } else { written }
}

/// By position and smoothing group.
type SmoothNormals = FxHashMap<(u32, u32), Vec3>;

fn smooth_normals(obj: &Obj) -> SmoothNormals {
    let mut sums = SmoothNormals::default();
    for triangle in obj.parts.iter().flat_map(|part| part.corners.as_chunks().0) {
        for corner in triangle.iter().filter(|corner| corner.smoothing != 0) {
            *sums.entry((corner.position, corner.smoothing)).or_default() += area_normal(obj, triangle);
        }
    }
    sums
}

fn area_normal(obj: &Obj, triangle: &[Corner; 3]) -> Vec3 {
    let [a, b, c] = triangle.map(|corner| obj.positions[corner.position as usize]);
    (b - a).cross(c - a)
}

fn mesh(obj: &Obj, part: &Part, smooth: &SmoothNormals) -> Mesh {
    let (mut mesh, mut known) = (Mesh { has_normals: true, ..Mesh::default() }, FxHashMap::default());
    for triangle in part.corners.as_chunks().0 {
        for corner in triangle {
            let written =
                corner.normal.map(|normal| obj.normals[normal as usize]).filter(|normal| *normal != Vec3::ZERO);
            let normal = written.or_else(|| smooth.get(&(corner.position, corner.smoothing)).copied());
            let uv = corner.uv.map_or(Vec2::ZERO, |uv| obj.uvs[uv as usize]);
            let vertex = Attributes::new(normal.unwrap_or_else(|| area_normal(obj, triangle)), uv);
            mesh.indices.push(*known.entry((corner.position, corner.uv, vertex.normal)).or_insert_with(|| {
                let at = corner.position as usize;
                mesh.positions.push(obj.positions[at].into());
                mesh.attributes.push(Attributes { color: unorm(obj.colors[at].extend(1.0)), ..vertex });
                mesh.positions.len() as u32 - 1
            }));
        }
    }
    mesh
}
