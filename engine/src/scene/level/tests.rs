use glam::Vec3;
use proptest::prelude::*;

use super::*;
use crate::ecs::World;
use crate::scene::{LevelId, PointLight, Registry, Script, Transform, world_matrix};

const HALL: &str = r#"# The hall.
format = 1

[[entity]]
id = "crate"
name = "Crate"
Transform = { position = [0, 1, 0], rotation = [0, 90, 0] }  # rotation in degrees
Script = { path = "scripts/rise.lua", fields = { speed = 2 } }
Future = { note = """
[[entity]]
""" }
# Camera = {}

# Hangs from the crate.
[[ entity ]]
parent='crate'
id='lamp'
Transform.position = [
    0, 0, -2,  # in front
]
[entity.PointLight]
intensity = 5.0
flicker = true

[weather]
rain = 1

[[entity]]
id = "last""#;

fn hall() -> Level {
    Level::parse("hall.level.toml", HALL).unwrap()
}

fn faults(body: &str) -> Vec<String> {
    match Level::parse("a.level.toml", &format!("format = 1\n{body}")) {
        Ok(level) => level.spawn_despite_faults(&mut World::new(), &Registry::standard()).1,
        Err(problem) => vec![problem],
    }
    .iter()
    .map(Problem::to_string)
    .collect()
}

#[test]
fn a_level_becomes_entities() {
    let mut world = World::new();
    let entities = hall().spawn(&mut world, &Registry::standard()).unwrap();
    assert_eq!(entities.len(), 3);
    assert_eq!(world.get::<PointLight>(entities[1]), Some(&PointLight { intensity: 5.0, ..Default::default() }));
    assert_eq!(world.get::<Script>(entities[0]).unwrap().fields.get("speed"), Some(&Value::Integer(2)));
    assert!(Vec3::from(world_matrix(&world, entities[1]).translation).abs_diff_eq(Vec3::new(-2.0, 1.0, 0.0), 1e-5));
}

#[test]
fn an_unchanged_level_saves_byte_for_byte() {
    for text in [HALL.to_owned(), HALL.replace('\n', "\r\n"), format!("\u{feff}{HALL}\n\n\n")] {
        assert_eq!(Level::parse("a", &text).unwrap().to_text(), text);
    }
}

#[test]
fn removing_an_entity_takes_only_its_lines_and_can_be_undone() {
    let mut level = hall();
    let (place, lamp) = (level.place("lamp").unwrap(), level.get("lamp").unwrap().clone());
    level.remove("lamp");
    let (from, to) = (HALL.find("\n# Hangs").unwrap(), HALL.find("\n[weather]").unwrap());
    assert_eq!(level.to_text(), format!("{}{}", &HALL[..from], &HALL[to..]));
    level.put(place, lamp);
    assert_eq!(level.to_text(), HALL);
}

#[test]
fn an_edit_keeps_comments_and_unknown_data() {
    let lamp = hall().get("lamp").unwrap().with(&["PointLight", "range"], Value::Integer(8)).unwrap();
    let expected = r#"
# Hangs from the crate.
[[entity]]
id = "lamp"
parent = "crate"
Transform = { position = [0, 0, -2] }  # in front
PointLight = { intensity = 5.0, flicker = true, range = 8 }
"#;
    assert_eq!(lamp.text(), expected);
}

#[test]
fn formatting_keeps_everything_and_settles() {
    let formatted = hall().to_formatted_text();
    assert_eq!(formatted.parse::<toml::Table>().unwrap(), HALL.parse().unwrap());
    assert_eq!(formatted.matches('#').count(), HALL.matches('#').count());
    for text in [formatted.clone(), format!("\u{feff}{}", HALL.replace("}\n", "}\r\n"))] {
        assert_eq!(Level::parse("a", &text).unwrap().to_formatted_text(), formatted);
    }
}

