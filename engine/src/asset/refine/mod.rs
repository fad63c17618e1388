//! From a mesh as a file has it to one that is fit to draw.

mod corners;
mod lods;
mod stored;

use glam::Vec3;

use super::{Alpha, Attributes, Bounds, Checked, Import, Material, Mesh, MorphDelta, Topology};

/// Below this many triangles, a mesh is drawn as fast in any order and at any detail.
const SMALL: usize = 128;
/// Below this many, refining is quicker than reading a file.
const WORTH_CACHING: usize = 2048;

/// What a mesh's materials ask of it.
#[derive(Clone, Copy, Default)]
pub(super) struct Needs {
    /// The texture coordinates of a normal map.
    tangents: Option<u8>,
    /// Blended triangles are drawn in the order that the artist gave them.
    keep_order: bool,
}

impl Needs {
    pub const TANGENTS: Self = Self { tangents: Some(0), keep_order: false };

    pub fn add(&mut self, material: &Material) {
        let normal_map = material.normal_map.as_ref().or(material.clearcoat_normal_map.as_ref());
        self.tangents = self.tangents.or(normal_map.map(|map| map.uv_set));
        self.keep_order |= material.alpha == Alpha::Blend;
    }
}

/// Adds what is missing, optimises and measures. The indices must be in range.
pub(super) fn refine(mut mesh: Mesh, mut needs: Needs, import: &Import) -> Checked<Mesh> {
    let triangles = if mesh.topology == Topology::Triangles { mesh.indices.len() / 3 } else { 0 };
    needs.tangents = needs.tangents.filter(|_| !mesh.has_tangents);
    if needs.tangents.is_some() || !mesh.has_normals {
        import.reserve(3 * triangles, size_of::<Attributes>() + mesh.morph_targets.len() * size_of::<MorphDelta>())?;
    }
    match import.cache().filter(|_| triangles >= WORTH_CACHING) {
        Some(cache) => {
            let key = stored::key(&mesh, needs);
            match cache.read(key).and_then(|bytes| stored::decode(&bytes)) {
                Some(stored) => mesh = stored,
                None => {
                    improve(&mut mesh, needs);
                    cache.write(key, &stored::encode(&mesh));
                }
            }
        }
        None if triangles > 0 => improve(&mut mesh, needs),
        None => {}
    }
    measure(&mut mesh);
    Ok(mesh)
}

impl Mesh {
    /// Whether a normal map would lie wrong on it.
    pub(crate) fn lacks_tangents(&self) -> bool {
        !self.has_tangents && self.topology == Topology::Triangles && !self.indices.is_empty()
    }

    /// A copy that is fit for a normal map which the model did not come with.
    pub(crate) fn with_tangents(&self, uv_set: u8) -> Self {
        let mut mesh = Self { lods: Vec::new(), lod_indices: Vec::new(), ..self.clone() };
        improve(&mut mesh, Needs { tangents: Some(uv_set), keep_order: true });
        measure(&mut mesh);
        mesh
    }
}

fn improve(mesh: &mut Mesh, needs: Needs) {
    let is_small = mesh.indices.len() < 3 * SMALL;
    let split = needs.tangents.is_some() || !mesh.has_normals;
    if split {
        corners::split(mesh);
    }
    if !mesh.has_normals {
        corners::flat_normals(mesh);
    }
    if let Some(uv_set) = needs.tangents {
        corners::tangents(mesh, uv_set.into());
    }
    if split || !is_small {
        corners::weld(mesh);
        if !needs.keep_order {
            meshopt::optimize_vertex_cache_in_place(&mut mesh.indices, mesh.positions.len());
        }
        corners::order_by_first_use(mesh);
    }
    if !is_small {
        lods::generate(mesh);
    }
}

fn measure(mesh: &mut Mesh) {
    mesh.bounds = Bounds::around(mesh.positions.iter().copied());
    mesh.has_colors = mesh.attributes.iter().any(|vertex| vertex.color != [u16::MAX; 4]);
    for target in &mut mesh.morph_targets {
        target.bounds = Bounds::around(target.deltas.iter().map(|delta| delta.position));
    }
    let joints = mesh.influences.iter().flat_map(|vertex| vertex.joints).max().map_or(0, |last| usize::from(last) + 1);
    mesh.joint_bounds = vec![Bounds::EMPTY; joints];
    for (vertex, &position) in mesh.influences.iter().zip(&mesh.positions) {
        let point = Bounds { min: Vec3::from(position), max: Vec3::from(position) };
        for joint in vertex.joints.map(usize::from) {
            mesh.joint_bounds[joint] = mesh.joint_bounds[joint].union(point);
        }
    }
}
