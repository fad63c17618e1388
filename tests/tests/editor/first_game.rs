//! From the start page to an exported game, by mouse and keyboard alone.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use ashlar_engine::describe::Describe;
use ashlar_engine::scene::{Level, Record, Transform};
use ashlar_tests::{Display, Running, binary, corpus, wait_for};
use glam::Vec3;
use image::RgbImage;

/// The theme's colours of a dialog's main parts and of the X axis.
const ACCENT: [u8; 3] = [240, 178, 92];
const X_AXIS: [u8; 3] = [240, 92, 96];

/// Parts of a 1280 by 720 window: left, top, right and bottom.
const WINDOW: [u32; 4] = [0, 0, 1280, 720];
const VIEWPORT_BELOW_ITS_TOOLS: [u32; 4] = [240, 160, 960, 410];
const TIMELINE_LANES: [u32; 4] = [120, 560, 960, 690];

struct User {
    // Dropped first, so that a failure keeps a picture of the editor's window.
    display: Display,
    editor: Running,
}

impl User {
    fn start(display: Display) -> Self {
        let mut command = Command::new(binary("ashlar-editor"));
        let editor = display.run(command.args(["--size", "1280x720", "--validate"]), "^Ashlar$");
        let user = Self { display, editor };
        user.wait_for_screen("the start page", |screen| pixels(screen, WINDOW).any(|(_, color)| color == ACCENT));
        user.wait_until_idle();
        user
    }

    /// Also shows that the editor does not redraw while nothing happens.
    fn wait_until_idle(&self) {
        let mut quiet = (self.editor.cpu_ticks(), Instant::now());
        wait_for("the editor to sleep", || {
            if self.editor.cpu_ticks() != quiet.0 {
                quiet = (self.editor.cpu_ticks(), Instant::now());
            }
            (quiet.1.elapsed() > Duration::from_millis(700)).then_some(())
        });
    }

    fn wait_for_screen(&self, what: &str, shows: impl Fn(&RgbImage) -> bool) {
        wait_for(what, || shows(&self.display.screenshot()).then_some(()));
    }

    fn wait_for_title(&self, pattern: &str) {
        wait_for(pattern, || self.display.window(pattern));
    }

    fn key(&self, keys: &str) {
        self.display.xdotool(&["key", keys]);
    }

    fn point_at(&self, [x, y]: [u32; 2]) {
        self.display.xdotool(&["mousemove", &x.to_string(), &y.to_string()]);
        self.wait_until_idle();
    }

    fn click(&self, point: [u32; 2]) {
        self.point_at(point);
        self.display.xdotool(&["click", "1"]);
    }

    /// Waits for a dialog, types over what it proposes, and confirms.
    fn answer(&self, text: &str) {
        // Nothing but a dialog's main button, or the rim of its field, has this much of the accent colour.
        let has_dialog = |screen: &RgbImage| {
            let is_accent = |area| pixels(screen, area).all(|(_, color)| color == ACCENT);
            let is_mark = |[x, y]: [u32; 2]| is_accent([x, y, x + 70, y + 3]) || is_accent([x, y, x + 380, y + 1]);
            pixels(screen, [300, 100, 890, 700]).any(|(point, color)| color == ACCENT && is_mark(point))
        };
        self.wait_for_screen("a dialog", has_dialog);
        self.display.xdotool(&["type", text]);
        self.key("Return");
        self.wait_for_screen("the dialog to close", |screen| !has_dialog(screen));
    }

    /// The tip of the gizmo's X arrow, which points to the right.
    fn x_arrow(&self) -> [u32; 2] {
        wait_for("the gizmo", || {
            self.wait_until_idle();
            let is_red = |color: &[u8; 3]| color.iter().zip(X_AXIS).all(|(a, b)| a.abs_diff(b) < 20);
            pixels(&self.display.screenshot(), VIEWPORT_BELOW_ITS_TOOLS)
                .filter(|(_, color)| is_red(color))
                .map(|(point, _)| point)
                .max()
        })
    }

    fn save(&self) {
        self.wait_for_title(r"toml\* - ");
        self.key("ctrl+s");
        self.wait_for_title("toml - ");
    }
}

fn pixels(screen: &RgbImage, [left, top, right, bottom]: [u32; 4]) -> impl Iterator<Item = ([u32; 2], [u8; 3])> {
    (top..bottom).flat_map(move |y| (left..right).map(move |x| ([x, y], screen.get_pixel(x, y).0)))
}

