//! Drawing a thumbnail, with a device of its own so that the window's frames never wait for it.

use std::sync::Arc;

use anyhow::{Context, Result, bail};
use ashlar_engine::app::{App, Pace, Presenter};
use ashlar_engine::asset::{self, Assets, Bounds, ColorSpace, Format, Load, Texture, Vfs};
use ashlar_engine::describe::AssetKind;
use ashlar_engine::ecs::{Entity, World};
use ashlar_engine::jobs::Pool;
use ashlar_engine::render::{Output, Preset, Renderer, Settings, View, Viewpoint};
use ashlar_engine::scene::{self, Camera, DirectionalLight, Level, LevelId, LoadedMaterial, Registry, Sky, Transform};
use ashlar_engine::{fill, gpu};
use glam::Vec3;
use image::RgbaImage;
use image::imageops::{FilterType, resize};

use super::SIDE;
use crate::preferences::user_folders;

/// Drawn this many times larger and scaled down, which smooths edges without a history of frames.
const OVERSAMPLING: u32 = 2;

#[derive(Default)]
pub struct Studio {
    pool: Option<Arc<Pool>>,
    presenter: Option<Presenter>,
}

impl Studio {
    pub fn rest(&mut self) {
        self.presenter = None;
    }

    pub fn picture(&mut self, files: &Vfs, registry: &Registry, path: &str) -> Result<RgbaImage> {
        let pool = match &mut self.pool {
            Some(pool) => pool.clone(),
            none => none.insert(Arc::new(Pool::including_this_thread(1)?)).clone(),
        };
        if AssetKind::of(path) == Some(AssetKind::Texture) {
            return shrunk(&Texture::decode(path, &files.read(path)?, ColorSpace::Srgb)?);
        }
        let options = fill!(asset::Options { blocking: true, cache: crate::preferences::asset_cache() });
        let assets = Assets::new(files.clone(), options);
        let mut app = App::with_assets(pool, stage(&assets, registry, path)?, &assets);
        app.simulate(0)?;
        let has_camera = app.world().query::<&Camera>().next().is_some();
        let camera = (!has_camera).then(|| framing(app.world(), AssetKind::of(path) == Some(AssetKind::Material)));
        let view = fill!(View { size: [SIDE * OVERSAMPLING; 2], camera, refresh_probes: true });
        // After a failure, the next picture starts with a new device.
        let mut presenter = self.presenter.take().map_or_else(presenter, Ok)?;
        presenter.frame_now(&mut app, Pace::STILL, view, Output::default())?;
        let image = presenter.renderer().capture()?;
        self.presenter = Some(presenter);
        Ok(resize(&image, SIDE, SIDE, FilterType::Triangle))
    }
}

fn presenter() -> Result<Presenter> {
    let cache_dir = user_folders().map(|folders| folders.cache_dir().to_owned());
    let mut settings = Settings::default();
    (settings.preset, settings.antialiasing) = (Some(Preset::Low), Some(false));
    let device = gpu::open(&fill!(gpu::Options { backend: crate::window::backend(), cache_dir }))?;
    Ok(Presenter::new(Renderer::new(device, settings)?))
}

/// A world that shows the file, with a sun and a sky unless it is a level with its own camera.
fn stage(assets: &Assets, registry: &Registry, path: &str) -> Result<World> {
    let mut world = World::new();
    let mut place = |model: &str| world.spawn((LevelId("model".into()), Transform::IDENTITY, scene::Model::new(model)));
    match AssetKind::of(path) {
        Some(AssetKind::Model) => _ = assets.model_now(path).map(|_| place(path))?,
        Some(AssetKind::Material) => {
            if let Load::Failed(error) = LoadedMaterial::load(assets, path) {
                bail!(error);
            }
            let ball = place("builtin:sphere");
            world.insert(ball, fill!(scene::Material { path: path.to_owned() }));
        }
        _ => {
            let level = Level::parse(path, &assets.files().read_text(path)?)?;
            let level = scene::Prefabs::new(assets.files().clone(), registry.clone().into()).expand(level);
            level.spawn_despite_faults(&mut world, registry);
        }
    }
    if world.query::<&Camera>().next().is_none() && world.query::<&DirectionalLight>().next().is_none() {
        let sunward = Transform::at(Vec3::new(-0.35, 1.0, 0.9)).looking_at(Vec3::ZERO, Vec3::Y);
        world.spawn((sunward, DirectionalLight::default(), Sky::default()));
    }
    Ok(world)
}

/// A view from the front, a little from the right and above, that all models fill.
fn framing(world: &World, is_ball: bool) -> Viewpoint {
    const FOV: f32 = 30.0;
    let roots = world.query::<(Entity, &LevelId)>().filter(|(entity, _)| world.parent(*entity).is_none());
    let bounds = roots.map(|(entity, _)| scene::bounds(world, entity)).fold(Bounds::EMPTY, Bounds::union);
    let has_size = !bounds.is_empty() && bounds.half_size().length().is_normal();
    let (center, half) = if has_size { (bounds.center(), bounds.half_size()) } else { (Vec3::ZERO, Vec3::ONE) };
    let radius = if is_ball { half.x * 1.12 } else { half.length() * 0.95 };
    let distance = radius / (FOV / 2.0).to_radians().sin();
    let eye = Transform::at(center + Vec3::new(0.55, 0.5, 1.0).normalize() * distance).looking_at(center, Vec3::Y);
    fill!(Viewpoint { transform: eye.matrix(), camera: fill!(Camera { fov: FOV, near: distance / 100.0 }) })
}

fn shrunk(texture: &Texture) -> Result<RgbaImage> {
    let level =
        texture.levels().find(|level| level.width.max(level.height) <= SIDE).context("it has no small level")?;
    let texels = if texture.format == Format::Rgba16F {
        let values = level.data.chunks(2).map(|pair| half::f16::from_le_bytes([pair[0], pair[1]]).to_f32().max(0.0));
        let shown = |(index, light): (usize, f32)| {
            if index % 4 == 3 { 255 } else { egui::ecolor::gamma_u8_from_linear_f32(light / (1.0 + light)) }
        };
        values.enumerate().map(shown).collect()
    } else {
        level.data.to_vec()
    };
    RgbaImage::from_raw(level.width, level.height, texels).context("its texels are cut short")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_material_is_a_ball_of_its_colour_and_a_broken_file_says_why() {
        let files = Vfs::memory([("a.material.toml", "format = 1\ncolor = [1, 0, 0]"), ("cut.glb", "glTF")]);
        let (mut studio, registry) = (Studio::default(), Registry::standard());
        let picture = studio.picture(&files, &registry, "a.material.toml").unwrap();
        let is_red = |x, y| matches!(picture.get_pixel(x, y).0, [red, green, ..] if red / 2 > green);
        assert!(is_red(SIDE / 2, SIDE / 2) && is_red(SIDE / 5, SIDE / 2) && !is_red(SIDE / 16, SIDE / 16));
        assert!(studio.picture(&files, &registry, "cut.glb").unwrap_err().to_string().contains("cut.glb"));
    }
}
