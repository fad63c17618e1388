//! 10,000 scripts that each move their entity, beside the same loop over plain tables in stock Lua.
//!
//! Each style is written once and run on both sides, with `self.entity` a table on the plain one. The engine's side is
//! a whole step: the job graph, the scripts with their budget, and transform propagation.

use std::sync::Arc;

use ashlar_engine::asset::{self, Assets, Vfs};
use ashlar_engine::fill;
use ashlar_engine::jobs::Pool;
use ashlar_engine::scene::Transform;
use ashlar_game::{Game, Session, SessionOptions};
use criterion::Criterion;

const COUNT: usize = 10_000;

const STYLES: [(&str, &str); 2] = [
    ("vectors", "self.entity.position = self.entity.position + vec3(0, self.speed * dt, 0)"),
    ("no garbage", "self.entity:translate(0, self.speed * dt, 0)"),
];
/// The least that plain Lua can do for the same result, with neither a vector nor a call.
const BARE: &str = "local p = self.entity.position p.y = p.y + self.speed * dt";

const PLAIN: &str = "
    local Vector, Entity = {}, {}
    function vec3(x, y, z) return setmetatable({ x = x, y = y, z = z }, Vector) end
    function Vector.__add(a, b) return setmetatable({ x = a.x + b.x, y = a.y + b.y, z = a.z + b.z }, Vector) end
    Entity.__index = Entity
    function Entity:translate(x, y, z) local p = self.position p.x, p.y, p.z = p.x + x, p.y + y, p.z + z end

    local class, count = ...
    local objects, metatable = {}, { __index = class }
    for i = 1, count do
      objects[i] = setmetatable({ entity = setmetatable({ position = vec3(0.0, 0.0, 0.0) }, Entity) }, metatable)
    end
    return function(dt) for i = 1, count do objects[i]:update(dt) end end";

fn script(update: &str) -> String {
    format!("local Rise = {{ speed = 1 }} function Rise:update(dt) {update} end return Rise")
}

fn plain(criterion: &mut Criterion, style: &str, update: &str) {
    let lua = mlua::Lua::new();
    let class: mlua::Table = lua.load(script(update)).eval().unwrap();
    let step: mlua::Function = lua.load(PLAIN).call((class, COUNT)).unwrap();
    criterion.bench_function(&format!("scripts/{style}/plain tables"), |bencher| {
        bencher.iter(|| step.call::<()>(1.0 / 60.0).unwrap())
    });
}

fn engine(criterion: &mut Criterion, style: &str, update: &str) {
    let entities = (0..COUNT).map(|id| format!("[[entity]]\nid = \"{id}\"\nScript = {{ path = \"rise.lua\" }}\n"));
    let level = format!("format = 1\n{}", entities.collect::<String>());
    let files = Vfs::memory([
        ("ashlar.toml", "format = 1".to_owned()),
        ("levels/main.level.toml", level),
        ("rise.lua", script(update)),
    ]);
    let assets = Assets::new(files.clone(), fill!(asset::Options { blocking: true }));
    let pool = Arc::new(Pool::including_this_thread(1).unwrap());
    let mut session =
        Session::new(&Game::from_files(files).unwrap(), &assets, pool, SessionOptions::default()).unwrap();
    session.app_mut().simulate(1).unwrap();
    criterion.bench_function(&format!("scripts/{style}/ashlar"), |bencher| {
        bencher.iter(|| session.app_mut().simulate(1).unwrap())
    });
    assert!(
        session.take_output().is_empty() && session.app().world().query::<&Transform>().all(|it| it.position.y > 0.0)
    );
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for (style, update) in STYLES {
        plain(&mut criterion, style, update);
        engine(&mut criterion, style, update);
    }
    plain(&mut criterion, "bare fields", BARE);
    criterion.final_summary();
}
