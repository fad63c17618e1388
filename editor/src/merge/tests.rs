use ashlar_engine::scene::Level;
use proptest::prelude::*;

use super::file::merged_text;

const BASE: &str = r#"# The hall
format = 1

[[entity]]
id = "lamp"
name = "Lamp"
PointLight = { intensity = 5, range = 8 }

[[entity]]
id    = 'door'  # by hand

[[entity]]
id = "rug"
"#;

fn merged(base: &str, ours: &str, theirs: &str) -> (String, Vec<String>) {
    let [base, ours, theirs] = [base, ours, theirs].map(|text| Level::parse("hall", text).unwrap());
    merged_text(&base, &ours, &theirs)
}

fn entity(id: &str) -> String {
    format!("\n[[entity]]\nid = \"{id}\"\n")
}

#[test]
fn different_fields_of_one_line_and_entities_added_at_one_place_merge() {
    let ours = BASE.replace("= 5", "= 6") + &entity("a");
    let theirs = BASE.replace("= 8 }", "= 9 }  # far").replace(&entity("rug"), &entity("b")).replace("hall", "nave");
    let both = BASE.replace("5, range = 8 }", "6, range = 9 }  # far").replace("hall", "nave");
    assert_eq!(merged(BASE, &ours, &theirs), (both.replace(&entity("rug"), "") + &entity("a") + &entity("b"), vec![]));
}

#[test]
fn a_conflict_names_entity_and_field_and_keeps_both_values() {
    let (text, conflicts) = merged(BASE, &BASE.replace("= 5", "= 6"), &BASE.replace("5, range = 8", "7, range = 9"));
    assert_eq!(conflicts, ["entity `lamp` (Lamp): PointLight.intensity is 6 in ours and 7 in theirs"]);
    let sides = "<<<<<<< ours\nPointLight = { intensity = 6, range = 9 }\n=======\n\
        PointLight = { intensity = 7, range = 9 }\n>>>>>>> theirs";
    assert_eq!(text, BASE.replace("PointLight = { intensity = 5, range = 8 }", sides));
}

#[test]
fn deleting_what_the_other_side_changed_or_built_on_is_a_conflict() {
    let without = BASE.replace(&entity("rug"), "");
    let (text, conflicts) = merged(BASE, &without, &format!("{BASE}name = \"Rug\"\n"));
    assert_eq!(conflicts, ["entity `rug` (Rug): deleted in ours, but name changed in theirs"]);
    assert!(text.ends_with("name = \"Rug\"\n>>>>>>> theirs\n"), "{text}");
    let (_, conflicts) = merged(BASE, &format!("{BASE}{}parent = \"rug\"\n", entity("cat")), &without);
    assert_eq!(conflicts, ["entity `rug`: deleted in theirs, but the parent of `cat` in ours"]);
}

#[test]
fn two_reparentings_that_make_a_cycle_are_a_conflict() {
    let (ours, theirs) = (format!("{BASE}parent = \"lamp\"\n"), BASE.replace("name =", "parent = \"rug\"\nname ="));
    let (text, conflicts) = merged(BASE, &ours, &theirs);
    assert!(conflicts.len() == 1 && conflicts[0].starts_with("entity `lamp` (Lamp): parent"), "{conflicts:?}");
    assert!(text.contains("=======\nparent = \"rug\"\n>>>>>>>"), "{text}");
}

#[test]
fn comments_and_a_new_order_survive() {
    let (text, _) = merged(BASE, &BASE.replace("\"Lamp\"", "\"Lamp\" # a"), &BASE.replace("8 }", "9 } # b"));
    assert!(["# a", "# b", "range = 9"].iter().all(|part| text.contains(part)), "{text}");
    let reordered = BASE.replace(&entity("rug"), "").replace("= 1\n", &format!("= 1\n{}", entity("rug")));
    assert_eq!(merged(BASE, &BASE.replace("= 5", "= 6"), &reordered).0, reordered.replace("= 5", "= 6"));
}

proptest! {
    /// Each of twelve fields is left alone (0), or changed by us (1) or by them (2).
    #[test]
    fn edits_of_different_fields_never_conflict(editors in prop::array::uniform12(0..3u8)) {
        let level = |sides: &[u8]| {
            let fields = editors.map(|editor| if sides.contains(&editor) { editor } else { 0 });
            let record = |(index, it): (usize, &[u8])| {
                format!("{}A = {{ x = {}, y = {{ z = {} }} }}\nB = {}\n", entity(&index.to_string()), it[0], it[1], it[2])
            };
            format!("format = 1\n{}", fields.chunks(3).enumerate().map(record).collect::<String>())
        };
        prop_assert_eq!(merged(&level(&[]), &level(&[1]), &level(&[2])), (level(&[1, 2]), vec![]));
    }
}
