use crate::harness::{Play, holds, script, started};

#[test]
fn waits_and_timers_keep_game_time() {
    let body = "local function at(what) return function() print(what, game.step()) end end
        timer.after(0.1, at('after')) timer.after(0.05, error):cancel() task.start(at('task'))
        local ticks = timer.every(0.025, at('every')) wait(0.1) ticks:cancel()
        wait_until(function() return game.time() >= 1 end) at('until')()";
    assert_eq!(
        started(body).lines(),
        ["task\t1", "every\t3", "every\t4", "every\t6", "after\t7", "every\t7", "until\t60"]
    );
}

#[test]
fn an_update_that_waits_is_not_called_meanwhile() {
    let body = "function S:update() print(game.step()) wait(0.05) end function S:late_update() end";
    assert_eq!(Play::new(&[("scripts/a.lua", &script(body))]).steps(8).lines(), ["1", "4", "7"]);
}

#[test]
fn late_update_follows_every_update() {
    let (a, b) =
        (script("function S:late_update() print('late') end"), script("function S:update() print('update') end"));
    assert_eq!(Play::new(&[("scripts/a.lua", &a), ("scripts/b.lua", &b)]).steps(1).lines(), ["update", "late"]);
}

#[test]
fn tasks_end_with_their_script() {
    assert!(started("timer.after(0.5, function() print('late') end) self.entity:destroy()").lines().is_empty());
    let mut play =
        started("timer.after(0.5, function() print('late') end)\ntimer.after(0.1, function() error('x') end)");
    assert_eq!(play.error(), "scripts/a.lua:2: x");
    assert!(play.lines().is_empty());
}

#[test]
fn a_tween_follows_its_curve_and_ends_on_its_goal() {
    holds(
        "local e, plain = world.spawn { PointLight = { intensity = 0 } }, { x = 0 }
        local move = tween(e, { position = vec3(8, 0, 0), rotation = vec3(0, 90, 0) }, 1)
        tween(e.PointLight, { intensity = 8 }, 1, 'in') tween(plain, { x = 0.3 }, 1, 'back')
        wait(0.5)
        test.near(e.position.x, 4) test.near(e.rotation:angles().y, 45) test.near(e.PointLight.intensity, 1)
        move:wait() assert(e.position == vec3(8, 0, 0) and plain.x == 0.3 and not move:is_running())
        local cut = tween(e.PointLight, { intensity = 0 }, 9) e:destroy() cut:wait()",
    );
}

#[test]
fn a_scripts_own_coroutines_work_as_in_stock_lua() {
    holds(
        "local co = coroutine.create(function(a) local b = coroutine.yield(a + 1) error({ b }) end)
        test.equal({ coroutine.resume(co, 1) }, { true, 2 }) test.equal({ coroutine.resume(co, 5) }, { false, { 5 } })
        assert(coroutine.status(co) == 'dead') assert(pcall(wait, 0.1))",
    );
}
