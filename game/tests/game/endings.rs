//! What scripts can rely on as entities, levels and the game come and go.

use crate::harness::{Play, script};

const NEXT: (&str, &str) = ("next.level.toml", "format = 1\n[[entity]]\nid = 'n'\nScript = { path = 'other.lua' }");

fn play(first: &str, other: &str) -> Play {
    let mut play = Play::new(&[("scripts/a.lua", &script(first)), ("other.lua", &script(other)), NEXT]);
    play.steps(1);
    play
}

#[test]
fn a_message_from_start_reaches_what_it_has_spawned() {
    let first = "function S:start() world.spawn { Script = { path = 'other.lua' } }:send('hear', 5) end";
    assert_eq!(play(first, "function S:hear(n) print(n) end").lines(), ["5"]);
}

#[test]
fn on_destroy_still_finds_the_scripts_that_go_with_it() {
    let first = "S.score = 0
        function S:start() self.score = 7 world.spawn { Script = { path = 'other.lua' } }:reparent(self.entity) end
        function S:update() self.entity:destroy() self.entity:destroy() end";
    let other = "function S:on_destroy() print(self.entity.parent.script.score) end";
    assert_eq!(play(first, other).lines(), ["7"]);
}

#[test]
fn a_child_that_on_destroy_lets_go_lives_on() {
    let first =
        "function S:start() self.it = world.spawn { Script = { path = 'other.lua' } } self.it:reparent(self.entity) end
        function S:update() self.entity:destroy() end
        function S:on_destroy() self.it:reparent(nil) end";
    let other = "function S:on_destroy() print('gone') end function S:update() print(game.step()) end";
    assert_eq!(play(first, other).steps(1).lines(), ["1", "2"]);
}

#[test]
fn nothing_that_the_old_level_asks_for_as_it_ends_reaches_the_new_one() {
    let first = "function S:start() game.load_level('next.level.toml') end
        function S:on_destroy() world.broadcast('died') game.load_level('levels/main.level.toml') end";
    let other = "function S:died() print('died') end function S:update() print(game.level()) end";
    assert_eq!(play(first, other).steps(2).lines(), ["next.level.toml"; 2]);
}

#[test]
fn some_level_hears_on_quit_when_the_game_ends_at_a_switch() {
    for (more, heard) in [("game.quit()", "old"), ("", "new")] {
        let first = format!(
            "function S:start() game.load_level('next.level.toml') {more} end function S:on_quit() print('old') end"
        );
        let output = play(&first, "function S:on_quit() print('new') end").session.finish();
        assert!(matches!(&output[..], [ashlar_game::script::Output::Print(line)] if line == heard), "{output:?}");
    }
}
