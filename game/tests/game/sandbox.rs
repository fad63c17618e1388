use ashlar_engine::asset::Vfs;
use ashlar_game::Game;

use crate::harness::{Play, holds, project, script, started};

#[test]
fn nothing_reaches_outside() {
    holds(
        r#"assert(not (io or os or package or dofile or loadfile or string.dump or debug.sethook or debug.getregistry))
        assert(select(2, load("\27Lua", "chunk", "b")):find("binary"))
        assert(load("return io")() == nil and load("return x", "chunk", "t", { x = 4 })() == 4)
        assert(type(getmetatable("")) == "string" and getmetatable(vec3(1)) == "vec3" and getmetatable(self.entity) == "Entity")
        assert(not pcall(setmetatable, {}, { __gc = print }))
        assert(select(2, pcall(game.read, "../secret.txt")):find("leaves the project"))
        assert(not pcall(require, "io") and not pcall(require, "../x"))
        assert(game.read("ashlar.toml"):find("format") and game.list("scripts")[1] == "scripts/a.lua")"#,
    );
}

#[test]
fn an_error_has_its_place_and_traceback_and_stops_one_entity() {
    let level = "format = 1\n[[entity]]\nid = \"x\"\nname = \"Bad\"\nScript = { path = \"scripts/a.lua\", fields = { bad = true } }\n\
        [[entity]]\nid = \"y\"\nname = \"Good\"\nScript = { path = \"scripts/a.lua\" }";
    let a = script(
        "local util = require('lib.util')\nfunction S:update()\nif self.bad then util.fail() end print(self.entity.name) end",
    );
    let util = "local M = {}\nfunction M.fail()\n\nlocal _ = M.missing.field end\nreturn M";
    let mut play = Play::new(&[(crate::harness::LEVEL, level), ("scripts/a.lua", &a), ("lib/util.lua", util)]);
    play.steps(2);
    assert_eq!(play.printed, ["Good", "Good"]);
    assert_eq!(
        play.errors.iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["lib/util.lua:4: attempt to index a nil value (field 'missing') (entity `Bad`)\n    \
          lib/util.lua:4: in `fail`\n    scripts/a.lua:3: in the function on line 2"]
    );
}

#[test]
fn mistakes_are_explained_at_their_line() {
    for (body, message) in [
        ("self.entity.position.y = 1", "a vec3 cannot be changed"),
        ("self.entity.position = { 1, 2, 3 }", "expected vec3, got table"),
        ("self.entity.position = vec3(0 / 0)", "the value is infinite or not a number"),
        ("local _ = self.entity.postion", "an entity has no `postion`; did you mean `position`?"),
        ("self.entity.forward = vec3(1)", "an entity's `forward` cannot be assigned"),
        ("self.entity.destroy()", "call `Entity:destroy` with a colon, not a dot"),
        ("world.find(nil)", "argument 1 of `world.find`: expected string, got nil"),
        ("world.spawn { PointLite = {} }", "unknown component `PointLite`; did you mean `PointLight`?"),
        ("world.spawn { PointLight = { intensity = -1 } }", "PointLight.intensity: -1 is below the least, 0"),
        ("input.down('jupm')", "no action, button or axis is called `jupm`; did you mean `jump`?"),
        ("require('scripts.nowhere')", "no module `scripts.nowhere`: the project has no file scripts/nowhere.lua"),
        ("game.load_level('levels/none.level.toml')", "levels/none.level.toml: no such file"),
        ("wait('soon')", "the time must be a number, not soon"),
        ("coroutine.wrap(function() wait(1) end)()", "a coroutine of your own cannot `wait`"),
        ("error({ message = 'as a table' })", "as a table"),
        ("error('with no place', 0)", "with no place"),
        ("for _ in pairs(nil) do end", "`pairs` expects a table, got nil"),
        ("test.press('w')", "only a test can make up input"),
    ] {
        let error = started(&format!("\n{body}")).error();
        assert!(error.starts_with(&format!("scripts/a.lua:2: {message}")), "{body}: {error}");
    }
}

#[test]
fn a_file_that_cannot_be_a_script_is_named() {
    let error =
        |text: &str| Play::new(&[("scripts/a.lua", text), ("lib/loop.lua", "\nrequire('scripts.a')")]).steps(2).error();
    assert_eq!(error("local S = {\nx = = 1 }"), "scripts/a.lua:2: unexpected symbol near '='");
    assert_eq!(error("local S = {}"), "scripts/a.lua:0: a script must end by returning its table, as in `return Coin`");
    assert_eq!(
        error("require('lib.loop')"),
        "lib/loop.lua:2: scripts/a.lua requires itself, directly or through other modules"
    );
    let level = "format = 1\n[[entity]]\nid = \"x\"\nScript = { path = \"scripts/gone.lua\" }";
    assert_eq!(Play::new(&[(crate::harness::LEVEL, level)]).steps(2).error(), "scripts/gone.lua:0: no such file");
}