#[test]
fn faults_name_file_line_and_cause() {
    let cases = [
        ("[[entity]]\nname = \"x\"", "a.level.toml:2: the entity needs an `id`, which may be any unique text"),
        (
            "[[entity]]\nid = \"a\"\n[[entity]]\nid = \"a\"",
            "a.level.toml:5: entity `a`: the id is already used on line 3",
        ),
        ("[[entity]]\nid = \"a\"\nparent = \"b\"", "a.level.toml:4: entity `a`: no entity has the parent's id `b`"),
        ("[[entity]]\nid = \"a\"\n<<<<<<< ours\n", "a.level.toml:4: a merge conflict is not resolved"),
        ("[entity]\nid = \"a\"", "a.level.toml:2: an entity starts with `[[entity]]`"),
        ("[[entities]]\nid = \"a\"", "a.level.toml:2: unknown key `entities`; did you mean `entity`?"),
        (
            "[[entity]]\nid = \"a\"\nPointlight = {}",
            "a.level.toml:4: entity `a`: unknown component `Pointlight`; did you mean `PointLight`?",
        ),
        (
            "[[entity]]\nid = \"a\"\n[entity.Transform]\nscale = [1, nan, 1]",
            "a.level.toml:5: entity `a`: Transform.scale: expected a finite number, found nan",
        ),
    ];
    for (body, expected) in cases {
        assert_eq!(faults(body), [expected]);
    }
    let cycle = faults("[[entity]]\nid = \"a\"\nparent = \"b\"\n[[entity]]\nid = \"b\"\nparent = \"a\"");
    assert!(cycle[0].starts_with("a.level.toml:7:") && cycle[0].contains("cycle"), "{cycle:?}");
}

#[test]
fn a_refused_level_adds_nothing() {
    let level =
        Level::parse("a", "format = 1\nentity = [{ id = \"a\" }, { id = \"b\", Camera = { fov = 0 } }]").unwrap();
    let mut world = World::new();
    assert!(level.spawn(&mut world, &Registry::standard()).unwrap_err().message.contains("Camera.fov"));
    assert!(world.is_empty());
}

#[test]
fn a_dump_loads_as_the_same_world() {
    let (mut world, registry) = (World::new(), Registry::standard());
    let entities = hall().spawn(&mut world, &registry).unwrap();
    hall().spawn(&mut world, &registry).unwrap();
    world.get_mut::<Transform>(entities[0]).unwrap().position.x = 0.1;
    let dump = Level::from_world("dump", &world, &registry).to_text();
    assert!(dump.contains("Transform = { position = [0.1, 1, 0], rotation = [0, 90, 0], scale = [1, 1, 1] }"));
    let mut again = World::new();
    assert_eq!(Level::parse("dump", &dump).unwrap().spawn(&mut again, &registry).unwrap().len(), 6);
    assert_eq!(Level::from_world("dump", &again, &registry).to_text(), dump);
}

#[test]
fn a_very_deep_hierarchy_loads() {
    let mut text = "format = 1\n[[entity]]\nid = \"0\"\n".to_owned();
    text.extend((1..100_000).map(|index| format!("[[entity]]\nid = \"{index}\"\nparent = \"{}\"\n", index - 1)));
    let mut world = World::new();
    let entities = Level::parse("deep", &text).unwrap().spawn(&mut world, &Registry::standard()).unwrap();
    assert_eq!(world.ancestors(entities[99_999]).count(), 99_999);
}

proptest! {
    #[test]
    fn damaged_text_is_refused_or_kept(at in 0..HALL.len(), cut in 0..30usize, junk in "[\\[\\]{}\"'#=.,\n\r a-zé]{0,4}") {
        let text = format!("{}{junk}{}", &HALL[..at], &HALL[(at + cut).min(HALL.len())..]);
        if let Ok(level) = Level::parse("a", &text) {
            level.spawn_despite_faults(&mut World::new(), &Registry::standard());
            prop_assert!(Level::parse("a", &level.to_formatted_text()).is_ok());
            prop_assert_eq!(level.to_text(), text);
        }
    }
}

#[test]
fn a_dump_keeps_the_place_of_what_hangs_on_an_unwritten_part() {
    let mut world = World::new();
    let [hero, sword] = ["hero", "sword"].map(|id| world.spawn((LevelId(id.into()), Transform::at(Vec3::X))));
    let hand = world.spawn((Transform::at(Vec3::Y),));
    world.set_parent(hand, Some(hero)).unwrap();
    world.set_parent(sword, Some(hand)).unwrap();
    let dump = Level::from_world("dump", &world, &Registry::standard()).to_text();
    assert!(dump.contains("parent = \"hero\"\nTransform = { position = [1, 1, 0]"), "{dump}");
}

#[test]
fn a_heading_below_a_removed_entity_stays() {
    let [head, a, rest] = ["format = 1\n", "\n[[entity]]\nid = 'a'\n# own\n", "\n# Enemies\n\n[[entity]]\nid = 'b'\n"];
    let mut level = Level::parse("a", &[head, a, rest].concat()).unwrap();
    let (place, record) = (level.place("a").unwrap(), level.get("a").unwrap().clone());
    level.remove("a");
    assert_eq!(level.to_text(), [head, rest].concat());
    level.put(place, record);
    assert_eq!(level.to_text(), [head, a, rest].concat());
}
