use ashlar_engine::asset::write_atomic;
use ashlar_game::Game;

use crate::harness::{Play, project_folder, script};

struct Editing {
    folder: tempfile::TempDir,
    play: Play,
}

impl Editing {
    fn new(files: &[(&str, &str)]) -> Self {
        let folder = project_folder(files);
        let play = Play::with(&Game::open(folder.path()).unwrap(), |options| options.hot_reload = true);
        Self { folder, play }
    }

    /// Saves a file, and runs one step.
    fn save(&mut self, path: &str, text: &str) -> &mut Play {
        write_atomic(self.folder.path().join(path), text).unwrap();
        self.play.session.reload_scripts();
        self.play.steps(1)
    }
}

#[test]
fn a_saved_script_keeps_its_state_and_gets_new_fields() {
    let old = "local S = { step = 1 } local calls, LABEL = 0, 'old' function S:start() self.n = 0 print('start') end
        function S:update() calls = calls + 1 self.n = self.n + self.step print(LABEL, self.n, calls) end return S";
    let new = old.replace("step = 1", "step = 10, extra = 'x', list = { 7 }").replace("'old'", "'new'");
    let new = new.replace("self.n, calls)", "self.n, calls, self.extra, rawget(self, 'list')[1])");
    let mut editing = Editing::new(&[("scripts/a.lua", old)]);
    assert_eq!(editing.play.steps(2).lines(), ["start", "old\t1\t1", "old\t2\t2"]);
    assert_eq!(editing.save("scripts/a.lua", &new).lines(), ["new\t12\t3\tx\t7"]);
    assert_eq!(
        editing.save("scripts/a.lua", "local S = {\n\n= }").error(),
        "scripts/a.lua:3: unexpected symbol near '='"
    );
    assert_eq!(editing.save("scripts/a.lua", "error('at the top')").error(), "scripts/a.lua:1: at the top");
    assert_eq!(editing.play.lines(), ["new\t22\t4\tx\t7", "new\t32\t5\tx\t7"]);
    assert_eq!(editing.save("scripts/a.lua", old).lines(), ["old\t33\t6"]);
}

#[test]
fn a_saved_module_keeps_its_table_and_its_data() {
    let module = "local M = { total = 0, STEP = 1 } local seen = {} local function label() return 'old' end
        function M.add() M.total = M.total + M.STEP seen[#seen + 1] = 1 return label(), #seen end return M";
    let user = script("local m = require('lib.m') function S:update() local a, b = m.add() print(a, b, m.total) end");
    let mut editing = Editing::new(&[("scripts/a.lua", &user), ("lib/m.lua", module)]);
    assert_eq!(editing.play.steps(2).lines(), ["old\t1\t1", "old\t2\t2"]);
    let new = module.replace("STEP = 1", "STEP = 100").replace("'old'", "'newer'");
    assert_eq!(editing.save("lib/m.lua", &new).lines(), ["newer\t3\t102"]);
}

#[test]
fn mending_a_script_lets_it_run() {
    let mut editing = Editing::new(&[("scripts/a.lua", "local S = ")]);
    assert!(editing.play.steps(1).error().starts_with("scripts/a.lua:1: unexpected symbol"));
    let text = script("function S:start() print('start') end function S:update() print(require('lib.late')) end");
    assert!(editing.save("scripts/a.lua", &text).error().contains("no module `lib.late`"));
    assert_eq!(editing.save("lib/late.lua", "return 'here'").lines(), ["start", "here"]);
    assert!(
        editing
            .save("scripts/a.lua", &script("function S:update() while true do end end"))
            .error()
            .contains("too long")
    );
    assert_eq!(editing.save("scripts/a.lua", &text).lines(), ["start", "here"]);
}

#[test]
fn a_saved_prefab_is_used_from_then_on() {
    let prefab = |name| format!("format = 1\n[[entity]]\nid = \"x\"\nname = \"{name}\"");
    let user = script("function S:update() print(world.instantiate('p.level.toml').name) end");
    let mut editing = Editing::new(&[("scripts/a.lua", &user), ("p.level.toml", &prefab("Old"))]);
    editing.play.steps(1);
    assert_eq!(editing.save("p.level.toml", &prefab("Newer")).lines(), ["Old", "Newer"]);
}
