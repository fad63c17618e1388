//! The player's settings, and what they make of a level's own.

use glam::Vec3;

use crate::describe::{self, Describe, Value};
use crate::ecs::{Component, Entity, World};
use crate::gpu::Info;
use crate::scene::{
    AmbientOcclusion, Antialiasing, Bloom, DebugView, DepthOfField, Exposure, Fog, Grain, Picture, ScreenReflections,
    ToneMapping, Vignette,
};

/// How much work goes into a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Describe)]
#[non_exhaustive]
pub enum Preset {
    /// Lights and shadows alone, the same on every device, for comparisons. It ignores the level's sky and effects.
    Plain,
    /// Small shadow maps, few samples, and only the effects that the level asks for.
    Low,
    /// Adds ambient occlusion and bloom to any level.
    #[default]
    Medium,
    /// Large shadow maps and many samples; adds screen-space reflections.
    High,
}

/// The `render.*` settings. Each one that is set overrides the preset and the level.
///
/// A game changes them by putting these on an entity, where they override the renderer's own.
#[derive(Clone, Debug, Default, PartialEq, Describe)]
#[non_exhaustive]
pub struct Settings {
    /// By default low on a software device, and high on any other.
    pub preset: Option<Preset>,
    /// Shadows of all lights.
    pub shadows: Option<bool>,
    /// Screen-space ambient occlusion.
    pub ssao: Option<bool>,
    /// The glow around bright things.
    pub bloom: Option<bool>,
    /// Fog.
    pub fog: Option<bool>,
    /// Blur out of focus.
    pub depth_of_field: Option<bool>,
    /// Film grain.
    pub grain: Option<bool>,
    /// Screen-space reflections and reflection probes.
    pub reflections: Option<bool>,
    /// Smoothed edges.
    pub antialiasing: Option<bool>,
    /// The edges of triangles.
    pub wireframe: Option<bool>,
    /// Terrain is tessellated where the device can. Otherwise it is drawn as a mesh in chunks.
    pub tessellation: Option<bool>,
    /// The scene is drawn at this many times the picture's size.
    #[describe(min = 0.25, max = 2)]
    pub scale: Option<f32>,
    /// Shows one of the renderer's inputs in place of the scene.
    pub debug: Option<DebugView>,
}

impl Settings {
    /// These, but for each that `other` sets.
    #[must_use]
    pub fn overridden_by(&self, other: &Self) -> Self {
        Self {
            preset: other.preset.or(self.preset),
            shadows: other.shadows.or(self.shadows),
            ssao: other.ssao.or(self.ssao),
            bloom: other.bloom.or(self.bloom),
            fog: other.fog.or(self.fog),
            depth_of_field: other.depth_of_field.or(self.depth_of_field),
            grain: other.grain.or(self.grain),
            reflections: other.reflections.or(self.reflections),
            antialiasing: other.antialiasing.or(self.antialiasing),
            wireframe: other.wireframe.or(self.wireframe),
            tessellation: other.tessellation.or(self.tessellation),
            scale: other.scale.or(self.scale),
            debug: other.debug.or(self.debug),
        }
    }

    /// These, with each that is not set as the level and the preset decide it.
    #[must_use]
    pub fn in_effect(&self, world: &World) -> Self {
        let device = Info { backend: "", name: String::new(), software: false, limits: Default::default() };
        let look = Look::new(self, &Effects::of(world), &device);
        Self {
            preset: self.preset.or(Some(Preset::for_device(device.software))),
            shadows: Some(look.shadows),
            ssao: Some(look.occlusion.is_some()),
            bloom: Some(look.bloom.is_some()),
            fog: Some(look.fog.is_some()),
            depth_of_field: Some(look.depth_of_field.is_some()),
            grain: Some(look.grain.is_some()),
            reflections: Some(look.reflections.is_some()),
            antialiasing: Some(look.picture.antialiasing != Antialiasing::None),
            wireframe: Some(look.picture.wireframe),
            tessellation: self.tessellation.or(Some(true)),
            scale: Some(look.picture.scale),
            debug: Some(look.picture.debug),
        }
    }

