//! Adding entities so that they are ready for use, and standing them on the level.

use anyhow::Result;
use ashlar_engine::asset::Bounds;
use ashlar_engine::describe::{Describe, Table, Value};
use ashlar_engine::scene::Transform;
use glam::Vec3;

use super::edits::at;
use super::{Workspace, model_name};
use crate::look;

impl Workspace {
    pub(super) fn add_component(&mut self, name: &'static str, place: Vec3) -> Result<()> {
        if name == "Terrain" {
            return self.add_terrain();
        }
        let height = if name.ends_with("Light") || name == "Camera" || name == "ReflectionProbe" { 2.0 } else { 0.0 };
        let mut transform = Table::from_iter([("position", (place + Vec3::Y * height).to_value())]);
        match name {
            "SpotLight" => transform.insert("rotation", [-90.0, 0.0, 0.0].to_value()),
            "DirectionalLight" => transform.insert("rotation", [-50.0, 30.0, 0.0].to_value()),
            _ => {}
        }
        let components = [("Transform", Value::Table(transform)), (name, Value::Table(Table::new()))];
        self.selection = vec![self.document.add(&look::title(name), components)];
        Ok(())
    }

    /// A shape is for blocking out, so it is solid.
    pub(super) fn add_model(&mut self, path: &str, place: Vec3) {
        let bounds = self.assets.model_now(path).map_or(Bounds::EMPTY, |model| model.bounds());
        let lift = if path == "builtin:plane" { 0.01 } else { lift(bounds) };
        let collider = path.strip_prefix("builtin:").map(|shape| match shape {
            "cube" => "{}".to_owned(),
            "sphere" | "capsule" | "cylinder" => format!("{{ shape = '{shape}' }}"),
            "cone" | "ramp" => "{ shape = 'convex' }".to_owned(),
            _ => "{ shape = 'mesh' }".to_owned(),
        });
        let components = [
            ("Transform", at(place + Vec3::Y * lift)),
            ("Model", Value::Table(Table::from_iter([("path", path.into())]))),
        ];
        let collider = collider.map(|text| ("Collider", Value::parse(&text)));
        self.selection =
            vec![self.document.add(&look::title(model_name(path)), components.into_iter().chain(collider))];
    }

    /// Stands each selected entity on what is under it, or else at height 0.
    pub(super) fn drop_to_surface(&mut self) {
        let roots = self.document.topmost(&self.selection);
        let falling: std::collections::HashSet<_> =
            roots.iter().flat_map(|id| self.document.outline().subtree(id)).collect();
        for id in &roots {
            let origin = Vec3::from(self.document.world_matrix(id).translation);
            let bounds =
                Some(self.stage.bounds(id)).filter(|bounds| !bounds.is_empty()).unwrap_or(Bounds::around([origin]));
            // From its top, so that what is half sunk comes up, and under its corners too, so that it rests on an edge.
            let (top, reach) = (bounds.center().with_y(bounds.max.y + 0.01), bounds.half_size() * 0.8);
            let floor = |(x, z): (f32, f32)| {
                let from = top + Vec3::new(x, 0.0, z) * reach;
                Some(top.y - self.stage.pick_among(from, Vec3::NEG_Y, |id| !falling.contains(id))?.1)
            };
            let floors = [(0.0, 0.0), (1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)].into_iter().filter_map(floor);
            let landed = origin + Vec3::Y * (floors.reduce(f32::max).unwrap_or(0.0) - bounds.min.y);
            let position = self.document.parent_matrix(id).inverse().transform_point3(landed);
            self.document.set_transform(
                "Drop to the surface",
                id,
                Transform { position, ..self.document.transform(id) },
            );
        }
    }
}

/// How far a model must rise to stand on the floor. One whose origin is near its foot, and a floor tile, are meant to sink.
fn lift(bounds: Bounds) -> f32 {
    let (size, depth) = (bounds.half_size() * 2.0, -bounds.min.y);
    let is_meant = bounds.is_empty() || depth < 0.1 * size.y || size.y < 0.1 * size.x.min(size.z);
    if is_meant { 0.0 } else { (depth * 1e3).round() / 1e3 }
}
