//! From a `Collider`, its entity's scale and its model to one of rapier's shapes.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use glam::{Affine3A, Vec3};
use rapier3d::geometry::{HeightFieldFlags, SharedShape, TriMeshFlags};
use rapier3d::parry::utils::Array2;
use rustc_hash::FxHashMap;

use super::WORLD_EXTENT;
use super::placement::placement;
use crate::asset::{self, Bounds, Mesh, Topology};
use crate::ecs::{Entity, World};
use crate::scene::{Character, Collider, ColliderShape, Ground, Model, ModelInstance, Terrain, Transform};

const THINNEST: f32 = 0.002;
/// How deep a box reaches beneath a flat model, so that a floor has an inside.
const SLAB: f32 = 0.2;

/// A shape, and where its middle is from the entity's origin, along the entity's axes.
#[derive(Clone)]
pub(super) struct Solid {
    pub shape: SharedShape,
    pub center: Vec3,
}

/// All that a [`Solid`] depends on.
#[derive(Clone)]
pub(super) struct Recipe {
    shape: ColliderShape,
    size: Option<Vec3>,
    offset: Vec3,
    scale: Vec3,
    /// The id of the model's expansion, if the shape follows a model.
    model: Option<u64>,
    /// On a terrain, this takes the place of all but the offset.
    ground: Option<Ground>,
}

fn follows_model(collider: &Collider) -> bool {
    collider.size.is_none() || matches!(collider.shape, ColliderShape::Convex | ColliderShape::Mesh)
}

/// Whether the entity's collider cannot be made until its model or its terrain has loaded.
pub(crate) fn is_loading(world: &World, entity: Entity) -> bool {
    if world.has::<Terrain>(entity) {
        return !world.has::<Ground>(entity);
    }
    !world.has::<ModelInstance>(entity)
        && world.get::<Model>(entity).is_some_and(|model| !model.path.is_empty())
        && world.get::<Collider>(entity).is_some_and(follows_model)
}

/// Where the entity's collider is in the world. A terrain neither turns nor scales.
pub(super) fn collider_placement(world: &World, entity: Entity) -> Option<Transform> {
    placement(world, entity)
        .map(|placed| if world.has::<Ground>(entity) { Transform::at(placed.position) } else { placed })
}

/// Rapier splits each cell along the same diagonal as [`Ground`] does.
fn heightfield(Ground { heights, size }: &Ground) -> SharedShape {
    let (width, depth) = (heights.width as usize, heights.height as usize);
    let samples = Array2::from_fn(depth, width, |z, x| f32::from(heights.samples[z * width + x]) / f32::from(u16::MAX));
    let size = size.clamp(Vec3::splat(THINNEST), Vec3::splat(WORLD_EXTENT));
    SharedShape::heightfield_with_flags(samples, size, HeightFieldFlags::FIX_INTERNAL_EDGES)
}

impl Recipe {
    /// Triangles have no inside, so a shape that `needs_volume` is their hull.
    pub fn new(world: &World, entity: Entity, collider: &Collider, scale: Vec3, needs_volume: bool) -> Self {
        let model = world.get::<ModelInstance>(entity).filter(|_| follows_model(collider)).map(ModelInstance::id);
        let shape = match collider.shape {
            ColliderShape::Mesh if needs_volume => ColliderShape::Convex,
            shape => shape,
        };
        let scale = scale.clamp(Vec3::splat(-WORLD_EXTENT), Vec3::splat(WORLD_EXTENT));
        Self { shape, size: collider.size, offset: collider.offset, scale, model, ground: world.get(entity).cloned() }
    }

    /// A scale that is worked out through turning parents is never twice the same.
    pub fn matches(&self, other: &Self) -> bool {
        let ground = |recipe: &Self| recipe.ground.as_ref().map(|ground| (Arc::as_ptr(&ground.heights), ground.size));
        ground(self) == ground(other)
            && (self.shape, self.size, self.offset, self.model) == (other.shape, other.size, other.offset, other.model)
            && (self.scale - other.scale).abs().cmple(self.scale.abs() * 1e-4).all()
    }

    fn primitive(&self, model: Option<&ModelInstance>) -> Solid {
        let fitted = model.filter(|_| self.size.is_none()).map(|model| {
            meshes(model).fold(Bounds::EMPTY, |all, (mesh, matrix)| all.union(mesh.bounds.transformed(&matrix)))
        });
        let fitted = fitted.filter(|bounds| !bounds.is_empty());
        let size = fitted.map_or(self.size.unwrap_or(Vec3::ONE), |bounds| bounds.half_size() * 2.0);
        let mut center = fitted.map_or(Vec3::ZERO, Bounds::center) * self.scale;
        let mut size = (size * self.scale).abs().max(Vec3::splat(THINNEST)).min(Vec3::splat(WORLD_EXTENT));
        if fitted.is_some() && size.y <= THINNEST {
            (size.y, center.y) = (SLAB, center.y - SLAB / 2.0);
        }
        let half = size / 2.0;
        let radius = half.x.max(half.z);
        let shape = match self.shape {
            ColliderShape::Sphere => SharedShape::ball(half.max_element()),
            ColliderShape::Capsule => capsule(radius, size.y),
            ColliderShape::Cylinder => SharedShape::cylinder(half.y, radius),
            _ => SharedShape::cuboid(half.x, half.y, half.z),
        };
        Solid { shape, center }
    }

