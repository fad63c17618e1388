//! The game that docs/tutorial.md makes, from the page's own text.

use std::fs;

use ashlar_tests::binary;

use crate::demo::{repository, run};

#[test]
fn the_tutorials_game_passes_its_tests_and_ships() {
    let page = fs::read_to_string(repository().join("docs/tutorial.md")).unwrap();
    let blocks = |language| page.split("```").skip(1).step_by(2).filter_map(move |it| it.strip_prefix(language));
    let (folder, editor) = (tempfile::tempdir().unwrap(), binary("ashlar-editor"));
    let (here, project) = (folder.path(), folder.path().join("crystal-run"));
    let command = |name: &str| {
        let mut lines = blocks("sh\n").flat_map(str::lines).filter_map(|line| line.strip_prefix("ashlar-editor "));
        run(&editor, here, &lines.find(|line| line.starts_with(name)).unwrap().split(' ').collect::<Vec<_>>())
    };

    command("new");
    for script in blocks("lua\n") {
        fs::write(project.join(script.lines().next().unwrap().strip_prefix("-- ").unwrap()), script).unwrap();
    }
    let level = project.join("levels/main.level.toml");
    let added: String = blocks("toml").collect();
    fs::write(&level, fs::read_to_string(&level).unwrap() + &added).unwrap();
    assert_eq!(run(&editor, here, &["fmt", level.to_str().unwrap()]), "", "the editor would write it otherwise");
    let tested = command("test");
    assert!(page.contains(&format!("prints `{}`", tested.lines().last().unwrap())), "{tested}");

    command("export");
    let game = here.join(blocks("sh\n").last().unwrap().trim()).with_extension(std::env::consts::EXE_EXTENSION);
    run(&game, here, &["--headless", "--backend", "null", "--frames", "60", "--dump", "end.level.toml"]);
    assert!(fs::read_to_string(here.join("end.level.toml")).unwrap().contains("0 of 4 crystals  ·  14.0 s"));
}
