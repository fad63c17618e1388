//! Plans a frame's views and culls them. It holds whatever lasts from one picture to the next.

use glam::{Affine3A, Vec3, Vec4};
use smallvec::SmallVec;

use super::environment::{Cubes, Probes, ROUGHNESS_MIPS, SkyState};
use super::lens::{CUBE_FACES, Lens};
use super::memory::{Gpu, OwnedImage};
use super::passes::post::{Adaptation, Temporal};
use super::scene::Scene;
use super::settings::Look;
use super::shadows::{ShadowView, Shadows};
use super::snapshot::{Light, LightKind};
use super::visibility::{Purpose, Sight, Subject, Visible};
use super::{Snapshot, Viewpoint};
use crate::gpu::{Format, ImageDesc, Result};
use crate::jobs;
use crate::profile::name;
use crate::scene::{Antialiasing, DebugView, Exposure, Fog};

/// What has happened since the last picture.
#[derive(Clone, Copy, Default)]
struct News {
    /// The world is another one.
    pub restart: bool,
    /// What resting probes hold is out of date.
    pub probes_stale: bool,
}

pub(super) struct Stage {
    pub shadows: Shadows,
    pub sky: SkyState,
    pub probes: Probes,
    pub cubes: Cubes,
    pub brdf_table: OwnedImage,
    pub temporal: Temporal,
    pub adaptation: Adaptation,
    news: News,
    /// The lights and the fog when probes were last asked to follow changes.
    lights: Vec<Light>,
    fog: Option<Fog>,
    followed: bool,
    /// Whether this is the first picture.
    pub is_new: bool,
    /// The size of the picture.
    pub size: [u32; 2],
    /// The camera's view, then the others in the order in which they are drawn. Only `used` are this frame's.
    views: Vec<Visible>,
    used: usize,
    warned_of_camera: bool,
}

impl Stage {
    pub fn new(device: &Gpu) -> Result<Self> {
        Ok(Self {
            shadows: Shadows::default(),
            sky: SkyState::new(),
            probes: Probes::default(),
            cubes: Cubes::new(device, 1 << (ROUGHNESS_MIPS - 1), 1)?,
            brdf_table: OwnedImage::new(device, "brdf table", ImageDesc::target([32; 2], Format::Rg16F))?,
            temporal: Temporal::default(),
            adaptation: Adaptation::default(),
            news: News::default(),
            lights: Vec::new(),
            fog: None,
            followed: false,
            is_new: true,
            size: [0; 2],
            views: Vec::new(),
            used: 0,
            warned_of_camera: false,
        })
    }

    pub fn views(&self) -> &[Visible] {
        &self.views[..self.used]
    }

    /// Takes note of a snapshot, whether or not a picture is drawn of it.
    pub fn note_changes(&mut self, snapshot: &Snapshot, scene_changed: bool) {
        self.news.restart |= snapshot.restart;
        // The last asset arrives in the frame in which loading is found to be over.
        if std::mem::replace(&mut self.followed, snapshot.view.refresh_probes) || self.followed {
            self.news.probes_stale |=
                scene_changed || self.lights != snapshot.lights || self.fog != snapshot.effects.fog;
            self.fog = snapshot.effects.fog;
            self.lights.clone_from(&snapshot.lights);
        }
    }

