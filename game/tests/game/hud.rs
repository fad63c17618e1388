use ashlar_engine::platform::InputEvent::{self, *};
use ashlar_engine::platform::{Axis, Button};
use ashlar_engine::render::Settings;
use ashlar_game::Recording;

use crate::harness::{Play, game, holds, project_folder, script, started};

/// In a picture of 1280×720, its controls reach from x = 440 to 840 and have their middles at [`row`].
const MENU: &str = r#"
function S:start()
  local function say(name) return function(value) print(name, type(value) == "userdata" and "" or value) end end
  self.menu = hud.menu { width = 400, padding = 0, gap = 10, anchor = "top", margin = 0, on_close = say "closed",
    hud.button { "Play", height = 50, on_click = say "play" },
    hud.button { "Load", height = 50, enabled = false, on_click = say "load" },
    hud.toggle { "Wires", height = 50, setting = "render.wireframe", on_change = say "wires" },
    hud.slider { "Level", height = 50, min = 0, max = 10, step = 1, value = 5, on_change = say "level" },
    hud.choice { "Mode", height = 50, options = { "a", "b", "c" }, on_change = say "mode" },
    hud.binding { "Left", height = 50, action = "move_x", index = 2, on_change = say "left" },
  }
end
function S:update()
  for _, name in ipairs { "jump", "mouse_left", "escape", "down" } do
    if input.pressed(name) then print("game", name) end
  end
  if input.axis("move_x") ~= 0 then print("moves", input.axis("move_x")) end
end"#;

fn row(index: u8) -> f32 {
    25.0 + 60.0 * f32::from(index)
}

fn play(source: &str) -> Play {
    let mut play = Play::new(&[("scripts/a.lua", &script(source))]);
    play.steps(1);
    play
}

fn tap(button: Button) -> Vec<InputEvent> {
    match button.name().starts_with("pad_") {
        true => vec![PadPress(1, button), PadRelease(1, button)],
        false => vec![Press(button), Release(button)],
    }
}

fn taps(buttons: &[Button]) -> Vec<InputEvent> {
    buttons.iter().copied().flat_map(tap).collect()
}

fn click(x: f32, y: f32) -> Vec<InputEvent> {
    [vec![Pointer([x, y])], tap(Button::MouseLeft)].concat()
}

/// What is printed when each event has a step of its own.
#[track_caller]
fn after(play: &mut Play, events: &[InputEvent]) -> String {
    for &event in events {
        play.session.input(event);
        play.steps(1);
    }
    play.lines().iter().map(|line| line.trim().replace('\t', " ")).collect::<Vec<_>>().join(", ")
}

fn chosen(play: &Play) -> Option<Settings> {
    play.session.app().world().query::<&Settings>().next().cloned()
}

#[test]
fn keys_and_a_gamepad_each_work_a_menu() {
    use Button::*;
    for [up, down, left, right, accept, back] in
        [[Up, Down, Left, Right, Space, Escape], [PadUp, PadDown, PadLeft, PadRight, PadSouth, PadEast]]
    {
        let mut play = play(MENU);
        assert_eq!(after(&mut play, &taps(&[accept, down, accept])), "play, wires true");
        assert_eq!(chosen(&play).unwrap().wireframe, Some(true));
        assert_eq!(after(&mut play, &taps(&[down, left, right, right])), "level 4.0, level 5.0, level 6.0");
        assert_eq!(after(&mut play, &taps(&[down, left, accept])), "mode c, mode a");
        assert_eq!(after(&mut play, &taps(&[down, accept, Escape, accept, Q])), "left q");
        assert_eq!(after(&mut play, &taps(&[A, Q])), "moves -1.0", "the binding keeps its direction");
        assert_eq!(after(&mut play, &taps(&[down, accept, up, up, right])), "play, mode b", "the focus goes round");
        assert_eq!(after(&mut play, &taps(&[back, accept])), "closed, game jump");
    }
}

#[test]
fn a_stick_moves_once_and_then_repeats() {
    let mut play = play(MENU);
    let flick = [-0.7, -0.5, -0.9, 0.0].map(|value| PadAxis(0, Axis::LeftY, value));
    assert_eq!(after(&mut play, &[flick, flick].concat()), "");
    play.session.input(PadAxis(0, Axis::LeftX, 1.0));
    let levels = |play: &mut Play, steps| play.steps(steps).lines().iter().filter(|it| it.starts_with("level")).count();
    assert_eq!([levels(&mut play, 20), levels(&mut play, 10), levels(&mut play, 60)], [1, 1, 3]);
}

#[test]
fn the_mouse_works_a_menu_at_any_size() {
    for scale in [1.0_f32, 2.0] {
        let mut play = play(MENU);
        let (at, click) =
            (|x: f32, y: f32| Pointer([x * scale, y * scale]), |x: f32, y: f32| click(x * scale, y * scale));
        play.session.input(Size([1280, 720].map(|side| side * scale as u32)));
        let clicks = [click(445.0, row(0)), click(435.0, row(0)), click(640.0, row(1)), click(835.0, row(2))];
        assert_eq!(after(&mut play, &clicks.concat()), "play, wires true");
        let (press, release) = (Press(Button::MouseLeft), Release(Button::MouseLeft));
        assert_eq!(after(&mut play, &[at(640.0, row(0)), press, at(640.0, row(2)), release]), "");
        assert_eq!(after(&mut play, &click(470.0, row(3))), "", "a label is no part of the track");
        let drag = [at(612.0, row(3)), press, at(1000.0, 600.0), release, at(612.0, row(3))];
        assert_eq!(after(&mut play, &drag), "level 0.0, level 10.0");
        assert_eq!(after(&mut play, &[click(815.0, row(4)), click(612.0, row(4))].concat()), "mode b, mode a");
        assert_eq!(after(&mut play, &[click(700.0, row(5)), tap(Button::MouseRight)].concat()), "left mouse_right");
    }
}

