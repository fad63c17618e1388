//! The demo's levels, through the real player.

use std::path::Path;
use std::process::Command;

use image::RgbImage;

fn screenshot(level: &str, settings: &[String]) -> RgbImage {
    let folder = tempfile::tempdir().unwrap();
    let (level, file) = (format!("../assets/demo/levels/{level}.level.toml"), folder.path().join("shot.png"));
    let mut player = Command::new(ashlar_tests::binary("ashlar-game"));
    player.arg(Path::new(&std::env::var("CARGO_MANIFEST_DIR").unwrap()).join(level));
    player.args(["--headless", "--validate", "--size", "480x270", "--frames", "1", "--screenshot"]).arg(&file);
    let output = player.args(settings.iter().flat_map(|setting| ["--set", setting])).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    image::open(file).unwrap().to_rgb8()
}

/// The share of pixels that differ by more than `step` of 255 in some channel.
fn changed(first: &RgbImage, second: &RgbImage, step: u8) -> f32 {
    let pairs = first.pixels().zip(second.pixels());
    pairs.filter(|(a, b)| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > step)).count() as f32 / (480.0 * 270.0)
}

#[test]
fn each_switch_visibly_changes_the_gallery() {
    let usual = screenshot("gallery", &[]);
    assert_eq!(screenshot("gallery", &[]), usual);
    for switch in
        ["shadows", "ssao", "bloom", "fog", "depth_of_field", "grain", "reflections", "antialiasing", "wireframe"]
    {
        let share = changed(&usual, &screenshot("gallery", &[format!("render.{switch}={}", switch == "wireframe")]), 4);
        assert!(share > 0.01, "render.{switch} changes only {share} of the picture");
    }
}

#[test]
fn the_valley_has_the_same_ground_with_and_without_tessellation() {
    let [patches, chunks] = [true, false].map(|on| screenshot("valley", &[format!("render.tessellation={on}")]));
    assert!(changed(&patches, &chunks, 12) < 0.005);
}
