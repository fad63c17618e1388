use ashlar_engine::ecs::Entity;
use ashlar_engine::platform::{Axis, Button, InputEvent};
use ashlar_engine::profile::Recorder;
use ashlar_engine::scene::{DebugLines, Script, Transform};
use ashlar_engine::{describe::Describe, describe::Value, glam::Vec3};

use crate::harness::{LEVEL, Play, game, holds, script, started};

#[test]
fn a_script_moves_its_entity_by_its_field_and_then_destroys_it() {
    let rise = "local Rise = { speed = 1 }
        function Rise:start() print(self.entity.name) end
        function Rise:update(dt)
          self.entity.position = self.entity.position + vec3(0, self.speed * dt, 0)
          if self.entity.position.y > 10 then self.entity:destroy() end
        end
        function Rise:on_destroy() print(game.step()) end
        return Rise";
    let level = "format = 1\n[[entity]]\nid = \"k\"\nname = \"Crate\"\nScript = { path = \"rise.lua\", fields = { speed = 7 } }";
    let mut play = Play::new(&[(LEVEL, level), ("rise.lua", rise)]);
    let height = play.steps(60).session.app().world().query::<&Transform>().next().unwrap().position.y;
    assert!((height - 7.0).abs() < 1e-4, "{height}");
    assert_eq!(play.steps(60).lines(), ["Crate", "86"]);
    assert!(play.session.app().world().is_empty());
}

#[test]
fn a_handle_dies_with_its_entity_even_when_the_slot_is_reused() {
    for use_of_it in
        ["old.position", "old.name", "old.PointLight", "light.intensity", "old:translate(1, 0, 0)", "old:send('x')"]
    {
        let mut play = started(&format!(
            "local old = world.spawn {{ PointLight = {{}} }} local light = old.PointLight old:destroy() assert(old:is_alive())
            wait() local new = world.spawn {{ PointLight = {{}} }} assert(new ~= old and not old:is_alive())
            local _ = {use_of_it}"
        ));
        assert!(play.error().starts_with("scripts/a.lua:3: the entity was destroyed"), "{use_of_it}");
    }
}