#[test]
fn controls_outside_a_menu_leave_the_keys_to_the_game_until_tab() {
    let mut play = play(&MENU.replace("hud.menu", "hud.column").replace(r#"on_close = say "closed","#, ""));
    let keys = taps(&[Button::Down, Button::Space]);
    assert_eq!(after(&mut play, &[click(640.0, row(0)), click(9.0, 9.0)].concat()), "play, game mouse_left");
    assert_eq!(after(&mut play, &keys), "game down, game jump");
    assert_eq!(after(&mut play, &[tap(Button::Tab), keys.clone(), tap(Button::Escape)].concat()), "wires true");
    assert_eq!(after(&mut play, &keys), "game down, game jump");
}

#[test]
fn menus_stack_and_free_the_pointer() {
    let mut play = play(
        r#"function S:start()
          input.capture(true)
          self.inner = hud.menu { visible = false, closable = true, hud.button { name = "Deep" } }
          hud.menu { closable = true, hud.button {}, hud.button { name = "More", on_click = function() self.inner:show() end } }
        end
        function S:on_click(widget) print(widget.name) end
        function S:on_close() print(hud.focused() and hud.focused().name) end"#,
    );
    assert!(!play.session.wants_pointer());
    let keys = taps(&[Button::Down, Button::Enter, Button::Enter, Button::Escape, Button::Escape]);
    assert_eq!(after(&mut play, &keys), "Deep, More, nil");
    assert!(play.session.wants_pointer());
}

#[test]
fn a_replay_repeats_a_menu_in_another_window_and_with_other_settings() {
    let (game, folder) = (game(&[("scripts/a.lua", &script(MENU))]), tempfile::tempdir().unwrap());
    let file = folder.path().join("menu.replay");
    let mut first = Play::with(&game, |options| {
        options.settings.wireframe = Some(true);
        options.record = Some(Box::new(std::fs::File::create(&file).unwrap()));
    });
    let events = [vec![Size([2560, 1440])], click(1280.0, 2.0 * row(2)), taps(&[Button::Down, Button::Left])].concat();
    assert_eq!(after(&mut first, &events), "wires false, level 4.0");
    let hash = first.session.state_hash();
    drop(first);

    let mut again = Play::with(&game, |options| options.replay = Some(Recording::open(&file).unwrap()));
    assert_eq!(after(&mut again, &vec![Size([300, 200]); events.len()]), "wires false, level 4.0");
    assert_eq!((again.session.failure(), again.session.state_hash()), (None, hash));
}

#[test]
fn settings_follow_the_level_move_their_controls_and_outlast_it() {
    holds(
        r#"assert(settings.get("render.depth_of_field") == false and settings.get("render.scale") == 1)
        local switch = hud.toggle { setting = "render.depth_of_field" }
        world.spawn { DepthOfField = {} }
        wait()
        assert(settings.get("render.depth_of_field") and switch.Toggle.value)
        settings.set("render.depth_of_field", false)
        wait()
        assert(not switch.Toggle.value)
        settings.set("render.depth_of_field", nil)
        assert(settings.get("render.depth_of_field"))"#,
    );
    let source =
        script(r#"function S:start() settings.set("render.scale", 0.5) game.load_level("levels/b.level.toml") end"#);
    let mut play = Play::new(&[("scripts/a.lua", &source), ("levels/b.level.toml", "format = 1")]);
    assert!(play.steps(1).lines().is_empty());
    assert_eq!(chosen(&play).unwrap().scale, Some(0.5));
}

#[test]
fn a_mistake_is_named_with_its_line() {
    for (call, message) in [
        ("hud.button { on_clik = print }", "did you mean `on_click`?"),
        ("hud.button { on_click = 3 }", "`on_click` must be a function"),
        ("hud.text { color = '#12' }", "`#12` is no colour"),
        ("hud.text { anchor = 'top_lft' }", "top_left"),
        ("hud.row { {} }", "item 1 must be a label or a widget"),
        ("hud.slider { setting = 'render.bloom' }", "needs a `hud.toggle`"),
        ("hud.choice { setting = 'render.preset', options = { 'hihg' } }", "did you mean `high`?"),
        ("hud.binding { action = 'jmup' }", "did you mean `jump`?"),
        ("settings.set('render.blom', true)", "did you mean `render.bloom`?"),
        ("settings.set('render.scale', 9)", "render.scale: 9 is above the most"),
        ("self.entity:show()", "no Widget"),
    ] {
        let mut play = started(call);
        let error = play.error();
        assert!(error.starts_with("scripts/a.lua:1: ") && error.contains(message), "{error}");
        assert_eq!(play.session.app().world().query::<&ashlar_engine::scene::Widget>().count(), 0);
    }
}

#[test]
fn the_player_warns_once_of_a_missing_glyph() {
    let source = script(r#"function S:update() self.entity.Text = { text = "好好 " .. game.step() } end"#);
    let project = project_folder(&[("scripts/a.lua", &source)]);
    let mut player = std::process::Command::new(env!("CARGO_BIN_EXE_ashlar-game"));
    let run = player.arg(project.path()).args(["--headless", "--backend", "null", "--frames", "5"]).output().unwrap();
    let log = String::from_utf8(run.stderr).unwrap();
    assert!(run.status.success() && log.matches("builtin:sans: no glyph for '好' (U+597D)").count() == 1, "{log}");
}
