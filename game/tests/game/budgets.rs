use crate::harness::{Play, script, started};

const BYSTANDER: &str = "function S:update() local t = {} for i = 1, 5000 do t[i] = {} end print('alive') end";

/// Runs `body`, which starts on line 2, beside another script. Returns its error.
fn stopped(body: &str) -> String {
    let culprit = script(&format!("function S:update()\n{body}\nprint('swallowed') end"));
    let mut play = Play::new(&[("scripts/a.lua", &culprit), ("scripts/b.lua", &script(BYSTANDER))]);
    let error = play.steps(3).error();
    assert_eq!(play.lines(), ["alive"; 3], "{body}");
    error
}

#[test]
fn an_endless_loop_is_stopped_wherever_it_is() {
    for body in [
        "while true do end",
        "pcall(function() while true do end end)",
        "while true do pcall(function() while true do end end) end",
        "xpcall(function() while true do end end, function() while true do end end)",
        "coroutine.wrap(function() while true do end end)()",
        "while true do coroutine.resume(coroutine.create(function() while true do end end)) end",
        "coroutine.wrap(function() local _ <close> = setmetatable({}, { __close = function() while true do end end }) while true do end end)()",
        "local function again() return again() end again()",
        "table.sort({ 3, 2, 1 }, function() while true do end end)",
        "string.gsub('a', '.', function() while true do end end)",
        "while true do world.find('b') end",
    ] {
        let error = stopped(body);
        assert!(error.starts_with("scripts/a.lua:2: the script ran too long"), "{body}: {error}");
    }
}

#[test]
fn one_library_call_cannot_outrun_the_budget() {
    let project = "format = 1\n[scripts]\ninstructions = 1";
    let names = "local text, maze = ('a'):rep(100000), ('a*'):rep(20) .. 'b' \
        local endless = setmetatable({}, { __len = function() return math.maxinteger - 1 end })";
    for body in [
        "text:find(maze)",
        "text:match('.-.-.-b')",
        "for _ in text:gmatch(maze) do end",
        "text:gsub(maze, '')",
        "text:gsub('', ('%0'):rep(10000))",
        "text:find(text:sub(50000) .. 'b', 1, true)",
        "(' '):rep(100000):gsub(' ', '('):find('%b()')",
        "pcall(string.find, text, maze)",
        "xpcall(string.find, function() while true do end end, text, maze)",
        "coroutine.resume(coroutine.create(string.find), text, maze)",
        "table.insert(endless, 1, 0)",
        "table.remove(endless, 1)",
        "table.move({}, 1, 1 << 50, 2)",
        "table.concat(setmetatable({}, { __index = rawlen }), '', 1, 1 << 50)",
        "for _ = 1, 100 do local _ = text:rep(100) end",
    ] {
        let culprit = script(&format!("function S:update() {names};\n{body}\nprint('swallowed') end"));
        let mut play = Play::new(&[("ashlar.toml", project), ("scripts/a.lua", &culprit)]);
        let error = play.steps(2).error();
        assert!(error.starts_with("scripts/a.lua:2: the script ran too long"), "{body}: {error}");
        assert_eq!(play.lines(), [""; 0], "{body}");
    }
}

#[test]
fn endless_growth_is_stopped_and_its_memory_freed() {
    for body in [
        "S.all = {} while true do S.all[#S.all + 1] = { 1, 2, 3 } end",
        "self.all = {} while true do pcall(function() self.all[#self.all + 1] = ('x'):rep(999) end) end",
        "local text = 'x' while true do text = text .. text end",
        "pcall(string.rep, 'x', 1 << 30)",
    ] {
        let error = stopped(body);
        assert!(error.starts_with("scripts/a.lua:2: scripts may use 32 MB of memory"), "{body}: {error}");
    }
}

#[test]
fn a_slow_leak_is_stopped_but_garbage_is_not() {
    let leak = script("local all = {} function S:update()\nall[#all + 1] = ('x'):rep(1 << 20) .. #all end");
    assert!(Play::new(&[("scripts/a.lua", &leak)]).steps(100).error().starts_with("scripts/a.lua:2: scripts may use"));
    assert_eq!(
        started("local kept = {} for i = 1, 200000 do kept[i] = {} end for i = 1, 60 do for _ = 1, 50000 do local _ = vec3(i) end wait() end print(#kept)").lines(),
        ["200000"]
    );
}

#[test]
fn an_endless_loop_at_the_top_of_a_file_is_stopped() {
    assert!(
        Play::new(&[("scripts/a.lua", "\nwhile true do end")])
            .steps(2)
            .error()
            .starts_with("scripts/a.lua:2: the script ran too long")
    );
}

#[test]
fn endless_recursion_is_an_error_with_a_line() {
    assert!(stopped("local function deeper() return 1 + deeper() end deeper()").starts_with("scripts/a.lua:2: "));
}

#[test]
fn endless_messages_and_tasks_let_the_step_end() {
    let echo = "function S:start() self:echo() local function again() task.start(again) end again() end
        function S:echo() self.entity:send('echo') end function S:update() print('step') end";
    assert_eq!(Play::new(&[("scripts/a.lua", &script(echo))]).steps(3).lines(), ["step"; 3]);
}

#[test]
fn garbage_from_string_buffers_does_not_fill_a_heap_that_is_mostly_in_use() {
    for size in ["2000", "1 << 20"] {
        let body = format!(
            "local kept = {{}} for i = 1, 24 do kept[i] = ('x'):rep(1 << 20) end
            for _ = 1, (40 << 20) // ({size}) do local _ = ('y'):rep({size}):upper() end print(#kept)"
        );
        assert_eq!(started(&body).lines(), ["24"]);
    }
}