#[test]
fn families_names_and_tags() {
    holds(
        "local cart = world.spawn { name = 'Cart', Transform = { position = { 10, 0, 0 }, rotation = { 0, 90, 0 }, scale = vec3(2) } }
        local lamp = world.spawn { name = 'Lamp', parent = cart, Transform = { position = vec3(0, 0, -1) } }
        test.near(lamp.world_position, vec3(8, 0, 0)) test.near(lamp.forward, vec3(-1, 0, 0))
        test.equal(cart:children(), { lamp }) assert(cart:find('Lamp') == lamp and world.find('Lamp') == lamp)
        lamp.world_position = vec3(10, 4, 0) test.near(lamp.position, vec3(0, 2, 0))
        lamp:look_at(vec3(10, 4, 7)) test.near(lamp.forward, vec3(0, 0, 1))
        assert(not pcall(function() cart.parent = lamp end))
        lamp:reparent(nil) test.near(lamp.position, vec3(10, 4, 0)) lamp.parent = cart
        lamp.name = 'Light' assert(not world.find('Lamp') and world.find('Light') == lamp)
        lamp:add_tag('hot') cart:add_tag('hot') cart:remove_tag('hot') test.equal(world.tagged('hot'), { lamp })
        cart:destroy() wait() assert(not lamp:is_alive() and not world.find('Light') and #world.tagged('hot') == 0)
        assert(not pcall(world.spawn, { name = 'Half', Camera = { fov = 500 } }) and not world.find('Half'))",
    );
}

#[derive(Default, Describe)]
struct Engine {
    power: f32,
    #[describe(entity)]
    driver: String,
}

#[derive(Default, Describe)]
struct Vehicle {
    engine: Engine,
    gears: Vec<u32>,
    trailer: Option<Engine>,
}

#[test]
fn a_component_of_the_games_own_is_reached_through_its_description() {
    let body = "function S:start() local e = self.entity
        assert(e.Vehicle == nil) e.Vehicle = { gears = { 1, 2 } }
        e.Vehicle.engine.power = 3 e.Vehicle.engine.driver = e
        assert(e.Vehicle.engine.driver == e and e.Vehicle.trailer == nil and math.type(e.Vehicle.engine.power) == 'float')
        e.Vehicle.trailer = e.Vehicle.engine e.Vehicle.engine.driver = nil e.Vehicle.gears = {}
        print(e.Vehicle)
        local car = world.instantiate('car.level.toml') world.instantiate('car.level.toml')
        assert(car.Vehicle.engine.driver.parent == car) e.Vehicle = nil print(#world.having('Vehicle')) end";
    let car = "format = 1\n[[entity]]\nid = \"car\"\nVehicle = { engine = { driver = \"d\" } }\n[[entity]]\nid = \"d\"\nparent = \"car\"";
    let mut game = game(&[("scripts/a.lua", &script(body)), ("car.level.toml", car)]);
    std::sync::Arc::make_mut(&mut game.registry).register::<Vehicle>();
    let expected =
        r#"Vehicle { engine = { power = 3, driver = "" }, gears = [], trailer = { power = 3, driver = "a" } }"#;
    assert_eq!(Play::with(&game, |_| {}).steps(1).lines(), [expected, "2"]);
}

#[test]
fn each_copy_of_a_prefab_refers_to_its_own_entities() {
    let prefab = "format = 1\n[[entity]]\nid = \"door\"\nName = 1\n[[entity]]\nid = \"lever\"\n\
        Script = { path = \"lever.lua\", fields = { opens = \"door\" } }";
    let lever = "local S = { opens = field.entity() } function S:start() print(self.opens.parent.name) end return S";
    let maker = script(
        "function S:start() world.instantiate('gate.level.toml') world.instantiate('gate.level.toml', { name = 'Back' }) end",
    );
    let mut play = Play::new(&[("scripts/a.lua", &maker), ("gate.level.toml", prefab), ("lever.lua", lever)]);
    assert_eq!(play.steps(1).lines(), ["gate", "Back"]);
}

#[test]
fn switching_level_ends_the_old_one_and_keeps_globals() {
    let old = "function S:start() kept = self.entity timer.after(0.1, error) game.load_level('next.level.toml') end
        function S:on_destroy() print('bye') end";
    let next = "format = 1\n[[entity]]\nid = \"n\"\nScript = { path = \"n.lua\" }";
    let new = script("function S:start() print(game.level(), kept:is_alive(), world.find('a')) end");
    let mut play = Play::new(&[("scripts/a.lua", &script(old)), ("next.level.toml", next), ("n.lua", &new)]);
    assert_eq!(play.steps(20).lines(), ["bye", "next.level.toml\tfalse\tnil"]);
    assert_eq!(play.session.app().world().len(), 1);
}

#[test]
fn a_message_arrives_in_the_same_step_after_start() {
    let sender = "function S:update() if game.step() > 1 then return end
        local e = world.spawn { Script = { path = 'ear.lua', fields = { tone = vec3(1, 2, 3) } } }
        e:send('hear', 1, nil, 3) e:send('unknown') e.script.mood = 'calm' world.broadcast('hear', 'all') end";
    let ear = "local S = { tone = vec3(), heard = {} } function S:start() print('start', self.mood, self.tone) end
        function S:hear(...) table.insert(self.heard, 1) print(#self.heard, #S.heard, ...) end return S";
    let mut play = Play::new(&[("scripts/a.lua", &script(sender)), ("ear.lua", ear)]);
    assert_eq!(play.steps(1).lines(), ["start\tcalm\tvec3(1, 2, 3)", "1\t0\t1\tnil\t3", "2\t0\tall"]);
}

#[test]
fn a_field_edited_during_play_reaches_the_running_script() {
    let mut play =
        Play::new(&[("scripts/a.lua", "local S = { speed = 1 } function S:update() print(self.speed) end return S")]);
    for value in [Value::Integer(5), "fast".into()] {
        let world = play.steps(1).session.app_mut().world_mut();
        let entity = world.query::<Entity>().next().unwrap();
        world.get_mut::<Script>(entity).unwrap().fields.insert("speed", value);
    }
    assert_eq!(play.steps(1).error(), "scripts/a.lua:0: the field `speed` takes a number, but the level gives fast");
    assert_eq!(play.lines(), ["1", "5"]);
}

#[test]
fn input_reaches_scripts_by_action_and_can_be_rebound() {
    let body = "function S:update() print(input.pressed('jump'), input.down('jump', 2), input.axis('move_x'), input.any_pressed())
        if game.step() == 2 then input.bind('jump', { 'j' }) end end";
    let mut play = Play::new(&[("scripts/a.lua", &script(body))]);
    for event in [
        InputEvent::PadPress(1, Button::PadSouth),
        InputEvent::PadAxis(0, Axis::LeftX, -0.75),
        InputEvent::Press(Button::J),
    ] {
        play.session.input(event);
        play.steps(1);
    }
    assert_eq!(
        play.lines(),
        ["true\ttrue\t0.0\tpad_south", "false\ttrue\t-0.75\t-pad_left_x", "true\tfalse\t-0.75\tj"]
    );
}

#[test]
fn a_ray_through_the_top_edge_is_half_the_field_of_view_up() {
    let body =
        "function S:start() local eye = world.spawn { Camera = { fov = 50 }, Transform = { position = { 1, 2, 3 } } }
        local from, along = eye:ray(400, 0) test.near(along:angle(eye.forward), 25) print(from, along.y > 0) end";
    let mut play = Play::new(&[("scripts/a.lua", &script(body))]);
    play.session.input(InputEvent::Size([800, 600]));
    assert_eq!(play.steps(1).lines(), ["vec3(1, 2, 3)\ttrue"]);
}

#[test]
fn debug_lines_last_for_one_step() {
    let body = "function S:start() debug.line(vec3(1), vec3(2)) debug.box(vec3(), vec3(2)) end";
    let mut play = Play::new(&[("scripts/a.lua", &script(body))]);
    let mut lines = || play.steps(1).session.app().world().query::<&DebugLines>().next().unwrap().0.clone();
    let first = lines();
    assert_eq!((first.len(), first[0].to), (13, Vec3::splat(2.0)));
    assert!(first[1..].iter().all(|edge| edge.from.abs() == Vec3::ONE && edge.from.distance(edge.to) == 2.0));
    assert!(lines().is_empty());
}

#[test]
fn the_timeline_has_each_callback_and_scope() {
    let mut play = Play::new(&[(
        "scripts/timed.lua",
        &script("function S:update() print(profile.scope('sums', math.max, 1, 2)) end"),
    )]);
    let mut recorder = Recorder::default();
    assert_eq!(play.steps(1).lines(), ["2"]);
    recorder.end_frame();
    let span = |name| *recorder.frames()[0].spans.iter().find(|span| span.name.as_str() == name).unwrap();
    let (outer, inner) = (span("scripts/timed.lua update"), span("sums"));
    assert!(outer.start <= inner.start && inner.end <= outer.end);
}

#[test]
fn the_timeline_names_a_slow_function_and_the_collector() {
    let code = "local function churn() for _ = 1, 100000 do local _ = {} end end function S:update() churn() end";
    let mut play = Play::new(&[("scripts/churn.lua", &script(code))]);
    let mut recorder = Recorder::default();
    play.steps(1);
    recorder.end_frame();
    let spans = &recorder.frames()[0].spans;
    let update = spans.iter().find(|span| span.name.as_str() == "scripts/churn.lua update").unwrap();
    let inside = spans.iter().filter(|it| it.lane == update.lane && update.start <= it.start && it.end <= update.end);
    let names: Vec<_> = inside.map(|span| span.name.as_str()).collect();
    assert_eq!(names.iter().filter(|name| name.starts_with("churn (scripts/churn.lua:")).count(), 1, "{names:?}");
    assert!(names.contains(&"Lua garbage collection"));
}

#[test]
fn moving_by_numbers_makes_no_garbage() {
    holds(
        "local e = self.entity
        local function move() e:translate(0, 1, 0) e:rotate(0, 1, 0) e:set_position(e:get_position()) end
        for _ = 1, 1000 do move() end
        collectgarbage('count') local before = collectgarbage('count')
        for _ = 1, 1000 do move() end
        assert(collectgarbage('count') == before and e.position.y == 2000)",
    );
}

#[test]
fn a_clip_plays_and_reports_its_events() {
    // One node, and a half-second clip whose keys are the floats 0 and 0.5.
    let model = r#"{"asset":{"version":"2.0"},"scenes":[{"nodes":[0]}],"nodes":[{"name":"Arm"}],
        "buffers":[{"byteLength":32,"uri":"data:application/octet-stream;base64,AAAAAAAAAD8AAAAAAAAAAAAAAAAAAAAAAAAAQAAAAAA="}],
        "bufferViews":[{"buffer":0,"byteLength":8},{"buffer":0,"byteOffset":8,"byteLength":24}],
        "accessors":[{"bufferView":0,"componentType":5126,"count":2,"type":"SCALAR","min":[0],"max":[0.5]},
                     {"bufferView":1,"componentType":5126,"count":2,"type":"VEC3"}],
        "animations":[{"name":"Lift","samplers":[{"input":0,"output":1}],
                       "channels":[{"sampler":0,"target":{"node":0,"path":"translation"}}]}]}"#;
    let level = "format = 1\n[[entity]]\nid = \"a\"\nModel = { path = \"arm.gltf\" }\nScript = { path = \"a.lua\" }";
    let body = "function S:start() print(self.entity:clips()[1], pcall(self.entity.play, self.entity, 'Lfit'))
          self.entity:play_once('Lift', 0) self.entity.Animator.events = { { clip = 'Lift', time = 0.26, name = 'half' } } end
        function S:on_animation_event(name, clip) print(name, clip, game.step()) end
        function S:on_animation_finished(clip) print(clip, self.entity:find('Arm').position) end";
    assert_eq!(
        Play::new(&[(LEVEL, level), ("arm.gltf", model), ("a.lua", &script(body))]).steps(60).lines(),
        ["Lift\tfalse\ta.lua:1: unknown clip `Lfit`; did you mean `Lift`?", "half\tLift\t17", "Lift\tvec3(0, 2, 0)"]
    );
}

#[test]
fn restarting_an_unsaved_level_keeps_its_edits() {
    let again = script("function S:start() print(self.entity.name) game.load_level(game.level()) end");
    let edited = "format = 1\n[[entity]]\nid = \"a\"\nname = \"Edited\"\nScript = { path = \"scripts/a.lua\" }";
    let mut game = game(&[("scripts/a.lua", &again)]);
    game.start = ashlar_game::Start::Level(ashlar_engine::scene::Level::parse(LEVEL, edited).unwrap().into());
    assert_eq!(Play::with(&game, |_| {}).steps(2).lines(), ["Edited"; 2]);
}