#[test]
fn a_long_path_is_reported_whole() {
    let path = format!("scripts/{}.lua", "long-".repeat(20));
    assert_eq!(
        Play::new(&[(&path, &script("function S:start() error('x') end"))]).steps(1).error(),
        format!("{path}:1: x")
    );
}

#[test]
fn a_script_saved_any_way_gives_the_same_result() {
    let text = script("function S:start() print([[é\nx]])\nerror('here') end");
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    for bytes in [
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        let files = project(&[("scripts/a.lua", "")]).into_iter();
        let files = files.map(|(path, text)| (path, if text.is_empty() { bytes.clone() } else { text.into() }));
        let mut play = Play::with(&Game::from_files(Vfs::memory(files)).unwrap(), |_| {});
        assert_eq!(play.steps(1).error(), "scripts/a.lua:3: here");
        assert_eq!(play.lines(), ["é\nx"]);
    }
}

#[test]
fn a_module_runs_once_and_is_shared() {
    let user =
        script("local m = require('lib.count') m.n = m.n + 1 function S:start() print(require('lib/count').n) end");
    let mut play =
        Play::new(&[("scripts/a.lua", &user), ("scripts/b.lua", &user), ("lib/count/init.lua", "return { n = 0 }")]);
    assert_eq!(play.steps(1).lines(), ["1", "2"]);
}

#[test]
fn vectors_and_rotations_follow_geometry() {
    holds(
        "assert(vec3(1, 2, 3) + vec3(1) * 2 - vec3(0, 1, 0) / 2 == vec3(3, 3.5, 5) and -vec3(1) ~= quat())
        assert(vec3(1, 0, 0):cross(vec3(0, 1, 0)) == vec3(0, 0, 1) and vec3(3, 4, 0):length() == 5)
        assert(vec3():normalized() == vec3() and 'at ' .. vec3(0.1, 2, 3) == 'at vec3(0.1, 2, 3)')
        test.near(vec3(1, 0, 0):angle(vec3(1, 1, 0)), 45)
        test.near(quat.around(vec3(0, 0, 2), 90) * vec3(1, 0, 0), vec3(0, 1, 0))
        test.near(quat.euler(10, 20, 30):angles(), vec3(10, 20, 30))
        test.near(quat.looking(vec3(3, 0, 4)) * vec3(0, 0, -5), vec3(3, 0, 4))
        test.near(quat():lerp(quat.euler(0, 90, 0), 1 / 3):angle(quat()), 30)
        test.near(quat():towards(quat.euler(0, 90, 0), 10):angles().y, 10)
        test.near((quat.euler(5, 6, 7) * quat.euler(5, 6, 7):inverse()):angle(quat()), 0)",
    );
}

#[test]
fn a_script_that_takes_a_name_of_the_library_does_not_break_the_engine() {
    let careless = script("type, next, pairs, table, rawequal = 'goblin', 1, 2, 3, 4");
    let other = "local S = { list = {} } function S:start() timer.after(0, function() print('on') self.entity:destroy() end) end return S";
    assert_eq!(Play::new(&[("scripts/a.lua", &careless), ("scripts/b.lua", other)]).steps(3).lines(), ["on"]);
}

#[test]
fn keys_of_userdata_are_all_visited_in_the_order_of_their_making() {
    crate::harness::holds(
        "local t, seen = {}, {}
        for n = 1, 50 do t[n % 2 == 0 and quat.euler(0, n, 0) or quat.euler(0, 0, 0)] = n end
        for _, n in next, t do seen[#seen + 1] = n end
        for _, n in pairs(t) do seen[#seen + 1] = n end
        for at = 1, 100 do assert(seen[at] == (at - 1) % 50 + 1) end
        assert(next({ [self.entity.Transform] = 1, [vec3(0, 0, 0)] = 2 }))",
    );
}

#[test]
fn an_error_closes_what_the_callback_had_open() {
    let guard = |close| format!("local _ <close> = setmetatable({{}}, {{ __close = {close} }}) error('oh', 0)");
    let mut play = crate::harness::started(&guard("function(_, cause) print('closed by', cause) end"));
    assert!(play.error().ends_with("oh"));
    assert_eq!(play.lines(), ["closed by\toh"]);
    assert!(crate::harness::started(&guard("function() while true do end end")).error().contains("instructions"));
}

#[test]
fn a_script_cannot_drive_the_threads_that_the_engine_runs_it_on() {
    holds(
        "for _, act in ipairs { coroutine.resume, coroutine.close } do
          assert(select(2, pcall(act, (coroutine.running()))):find('of your own'))
        end
        local own = coroutine.create(function(a) return a + 1 end)
        assert(select(2, coroutine.resume(own, 1)) == 2 and coroutine.close(own))",
    );
}