    pub fn plan(&mut self, device: &Gpu, scene: &mut Scene, look: &Look, snapshot: &mut Snapshot) -> Result<()> {
        let (news, largest) = (std::mem::take(&mut self.news), device.info().limits.image_size);
        self.is_new = self.size == [0; 2];
        self.size = snapshot.view.size;
        let size =
            self.size.map(|side| ((side as f32 * look.picture.scale).round() as u32).clamp(1, largest.max(side)));
        let lens = Lens::camera(&self.viewpoint(snapshot), self.size);
        let shaded = look.picture.debug == DebugView::None;
        let temporal = (shaded && look.picture.antialiasing == Antialiasing::Taa).then_some(size);
        let jitter = self.temporal.advance(device, lens, temporal, news.restart)?;
        let exposure = Exposure { automatic: look.exposure.automatic && shaded, ..look.exposure };
        self.adaptation.advance(device, exposure, snapshot.view.time, news.restart)?;

        let (probes, cube_size) = (if look.probes { snapshot.probes.len() } else { 0 }, look.quality.reflection_size);
        let sun = snapshot.lights.first().filter(|it| it.kind == LightKind::Sun);
        let lost = self.cubes.reserve(device, cube_size, Probes::cubes_for(probes))?;
        self.sky.pending = None;
        if look.fixed_ambient.is_none() {
            self.sky.prepare(device, sun, snapshot.has_sun, &scene.catalog.textures, cube_size, lost)?;
        }
        self.probes.update(
            &mut snapshot.probes[..probes],
            lens.eye,
            look.gain(),
            news.probes_stale,
            lost || news.restart,
        );
        let captures: SmallVec<[_; 4]> = self.probes.captures().copied().collect();
        let spheres: SmallVec<[Vec4; 4]> = captures.iter().map(|capture| capture.sphere()).collect();
        scene.terrains.choose_detail(&lens, size[1]);
        self.shadows.disturb(scene.terrains.disturbed.drain(..).as_slice());
        self.shadows.plan(device, look, &lens, &snapshot.lights, &spheres)?;

        self.used = 0;
        self.add(device, Sight::lit(Purpose::Camera, Lens { jitter, ..lens }, size, self.shadows.cascades));
        for index in 0..self.shadows.draws.len() {
            self.add_shadow(device, self.shadows.draws[index]);
        }
        for capture in captures {
            let shadow = sun.and_then(|sun| self.shadows.around_probe(sun, capture.sphere()));
            shadow.into_iter().for_each(|(view, _)| self.add_shadow(device, view));
            for (face, axes) in (0..).zip(CUBE_FACES) {
                let lens = Lens::perspective(
                    capture.position(),
                    axes,
                    1.0,
                    capture.placed.probe.near.max(1e-3),
                    f32::INFINITY,
                );
                let cascades = shadow.map(|(_, cascades)| cascades).unwrap_or_default();
                self.add(
                    device,
                    Sight::lit(Purpose::Probe { cube: capture.cube, face }, lens, [cube_size; 2], cascades),
                );
            }
        }
        Ok(())
    }

    fn viewpoint(&mut self, snapshot: &Snapshot) -> Viewpoint {
        snapshot.camera.unwrap_or_else(|| {
            if !snapshot.view.refresh_probes && !std::mem::replace(&mut self.warned_of_camera, true) {
                tracing::warn!("the level has no active Camera, so it is shown from near the origin");
            }
            Viewpoint { transform: Affine3A::from_translation(Vec3::new(0.0, 1.7, 6.0)), ..Viewpoint::default() }
        })
    }

    fn add_shadow(&mut self, device: &Gpu, view: ShadowView) {
        self.add(device, Sight::shadow(&view, self.shadows.image(view.kind).desc.size));
    }

    fn add(&mut self, device: &Gpu, sight: Sight) {
        if self.used == self.views.len() {
            self.views.push(Visible::new(device));
        }
        self.views[self.used].sight = sight;
        self.used += 1;
    }

    pub fn cull(&mut self, scene: &Scene, look: &Look, snapshot: &Snapshot) -> Result<()> {
        let (lights, shadow_slots, time) = (&snapshot.lights, &self.shadows.slots, snapshot.view.time as f32);
        let camera = self.views[0].sight;
        let name = |view: &Visible| match view.sight.purpose {
            Purpose::Camera => name!("cull camera"),
            Purpose::Probe { .. } => name!("cull probe"),
            Purpose::Shadow { .. } => name!("cull shadow"),
        };
        jobs::fan_out(&mut self.views[..self.used], name, |view| {
            view.outcome = view.cull(Subject { scene, look, lights, shadow_slots, time, camera })
        });
        for view in &self.views[..self.used] {
            // A surface shader may cut its caster differently in each frame.
            let animated = || view.opaque.runs.iter().any(|run| scene.catalog.groups[run.group].shader.is_some());
            if let Purpose::Shadow { kind, layer } = view.sight.purpose
                && animated()
            {
                self.shadows.forget(kind, layer);
            }
        }
        self.views().iter().try_for_each(|view| view.outcome.clone())
    }
}
