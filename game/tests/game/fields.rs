use ashlar_engine::describe::{AssetKind, Kind, Value};
use ashlar_game::script::{FieldCheck, check_syntax, declared_fields};

use crate::harness::{LEVEL, Play, game};

const TURRET: &str = r#"
local Other = { wrong = 1 }
local Turret = {
  speed = 2 * 3, -- Metres a second
  -- What it says
  word = "a, }\"", armed = false;
  range = field.number(8, 0, 50),
  shots = field.integer(3),
  method = function(a, b) local inner = 1 if a then return a, b end end,
  offset = vec3(0, -1,
    0.5),
  _hidden = 1, list = { x = 1 }, --[[ not = 1, ]] computed = Other.wrong,
}
Turret.glow = field.color(1, 0.5, 0)
Turret.aim = quat.euler(0, 90, 0)
Turret.target = field.entity()
Turret.shell = field.asset("model", "a.glb")
function Turret:start() Turret.late = 1 print(self.offset, self.glow, self.aim:angles().x // 1, self.target, self.shots, self.range) end
return Turret
"#;

#[test]
fn fields_are_read_in_order_with_their_kinds() {
    let fields = declared_fields("t.lua", TURRET).unwrap();
    let seen: Vec<_> =
        fields.iter().map(|field| (&*field.name, field.kind.clone(), field.default.to_string())).collect();
    let expected = [
        ("speed", Kind::Float, "6"),
        ("word", Kind::Text, r#""a, }\"""#),
        ("armed", Kind::Bool, "false"),
        ("range", Kind::Float, "8"),
        ("shots", Kind::Integer, "3"),
        ("offset", Kind::Vector(3), "[0.0, -1.0, 0.5]"),
        ("glow", Kind::Color(3), "[1.0, 0.5, 0.0]"),
        ("aim", Kind::Rotation, "[0, 90, 0]"),
        ("target", Kind::Entity, "\"\""),
        ("shell", Kind::Asset(AssetKind::Model), "\"a.glb\""),
    ];
    assert_eq!(seen, expected.map(|(name, kind, default)| (name, kind, default.to_owned())));
    assert_eq!([&fields[0].doc, &fields[1].doc, &fields[2].doc], ["Metres a second", "What it says", ""]);
    assert_eq!((fields[3].min, fields[3].max), (0.0, 50.0));
    assert_eq!(declared_fields("t.lua", "return { n = 1 }").unwrap()[0].name, "n");
}

#[test]
fn a_levels_values_take_the_declared_kinds() {
    let level = "format = 1\n[[entity]]\nid = \"t\"\nScript = { path = \"t.lua\", fields = \
        { offset = [1, 2, 3], glow = [0, 0, 1], aim = [30.5, 0, 0], target = \"t\", shots = 5.0 } }";
    let lines = Play::new(&[(LEVEL, level), ("t.lua", TURRET)]).steps(1).lines();
    assert_eq!(lines, ["vec3(1, 2, 3)\tvec3(0, 0, 1)\t30.0\tEntity(t)\t5\t8"]);
}

#[test]
fn reading_fields_and_checking_syntax_run_nothing() {
    let text =
        "while true do end local S = { a = (function() while true do end end)(), b = world.spawn {}, c = 1 } return S";
    assert_eq!(check_syntax("s.lua", text), Ok(()));
    assert_eq!(declared_fields("s.lua", text).unwrap().iter().map(|field| &field.name).collect::<Vec<_>>(), ["c"]);
    assert_eq!(check_syntax("s.lua", "\nif then").unwrap_err().to_string(), "s.lua:2: unexpected symbol near 'then'");
}

#[test]
fn every_beginning_of_a_script_gives_fields_or_an_error() {
    for (end, _) in TURRET.char_indices().step_by(7) {
        let text = format!("{}\nreturn Turret", &TURRET[..end]);
        assert_eq!(declared_fields("t.lua", &text).is_ok(), check_syntax("t.lua", &text).is_ok());
    }
}

#[test]
fn the_check_refuses_exactly_the_values_that_fail_in_play() {
    let script = TURRET.replace("function Turret:start", "function Turret:unused");
    let check = FieldCheck::new(game(&[("t.lua", &script)]).files);
    for field in declared_fields("t.lua", &script).unwrap() {
        for value in ["true", "2", "2.5", "\"t\"", "[1, 2]", "[1, 2, 3]", "[0, 0, 0, 1]", "[1, 2, \"x\"]"] {
            let name = &field.name;
            let level = format!(
                "format = 1\n[[entity]]\nid = \"t\"\nScript = {{ path = \"t.lua\", fields = {{ {name} = {value} }} }}"
            );
            let plays = Play::new(&[(LEVEL, &level), ("t.lua", &script)]).steps(1).errors.is_empty();
            assert_eq!(check.check("t.lua", name, &Value::parse(value)).is_ok(), plays, "{name} = {value}");
        }
    }
}

#[test]
fn the_check_tells_a_misspelt_field_from_one_that_is_not_declared() {
    let check = FieldCheck::new(game(&[("t.lua", TURRET), ("base.lua", "return { loyalty = 1 }")]).files);
    let fault = |name: &str| check.check("t.lua", name, &Value::Integer(1)).err().map(|error| error.to_string());
    assert_eq!(fault("sped").unwrap(), "unknown field `sped`; did you mean `speed`?");
    assert!(fault("zzz").unwrap().starts_with("unknown field `zzz`; the known ones are speed, "));
    assert_eq!(["computed", "list", "_hidden", "loyalty"].map(fault), [None, None, None, None]);
}
