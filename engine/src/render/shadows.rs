//! Decides which shadow maps a frame needs, and which of those it must draw.

use glam::{Vec2, Vec3, Vec4};

use super::lens::{CUBE_FACES, Frustum, Lens, across};
use super::memory::{Gpu, OwnedImage};
use super::settings::Look;
use super::snapshot::{Light, LightKind};
use crate::asset::Bounds;
use crate::ecs::Entity;
use crate::gpu::{Format, ImageDesc, Result, Shape};

/// The near plane of spot and point shadows. Matches `shadows.glsl`.
const NEAR: f32 = 0.05;
/// Shaders leave the rim of a cascade to the filter, and blend into the next before that.
const CASCADE_MARGIN: f32 = 1.1;
/// Each cascade ends this many times further away than the one before.
const CASCADE_RATIO: f32 = 2.6;
/// How far the sun's shadows reach under the plain preset.
const PLAIN_DISTANCE: f32 = 100.0;

/// A layer of a shadow map that is to be drawn.
#[derive(Clone, Copy)]
pub(super) struct ShadowView {
    pub kind: LightKind,
    pub layer: u32,
    pub lens: Lens,
    pub frustum: Frustum,
}

impl ShadowView {
    fn new(kind: LightKind, layer: usize, lens: Lens) -> Self {
        let frustum = if kind == LightKind::Sun { lens.frustum().open_toward_eye() } else { lens.frustum() };
        Self { kind, layer: layer as u32, lens, frustum }
    }
}

/// The sun's maps for one view.
#[derive(Clone, Copy, Default)]
pub(super) struct Cascades {
    pub first_layer: u32,
    pub count: usize,
    /// The centre and radius of each.
    pub spheres: [Vec4; 4],
}

#[derive(Default)]
struct Map {
    image: Option<OwnedImage>,
    /// What each layer holds, if that is still true.
    drawn: Vec<Option<ShadowView>>,
    /// The light that has each spot layer or cube.
    owners: Vec<Option<Entity>>,
}

impl Map {
    /// Makes room for `slots` layers or cubes. With none ever needed, the map is one texel.
    fn reserve(&mut self, device: &Gpu, kind: LightKind, size: u32, slots: usize) -> Result<()> {
        let slots = slots.max(self.owners.len());
        let count = slots.max(1) as u32;
        let shape = if kind == LightKind::Point { Shape::CubeArray(count) } else { Shape::Array(count) };
        let desc = ImageDesc { shape, ..ImageDesc::target([if slots == 0 { 1 } else { size }; 2], Format::Depth32F) };
        if OwnedImage::ensure(&mut self.image, device, "shadow maps", desc)? {
            self.drawn = vec![None; shape.layers() as usize];
            self.owners.resize(slots, None);
        }
        Ok(())
    }

    fn request(&mut self, view: ShadowView, draws: &mut Vec<ShadowView>) {
        let drawn = &mut self.drawn[view.layer as usize];
        if drawn.is_none_or(|drawn| drawn.lens != view.lens) {
            draws.push(*drawn.insert(view));
        }
    }
}

#[derive(Default)]
pub(super) struct Shadows {
    /// By [`LightKind`].
    maps: [Map; 3],
    /// The layers that this frame draws.
    pub draws: Vec<ShadowView>,
    pub cascades: Cascades,
    /// The layer or cube of each of the frame's lights, or -1.
    pub slots: Vec<f32>,
    /// Importance and index of the lights that want a slot.
    wanted: Vec<(f32, usize)>,
}

/// An orthographic lens around a sphere, moved by whole texels so that edges stay still as the sphere moves.
fn cascade(direction: Vec3, center: Vec3, radius: f32, size: u32) -> (Lens, Vec4) {
    let (axes, texel) = (across(direction), 2.0 * radius / size as f32);
    let center: Vec3 = axes.iter().map(|&axis| axis * (axis.dot(center) / texel).round() * texel).sum();
    let lens = Lens {
        eye: center,
        axes,
        half: Vec2::splat(radius),
        near: -radius,
        far: radius,
        orthographic: true,
        jitter: Vec2::ZERO,
    };
    (lens, center.extend(radius))
}

