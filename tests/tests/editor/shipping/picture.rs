//! What compression does to the picture.

use std::sync::Arc;

use ashlar_engine::app::{App, Pace, Presenter};
use ashlar_engine::asset::{Assets, Options, Vfs};
use ashlar_engine::ecs::World;
use ashlar_engine::jobs::Pool;
use ashlar_engine::render::{Output, Renderer, Settings, View};
use ashlar_engine::scene::{Level, Registry};
use ashlar_engine::{fill, gpu};
use ashlar_tests::Disguised;
use image::{Rgb32FImage, RgbaImage};

use super::{Home, png};

const LEVEL: &str = "format = 1
[[entity]]
id = 'eye'
Transform = { position = [0.9, 0.8, 1.3], rotation = [-25, 35, 0] }
Camera = {}
[[entity]]
id = 'sun'
Transform = { rotation = [-40, 20, 0] }
DirectionalLight = { intensity = 3 }
Sky = { image = 'sky.hdr' }
[[entity]]
id = 'box'
Model = { path = 'builtin:cube' }
Material = { path = 'a.material.toml' }
";

/// The picture, and the memory that its textures take.
fn draw(files: Vfs, as_hardware: bool) -> (RgbaImage, u64) {
    let mut device = gpu::open(&fill!(gpu::Options { validate: true })).unwrap();
    if as_hardware {
        device = Arc::new(Disguised::new(device));
    }
    let (mut world, mut settings) = (World::new(), Settings::default());
    Level::load(&files, "a.level.toml").unwrap().spawn(&mut world, &Registry::standard()).unwrap();
    settings.set("render.preset", "low").unwrap();
    let assets = Assets::new(files, fill!(Options { blocking: true }));
    let mut app = App::with_assets(Arc::new(Pool::new(2).unwrap()), world, &assets);
    let mut presenter = Presenter::new(Renderer::new(device.clone(), settings).unwrap());
    let view = fill!(View { size: [160, 120] });
    presenter.frame_now(&mut app, Pace::ONE_STEP, view, Output::default()).unwrap();
    assert_eq!(assets.errors(), []);
    (presenter.renderer().capture().unwrap(), device.usage().texture_bytes)
}

fn mean_difference(a: &RgbaImage, b: &RgbaImage) -> f32 {
    a.iter().zip(b.iter()).map(|(a, &b)| f32::from(a.abs_diff(b))).sum::<f32>() / (a.len() / 4 * 3) as f32
}

#[test]
fn an_exported_level_looks_like_the_projects_and_takes_less_memory() {
    let home = Home::new("");
    let wave = |at: u32, length: f32| (at as f32 / length).sin();
    let byte = |value: f32| (128.0 + 100.0 * value) as u8;
    home.write("a.level.toml", LEVEL);
    home.write("a.material.toml", "format = 1\ncolor_map = 'color.png'\nnormal_map = 'normal.png'\nroughness = 0.4");
    // Three channels that vary apart are the hardest case for block compression.
    home.write("color.png", png(150, |x, y| [wave(x, 5.0), wave(x + y, 9.0), wave(y / 9 * 9, 3.0)].map(byte)));
    home.write("normal.png", png(128, |x, y| [byte(0.4 * wave(x, 4.0)), byte(0.4 * wave(y, 3.0)), 245]));
    let sky = Rgb32FImage::from_fn(136, 68, |x, y| [0.5 + 0.4 * wave(x, 3.0), 0.02 * y as f32, 1.5].into());
    sky.save(home.path("project/sky.hdr")).unwrap();
    home.pack().expect(0, "exported");

    let (project, plain_bytes) = draw(Vfs::folder(home.path("project")).unwrap(), false);
    let [(unpacked, _), (compressed, bytes)] =
        [false, true].map(|as_hardware| draw(Vfs::pack(home.path("out/trial.pack")).unwrap(), as_hardware));
    for exported in [&unpacked, &compressed] {
        let difference = mean_difference(&project, exported);
        assert!(difference > 0.0 && difference < 3.0, "{difference} of 255");
    }
    assert!(mean_difference(&unpacked, &compressed) < 0.5, "our decoder and the device's agree");
    assert!(bytes < plain_bytes / 2, "{bytes} of {plain_bytes}");
}