    /// Sets one of them from text, as in `set("render.shadows", "false")`.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), describe::Error> {
        let describe::Kind::Struct(shape) = Self::kind() else { unreachable!("settings are a struct") };
        let keys: Vec<_> = shape.fields.iter().map(|field| format!("render.{}", field.name)).collect();
        match key.strip_prefix("render.").filter(|_| keys.iter().any(|known| known == key)) {
            Some(field) => Describe::set_field(self, field, &Value::parse(value)),
            None => Err(describe::Error::unknown("setting", key, keys.iter().map(String::as_str))),
        }
    }
}

/// The effects that a level has components for.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effects {
    pub exposure: Option<Exposure>,
    pub fog: Option<Fog>,
    pub bloom: Option<Bloom>,
    pub depth_of_field: Option<DepthOfField>,
    pub grain: Option<Grain>,
    pub vignette: Option<Vignette>,
    pub occlusion: Option<AmbientOcclusion>,
    pub reflections: Option<ScreenReflections>,
    pub picture: Option<Picture>,
}

/// The `T` of the entity with the lowest index, which in a level is the first.
fn first<T: Component + Copy>(world: &World) -> Option<T> {
    world.query::<(Entity, &T)>().min_by_key(|(entity, _)| entity.index()).map(|(_, it)| *it)
}

impl Effects {
    pub fn of(world: &World) -> Self {
        Self {
            exposure: first(world),
            fog: first(world),
            bloom: first(world),
            depth_of_field: first(world),
            grain: first(world),
            vignette: first(world),
            occlusion: first(world),
            reflections: first(world),
            picture: first(world),
        }
    }
}

/// The sizes and counts of a preset.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quality {
    pub cascades: usize,
    /// The side of a cascade, of a spot's map and of a point light's cube.
    pub shadow_sizes: [u32; 3],
    /// How many spot and point lights have shadows at once.
    pub shadow_budgets: [usize; 2],
    /// The side of the cubes that are reflected.
    pub reflection_size: u32,
    pub anisotropy: u8,
    /// How many pixels a coarser level of detail may be off by; 0 keeps the finest.
    pub detail_error: f32,
    /// Multiplies the samples of each effect.
    pub samples: u32,
}

impl Preset {
    /// The one that a device gets unless it is told otherwise.
    pub fn for_device(software: bool) -> Self {
        if software { Self::Low } else { Self::High }
    }

    fn quality(self) -> Quality {
        let (cascades, shadow_sizes, shadow_budgets, reflection_size, anisotropy, detail_error, samples) = match self {
            Self::Plain => (4, [1024, 1024, 512], [16, 8], 16, 1, 0.0, 2),
            Self::Low => (3, [1024, 512, 256], [4, 4], 64, 1, 2.0, 1),
            Self::Medium => (4, [1536, 1024, 512], [8, 8], 128, 4, 1.0, 2),
            Self::High => (4, [2048, 1024, 512], [16, 12], 256, 16, 0.5, 3),
        };
        Quality { cascades, shadow_sizes, shadow_budgets, reflection_size, anisotropy, detail_error, samples }
    }
}

/// What a frame is to look like. An effect that is `None` is off.
#[derive(Clone, Copy, Debug)]
pub(super) struct Look {
    pub quality: Quality,
    /// Set in the plain preset, which has this light in place of a sky.
    pub fixed_ambient: Option<Vec3>,
    pub shadows: bool,
    pub probes: bool,
    pub tessellation: bool,
    pub exposure: Exposure,
    pub picture: Picture,
    pub fog: Option<Fog>,
    pub bloom: Option<Bloom>,
    pub depth_of_field: Option<DepthOfField>,
    pub grain: Option<Grain>,
    pub vignette: Option<Vignette>,
    pub occlusion: Option<AmbientOcclusion>,
    pub reflections: Option<ScreenReflections>,
}

