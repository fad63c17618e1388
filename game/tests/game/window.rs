//! The real binary in a real window, on an X server of the test's own.

use std::process::Command;

use ashlar_tests::{Display, wait_for};

use crate::harness::{project_folder, script};

const PLAYER: &str = env!("CARGO_BIN_EXE_ashlar-game");
const WALKER: &str = "function S:start() world.spawn { Camera = {} } print('ready') end
    function S:update()
      self.entity:translate(input.axis('move_x') * math.random(), 0, 0)
      if input.pressed('d') then print('walking') end
      if input.pressed('mouse_left') then print('click', input.pointer()) input.capture(true) wait(0.5) print('held') end
      if input.is_captured() and input.axis('mouse_x') > 0 then print('turning') end
      if input.pressed('escape') then print('at', self.entity.position.x) game.quit() end
    end";

fn player(folder: &tempfile::TempDir, words: &str) -> Command {
    let mut command = Command::new(PLAYER);
    command.args(". --size 480x480 --set render.preset=plain".split(' ').chain(words.split_whitespace()));
    command.current_dir(folder.path());
    command
}

#[test]
fn keys_and_clicks_reach_scripts_and_replay_without_the_window() {
    let (folder, display) = (project_folder(&[("scripts/a.lua", &script(WALKER))]), Display::start(480, 480));
    let mut game = display.run(&mut player(&folder, "--validate --record run.replay"), "trial");
    game.wait_for_output("ready");
    display.xdotool(&["keydown", "d"]);
    game.wait_for_output("walking");
    display.xdotool(&["mousemove", "120", "40", "click", "1"]);
    game.wait_for_output("click\t120.0\t40.0");
    game.wait_for_output("held");
    display.xdotool(&["mousemove_relative", "30", "0"]);
    game.wait_for_output("turning");
    display.xdotool(&["keyup", "d", "key", "Escape"]);
    assert!(game.wait_for_exit().success(), "{}", game.output());

    let mut replay = player(&folder, "--headless --backend null --replay run.replay");
    let replayed = replay.env("XDG_CACHE_HOME", display.home()).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&replayed.stdout), game.output());
}

#[test]
fn a_saved_script_reloads_f3_shows_the_timeline_and_a_destroyed_window_ends_the_game() {
    let (folder, display) = (project_folder(&[("scripts/a.lua", &script(WALKER))]), Display::start(480, 480));
    let mut game = display.run(&mut player(&folder, ""), "trial");
    game.wait_for_output("ready");
    std::fs::write(folder.path().join("scripts/a.lua"), script("function S:on_quit() print('farewell') end")).unwrap();
    game.wait_for_output("reloaded scripts/a.lua");

    let lit = || display.screenshot().pixels().filter(|pixel| pixel.0 != [0; 3]).count();
    assert_eq!(lit(), 0);
    display.xdotool(&["key", "F3"]);
    wait_for("the timeline", || (lit() > 480 * 200).then_some(()));
    display.xdotool(&["windowclose", &display.window("trial").unwrap()]);
    let status = game.wait_for_exit();
    assert!(matches!(status.code(), Some(0 | 1)) && game.output().contains("farewell"), "{}", game.output());
}

#[test]
fn each_motion_counts_once_whether_or_not_the_pointer_is_captured() {
    let counter = "function S:start() self.sum = 0 print('ready') end
        function S:update()
          self.sum = self.sum + input.axis('mouse_x')
          if input.pressed('c') then input.capture(not input.is_captured()) wait(0.5) print('captured', input.is_captured()) end
          if input.pressed('p') then print(('moved %.0f.'):format(self.sum)) end
        end";
    let (folder, display) = (project_folder(&[("scripts/a.lua", &script(counter))]), Display::start(480, 480));
    let mut game = display.run(&mut player(&folder, ""), "trial");
    game.wait_for_output("ready");
    for (round, state) in ["captured\ttrue", "captured\tfalse"].into_iter().enumerate() {
        display.xdotool(&["key", "c"]);
        game.wait_for_output(state);
        // Equal motions in a row are real, and so are those with a button held.
        let words = "mousemove_relative 20 0 mousemove_relative 20 0 mousedown 1 mousemove_relative 5 0 \
            mousemove_relative 5 0 mouseup 1 key p";
        display.xdotool(&words.split(' ').collect::<Vec<_>>());
        wait_for("the sum", || (game.output().matches("moved").count() > round).then_some(()));
        assert!(game.output().contains(&format!("moved {}.", 50 * (round + 1))), "{}", game.output());
    }
}

#[test]
fn a_covered_window_plays_on_without_spinning() {
    let counter = "function S:start() world.spawn { Camera = {} } print('ready') end
        function S:update() if input.pressed('c') then wait(1) print('from') wait(2) print('until') end end";
    let (folder, display) = (project_folder(&[("scripts/a.lua", &script(counter))]), Display::start(480, 480));
    let mut game = display.run(&mut player(&folder, ""), "trial");
    game.wait_for_output("ready");
    let mut cover = display.spawn(&mut player(&folder, ""));
    cover.wait_for_output("ready");
    display.xdotool(&["key", "c"]);
    let ticks = || [game.cpu_ticks(), cover.cpu_ticks()];
    let [from, until] = ["from", "until"].map(|word| wait_for(word, || game.output().contains(word).then(ticks)));
    let [covered, shown] = [0, 1].map(|index| until[index] - from[index]);
    assert!(covered * 2 < shown, "{covered} ticks while covered, {shown} while shown");
}

/// A software driver keeps images and descriptors in the process's own memory, so a leak of those shows there too.
#[test]
fn resizing_the_window_leaves_memory_flat() {
    let resizes: u32 = std::env::var("ASHLAR_RESIZES").map_or(60, |count| count.parse().unwrap());
    let watcher = "function S:start() world.spawn { Camera = {} } self.count = -1 end
        function S:update()
          local width = game.size()
          if width ~= self.width then self.width, self.count = width, self.count + 1 print('resize ' .. self.count .. '.') end
        end";
    let (folder, display) = (project_folder(&[("scripts/a.lua", &script(watcher))]), Display::start(480, 480));
    let mut game = display.run(&mut player(&folder, ""), "trial");
    let window = display.window("trial").unwrap();
    let mut held = Vec::new();
    for resize in 0..resizes {
        game.wait_for_output(&format!("resize {resize}."));
        held.push(game.resident_bytes());
        display.xdotool(&[
            "windowsize",
            &window,
            &(300 + resize % 10 * 13).to_string(),
            &(400 - resize % 7).to_string(),
        ]);
    }
    let least = |part: &[u64]| *part.iter().min().unwrap();
    let (early, late) = (least(&held[20..30]), least(&held[held.len() - 10..]));
    println!(
        "the least bytes in each tenth of {resizes} resizes: {:?}",
        Vec::from_iter(held.chunks(held.len() / 10).map(least))
    );
    // The images of one size take 5 MB.
    assert!(late < early + (16 << 20), "{held:?}");
}
