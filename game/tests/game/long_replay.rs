//! A minute of play with everything that could make two runs differ.

use std::fs::File;

use ashlar_engine::platform::{Button, InputEvent};
use ashlar_engine::scene::{Agent, RigidBody};
use ashlar_game::Game;

use crate::harness::{Play, project_folder, script};
use crate::player::{json, run};

const STEPS: u32 = 3600;

/// Tables with entities, tables and text as keys decide what is kicked and who goes where.
const DIRECTOR: &str = "
local function place(x, y, z) return { position = vec3(x, y, z), rotation = { 0, math.random(360), 0 } } end

function S:start()
  world.spawn { Collider = { size = { 70, 1, 70 }, offset = { 0, -0.5, 0 } }, Navigation = { cell_size = 0.4 } }
  for i = -2, 2 do world.spawn { Transform = place(i * 11, 1, i % 2 * 9), Collider = { size = { 6, 2, 1 } } } end
  self.bodies, self.guards, self.tally = {}, {}, { hits = 0, arrivals = 0, kicks = 0 }
  local shapes = { 'box', 'cylinder', 'box', 'capsule', 'box', 'sphere' }
  for i = 0, 499 do
    local pile = i // 4
    local body = world.spawn {
      Transform = place(pile % 12 * 5 - 28 + math.random() / 4, 0.6 + i % 4 * 1.1, pile // 12 * 5 - 26),
      Collider = { shape = shapes[math.random(#shapes)], size = { 0.8, 1, 0.8 } },
      RigidBody = { mass = math.random(2, 9), drag = 0.5, spin_drag = 3 },
      Script = { path = 'teller.lua' },
    }
    self.bodies[body] = {}
  end
  for i = 1, 40 do
    local guard = world.spawn { Transform = place(i * 1.5 - 30, 0, 30), Script = { path = 'teller.lua' } }
    guard.Character = i % 10 == 0 and {} or nil
    self.guards[{}] = guard
    guard:go_to(navigation.random_point())
  end
  self.entity.Character = {}
end

function S:update()
  self.entity:walk(vec3(input.axis('move_x'), 0, input.axis('move_y')) * 5)
  if not input.pressed('jump') then return end
  local strength = 0
  for body in pairs(self.bodies) do
    strength = strength % 7 + math.random()
    if math.random(100) == 1 then body:add_impulse(vec3(strength - 4, 6, 4 - strength) * 4, body.position + vec3(0.2, 0, 0)) self:count('kicks') end
  end
  for _, guard in pairs(self.guards) do
    if math.random(20) == 1 then guard:go_to(self.entity.position) end
  end
end

function S:count(what) self.tally[what] = self.tally[what] + 1 end

function S:on_quit() for what, count in pairs(self.tally) do print(what, count) end end";

const TELLER: &str = "function S:on_collision() world.find('director').script:count('hits') end
    function S:on_arrive() world.find('director').script:count('arrivals') self.entity:go_to(navigation.random_point()) end";

#[test]
fn a_replay_with_bodies_agents_and_scripts_has_one_hash_on_any_number_of_threads() {
    let folder = project_folder(&[("scripts/director.lua", &script(DIRECTOR)), ("teller.lua", &script(TELLER))]);
    let folder = folder.path();
    let mut play = Play::with(&Game::open(folder).unwrap(), |options| {
        options.seed = 77;
        options.record = Some(Box::new(File::create(folder.join("run.replay")).unwrap()));
    });
    for second in 0..STEPS / 60 {
        let keys = [Button::Space, [Button::W, Button::D, Button::S, Button::A][second as usize / 3 % 4]];
        keys.into_iter().for_each(|key| play.session.input(InputEvent::Press(key)));
        play.steps(50);
        keys.into_iter().for_each(|key| play.session.input(InputEvent::Release(key)));
        play.steps(10).lines();
    }
    let world = play.session.app().world();
    assert_eq!((world.query::<&RigidBody>().count(), world.query::<&Agent>().count()), (500, 40));
    let recorded = format!("{:016x}", play.session.state_hash());
    drop(play);

    std::thread::scope(|scope| {
        for threads in [1, 2, 8] {
            let recorded = &recorded;
            scope.spawn(move || {
                let ran = run(folder, &format!(". --replay run.replay --threads {threads} --stats {threads}.json"));
                assert_eq!((ran.status, &*ran.stderr), (0, ""));
                let counts: Vec<u32> =
                    ran.stdout.lines().filter_map(|line| line.split_once('\t')?.1.parse().ok()).collect();
                assert!(
                    counts.len() == 3 && counts.iter().all(|count| *count > 100),
                    "too little happened: {}",
                    ran.stdout
                );
                let stats = json(folder.join(format!("{threads}.json")));
                assert!(
                    stats["steps"] == STEPS && stats["threads"] == threads && stats["state_hash"] == **recorded,
                    "{recorded}: {stats}"
                );
            });
        }
    });
}
