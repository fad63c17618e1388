use crate::harness::{Play, script};

/// It pauses in step `self.at` for 30 steps, and prints what has happened by its 120th update.
const GAME: &str = r#"
function S:start()
  self.updates, self.ticks, self.bumps, self.held = 0, 0, 0, 0
  world.spawn { Collider = { size = vec3(9, 1, 9), offset = vec3(0, -2, 0) } }
  self.entity.Collider, self.entity.RigidBody = { shape = "sphere" }, { velocity = vec3(1, 0, 0) }
  timer.every(0.1, function() self.ticks = self.ticks + 1 end)
end
function S:on_collision() self.bumps = self.bumps + 1 end
function S:update()
  self.updates = self.updates + 1
  if self.updates == AT then game.set_paused(true) end
  if self.updates == 120 then print(game.time(), self.ticks, self.bumps, self.entity.position) print(self.held) end
end
function S:paused_update()
  self.held = self.held + 1
  if self.held == 1 then timer.after(29 / 60, function() game.set_paused(false) end) end
end"#;

#[test]
fn a_pause_at_any_moment_changes_nothing_that_follows() {
    let run =
        |at: u32| Play::new(&[("scripts/a.lua", &script(&GAME.replace("AT", &at.to_string())))]).steps(150).lines();
    let unpaused = run(0);
    // The ball lands after about 27 steps.
    for at in (22..33).chain([1, 60]) {
        assert_eq!(run(at), [unpaused[0].as_str(), "30"], "paused in step {at}");
    }
}

#[test]
fn a_switch_of_level_ends_a_pause() {
    let source = script(
        r#"function S:start() if not seen then seen = true game.set_paused(true) end end
        function S:paused_update() print(game.is_paused()) game.load_level(game.level()) end
        function S:update() if game.step() > 1 then print(game.is_paused()) end end"#,
    );
    assert_eq!(Play::new(&[("scripts/a.lua", &source)]).steps(3).lines(), ["true", "false"]);
}

#[test]
fn a_task_that_pauses_can_wait_and_go_on() {
    crate::harness::holds("wait(0.1) game.set_paused(true) wait(0.1) game.set_paused(false)");
}

#[test]
fn a_timer_that_pauses_stands_still_too() {
    let body = "timer.every(0.1, function() print('tick') game.set_paused(true) end)";
    assert_eq!(crate::harness::started(body).lines(), ["tick"]);
}
