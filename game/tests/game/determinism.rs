use std::fs::File;
use std::time::Duration;

use ashlar_engine::platform::{Button, InputEvent};
use ashlar_game::Recording;

use crate::harness::{Play, game, holds, script};

#[test]
fn pairs_and_next_give_keys_in_one_order() {
    holds(
        "local older, newer, f = {}, {}, function() end
        local order = { 1, 2, 7, -1, 0, -0.5, 2.5, '', 'a', 'ab', 'b', false, true, self.entity, older, newer, f }
        local t = {} for i = #order, 1, -1 do t[order[i]] = i end
        local by_pairs, by_next = {}, {}
        for k, v in pairs(t) do assert(rawequal(k, order[v])) by_pairs[#by_pairs + 1] = v end
        for k, v in next, t do by_next[#by_next + 1] = v t[k] = nil end
        for i = 1, #order do assert(by_pairs[i] == i and by_next[i] == i) end
        assert(next(t) == nil and next({ 5, 6 }, 1) == 2 and next({ a = 1, b = 2 }, 'b') == nil)
        local list, seen = { 1, 2, 3, 4 }, 0
        for k in next, list do seen = seen + 1 if k > 1 then list[k] = nil end end assert(seen == 4)
        local big = {} for i = 1, 20000 do big['k' .. i] = i end seen = 0
        for _ in next, big do seen = seen + 1 end assert(seen == 20000)
        for k in pairs(setmetatable({}, { __pairs = function() return ipairs { 9 } end })) do seen = k end assert(seen == 1)",
    );
}

#[test]
fn sorting_is_stable() {
    holds(
        "for _, count in ipairs { 0, 1, 2, 3, 5, 1000 } do
          local list = {} for i = 1, count do list[i] = { rank = math.random(5), place = i } end
          table.sort(list, function(a, b) return a.rank < b.rank end)
          for i = 2, count do local a, b = list[i - 1], list[i] assert(a.rank < b.rank or a.rank == b.rank and a.place < b.place) end
          assert(#list == count)
        end",
    );
}

/// Random numbers, sets of tables, input, a save and spawning, all feeding into positions.
pub const SWARM: &str =
    "function S:start() self.bees = {} self.luck = save.read('luck') or 1 save.write('luck', self.luck + 1) end
    function S:update(dt)
      local e = world.spawn { name = 'bee' .. math.random(1000), Model = { path = 'builtin:cube' } }
      self.bees[{ entity = e, [tostring({})] = true }] = math.random()
      local push = input.axis('move_x') + input.axis('mouse_x') + self.luck
      for bee, age in pairs(self.bees) do
        push = push * 0.9 + math.random() bee.entity:translate(push * dt, age, 0)
        if math.random(60) == 1 then bee.entity:destroy() self.bees[bee] = nil end
      end
    end";

#[test]
fn a_replay_repeats_a_run_at_any_frame_rate_and_names_where_it_stops_doing_so() {
    let (folder, swarm) = (tempfile::tempdir().unwrap(), game(&[("scripts/a.lua", &script(SWARM))]));
    let file = folder.path().join("run.replay");
    let mut live = Play::with(&swarm, |options| {
        options.storage.write("luck", b"{ format = 1, data = 5 }").unwrap();
        options.seed = 99;
        options.record = Some(Box::new(File::create(&file).unwrap()));
    });
    for event in [InputEvent::Press(Button::D), InputEvent::Motion([0.1, 0.0]), InputEvent::FocusLost] {
        live.steps(40).session.input(event);
    }
    assert!(live.steps(40).lines().is_empty());
    let replay = |game, frame: u64| {
        let mut session = Play::with(game, |options| options.replay = Some(Recording::open(&file).unwrap())).session;
        while session.is_replaying() && session.failure().is_none() {
            session.input(InputEvent::Press(Button::A));
            let pace = session.pace(Some(Duration::from_millis(frame)));
            session.app_mut().simulate(pace.steps).unwrap();
        }
        (session.app().steps(), session.failure(), session.state_hash())
    };
    let expected = (160, None, live.session.state_hash());
    assert_eq!([replay(&swarm, 3), replay(&swarm, 55)], [expected.clone(), expected]);

    let changed =
        game(&[("scripts/a.lua", &script(&SWARM.replace("push * 0.9", "push * (game.step() < 77 and 0.9 or 0.91)")))]);
    let (steps, failure, _) = replay(&changed, 55);
    assert!(steps == 77 && failure.unwrap().starts_with("the replay diverges at step 77 "));
}

#[test]
fn the_state_hash_sees_components_script_data_and_the_seed() {
    let hash = |body: &str, seed| {
        let game = game(&[("scripts/a.lua", &script(&format!("function S:start() {body} end")))]);
        Play::with(&game, |options| options.seed = seed).steps(1).session.state_hash()
    };
    let random = "self.x = { math.random() }";
    let mut hashes = vec![
        hash("", 0),
        hash(random, 0),
        hash(random, 1),
        hash("self.entity.Camera = {}", 0),
        hash("self.entity:translate(1e-30, 0, 0)", 0),
    ];
    assert_eq!(hashes[1], hash(random, 0));
    hashes.sort();
    hashes.dedup();
    assert_eq!(hashes.len(), 5);
}