/// The smallest sphere around a slice of a view: how far ahead its centre is, and its radius. Neither changes
/// as the camera turns.
fn slice_sphere(camera: &Lens, near: f32, far: f32) -> (f32, f32) {
    let [near_corner, far_corner] =
        [near, far].map(|depth| camera.half.length() * if camera.orthographic { 1.0 } else { depth });
    let ahead = (0.5 * (near + far) + 0.5 * (far_corner.powi(2) - near_corner.powi(2)) / (far - near)).min(far);
    (ahead, far_corner.hypot(far - ahead))
}

impl Shadows {
    pub fn image(&self, kind: LightKind) -> &OwnedImage {
        self.maps[kind as usize].image.as_ref().expect("shadows are planned before they are used")
    }

    /// Forgets the layers in which something has changed. Every frame must call it.
    pub fn disturb(&mut self, changes: &[Bounds]) {
        for drawn in self.maps.iter_mut().flat_map(|map| &mut map.drawn) {
            drawn.take_if(|view| changes.iter().any(|bounds| view.frustum.touches(bounds)));
        }
    }

    /// Has a layer drawn again in the next frame.
    pub fn forget(&mut self, kind: LightKind, layer: u32) {
        self.maps[kind as usize].drawn[layer as usize] = None;
    }

    /// `probes` holds a sphere for each probe that this frame draws, whose lights need shadows too.
    pub fn plan(&mut self, device: &Gpu, look: &Look, camera: &Lens, lights: &[Light], probes: &[Vec4]) -> Result<()> {
        self.draws.clear();
        self.slots.clear();
        self.slots.resize(lights.len(), -1.0);
        self.plan_sun(device, look, camera, lights.first(), !probes.is_empty())?;
        let (frustum, gain) = (camera.frustum(), look.gain());
        for (kind, budget) in [LightKind::Spot, LightKind::Point].into_iter().zip(look.quality.shadow_budgets) {
            self.wanted.clear();
            for (index, light) in
                lights.iter().enumerate().filter(|(_, it)| it.shadows && it.kind == kind && look.shadows)
            {
                let in_probe = probes.iter().any(|probe| light.touches_sphere(probe.truncate(), probe.w, gain));
                if in_probe || frustum.touches_sphere(light.position, light.reach(gain)) {
                    // A light keeps its slot until another matters clearly more, or shadows would flicker between them.
                    let loyalty = if self.maps[kind as usize].owners.contains(&Some(light.entity)) { 1.3 } else { 1.0 };
                    let importance = light.color.max_element() / (light.position.distance_squared(camera.eye) + 1.0);
                    self.wanted.push((importance * loyalty, index));
                }
            }
            self.wanted.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            self.wanted.truncate(budget);
            self.plan_local(device, look, kind, budget, lights)?;
        }
        Ok(())
    }

    fn plan_sun(&mut self, device: &Gpu, look: &Look, camera: &Lens, sun: Option<&Light>, spare: bool) -> Result<()> {
        let sun = sun.filter(|sun| sun.kind == LightKind::Sun && sun.shadows && look.shadows);
        let (map, size) = (&mut self.maps[LightKind::Sun as usize], look.quality.shadow_sizes[0]);
        let count = if sun.is_some() { look.quality.cascades } else { 0 };
        self.cascades = Cascades { count, ..Cascades::default() };
        map.reserve(device, LightKind::Sun, size, count + usize::from(spare && count > 0))?;
        let Some(sun) = sun else { return Ok(()) };
        self.slots[0] = 0.0;
        let reach = if look.fixed_ambient.is_some() { PLAIN_DISTANCE } else { sun.range };
        let (mut near, depth) = (camera.near, (reach.min(camera.far) - camera.near).max(1e-3));
        for index in 0..count {
            let far = camera.near + depth / CASCADE_RATIO.powi((count - 1 - index) as i32);
            let (ahead, radius) = slice_sphere(camera, std::mem::replace(&mut near, far), far);
            let lens;
            (lens, self.cascades.spheres[index]) =
                cascade(sun.direction, camera.eye + camera.forward() * ahead, radius * CASCADE_MARGIN, size);
            map.request(ShadowView::new(LightKind::Sun, index, lens), &mut self.draws);
        }
        Ok(())
    }