/// The switch decides, then the level's component, then the preset.
fn choose<T: Default + Copy>(
    switch: Option<bool>,
    level: Option<T>,
    enabled: fn(T) -> bool,
    preset: bool,
) -> Option<T> {
    switch.or(level.map(enabled)).unwrap_or(preset).then(|| level.unwrap_or_default())
}

impl Look {
    pub fn new(settings: &Settings, level: &Effects, device: &Info) -> Self {
        let preset = settings.preset.unwrap_or(Preset::for_device(device.software));
        let (plain, rich) = (preset == Preset::Plain, matches!(preset, Preset::Medium | Preset::High));
        let plain_level = Effects {
            exposure: Some(Exposure { tone_mapping: ToneMapping::Reinhard, ..Exposure::default() }),
            picture: Some(Picture { antialiasing: Antialiasing::None, ..Picture::default() }),
            ..Effects::default()
        };
        let chosen = if plain { &plain_level } else { level };
        let switch = |setting: Option<bool>| setting.or(plain.then_some(false));
        let picture = chosen.picture.unwrap_or_default();
        Self {
            quality: preset.quality(),
            fixed_ambient: plain.then_some(Vec3::splat(0.05)),
            shadows: settings.shadows.unwrap_or(true),
            tessellation: device.limits.tessellation && settings.tessellation.unwrap_or(true),
            probes: !plain && settings.reflections.unwrap_or(true),
            exposure: chosen.exposure.unwrap_or_default(),
            picture: Picture {
                antialiasing: match (settings.antialiasing, picture.antialiasing) {
                    (Some(false), _) => Antialiasing::None,
                    (Some(true), Antialiasing::None) => Antialiasing::Fxaa,
                    (_, method) => method,
                },
                scale: settings.scale.unwrap_or(picture.scale),
                wireframe: settings.wireframe.unwrap_or(picture.wireframe),
                debug: settings.debug.unwrap_or(picture.debug),
            },
            fog: choose(switch(settings.fog), level.fog, |it| it.enabled, false),
            bloom: choose(switch(settings.bloom), level.bloom, |it| it.enabled, rich),
            depth_of_field: choose(switch(settings.depth_of_field), level.depth_of_field, |it| it.enabled, false),
            grain: choose(switch(settings.grain), level.grain, |it| it.enabled, false),
            vignette: chosen.vignette,
            occlusion: choose(switch(settings.ssao), level.occlusion, |it| it.enabled, rich),
            reflections: choose(
                switch(settings.reflections),
                level.reflections,
                |it| it.enabled,
                preset == Preset::High,
            ),
        }
    }

    /// What radiance is multiplied by before it is stored.
    pub fn gain(&self) -> f32 {
        self.exposure.stops.exp2()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn blooms(pairs: &[(&str, &str)], level: Option<bool>) -> bool {
        let mut settings = Settings::default();
        pairs.iter().for_each(|(key, value)| settings.set(key, value).unwrap());
        let bloom = level.map(|enabled| Bloom { enabled, ..Bloom::default() });
        Look::new(
            &settings,
            &Effects { bloom, ..Effects::default() },
            &Info { backend: "", name: String::new(), software: false, limits: Default::default() },
        )
        .bloom
        .is_some()
    }

    #[test]
    fn a_switch_beats_the_level_and_the_level_beats_the_preset() {
        assert!(blooms(&[], None) && !blooms(&[("render.preset", "low")], None));
        assert!(!blooms(&[], Some(false)) && blooms(&[("render.preset", "low")], Some(true)));
        assert!(blooms(&[("render.bloom", "true")], Some(false)) && !blooms(&[("render.bloom", "false")], Some(true)));
        assert!(!blooms(&[("render.preset", "plain")], Some(true)));
        assert!(blooms(&[("render.preset", "plain"), ("render.bloom", "true")], None));
    }

    #[test]
    fn an_unknown_key_names_the_nearest() {
        let error = Settings::default().set("render.shadow", "true").unwrap_err().to_string();
        assert!(error.contains("render.shadows"), "{error}");
        assert!(Settings::default().set("render.shadows", "maybe").is_err());
    }
}