/// A `.gltf` with side files, outside any project.
fn model(folder: &Path) -> PathBuf {
    corpus("khronos/Suzanne/glTF/Suzanne.gltf").unwrap_or_else(|| {
        let corners: [f32; 9] = [-1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.5, 0.0];
        fs::write(folder.join("sail data.bin"), corners.map(f32::to_le_bytes).concat()).unwrap();
        let gltf = serde_json::json!({
            "asset": { "version": "2.0" },
            "scenes": [{ "nodes": [0] }],
            "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 } }] }],
            "accessors": [{ "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "min": [-1, 0, 0], "max": [1, 1.5, 0] }],
            "bufferViews": [{ "buffer": 0, "byteLength": 36 }],
            "buffers": [{ "uri": "sail%20data.bin", "byteLength": 36 }],
        });
        fs::write(folder.join("sail.gltf"), gltf.to_string()).unwrap();
        folder.join("sail.gltf")
    })
}

fn level(file: &Path) -> Level {
    Level::parse("level", &fs::read_to_string(file).unwrap()).unwrap()
}

fn position(record: &Record) -> Vec3 {
    Transform::from_value(record.data().get("Transform").unwrap()).unwrap().position
}

#[test]
fn a_new_user_makes_and_ships_a_game() {
    let mut user = User::start(Display::start(1280, 720));
    let home = user.display.home();
    let (project, file) = (home.join("Tiny Game"), home.join("Tiny Game/levels/main.level.toml"));
    let newest = || level(&file).records().last().unwrap().clone();

    let new_project_card = [480, 270];
    user.click(new_project_card);
    user.answer("Tiny Game");
    user.wait_for_title("main.level.toml - Tiny Game");
    let template = fs::read_to_string(&file).unwrap();
    user.wait_until_idle();

    user.key("ctrl+i");
    user.answer(model(&home).to_str().unwrap());
    user.save();
    let placed = position(&newest());

    let [x, y] = user.x_arrow();
    user.point_at([x - 10, y]);
    user.display.xdotool(&["mousedown", "1"]);
    user.point_at([x + 90, y + 15]);
    user.display.xdotool(&["mouseup", "1"]);
    user.save();
    let moved = position(&newest());
    assert!(moved.x > placed.x + 1.0 && (moved.y, moved.z) == (placed.y, placed.z), "from {placed} to {moved}");
    user.key("ctrl+z");
    user.save();
    assert_eq!(position(&newest()), placed);
    user.key("ctrl+shift+z");
    user.save();

    user.key("ctrl+shift+n");
    user.answer("bob");
    user.wait_for_title(r"toml\* - ");
    let script = project.join("scripts/bob.lua");
    fs::write(&script, fs::read_to_string(&script).unwrap().replace("self.time = 0", "self.time = 0 print('bobbing')"))
        .unwrap();

    // Quitting asks about the unsaved script, and Enter saves.
    user.key("ctrl+q");
    user.answer("");
    assert!(user.editor.wait_for_exit().success());
    let saved = fs::read_to_string(&file).unwrap();
    assert!(saved.starts_with(&template) && saved.ends_with("Script = { path = \"scripts/bob.lua\" }\n"), "{saved}");

    let mut user = User::start(user.display);
    let first_recent_project = [400, 392];
    user.click(first_recent_project);
    user.wait_for_title("main.level.toml - Tiny Game");
    user.wait_until_idle();
    user.key("F5");
    user.editor.wait_for_output("bobbing");
    user.key("F3");
    user.wait_for_screen("jobs on the timeline", |screen| {
        let is_vivid = |color: &[u8; 3]| color.iter().max().unwrap() - color.iter().min().unwrap() > 50;
        pixels(screen, TIMELINE_LANES).filter(|(_, color)| is_vivid(color)).count() > 5000
    });
    user.key("F5");
    user.wait_for_title("main.level.toml - Tiny Game - ");

    user.key("ctrl+e");
    user.answer("shipped");
    user.editor.wait_for_output("exported");
    user.key("ctrl+q");
    assert!(user.editor.wait_for_exit().success());
    assert!(!user.editor.output().contains("ERROR"));
    assert_eq!(fs::read_to_string(&file).unwrap(), saved);

    let id = newest().id().clone();
    fs::remove_dir_all(&project).unwrap();
    fs::rename(home.join("shipped"), home.join("elsewhere")).unwrap();
    let game = || {
        let mut game = Command::new(home.join("elsewhere/Tiny Game"));
        game.current_dir(&home).env("HOME", &home).args(["--size", "320x180", "--validate"]);
        game
    };
    let output = game().args(["--headless", "--frames", "30", "--dump", "after.level.toml"]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    // Half a second into the new script's bobbing.
    let expected = moved + Vec3::Y * 0.5 * (1.0 - 1f32.cos()) / 2.0;
    let reached = position(level(&home.join("after.level.toml")).get(&id).unwrap());
    assert!(reached.abs_diff_eq(expected, 1e-3), "{reached} is not {expected}");
    user.display.run(&mut game(), "Tiny Game").wait_for_output("bobbing");
}