    fn of_triangles(&self, model: &ModelInstance) -> Option<SharedShape> {
        let (mut points, mut triangles) = (Vec::new(), Vec::new());
        for (mesh, matrix) in meshes(model) {
            let (matrix, first) = (Affine3A::from_scale(self.scale) * matrix, points.len() as u32);
            let order = if matrix.matrix3.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
            points.extend(mesh.positions.iter().map(|&point| matrix.transform_point3(point.into())));
            triangles.extend(mesh.indices.as_chunks::<3>().0.iter().map(|corners| order.map(|at| first + corners[at])));
        }
        if !points.iter().all(|point| point.abs().cmple(Vec3::splat(WORLD_EXTENT)).all()) {
            return None;
        }
        triangles.retain(|corners| {
            let [a, b, c] = corners.map(|index| points[index as usize]);
            (b - a).cross(c - a).length_squared() > 1e-16
        });
        if triangles.is_empty() {
            return None;
        }
        let build = || match self.shape {
            ColliderShape::Mesh => SharedShape::trimesh_with_flags(points, triangles, MESH_FLAGS).ok(),
            _ => SharedShape::convex_hull(&points).filter(|hull| hull.mass_properties(1.0).mass() > THINNEST.powi(3)),
        };
        // The hull's builder asserts things that nearly flat models break.
        catch_unwind(AssertUnwindSafe(build)).ok().flatten()
    }
}

/// Without the first, a ball that rolls over a flat floor is kicked by the edges between its triangles.
const MESH_FLAGS: TriMeshFlags =
    TriMeshFlags::FIX_INTERNAL_EDGES_TWO_SIDED.union(TriMeshFlags::DELETE_DEGENERATE_TRIANGLES);

pub(super) fn capsule(radius: f32, height: f32) -> SharedShape {
    let half_axis = height / 2.0 - radius;
    if half_axis > THINNEST { SharedShape::capsule_y(half_axis, radius) } else { SharedShape::ball(radius) }
}

pub(super) fn of_character(character: &Character) -> Solid {
    let center = Vec3::Y * character.radius.max(character.height / 2.0);
    Solid { shape: capsule(character.radius, character.height), center }
}

/// The model's triangle meshes as its file poses them, each with its matrix.
fn meshes(instance: &ModelInstance) -> impl Iterator<Item = (&Mesh, Affine3A)> {
    let model = &**instance.asset();
    let shown = (0..).zip(&model.nodes).filter(|(at, _)| model.nodes.len() == 1 || instance.entity(*at).is_some());
    shown.filter_map(|(_, node)| Some((node, &model.shapes[node.shape? as usize]))).flat_map(move |(node, shape)| {
        // A skin places its vertices itself.
        let first = Some(node).filter(|node| node.skin.is_none());
        let chain = std::iter::successors(first, |node| Some(&model.nodes[node.parent? as usize]));
        let matrix = chain.fold(Affine3A::IDENTITY, |below, node| node.pose.matrix() * below);
        let meshes = shape.parts.iter().map(|part| &*part.mesh).filter(|mesh| mesh.topology == Topology::Triangles);
        meshes.map(move |mesh| (mesh, matrix))
    })
}

/// The model's address and scene, the shape, and the bits of the scale.
type Key = (usize, String, ColliderShape, [u32; 3]);

/// Shares the shapes that are made of triangles between the copies of a model.
#[derive(Default)]
pub(super) struct Shapes {
    /// Each holds its model, so that no other can take the address.
    made: FxHashMap<Key, (Arc<asset::Model>, SharedShape)>,
    sweep_at: usize,
}

impl Shapes {
    pub fn make(&mut self, world: &World, entity: Entity, recipe: &Recipe) -> Solid {
        let model = world.get::<ModelInstance>(entity).filter(|_| recipe.model.is_some());
        let shared = model.filter(|_| matches!(recipe.shape, ColliderShape::Convex | ColliderShape::Mesh));
        let shape =
            recipe.ground.as_ref().map(heightfield).or_else(|| self.of_triangles(world, entity, shared?, recipe));
        let solid = shape.map_or_else(|| recipe.primitive(model), |shape| Solid { shape, center: Vec3::ZERO });
        let center = solid.center + recipe.offset * recipe.scale;
        Solid { center: center.max(Vec3::splat(-WORLD_EXTENT)).min(Vec3::splat(WORLD_EXTENT)), ..solid }
    }

    fn of_triangles(
        &mut self,
        world: &World,
        entity: Entity,
        model: &ModelInstance,
        recipe: &Recipe,
    ) -> Option<SharedShape> {
        // Copies that are turned under a parent differ in the last bits of their scale.
        let rounded = recipe.scale.to_array().map(|scale| (scale.to_bits() + 0x40) & !0x7f);
        let scene = world.get::<Model>(entity).map(|model| model.scene.clone()).unwrap_or_default();
        let key = (Arc::as_ptr(model.asset()).addr(), scene, recipe.shape, rounded);
        if let Some((_, shape)) = self.made.get(&key) {
            return Some(shape.clone());
        }
        if self.made.len() >= self.sweep_at {
            self.made.retain(|_, (_, shape)| Arc::strong_count(&shape.0) > 1);
            self.sweep_at = self.made.len() * 2 + 16;
        }
        let shape = Recipe { scale: rounded.map(f32::from_bits).into(), ..recipe.clone() }.of_triangles(model)?;
        self.made.insert(key, (model.asset().clone(), shape.clone()));
        Some(shape)
    }
}
