use std::fs::File;

use ashlar_game::Game;
use ashlar_game::testing::Runner;

use crate::harness::{Play, project_folder, repository, script};

fn results(game: Game) -> Vec<String> {
    let runner = Runner::new(game).unwrap();
    let first_line =
        |test| runner.run(test).failure.map_or("ok".to_owned(), |failure| failure.lines().next().unwrap().to_owned());
    runner.tests().iter().map(|test| format!("{test}: {}", first_line(test))).collect()
}

#[test]
fn a_projects_tests_and_replays_pass_or_say_why_not() {
    let tests = "local T = {}
        function T.walks() test.press('d') wait(1) test.near(world.find('a').position.x, 60) save.write('x', 1) end
        function T.wrong() test.equal({ a = { 1 } }, { a = { 2 } }) end
        function T.x_starts_afresh() assert(world.find('a').position.x == 0 and not save.read('x')) end
        function T.y_quits() game.quit() wait() end
        return T";
    let walker = script("function S:update() self.entity:translate(input.axis('move_x'), 0, 0) end");
    let folder =
        project_folder(&[("scripts/a.lua", &walker), ("tests/a_test.lua", tests), ("tests/b_test.lua", "return {")]);
    let (game, good) = (Game::open(folder.path()).unwrap(), folder.path().join("tests/good.replay"));
    Play::with(&game, |options| options.record = Some(Box::new(File::create(&good).unwrap()))).steps(3);
    let mut steps: Vec<_> = std::fs::read_to_string(&good).unwrap().lines().map(str::to_owned).collect();
    steps[2] = steps[2].replace("[]", r#"[{"press":"d"}]"#);
    std::fs::write(folder.path().join("tests/stale.replay"), steps.join("\n")).unwrap();
    let expected = [
        "tests/a_test.lua walks: ok",
        "tests/a_test.lua wrong: tests/a_test.lua:3: [a][1]: expected 2, found 1",
        "tests/a_test.lua x_starts_afresh: ok",
        "tests/a_test.lua y_quits: the game quit with status 0 before the test had ended",
        "tests/b_test.lua: tests/b_test.lua:1: unexpected symbol near <eof>",
        "tests/good.replay: ok",
        "tests/stale.replay: the replay diverges at step 2 (0.03 s): the game's files or the build differ from those that were recorded",
    ];
    assert_eq!(results(game), expected);
}

#[test]
fn the_starter_template_passes_its_own_tests() {
    let results = results(Game::open(&repository().join("assets/templates/starter")).unwrap());
    assert!(results.len() == 2 && results.iter().all(|result| result.ends_with(": ok")), "{results:#?}");
}
