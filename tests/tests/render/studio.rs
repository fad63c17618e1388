//! A world, a camera and a renderer, with short ways to fill the one and read the other.

use std::path::Path;
use std::sync::Arc;

use ashlar_engine::app::{App, Stage, System};
use ashlar_engine::asset::{self, Assets, Map, Material, Surface, Texture, Vfs};
use ashlar_engine::ecs::{Component, Entity, World};
use ashlar_engine::jobs::Pool;
use ashlar_engine::render::{Extractor, Output, Renderer, Settings, Snapshot, Stats, View};
use ashlar_engine::scene::{Camera, DirectionalLight, Sky, SkySource, Surfaces, Transform};
use ashlar_engine::{fill, gpu};
use glam::{Vec2, Vec3, vec3};
use image::{Rgb32FImage, RgbaImage};

pub const SIZE: [u32; 2] = [240, 180];

pub struct Studio {
    app: App,
    renderer: Renderer,
    extractor: Extractor,
    snapshot: Snapshot,
    pub camera: Entity,
}

pub fn matte(color: Vec3) -> Material {
    fill!(Material { base_color: color.extend(1.0), metallic: 0.0, roughness: 1.0 })
}

pub fn grey() -> Material {
    matte(Vec3::splat(0.5))
}

pub fn mirror() -> Material {
    fill!(Material { metallic: 1.0, roughness: 0.0 })
}

/// Shows this radiance, whatever the light.
pub fn glowing(radiance: Vec3) -> Material {
    fill!(Material { base_color: radiance.extend(1.0), unlit: true })
}

pub fn map(size: u32, texel: impl Fn(u32, u32) -> [u8; 4]) -> Option<Map> {
    let texels = RgbaImage::from_fn(size, size, |x, y| texel(x, y).into()).into_raw();
    Some(Map::new(Arc::new(Texture::new(size, size, asset::Format::Rgba8, texels))))
}

pub fn png(width: u32, height: u32, texel: impl Fn(u32, u32) -> [u8; 4]) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    RgbaImage::from_fn(width, height, |x, y| texel(x, y).into()).write_to(&mut file, image::ImageFormat::Png).unwrap();
    file.into_inner()
}

pub fn even_sky(color: Vec3) -> Sky {
    fill!(Sky { source: SkySource::Color, color })
}

pub fn placed(position: Vec3, scale: Vec3) -> Transform {
    Transform { scale, ..Transform::at(position) }
}

pub fn surfaces(shape: &str, material: Material) -> Surfaces {
    let mesh =
        asset::Model::load(&Vfs::default(), &format!("builtin:{shape}")).unwrap().shapes[0].parts[0].mesh.clone();
    Surfaces { parts: [Surface { mesh, material: Arc::new(material) }].into(), cast_shadows: true, decal_layers: 1 }
}

#[track_caller]
pub fn assert_near(seen: Vec3, expected: Vec3, share: f32) {
    assert!(
        (seen - expected).abs().max_element() <= share * expected.max_element() + 0.003,
        "saw {seen}, expected {expected}"
    );
}

impl Studio {
    /// Under the plain preset.
    pub fn plain(eye: Vec3, target: Vec3) -> Self {
        Self::new("plain", eye, target, Vec::new())
    }

    /// With only the effects that a test adds, and no anti-aliasing.
    pub fn low(eye: Vec3, target: Vec3) -> Self {
        Self::new("low", eye, target, Vec::new())
    }

    pub fn new(preset: &str, eye: Vec3, target: Vec3, files: Vec<(String, Vec<u8>)>) -> Self {
        let device = gpu::open(&fill!(gpu::Options { validate: true })).unwrap();
        let wanted = std::env::var("ASHLAR_BACKEND").unwrap_or_else(|_| "vulkan".into());
        assert_eq!(device.info().backend, wanted, "a missing driver must not be hidden by the fallback");
        let assets = Assets::new(Vfs::memory(files), fill!(asset::Options { blocking: true }));
        let mut app = App::with_assets(Arc::new(Pool::new(2).unwrap()), World::new(), &assets);
        let camera = app.world_mut().spawn((Transform::at(eye).looking_at(target, Vec3::Y), Camera::default()));
        let renderer = Renderer::new(device, Settings::default()).unwrap();
        let mut studio = Self { app, renderer, extractor: Extractor::default(), snapshot: Snapshot::default(), camera };
        studio.set("preset", preset);
        studio.set("antialiasing", "false");
        studio
    }

    pub fn set(&mut self, key: &str, value: &str) {
        self.renderer.settings_mut().set(&format!("render.{key}"), value).unwrap();
    }

    pub fn world(&mut self) -> &mut World {
        self.app.world_mut()
    }

    pub fn edit<T: Component>(&mut self, entity: Entity) -> &mut T {
        self.world().get_mut(entity).unwrap()
    }

    pub fn add(&mut self, component: impl Component) -> Entity {
        self.put(Transform::IDENTITY, component)
    }

