//! The library functions that the engine replaces give what stock Lua's give.

use crate::harness::{Play, script};

#[test]
fn patterns_and_lists_agree_with_stock_lua() {
    let cases = include_str!("library.lua");
    let expected: Vec<String> = mlua::Lua::new().load(cases).eval().unwrap();
    let printer = script("function S:start() for _, line in ipairs(require('cases')) do print(line) end end");
    let found = Play::new(&[("cases.lua", cases), ("scripts/a.lua", &printer)]).steps(1).lines();
    assert_eq!(found.len(), expected.len());
    found.iter().zip(&expected).for_each(|(found, expected)| assert_eq!(found, expected));
    let count = |part: &str| expected.iter().filter(|line| line.contains(part)).count();
    assert!(count("-> true nil") > 500 && count("-> true 1 ") > 100 && count("-> false") > 500);
}
