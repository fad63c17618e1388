//! Loading off the frame, reloading, caching and freeing.

use std::{
    fs,
    sync::{Arc, mpsc},
    time::Duration,
};

use ashlar_engine::{
    asset::{Assets, ColorSpace, Load, Options, Progress, Vfs, write_atomic},
    fill,
    scene::{self, Model},
};
use serde_json::json;

use crate::{
    gltf::{Gltf, TRIANGLE, png},
    stage::Stage,
};

/// Gives a function that waits for the next load to end.
fn waiter(assets: &Assets) -> impl Fn() + use<> {
    let (sender, receiver) = mpsc::channel();
    assets.on_change(move || sender.send(()).unwrap_or_default());
    move || receiver.recv_timeout(Duration::from_secs(60)).unwrap()
}

fn ready<T>(load: Load<T>) -> Arc<T> {
    let Load::Ready(asset) = load else { panic!("not ready") };
    asset
}

#[test]
fn a_load_does_not_hold_up_its_caller() {
    static GATE: std::sync::Barrier = std::sync::Barrier::new(2);
    let assets = Assets::new(Vfs::memory([("a.txt", "hello")]), Options::default());
    let wait = waiter(&assets);
    let load = || {
        assets.load("text", "a.txt", |import| {
            GATE.wait();
            import.read_text(import.path()).map(Arc::new)
        })
    };
    assert!(matches!((load(), load()), (Load::Pending, Load::Pending)));
    assert_eq!(assets.progress(), Some(Progress { done: 0, total: 1 }));
    GATE.wait();
    wait();
    assert_eq!((ready(load()).as_str(), assets.progress()), ("hello", None));
}

#[test]
fn a_model_reloads_when_a_side_file_appears_changes_or_breaks() {
    let folder = tempfile::tempdir().unwrap();
    let mut file = Gltf::triangle();
    file.json["buffers"][0]["uri"] = "a.bin".into();
    write_atomic(folder.path().join("a.gltf"), file.json.to_string()).unwrap();
    let mut stage = Stage::over(Assets::new(Vfs::folder(&folder).unwrap(), fill!(Options { watch: true })));
    let wait = waiter(&stage.assets);
    let entity = stage.spawn("a.gltf");
    wait();
    let large = TRIANGLE.map(|value| value * 3.0);
    for (content, reach) in [(&TRIANGLE[..], 1.0), (&large, 3.0), (&large[..4], 0.5), (&TRIANGLE, 1.0)] {
        write_atomic(folder.path().join("a.bin"), bytemuck::cast_slice(content)).unwrap();
        wait();
        stage.step(0.0);
        assert_eq!(scene::bounds(&stage.world, entity).max.x, reach);
        assert_eq!(stage.assets.errors().len(), usize::from(content.len() == 4));
    }
}

#[test]
fn an_image_is_held_once_and_freed_a_while_after_its_last_user() {
    let mut file = Gltf::triangle();
    let texture = file.texture(&png(4, [1; 4]));
    file.material(json!({"emissiveTexture": {"index": texture}}));
    let mut stage = Stage::new(Vfs::memory([("a.glb", file.glb()), ("b.glb", file.glb())]));
    let entities = ["a.glb", "b.glb"].map(|path| stage.spawn(path));
    let [first, second] = entities.map(|entity| {
        Arc::downgrade(
            &stage.instance(entity).asset().shapes[0].parts[0].material.emissive_map.as_ref().unwrap().texture,
        )
    });
    assert!(first.ptr_eq(&second));
    stage.world.despawn(entities[0]);
    (0..1000).for_each(|_| stage.step(0.0));
    stage.world.remove::<Model>(entities[1]);
    (0..100).for_each(|_| stage.step(0.0));
    assert!(first.upgrade().is_some());
    (0..1000).for_each(|_| stage.step(0.0));
    assert!(first.upgrade().is_none());
}

#[test]
fn the_cache_gives_the_same_result_and_can_be_damaged_or_deleted() {
    let folder = tempfile::tempdir().unwrap();
    let cache = folder.path().join("cache");
    let load = || {
        let options = fill!(Options { blocking: true, cache: Some(cache.clone()) });
        let assets = Assets::new(Vfs::memory([("a.png", png(512, [1, 2, 3, 4]))]), options);
        let textures = [ColorSpace::Srgb, ColorSpace::Linear].map(|space| ready(assets.texture("a.png", space)));
        let mesh = ready(assets.model("builtin:sphere")).shapes[0].parts[0].mesh.clone();
        let arrays = (mesh.positions.clone(), mesh.attributes.clone(), mesh.indices.clone(), mesh.lod_indices.clone());
        (textures.map(|texture| (texture.format, texture.data.clone())), arrays, mesh.lods.clone(), mesh.has_tangents)
    };
    let entries = || fs::read_dir(&cache).unwrap().map(|entry| entry.unwrap().path()).collect::<Vec<_>>();
    let first = load();
    assert_eq!(entries().len(), 3);
    assert!(load() == first);
    entries().iter().for_each(|entry| fs::write(entry, [0; 100]).unwrap());
    assert!(load() == first);
    fs::remove_dir_all(&cache).unwrap();
    fs::write(&cache, "not a folder").unwrap();
    assert!(load() == first);
}

#[test]
fn a_held_store_loads_in_the_background_and_shows_nothing_until_it_is_released() {
    let assets = Assets::new(Vfs::memory([("a.txt", "")]), fill!(Options { blocking: true }));
    let load = || assets.load("thread", "a.txt", |_| Ok(std::sync::Arc::new(std::thread::current().id())));
    assets.hold();
    assert!(matches!(load(), Load::Pending));
    while assets.progress().is_some() {
        std::thread::yield_now();
    }
    assert!(matches!(load(), Load::Pending));
    let generation = assets.generation();
    assets.release();
    assert!(assets.generation() > generation);
    assert_ne!(*load().ready().unwrap(), std::thread::current().id());
}

#[test]
fn a_texture_that_two_files_share_is_freed_too() {
    let files = Vfs::memory(["a.png", "b.png"].map(|path| (path, crate::gltf::png(1, [9; 4]))));
    let assets = Assets::new(files, fill!(Options { blocking: true }));
    let load = |path| assets.texture(path, ashlar_engine::asset::ColorSpace::Srgb).ready().unwrap();
    let textures = ["a.png", "b.png"].map(|path| std::sync::Arc::downgrade(&load(path)));
    assets.free_unused();
    assert!(textures.iter().all(|texture| texture.upgrade().is_none()));
}

#[test]
fn a_held_store_is_asked_for_materials_beside_their_models() {
    let mut settings = ashlar_engine::scene::Material::default();
    (settings.path, settings.color_map) = ("a.material.toml".into(), "a.png".into());
    let assets = Assets::new(Vfs::default(), fill!(Options { blocking: true }));
    let pool = ashlar_engine::jobs::Pool::new(1).unwrap().into();
    let mut app = ashlar_engine::app::App::with_assets(pool, Default::default(), &assets);
    app.world_mut().spawn((ashlar_engine::scene::Model::new("builtin:cube"), settings));
    assets.hold();
    app.simulate(1).unwrap();
    while assets.progress().is_some() {
        std::thread::yield_now();
    }
    assert_eq!(assets.errors().len(), 2, "both missing files have been looked for");
}
