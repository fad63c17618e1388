use crate::harness::{Play, game, holds, script, started};

#[test]
fn what_is_saved_comes_back_exactly() {
    holds(
        r#"local many = {} for i = 1, 1000 do many["k" .. i] = i end
        local deep = {} for _ = 1, 22 do deep = { [0] = deep } end
        local data = { 1, 2.0, 0.1 + 0.2, math.huge, 1e300, math.mininteger, text = 'é"\n\0\\', bytes = "\255\0", ["$vec3"] = { 1, 2, 3 },
          [true] = false, [2.5] = {}, holes = { [1] = 1, [3] = 3 }, at = vec3(0.1, 2, 3), turn = quat.euler(1, 2, 3), many = many, deep = deep }
        assert(save.read("slot-1") == nil and save.write("slot-1", data))
        local back = save.read("slot-1")
        test.equal(back, data) assert(math.type(back[1]) == "integer" and math.type(back[2]) == "float")
        test.equal(save.list(), { "slot-1" }) assert(save.remove("slot-1") and #save.list() == 0)"#,
    );
}

#[test]
fn what_cannot_be_saved_is_refused() {
    for (body, message) in [
        ("save.write('../x', 1)", "the save `../x`: a name must be"),
        ("save.write('x', { print })", "a save cannot hold a function"),
        ("save.write('x', self)", "a save cannot hold an entity"),
        ("local t = {} t[1] = t save.write('x', t)", "does a table hold itself?"),
    ] {
        assert!(started(body).error().contains(message), "{body}");
    }
}

#[test]
fn a_damaged_or_newer_save_gives_a_reason() {
    let reader = script("function S:start() for _, name in ipairs(save.list()) do print(save.read(name)) end end");
    let mut play = Play::with(&game(&[("scripts/a.lua", &reader)]), |options| {
        options.storage.write("a", b"{ format = 1, data = { \"$vec3\" = [1.0, 2.0, 3.0] } }\n").unwrap();
        options.storage.write("b", b"{ format = 1, da").unwrap();
        options.storage.write("b2", b"{ format = 1, data = { \"$pairs\" = [nan, 1] } }").unwrap();
        options.storage.write("c", b"{ format = 2 }").unwrap();
    });
    let expected = [
        "vec3(1, 2, 3)\tnil",
        "nil\tthe save `b`: it is damaged",
        "nil\tthe save `b2`: it is damaged",
        "nil\tthe save `c`: its format 2 is from a newer Ashlar",
    ];
    assert_eq!(play.steps(1).lines(), expected);
}
