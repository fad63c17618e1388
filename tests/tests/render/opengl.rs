//! OpenGL beside Vulkan: the same pictures, the fallback from one to the other, and debug output.

use std::path::{Path, PathBuf};
use std::process::Command;

use ashlar_engine::fill;
use ashlar_engine::gpu::{self, BufferCopy, BufferDesc, Memory, Slice};
use image::RgbImage;
use serde_json::Value;

fn demo() -> PathBuf {
    Path::new(&std::env::var("CARGO_MANIFEST_DIR").unwrap()).join("../assets/demo")
}

/// The player, headless and validating, writing its files to `folder`.
fn player(folder: &Path, level: &Path, options: &str) -> Command {
    let mut player = Command::new(ashlar_tests::binary("ashlar-game"));
    player.arg(level).args(["--headless", "--validate"]).args(options.split(' ')).current_dir(folder);
    player.env_remove("ASHLAR_BACKEND").env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    player
}

fn finish(player: &mut Command) -> (Option<i32>, String) {
    let output = player.output().unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned())
}

fn json(file: PathBuf) -> Value {
    serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap()
}

fn picture(level: &Path, backend: &str) -> RgbImage {
    let folder = tempfile::tempdir().unwrap();
    let options = format!("--backend {backend} --size 256x144 --frames 3 --screenshot shot.png --stats stats.json");
    assert_eq!(finish(&mut player(folder.path(), level, &options)), (Some(0), String::new()));
    assert_eq!(json(folder.path().join("stats.json"))["backend"], backend);
    image::open(folder.path().join("shot.png")).unwrap().to_rgb8()
}

#[test]
fn each_demo_level_looks_as_it_does_on_vulkan() {
    let files = std::fs::read_dir(demo().join("levels")).unwrap().map(|entry| entry.unwrap().path());
    let levels: Vec<_> = files.filter(|path| path.to_string_lossy().ends_with(".level.toml")).collect();
    assert!(levels.len() >= 5);
    for level in levels {
        let [vulkan, opengl] = ["vulkan", "opengl"].map(|backend| picture(&level, backend));
        let sum: u32 = vulkan.iter().zip(opengl.iter()).map(|(a, b)| u32::from(a.abs_diff(*b))).sum();
        let mean = sum as f32 / vulkan.len() as f32;
        assert!(mean < 3.0, "{} differs by {mean} of 255", level.display());
    }
}

#[test]
fn without_vulkan_the_player_falls_back_in_one_line_unless_told_not_to() {
    let folder = tempfile::tempdir().unwrap();
    let (here, level) = (folder.path(), demo().join("levels/title.level.toml"));
    let without_vulkan = |options: &str| {
        let mut player = player(here, &level, &format!("--size 64x36 --set render.preset=plain --frames 4 {options}"));
        player.envs(["VK_ICD_FILENAMES", "VK_DRIVER_FILES"].map(|name| (name, here.join("none.json"))));
        player
    };
    let (status, log) = finish(&mut without_vulkan("--stats stats.json --trace trace.json"));
    assert_eq!((status, log.lines().count()), (Some(0), 1), "{log}");
    assert!(log.contains("drawing with OpenGL") && log.contains("because") && log.contains("Vulkan driver"), "{log}");
    assert_eq!(json(here.join("stats.json"))["backend"], "opengl");
    let trace = json(here.join("trace.json"));
    let on_the_gpu = trace["traceEvents"].as_array().unwrap().iter().filter(|event| event["cat"] == "gpu");
    assert!(on_the_gpu.filter_map(|event| event["dur"].as_f64()).sum::<f64>() > 0.0, "the timeline has no GPU times");

    let (status, log) = finish(&mut without_vulkan("--backend vulkan"));
    assert!(status == Some(1) && log.contains("Vulkan driver") && !log.contains("OpenGL"), "{log}");

    let (status, log) =
        finish(without_vulkan("--seed 1").env("__EGL_VENDOR_LIBRARY_FILENAMES", here.join("none.json")));
    assert!(status == Some(1) && log.contains("Vulkan driver") && log.contains("OpenGL driver"), "{log}");
}

#[test]
fn an_error_in_debug_output_fails_its_frame() {
    let options = fill!(gpu::Options { backend: Some(gpu::Backend::OpenGl), validate: true });
    let device = gpu::open(&options).unwrap();
    let [buffer, target] =
        [64, 32].map(|size| device.create_buffer(&BufferDesc { name: "test", size, memory: Memory::Device }).unwrap());
    let copy = |size| {
        device.begin_frame(&mut Vec::new())?;
        let copies = [BufferCopy { source: Slice { buffer, offset: 0, size }, offset: 0 }];
        device.record(0, "copy", &mut |encoder| encoder.copy_buffer(target, &copies))?;
        device.submit(1)
    };
    assert_eq!(copy(32), Ok(()));
    assert!(matches!(copy(64), Err(gpu::Error::Validation(_))));
    assert_eq!(copy(32).and_then(|()| device.wait_idle()), Ok(()));
}
