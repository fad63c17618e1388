//! From static colliders to a navigation mesh.

use std::panic::{AssertUnwindSafe, catch_unwind};

use glam::{Vec3, Vec3A};
use rerecast::{Aabb3d, AreaType, BuildContoursFlags, DetailNavmesh, HeightfieldBuilder, PolygonNavmesh};

use super::mesh::{NavMesh, Side};
use crate::asset::Bounds;
use crate::ecs::{Entity, World};
use crate::physics::{Scenery, placement, with_scenery};
use crate::profile::{self, name};
use crate::scene::Navigation;

/// The cells of a larger level are made coarser, to bound the time and the memory of a bake.
const MOST_CELLS: f32 = 2e6;
const MOST_CELLS_ALONG: f32 = 8000.0;
const CORNERS: u16 = 6;

/// Bakes a mesh from the world's static colliders as they are now, by its `Navigation` settings or the default ones.
/// It is empty if nothing can be walked on.
pub fn bake(world: &mut World) -> NavMesh {
    let _scope = profile::scope(name!("bake navigation"));
    let found = world.query::<(Entity, &Navigation)>().next();
    let settings = found.map(|(_, settings)| settings.clone()).unwrap_or_default();
    let center = found.and_then(|(entity, _)| placement(world, entity)).map(|placed| placed.position);
    let limit =
        center.zip(settings.size).map(|(center, size)| Bounds { min: center - size / 2.0, max: center + size / 2.0 });
    with_scenery(world, &settings.ignores, |scenery| {
        // Rerecast indexes and subtracts without checks in places.
        let baked = catch_unwind(AssertUnwindSafe(|| build(scenery, &settings, limit)));
        let baked = baked.unwrap_or_else(|_| Err("the baker gave up on its shapes".into()));
        baked.unwrap_or_else(|cause| {
            tracing::warn!("the level has no navigation mesh: {cause}; see its colliders and its Navigation settings");
            NavMesh::default()
        })
    })
}

fn build(
    scenery: &Scenery,
    settings: &Navigation,
    limit: Option<Bounds>,
) -> Result<NavMesh, Box<dyn std::error::Error>> {
    let all = scenery.bounds();
    let area = limit.map_or(all, |limit| Bounds { min: all.min.max(limit.min), max: all.max.min(limit.max) });
    if !area.min.cmple(area.max).all() {
        return Err("it has no static collider to walk on".into());
    }
    let size = area.max - area.min + Vec3::Y * settings.agent_height;
    let cell = settings.cell_size.max((size.x * size.z / MOST_CELLS).sqrt()).max(size.x.max(size.z) / MOST_CELLS_ALONG);
    if cell > settings.cell_size {
        tracing::warn!(
            "the level is large, so its navigation mesh has cells of {cell:.2} m; `Navigation.size` bakes a part of it"
        );
    }
    let layer = (cell / 4.0).max(size.y / MOST_CELLS_ALONG);
    let height = (settings.agent_height / layer).ceil().max(3.0) as u16;
    // A slope rises by this much from cell to cell, which must not count as a step that is too high.
    let slope = (cell * settings.max_slope.min(60.0).to_radians().tan() / layer).ceil();
    let climb = (settings.step_height / layer + 0.01).floor().max(slope).min(MOST_CELLS_ALONG) as u16;

    let aabb = Aabb3d { min: area.min - Vec3::new(cell, layer * 1.5, cell), max: area.min + size + cell };
    let mut field = HeightfieldBuilder { aabb, cell_size: cell, cell_height: layer }.build()?;
    let steepest = (settings.max_slope + 0.1).to_radians().cos();
    // Rerecast draws a stray row of cells for a triangle that ends on the line between two rows.
    let off_the_lines = |point: Vec3| {
        let cells = (point - aabb.min) / cell;
        Vec3A::from(
            (aabb.min + (cells.floor() + cells.fract_gl().clamp(Vec3::splat(0.02), Vec3::splat(0.98))) * cell)
                .with_y(point.y),
        )
    };
    let mut drawn = Ok(());
    scenery.for_each_triangle(Bounds { min: aabb.min, max: aabb.max }, |[a, b, c]| {
        let is_ground = (b - a).cross(c - a).normalize_or_zero().y >= steepest;
        let kind = if is_ground { AreaType::DEFAULT_WALKABLE } else { AreaType::NOT_WALKABLE };
        if drawn.is_ok() {
            drawn = field.rasterize_triangle([a, b, c].map(off_the_lines), kind, climb);
        }
    });
    drawn?;
    field.filter_low_hanging_walkable_obstacles(climb);
    // On stairs, a cell has a step on each side.
    field.filter_ledge_spans(height, climb * 2);
    field.filter_walkable_low_height_spans(height);

    let mut compact = field.into_compact(height, climb)?;
    compact.erode_walkable_area((settings.agent_radius / cell - 0.01).ceil().min(120.0) as u16);
    compact.build_distance_field();
    compact.build_regions(0, 16, 400)?;
    let polygons = compact.build_contours(1.1, 0, BuildContoursFlags::default()).into_polygon_mesh(CORNERS)?;
    if polygons.polygon_count() == 0 {
        return Err("nothing in it is wide and flat enough to walk on".into());
    }
    let detail = DetailNavmesh::new(&polygons, &compact, (cell * 6.0).max(size.x.max(size.z) / 100.0), layer * 2.0)?;
    Ok(convert(&polygons, &detail, scenery))
}

fn convert(polygons: &PolygonNavmesh, detail: &DetailNavmesh, scenery: &Scenery) -> NavMesh {
    let unit = Vec3::new(polygons.cell_size, polygons.cell_height, polygons.cell_size);
    let rows = polygons.polygons.chunks(CORNERS.into()).zip(polygons.polygon_neighbors.chunks(CORNERS.into()));
    let all = rows.zip(&detail.meshes).map(|((corners, neighbours), surface)| {
        let sides = corners.iter().zip(neighbours).take_while(|(corner, _)| **corner != PolygonNavmesh::NO_INDEX);
        let sides = sides.map(|(&corner, &neighbour)| Side {
            start: polygons.aabb.min + polygons.vertices[usize::from(corner)].as_vec3() * unit,
            neighbour: (usize::from(neighbour) < detail.meshes.len()).then_some(neighbour.into()),
        });
        let points = &detail.vertices[surface.base_vertex_index as usize..];
        let triangles =
            detail.triangles[surface.base_triangle_index as usize..].iter().take(surface.triangle_count as usize);
        // The baker lifts the surface by a layer.
        let lowered = |corners: &[u8; 3]| corners.map(|index| points[usize::from(index)] - Vec3::Y * unit.y);
        (sides.collect(), triangles.map(lowered).collect())
    });
    // The baker sees surfaces alone, so it finds a floor inside every tall block.
    NavMesh::new(all, unit.x, |point| !scenery.contains(point + Vec3::Y * unit.y * 6.0))
}