    fn plan_local(
        &mut self,
        device: &Gpu,
        look: &Look,
        kind: LightKind,
        budget: usize,
        lights: &[Light],
    ) -> Result<()> {
        let map = &mut self.maps[kind as usize];
        let size = look.quality.shadow_sizes[if kind == LightKind::Spot { 1 } else { 2 }];
        let slots = if self.wanted.is_empty() { 0 } else { self.wanted.len().next_power_of_two().min(budget) };
        map.reserve(device, kind, size, slots)?;
        for owner in &mut map.owners {
            owner.take_if(|owner| !self.wanted.iter().any(|&(_, index)| lights[index].entity == *owner));
        }
        for &(_, index) in &self.wanted {
            let light = &lights[index];
            let owned = map.owners.iter().position(|owner| *owner == Some(light.entity));
            let Some(slot) = owned.or_else(|| map.owners.iter().position(Option::is_none)) else { continue };
            (map.owners[slot], self.slots[index]) = (Some(light.entity), slot as f32);
            let spot = [across(light.direction)];
            let (faces, tangent) =
                if kind == LightKind::Spot { (&spot[..], light.tangent) } else { (&CUBE_FACES[..], 1.0) };
            for (face, &axes) in faces.iter().enumerate() {
                // The map has no far plane, but nothing beyond the light's reach need be drawn.
                let bounded =
                    Lens::perspective(light.position, axes, tangent, NEAR, light.reach(look.gain()).max(2.0 * NEAR));
                map.request(ShadowView::new(kind, slot * faces.len() + face, bounded), &mut self.draws);
            }
        }
        Ok(())
    }

    /// One map of the sun's shadows around a probe. All probes take turns with one spare layer.
    pub fn around_probe(&mut self, sun: &Light, sphere: Vec4) -> Option<(ShadowView, Cascades)> {
        let (map, layer) = (&mut self.maps[LightKind::Sun as usize], self.cascades.count);
        let size = map.image.as_ref().filter(|_| layer > 0)?.desc.size[0];
        let (lens, sphere) = cascade(sun.direction, sphere.truncate(), sphere.w * CASCADE_MARGIN, size);
        map.drawn[layer] = None;
        Some((
            ShadowView::new(LightKind::Sun, layer, lens),
            Cascades { first_layer: layer as u32, count: 1, spheres: [sphere; 4] },
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cascade_moves_by_whole_texels() {
        let direction = Vec3::new(0.3, -0.8, 0.2).normalize();
        let texel_of = |center: Vec3| {
            let (lens, _) = cascade(direction, center, 8.0, 1024);
            lens.matrix().project_point3(Vec3::new(1.0, 0.0, 2.0) - lens.eye).truncate() * 512.0
        };
        for step in 1..50 {
            let moved = texel_of(Vec3::new(0.013, 0.002, 0.007) * step as f32) - texel_of(Vec3::ZERO);
            assert!(moved.abs_diff_eq(moved.round(), 0.01), "{moved}");
        }
    }

    #[test]
    fn the_sphere_of_a_slice_holds_its_corners() {
        for tangent in [0.2, 0.6, 2.0] {
            let camera = Lens::perspective(Vec3::ZERO, CUBE_FACES[4], tangent, 0.1, 100.0);
            let (ahead, radius) = slice_sphere(&camera, 4.0, 11.0);
            for depth in [4.0, 11.0] {
                assert!((Vec3::new(tangent, tangent, 1.0) * depth).distance(Vec3::Z * ahead) <= radius * 1.0001);
            }
        }
    }
}
