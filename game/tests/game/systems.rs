//! Physics, sound and navigation as scripts see them.

use crate::harness::{Play, holds, script, started};

const FLOOR: &str = "local floor = world.spawn { name = 'floor', Collider = { size = { 30, 1, 30 }, offset = { 0, -0.5, 0 } } }
    local function at(x, y, z) return { position = vec3(x, y, z) } end
    local function near(a, b, tolerance) assert((a - b):length() < tolerance, tostring(a) .. ' is not ' .. tostring(b)) end";

#[test]
fn a_shot_hits_what_was_just_spawned_and_kicks_it() {
    holds(&format!(
        "{FLOOR}
        local box = world.spawn {{ Transform = at(0, 5, -5), Collider = {{ layer = 'prop' }}, RigidBody = {{ mass = 2, gravity_scale = 0 }} }}
        local hit = physics.cast(vec3(0, 5, 0), vec3(0, 0, -1))
        assert(hit.entity == box and hit.collider == box and hit.distance == 4.5 and hit.normal == vec3(0, 0, 1))
        assert(not physics.cast(vec3(0, 5, 0), vec3(0, 0, -1), {{ ignore = box }}))
        assert(physics.cast(vec3(0.9, 5, 0), vec3(0, 0, -1), {{ radius = 0.5, layers = {{ 'prop' }} }}))
        assert(#physics.overlap(vec3(0, 2, -5), {{ size = vec3(1, 6, 1) }}) == 2)
        box:add_impulse(vec3(0, 0, -4), hit.point)
        floor:add_impulse(vec3(1, 0, 0))
        near(box.velocity, vec3(0, 0, -2), 1e-5)
        box.velocity = vec3(0, 0, 0)
        for _ = 1, 60 do box:add_force(vec3(6, 0, 0)) wait() end
        near(box.velocity, vec3(3, 0, 0), 1e-3)"
    ));
}

#[test]
fn a_character_walks_and_jumps() {
    holds(&format!(
        "{FLOOR}
        local hero = world.spawn {{ Character = {{}} }}
        hero:walk(vec3(2, 9, 0))
        wait(0.5)
        assert(hero.ground == floor and hero:touching()[1] == floor)
        near(hero.position, vec3(1, 0, 0), 0.05)
        near(hero.velocity, vec3(2, 0, 0), 0.01)
        hero:jump(9.81 / 2)
        wait(0.5)
        assert(not hero.ground)
        near(hero.position, vec3(2, 9.81 / 8, 0), 0.05)"
    ));
}

#[test]
fn both_sides_hear_of_triggers_and_collisions_but_not_of_the_dead() {
    let ear = script(
        "local function say(self, what, other) print(self.entity.name .. ' ' .. what .. ' ' .. other.name) end
        function S:on_trigger_enter(other) say(self, 'enter', other) end
        function S:on_trigger_exit(other) say(self, 'exit', other) end
        function S:on_collision_end(other) say(self, 'end', other) end
        function S:on_collision(other, contact)
          say(self, ('hit %.0f %.0f'):format(contact.normal.y, contact.speed), other)
          if self.entity.name == 'floor' then other:destroy() end
        end",
    );
    let main = script(&format!(
        "function S:start() {FLOOR}
          local ear = {{ path = 'ear.lua' }}
          floor.Script = ear
          world.spawn {{ name = 'zone', Transform = at(0, 3, 0), Collider = {{ trigger = true }}, Script = ear }}
          local body = world.spawn {{ name = 'body', Transform = at(0, 5.5, 0), RigidBody = {{}}, Script = ear }}
          world.spawn {{ name = 'part', parent = body, Collider = {{}} }}
        end"
    ));
    let mut lines = Play::new(&[("scripts/a.lua", &main), ("ear.lua", &ear)]).steps(120).lines();
    lines.chunks_mut(2).for_each(<[_]>::sort);
    assert_eq!(
        lines,
        [
            "body enter zone",
            "zone enter body",
            "body exit zone",
            "zone exit body",
            "body hit 1 10 floor",
            "floor hit -1 10 body"
        ]
    );
}

#[test]
fn an_agent_arrives_and_paths_follow_a_rebake() {
    let main = script(&format!(
        "function S:start() {FLOOR}
          local wall = world.spawn {{ Collider = {{ size = {{ 1, 4, 30 }} }} }}
          self.entity.position = vec3(-2, 0, 0)
          local points, complete = navigation.path(vec3(-2, 0, 0), vec3(3, 0, 0))
          assert(not complete and points[#points].x < -0.8 and navigation.random_point())
          self.entity:go_to(vec3(3, 0, 0))
          wait(1)
          wall.Collider = nil
          navigation.rebake()
          near(navigation.nearest(vec3(0, 1, 0)), vec3(0, 0, 0), 0.05)
          self.entity:go_to(vec3(3, 0, 0))
        end
        function S:on_arrive(reached) print(reached, ('%.0f'):format(self.entity.position.x)) end"
    ));
    assert_eq!(Play::new(&[("scripts/a.lua", &main)]).steps(200).lines(), ["false\t-1", "true\t3"]);
}

#[test]
fn volumes_outlast_a_level_and_a_sound_that_cannot_play_still_finishes() {
    let main = script(
        "function S:start()
          print(sound.volume('music'))
          if sound.volume('music') < 1 then self.entity.Sound = { path = 'lost.ogg' } return end
          sound.set_volume('music', 0.25)
          game.load_level(game.level())
        end
        function S:on_sound_finished() print(self.entity.Sound.playing) end",
    );
    assert_eq!(Play::new(&[("scripts/a.lua", &main)]).steps(5).lines(), ["1.0", "0.25", "false"]);
}

#[test]
fn mistakes_are_named() {
    for (call, message) in [
        ("physics.cast(vec3(0, 0, 0), vec3(1, 0, 0), { distanse = 1 })", "did you mean `distance`?"),
        ("physics.overlap(vec3(0, 0, 0), { radius = 0 / 0 })", "`radius` must be a number"),
        ("physics.overlap(vec3(0, 0, 0), { height = 1 })", "`radius` and `height` for a capsule"),
        ("self.entity:add_impulse(vec3(1e300, 0, 0))", "finite"),
        ("self.entity:jump(1)", "no Character"),
        ("self.entity.velocity = vec3(1, 0, 0)", "no RigidBody"),
        ("self.entity:play_sound()", "no Sound"),
        ("sound.play('a.wav', { volum = 1 })", "did you mean `volume`?"),
        ("sound.play('a.wav', { pitch = 0 })", "below the least"),
        ("sound.set_volume('music', 0 / 0)", "from 0 to 16"),
    ] {
        let error = started(call).error();
        assert!(error.starts_with("scripts/a.lua:1: ") && error.contains(message), "{call}: {error}");
    }
}
