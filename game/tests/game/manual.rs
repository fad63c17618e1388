use ashlar_engine::platform::{Button, InputEvent};
use ashlar_engine::scene::Registry;
use ashlar_game::script::{check_syntax, completion_files, component_reference, manual};
use ashlar_game::testing::Runner;

use crate::harness::{Play, game, repository, started};

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix(language)).collect()
}

#[test]
fn the_generated_pages_are_current() {
    for (path, page) in [("docs/lua.md", manual()), ("docs/components.md", component_reference(&Registry::standard()))]
    {
        let file = repository().join(path);
        if std::env::var_os("ASHLAR_BLESS").is_some() {
            ashlar_engine::asset::write_atomic(&file, &page).unwrap();
        }
        assert!(
            std::fs::read_to_string(file).unwrap() == page,
            "{path} is out of date; run this test with ASHLAR_BLESS=1"
        );
    }
}

#[test]
fn every_example_runs() {
    let page = manual();
    let project = format!("format = 1\n{}", blocks(&page, "toml").concat());
    let files = [("ashlar.toml", &*project), ("prefabs/crate.level.toml", "format = 1\n[[entity]]\nid = \"crate\"")];
    let written = std::fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    // The tutorial's scripts need its level, and have a test of their own.
    let is_apart = |path: &std::path::Path| path.ends_with("lua.md") || path.ends_with("tutorial.md");
    let written = written.filter(|path| path.extension().is_some_and(|it| it == "md") && !is_apart(path));
    let pages: Vec<_> = written.map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let (generated, others) =
        (blocks(&page, "lua"), pages.iter().flat_map(|page| blocks(page, "lua")).collect::<Vec<_>>());
    assert!(generated.len() >= 14 && others.len() >= 5);
    let mut failures = String::new();
    for example in generated.into_iter().chain(others) {
        if example.contains("return tests") {
            let runner = Runner::new(game(&[files[0], ("tests/a_test.lua", example)])).unwrap();
            assert_eq!(runner.run(&runner.tests()[0]).failure, None);
            continue;
        }
        let is_script = example.trim_end().lines().last().unwrap().starts_with("return ");
        let script =
            if is_script { example.to_owned() } else { format!("return {{ start = function(self) {example} end }}") };
        let mut play = Play::new(&[files[0], files[1], ("scripts/a.lua", &script)]);
        [Button::Space, Button::W, Button::R, Button::MouseLeft]
            .into_iter()
            .for_each(|button| play.session.input(InputEvent::Press(button)));
        failures.extend(play.steps(120).errors.iter().map(|error| format!("{example}{error}\n")));
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn the_definitions_name_exactly_the_functions_that_exist() {
    let [_, (path, definitions)] = completion_files(&Registry::standard());
    assert_eq!(check_syntax(path, &definitions), Ok(()));
    assert!(
        definitions.contains("---@field PointLight PointLight? #")
            && definitions.contains("---@operator mul(vec3): vec3")
    );
    let names = definitions.lines().filter_map(|line| line.strip_prefix("function ")?.split('(').next());
    let mut declared: Vec<_> = names.filter(|name| !name.contains(':')).collect();
    declared.sort();
    let list = "local stock = ' _G _VERSION assert collectgarbage coroutine error getmetatable ipairs load math next pairs pcall \
        rawequal rawget rawlen rawset require select setmetatable string table tonumber tostring type utf8 xpcall '
        for name, value in pairs(_G) do
          if stock:find(' ' .. name .. ' ') then
          elseif type(value) == 'table' then for key in pairs(value) do print(name .. '.' .. key) end
          else print(name) end
        end";
    assert_eq!(started(list).lines(), declared);
}
