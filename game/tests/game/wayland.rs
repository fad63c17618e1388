//! The real binary on a Wayland compositor of the test's own.

use std::fs::{self, File};
use std::process::{Child, Command, Stdio};

use ashlar_tests::wait_for;

use crate::harness::{project_folder, script};

struct Killed(Child);

impl Drop for Killed {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[test]
fn the_picture_is_shown_in_a_window_and_then_fills_the_screen() {
    let painter = "function S:start()
          hud.panel { stretch = 'both', margin = 0, radius = 0, opacity = 1, color = '#ff8000' }
          local function told(name) return function() return #game.list(name) > 0 end end
          wait_until(told('grow')) game.set_fullscreen(true)
          wait_until(told('quit')) print(game.size()) game.quit()
        end";
    let (project, home) = (project_folder(&[("scripts/a.lua", &script(painter))]), tempfile::tempdir().unwrap());
    let command = |program: &str, words: &str| {
        let mut command = Command::new(program);
        command.args(words.split_whitespace()).current_dir(&home).env_remove("DISPLAY").env("WAYLAND_DISPLAY", "test");
        command.envs(["XDG_RUNTIME_DIR", "XDG_CACHE_HOME", "XDG_DATA_HOME"].map(|name| (name, home.path())));
        command
    };
    // `--debug` allows screenshots.
    let words = "--backend=headless-backend.so --use-pixman --debug --no-config --socket=test --width=480 --height=360";
    let _weston = Killed(command("weston", words).stderr(Stdio::null()).spawn().expect("weston is installed"));
    wait_for("the compositor", || home.path().join("test").exists().then_some(()));
    let orange = || {
        command("weston-screenshooter", "").output().unwrap();
        let mut files = fs::read_dir(&home).unwrap().map(|entry| entry.unwrap().path());
        let file = files.find(|path| path.extension().is_some_and(|it| it == "png"))?;
        let picture = image::open(&file).unwrap().into_rgb8();
        fs::remove_file(file).unwrap();
        Some(picture.pixels().filter(|it| it.0.iter().zip([255, 128, 0]).all(|(a, b)| a.abs_diff(b) <= 1)).count())
    };
    let tell = |name: &str| ashlar_engine::asset::write_atomic(project.path().join(name).join("now"), "").unwrap();

    let printed = home.path().join("printed");
    let mut player = command(env!("CARGO_BIN_EXE_ashlar-game"), "--size 160x120 --validate --set render.preset=plain");
    let mut player = Killed(player.arg(project.path()).stdout(File::create(&printed).unwrap()).spawn().unwrap());
    wait_for("the window", || (orange()? == 160 * 120).then_some(()));
    tell("grow");
    wait_for("the full screen", || (orange()? == 480 * 360).then_some(()));
    tell("quit");
    assert!(wait_for("the end", || player.0.try_wait().unwrap()).success());
    assert_eq!(fs::read_to_string(printed).unwrap(), "480\t360\n");
}