    pub fn put(&mut self, place: Transform, component: impl Component) -> Entity {
        self.world().spawn((place, component))
    }

    pub fn cube(&mut self, center: Vec3, size: Vec3, material: Material) -> Entity {
        self.put(placed(center, size), surfaces("cube", material))
    }

    pub fn ball(&mut self, center: Vec3, diameter: f32, material: Material) -> Entity {
        self.put(placed(center, Vec3::splat(diameter)), surfaces("sphere", material))
    }

    /// A slab whose top is y = 0.
    pub fn floor(&mut self, material: Material) -> Entity {
        self.cube(vec3(0.0, -0.5, 0.0), vec3(60.0, 1.0, 60.0), material)
    }

    pub fn sun(&mut self, toward: Vec3, lux: f32) -> Entity {
        self.put(Transform::IDENTITY.looking_at(-toward, Vec3::Y), fill!(DirectionalLight { intensity: lux }))
    }

    /// Changes the world in every step, after the engine's own systems.
    pub fn lastly(&mut self, mut work: impl FnMut(&mut World) + Send + 'static) {
        self.app.add_system(Stage::Transforms, System::exclusive("test", move |world, _| work(world)));
    }

    pub fn usage(&self) -> gpu::Usage {
        self.renderer.device().usage()
    }

    /// Draws a frame without reading it back.
    pub fn frame(&mut self) -> Stats {
        self.app.simulate(1).unwrap();
        let view = fill!(View { size: SIZE, steps: 1, time: self.app.time() });
        self.extractor.extract(self.app.world(), &mut self.snapshot, &view);
        self.app.pool().install(|| self.renderer.render(&mut self.snapshot, Output::default())).unwrap()
    }

    /// Runs a frame that shows no scene, as the player does while its window is hidden.
    pub fn hidden_frame(&mut self) {
        self.app.simulate(1).unwrap();
        self.extractor.extract(self.app.world(), &mut self.snapshot, &View::default());
        self.renderer.render(&mut self.snapshot, Output::default()).unwrap();
        self.renderer.render(&mut Snapshot::default(), Output::default()).unwrap();
    }

    pub fn draw(&mut self) -> Shot {
        let stats = self.frame();
        let (place, camera): (Transform, Camera) =
            (*self.app.world().get(self.camera).unwrap(), *self.app.world().get(self.camera).unwrap());
        Shot {
            stats,
            place,
            fov: camera.fov,
            radiance: self.renderer.capture_linear().unwrap(),
            shown: self.renderer.capture().unwrap(),
        }
    }
}

pub struct Shot {
    pub stats: Stats,
    pub radiance: Rgb32FImage,
    pub shown: RgbaImage,
    place: Transform,
    fov: f32,
}

impl Shot {
    /// The pixel in which a point of the world shows.
    pub fn pixel(&self, point: Vec3) -> (u32, u32) {
        let seen = self.place.matrix().inverse().transform_point3(point);
        let size = Vec2::from(SIZE.map(|side| side as f32));
        let at = 0.5 * size + Vec2::new(seen.x, -seen.y) / -seen.z * 0.5 * size.y / (0.5 * self.fov).to_radians().tan();
        assert!(seen.z < 0.0 && at.cmpge(Vec2::ZERO).all() && at.cmplt(size).all(), "{point} is out of view");
        (at.x as u32, at.y as u32)
    }

    /// The radiance from a point of the world.
    pub fn at(&self, point: Vec3) -> Vec3 {
        self.radiance[self.pixel(point)].0.into()
    }

    /// The colour on screen, from 0 to 255.
    pub fn color(&self, pixel: (u32, u32)) -> Vec3 {
        Vec3::from_slice(&self.shown[pixel].0.map(f32::from))
    }

    pub fn color_at(&self, point: Vec3) -> Vec3 {
        self.color(self.pixel(point))
    }

    /// The mean difference on screen, of 255.
    pub fn difference(&self, other: &RgbaImage) -> f32 {
        let sum: u32 = self.shown.iter().zip(other.iter()).map(|(a, b)| u32::from(a.abs_diff(*b))).sum();
        sum as f32 / (3 * SIZE[0] * SIZE[1]) as f32
    }

    /// Compares with `golden/NAME.png`, or writes that file when `ASHLAR_BLESS` is set.
    #[track_caller]
    pub fn golden(&self, name: &str) {
        let file = Path::new(&std::env::var("CARGO_MANIFEST_DIR").unwrap()).join(format!("golden/{name}.png"));
        if std::env::var_os("ASHLAR_BLESS").is_some() {
            image::DynamicImage::from(self.shown.clone()).to_rgb8().save(&file).unwrap();
        }
        let difference = self.difference(&image::open(&file).unwrap().to_rgba8());
        assert!(difference < 1.5, "{name} differs from its golden image by {difference} of 255");
    }
}
