//! The editor's window on OpenGL.

use std::process::Command;

use ashlar_engine::asset::write_atomic;
use ashlar_tests::{Display, binary, wait_for};
use image::RgbImage;

/// A red block above a blue one, where the editor's camera looks.
const LEVEL: &str = r#"format = 1
[[entity]]
id = "above"
Transform = { position = [0, 1, 0] }
Model = { path = "builtin:cube" }
Material = { path = "red.material.toml" }
[[entity]]
id = "below"
Model = { path = "builtin:cube" }
Material = { path = "blue.material.toml" }
"#;

/// The blocks show above this row, and thumbnails in the same colours below it.
const LAST_ROW: u32 = 300;

/// The middle of the pixels that have far more of one channel than of the others, if they are many.
fn middle_of(screen: &RgbImage, channel: usize) -> Option<[u32; 2]> {
    let is_pure = |color: [u8; 3]| (0..3).all(|other| other == channel || color[other] < color[channel] / 3);
    let pure =
        screen.enumerate_pixels().filter(|(_, y, color)| *y < LAST_ROW && color[channel] > 120 && is_pure(color.0));
    let (count, sum) = pure.fold((0, [0; 2]), |(count, sum), (x, y, _)| (count + 1, [sum[0] + x, sum[1] + y]));
    (count > 100).then(|| sum.map(|sum| sum / count))
}

#[test]
fn without_vulkan_the_editor_draws_upright_on_opengl_and_follows_its_window() {
    let display = Display::start(1100, 700);
    let project = display.home().join("project");
    let write = |path: &str, text: &str| write_atomic(project.join(path), text).unwrap();
    write("ashlar.toml", "format = 1\nname = \"game\"\nstart_level = \"a.level.toml\"");
    write("a.level.toml", LEVEL);
    write("red.material.toml", "format = 1\nunlit = true\ncolor = [0.5, 0, 0]");
    write("blue.material.toml", "format = 1\nunlit = true\ncolor = [0, 0, 0.5]");
    let mut command = Command::new(binary("ashlar-editor"));
    command.arg(&project).args(["--size", "800x520", "--validate"]).env_remove("ASHLAR_BACKEND");
    command.envs(["VK_ICD_FILENAMES", "VK_DRIVER_FILES"].map(|name| (name, project.join("none.json"))));
    let mut editor = display.run(&mut command, "a.level.toml");

    let blocks = || {
        let screen = display.screenshot();
        Some([middle_of(&screen, 0)?, middle_of(&screen, 2)?]).filter(|[red, blue]| red[1] < blue[1])
    };
    let [small, _] = wait_for("red above blue", blocks);
    display.xdotool(&["windowsize", "--sync", &display.window("a.level.toml").unwrap(), "1100", "700"]);
    wait_for("the picture to follow the window", || blocks().filter(|[red, _]| red[0] > small[0] + 80));
    wait_for("the new corner to be drawn", || (display.screenshot()[(1090, 5)].0 != [0; 3]).then_some(()));

    display.xdotool(&["key", "ctrl+q"]);
    assert!(editor.wait_for_exit().success());
    let log = editor.output();
    assert!(log.matches("drawing with OpenGL").count() == 1 && !log.contains("ERROR "), "{log}");
}
